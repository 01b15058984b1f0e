//! One face for sync and async adapters, so that the machine and the cache are each written once.

use std::future::{Ready, ready};
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use crate::checkup::Finding;
#[cfg(feature = "list")]
use crate::list::{Condition, FacetQuery, SeekBatch, Value};
use crate::sort::{Found, Order, Seek};
use crate::{Adapter, AsyncAdapter, BoxFuture, Count, Result, Total, Window};

#[derive(Debug)]
pub(crate) struct Synchronous<A>(pub(crate) A);

#[derive(Debug)]
pub(crate) struct Asynchronous<A>(pub(crate) A);

/// Declares `AnyAdapter`, and forwards each of its waiting methods to both kinds of adapter.
macro_rules! source {
    ($($(#[$cfg:meta])? fn $method:ident($($argument:ident: $type:ty),*) -> $output:ty;)*) => {
        /// An adapter of either kind, as the machine sees it.
        #[cfg_attr(not(feature = "cursor"), allow(dead_code, reason = "nothing seeks"))]
        pub(crate) trait AnyAdapter {
            type Item;

            #[cfg(feature = "cursor")]
            const IS_ASYNC: bool;

            $(
                $(#[$cfg])?
                #[allow(clippy::needless_lifetimes, reason = "some arguments name it")]
                fn $method<'a>(&'a mut self, $($argument: $type),*) -> impl Future<Output = Result<$output>>;
            )*
            fn exact_len(&self) -> Option<u64>;
            fn put_back(&mut self, unused: Vec<Self::Item>);
        }

        source!(@for Synchronous, Adapter, false, Done, ready; $($(#[$cfg])? $method($($argument: $type),*) $output;)*);
        source!(@for Asynchronous, AsyncAdapter, true, BoxFuture, std::convert::identity; $($(#[$cfg])? $method($($argument: $type),*) $output;)*);
    };
    (@for $name:ident, $adapter:ident, $is_async:literal, $future:ident, $wrap:expr; $($(#[$cfg:meta])? $method:ident($($argument:ident: $type:ty),*) $output:ty;)*) => {
        #[allow(refining_impl_trait)]
        impl<A: $adapter> AnyAdapter for $name<A> {
            type Item = A::Item;

            #[cfg(feature = "cursor")]
            const IS_ASYNC: bool = $is_async;

            $($(#[$cfg])? fn $method<'a>(&'a mut self, $($argument: $type),*) -> $future<'a, Result<$output>> {
                $wrap(self.0.$method($($argument),*))
            })*

            fn exact_len(&self) -> Option<u64> {
                self.0.exact_len()
            }

            fn put_back(&mut self, unused: Vec<A::Item>) {
                self.0.put_back(unused);
            }
        }
    };
}

type Done<'a, T> = Ready<T>;

source! {
    fn fetch(window: Window) -> Vec<Self::Item>;
    fn total() -> Option<u64>;
    fn total_for(count: Count) -> Option<Total>;
    fn choose_order(requested: Option<&'a str>) -> Option<Order>;
    fn seek(seek: &'a Seek) -> Found<Self::Item>;
    #[cfg(feature = "list")]
    fn narrow(condition: &'a Condition) -> ();
    #[cfg(feature = "list")]
    fn count_facet(query: &'a FacetQuery) -> Vec<(Value, u64)>;
    fn count_seek(seek: &'a Seek) -> Option<u64>;
    #[cfg(feature = "list")]
    fn seek_batch(batch: &'a SeekBatch) -> Vec<Option<Found<Self::Item>>>;
    fn identity() -> Option<String>;
    fn diagnose() -> Vec<Finding>;
}

/// Runs a future that never waits, such as the machine over a sync source, with no runtime.
pub(crate) fn poll_once<T>(machine: impl Future<Output = T>) -> T {
    match pin!(machine).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => output,
        Poll::Pending => unreachable!("a sync source never waits"),
    }
}
