//! The one state machine behind every entry point.
//!
//! It is written as `async fn`s, which the compiler turns into the states. An async driver awaits
//! it; a sync driver, whose source never waits, polls it once.

mod calls;
#[cfg(feature = "cursor")]
mod cursor;
mod numbered;
mod review;
mod sighting;
mod source;
#[cfg(not(feature = "landmarks"))]
mod uncached;

use std::sync::Arc;

pub(crate) use calls::fetch;
#[cfg(feature = "cursor")]
pub(crate) use calls::seek;
pub use calls::within_window;
use source::Length;
pub use source::{AsyncSource, Source, SyncSource, now};
#[cfg(not(feature = "landmarks"))]
use uncached::Session;

#[cfg(feature = "landmarks")]
use crate::cache::Session;
use crate::decorator::{Selection, WantedSection};
use crate::sort::Order;
use crate::strategy::Target;
use crate::{Count, Error, ErrorKind, Page, PageInfo, Pager, PagingKind, Request, Result, Total};

const MAX_RETRIES: usize = 3;

/// One call, or one walk over many pages.
#[derive(Debug)]
pub(crate) struct Run {
    pager: Pager,
    request: Request,
    pub(crate) per_page: u64,
    pub(crate) target: Target,
    pub(crate) count: Count,
    below_first: bool,
    section: Option<WantedSection>,
    /// A walk has moved past its first page. It goes where the data goes, whatever decorators say.
    walking: bool,
    counted: Counted,
    /// Whether anyone sees the pages, or only their items.
    pub(crate) shows_pages: bool,
    instead_of_retry: Option<Error>,
    /// The order that was asked for, and the one that the source then gave.
    sort: Option<Arc<str>>,
    order: Option<Order>,
    session: Session,
    #[cfg(feature = "cursor")]
    cursor: Option<crate::request::Wanted>,
    #[cfg(feature = "cursor")]
    progress: Option<cursor::Progress>,
}

/// The best count so far. No kind of count runs twice.
#[derive(Debug, Clone, Copy)]
enum Counted {
    NotYet,
    Roughly(Option<Total>),
    Exactly(Option<u64>),
}

impl Counted {
    fn total(self) -> Option<Total> {
        match self {
            Self::NotYet => None,
            Self::Roughly(total) => total,
            Self::Exactly(total) => total.map(Total::Exact),
        }
    }
}

impl Run {
    pub(crate) fn start(pager: &Pager, request: Request) -> Result<Self> {
        let selection = Selection::make(&pager.settings, &request)?;
        Ok(Self {
            per_page: selection.per_page,
            target: selection.target,
            below_first: selection.below_first,
            section: selection.section,
            pager: pager.clone(),
            count: pager.settings.count,
            walking: false,
            counted: Counted::NotYet,
            shows_pages: true,
            instead_of_retry: None,
            sort: selection.sort,
            order: None,
            session: Session::default(),
            #[cfg(feature = "cursor")]
            cursor: selection.cursor,
            #[cfg(feature = "cursor")]
            progress: None,
            request,
        })
    }

    /// Moves a walk on to `target`, keeping what has been counted.
    pub(crate) fn advance(&mut self, target: Target) {
        self.target = target;
        self.walking = true;
    }

    pub(crate) fn locate(mut self, total: u64) -> Result<PageInfo> {
        self.check_numbered()?;
        let (info, _) = now(self.settle(&mut SyncSource(Length(total))))?;
        Ok(info)
    }

    pub(crate) fn check_numbered(&self) -> Result<()> {
        if self.pager.settings.paging == PagingKind::Numbered {
            return Ok(());
        }
        let message = "a cursor pager needs a source that can seek, not a slice or a total";
        Err(Error::new(ErrorKind::Config, message))
    }

    pub(crate) async fn page<S: Source>(&mut self, source: &mut S) -> Result<Page<S::Item>> {
        if !self.walking {
            let key = self.pager.settings.url.sort_key().unwrap_or("sort");
            let blame = |error: Error| match error.kind() {
                ErrorKind::InvalidRequest => error.of_parameter(key),
                _ => error,
            };
            self.order = source
                .choose_order(self.sort.as_deref())
                .await
                .map_err(blame)?;
            self.session =
                Session::open(&self.pager, &self.request, self.order.as_ref(), source).await?;
        }
        #[cfg(feature = "cursor")]
        if self.pager.settings.paging == PagingKind::Cursor {
            return self.cursor_page(source).await;
        }
        let page = self.numbered_page(source).await;
        // A source that is read once cannot serve a retry, but the client's next request can.
        page.map_err(|error| match (error.kind(), self.instead_of_retry.take()) {
            (ErrorKind::CannotRewind, Some(redirect)) => redirect,
            _ => error,
        })
    }

    /// Gets the total that the count setting asks for, which a cache may have.
    async fn count_as_set<S: Source>(&mut self, source: &mut S) -> Result<()> {
        if self.count == Count::None || !matches!(self.counted, Counted::NotYet) {
            return Ok(());
        }
        let total = match source.exact_len() {
            Some(len) => Some(Total::Exact(len)),
            None => self.session.total(source, self.count).await?,
        };
        self.counted = match total {
            Some(Total::Exact(total)) => Counted::Exactly(Some(total)),
            None if self.count == Count::Exact => Counted::Exactly(None),
            total => Counted::Roughly(total),
        };
        Ok(())
    }

    async fn count_exactly<S: Source>(&mut self, source: &mut S) -> Result<()> {
        self.counted = match (self.counted, source.exact_len()) {
            (Counted::Exactly(_), _) => return Ok(()),
            (_, Some(len)) => Counted::Exactly(Some(len)),
            _ => Counted::Exactly(source.total().await?),
        };
        Ok(())
    }
}

fn too_many_retries() -> Error {
    let message = format!("the decorators asked for more than {MAX_RETRIES} retries");
    Error::new(ErrorKind::Plugin, message)
}
