//! The adapter inside a wrapper, sync or async, so that the wrapper's logic is written once.

use std::convert::identity;
use std::future::{Ready, ready};

#[cfg(feature = "list")]
use pagerkit_core::list::{Condition, FacetQuery, Value};
use pagerkit_core::sort::{Found, Order, Seek};
use pagerkit_core::{Adapter, AsyncAdapter, BoxFuture, Count, Result, Total, Window};

#[cfg_attr(
    not(feature = "cursor"),
    allow(dead_code, reason = "only a merge seeks")
)]
pub(super) trait WrappedAdapter {
    type Item;

    fn fetch(&mut self, window: Window) -> impl Future<Output = Result<Vec<Self::Item>>>;
    fn total(&mut self) -> impl Future<Output = Result<Option<u64>>>;
    fn total_for(&mut self, count: Count) -> impl Future<Output = Result<Option<Total>>>;
    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> impl Future<Output = Result<Option<Order>>>;
    fn seek<'a>(&'a mut self, seek: &'a Seek) -> impl Future<Output = Result<Found<Self::Item>>>;
    fn count_seek<'a>(&'a mut self, seek: &'a Seek) -> impl Future<Output = Result<Option<u64>>>;
    #[cfg(feature = "list")]
    fn narrow<'a>(&'a mut self, condition: &'a Condition) -> impl Future<Output = Result<()>>;
    #[cfg(feature = "list")]
    fn count_facet<'a>(
        &'a mut self,
        query: &'a FacetQuery,
    ) -> impl Future<Output = Result<Vec<(Value, u64)>>>;
    fn identity(&mut self) -> impl Future<Output = Result<Option<String>>>;
    fn exact_len(&self) -> Option<u64>;
    fn put_back(&mut self, unused: Vec<Self::Item>);
}

type Finished<'a, T> = Ready<T>;

macro_rules! inner {
    ($name:ident, $adapter:ident, $future:ident, $wrap:ident) => {
        pub(super) struct $name<A>(pub(super) A);

        #[allow(refining_impl_trait_internal)]
        impl<A: $adapter> WrappedAdapter for $name<A> {
            type Item = A::Item;

            crate::forward::forward!(sync 0: exact_len put_back);

            fn fetch(&mut self, window: Window) -> $future<'_, Result<Vec<A::Item>>> {
                $wrap(self.0.fetch(window))
            }

            fn total(&mut self) -> $future<'_, Result<Option<u64>>> {
                $wrap(self.0.total())
            }

            fn total_for(&mut self, count: Count) -> $future<'_, Result<Option<Total>>> {
                $wrap(self.0.total_for(count))
            }

            fn choose_order<'a>(&'a mut self, requested: Option<&'a str>) -> $future<'a, Result<Option<Order>>> {
                $wrap(self.0.choose_order(requested))
            }

            fn seek<'a>(&'a mut self, seek: &'a Seek) -> $future<'a, Result<Found<A::Item>>> {
                $wrap(self.0.seek(seek))
            }

            fn count_seek<'a>(&'a mut self, seek: &'a Seek) -> $future<'a, Result<Option<u64>>> {
                $wrap(self.0.count_seek(seek))
            }

            #[cfg(feature = "list")]
            fn narrow<'a>(&'a mut self, condition: &'a Condition) -> $future<'a, Result<()>> {
                $wrap(self.0.narrow(condition))
            }

            #[cfg(feature = "list")]
            fn count_facet<'a>(&'a mut self, query: &'a FacetQuery) -> $future<'a, Result<Vec<(Value, u64)>>> {
                $wrap(self.0.count_facet(query))
            }

            fn identity(&mut self) -> $future<'_, Result<Option<String>>> {
                $wrap(self.0.identity())
            }
        }
    };
}

inner!(SyncInner, Adapter, Finished, ready);
inner!(AsyncInner, AsyncAdapter, BoxFuture, identity);
