//! A pager's `html` settings.

use std::collections::BTreeMap;

use pagerkit_core::ConfigSection;
use serde::Deserialize;

use crate::words::{self, Messages};
use crate::{Content, Forms, Language, Message, Theme};

/// How navigation looks and reads. Each method has a key of the same name in a pager's `html` table.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_html::{self as html, Arrows, Style, Theme};
/// let style = Style::new().theme(Theme::bulma()).noun("kitten").arrows(Arrows::Sizes);
/// let page = Pager::builder().per_page(10).with(style).build()?.locate(17, 1)?;
/// assert!(html::nav(&page).to_string().contains("Next 7 kittens"));
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct Style {
    pub(crate) theme: Theme,
    pub(crate) parts: Option<Vec<Part>>,
    pub(crate) arrows: Option<Arrows>,
    pub(crate) labels: BTreeMap<Part, Content>,
    pub(crate) icons: BTreeMap<Part, Content>,
    pub(crate) gap: Option<Content>,
    pub(crate) delimiter: Content,
    pub(crate) page_delimiter: Option<Content>,
    sort_icons: SortIcons,
    pub(crate) current_as_text: bool,
    pub(crate) first_last_in_head: bool,
    pub(crate) before: Content,
    pub(crate) after: Content,
    pub(crate) unavailable: Unavailable,
    pub(crate) hide_single_page: bool,
    pub(crate) page_labels: Option<PageLabels>,
    pub(crate) sizes: Option<Vec<u64>>,
    pub(crate) htmx: Option<String>,
    #[serde(deserialize_with = "words::linked_tag")]
    pub(crate) lang: Option<String>,
    pub(crate) noun: Option<Forms>,
    pub(crate) messages: Messages,
    pub(crate) languages: BTreeMap<String, Language>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct SortIcons {
    ascending: Content,
    descending: Content,
}

impl Default for SortIcons {
    fn default() -> Self {
        Self {
            ascending: "↑".into(),
            descending: "↓".into(),
        }
    }
}

impl ConfigSection for Style {}

pagerkit_core::register!(ConfigSection for Style {
    key: "html",
    summary: "How navigation looks and reads.",
});

impl Style {
    /// The defaults: the plain theme, in English.
    pub fn new() -> Self {
        Self::default()
    }

    /// The CSS classes.
    pub fn theme(mut self, theme: Theme) -> Self {
        self.theme = theme;
        self
    }

    /// The bar's parts, in order. By default it has all five.
    pub fn parts(mut self, parts: impl IntoIterator<Item = Part>) -> Self {
        self.parts = Some(parts.into_iter().collect());
        self
    }

    /// What the arrows show. The default is icons, with words too on a cursor page.
    pub fn arrows(mut self, arrows: Arrows) -> Self {
        self.arrows = Some(arrows);
        self
    }

    /// Shows this beside an arrow's icon, in every language.
    pub fn label(mut self, arrow: Part, label: impl Into<Content>) -> Self {
        self.labels.insert(arrow, label.into());
        self
    }

    /// Replaces an arrow's icon. With an empty one, the arrow shows its word.
    pub fn icon(mut self, arrow: Part, icon: impl Into<Content>) -> Self {
        self.icons.insert(arrow, icon.into());
        self
    }

    /// What stands for pages that are left out. The default is `…`.
    pub fn gap(mut self, gap: impl Into<Content>) -> Self {
        self.gap = Some(gap.into());
        self
    }

    /// What stands between the links.
    pub fn delimiter(mut self, delimiter: impl Into<Content>) -> Self {
        self.delimiter = delimiter.into();
        self
    }

    /// What stands between two page links, in place of the [`delimiter`](Self::delimiter).
    pub fn page_delimiter(mut self, delimiter: impl Into<Content>) -> Self {
        self.page_delimiter = Some(delimiter.into());
        self
    }

    /// What follows the label of the column that the page is sorted by. The defaults are `↑` and `↓`.
    pub fn sort_icons(
        mut self,
        ascending: impl Into<Content>,
        descending: impl Into<Content>,
    ) -> Self {
        self.sort_icons = SortIcons {
            ascending: ascending.into(),
            descending: descending.into(),
        };
        self
    }

    /// One of the [`sort_icons`](Self::sort_icons), for headings that you draw yourself.
    pub fn sort_icon_for(&self, descends: bool) -> &Content {
        if descends {
            &self.sort_icons.descending
        } else {
            &self.sort_icons.ascending
        }
    }

    /// Whether the bar shows the current page as plain text. By default it is a link.
    pub fn current_as_text(mut self, as_text: bool) -> Self {
        self.current_as_text = as_text;
        self
    }

    /// Whether [`head_links`](crate::Nav::head_links) also gives `<link rel="first">` and `<link rel="last">`.
    pub fn first_last_in_head(mut self, gives: bool) -> Self {
        self.first_last_in_head = gives;
        self
    }

    /// What stands before and after the bar, unless it is hidden. In config: `before` and `after`.
    pub fn wrapper(mut self, before: impl Into<Content>, after: impl Into<Content>) -> Self {
        (self.before, self.after) = (before.into(), after.into());
        self
    }

    /// What becomes of an arrow that leads nowhere.
    pub fn unavailable(mut self, unavailable: Unavailable) -> Self {
        self.unavailable = unavailable;
        self
    }

    /// Whether the bar is left out when there is only one page.
    pub fn hide_single_page(mut self, hide: bool) -> Self {
        self.hide_single_page = hide;
        self
    }

    /// What page links show. The default is their section if they have one, or else their number.
    pub fn page_labels(mut self, labels: PageLabels) -> Self {
        self.page_labels = Some(labels);
        self
    }

    /// The page sizes to offer. The default is 10, 25, 50 and 100.
    pub fn sizes(mut self, sizes: impl IntoIterator<Item = u64>) -> Self {
        self.sizes = Some(sizes.into_iter().collect());
        self
    }

    /// Makes links swap the element at this CSS selector through htmx, and keep the history.
    /// Load [`SCRIPT`](crate::SCRIPT) too.
    pub fn htmx(mut self, selector: impl Into<String>) -> Self {
        self.htmx = Some(selector.into());
        self
    }

    /// The language, as a tag such as `pt-BR`. [`Nav::lang`](crate::Nav::lang) sets it for one request.
    pub fn lang(mut self, tag: impl Into<String>) -> Self {
        self.lang = Some(tag.into());
        self
    }

    /// What the items are called in the style's own language. In English, one word takes its regular plural.
    pub fn noun(mut self, noun: impl Into<Forms>) -> Self {
        self.noun = Some(noun.into());
        self
    }

    /// Replaces a message of the style's own language.
    pub fn message(mut self, message: Message, text: impl Into<Forms>) -> Self {
        self.messages.set(message, text.into());
        self
    }

    /// Adds a language, or changes a built-in one.
    pub fn language(mut self, tag: impl Into<String>, language: Language) -> Self {
        self.languages.insert(tag.into(), language);
        self
    }
}

/// A part of the bar. All but `Pages` are arrows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Part {
    /// The link to the first page.
    First,
    /// The link to the previous page.
    #[serde(alias = "previous")]
    Prev,
    /// The series of page links.
    Pages,
    /// The link to the next page.
    Next,
    /// The link to the last page.
    Last,
}

/// What the arrows show.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Arrows {
    /// Icons, which have spoken names.
    Icons,
    /// Icons and words: "Next".
    Words,
    /// Icons and, where it is known, the size of that page: "Next 7 results".
    Sizes,
}

/// What becomes of an arrow that leads nowhere.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Unavailable {
    /// It keeps its place, but is no link.
    #[default]
    Disable,
    /// It is left out.
    Hide,
}

/// What page links show.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PageLabels {
    /// "2".
    Number,
    /// "11 to 20".
    Range,
    /// "B", then "B (2)". A page that has no section shows its number.
    Section,
}
