//! The bookmarks in a numbered page's links.

use std::sync::Arc;

use super::link::BookmarkChoice;
use crate::PageInfo;
use crate::cursor::{Bookmark, CursorPosition, QueryDigest, Route, TokenCodec};
use crate::sort::Key;
use crate::strategy::{PagePlacement, RequestedPosition};
use crate::total::DatedTotal;

/// What a page's bookmarks are made from. Each is written only when its link is.
#[derive(Debug, Clone)]
pub(crate) struct BookmarkPage {
    pub(crate) query_digest: QueryDigest,
    /// The Unix time of the request.
    pub(crate) now: u64,
    /// The keys of the first and the last item.
    pub(crate) first: Option<Key>,
    pub(crate) last: Option<Key>,
    pub(crate) snapshot: Option<Arc<[u8]>>,
    /// The way that led here.
    pub(crate) own: Bookmark,
    pub(crate) total: Option<DatedTotal>,
}

impl BookmarkPage {
    pub(crate) fn new(query_digest: QueryDigest, now: u64) -> Self {
        Self {
            query_digest,
            now,
            first: None,
            last: None,
            snapshot: None,
            own: Bookmark::default(),
            total: None,
        }
    }

    /// A way back from the first item, or on from the last. An empty page has neither, so its
    /// steps start from the source's ends.
    pub(crate) fn beside(&self, route: Route, is_backward: bool) -> Bookmark {
        let key = if is_backward { &self.first } else { &self.last };
        self.bookmark(route, key.clone(), is_backward)
    }

    fn bookmark(&self, route: Route, key: Option<Key>, is_backward: bool) -> Bookmark {
        let snapshot = self.snapshot.clone();
        Bookmark {
            route,
            position: CursorPosition {
                key,
                is_backward,
                snapshot,
                ..CursorPosition::default()
            },
            total: self.total,
        }
    }
}

impl PageInfo {
    /// The token for a link to `place`, if it has anything to carry. `target` and `label` are
    /// what the link says.
    pub(super) fn bookmark_to(
        &self,
        (place, via): (PagePlacement, BookmarkChoice),
        target: RequestedPosition,
        label: Option<&str>,
    ) -> Option<String> {
        let page = self
            .bookmarks
            .as_deref()
            .filter(|_| via != BookmarkChoice::Plain)?;
        let mut bookmark = self.way_to(page, place, via);
        let is_blank = bookmark.total.is_none() && bookmark.position.snapshot.is_none();
        // The first page's own address is the plain one, unless a step back has shifted it.
        if bookmark.route == Route::Number && (is_blank || place.span.start() == 0) {
            return None;
        }
        let query_digest = label.map_or(page.query_digest, |label| page.query_digest.within(label));
        let codec = TokenCodec::new(
            &self.pager.settings.sections,
            self.order.as_ref()?,
            query_digest,
        );
        let write = |bookmark: &Bookmark| {
            codec.write_bookmark(bookmark, target, self.layout.per_page(), page.now)
        };
        // The key matters more than a snapshot that leaves no room for it.
        write(&bookmark).or_else(|| {
            bookmark
                .position
                .snapshot
                .take()
                .and_then(|_| write(&bookmark))
        })
    }

    fn way_to(&self, page: &BookmarkPage, place: PagePlacement, via: BookmarkChoice) -> Bookmark {
        let (cut, span) = (self.cut(), place.span);
        let is_in_bounds = !self.out_of_bounds;
        if place == self.place && is_in_bounds {
            let Bookmark {
                route, position, ..
            } = &page.own;
            return page.bookmark(*route, position.key.clone(), position.is_backward);
        }
        let is_next = self
            .next_target()
            .is_some_and(|next| cut.place(next) == place);
        // From an offset of 3, the page before overlaps this one, and must be the offset's.
        let is_prev = is_in_bounds && span.end() == self.place.span.start();
        let is_last = place.index > 0
            && self.page_count == Some(place.number())
            && cut.page(place.index) == place;
        let may_step = !(is_last && via == BookmarkChoice::Last);
        let (end, has_keys) = (self.window().end(), !self.window().is_empty());
        match () {
            () if is_next && may_step => page.beside(Route::Step, false),
            () if is_prev && may_step => page.beside(Route::Step, true),
            () if is_last => page.bookmark(Route::Last, None, true),
            () if has_keys && span.start() >= end => page.beside(Route::Skip(end - 1), false),
            () if has_keys && self.start.saturating_sub(span.end()) < span.start() => {
                page.beside(Route::Skip(self.start), true)
            }
            () => page.bookmark(Route::Number, None, false),
        }
    }
}
