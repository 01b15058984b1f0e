//! Links from one page to others.

use std::fmt;

use crate::PageInfo;
use crate::series::{Entry, Position};
use crate::strategy::{Place, Target};
use crate::url::Value;

/// A link to a page. It displays as its URL, which is ASCII and still needs escaping in HTML.
#[derive(Clone, Copy)]
pub struct Link<'a> {
    from: &'a PageInfo,
    place: Place,
}

impl<'a> Link<'a> {
    /// The number of the page that it leads to.
    pub fn number(&self) -> u64 {
        self.place.number()
    }

    /// The URL.
    pub fn url(&self) -> String {
        self.to_string()
    }

    /// The label of that page's section, if the strategy has sections.
    pub fn section(&self) -> Option<&'a str> {
        Some(self.from.cut().section(self.place.index)?.label())
    }

    /// Whether it leads to the page that it is on, and that page is in bounds.
    pub fn is_current(&self) -> bool {
        self.place.index == self.from.place.index && !self.from.out_of_bounds
    }
}

impl fmt::Display for Link<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scheme = &self.from.pager.settings.url;
        let (cut, index) = (self.from.cut(), self.place.index);
        let key = cut.section(0).and_then(|_| scheme.section_key());
        let section = key.and_then(|_| cut.section(index));
        // The label alone leads to a section's first page, however the sections before it change.
        let by_label = section
            .as_ref()
            .is_some_and(|section| section.pages().start == index);
        let position = scheme.position_of(self.place);
        let label = section
            .filter(|_| position.is_some())
            .map(|section| Value::Text(section.label()));
        let changes = key.map(|key| (key, label)).into_iter();
        scheme.write(
            f,
            self.from.request.url(),
            position.filter(|_| !by_label),
            changes,
        )
    }
}

impl fmt::Debug for Link<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Link")
            .field("number", &self.number())
            .field("url", &self.url())
            .finish()
    }
}

impl PageInfo {
    /// The link to any page, by its number.
    pub fn link(&self, number: u64) -> Link<'_> {
        self.link_to(self.cut().place(Target::number(number)))
    }

    /// The link to page 1.
    pub fn first_link(&self) -> Link<'_> {
        self.link(1)
    }

    /// The link to the previous page. From past the end, it leads to the last page that is known
    /// to exist.
    pub fn prev_link(&self) -> Option<Link<'_>> {
        if self.out_of_bounds {
            return Some(self.link(self.known_pages));
        }
        Some(self.link_to(self.cut().before(self.place)?))
    }

    /// The link to this page.
    pub fn self_link(&self) -> Link<'_> {
        self.link_to(self.place)
    }

    /// The link to the next page.
    pub fn next_link(&self) -> Option<Link<'_>> {
        Some(self.link_to(self.cut().place(self.next_target()?)))
    }

    /// The link to the last page, if there is a page count.
    pub fn last_link(&self) -> Option<Link<'_>> {
        Some(self.link(self.page_count?))
    }

    /// The page links that navigation shows, with `None` for a gap.
    ///
    /// Without a total, it covers the pages that are known to exist.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// let page = Pager::new(10)?.locate(95, 3)?;
    /// let numbers: Vec<_> = page.series().iter().map(|slot| slot.map(|link| link.number())).collect();
    /// assert_eq!(numbers, [Some(1), Some(2), Some(3), Some(4), Some(5), None, Some(10)]);
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn series(&self) -> Vec<Option<Link<'_>>> {
        let mut slots = Vec::new();
        self.visit_series(|slot| slots.push(slot));
        slots
    }

    /// Calls `each` with what [`series`](Self::series) holds, without allocating.
    pub fn visit_series<'a>(&'a self, mut each: impl FnMut(Option<Link<'a>>)) {
        let position = Position::new(self.number(), self.known_pages);
        let series = &self.pager.settings.series;
        series.visit(&position, &mut |entry| match entry {
            Entry::Gap => each(None),
            Entry::Page(number) if (1..=self.known_pages).contains(&number) => {
                each(Some(self.link(number)));
            }
            // No series can link to a page that is not there.
            Entry::Page(_) => {}
        });
    }

    /// The label of the page's section, if the strategy has sections.
    pub fn section(&self) -> Option<&str> {
        self.self_link().section().filter(|_| !self.out_of_bounds)
    }

    /// A link to the first page of each section, in order.
    pub fn sections(&self) -> impl Iterator<Item = Link<'_>> {
        let firsts = self
            .cut()
            .sections()
            .map(|section| self.cut().page(section.pages().start));
        let end = self.reachable_total().unwrap_or(self.max_items());
        (firsts.take_while(move |place| place.span.start() < end)).map(|place| self.link_to(place))
    }

    pub(crate) fn next_target(&self) -> Option<Target> {
        self.has_next.then(|| self.cut().after(self.place))
    }

    fn link_to(&self, place: Place) -> Link<'_> {
        Link { from: self, place }
    }
}
