//! The one state machine behind every entry point.
//!
//! It is written as `async fn`s, which the compiler turns into the states. An async driver awaits
//! it; a sync driver, whose source never waits, polls it once.

#[cfg(feature = "cursor")]
mod anchor;
#[cfg(feature = "cursor")]
mod bookmarks;
#[cfg(feature = "calendar")]
mod calendar;
#[cfg(feature = "list")]
mod children;
mod count;
#[cfg(feature = "cursor")]
mod cursor;
#[cfg(feature = "cursor")]
mod far_end;
mod fetch_outcome;
#[cfg(feature = "cursor")]
mod follow;
#[cfg(feature = "cursor")]
mod jump;
#[cfg(feature = "list")]
mod list;
#[cfg(feature = "cursor")]
mod neighbours;
mod numbered;
#[cfg(feature = "cursor")]
mod range;
mod review;
#[cfg(feature = "cursor")]
mod split;
#[cfg(feature = "cursor")]
mod start;
#[cfg(not(feature = "landmarks"))]
mod uncached;

use std::sync::Arc;

#[cfg(feature = "list")]
pub(crate) use children::children;
#[cfg(not(feature = "landmarks"))]
use uncached::NoCache as CacheSession;

use crate::adapter::{AnyAdapter, Synchronous, poll_once};
#[cfg(feature = "landmarks")]
use crate::cache::CacheSession;
use crate::decorator::{Selection, WantedSection};
use crate::sort::Order;
use crate::strategy::RequestedPosition;
use crate::total::CountState;
use crate::url::ResolvedScheme;
use crate::{
    Adapter, Count, Error, ErrorKind, Page, PageInfo, Pager, PagingKind, Request, Result, Window,
};

const MAX_RETRIES: usize = 3;

/// One call, or one walk over many pages.
#[derive(Debug)]
pub(crate) struct Run {
    pager: Pager,
    request: Request,
    pub(crate) per_page: u64,
    pub(crate) target: RequestedPosition,
    pub(crate) count: Count,
    below_first: bool,
    /// Whether the position lay past the last section, and so gave way to the named one.
    past_sections: bool,
    section: Option<WantedSection>,
    /// Whether the source has been given the order, and the request's position has been read.
    is_open: bool,
    /// A walk has moved past its first page. It goes where the data goes, whatever decorators say.
    walking: bool,
    counted: CountState,
    /// Whether anyone sees the pages, or only their items.
    pub(crate) shows_pages: bool,
    instead_of_retry: Option<Error>,
    /// The order that was asked for, and the one that the source then gave.
    sort: Option<Arc<str>>,
    order: Option<Order>,
    session: Option<CacheSession>,
    #[cfg(feature = "cursor")]
    bookmarks: Option<Box<bookmarks::Bookmarks>>,
    /// The last item's key before the count, if the page may be read from there.
    #[cfg(feature = "cursor")]
    far_end: Option<crate::sort::Key>,
    #[cfg(feature = "cursor")]
    cursor: Option<crate::request::RequestedCursor>,
    #[cfg(feature = "cursor")]
    skip: u64,
    #[cfg(feature = "cursor")]
    progress: Option<cursor::Progress>,
    /// The item that a numbered page must hold.
    #[cfg(feature = "cursor")]
    held: Option<anchor::HeldItem>,
    /// The last key that a range, or a walk which follows its source, may give.
    #[cfg(feature = "cursor")]
    pub(crate) horizon: Option<crate::sort::Key>,
    #[cfg(feature = "list")]
    narrowing: Option<list::Narrowing>,
}

impl Run {
    pub(crate) fn start(pager: &Pager, request: Request) -> Result<Self> {
        let selection = Selection::make(&pager.settings, &request)?;
        let mut run = Self {
            per_page: selection.per_page,
            target: selection.target,
            below_first: selection.below_first,
            past_sections: false,
            section: selection.section,
            pager: pager.clone(),
            count: request.count.unwrap_or(pager.settings.count),
            is_open: false,
            walking: false,
            counted: CountState::NotYet,
            shows_pages: true,
            instead_of_retry: None,
            sort: selection.sort,
            order: None,
            session: None,
            #[cfg(feature = "cursor")]
            bookmarks: None,
            #[cfg(feature = "cursor")]
            far_end: None,
            #[cfg(feature = "cursor")]
            cursor: selection.cursor,
            #[cfg(feature = "cursor")]
            skip: selection.skip,
            #[cfg(feature = "cursor")]
            progress: None,
            #[cfg(feature = "cursor")]
            held: None,
            #[cfg(feature = "cursor")]
            horizon: None,
            #[cfg(feature = "list")]
            narrowing: None,
            request,
        };
        if run.request.per_page.is_none() {
            run.keep_in_links(ResolvedScheme::size_key);
        }
        Ok(run)
    }

    /// Has links carry a parameter that decides the pages, whatever `url.drop` says.
    fn keep_in_links(&mut self, key: fn(&ResolvedScheme) -> Option<&str>) {
        let scheme = &self.pager.settings.url;
        if let Some(url) = &self.request.url
            && let Some(url) = key(scheme).and_then(|name| url.keeping(scheme, name))
        {
            self.request.url = Some(Arc::new(url));
        }
    }

    /// Moves a walk on to `target`, keeping what has been counted.
    pub(crate) fn advance(&mut self, target: RequestedPosition) {
        self.target = target;
        self.walking = true;
        #[cfg(feature = "cursor")]
        if let Some(bookmarks) = &mut self.bookmarks {
            bookmarks.step_on();
        }
    }

    pub(crate) fn locate(mut self, total: u64) -> Result<PageInfo> {
        self.check_numbered()?;
        let (info, _) = poll_once(self.settle(&mut Synchronous(Length(total))))?;
        Ok(info)
    }

    pub(crate) fn check_numbered(&mut self) -> Result<()> {
        #[cfg(feature = "cursor")]
        if self.take_anchor()?.is_some() {
            return Err(anchor::cannot_seek());
        }
        if self.pager.settings.paging == PagingKind::Numbered {
            return Ok(());
        }
        let message = "a cursor pager needs a source that can seek, not a slice or a total";
        Err(Error::new(ErrorKind::Config, message))
    }

    pub(crate) async fn page<S: AnyAdapter>(&mut self, source: &mut S) -> Result<Page<S::Item>> {
        let page = self.find_page(source).await;
        #[cfg(feature = "list")]
        let page = self.with_extras(source, page?).await;
        page
    }

    /// Readies the source, and reads where the request starts.
    async fn open<S: AnyAdapter>(&mut self, source: &mut S) -> Result<()> {
        self.is_open = true;
        self.choose_order(source).await?;
        #[cfg(feature = "cursor")]
        self.take_order_of_cursor(source).await?;
        #[cfg(feature = "cursor")]
        let is_bookmarked = self.pager.has_bookmarks() && self.open_bookmarks(source).await?;
        #[cfg(not(feature = "cursor"))]
        let is_bookmarked = false;
        if let Some(section) = &mut self.section {
            section.is_bookmarked = is_bookmarked;
        }
        // A bookmark may need no cache. Any other page finds a mistake in its settings at once.
        if !is_bookmarked {
            self.session(source).await?;
        }
        #[cfg(feature = "cursor")]
        match self.pager.settings.paging {
            PagingKind::Cursor => self.open_cursor(source).await?,
            PagingKind::Numbered => self.hold_anchor(source).await?,
        }
        Ok(())
    }

    async fn find_page<S: AnyAdapter>(&mut self, source: &mut S) -> Result<Page<S::Item>> {
        if !self.is_open {
            self.open(source).await?;
        }
        #[cfg(feature = "cursor")]
        if self.pager.settings.paging == PagingKind::Cursor {
            return self.cursor_page(source, None).await;
        }
        #[cfg(feature = "cursor")]
        self.mark_far_end(source).await;
        let page = self.numbered_page(source).await;
        // A source that is read once cannot serve a retry, but the client's next request can.
        page.map_err(|error| match (error.kind(), self.instead_of_retry.take()) {
            (ErrorKind::CannotRewind, Some(redirect)) => redirect,
            _ => error,
        })
    }

    /// Has a walk go on with a new source, which must sort as the earlier ones did.
    pub(crate) async fn take_up<S: AnyAdapter>(&mut self, source: &mut S) -> Result<()> {
        let earlier = self.order.take();
        self.choose_order(source).await?;
        if self.order != earlier {
            let message = "each page of a walk needs a source with the same sort keys";
            return Err(Error::new(ErrorKind::Config, message));
        }
        Ok(())
    }

    /// Sorts and narrows the source as the request asks.
    async fn choose_order<S: AnyAdapter>(&mut self, source: &mut S) -> Result<()> {
        let key = self.pager.settings.url.sort_key().unwrap_or("sort");
        let location = |error: Error| match error.kind() {
            ErrorKind::InvalidRequest => error.of_parameter(key),
            _ => error,
        };
        let order = source.choose_order(self.sort.as_deref()).await;
        self.order = order.map_err(location)?;
        if self.order.is_some() && self.request.sort.is_none() {
            self.keep_in_links(ResolvedScheme::sort_key);
        }
        #[cfg(feature = "list")]
        self.narrow(source).await?;
        Ok(())
    }

    #[cfg(not(feature = "list"))]
    fn condition_identity(&self) -> Option<String> {
        None
    }

    /// The run's use of the cache, which begins with the first call.
    async fn session<S: AnyAdapter>(&mut self, source: &mut S) -> Result<&mut CacheSession> {
        let session = match self.session.take() {
            Some(session) => session,
            None => {
                let (order, condition) = (self.order.as_ref(), self.condition_identity());
                CacheSession::open(&self.pager, &self.request, order, condition, source).await?
            }
        };
        Ok(self.session.insert(session))
    }

    /// Builds the landmarks of the request's order, however new the stored ones are.
    #[cfg(feature = "landmarks")]
    pub(crate) async fn warm<S: AnyAdapter>(mut self, source: &mut S) -> Result<()> {
        self.choose_order(source).await?;
        if self.order.is_none() {
            let message = "landmarks need a source that has sort keys and can seek";
            return Err(Error::new(ErrorKind::Config, message));
        }
        let (order, condition) = (self.order.as_ref(), self.condition_identity());
        CacheSession::warm(&self.pager, &self.request, order, condition, source).await
    }
}

fn too_many_retries() -> Error {
    let message = format!("the decorators asked for more than {MAX_RETRIES} retries");
    Error::new(ErrorKind::Plugin, message)
}

/// A source that has a length and nothing else. Its items take no memory.
struct Length(u64);

impl Adapter for Length {
    type Item = ();

    fn fetch(&mut self, window: Window) -> Result<Vec<()>> {
        Ok(vec![(); window.len_within(self.0) as usize])
    }

    fn exact_len(&self) -> Option<u64> {
        Some(self.0)
    }
}
