//! The drivers: all that differs between a sync and an async source.

use std::future::{Ready, ready};
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use crate::sort::{Found, Order, Seek};
use crate::{Adapter, AsyncAdapter, BoxFuture, Count, Result, Total, Window};

#[doc(hidden)]
#[derive(Debug)]
pub struct SyncSource<A>(pub A);

#[doc(hidden)]
#[derive(Debug)]
pub struct AsyncSource<A>(pub A);

/// Declares `Source`, and forwards each of its waiting methods to both kinds of adapter.
macro_rules! source {
    ($(fn $method:ident($($argument:ident: $type:ty),*) -> $output:ty;)*) => {
        /// An adapter of either kind, as the machine sees it.
        #[doc(hidden)]
        pub trait Source {
            type Item;

            const IS_ASYNC: bool;

            $(
                #[allow(clippy::needless_lifetimes, reason = "some arguments name it")]
                fn $method<'a>(&'a mut self, $($argument: $type),*) -> impl Future<Output = Result<$output>>;
            )*
            fn exact_len(&self) -> Option<u64>;
            fn put_back(&mut self, unused: Vec<Self::Item>);
        }

        source!(@for SyncSource, Adapter, false, Done, ready; $($method($($argument: $type),*) $output;)*);
        source!(@for AsyncSource, AsyncAdapter, true, BoxFuture, std::convert::identity; $($method($($argument: $type),*) $output;)*);
    };
    (@for $name:ident, $adapter:ident, $is_async:literal, $future:ident, $wrap:expr; $($method:ident($($argument:ident: $type:ty),*) $output:ty;)*) => {
        #[allow(refining_impl_trait)]
        impl<A: $adapter> Source for $name<A> {
            type Item = A::Item;

            const IS_ASYNC: bool = $is_async;

            $(fn $method<'a>(&'a mut self, $($argument: $type),*) -> $future<'a, Result<$output>> {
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
    fn identity() -> Option<String>;
}

/// Runs a future that never waits, such as the machine over a sync source, with no runtime.
pub fn now<T>(machine: impl Future<Output = T>) -> T {
    match pin!(machine).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => output,
        Poll::Pending => unreachable!("a sync source never waits"),
    }
}

/// A source that has a length and nothing else. Its items take no memory.
pub(super) struct Length(pub(super) u64);

impl Adapter for Length {
    type Item = ();

    fn fetch(&mut self, window: Window) -> Result<Vec<()>> {
        Ok(vec![(); window.len_within(self.0) as usize])
    }

    fn exact_len(&self) -> Option<u64> {
        Some(self.0)
    }
}
