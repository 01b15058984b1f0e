//! The pager and its entry points.

mod builder;
mod extension;
pub mod for_report;
mod numbers;
mod parameters;
mod registry;

use std::sync::Arc;

pub use builder::{PagerBuilder, PagingKind};
#[cfg(feature = "cursor")]
pub(crate) use extension::latest;
pub use extension::{Extension, ExtensionKey, extension};
pub use parameters::Parameters;
pub(crate) use registry::DEFAULT_NAME;
pub use registry::Pagers;

use crate::decorator::Decorator;
use crate::machine::{AsyncSource, Run, SyncSource, now};
use crate::series::Series;
use crate::strategy::{Cut, Layout, Strategy};
use crate::url::ResolvedScheme;
use crate::{Adapter, AsyncAdapter, Count, Page, Request, Result};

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
    pub(crate) settings: Arc<Settings>,
}

/// Settings that have been checked.
#[derive(Debug, Clone)]
pub(crate) struct Settings {
    pub(crate) per_page: u64,
    pub(crate) max_per_page: u64,
    /// At most `LAST_OFFSET`, which is also what it is when there is no limit.
    pub(crate) max_items: u64,
    pub(crate) paging: PagingKind,
    pub(crate) count: Count,
    /// These two as they were given, since a report has other defaults.
    chosen_count: Option<Count>,
    chosen_max_per_page: Option<u64>,
    pub(crate) strategy: Arc<dyn Strategy>,
    pub(crate) series: Arc<dyn Series>,
    pub(crate) decorators: Vec<Arc<dyn Decorator>>,
    pub(crate) url: ResolvedScheme,
    pub(crate) extensions: Vec<Arc<dyn Extension>>,
}

impl Settings {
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

    /// Gives one page of `source`. The request is a page number, a URL or a [`Request`].
    ///
    /// To use the source again afterwards, pass `&mut source`.
    pub fn paginate<A: Adapter>(
        &self,
        mut source: A,
        request: impl Into<Request>,
    ) -> Result<Page<A::Item>> {
        now(Run::start(self, request.into())?.page(&mut SyncSource(&mut source)))
    }

    /// Gives one page of an async source. It works on any runtime.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// # futures::executor::block_on(async {
    /// let page = Pager::new(2)?.paginate_async(vec![1, 2, 3], 2).await?;
    /// assert_eq!(page.items(), [3]);
    /// # Ok::<(), pagerkit_core::Error>(()) }).unwrap();
    /// ```
    // As an `async fn`, its future could not be proved `Send` inside a web handler.
    pub fn paginate_async<A: AsyncAdapter, R: Into<Request>>(
        &self,
        mut source: A,
        request: R,
    ) -> impl Future<Output = Result<Page<A::Item>>> + Send + use<A, R> {
        let run = Run::start(self, request.into());
        async move { run?.page(&mut AsyncSource(&mut source)).await }
    }

    /// Gives one page of a slice as a part of that slice. Given a page number, it does not allocate.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// let page = Pager::new(2)?.paginate_slice(&["a", "b", "c"], 2)?;
    /// assert_eq!(page.items(), ["c"]);
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn paginate_slice<'a, T>(
        &self,
        items: &'a [T],
        request: impl Into<Request>,
    ) -> Result<Page<T, &'a [T]>> {
        let info = Run::start(self, request.into())?.locate(items.len() as u64)?;
        Ok(Page::new(info.window().slice(items), info))
    }
}

/// 25 items a page.
impl Default for Pager {
    fn default() -> Self {
        Self::builder().build().expect("the defaults are valid")
    }
}
