//! A strategy that ends pages by weight. It measures the items once, into `PageBreaks`.

use super::breaks::PageBreaks;
use super::{Layout, Span, Strategy};

/// Fills each page up to a weight, such as bytes. An oversized item gets a page of its own.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_strategies::strategy::ByWeight;
/// let words = ["one", "two", "seventeen", "six"];
/// let eight_bytes = ByWeight::new(words.iter().map(|word| word.len() as u64), 8);
/// let pager = Pager::default().with_strategy(eight_bytes);
/// assert_eq!(pager.paginate_slice(&words, 1)?.items(), ["one", "two"]);
/// assert_eq!(pager.paginate_slice(&words, 2)?.items(), ["seventeen"]);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ByWeight {
    pages: PageBreaks,
    longest: u64,
}

impl ByWeight {
    /// Cuts items that have these weights, in order, into pages that weigh at most `limit`.
    pub fn new(weights: impl IntoIterator<Item = u64>, limit: u64) -> Self {
        let pages = PageBreaks::pack(weights.into_iter().map(|weight| (1, weight)), limit);
        let lens = (0..).map_while(|index| pages.span(index)).map(Span::len);
        let longest = lens.max().unwrap_or(1);
        Self { pages, longest }
    }
}

impl Strategy for ByWeight {
    fn span(&self, index: u64, _: &Layout) -> Option<Span> {
        self.pages.span(index)
    }

    fn own_size(&self, _: &Layout) -> Option<u64> {
        Some(self.longest)
    }
}
