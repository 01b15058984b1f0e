//! A pager's settings, checked and shared. Its entry points are in `paginate` and `walk`.

mod builder;
mod registry;

use std::sync::Arc;

pub use builder::PagerBuilder;
pub(crate) use registry::DEFAULT_NAME;
pub use registry::Pagers;

use crate::config_section::latest;
use crate::decorator::Decorator;
use crate::series::Series;
use crate::strategy::{Cut, Layout, Strategy};
use crate::url::ResolvedScheme;
use crate::{ConfigSection, Count, PagingKind, Result};

/// Cuts a source into pages. It holds only settings, so build it once; clones are cheap.
///
/// ```
/// # use pagerkit_core::{Pager, Total};
/// let rows: Vec<u32> = (1..=65).collect();
/// let page = Pager::new(10)?.paginate(&rows, "/items?bar=123&page=3")?;
///
/// assert_eq!((page.first_item(), page.last_item()), (Some(21), Some(30)));
/// assert_eq!(page.total(), Some(Total::Exact(65)));
/// assert_eq!(page.last_link().unwrap().url(), "/items?bar=123&page=7");
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Pager {
    pub(crate) settings: Arc<PagerSettings>,
}

/// Settings that have been checked.
#[derive(Debug, Clone)]
pub(crate) struct PagerSettings {
    pub(crate) per_page: u64,
    pub(crate) max_per_page: u64,
    /// At most `LAST_OFFSET`, which is also what it is when there is no limit.
    pub(crate) max_items: u64,
    pub(crate) paging: PagingKind,
    pub(crate) count: Count,
    pub(crate) total_header: bool,
    builder: PagerBuilder,
    pub(crate) strategy: Arc<dyn Strategy>,
    pub(crate) series: Arc<dyn Series>,
    pub(crate) decorators: Vec<Arc<dyn Decorator>>,
    pub(crate) url: ResolvedScheme,
    pub(crate) sections: Vec<Arc<dyn ConfigSection>>,
}

impl PagerSettings {
    pub(crate) fn cut(&self, layout: Layout) -> Cut<'_> {
        let strategy = &*self.strategy;
        Cut { strategy, layout }
    }
}

impl Pager {
    /// A pager with this page size and the defaults. A size of 0 is an error.
    pub fn new(per_page: u64) -> Result<Self> {
        Self::builder().per_page(per_page).build()
    }

    /// Starts a pager that has other settings.
    pub fn builder() -> PagerBuilder {
        PagerBuilder::default()
    }

    /// This pager with another strategy, such as one that was made from the data.
    ///
    /// ```
    /// # use pagerkit_core::{Pager, strategy::EquallyPaged};
    /// let pager = Pager::new(2)?.with_strategy(EquallyPaged::new());
    /// assert_eq!(pager.paginate_slice(&[1, 2, 3], 2)?.items(), [3]);
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    #[must_use]
    pub fn with_strategy(&self, strategy: impl Strategy + 'static) -> Self {
        let mut pager = self.clone();
        Arc::make_mut(&mut pager.settings).strategy = Arc::new(strategy);
        pager
    }

    /// Whether its links carry [`bookmarks`](PagerBuilder::bookmarks).
    pub fn has_bookmarks(&self) -> bool {
        self.settings.url.bookmark_key().is_some()
    }

    /// The page size of a request that chooses none.
    pub fn per_page(&self) -> u64 {
        self.settings.per_page
    }

    /// The largest size that a request may choose.
    pub fn max_per_page(&self) -> u64 {
        self.settings.max_per_page
    }

    /// The same, if it was [set](PagerBuilder::max_per_page), for a caller that has another default.
    pub fn configured_max_per_page(&self) -> Option<u64> {
        self.settings.builder.max_per_page
    }

    /// Whether its pages have numbers or cursors.
    pub fn paging(&self) -> PagingKind {
        self.settings.paging
    }

    /// How many of a source's items it pages, if that is [limited](PagerBuilder::max_items).
    pub fn max_items(&self) -> Option<u64> {
        self.settings.builder.max_items
    }

    /// How it counts its source.
    pub fn count(&self) -> Count {
        self.settings.count
    }

    /// Whether it sends the [total as a header](PagerBuilder::total_header).
    pub fn has_total_header(&self) -> bool {
        self.settings.total_header
    }

    /// The parameters that it reads, and what goes around its links.
    pub fn url_scheme(&self) -> &ResolvedScheme {
        &self.settings.url
    }

    /// Its section of this type. If it was given several, the latest counts.
    pub fn config_section<T: ConfigSection>(&self) -> Option<&T> {
        latest(&self.settings.sections)
    }

    /// The builder that made it, for a pager that differs in a few settings.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// let pager = Pager::builder().max_items(50).build()?.to_builder().per_page(40).build()?;
    /// assert_eq!(pager.window(2)?.len(), 10);
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn to_builder(&self) -> PagerBuilder {
        let mut builder = self.settings.builder.clone();
        builder.strategy = self.settings.strategy.clone();
        builder
    }
}

/// 25 items a page.
impl Default for Pager {
    fn default() -> Self {
        Self::builder().build().expect("the defaults are valid")
    }
}
