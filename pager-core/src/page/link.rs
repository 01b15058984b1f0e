//! Links from one page to others.

use std::fmt::{self, Write};

use crate::strategy::{Cut, Layout, PagePlacement, RequestedPosition};
use crate::url::{ParamChange, ParamValue};
use crate::{PageInfo, PageLink};

/// A link. It displays as its URL, which is ASCII and still needs escaping in HTML.
#[derive(Clone, Copy)]
pub struct Link<'a> {
    from: &'a PageInfo,
    to: LinkTarget<'a>,
    /// What else it changes.
    and: Option<And<'a>>,
}

#[derive(Clone, Copy)]
enum LinkTarget<'a> {
    Page(PagePlacement, BookmarkChoice),
    /// With no token, the first page.
    Cursor {
        token: Option<&'a str>,
        is_backward: bool,
    },
}

/// Which bookmark a numbered link carries, if the pager has them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum BookmarkChoice {
    /// None.
    Plain,
    /// The one that reaches its page most cheaply.
    Nearest,
    /// One that leads to the far end, even from the page before it.
    Last,
}

#[derive(Clone, Copy)]
enum And<'a> {
    Size(u64),
    Sort { name: &'a str, descends: bool },
}

impl<'a> Link<'a> {
    /// The URL.
    pub fn url(&self) -> String {
        let mut url = String::with_capacity(128);
        _ = write!(url, "{self}");
        url
    }

    /// The page that it leads to, if that is one of the same numbered pages.
    pub fn page(&self) -> Option<PageLink<'a>> {
        match (self.to, self.and) {
            (LinkTarget::Page(place, via), None) => Some(self.from.link_to(place).via(via)),
            _ => None,
        }
    }

    /// The number that completes [`PageInfo::link_template`] to this link's URL, if one does.
    pub fn template_number(&self) -> Option<u64> {
        let page = self.page().filter(|_| !self.from.pager.has_bookmarks())?;
        self.from.pager.settings.url.position_of(page.place)
    }

    fn and(mut self, and: And<'a>) -> Self {
        self.and = Some(and);
        self
    }

    fn write_page(
        &self,
        out: &mut dyn Write,
        (place, via): (PagePlacement, BookmarkChoice),
        change: Option<ParamChange<'_>>,
    ) -> fmt::Result {
        let scheme = &self.from.pager.settings.url;
        let cut = match self.and {
            Some(And::Size(size)) => self.from.cut_by(size),
            _ => self.from.cut(),
        };
        let key = cut.section(0).and_then(|_| scheme.section_key());
        let section = key.and_then(|_| cut.section(place.index));
        // The label alone leads to a section's first page, however the sections before it change.
        let by_label = section
            .as_ref()
            .is_some_and(|section| section.pages().start == place.index);
        let position = scheme.position_of(place);
        let label = section
            .filter(|_| position.is_some())
            .map(|section| section.label());
        let changes = [change, key.map(|key| (key, label.map(ParamValue::Text)))];
        let position = position.filter(|_| !by_label).map(ParamValue::Number);
        let target = position.map_or(RequestedPosition::FIRST, |_| scheme.target_of(place));
        // Another size or sort has other pages.
        let token = self.and.map_or_else(
            || self.from.bookmark_to((place, via), target, label),
            |_| None,
        );
        let bookmark = scheme.bookmark_key().zip(token.as_deref());
        scheme.write(
            out,
            self.from.request.url(),
            position,
            changes.into_iter().flatten(),
            bookmark,
        )
    }
}

impl<'a> From<PageLink<'a>> for Link<'a> {
    fn from(link: PageLink<'a>) -> Self {
        match link.from.cursor {
            Some(_) => link.from.cursor_link(None, false),
            None => Self {
                from: link.from,
                to: LinkTarget::Page(link.place, link.via),
                and: None,
            },
        }
    }
}

impl fmt::Display for Link<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scheme = &self.from.pager.settings.url;
        let change = self.and.and_then(|and| match and {
            And::Size(size) => Some((scheme.size_key()?, Some(ParamValue::Number(size)))),
            And::Sort { name, descends } => Some((
                scheme.sort_key()?,
                Some(ParamValue::Sort { name, descends }),
            )),
        });
        match self.to {
            LinkTarget::Page(place, via) => self.write_page(f, (place, via), change),
            LinkTarget::Cursor { token, is_backward } => {
                let mut token = token
                    .or(scheme.empty_first_cursor().then_some(""))
                    .map(ParamValue::Text);
                let before = scheme
                    .before_key()
                    .map(|key| (key, token.take_if(|_| is_backward)));
                scheme.write(
                    f,
                    self.from.request.url(),
                    token,
                    [change, before].into_iter().flatten(),
                    None,
                )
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
    /// to exist. The cursor pages of a source that can be read only forwards have none.
    pub fn prev_link(&self) -> Option<Link<'_>> {
        Some(match &self.cursor {
            Some(_) => self.cursor_link(Some(self.prev_cursor()?), true),
            None if self.out_of_bounds => self.link(self.known_pages).into(),
            None => self.link_to(self.cut().before(self.place)?).into(),
        })
    }

    /// The link to this page.
    pub fn self_link(&self) -> Link<'_> {
        match &self.cursor {
            Some(cursor) => self.cursor_link(cursor.own.as_deref(), cursor.is_backward),
            None => self.link_to(self.place).into(),
        }
    }

    /// The link to this page without its bookmark: the address to give a search engine.
    pub fn canonical_link(&self) -> Link<'_> {
        match &self.cursor {
            Some(_) => self.self_link(),
            None => self.link_to(self.place).via(BookmarkChoice::Plain).into(),
        }
    }

    /// The link to the next page.
    pub fn next_link(&self) -> Option<Link<'_>> {
        Some(match &self.cursor {
            Some(_) => self.cursor_link(Some(self.next_cursor()?), false),
            None => self.link_to(self.cut().place(self.next_target()?)).into(),
        })
    }

    /// The link to the last page, if there is a page count. A cursor page needs none.
    pub fn last_link(&self) -> Option<Link<'_>> {
        Some(match &self.cursor {
            Some(cursor) => self.cursor_link(Some(cursor.last.as_deref()?), true),
            None => match self.link(self.page_count?) {
                first if first.number() == 1 => first.into(),
                last => last.via(BookmarkChoice::Last).into(),
            },
        })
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
        let link = match &self.cursor {
            _ if !is_allowed => return None,
            Some(cursor) if cursor.is_backward => self.cursor_link(cursor.start.as_deref(), false),
            Some(_) => self.self_link(),
            None => self.link_to(self.holder_in(self.cut_by(size))?).into(),
        };
        Some(link.and(And::Size(size)))
    }

    /// The link that sorts by a key: ascending, or descending if it ascends now. It is `None` unless
    /// a request may sort the source by that key.
    ///
    /// It leads to the first page, unless pages have numbers and `sort_keeps_position` is set.
    pub fn sort_link(&self, key: &str) -> Option<Link<'_>> {
        let (scheme, order) = (&self.pager.settings.url, self.order.as_ref()?);
        let name = order.keys().names().find(|name| *name == key)?;
        scheme.sort_key().filter(|_| self.request.sort.is_none())?;
        let first = order.terms().next()?;
        let descends = first.name() == name && !first.descends();
        let stays = scheme.sort_keeps_position() && self.cursor.is_none();
        let link = if stays {
            self.self_link()
        } else {
            self.first_link()
        };
        Some(link.and(And::Sort { name, descends }))
    }

    /// The URL of `path`, such as an item's own page, with this list's sort, size, filters and search.
    /// `Pager::neighbours` reads those there.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// let page = Pager::default().locate(95, "/teas?sort=name&page=2")?;
    /// assert_eq!(page.item_url("/teas/31"), "/teas/31?sort=name");
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn item_url(&self, path: &str) -> String {
        let (scheme, mut url) = (&self.pager.settings.url, String::new());
        _ = scheme.write_elsewhere(&mut url, path, self.request.url(), self.cursor.is_some());
        url
    }

    /// The text before and after the [number](Link::template_number) in a numbered link's URL. It is `None` if the pages
    /// have sections. Joining these is quicker than writing each link of a long series.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// let page = Pager::default().locate(95, "/?page=2&q=a")?;
    /// assert_eq!(page.link_template(), Some(("/?page=".into(), "&q=a".into())));
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn link_template(&self) -> Option<(String, String)> {
        let (scheme, mut url) = (&self.pager.settings.url, String::with_capacity(128));
        if self.cut().section(0).is_some() {
            return None;
        }
        scheme
            .write(
                &mut url,
                self.request.url(),
                Some(ParamValue::Hole),
                std::iter::empty(),
                None,
            )
            .ok()?;
        let hole = url.find('\0')?;
        let after = url[hole + 1..].to_owned();
        url.truncate(hole);
        Some((url, after))
    }

    pub(crate) fn next_target(&self) -> Option<RequestedPosition> {
        self.has_next.then(|| self.cut().after(self.place))
    }

    #[cfg(not(feature = "cursor"))]
    fn bookmark_to(
        &self,
        _: (PagePlacement, BookmarkChoice),
        _: RequestedPosition,
        _: Option<&str>,
    ) -> Option<String> {
        None
    }

    fn cursor_link<'a>(&'a self, token: Option<&'a str>, is_backward: bool) -> Link<'a> {
        Link {
            from: self,
            to: LinkTarget::Cursor { token, is_backward },
            and: None,
        }
    }

    fn cut_by(&self, size: u64) -> Cut<'_> {
        self.pager
            .settings
            .cut(Layout::new(size, self.layout.total()))
    }

    /// The page of another cut that holds this page's first item, if that is certain.
    fn holder_in(&self, cut: Cut<'_>) -> Option<PagePlacement> {
        let offset = if self.out_of_bounds {
            0
        } else {
            self.place.span.start()
        };
        let index = cut.place(RequestedPosition::Offset(offset)).index;
        // That page may be merged into the one before it.
        let seen = self.window().end() + u64::from(self.has_next);
        match self.reachable_total() {
            Some(total) => Some(cut.page(index.min(cut.page_count(total) - 1))),
            None => (index < cut.page_count(seen)).then(|| cut.page(index)),
        }
    }
}
