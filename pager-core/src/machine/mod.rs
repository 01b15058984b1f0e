//! The one state machine behind every entry point.
//!
//! It is written as `async fn`s, which the compiler turns into the states. An async driver awaits
//! it; a sync driver, whose source never waits, polls it once.

#[cfg(feature = "cursor")]
mod cursor;
mod review;
mod sighting;
mod source;

use std::sync::Arc;

use sighting::{Probe, Sighting};
use source::Length;
pub use source::now;
pub(crate) use source::{AsyncSource, Source, SyncSource};

use crate::decorator::{Selection, WantedSection};
use crate::error::quoted;
use crate::sort::Order;
use crate::strategy::{Layout, Place, Target};
use crate::{
    Count, Error, ErrorKind, Page, PageInfo, Pager, PagingKind, Request, Result, Total, Window,
};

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
            self.order =
                source
                    .sort(self.sort.as_deref())
                    .await
                    .map_err(|error| match error.kind() {
                        ErrorKind::InvalidRequest => error.of_parameter(key),
                        _ => error,
                    })?;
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

    async fn numbered_page<S: Source>(&mut self, source: &mut S) -> Result<Page<S::Item>> {
        let (mut info, mut items) = self.settle(source).await?;
        let window = info.window();
        if items.is_empty() && !window.is_empty() {
            items = fetch(source, window).await?;
            if (items.len() as u64) < window.len() {
                info.end_after(items.len() as u64);
            }
        }
        Ok(Page::new(items, info))
    }

    /// Finds the page that the decorators accept. A source of known length is not fetched from.
    async fn settle<S: Source>(&mut self, source: &mut S) -> Result<(PageInfo, Vec<S::Item>)> {
        let layout = self.layout(source).await?;
        self.enter_section(layout)?;
        for _ in 0..=MAX_RETRIES {
            let (sighting, items) = self.find(source, layout).await?;
            if sighting.revealed_total().is_none() {
                self.count_once(source, self.count).await?;
            }
            let mut ruling = self.review(layout, &sighting);
            if let Ok(review::Ruling::Count) = ruling {
                self.count_once(source, Count::Exact).await?;
                ruling = self.review(layout, &sighting);
            }
            if let Ok(review::Ruling::Accept(info)) = ruling {
                return Ok((info, items));
            }
            put_back(source, items);
            if let review::Ruling::Retry(number, redirect) = ruling? {
                self.instead_of_retry = Some(redirect);
                (self.target, self.below_first) = (Target::number(number), false);
            }
        }
        Err(too_many_retries())
    }

    async fn layout<S: Source>(&mut self, source: &mut S) -> Result<Layout> {
        if !self.pager.settings.strategy.needs_total() {
            return Ok(Layout::new(self.per_page, None));
        }
        if self.pager.settings.count != Count::None || source.exact_len().is_some() {
            self.count_once(source, Count::Exact).await?;
        }
        let settings = &self.pager.settings;
        let Some(total) = self.counted.total() else {
            let message = format!("{:?} needs a total, and none can be had", settings.strategy);
            return Err(Error::new(ErrorKind::NoTotal, message));
        };
        let reachable = total.value().min(settings.max_items);
        Ok(Layout::new(self.per_page, Some(reachable)))
    }

    /// Moves the target into the section that the request names. To a strategy without sections,
    /// that parameter is the application's.
    pub(crate) fn enter_section(&mut self, layout: Layout) -> Result<()> {
        let cut = self.pager.settings.cut(layout);
        let Some(wanted) = self.section.take().filter(|_| cut.section(0).is_some()) else {
            return Ok(());
        };
        match cut.within_section(&wanted.label, cut.place(self.target)) {
            Some(index) => (self.target, self.below_first) = (Target::Index(index), false),
            None if wanted.strict => {
                let reason = format!("there is no section {}", quoted(&wanted.label));
                let key = self.pager.settings.url.section_key().unwrap_or_default();
                return Err(Error::invalid_parameter(key, reason));
            }
            None => {}
        }
        Ok(())
    }

    /// Finds the target's page.
    async fn find<S: Source>(
        &self,
        source: &mut S,
        layout: Layout,
    ) -> Result<(Sighting, Vec<S::Item>)> {
        let cut = self.pager.settings.cut(layout);
        let place = cut.place(self.target);
        let probe =
            |place: Place| Probe::new(cut, place, self.pager.settings.max_items, self.walking);
        let Target::Offset(offset @ 1..) = self.target else {
            return look(source, probe(place)?, None).await;
        };
        // An offset names an item, which may be merged into the page before, or missing.
        let holder = cut.before(place).filter(|before| {
            offset < before.span.start().saturating_add(before.span.capacity())
                && before.span.absorb() > 0
        });
        let (sighting, items) =
            match look(source, probe(place)?, holder.map(probe).transpose()?).await {
                // A source that has served the page before did not merge this one into it.
                Err(error) if holder.is_some() && error.kind() == ErrorKind::CannotRewind => {
                    look(source, probe(place)?, None).await?
                }
                seen => seen?,
            };
        if offset >= sighting.at_least {
            put_back(source, items);
            return Ok((sighting.past_the_end(place), Vec::new()));
        }
        Ok((sighting, items))
    }

    async fn count_once<S: Source>(&mut self, source: &mut S, count: Count) -> Result<()> {
        self.counted = match (self.counted, count, source.exact_len()) {
            (Counted::Exactly(_), ..) | (_, Count::None, _) => return Ok(()),
            (.., Some(len)) => Counted::Exactly(Some(len)),
            (_, Count::Exact, _) => Counted::Exactly(source.total().await?),
            (Counted::Roughly(_), ..) => return Ok(()),
            (Counted::NotYet, ..) => match source.approximate_total(count).await? {
                Some(Total::Exact(total)) => Counted::Exactly(Some(total)),
                total => Counted::Roughly(total),
            },
        };
        Ok(())
    }
}

/// Looks at a page in one fetch. With `holder`, that also covers the page that may have absorbed it.
async fn look<S: Source>(
    source: &mut S,
    own: Probe,
    holder: Option<Probe>,
) -> Result<(Sighting, Vec<S::Item>)> {
    let start = holder.unwrap_or(own).window.offset();
    let window = Window::new(start, own.window.end().saturating_sub(start));
    let (found, mut items) = match source.exact_len() {
        Some(len) => (window.len_within(len), Vec::new()),
        None => fetch(source, window)
            .await
            .map(|items| (items.len() as u64, items))?,
    };
    let read = |probe: Probe| probe.read(probe.window.len_within(start + found));
    let sighting = holder
        .filter(|_| read(own).out_of_bounds)
        .map_or(read(own), read);
    let within = |offset: u64| offset.min(items.len() as u64) as usize;
    let before = sighting.place.span.start().saturating_sub(start);
    let (first, end) = (within(before), within(before.saturating_add(sighting.len)));
    put_back(source, items.split_off(end));
    items.drain(..first);
    Ok((sighting, items))
}

fn too_many_retries() -> Error {
    let message = format!("the decorators asked for more than {MAX_RETRIES} retries");
    Error::new(ErrorKind::Plugin, message)
}

async fn fetch<S: Source>(source: &mut S, window: Window) -> Result<Vec<S::Item>> {
    if window.is_empty() {
        return Ok(Vec::new());
    }
    within_window(source.fetch(window).await?, window)
}

/// Passes on what an adapter fetched, unless it is more than was asked for.
pub fn within_window<T>(items: Vec<T>, window: Window) -> Result<Vec<T>> {
    let (given, asked) = (items.len() as u64, window.len());
    if given > asked {
        let message = format!("the adapter returned {given} items for a window of {asked}");
        return Err(Error::new(ErrorKind::Adapter, message));
    }
    Ok(items)
}

fn put_back<S: Source>(source: &mut S, unused: Vec<S::Item>) {
    if !unused.is_empty() {
        source.put_back(unused);
    }
}
