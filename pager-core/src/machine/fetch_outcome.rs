//! What one fetch, with its look-ahead, shows about a page and the total.

use crate::adapter::OffsetCertainty;
use crate::strategy::{Cut, PagePlacement};
use crate::{Error, ErrorKind, Result, Total, Window};

/// The fetch that settles a page without a count.
#[derive(Debug, Clone, Copy)]
pub(super) struct Probe {
    pub(super) place: PagePlacement,
    pub(super) window: Window,
    /// With this many items or fewer, the page is merged into the one before it.
    absorbed: u64,
}

impl Probe {
    /// `follows_full_page` means that the page before was served without absorbing anything.
    pub(super) fn new(
        cut: Cut<'_>,
        place: PagePlacement,
        max_items: u64,
        follows_full_page: bool,
    ) -> Result<Self> {
        let start = place.span.start();
        let previous = cut
            .before(place)
            .filter(|_| !cut.strategy.starts_anywhere());
        let expected_start = previous.map_or(0, |previous| previous.span.end());
        if start != expected_start && !cut.strategy.starts_anywhere() {
            let message = format!(
                "{:?} starts page {} at offset {start}, not {expected_start}, \
                 so items would be lost or repeated",
                cut.strategy,
                place.number(),
            );
            return Err(Error::new(ErrorKind::Plugin, message));
        }
        let previous = previous.filter(|_| !follows_full_page);
        let absorbed = previous.map_or(0, |previous| previous.span.absorb());
        let wanted = place.span.capacity().max(absorbed).saturating_add(1);
        let window = Window::new(start, wanted.min(max_items.saturating_sub(start)));
        Ok(Self {
            place,
            window,
            absorbed,
        })
    }

    /// Reads the result of the fetch, which is that `found` items lie in the window.
    pub(super) fn read(self, found: u64) -> FetchOutcome {
        let (span, start) = (self.place.span, self.window.offset());
        let out_of_bounds = start > 0 && found <= self.absorbed;
        let has_next = !out_of_bounds && found > span.capacity();
        FetchOutcome {
            place: self.place,
            start: span.start(),
            len: match (out_of_bounds, has_next) {
                (true, _) => 0,
                (_, true) => span.len(),
                _ => found,
            },
            has_next,
            out_of_bounds,
            position: OffsetCertainty::Certain,
            at_least: if found > 0 { start + found } else { 0 },
            at_most: (found < self.window.len()).then_some(start + found),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct FetchOutcome {
    pub(super) place: PagePlacement,
    /// The offset of the first item. Only a renumbered page has another than its span's.
    pub(super) start: u64,
    pub(super) len: u64,
    pub(super) has_next: bool,
    pub(super) out_of_bounds: bool,
    /// The bounds that the fetch puts on the total.
    pub(super) at_least: u64,
    pub(super) at_most: Option<u64>,
    pub(super) position: OffsetCertainty,
}

impl FetchOutcome {
    /// The total, if this is the last page.
    pub(super) fn revealed_total(&self) -> Option<u64> {
        self.at_most.filter(|_| !self.out_of_bounds)
    }

    pub(super) fn past_the_end(self, place: PagePlacement) -> Self {
        Self {
            place,
            start: place.span.start(),
            len: 0,
            out_of_bounds: true,
            ..self
        }
    }

    /// Whether the source could have this many items.
    pub(super) fn allows(&self, total: u64) -> bool {
        (self.at_least..=self.at_most.unwrap_or(u64::MAX)).contains(&total)
    }

    /// Moves a page whose believed position contradicts a new count, as little as that takes.
    /// `pages` is the count's page count.
    pub(super) fn renumbered(self, cut: Cut<'_>, total: u64, pages: u64) -> Self {
        let after = u64::from(self.has_next);
        // Items come before the page, so a total with no room for them is wrong already.
        let Some(latest_start @ 1..) = total.checked_sub(self.len + after) else {
            return self;
        };
        let (index, start) = match self.has_next {
            true => (
                self.place.index.min(pages.saturating_sub(2)),
                self.start.min(latest_start),
            ),
            false => (pages - 1, latest_start),
        };
        Self {
            place: cut.page(index.max(1)),
            start,
            at_least: start + self.len + after,
            at_most: (!self.has_next).then_some(total),
            position: OffsetCertainty::Certain,
            ..self
        }
    }

    /// Rows can change between the fetch and the count. Where the two disagree the fetch wins,
    /// so that no total hides a fetched item or leads to a page that was found empty.
    pub(super) fn reconcile(&self, counted: Option<Total>) -> Option<Total> {
        if let Some(total) = self.revealed_total() {
            return Some(match self.position {
                OffsetCertainty::Certain => Total::Exact(total),
                _ => Total::Estimated(total),
            });
        }
        let (counted, at_most) = (counted?, self.at_most.unwrap_or(u64::MAX));
        match counted {
            _ if self.allows(counted.value()) => Some(counted),
            _ if self.at_least == at_most && self.position == OffsetCertainty::Certain => {
                Some(Total::Exact(at_most))
            }
            Total::Estimated(guess) => Some(Total::Estimated(guess.clamp(self.at_least, at_most))),
            _ if counted.value() < self.at_least => Some(Total::AtLeast(self.at_least)),
            _ => None,
        }
    }
}
