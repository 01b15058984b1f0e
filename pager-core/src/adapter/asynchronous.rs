//! The async twin of `Adapter`.

use std::future::ready;
use std::pin::Pin;

use crate::checkup::Finding;
#[cfg(feature = "list")]
use crate::list::{Condition, FacetQuery, SeekBatch, Value};
use crate::sort::{Found, Order, Seek};
use crate::{Count, Result, Total, Window};

/// The future that an [`AsyncAdapter`] returns. Make one with `Box::pin(async move { … })`.
pub type BoxFuture<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

/// An [`Adapter`](crate::Adapter) that waits for its items. Each method has the same contract as
/// the one there. The futures are boxed so that it can be a trait object.
///
/// ```
/// # use pagerkit_core::{AsyncAdapter, BoxFuture, Result, Window};
/// struct Numbers;
///
/// impl AsyncAdapter for Numbers {
///     type Item = u64;
///
///     fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<u64>>> {
///         Box::pin(async move { Ok((window.offset()..window.end().min(100)).collect()) })
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an async source",
    note = "if it is a sync source, use `paginate`, or in async code pass `pagerkit::adapter::blocking(move || Ok(source))`, with the `tokio-1` feature",
    note = "if it is a query or a `QueryBuilder`, import its library's `PagedDsl` from pagerkit, and call `.paged(connection)`"
)]
pub trait AsyncAdapter: Send {
    /// What a page holds.
    type Item: Send;

    /// At most `window.len()` items from `window.offset()`. Fewer means that the source ends there.
    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<Self::Item>>>;

    /// Counts the items, if the source can.
    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        Box::pin(ready(Ok(None)))
    }

    /// The total to show, by the pager's count setting. By default, the exact one.
    fn total_for(&mut self, count: Count) -> BoxFuture<'_, Result<Option<Total>>> {
        let _ = count;
        let total = self.total();
        Box::pin(async move { Ok(total.await?.map(Total::Exact)) })
    }

    /// The number of items, if it is known for free and cannot change during a call.
    fn exact_len(&self) -> Option<u64> {
        None
    }

    /// Takes back the tail of the latest fetch, which the page did not use.
    fn put_back(&mut self, unused: Vec<Self::Item>) {
        let _ = unused;
    }

    /// Sorts the source as the request asks, if it has sort keys, and says in which order.
    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> BoxFuture<'a, Result<Option<Order>>> {
        let _ = requested;
        Box::pin(ready(Ok(None)))
    }

    /// Keeps only the items of a list that meet a condition, until the next `choose_order`.
    #[cfg(feature = "list")]
    fn narrow<'a>(&'a mut self, condition: &'a Condition) -> BoxFuture<'a, Result<()>> {
        let _ = condition;
        Box::pin(ready(Err(super::cannot_list("narrow"))))
    }

    /// The commonest values of a list's field, each with its count.
    #[cfg(feature = "list")]
    fn count_facet<'a>(
        &'a mut self,
        query: &'a FacetQuery,
    ) -> BoxFuture<'a, Result<Vec<(Value, u64)>>> {
        let _ = query;
        Box::pin(ready(Err(super::cannot_list("count_facet"))))
    }

    /// The items after a key, for cursors and landmarks.
    fn seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Found<Self::Item>>> {
        let _ = seek;
        Box::pin(ready(Err(super::cannot_seek())))
    }

    /// How many items a seek would find, if the source can tell without reading them.
    fn count_seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Option<u64>>> {
        let _ = seek;
        Box::pin(ready(Ok(None)))
    }

    /// Runs the seeks of many parents together, and gives each one's result in turn.
    #[cfg(feature = "list")]
    #[allow(clippy::type_complexity, reason = "it is that of the sync method")]
    fn seek_batch<'a>(
        &'a mut self,
        batch: &'a SeekBatch,
    ) -> BoxFuture<'a, Result<Vec<Option<Found<Self::Item>>>>> {
        let _ = batch;
        Box::pin(ready(Ok(Vec::new())))
    }

    /// Text that differs whenever the items do, such as a query with its binds.
    fn identity(&mut self) -> BoxFuture<'_, Result<Option<String>>> {
        Box::pin(ready(Ok(None)))
    }

    /// What the source itself can tell is wrong with its chosen order, for a [check-up](crate::checkup).
    fn diagnose(&mut self) -> BoxFuture<'_, Result<Vec<Finding>>> {
        Box::pin(ready(Ok(Vec::new())))
    }
}

macro_rules! forward_async_adapter {
    ($($pointer:ty),*) => {$(
        impl<A: AsyncAdapter + ?Sized> AsyncAdapter for $pointer {
            type Item = A::Item;

            fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<A::Item>>> {
                (**self).fetch(window)
            }

            fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
                (**self).total()
            }

            fn total_for(&mut self, count: Count) -> BoxFuture<'_, Result<Option<Total>>> {
                (**self).total_for(count)
            }

            fn exact_len(&self) -> Option<u64> {
                (**self).exact_len()
            }

            fn put_back(&mut self, unused: Vec<A::Item>) {
                (**self).put_back(unused);
            }

            fn choose_order<'a>(&'a mut self, requested: Option<&'a str>) -> BoxFuture<'a, Result<Option<Order>>> {
                (**self).choose_order(requested)
            }

            fn seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Found<A::Item>>> {
                (**self).seek(seek)
            }

            #[cfg(feature = "list")]
            fn narrow<'a>(&'a mut self, condition: &'a Condition) -> BoxFuture<'a, Result<()>> {
                (**self).narrow(condition)
            }

            #[cfg(feature = "list")]
            fn count_facet<'a>(&'a mut self, query: &'a FacetQuery) -> BoxFuture<'a, Result<Vec<(Value, u64)>>> {
                (**self).count_facet(query)
            }

            fn count_seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Option<u64>>> {
                (**self).count_seek(seek)
            }

            #[cfg(feature = "list")]
            fn seek_batch<'a>(&'a mut self, batch: &'a SeekBatch) -> BoxFuture<'a, Result<Vec<Option<Found<A::Item>>>>> {
                (**self).seek_batch(batch)
            }

            fn identity(&mut self) -> BoxFuture<'_, Result<Option<String>>> {
                (**self).identity()
            }

            fn diagnose(&mut self) -> BoxFuture<'_, Result<Vec<Finding>>> {
                (**self).diagnose()
            }
        }
    )*};
}

forward_async_adapter!(&mut A, Box<A>);

/// Writes every method of `AsyncAdapter` for a type whose `Adapter` never waits, such as one in memory.
///
/// Do not use it for an adapter that blocks, which would stall the runtime.
///
/// ```
/// # use pagerkit_core::{Adapter, AsyncAdapter, Result, Window};
/// struct Numbers;
///
/// impl Adapter for Numbers {
///     type Item = u64;
///
///     fn fetch(&mut self, window: Window) -> Result<Vec<u64>> {
///         Ok((window.offset()..window.end().min(100)).collect())
///     }
/// }
///
/// impl AsyncAdapter for Numbers {
///     pagerkit_core::ready_adapter_methods!();
/// }
/// ```
#[macro_export]
macro_rules! ready_adapter_methods {
    () => {
        type Item = <Self as $crate::Adapter>::Item;

        $crate::__ready_list_methods!();

        fn fetch(
            &mut self,
            window: $crate::Window,
        ) -> $crate::BoxFuture<'_, $crate::Result<Vec<Self::Item>>> {
            Box::pin(async move { $crate::Adapter::fetch(self, window) })
        }

        fn total(&mut self) -> $crate::BoxFuture<'_, $crate::Result<Option<u64>>> {
            Box::pin(async move { $crate::Adapter::total(self) })
        }

        fn total_for(
            &mut self,
            count: $crate::Count,
        ) -> $crate::BoxFuture<'_, $crate::Result<Option<$crate::Total>>> {
            Box::pin(async move { $crate::Adapter::total_for(self, count) })
        }

        fn identity(&mut self) -> $crate::BoxFuture<'_, $crate::Result<Option<String>>> {
            Box::pin(async move { $crate::Adapter::identity(self) })
        }

        fn diagnose(
            &mut self,
        ) -> $crate::BoxFuture<'_, $crate::Result<Vec<$crate::checkup::Finding>>> {
            Box::pin(async move { $crate::Adapter::diagnose(self) })
        }

        fn exact_len(&self) -> Option<u64> {
            $crate::Adapter::exact_len(self)
        }

        fn put_back(&mut self, unused: Vec<Self::Item>) {
            $crate::Adapter::put_back(self, unused);
        }

        fn choose_order<'s>(
            &'s mut self,
            requested: Option<&'s str>,
        ) -> $crate::BoxFuture<'s, $crate::Result<Option<$crate::sort::Order>>> {
            Box::pin(async move { $crate::Adapter::choose_order(self, requested) })
        }

        fn seek<'s>(
            &'s mut self,
            seek: &'s $crate::sort::Seek,
        ) -> $crate::BoxFuture<'s, $crate::Result<$crate::sort::Found<Self::Item>>> {
            Box::pin(async move { $crate::Adapter::seek(self, seek) })
        }

        fn count_seek<'s>(
            &'s mut self,
            seek: &'s $crate::sort::Seek,
        ) -> $crate::BoxFuture<'s, $crate::Result<Option<u64>>> {
            Box::pin(async move { $crate::Adapter::count_seek(self, seek) })
        }
    };
}

/// The part of `ready_adapter_methods!` that depends on this crate's features, and not on the caller's.
#[cfg(feature = "list")]
#[doc(hidden)]
#[macro_export]
macro_rules! __ready_list_methods {
    () => {
        fn narrow<'s>(
            &'s mut self,
            condition: &'s $crate::list::Condition,
        ) -> $crate::BoxFuture<'s, $crate::Result<()>> {
            Box::pin(async move { $crate::Adapter::narrow(self, condition) })
        }

        fn count_facet<'s>(
            &'s mut self,
            query: &'s $crate::list::FacetQuery,
        ) -> $crate::BoxFuture<'s, $crate::Result<Vec<($crate::list::Value, u64)>>> {
            Box::pin(async move { $crate::Adapter::count_facet(self, query) })
        }

        fn seek_batch<'s>(
            &'s mut self,
            batch: &'s $crate::list::SeekBatch,
        ) -> $crate::BoxFuture<'s, $crate::Result<Vec<Option<$crate::sort::Found<Self::Item>>>>> {
            Box::pin(async move { $crate::Adapter::seek_batch(self, batch) })
        }
    };
}

#[cfg(not(feature = "list"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __ready_list_methods {
    () => {};
}
