//! The entry point: a page, a style and a language, and the widgets that they give.

use std::fmt::{self, Display};
use std::sync::LazyLock;

use pagerkit_core::{PageInfo, Pager};

use crate::widget::{Load, RenderContext, WidgetKind};
use crate::words::Words;
use crate::{Part, Style, Theme};

static DEFAULT_STYLE: LazyLock<Style> = LazyLock::new(Style::new);

/// The navigation of `page`, in its pager's [`Style`]. It displays as the whole bar.
pub fn nav(page: &PageInfo) -> Nav<'_> {
    Nav {
        page,
        style: style_of(page.pager()),
        theme: None,
        lang: None,
        id: None,
    }
}

pub(crate) fn style_of(pager: &Pager) -> &Style {
    pager.config_section().unwrap_or(&DEFAULT_STYLE)
}

/// A page's navigation. It displays as the whole bar, and its methods give the other widgets.
///
/// A widget that has nothing to show is empty. None needs JavaScript, or has an inline script or style.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Nav<'a> {
    page: &'a PageInfo,
    style: &'a Style,
    theme: Option<&'a Theme>,
    lang: Option<&'a str>,
    id: Option<&'a str>,
}

/// A piece of HTML. Display it, as with `write!` to any `fmt::Write`.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Widget<'a> {
    nav: Nav<'a>,
    kind: WidgetKind<'a>,
}

impl<'a> Nav<'a> {
    /// Uses this style in place of the pager's.
    pub fn style(mut self, style: &'a Style) -> Self {
        self.style = style;
        self
    }

    /// Uses this theme in place of the style's.
    pub fn theme(mut self, theme: &'a Theme) -> Self {
        self.theme = Some(theme);
        self
    }

    /// Uses the language of a tag, or the best of an `Accept-Language` header.
    ///
    /// An unknown one falls back by region, as from `pt-BR` to `pt`, then to the style's, then to English.
    pub fn lang(mut self, tags: &'a str) -> Self {
        self.lang = Some(tags);
        self
    }

    /// Puts this name in the widgets' ids, so that a second copy of a widget does not repeat those of the first.
    ///
    /// Links have ids if the style has [`htmx`](Style::htmx), which finds the link that had the focus by its id.
    pub fn id(mut self, name: &'a str) -> Self {
        self.id = Some(name);
        self
    }

    /// The whole bar, in a labelled `nav`.
    pub fn bar(self) -> Widget<'a> {
        self.widget(WidgetKind::Bar)
    }

    /// The arrow to the first page, alone.
    pub fn first(self) -> Widget<'a> {
        self.widget(WidgetKind::Part(Part::First))
    }

    /// The arrow to the previous page, alone.
    pub fn prev(self) -> Widget<'a> {
        self.widget(WidgetKind::Part(Part::Prev))
    }

    /// The list of page links, alone.
    pub fn pages(self) -> Widget<'a> {
        self.widget(WidgetKind::Part(Part::Pages))
    }

    /// The arrow to the next page, alone.
    pub fn next(self) -> Widget<'a> {
        self.widget(WidgetKind::Part(Part::Next))
    }

    /// The arrow to the last page, alone.
    pub fn last(self) -> Widget<'a> {
        self.widget(WidgetKind::Part(Part::Last))
    }

    /// A link to each section, such as an index from A to Z.
    pub fn sections(self) -> Widget<'a> {
        self.widget(WidgetKind::Sections)
    }

    /// "Results 51 to 60 of 67 (Page 6 of 7)", in a `p`.
    pub fn summary(self) -> Widget<'a> {
        self.widget(WidgetKind::Summary)
    }

    /// The summary as plain text, which is not escaped.
    pub fn summary_text(self) -> String {
        self.draw().summary_text()
    }

    /// A link for each page size, which keeps the first item in view. It needs a `size_key`.
    pub fn sizes(self) -> Widget<'a> {
        self.widget(WidgetKind::Sizes)
    }

    /// A form that goes to a page by its number.
    pub fn go_to(self) -> Widget<'a> {
        self.widget(WidgetKind::GoTo)
    }

    /// A link to the next page. With [`Style::htmx`], that page's content takes the link's place.
    pub fn load_more(self) -> Widget<'a> {
        self.widget(WidgetKind::Load(Load::Next))
    }

    /// [`load_more`](Self::load_more), which htmx also follows when it scrolls into view.
    pub fn infinite_scroll(self) -> Widget<'a> {
        self.widget(WidgetKind::Load(Load::NextOnSight))
    }

    /// A link to the previous page, for the top of a list that ends with [`load_more`](Self::load_more) or
    /// [`infinite_scroll`](Self::infinite_scroll). With [`Style::htmx`], that page's content takes the link's place.
    pub fn load_prev(self) -> Widget<'a> {
        self.widget(WidgetKind::Load(Load::Prev))
    }

    /// `<link rel="prev">` and `<link rel="next">`, for the document's head. With bookmarks,
    /// `<link rel="canonical">` too. [`Style::first_last_in_head`] adds the first and the last page.
    pub fn head_links(self) -> Widget<'a> {
        self.widget(WidgetKind::HeadLinks)
    }

    /// A link that sorts by `key`, ascending first and then toggling, with an arrow if the page is
    /// sorted by it. For a key that cannot be sorted by, it is the label alone.
    pub fn sort_link(self, key: &'a str, label: &'a str) -> Widget<'a> {
        self.widget(WidgetKind::Sort {
            key,
            label,
            in_header: false,
        })
    }

    /// [`sort_link`](Self::sort_link) in a `th`, which has `aria-sort` if the page is sorted by `key`.
    pub fn sort_header(self, key: &'a str, label: &'a str) -> Widget<'a> {
        self.widget(WidgetKind::Sort {
            key,
            label,
            in_header: true,
        })
    }

    /// The hidden inputs of a form of your own that has inputs with these names. With them, the form leads to the
    /// first page, and keeps the sort, the size and every other parameter. Its action is that of `PageInfo::form`.
    pub fn hidden_inputs(self, inputs: &'a [&'a str]) -> Widget<'a> {
        self.widget(WidgetKind::HiddenInputs(inputs))
    }

    pub(crate) fn widget(self, kind: WidgetKind<'a>) -> Widget<'a> {
        Widget { nav: self, kind }
    }

    pub(crate) fn draw(self) -> RenderContext<'a> {
        RenderContext {
            page: self.page,
            style: self.style,
            theme: self.theme.unwrap_or(&self.style.theme),
            id: self.id,
            shared_url: Default::default(),
            words: Words::choose(self.style, self.lang),
        }
    }
}

impl Display for Nav<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bar().fmt(f)
    }
}

impl Display for Widget<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Many small writes to a string, and one to the formatter, take a fraction of the time.
        let mut html = String::with_capacity(1000);
        self.nav.draw().widget(&mut html, self.kind)?;
        f.write_str(&html)
    }
}
