//! A strategy, a series, a decorator and an adapter, written with pagerkit's public API alone.
//!
//! A program that uses the first three only from config names this crate once, so that it is
//! linked: `use acme_pager_plugins as _;`

mod compact;
mod countdown;
mod doubling;
mod growing;

pub use compact::Compact;
pub use countdown::Countdown;
pub use doubling::Doubling;
pub use growing::Growing;
