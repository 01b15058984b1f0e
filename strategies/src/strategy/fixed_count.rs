//! The `fixed_count` strategy, where the number of pages sets their size.

use pagerkit_core::{Error, Result};
use serde::Deserialize;

use super::balanced::even_share;
use super::{Layout, Span, Strategy, at_least_one};

/// A set number of pages, whose sizes differ by at most one. It needs the total.
///
/// No page is empty, so with fewer items than pages there is a page for each item.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_strategies::strategy::FixedCount;
/// let pager = Pager::builder().strategy(FixedCount::new(3)?).build()?;
/// let page = pager.paginate_slice(&[0; 100], 1)?;
/// assert_eq!((page.len(), page.page_count()), (34, Some(3)));
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "FixedCountSettings")]
pub struct FixedCount {
    pages: u64,
}

#[derive(Deserialize)]
struct FixedCountSettings {
    pages: u64,
}

impl FixedCount {
    /// Cuts any source into this many pages. A count of 0 is an error.
    pub fn new(pages: u64) -> Result<Self> {
        at_least_one("pages", pages).map(|pages| Self { pages })
    }
}

impl TryFrom<FixedCountSettings> for FixedCount {
    type Error = Error;

    fn try_from(settings: FixedCountSettings) -> Result<Self> {
        Self::new(settings.pages)
    }
}

impl Strategy for FixedCount {
    fn span(&self, index: u64, layout: &Layout) -> Option<Span> {
        let total = layout.total()?;
        even_share(index, self.pages.min(total), total)
    }

    fn needs_total(&self) -> bool {
        true
    }

    fn own_size(&self, layout: &Layout) -> Option<u64> {
        Some(layout.total()?.div_ceil(self.pages).max(1))
    }
}

pagerkit_core::register!(Strategy for FixedCount {
    name: "fixed_count",
    summary: "That many pages whatever the total, with sizes that differ by at most one.",
    example: r#"{ type = "fixed_count", pages = 4 }"#,
});
