//! The traits that a data source implements.

mod asynchronous;
mod memory;

pub use asynchronous::{AsyncAdapter, BoxFuture};

use crate::{Count, Result, Total, Window};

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
pub trait Adapter {
    /// What a page holds.
    type Item;

    /// At most `window.len()` items from `window.offset()`. Fewer means that the source ends there.
    ///
    /// The window is usually a little longer than the page, which is how the pager sees whether
    /// another page follows. Its length can come from a request, so reserve no memory from it.
    fn fetch(&mut self, window: Window) -> Result<Vec<Self::Item>>;

    /// Counts the items, if the source can. The pager asks only when it wants the total and the
    /// fetch has not revealed it.
    fn total(&mut self) -> Result<Option<u64>> {
        Ok(None)
    }

    /// A cheaper total, for [`Count::Capped`] and [`Count::Estimated`]. By default, the exact one.
    fn approximate_total(&mut self, count: Count) -> Result<Option<Total>> {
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

            fn approximate_total(&mut self, count: Count) -> Result<Option<Total>> {
                (**self).approximate_total(count)
            }

            fn exact_len(&self) -> Option<u64> {
                (**self).exact_len()
            }

            fn put_back(&mut self, unused: Vec<A::Item>) {
                (**self).put_back(unused);
            }
        }
    )*};
}

forward_adapter!(&mut A, Box<A>);
