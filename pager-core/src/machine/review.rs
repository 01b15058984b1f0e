//! The end of an attempt: describe the page, and carry out the decorators' verdicts.

use super::Run;
use super::fetch_outcome::FetchOutcome;
use crate::adapter::OffsetCertainty;
use crate::decorator::{Outcome, Verdict};
use crate::strategy::{Layout, PagePlacement};
use crate::total::CountState;
use crate::url::RequestUrl;
use crate::{Count, Error, ErrorKind, PageInfo, Result, Total};

#[allow(
    clippy::large_enum_variant,
    reason = "a page over a slice must not allocate"
)]
pub(super) enum Decision {
    Accept(PageInfo),
    /// Given only while an exact count is still to be had.
    Count,
    /// The page to fetch instead, and the redirect to it for a source that cannot.
    Retry(u64, Error),
}

impl Run {
    pub(super) fn review(&self, layout: Layout, fetched: &FetchOutcome) -> Result<Decision> {
        self.judge(self.describe(layout, fetched))
    }

    pub(super) fn judge(&self, page: PageInfo) -> Result<Decision> {
        if self.walking {
            return Ok(Decision::Accept(page));
        }
        let outcome = Outcome {
            page: &page,
            below_first: self.below_first,
            past_sections: self.past_sections,
            can_count: self.count != Count::None && !matches!(self.counted, CountState::Exactly(_)),
        };
        for decorator in &self.pager.settings.decorators {
            match decorator.after(&outcome)? {
                Verdict::Accept => {}
                Verdict::NeedTotal if outcome.can_count => return Ok(Decision::Count),
                Verdict::NeedTotal => {
                    let message = format!("{decorator:?} needs a count, and none can be had");
                    return Err(Error::new(ErrorKind::NoTotal, message));
                }
                Verdict::Retry(number) => {
                    return Ok(Decision::Retry(number, self.redirect(&outcome, number)));
                }
                Verdict::Redirect(number) => return Err(self.redirect(&outcome, number)),
                Verdict::OutOfBounds(number) => return Err(out_of_bounds(&outcome, number)),
            }
        }
        Ok(Decision::Accept(page))
    }

    fn describe(&self, layout: Layout, fetched: &FetchOutcome) -> PageInfo {
        let settings = &self.pager.settings;
        let is_believed = fetched.position == OffsetCertainty::Believed;
        let fetched = &self.checked_by_count(layout, *fetched);
        let total = fetched.reconcile(self.counted.total());
        let known_items = total.map_or(fetched.at_least, Total::value);
        let reachable = known_items.min(settings.max_items);
        let known_pages = settings.cut(layout).page_count(reachable);
        // A walk can be left with a few items that a fresh request would have merged away.
        let is_aligned = |place: PagePlacement| settings.cut(layout).page(place.index) == place;
        let served = (!fetched.out_of_bounds).then(|| fetched.place.number());
        let known_pages = match served {
            // The items before a believed position may be more or fewer than its pages hold.
            Some(number) if is_believed && !fetched.has_next && is_aligned(fetched.place) => number,
            Some(number) => known_pages.max(number.saturating_add(fetched.has_next.into())),
            None => known_pages,
        };
        let gives_page_count = matches!(total, Some(Total::Exact(_) | Total::Estimated(_)));
        PageInfo {
            pager: self.pager.clone(),
            request: self.request.clone(),
            layout,
            place: fetched.place,
            start: fetched.start,
            len: Some(fetched.len),
            has_next: fetched.has_next,
            out_of_bounds: fetched.out_of_bounds,
            total,
            page_count: gives_page_count.then_some(known_pages),
            known_pages,
            order: self.order.clone(),
            around_index: None,
            cursor: None,
            #[cfg(feature = "cursor")]
            bookmarks: self.describe_bookmarks(total),
            #[cfg(feature = "list")]
            list: None,
        }
    }

    /// A new count settles a believed position. A walk's count is old, so it can only agree.
    fn checked_by_count(&self, layout: Layout, fetched: FetchOutcome) -> FetchOutcome {
        let (OffsetCertainty::Believed, CountState::Exactly(Some(total))) =
            (fetched.position, self.counted)
        else {
            return fetched;
        };
        let (cut, max_items) = (
            self.pager.settings.cut(layout),
            self.pager.settings.max_items,
        );
        match fetched.allows(total) {
            true => FetchOutcome {
                position: OffsetCertainty::Certain,
                ..fetched
            },
            false if self.walking => fetched,
            false => fetched.renumbered(cut, total, cut.page_count(total.min(max_items))),
        }
    }

    /// A redirect to the same URL would never end. It happens when the call overrides the page.
    fn redirect(&self, outcome: &Outcome<'_>, number: u64) -> Error {
        let (nearest, url) = find(outcome.page, number);
        let requested = self.request.url.as_deref();
        if requested.is_some_and(|requested| {
            RequestUrl::parse(self.pager.settings.url.without_base(&url)).is_same_request(requested)
        }) {
            return out_of_bounds(outcome, number);
        }
        let message = format!("redirect to {url}");
        Error::new(ErrorKind::Redirect, message).with_nearest(nearest, url)
    }
}

fn out_of_bounds(outcome: &Outcome<'_>, number: u64) -> Error {
    let (nearest, url) = find(outcome.page, number);
    let side = if outcome.below_first {
        "before the first"
    } else {
        "past the last"
    };
    let message = match nearest {
        Some(nearest) => format!("the position is {side} page; the nearest is page {nearest}"),
        None => "no items lie beyond the cursor".to_owned(),
    };
    Error::new(ErrorKind::OutOfBounds, message).with_nearest(nearest, url)
}

/// The number and the URL of the page that a verdict names.
fn find(page: &PageInfo, number: u64) -> (Option<u64>, String) {
    let last = page
        .last_link()
        .filter(|_| page.cursor.is_some() && number > 1);
    let link = last.unwrap_or_else(|| page.plain_link(number).into());
    (link.page().map(|page| page.number()), link.url())
}
