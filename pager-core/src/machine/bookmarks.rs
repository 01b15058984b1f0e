//! A numbered page's bookmarks: reading the request's, and taking the step that it names.

use std::sync::Arc;

use super::Run;
use super::cursor::is_refusal_of_cursor;
use super::fetch_outcome::FetchOutcome;
use crate::adapter::AnyAdapter;
use crate::adapter::OffsetCertainty;
use crate::clock::unix_time;
use crate::cursor::{Bookmark, CursorPosition, Cursors, Route, TokenCodec};
use crate::page::BookmarkPage;
use crate::sort::{Key, Order};
use crate::strategy::{Layout, RequestedPosition};
use crate::total::CountState;
use crate::total::DatedTotal;
use crate::url::Unit;
use crate::{Count, Error, ErrorKind, Result, Total};

/// What a run knows when its pager has bookmarks.
#[derive(Debug)]
pub(super) struct Bookmarks {
    pub(super) order: Order,
    /// The way to the page that is being found. Its total is in the run's count.
    pub(super) given: Bookmark,
    /// What the latest read gives the page's links.
    pub(super) page: BookmarkPage,
    /// Whether a large total goes in links, and is taken from them.
    carries_total: bool,
}

impl Bookmarks {
    /// Notes the keys of the page's items.
    pub(super) fn note_read(&mut self, keys: &[Key], snapshot: Option<Arc<[u8]>>) {
        self.page.first = keys.first().cloned();
        self.page.last = keys.last().cloned();
        self.page.snapshot = snapshot;
    }

    /// Aims a walk at the page after the one that was read.
    pub(super) fn step_on(&mut self) {
        self.given = self.page.beside(Route::Step, false);
    }
}

impl Run {
    /// Reads the request's bookmark, and says whether it has one that can be used.
    pub(super) async fn open_bookmarks<S: AnyAdapter>(&mut self, source: &mut S) -> Result<bool> {
        let Some(order) = self.order.clone().filter(Order::goes_backward) else {
            let message = "bookmarks need a source that has sort keys and can seek both ways; \
                give it a sort, or page it with bookmarks off";
            return Err(Error::new(ErrorKind::Config, message));
        };
        let query_digest = self.query_digest(source, &order).await?;
        let query_digest = self
            .scope()
            .map_or(query_digest, |scope| query_digest.within(scope));
        let section = self.linked_section(source).await?;
        let (scheme, now) = (&self.pager.settings.url, unix_time());
        let token = (scheme.bookmark_key()).and_then(|key| scheme.param(self.request.url(), key));
        let given = token.zip(self.linked_target()).and_then(|(token, target)| {
            let query_digest = section.map_or(query_digest, |label| query_digest.within(&label));
            TokenCodec::new(&self.pager.settings.sections, &order, query_digest).read_bookmark(
                &token,
                target,
                self.per_page,
            )
        });
        // A forged total could make such a strategy's page as large as the source.
        let settings = &self.pager.settings;
        let is_safe =
            !settings.strategy.needs_total() || Cursors::among(&settings.sections).seals();
        let carries_total = is_safe && self.count != Count::None && source.exact_len().is_none();
        if let Some(dated) = given.as_ref().and_then(|bookmark| bookmark.total)
            && carries_total
            && matches!(self.counted, CountState::NotYet)
            && dated.total.value() >= DatedTotal::SMALLEST_CARRIED
            // Another server's clock may be ahead.
            && now.abs_diff(dated.at) < self.max_age_of_totals().as_secs()
        {
            self.counted = CountState::Earlier(dated);
        }
        let is_given = given.is_some();
        self.bookmarks = Some(Box::new(Bookmarks {
            order,
            given: given.unwrap_or_default(),
            page: BookmarkPage::new(query_digest, now),
            carries_total,
        }));
        Ok(is_given)
    }

    /// The label that the link has, if the strategy has sections. Writes can move a section's pages,
    /// so a bookmark is for the link as it was written.
    async fn linked_section<S: AnyAdapter>(&mut self, source: &mut S) -> Result<Option<String>> {
        let Some(label) = self.section.as_ref().map(|wanted| wanted.label.clone()) else {
            return Ok(None);
        };
        let layout = self.layout(source).await?;
        Ok(self.pager.settings.cut(layout).section(0).map(|_| label))
    }

    /// The target, unless no link names it so.
    fn linked_target(&self) -> Option<RequestedPosition> {
        let counts_pages = self.pager.settings.url.unit() == Unit::Page;
        Some(self.target).filter(|target| match target {
            RequestedPosition::Index(0) => !self.below_first,
            RequestedPosition::Index(_) => counts_pages,
            RequestedPosition::Offset(_) => !counts_pages,
        })
    }

    fn scope(&self) -> Option<&str> {
        #[cfg(feature = "landmarks")]
        if self.request.scope.is_none() {
            return self.pager.cache_scope();
        }
        self.request.scope.as_deref()
    }

    fn max_age_of_totals(&self) -> std::time::Duration {
        #[cfg(feature = "landmarks")]
        if let Some(cache) = crate::cache::Cache::of(&self.pager) {
            return cache.max_age;
        }
        DatedTotal::MAX_AGE
    }

    /// Reads the page beside the bookmark's key, or the last. With `None`, the target decides.
    pub(super) async fn step<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        layout: Layout,
    ) -> Result<Option<(FetchOutcome, Vec<S::Item>)>> {
        let stepped = match self.bookmarks.as_ref().map(|each| each.given.route) {
            Some(Route::Step) => self.read_beside(source, layout, None).await,
            Some(Route::Last) => self.read_last(source, layout).await,
            _ => return Ok(None),
        };
        match stepped {
            // A walk that fell back to an offset could lose items.
            Err(error) if is_refusal_of_cursor(&error) && !self.walking => {
                self.recover(source).await?;
                Ok(None)
            }
            Ok(None) => {
                self.forget_route();
                Ok(None)
            }
            stepped => stepped,
        }
    }

    /// Goes on without a key or a snapshot that the source has refused.
    pub(super) async fn recover<S: AnyAdapter>(&mut self, source: &mut S) -> Result<()> {
        if let Some(bookmarks) = &mut self.bookmarks {
            bookmarks.given = Bookmark::default();
        }
        // This is where a source lets go of its snapshot.
        source.choose_order(self.sort.as_deref()).await?;
        #[cfg(feature = "list")]
        self.narrow_again(source).await?;
        Ok(())
    }

    /// Leaves the target alone to decide the next read.
    pub(super) fn forget_route(&mut self) {
        if let Some(Bookmarks { given, .. }) = self.bookmarks.as_deref_mut() {
            (given.route, given.position.key) = (Route::Number, None);
        }
    }

    async fn read_last<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        layout: Layout,
    ) -> Result<Option<(FetchOutcome, Vec<S::Item>)>> {
        self.count_as_set(source).await?;
        // A guess can lie past the end, and a count costs less than skipping all the way there.
        if self.count != Count::None && self.placing_total().is_none() {
            self.count_exactly(source).await?;
        }
        let Some(total) = self.placing_total() else {
            return Ok(None);
        };
        let (cut, max_items) = (
            self.pager.settings.cut(layout),
            self.pager.settings.max_items,
        );
        let last = cut.page(cut.page_count(total.min(max_items)) - 1);
        self.target = RequestedPosition::Index(last.index);
        if last.index == 0 || total > max_items {
            return Ok(None);
        }
        let len = total.saturating_sub(last.span.start());
        self.read_beside(source, layout, Some(len)).await
    }

    /// `last_len` is how many items the total leaves for the last page, if that is the one to read.
    async fn read_beside<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        layout: Layout,
        last_len: Option<u64>,
    ) -> Result<Option<(FetchOutcome, Vec<S::Item>)>> {
        let cut = self.pager.settings.cut(layout);
        let mut place = cut.place(self.target);
        let room = (self.pager.settings.max_items).saturating_sub(place.span.start());
        let Some(bookmarks) = self.bookmarks.as_deref().filter(|_| room > 0) else {
            return Ok(None);
        };
        let position: &CursorPosition = &bookmarks.given.position;
        let len = match position.is_backward {
            true => last_len.unwrap_or(place.span.len()),
            false => place.span.capacity(),
        };
        tracing::debug!(target: "pagerkit", path = "bookmark", "fetching items");
        let mut result =
            (self.seek_from(source, &bookmarks.order, position, len.min(room))).await?;
        match (result.has_prev, place.span.start()) {
            (false, _) if !position.is_backward => {
                self.target = RequestedPosition::FIRST;
                return Ok(None);
            }
            (false, _) => place = cut.page(0),
            (true, 0) => place = cut.page(1),
            (true, _) => {}
        }
        let found = result.items.len() as u64;
        // At `max_items` the pages end, though the source does not.
        let has_next = result.has_next && found < room;
        if has_next && !position.is_backward {
            result.items.truncate(place.span.len() as usize);
        }
        let (start, len) = (place.span.start(), result.items.len());
        let at_least = start.saturating_add(found + u64::from(has_next));
        let fetched = FetchOutcome {
            place,
            start,
            len: len as u64,
            has_next,
            // To a reader it is an empty last page, since a redirect from it would repeat items.
            out_of_bounds: self.walking && len == 0,
            at_least,
            at_most: (!result.has_next).then_some(at_least),
            position: match result.has_prev {
                true => OffsetCertainty::Believed,
                false => OffsetCertainty::Certain,
            },
        };
        if let Some(bookmarks) = &mut self.bookmarks {
            bookmarks.note_read(&result.keys[..len], result.snapshot);
        }
        Ok(Some((fetched, result.items)))
    }

    /// What the links of a page need, given the total that it shows.
    pub(super) fn describe_bookmarks(&self, shown: Option<Total>) -> Option<Arc<BookmarkPage>> {
        let bookmarks = self.bookmarks.as_deref().filter(|_| self.shows_pages)?;
        let counted = match self.counted {
            CountState::Earlier(dated) => Some(dated),
            counted => counted.total().map(|total| DatedTotal {
                total,
                at: bookmarks.page.now,
            }),
        };
        // What the fetch showed corrects an exact count. A guess stays the one that an offset shows.
        let corrected = counted.map(|dated| match (dated.total, shown) {
            (Total::Exact(_), Some(shown)) => DatedTotal {
                total: Total::Exact(shown.value()),
                ..dated
            },
            _ => dated,
        });
        let total = corrected.filter(|dated| {
            bookmarks.carries_total && dated.total.value() >= DatedTotal::SMALLEST_CARRIED
        });
        Some(Arc::new(BookmarkPage {
            own: bookmarks.given.clone(),
            total,
            ..bookmarks.page.clone()
        }))
    }
}
