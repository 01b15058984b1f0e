//! Ways to cut pages, page series and the viewport. It depends on `pagerkit-core` alone.

pub mod series;
pub mod strategy;
mod viewport;

pub use viewport::Viewport;
