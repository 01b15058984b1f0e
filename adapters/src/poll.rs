//! Runs logic that is written as `async fn`s over a sync source, with no runtime.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

pub(crate) fn poll_once<T>(future: impl Future<Output = T>) -> T {
    let polled = pin!(future).poll(&mut Context::from_waker(Waker::noop()));
    let Poll::Ready(output) = polled else {
        unreachable!("a sync source never waits")
    };
    output
}
