//! Tools for testing adapters, strategies and the code that uses them.
//!
//! Start at [`check_adapter`] for a source of your own, or at [`check_strategy`] for a strategy. Each `check_…`
//! function returns the first rule that was broken, with the input that broke it. [`Recording`] shows what a pager
//! asks of a source.
//!
//! ```
//! # use pagerkit_core::{Adapter, Result, Window, testing::check_adapter};
//! struct Letters;
//!
//! impl Adapter for Letters {
//!     type Item = char;
//!
//!     fn fetch(&mut self, window: Window) -> Result<Vec<char>> {
//!         // The mistake: it skips nothing.
//!         Ok("abc".chars().take(window.len() as usize).collect())
//!     }
//! }
//!
//! assert!(check_adapter(|| Letters, &['a', 'b', 'c']).is_err());
//! ```

mod adapter;
#[cfg(feature = "list")]
mod list;
mod recording;
mod strategy;

pub use adapter::{check_adapter, check_async_adapter};
#[cfg(feature = "list")]
pub use list::{check_async_list, check_list};
pub use recording::{Call, Recording};
pub use strategy::check_strategy;

use std::fmt::Debug;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::task::Poll;

/// A check's result. The error says what was broken.
type CheckResult<T = ()> = Result<T, String>;

/// Runs `step`, and reports its fault, or its panic, as one of `what`.
async fn during<T>(
    what: impl AsRef<str>,
    step: impl Future<Output = CheckResult<T>>,
) -> CheckResult<T> {
    let mut step = pin!(step);
    let guarded = poll_fn(|cx| {
        catch_unwind(AssertUnwindSafe(|| step.as_mut().poll(cx))).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied());
            Poll::Ready(Err(format!(
                "it panicked: {}",
                text.unwrap_or("no message")
            )))
        })
    });
    guarded
        .await
        .map_err(|fault| format!("{}: {fault}", what.as_ref()))
}

/// Says how `got` first differs from `expected`, which starts at `offset` of the source.
fn compare<T: PartialEq + Debug>(got: &[T], expected: &[T], offset: u64) -> CheckResult {
    let at = got.iter().zip(expected).take_while(|(a, b)| a == b).count();
    let offset = offset + at as u64;
    Err(match (got.get(at), expected.get(at)) {
        (None, None) => return Ok(()),
        (None, Some(lost)) => format!("it lost {lost:?}, at offset {offset}, by ending early"),
        (Some(extra), None) => format!("it gave {extra:?}, at offset {offset}, past the end"),
        (Some(again), _) if got[..at].contains(again) => format!("it repeated {again:?}"),
        (Some(other), Some(lost)) => {
            format!("it gave {other:?} where {lost:?} belongs, at offset {offset}")
        }
    })
}
