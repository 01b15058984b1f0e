//! Links from one page to others.

use std::fmt;

use crate::strategy::{Cut, Layout, Place, Target};
use crate::url::{Change, Value};
use crate::{PageInfo, PageLink};

/// A link. It displays as its URL, which is ASCII and still needs escaping in HTML.
#[derive(Clone, Copy)]
pub struct Link<'a> {
    from: &'a PageInfo,
    to: To,
}

#[derive(Clone, Copy)]
enum To {
    Page(Place),
    Size(u64),
}

impl<'a> Link<'a> {
    /// The URL.
    pub fn url(&self) -> String {
        self.to_string()
    }

    /// The page that it leads to, if that is one of the same numbered pages.
    pub fn page(&self) -> Option<PageLink<'a>> {
        match self.to {
            To::Page(place) => Some(self.from.link_to(place)),
            To::Size(_) => None,
        }
    }

    fn write_page(
        &self,
        out: &mut dyn fmt::Write,
        cut: Cut<'_>,
        place: Place,
        change: Option<Change<'_>>,
    ) -> fmt::Result {
        let scheme = &self.from.pager.settings.url;
        let key = cut.section(0).and_then(|_| scheme.section_key());
        let section = key.and_then(|_| cut.section(place.index));
        // The label alone leads to a section's first page, however the sections before it change.
        let by_label = section
            .as_ref()
            .is_some_and(|section| section.pages().start == place.index);
        let position = scheme.position_of(place);
        let label = section
            .filter(|_| position.is_some())
            .map(|section| Value::Text(section.label()));
        let changes = [change, key.map(|key| (key, label))];
        let position = position.filter(|_| !by_label);
        scheme.write(
            out,
            self.from.request.url(),
            position,
            changes.into_iter().flatten(),
        )
    }
}

impl<'a> From<PageLink<'a>> for Link<'a> {
    fn from(link: PageLink<'a>) -> Self {
        let (from, to) = (link.from, To::Page(link.place));
        Self { from, to }
    }
}

impl fmt::Display for Link<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to {
            To::Page(place) => self.write_page(f, self.from.cut(), place, None),
            To::Size(size) => {
                let settings = &self.from.pager.settings;
                let cut = settings.cut(Layout::new(size, self.from.layout.total()));
                let change = settings
                    .url
                    .size_key()
                    .map(|key| (key, Some(Value::Number(size))));
                self.write_page(f, cut, self.from.holder_in(cut), change)
            }
        }
    }
}

impl fmt::Debug for Link<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Link").field(&self.url()).finish()
    }
}

impl PageInfo {
    /// The link to the first page.
    pub fn first_link(&self) -> Link<'_> {
        self.link(1).into()
    }

    /// The link to the previous page. From past the end, it leads to the last page that is known
    /// to exist.
    pub fn prev_link(&self) -> Option<Link<'_>> {
        if self.out_of_bounds {
            return Some(self.link(self.known_pages).into());
        }
        Some(self.link_to(self.cut().before(self.place)?).into())
    }

    /// The link to this page.
    pub fn self_link(&self) -> Link<'_> {
        self.link_to(self.place).into()
    }

    /// The link to the next page.
    pub fn next_link(&self) -> Option<Link<'_>> {
        Some(self.link_to(self.cut().place(self.next_target()?)).into())
    }

    /// The link to the last page, if there is a page count.
    pub fn last_link(&self) -> Option<Link<'_>> {
        Some(self.link(self.page_count?).into())
    }

    /// The link to the page of `size` items that holds this page's first item, if a request may
    /// choose that size.
    ///
    /// ```
    /// # use pagerkit_core::{Pager, url::UrlScheme};
    /// let pager = Pager::builder().per_page(10).url(UrlScheme::query().size_key("n")).build()?;
    /// assert_eq!(pager.locate(95, "/?page=6")?.size_link(25).unwrap().url(), "/?page=3&n=25");
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn size_link(&self, size: u64) -> Option<Link<'_>> {
        let settings = &self.pager.settings;
        let is_allowed = settings.url.size_key().is_some()
            && (1..=settings.max_per_page).contains(&size)
            && self.request.per_page.is_none()
            && settings.strategy.own_size(&self.layout).is_none();
        is_allowed.then_some(Link {
            from: self,
            to: To::Size(size),
        })
    }

    pub(crate) fn next_target(&self) -> Option<Target> {
        self.has_next.then(|| self.cut().after(self.place))
    }

    /// The page of another cut that holds this page's first item.
    fn holder_in(&self, cut: Cut<'_>) -> Place {
        let offset = if self.out_of_bounds {
            0
        } else {
            self.place.span.start()
        };
        let index = cut.place(Target::Offset(offset)).index;
        // That page may be merged into the one before it.
        let last = self
            .reachable_total()
            .map(|total| cut.page_count(total) - 1);
        cut.page(index.min(last.unwrap_or(index)))
    }
}
