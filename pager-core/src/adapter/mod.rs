//! The traits that a data source implements, and the checked calls that the pager makes to one.

mod any;
mod asynchronous;
#[cfg(feature = "cursor")]
mod by_seeks;
mod calls;
mod memory;

pub(crate) use any::{AnyAdapter, Asynchronous, Synchronous, poll_once};
pub use asynchronous::{AsyncAdapter, BoxFuture};
#[cfg(feature = "cursor")]
pub(crate) use by_seeks::{count_seek, look_up, seek_until, skip};
#[cfg(feature = "list")]
pub(crate) use calls::checked;
pub(crate) use calls::{Fetched, OffsetCertainty, fetch, put_back};
#[cfg(feature = "cursor")]
pub(crate) use calls::{keys, seek, skips_exactly};

use crate::checkup::Finding;
#[cfg(feature = "list")]
use crate::list::{Condition, FacetQuery, SeekBatch, Value};
use crate::sort::{Found, Order, Seek};
use crate::{Count, Error, ErrorKind, Result, Total, Window};

/// A source of items in a stable order. Only [`fetch`](Self::fetch) is required.
///
/// ```
/// # use pagerkit_core::{Adapter, Pager, Result, Window};
/// struct Squares;
///
/// impl Adapter for Squares {
///     type Item = u64;
///
///     fn fetch(&mut self, window: Window) -> Result<Vec<u64>> {
///         Ok((window.offset()..window.end().min(100)).map(|n| n * n).collect())
///     }
/// }
///
/// assert_eq!(Pager::new(3)?.paginate(Squares, 2)?.items(), [9, 16, 25]);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
// `Vec` implements it, so a method named as one of a slice is, such as `sort`, would hide that one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a sync source",
    note = "if it is an async source, as those of sqlx and SeaORM are, use `paginate_async` and await it",
    note = "if it is a query or a `QueryBuilder`, import its library's `PagedDsl` from pagerkit, and call `.paged(connection)`"
)]
pub trait Adapter {
    /// What a page holds.
    type Item;

    /// At most `window.len()` items from `window.offset()`. Fewer means that the source ends there.
    ///
    /// The window is usually a little longer than the page, which is how the pager sees whether
    /// another page follows. Its length can come from a request, so reserve no memory from it.
    fn fetch(&mut self, window: Window) -> Result<Vec<Self::Item>>;

    /// Counts the items exactly, if the source can. The pager asks only when it wants the total and
    /// the fetch has not revealed it.
    fn total(&mut self) -> Result<Option<u64>> {
        Ok(None)
    }

    /// The total to show, by the pager's count setting. By default, the exact one.
    ///
    /// It may be less sure than the setting asks, if nothing better can be had.
    fn total_for(&mut self, count: Count) -> Result<Option<Total>> {
        let _ = count;
        Ok(self.total()?.map(Total::Exact))
    }

    /// The number of items, if it is known for free and cannot change during a call.
    ///
    /// The pager then counts nothing, and fetches exactly the page's items.
    fn exact_len(&self) -> Option<u64> {
        None
    }

    /// Takes back the tail of the latest fetch, which the page did not use.
    ///
    /// A source that can be read only once keeps these items for its next fetch.
    fn put_back(&mut self, unused: Vec<Self::Item>) {
        let _ = unused;
    }

    /// Sorts the source as the request asks, if it has sort keys, and says in which order.
    ///
    /// It comes before any fetch. Pass the text to [`SortKeys::order`](crate::sort::SortKeys::order).
    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        let _ = requested;
        Ok(None)
    }

    /// Keeps only the items that meet a condition, until the next [`choose_order`](Self::choose_order).
    ///
    /// It comes after an order of a [list's keys](crate::list::Fields::sort_keys), if the request narrows that list.
    /// The pager binds cursors and caches to the condition itself, so [`identity`](Self::identity) need not change.
    #[cfg(feature = "list")]
    fn narrow(&mut self, condition: &Condition) -> Result<()> {
        let _ = condition;
        Err(cannot_list("narrow"))
    }

    /// The commonest values of a list's field, each with its count.
    #[cfg(feature = "list")]
    fn count_facet(&mut self, query: &FacetQuery) -> Result<Vec<(Value, u64)>> {
        let _ = query;
        Err(cannot_list("count_facet"))
    }

    /// The items after a key, for cursors and landmarks. It comes only after [`choose_order`](Self::choose_order).
    fn seek(&mut self, seek: &Seek) -> Result<Found<Self::Item>> {
        let _ = seek;
        Err(cannot_seek())
    }

    /// How many items a seek would find, if the source can tell without reading them. Its window skips none.
    ///
    /// That gives an item's position. With `None`, the pager finds it by a few dozen seeks that skip.
    fn count_seek(&mut self, seek: &Seek) -> Result<Option<u64>> {
        let _ = seek;
        Ok(None)
    }

    /// Runs the seeks of many parents together, and gives each one's result in turn.
    ///
    /// The pager itself runs each that has `None` or is left out, as all are by default.
    #[cfg(feature = "list")]
    fn seek_batch(&mut self, batch: &SeekBatch) -> Result<Vec<Option<Found<Self::Item>>>> {
        let _ = batch;
        Ok(Vec::new())
    }

    /// Text that differs whenever the items do, such as a query with its binds.
    ///
    /// A cursor is refused by a source with another identity, and no cache entry is shared with one.
    fn identity(&mut self) -> Result<Option<String>> {
        Ok(None)
    }

    /// What the source itself can tell is wrong with its chosen order, such as a missing index, for a
    /// [check-up](crate::checkup). It must change nothing.
    fn diagnose(&mut self) -> Result<Vec<Finding>> {
        Ok(Vec::new())
    }
}

fn cannot_seek() -> Error {
    Error::new(
        ErrorKind::Config,
        "the source cannot seek, so it cannot be paged by cursor",
    )
}

#[cfg(feature = "list")]
fn cannot_list(method: &str) -> Error {
    let message =
        format!("the source has a list's fields but no `{method}`, which a wrapper must forward");
    Error::new(ErrorKind::Config, message)
}

macro_rules! forward_adapter {
    ($($pointer:ty),*) => {$(
        impl<A: Adapter + ?Sized> Adapter for $pointer {
            type Item = A::Item;

            fn fetch(&mut self, window: Window) -> Result<Vec<A::Item>> {
                (**self).fetch(window)
            }

            fn total(&mut self) -> Result<Option<u64>> {
                (**self).total()
            }

            fn total_for(&mut self, count: Count) -> Result<Option<Total>> {
                (**self).total_for(count)
            }

            fn exact_len(&self) -> Option<u64> {
                (**self).exact_len()
            }

            fn put_back(&mut self, unused: Vec<A::Item>) {
                (**self).put_back(unused);
            }

            fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
                (**self).choose_order(requested)
            }

            fn seek(&mut self, seek: &Seek) -> Result<Found<A::Item>> {
                (**self).seek(seek)
            }

            #[cfg(feature = "list")]
            fn narrow(&mut self, condition: &Condition) -> Result<()> {
                (**self).narrow(condition)
            }

            #[cfg(feature = "list")]
            fn count_facet(&mut self, query: &FacetQuery) -> Result<Vec<(Value, u64)>> {
                (**self).count_facet(query)
            }

            fn count_seek(&mut self, seek: &Seek) -> Result<Option<u64>> {
                (**self).count_seek(seek)
            }

            #[cfg(feature = "list")]
            fn seek_batch(&mut self, batch: &SeekBatch) -> Result<Vec<Option<Found<A::Item>>>> {
                (**self).seek_batch(batch)
            }

            fn identity(&mut self) -> Result<Option<String>> {
                (**self).identity()
            }

            fn diagnose(&mut self) -> Result<Vec<Finding>> {
                (**self).diagnose()
            }
        }
    )*};
}

forward_adapter!(&mut A, Box<A>);
