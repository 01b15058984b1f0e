//! The `sizes` strategy, for a first page that differs from the rest.

use pagerkit_core::{Error, Result};
use serde::Deserialize;

use super::breaks::PageBreaks;
use super::{Layout, Span, Strategy};

/// Pages of the given sizes first, then pages of `per_page`.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_strategies::strategy::Sizes;
/// let pager = Pager::builder().per_page(20).strategy(Sizes::new([5, 10])?).build()?;
/// assert_eq!(pager.window(3)?.offset(), 15);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "SizesSettings")]
pub struct Sizes {
    first: PageBreaks,
}

#[derive(Deserialize)]
struct SizesSettings {
    first: Vec<u64>,
}

impl Sizes {
    /// Gives the first pages these sizes. A size of 0 is an error.
    pub fn new(first: impl IntoIterator<Item = u64>) -> Result<Self> {
        let sizes: Vec<u64> = first.into_iter().collect();
        if sizes.contains(&0) {
            return Err(Error::invalid_setting(
                "first",
                "each size must be at least 1, not 0",
            ));
        }
        let first = PageBreaks::from_lens(sizes);
        Ok(Self { first })
    }
}

impl TryFrom<SizesSettings> for Sizes {
    type Error = Error;

    fn try_from(settings: SizesSettings) -> Result<Self> {
        Self::new(settings.first)
    }
}

impl Strategy for Sizes {
    fn span(&self, index: u64, layout: &Layout) -> Option<Span> {
        self.first.span(index).or_else(|| {
            let skipped = (index - self.first.pages()).checked_mul(layout.per_page())?;
            Some(Span::new(
                self.first.end().checked_add(skipped)?,
                layout.per_page(),
            ))
        })
    }
}

pagerkit_core::register!(Strategy for Sizes {
    name: "sizes",
    summary: "Pages of the sizes in first, then pages of per_page.",
    example: r#"{ type = "sizes", first = [5, 10] }"#,
});
