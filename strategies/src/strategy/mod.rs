//! Strategies assign items to pages.

mod last_page_merged;

pub use last_page_merged::LastPageMerged;
pub use pagerkit_core::strategy::{EquallyPaged, Layout, Span, Strategy};
