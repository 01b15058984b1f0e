//! The drivers: all that differs between a sync and an async source.

use std::future::{Ready, ready};
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use crate::{Adapter, AsyncAdapter, BoxFuture, Count, Result, Total, Window};

/// An adapter of either kind, as the machine sees it.
pub(crate) trait Source {
    type Item;

    fn fetch(&mut self, window: Window) -> impl Future<Output = Result<Vec<Self::Item>>>;
    fn total(&mut self) -> impl Future<Output = Result<Option<u64>>>;
    fn approximate_total(&mut self, count: Count) -> impl Future<Output = Result<Option<Total>>>;
    fn exact_len(&self) -> Option<u64>;
    fn put_back(&mut self, unused: Vec<Self::Item>);
}

macro_rules! source {
    ($name:ident, $adapter:ident, $future:ident, $wrap:expr) => {
        pub(crate) struct $name<A>(pub(crate) A);

        #[allow(refining_impl_trait_internal)]
        impl<A: $adapter> Source for $name<A> {
            type Item = A::Item;

            fn fetch(&mut self, window: Window) -> $future<'_, Result<Vec<A::Item>>> {
                $wrap(self.0.fetch(window))
            }

            fn total(&mut self) -> $future<'_, Result<Option<u64>>> {
                $wrap(self.0.total())
            }

            fn approximate_total(&mut self, count: Count) -> $future<'_, Result<Option<Total>>> {
                $wrap(self.0.approximate_total(count))
            }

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

source!(SyncSource, Adapter, Done, ready);
source!(AsyncSource, AsyncAdapter, BoxFuture, std::convert::identity);

/// Runs the machine over a [`SyncSource`], which takes one poll and no runtime.
pub(crate) fn now<T>(machine: impl Future<Output = T>) -> T {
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
