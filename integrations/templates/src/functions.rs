//! What the template functions do, whatever the engine.

use pagerkit_core::{PageInfo, Pagers, Request, Result};
use pagerkit_html::{Nav, Theme, Widget};

/// The variable that `paged` takes the request's URL from, unless it is given one.
pub(crate) const URL_VARIABLE: &str = "request_url";

pub(crate) type Pick = for<'a> fn(Nav<'a>) -> Widget<'a>;

pub(crate) const WIDGETS: &[(&str, Pick)] = &[
    ("pager_bar", |nav| nav.bar()),
    ("pager_first", |nav| nav.first()),
    ("pager_prev", |nav| nav.prev()),
    ("pager_pages", |nav| nav.pages()),
    ("pager_next", |nav| nav.next()),
    ("pager_last", |nav| nav.last()),
    ("pager_sections", |nav| nav.sections()),
    ("pager_summary", |nav| nav.summary()),
    ("pager_sizes", |nav| nav.sizes()),
    ("pager_go_to", |nav| nav.go_to()),
    ("pager_load_more", |nav| nav.load_more()),
    ("pager_load_prev", |nav| nav.load_prev()),
    ("pager_infinite_scroll", |nav| nav.infinite_scroll()),
    ("pager_head_links", |nav| nav.head_links()),
    #[cfg(feature = "list")]
    ("pager_search", |nav| nav.search()),
    #[cfg(feature = "list")]
    ("pager_filters", |nav| nav.filters()),
    #[cfg(feature = "list")]
    ("pager_active_filters", |nav| nav.active_filters()),
    #[cfg(feature = "list")]
    ("pager_facets", |nav| nav.facets()),
    #[cfg(feature = "calendar")]
    ("pager_calendar", |nav| nav.calendar()),
    #[cfg(feature = "list")]
    ("pager_empty", |nav| nav.empty()),
    #[cfg(feature = "list")]
    ("pager_table_head", |nav| nav.table_head()),
];

pub(crate) type PickSort = for<'a> fn(Nav<'a>, &'a str, &'a str) -> Widget<'a>;

/// The widgets that take a key and a label.
pub(crate) const SORT_WIDGETS: &[(&str, PickSort)] = &[
    ("pager_sort_link", |nav, key, label| {
        nav.sort_link(key, label)
    }),
    ("pager_sort_header", |nav, key, label| {
        nav.sort_header(key, label)
    }),
];

pub(crate) fn draw<Drawn>(
    write: impl FnOnce(Nav<'_>) -> Drawn,
    page: &PageInfo,
    [lang, theme, id]: [Option<&str>; 3],
) -> Result<Drawn> {
    let theme: Option<Theme> = theme.map(str::parse).transpose()?;
    let nav = pagerkit_html::nav(page);
    let nav = theme.iter().fold(nav, Nav::theme);
    let nav = id.into_iter().fold(nav, Nav::id);
    Ok(write(lang.into_iter().fold(nav, Nav::lang)))
}

/// The arguments of `paged`, but for the items.
pub(crate) struct PagedArguments<'a> {
    pub(crate) per_page: Option<u64>,
    pub(crate) page: Option<u64>,
    pub(crate) url: Option<&'a str>,
    pub(crate) pager: Option<&'a str>,
}

impl PagedArguments<'_> {
    pub(crate) fn cut<'a, T>(self, pagers: &Pagers, items: &'a [T]) -> Result<(&'a [T], PageInfo)> {
        let request = self.url.map(Request::from).unwrap_or_default();
        let request = self.per_page.into_iter().fold(request, Request::per_page);
        let request = self.page.into_iter().fold(request, Request::page);
        let pager = pagers.get(self.pager.unwrap_or(pagers.default_name()))?;
        Ok(pager.paginate_slice(items, request)?.into_parts())
    }
}

pub(crate) fn not_a_page(function: &str) -> String {
    format!("{function} needs a page, from paged() or from the handler")
}
