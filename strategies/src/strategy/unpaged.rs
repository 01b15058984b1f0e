//! The `unpaged` strategy, for a "show all" view that is still bounded.

use pagerkit_core::{Error, Result};
use serde::Deserialize;

use super::{EquallyPaged, Layout, Span, Strategy, at_least_one};

/// Everything on one page, up to a limit. No request can choose it, or change the limit.
///
/// Items past the limit are not dropped: they follow on further pages of that size.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_strategies::strategy::Unpaged;
/// let pager = Pager::builder().strategy(Unpaged::new(5000)?).build()?;
/// assert_eq!(pager.paginate_slice(&[0; 300], 1)?.len(), 300);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "UnpagedSettings")]
pub struct Unpaged {
    limit: u64,
}

#[derive(Deserialize)]
struct UnpagedSettings {
    limit: Option<u64>,
}

impl Unpaged {
    /// Puts up to `limit` items on the page. The default is 10,000, and 0 is an error.
    pub fn new(limit: u64) -> Result<Self> {
        at_least_one("limit", limit).map(|limit| Self { limit })
    }
}

impl Default for Unpaged {
    fn default() -> Self {
        Self { limit: 10_000 }
    }
}

impl TryFrom<UnpagedSettings> for Unpaged {
    type Error = Error;

    fn try_from(settings: UnpagedSettings) -> Result<Self> {
        settings.limit.map_or(Ok(Self::default()), Self::new)
    }
}

impl Strategy for Unpaged {
    fn span(&self, index: u64, _: &Layout) -> Option<Span> {
        EquallyPaged::new().span(index, &Layout::new(self.limit, None))
    }

    fn own_size(&self, _: &Layout) -> Option<u64> {
        Some(self.limit)
    }
}

pagerkit_core::register!(Strategy for Unpaged {
    name: "unpaged",
    summary: "Everything on one page, up to limit items (10,000 by default).",
    example: r#"{ type = "unpaged", limit = 5000 }"#,
});
