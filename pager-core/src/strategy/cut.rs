//! Page arithmetic: everything that follows from a strategy's spans.

use super::{Layout, Span, Strategy};

/// The position that a request names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RequestedPosition {
    Index(u64),
    Offset(u64),
}

impl RequestedPosition {
    pub(crate) const FIRST: Self = Self::Index(0);

    pub(crate) fn number(number: u64) -> Self {
        Self::Index(number.saturating_sub(1))
    }
}

/// A page and where it lies, whether or not the source reaches that far.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct PagePlacement {
    pub(crate) index: u64,
    pub(crate) span: Span,
}

impl PagePlacement {
    pub(crate) fn number(self) -> u64 {
        self.index.saturating_add(1)
    }
}

/// A strategy, applied to one page size and total.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cut<'a> {
    pub(crate) strategy: &'a dyn Strategy,
    pub(crate) layout: Layout,
}

impl Cut<'_> {
    pub(crate) fn place(&self, target: RequestedPosition) -> PagePlacement {
        let per_page = self.layout.per_page();
        match target {
            RequestedPosition::Index(index) => self.page(index),
            RequestedPosition::Offset(offset) if self.strategy.starts_anywhere() => PagePlacement {
                index: offset / per_page,
                span: Span::new(offset, per_page),
            },
            RequestedPosition::Offset(offset) => self
                .page(last_where(offset / per_page, |index| {
                    self.page(index).span.start() <= offset
                })),
        }
    }

    pub(crate) fn page(&self, index: u64) -> PagePlacement {
        let span = self.own_span(index);
        let span = span.unwrap_or_else(|| self.overflow_span(index));
        PagePlacement { index, span }
    }

    pub(crate) fn before(&self, place: PagePlacement) -> Option<PagePlacement> {
        let start = place.span.start();
        if self.strategy.starts_anywhere() {
            let offset = start.saturating_sub(self.layout.per_page());
            (start > 0).then(|| self.place(RequestedPosition::Offset(offset)))
        } else {
            Some(self.page(place.index.checked_sub(1)?))
        }
    }

    pub(crate) fn after(&self, place: PagePlacement) -> RequestedPosition {
        if self.strategy.starts_anywhere() {
            RequestedPosition::Offset(place.span.end())
        } else {
            RequestedPosition::Index(place.index.saturating_add(1))
        }
    }

    /// A page exists if the one before it cannot hold all that is left. There is always a first.
    pub(crate) fn page_count(&self, total: u64) -> u64 {
        let last = last_where(total / self.layout.per_page(), |index| {
            let previous = self.page(index - 1).span;
            total.saturating_sub(previous.start()) > previous.capacity()
        });
        last + 1
    }

    fn own_span(&self, index: u64) -> Option<Span> {
        let span = self.strategy.span(index, &self.layout);
        span.filter(|span| !span.is_empty())
    }

    /// Equal pages carry on where the strategy's own run out, so that no item is out of reach.
    fn overflow_span(&self, index: u64) -> Span {
        let last = last_where(0, |index| self.own_span(index).is_some());
        let (own_pages, end) = match self.own_span(last) {
            Some(span) => (last + 1, span.end()),
            None => (0, 0),
        };
        let per_page = self.layout.per_page();
        let skipped = index.saturating_sub(own_pages).saturating_mul(per_page);
        Span::new(end.saturating_add(skipped), per_page)
    }
}

/// The last index for which `holds` is true, or 0. It is never asked about 0.
///
/// With a `guess` that is off by at most one, the search takes constant time.
fn last_where(guess: u64, holds: impl Fn(u64) -> bool) -> u64 {
    let (mut low, mut high) = (0, u64::MAX);
    let mut guesses = [guess, guess.saturating_add(1), guess.saturating_sub(1)].into_iter();
    while high - low > 1 {
        let guess = guesses.find(|guess| low < *guess && *guess < high);
        let probe = guess.unwrap_or(low + (high - low) / 2);
        if holds(probe) {
            low = probe;
        } else {
            high = probe;
        }
    }
    low
}
