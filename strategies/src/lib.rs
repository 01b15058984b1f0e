//! Ways to cut pages, beyond the core's default, and the viewport. It depends on `pagerkit-core` alone.

pub mod strategy;
mod viewport;

pub use viewport::Viewport;
