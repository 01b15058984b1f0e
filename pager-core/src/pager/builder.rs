//! Settings in code, and the checks that every pager passes, whether from code or config.

use std::sync::Arc;

use super::PagerSettings;
use crate::decorator::{Decorator, ReadRequest};
use crate::series::{Series, Slots};
use crate::strategy::{EquallyPaged, Strategy};
use crate::url::{ResolvedScheme, UrlScheme};
use crate::window::LAST_OFFSET;
use crate::{ConfigSection, Count, Error, Pager, PagingKind, Result};

const DEFAULT_PER_PAGE: u64 = 25;
const DEFAULT_MAX_PER_PAGE: u64 = 100;

/// Builds a [`Pager`]. Each method has a config key of the same name.
///
/// ```
/// # use pagerkit_core::{Count, Pager, decorator::Bounds, url::UrlScheme};
/// let pager = Pager::builder()
///     .per_page(20)
///     .count(Count::None)
///     .url(UrlScheme::query().size_key("per_page"))
///     .decorator(Bounds::redirect())
///     .build()?;
/// assert_eq!(pager.window("/items?page=2&per_page=5000")?.len(), 100);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct PagerBuilder {
    per_page: u64,
    pub(super) max_per_page: Option<u64>,
    pub(super) max_items: Option<u64>,
    paging: PagingKind,
    bookmarks: bool,
    count: Option<Count>,
    total_header: bool,
    pub(super) strategy: Arc<dyn Strategy>,
    series: Arc<dyn Series>,
    decorators: Vec<Arc<dyn Decorator>>,
    read_request: bool,
    url: UrlScheme,
    sections: Vec<Arc<dyn ConfigSection>>,
}

impl Default for PagerBuilder {
    fn default() -> Self {
        Self {
            per_page: DEFAULT_PER_PAGE,
            max_per_page: None,
            max_items: None,
            paging: PagingKind::default(),
            bookmarks: false,
            count: None,
            total_header: false,
            strategy: Arc::new(EquallyPaged::new()),
            series: Arc::new(Slots::default()),
            decorators: Vec::new(),
            read_request: true,
            url: UrlScheme::default(),
            sections: Vec::new(),
        }
    }
}

impl PagerBuilder {
    /// The page size. The default is 25.
    pub fn per_page(mut self, size: u64) -> Self {
        self.per_page = size;
        self
    }

    /// The largest size that a request may choose. The default is 100, or `per_page` if larger.
    pub fn max_per_page(mut self, size: u64) -> Self {
        self.max_per_page = Some(size);
        self
    }

    /// Pages only the first `items` of the source. Deeper pages are out of bounds, and no link
    /// leads there. The total still counts everything.
    pub fn max_items(mut self, items: u64) -> Self {
        self.max_items = Some(items);
        self
    }

    /// Whether pages have numbers, as they do by default, or cursors.
    pub fn paging(mut self, paging: PagingKind) -> Self {
        self.paging = paging;
        self
    }

    /// Whether numbered links also carry the key of a nearby item, as in `?page=20001&at=…`. They
    /// do not by default.
    ///
    /// The pager then seeks instead of skipping, so Next, Previous and Last are quick at any depth,
    /// and lose or repeat no item while the source is written to. It needs the `cursor` feature, and
    /// a source that has sort keys.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// # #[cfg(feature = "cursor")]
    /// let pager = Pager::builder().bookmarks(true).build()?;
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn bookmarks(mut self, bookmarks: bool) -> Self {
        self.bookmarks = bookmarks;
        self
    }

    /// How to count the source. The default is [`Count::Exact`], and [`Count::None`] for cursors.
    pub fn count(mut self, count: Count) -> Self {
        self.count = Some(count);
        self
    }

    /// Whether a page's [headers](crate::PageInfo::headers) have its total, as `X-Total-Count`. They do not by default.
    pub fn total_header(mut self, is_sent: bool) -> Self {
        self.total_header = is_sent;
        self
    }

    /// How to cut pages. The default is [`EquallyPaged`].
    pub fn strategy(mut self, strategy: impl Strategy + 'static) -> Self {
        self.strategy = Arc::new(strategy);
        self
    }

    /// Which page numbers navigation shows. The default is seven [`Slots`].
    pub fn series(mut self, series: impl Series + 'static) -> Self {
        self.series = Arc::new(series);
        self
    }

    /// Adds a decorator, to run after those added before it.
    pub fn decorator(mut self, decorator: impl Decorator + 'static) -> Self {
        self.decorators.push(Arc::new(decorator));
        self
    }

    /// Whether the page and size are read from the URL, as they are by default.
    pub fn read_request(mut self, read: bool) -> Self {
        self.read_request = read;
        self
    }

    /// Where the position stands in URLs. The default is `?page=N`.
    pub fn url(mut self, scheme: UrlScheme) -> Self {
        self.url = scheme;
        self
    }

    /// Adds a [`ConfigSection`], such as an `html::Style`. In config, each is a table of the pager's.
    pub fn with(mut self, settings: impl ConfigSection) -> Self {
        self.sections.push(Arc::new(settings));
        self
    }

    /// Checks the settings. An error names the one that is wrong.
    pub fn build(mut self) -> Result<Pager> {
        let builder = self.clone();
        let per_page = in_range("per_page", self.per_page)?;
        let max_per_page = match self.max_per_page {
            None => per_page.max(DEFAULT_MAX_PER_PAGE),
            Some(max) if max >= per_page => max,
            Some(max) => {
                let reason = format!("must be at least per_page, which is {per_page}, not {max}");
                return Err(Error::config("max_per_page", reason));
            }
        };
        let max_items = in_range("max_items", self.max_items.unwrap_or(LAST_OFFSET))?;
        let count = match self.paging {
            PagingKind::Numbered => self.count.unwrap_or(Count::Exact),
            PagingKind::Cursor => self
                .check_cursors()
                .map(|()| self.count.unwrap_or(Count::None))?,
        };
        if let Count::Capped(cap) = count {
            in_range("capped", cap).map_err(|error| error.under(&"count".into()))?;
        }
        check_can_count(count, &*self.strategy)?;
        self.check_bookmarks()?;
        let url = ResolvedScheme::new(self.url, self.paging, self.bookmarks)
            .map_err(|error| error.under(&"url".into()))?;

        let has_reader = self.decorators.iter().any(|each| each.reads_request());
        if self.read_request && !has_reader {
            self.decorators.insert(0, Arc::new(ReadRequest::default()));
        }
        let settings = Arc::new(PagerSettings {
            per_page,
            max_per_page,
            max_items,
            paging: self.paging,
            count,
            total_header: self.total_header,
            builder,
            strategy: self.strategy,
            series: self.series,
            decorators: self.decorators,
            url,
            sections: self.sections,
        });
        Ok(Pager { settings })
    }

    /// A cursor has no position, so no setting that needs one could be honoured.
    fn check_cursors(&self) -> Result<()> {
        let reason = match () {
            () if !cfg!(feature = "cursor") => r#""cursor" needs pagerkit's "cursor" feature"#,
            () if self.max_items.is_some() => {
                "cursor pages have no position, so max_items cannot be set"
            }
            () if !self.strategy.starts_anywhere() => {
                "cursor pages are equal, so no other strategy can be set"
            }
            () => return Ok(()),
        };
        Err(Error::config("paging", reason))
    }

    fn check_bookmarks(&self) -> Result<()> {
        let reason = match () {
            () if !self.bookmarks => return Ok(()),
            () if !cfg!(feature = "cursor") => r#"this needs pagerkit's "cursor" feature"#,
            () if self.paging == PagingKind::Cursor => {
                r#"they are for numbered pages, so they cannot be used with paging = "cursor""#
            }
            #[cfg(feature = "cursor")]
            () if self.max_items.is_some() && !crate::Cursors::among(&self.sections).seals() => {
                "a client could forge one to get past max_items; set cursor.secret too"
            }
            () => return Ok(()),
        };
        Err(Error::config("bookmarks", reason))
    }
}

fn in_range(key: &str, value: u64) -> Result<u64> {
    match value {
        0 => Err(Error::config(key, "must be at least 1, not 0")),
        1..=LAST_OFFSET => Ok(value),
        _ => {
            let reason = format!("must be at most {LAST_OFFSET}, not {value}");
            Err(Error::config(key, reason))
        }
    }
}

fn check_can_count(count: Count, strategy: &dyn Strategy) -> Result<()> {
    if count == Count::None && strategy.needs_total() {
        let reason = format!(r#"cannot be "none", since {strategy:?} needs the total"#);
        return Err(Error::config("count", reason));
    }
    Ok(())
}
