//! The end of an attempt: describe the page, and carry out the decorators' verdicts.

use super::sighting::Sighting;
use super::{Counted, Run};
use crate::decorator::{Outcome, Verdict};
use crate::strategy::Layout;
use crate::url::RequestUrl;
use crate::{Count, Error, ErrorKind, PageInfo, Result, Total};

pub(super) enum Ruling {
    Accept(PageInfo),
    /// Given only while an exact count is still to be had.
    Count,
    Retry(u64),
}

impl Run {
    pub(super) fn review(&self, layout: Layout, sighting: &Sighting) -> Result<Ruling> {
        let page = self.describe(layout, sighting);
        if self.walking {
            return Ok(Ruling::Accept(page));
        }
        let outcome = Outcome {
            page: &page,
            below_first: self.below_first,
            can_count: self.count != Count::None && !matches!(self.counted, Counted::Exactly(_)),
        };
        for decorator in &self.pager.settings.decorators {
            match decorator.after(&outcome)? {
                Verdict::Accept => {}
                Verdict::NeedTotal if outcome.can_count => return Ok(Ruling::Count),
                Verdict::NeedTotal => {
                    let message = format!("{decorator:?} needs a count, and none can be had");
                    return Err(Error::new(ErrorKind::NoTotal, message));
                }
                Verdict::Retry(number) => return Ok(Ruling::Retry(number)),
                Verdict::Redirect(number) => return Err(self.redirect(&outcome, number)),
                Verdict::OutOfBounds(number) => return Err(out_of_bounds(&outcome, number)),
            }
        }
        Ok(Ruling::Accept(page))
    }

    fn describe(&self, layout: Layout, sighting: &Sighting) -> PageInfo {
        let settings = &self.pager.settings;
        let total = sighting.reconcile(self.counted.total());
        let known_items = total.map_or(sighting.at_least, Total::value);
        let reachable = known_items.min(settings.max_items);
        let known_pages = settings.cut(layout).page_count(reachable);
        // A walk can be left with a few items that a fresh request would have merged away.
        let served = (!sighting.out_of_bounds).then(|| sighting.place.number());
        let known_pages = known_pages.max(served.unwrap_or(0));
        let gives_page_count = matches!(total, Some(Total::Exact(_) | Total::Estimated(_)));
        PageInfo {
            pager: self.pager.clone(),
            request: self.request.clone(),
            layout,
            place: sighting.place,
            len: Some(sighting.len),
            has_next: sighting.has_next,
            out_of_bounds: sighting.out_of_bounds,
            total,
            page_count: gives_page_count.then_some(known_pages),
            known_pages,
        }
    }

    /// A redirect to the same URL would never end. It happens when the call overrides the page.
    fn redirect(&self, outcome: &Outcome<'_>, number: u64) -> Error {
        let link = outcome.page.link(number);
        let url = link.url();
        let requested = self.request.url.as_deref();
        if requested.is_some_and(|requested| RequestUrl::parse(&url).is_same_request(requested)) {
            return out_of_bounds(outcome, number);
        }
        let message = format!("redirect to page {}, at {url}", link.number());
        Error::new(ErrorKind::Redirect, message).with_nearest(link.number(), url)
    }
}

fn out_of_bounds(outcome: &Outcome<'_>, nearest: u64) -> Error {
    let link = outcome.page.link(nearest);
    let nearest = link.number();
    let message = if outcome.below_first {
        format!("the position is before the first page; the nearest is page {nearest}")
    } else {
        format!("the position is past the last page; the nearest is page {nearest}")
    };
    Error::new(ErrorKind::OutOfBounds, message).with_nearest(nearest, link.url())
}
