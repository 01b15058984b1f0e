//! A series picks the page numbers and gaps that navigation shows.
//!
//! The default, [`Slots`], keeps the bar at one width. To change it, give the pager's builder [`Sliding`], [`Jumping`],
//! [`Elided`], [`All`] or a [`Series`] of your own.
//!
//! ```
//! # use pagerkit_core::Pager;
//! # use pagerkit_strategies::series::Elided;
//! let page = Pager::builder().per_page(10).series(Elided::new(1, 2)?).build()?.locate(200, 8)?;
//!
//! let labels = page.series().into_iter().map(|link| link.map_or("…".into(), |link| link.number().to_string()));
//! assert_eq!(Vec::from_iter(labels).join(" "), "1 2 … 7 8 9 … 19 20");
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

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
