//! The URL settings, as code and config give them.

use serde::Deserialize;

/// Where the position stands in a URL, and what else links carry.
///
/// One scheme both reads requests and writes links, so they cannot disagree. It is checked when
/// the pager is built.
///
/// ```
/// # use pagerkit_core::{Pager, url::UrlScheme};
/// let url = UrlScheme::path("/page/{page}").omit_first(true).drop(["token"]);
/// let page = Pager::builder().url(url).build()?.locate(100, "/blog/page/2?tag=a&token=x")?;
/// assert_eq!(page.link(3).url(), "/blog/page/3?tag=a");
/// assert_eq!(page.first_link().url(), "/blog?tag=a");
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct UrlScheme {
    pub(super) template: Option<String>,
    pub(super) key: Option<String>,
    pub(super) unit: Unit,
    pub(super) size_key: Option<String>,
    pub(super) section_key: Option<String>,
    pub(super) sort_key: Option<String>,
    pub(super) sort_keeps_position: bool,
    pub(super) before_key: Option<String>,
    pub(super) bookmark_key: Option<String>,
    pub(super) filter_key: Option<String>,
    pub(super) search_key: Option<String>,
    pub(super) facet_key: Option<String>,
    pub(super) around_key: Option<String>,
    pub(super) start_from_key: Option<String>,
    pub(super) omit_first: bool,
    pub(super) keep: Option<Vec<String>>,
    pub(super) drop: Vec<String>,
    pub(super) extra: Vec<(String, String)>,
    pub(super) base: String,
    pub(super) fragment: Option<String>,
    pub(super) separator: Separator,
    pub(super) empty_first_cursor: bool,
}

impl UrlScheme {
    /// The position is a query parameter: `/items?page=4`. This is the default.
    pub fn query() -> Self {
        Self::default()
    }

    /// The position ends the path, where `template` has `{page}`: `"/{page}"` gives `/items/4`.
    ///
    /// A route that ends in an id needs a literal, as in `"/page/{page}"`.
    pub fn path(template: impl Into<String>) -> Self {
        Self {
            template: Some(template.into()),
            ..Self::default()
        }
    }

    /// The name of the position's parameter. The default is the unit's name, or `cursor`.
    pub fn key(mut self, key: impl Into<String>) -> Self {
        self.key = Some(key.into());
        self
    }

    /// What the position counts.
    pub fn unit(mut self, unit: Unit) -> Self {
        self.unit = unit;
        self
    }

    /// Lets a client choose the page size with this parameter, up to `max_per_page`.
    pub fn size_key(mut self, key: impl Into<String>) -> Self {
        self.size_key = Some(key.into());
        self
    }

    /// The parameter that names a section, if the strategy has them. The default is `section`, or
    /// `KEY_section` for a pager with a key of its own.
    pub fn section_key(mut self, key: impl Into<String>) -> Self {
        self.section_key = Some(key.into());
        self
    }

    /// The parameter that chooses the order, if the source has sort keys. The default is `sort`.
    pub fn sort_key(mut self, key: impl Into<String>) -> Self {
        self.sort_key = Some(key.into());
        self
    }

    /// Whether sort links keep the page number. By default they lead to page 1, as cursor pages' always do.
    pub fn sort_keeps_position(mut self, keeps: bool) -> Self {
        self.sort_keeps_position = keeps;
        self
    }

    /// Gives cursors that lead backwards a parameter of their own. `key` then always leads forwards.
    pub fn before_key(mut self, key: impl Into<String>) -> Self {
        self.before_key = Some(key.into());
        self
    }

    /// The parameter that holds a link's bookmark, if the pager has
    /// [`bookmarks`](crate::PagerBuilder::bookmarks). The default is `at`.
    pub fn bookmark_key(mut self, key: impl Into<String>) -> Self {
        self.bookmark_key = Some(key.into());
        self
    }

    /// What the parameters of a list's filters start with. The default is `filter`, as in `filter[name]`.
    pub fn filter_key(mut self, key: impl Into<String>) -> Self {
        self.filter_key = Some(key.into());
        self
    }

    /// The parameter of a list's search. The default is `q`.
    pub fn search_key(mut self, key: impl Into<String>) -> Self {
        self.search_key = Some(key.into());
        self
    }

    /// The parameter that asks a list for a facet. The default is `facet`.
    pub fn facet_key(mut self, key: impl Into<String>) -> Self {
        self.facet_key = Some(key.into());
        self
    }

    /// Lets a request ask for the page that [holds an item](crate::Request::around). A list has `around` without this.
    pub fn around_key(mut self, key: impl Into<String>) -> Self {
        self.around_key = Some(key.into());
        self
    }

    /// Lets a request [start from a value](crate::Request::start_from) with this parameter.
    pub fn start_from_key(mut self, key: impl Into<String>) -> Self {
        self.start_from_key = Some(key.into());
        self
    }

    /// Whether the first page's link leaves the position out.
    pub fn omit_first(mut self, omit: bool) -> Self {
        self.omit_first = omit;
        self
    }

    /// Whether the first cursor page's link has an empty cursor, for a route that also has numbered pages.
    pub fn empty_first_cursor(mut self, is_written: bool) -> Self {
        self.empty_first_cursor = is_written;
        self
    }

    /// Links carry only these of the request's parameters, the size, the sort and a list's own. By default they carry all.
    pub fn keep(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let kept = self.keep.get_or_insert_default();
        kept.extend(names.into_iter().map(Into::into));
        self
    }

    /// Links do not carry these of the request's parameters. This beats [`keep`](Self::keep).
    ///
    /// A size, sort, filter or search that the pager took from the URL is carried all the same,
    /// since without it "next" would skip or repeat items.
    pub fn drop(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.drop.extend(names.into_iter().map(Into::into));
        self
    }

    /// Sets a parameter in every link, in place of the request's.
    pub fn extra(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        let name = name.into();
        self.extra.retain(|(earlier, _)| *earlier != name);
        self.extra.push((name, value.into()));
        self
    }

    /// An origin or prefix to put before links, such as `https://example.com` or `/shop`.
    pub fn base(mut self, base: impl Into<String>) -> Self {
        self.base = base.into();
        self
    }

    /// An anchor to put after links.
    pub fn fragment(mut self, fragment: impl Into<String>) -> Self {
        self.fragment = Some(fragment.into());
        self
    }

    /// What stands between parameters.
    pub fn separator(mut self, separator: Separator) -> Self {
        self.separator = separator;
        self
    }
}

/// What the position in a URL counts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Unit {
    /// Pages, from 1.
    #[default]
    Page,
    /// Items, from 0.
    Offset,
    /// Items, from 1.
    Start,
}

impl Unit {
    pub(crate) fn first(self) -> u64 {
        match self {
            Self::Offset => 0,
            Self::Page | Self::Start => 1,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Page => "page",
            Self::Offset => "offset",
            Self::Start => "start",
        }
    }
}

/// What stands between query parameters.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub enum Separator {
    /// `&`.
    #[default]
    #[serde(rename = "&")]
    Ampersand,
    /// `;` in links. Requests may use either.
    #[serde(rename = ";")]
    Semicolon,
}

impl Separator {
    pub(super) fn as_char(self) -> char {
        match self {
            Self::Ampersand => '&',
            Self::Semicolon => ';',
        }
    }
}
