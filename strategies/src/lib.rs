//! Ways to cut pages, beyond the core's default. It depends on `pagerkit-core` alone.

pub mod strategy;
