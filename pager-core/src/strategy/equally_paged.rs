//! The strategy that a pager has unless it is given another. The rest are in `pagerkit-strategies`.

use serde::Deserialize;

use super::{Layout, Span, Strategy};

/// The default strategy: every page has `per_page` items, and the last has what is left.
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct EquallyPaged {}

impl EquallyPaged {
    /// The strategy. It has no settings.
    pub fn new() -> Self {
        Self {}
    }
}

impl Strategy for EquallyPaged {
    fn span(&self, index: u64, layout: &Layout) -> Option<Span> {
        let start = index.checked_mul(layout.per_page())?;
        Some(Span::new(start, layout.per_page()))
    }

    fn starts_anywhere(&self) -> bool {
        true
    }
}
