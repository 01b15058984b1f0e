//! A bookmark's payload. Links are saved, so a change needs a new version in `envelope.rs`.
//!
//! ```text
//! payload = header, a cursor's payload (see `token.rs`)
//! header  = a MessagePack array of whole numbers:
//!           the page size, the page's index or offset, the route, the route's offset,
//!           the total's kind, the total, the Unix time of its count
//! route   = 0 by number, 1 a step, 2 a skip, 3 the last page
//! kind    = 0 for no total, or see `DatedTotal::kind_code`
//! ```

use super::envelope::Envelope;
use super::{CursorPosition, TokenCodec};
use crate::clock::unix_time;
use crate::strategy::RequestedPosition;
use crate::total::DatedTotal;

type Header = (u64, u64, u8, u64, u8, u64, u64);

/// What a numbered link knows about the way to its page.
#[derive(Debug, Clone, Default)]
pub(crate) struct Bookmark {
    pub(crate) route: Route,
    pub(crate) position: CursorPosition,
    pub(crate) total: Option<DatedTotal>,
}

/// How a bookmark's page relates to its key.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Route {
    /// There is no key, and the page's number decides.
    #[default]
    Number,
    /// The page lies right beside the key.
    Step,
    /// The page lies some way from the key, whose item is believed to have this offset.
    Skip(u64),
    /// The page is the last, whatever its number is now.
    Last,
}

impl TokenCodec<'_> {
    /// The token of a link to `target`, unless it would be too long. `now` dates a sealed one.
    pub(crate) fn write_bookmark(
        self,
        bookmark: &Bookmark,
        target: RequestedPosition,
        per_page: u64,
        now: u64,
    ) -> Option<String> {
        let (route, offset) = match bookmark.route {
            Route::Number => (0, 0),
            Route::Step => (1, 0),
            Route::Skip(offset) => (2, offset),
            Route::Last => (3, 0),
        };
        let (kind, total, at) = bookmark.total.map_or((0, 0, 0), |dated| {
            (dated.kind_code(), dated.total.value(), dated.at)
        });
        let header: Header = (
            per_page,
            target_number(target),
            route,
            offset,
            kind,
            total,
            at,
        );
        let (mut payload, position) = (Vec::with_capacity(96), &bookmark.position);
        rmp_serde::encode::write(&mut payload, &header).ok()?;
        self.in_snapshot(position.snapshot.as_deref())
            .write_payload(&mut payload, position.key.as_ref(), position.is_backward);
        let token = Envelope::BOOKMARK.seal(self.cursors, &payload, || now);
        token
            .ok()
            .filter(|token| token.len() <= Envelope::BOOKMARK.longest)
    }

    /// The bookmark in `token`, if it is whole and was written for this query, page and size.
    pub(crate) fn read_bookmark(
        self,
        token: &str,
        target: RequestedPosition,
        per_page: u64,
    ) -> Option<Bookmark> {
        let payload = Envelope::BOOKMARK
            .open(self.cursors, token, unix_time)
            .ok()?;
        let mut rest = &payload[..];
        let (size, page, route, offset, kind, total, at): Header =
            rmp_serde::from_read(&mut rest).ok()?;
        let position = self.read_payload(rest).ok();
        let position = position
            .filter(|position| position.key_digest.is_none() && position.checkpoint.is_none())?;
        let route = match route {
            0 => Route::Number,
            1 => Route::Step,
            2 if position.key.is_some() => Route::Skip(offset),
            3 => Route::Last,
            _ => return None,
        };
        let total = DatedTotal::from_code(kind, total, at);
        ((size, page) == (per_page, target_number(target))).then_some(Bookmark {
            route,
            position,
            total,
        })
    }
}

fn target_number(target: RequestedPosition) -> u64 {
    let (RequestedPosition::Index(position) | RequestedPosition::Offset(position)) = target;
    position
}
