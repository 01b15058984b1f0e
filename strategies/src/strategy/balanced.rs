//! The `balanced` strategy, which evens out the pages.

use serde::Deserialize;

use super::{Layout, Span, Strategy};

/// As many pages as equal paging gives, but with sizes that differ by at most one. It needs the total.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_strategies::strategy::Balanced;
/// let pager = Pager::builder().per_page(10).strategy(Balanced::new()).build()?;
/// assert_eq!(pager.paginate_slice(&[0; 21], 3)?.len(), 7);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[non_exhaustive]
pub struct Balanced {}

impl Balanced {
    /// The strategy. It has no settings.
    pub fn new() -> Self {
        Self {}
    }
}

impl Strategy for Balanced {
    fn span(&self, index: u64, layout: &Layout) -> Option<Span> {
        let total = layout.total()?;
        even_share(index, total.div_ceil(layout.per_page()), total)
    }

    fn needs_total(&self) -> bool {
        true
    }
}

/// Page `index` of `pages` that share `total` items, the longer pages first.
pub(super) fn even_share(index: u64, pages: u64, total: u64) -> Option<Span> {
    (index < pages).then(|| {
        let (len, longer) = (total / pages, total % pages);
        Span::new(
            index * len + index.min(longer),
            len + u64::from(index < longer),
        )
    })
}

pagerkit_core::register!(Strategy for Balanced {
    name: "balanced",
    summary: "As many pages as equal paging, with sizes that differ by at most one.",
    example: r#"{ type = "balanced" }"#,
});
