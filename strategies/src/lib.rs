//! Ways to cut pages, page series and the viewport. It depends on `pagerkit-core` alone.
//!
//! A [`strategy`] decides which items each page has, and a [`series`] which page numbers navigation shows. A
//! [`Viewport`] scrolls through items one at a time, as a terminal does.
//!
//! ```
//! # use pagerkit_core::Pager;
//! # use pagerkit_strategies::{series::All, strategy::FixedCount};
//! let pager = Pager::builder().strategy(FixedCount::new(4)?).series(All::new()).build()?;
//! let page = pager.paginate_slice(&[0; 100], 1)?;
//!
//! assert_eq!((page.len(), page.series().len()), (25, 4));
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

pub mod series;
pub mod strategy;
mod viewport;

pub use viewport::Viewport;
