//! The `last_page_merged` strategy, which spares readers a last page of one or two items.

use pagerkit_core::{Error, Result};
use serde::Deserialize;

use super::{EquallyPaged, Layout, Span, Strategy};

/// Equal pages, except that a short last page joins the one before it. It needs no count.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_strategies::strategy::LastPageMerged;
/// let pager = Pager::builder().per_page(10).strategy(LastPageMerged::new(3)?).build()?;
/// let page = pager.paginate_slice(&[0; 23], 2)?;
/// assert_eq!((page.len(), page.page_count()), (13, Some(2)));
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "MergeSettings")]
pub struct LastPageMerged {
    threshold: f64,
}

#[derive(Deserialize)]
struct MergeSettings {
    threshold: f64,
}

impl LastPageMerged {
    /// Merges a last page that has at most `threshold` items or, if the threshold is under 1, at
    /// most that share of the page size. A full page is never merged.
    ///
    /// A threshold that is negative, infinite or NaN is an error.
    pub fn new(threshold: impl Into<f64>) -> Result<Self> {
        let threshold = threshold.into();
        if !threshold.is_finite() || threshold < 0.0 {
            let reason = format!("must be a number of items or a share of a page, not {threshold}");
            return Err(Error::invalid_setting("threshold", reason));
        }
        Ok(Self { threshold })
    }

    fn most_merged(self, per_page: u64) -> u64 {
        let items = if self.threshold < 1.0 {
            share_of(per_page, self.threshold)
        } else {
            self.threshold as u64
        };
        items.min(per_page - 1)
    }
}

/// Rounds down. The product alone can be one off: `0.29 * 100.0` is just under 29, while
/// `29.0 / 100.0` is the same float as `0.29`.
fn share_of(whole: u64, share: f64) -> u64 {
    let nearest = (share * whole as f64).round() as u64;
    nearest.saturating_sub(u64::from(nearest as f64 / whole as f64 > share))
}

impl TryFrom<MergeSettings> for LastPageMerged {
    type Error = Error;

    fn try_from(settings: MergeSettings) -> Result<Self> {
        Self::new(settings.threshold)
    }
}

impl Strategy for LastPageMerged {
    fn span(&self, index: u64, layout: &Layout) -> Option<Span> {
        let span = EquallyPaged::new().span(index, layout)?;
        Some(span.absorbing(self.most_merged(layout.per_page())))
    }
}

pagerkit_core::register!(Strategy for LastPageMerged {
    name: "last_page_merged",
    summary: "Equal pages; a last page of at most threshold items joins the one before.",
    example: r#"{ type = "last_page_merged", threshold = 3 }"#,
});
