//! A strategy, a series, a decorator, a config section and an adapter, written with pagerkit's public API alone.
//!
//! A program that uses the first four only from config names this crate once, so that it is
//! linked: `use acme_pager_plugins as _;`

mod audit;
mod compact;
mod countdown;
mod doubling;
mod growing;

pub use audit::Audit;
pub use compact::Compact;
pub use countdown::Countdown;
pub use doubling::Doubling;
pub use growing::Growing;
