//! Links to numbered pages: the series, the sections and any page by its number.

use std::fmt;

use super::link::BookmarkChoice;
use crate::series::{Entry, Position};
use crate::strategy::{PagePlacement, RequestedPosition};
use crate::{Link, PageInfo, Total};

/// A link to a numbered page, with what is known of that page. It displays as its URL.
#[derive(Clone, Copy)]
pub struct PageLink<'a> {
    pub(super) from: &'a PageInfo,
    pub(super) place: PagePlacement,
    pub(super) via: BookmarkChoice,
}

impl<'a> PageLink<'a> {
    /// The page's number, from 1.
    pub fn number(&self) -> u64 {
        self.place.number()
    }

    /// The URL.
    pub fn url(&self) -> String {
        self.to_string()
    }

    /// Whether it leads to the page that it is on, and that page is in bounds.
    pub fn is_current(&self) -> bool {
        self.place.index == self.from.place.index && !self.from.out_of_bounds
    }

    /// The position of the page's first item, from 1, if the page is known to have items.
    pub fn first_item(&self) -> Option<u64> {
        let start = match self.place == self.from.place {
            true => self.from.start,
            false => self.place.span.start(),
        };
        let is_known = match self.from.reachable_total() {
            Some(total) => start < total && self.number() <= self.from.known_pages,
            None => self.number() <= self.from.sure_pages(),
        };
        is_known.then(|| start + 1)
    }

    /// The position of the page's last item, from 1, if that is known.
    pub fn last_item(&self) -> Option<u64> {
        let (from, span) = (self.from, self.place.span);
        self.first_item()?;
        match from.reachable_total() {
            _ if self.place == from.place => from.last_item(),
            Some(total) if total - span.start() <= span.capacity() => Some(total),
            Some(_) => Some(span.end()),
            None => (self.number() < from.sure_pages()).then(|| span.end()),
        }
    }

    /// The label of the page's section, if the strategy has sections.
    pub fn section(&self) -> Option<&'a str> {
        Some(self.from.cut().section(self.place.index)?.label())
    }

    /// Which of its section's pages it is, from 1.
    pub fn section_part(&self) -> Option<u64> {
        let section = self.from.cut().section(self.place.index)?;
        Some(self.place.index - section.pages().start + 1)
    }

    pub(super) fn via(self, via: BookmarkChoice) -> Self {
        Self { via, ..self }
    }
}

impl fmt::Display for PageLink<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Link::from(*self).fmt(f)
    }
}

impl fmt::Debug for PageLink<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PageLink")
            .field("number", &self.number())
            .field("url", &self.url())
            .finish()
    }
}

impl PageInfo {
    /// The link to any page, by its number. From a cursor page, only page 1 can be reached.
    pub fn link(&self, number: u64) -> PageLink<'_> {
        let link = self.plain_link(number);
        match link.place.index {
            0 => link,
            _ => link.via(BookmarkChoice::Nearest),
        }
    }

    /// The same, with no bookmark.
    pub(crate) fn plain_link(&self, number: u64) -> PageLink<'_> {
        let number = if self.cursor.is_some() { 1 } else { number };
        let place = self.cut().place(RequestedPosition::number(number));
        self.link_to(place).via(BookmarkChoice::Plain)
    }

    /// The page links that navigation shows, with `None` for a gap.
    ///
    /// Without a total, it covers the pages that are known to exist. A cursor page has none.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// let page = Pager::new(10)?.locate(95, 3)?;
    /// let numbers: Vec<_> = page.series().iter().map(|slot| slot.map(|link| link.number())).collect();
    /// assert_eq!(numbers, [Some(1), Some(2), Some(3), Some(4), Some(5), None, Some(10)]);
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn series(&self) -> Vec<Option<PageLink<'_>>> {
        let mut slots = Vec::new();
        self.visit_series(|slot| slots.push(slot));
        slots
    }

    /// Calls `each` with what [`series`](Self::series) holds, without allocating.
    pub fn visit_series<'a>(&'a self, mut each: impl FnMut(Option<PageLink<'a>>)) {
        let Some(number) = self.number() else { return };
        let position = Position::new(number, self.known_pages);
        let series = &self.pager.settings.series;
        series.visit(&position, &mut |entry| match entry {
            Entry::Gap => each(None),
            // At an unaligned offset, the current page is not the one that its number names.
            Entry::Page(page) if page == number && !self.out_of_bounds => {
                each(Some(self.link_to(self.place)))
            }
            Entry::Page(number) if (1..=self.known_pages).contains(&number) => {
                each(Some(self.link(number)));
            }
            // No series can link to a page that is not there.
            Entry::Page(_) => {}
        });
    }

    /// The label of the page's section, if the strategy has sections.
    pub fn section(&self) -> Option<&str> {
        self.link_to(self.place)
            .section()
            .filter(|_| !self.out_of_bounds)
    }

    /// A link to the first page of each section, in order.
    pub fn sections(&self) -> impl Iterator<Item = PageLink<'_>> {
        let firsts = self
            .cut()
            .sections()
            .map(|section| self.cut().page(section.pages().start));
        let end = self.reachable_total().unwrap_or(self.max_items());
        (firsts.take_while(move |place| place.span.start() < end))
            .map(|place| self.link_to(place).via(BookmarkChoice::Plain))
    }

    pub(super) fn link_to(&self, place: PagePlacement) -> PageLink<'_> {
        PageLink {
            from: self,
            place,
            via: BookmarkChoice::Nearest,
        }
    }

    /// How many pages are certain to have items, when there is no exact total.
    fn sure_pages(&self) -> u64 {
        match self.total {
            _ if self.out_of_bounds => 0,
            Some(Total::Estimated(_)) => self.place.number() + u64::from(self.has_next),
            _ => self.known_pages,
        }
    }
}
