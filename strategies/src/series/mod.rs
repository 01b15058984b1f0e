//! A series picks the page numbers and gaps that navigation shows.

mod all;
mod elided;
mod jumping;
mod sliding;

pub use all::All;
pub use elided::Elided;
pub use jumping::Jumping;
pub use pagerkit_core::series::{Entry, Position, Series, Slots};
pub use sliding::Sliding;

use pagerkit_core::{Error, Result};

/// No setting may be larger, so that a series stays cheap whatever the page count.
const LARGEST: u64 = 1000;

fn in_range(key: &str, least: u64, value: u64) -> Result<u64> {
    if (least..=LARGEST).contains(&value) {
        return Ok(value);
    }
    Err(Error::invalid_setting(
        key,
        format!("must be from {least} to {LARGEST}, not {value}"),
    ))
}
