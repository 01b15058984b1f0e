//! The links from an item's own page to its neighbours' and back to the list.

use std::fmt::{self, Display, Write};

use pagerkit_core::{Neighbours, Pager, Total};

use crate::escape::Escaped;
use crate::nav::style_of;
use crate::widget::RenderContext;
use crate::words::Placeholder::{Count, Number, Text};
use crate::{Content, Element, Message, Nav, Part, Style, Theme, Unavailable, nav};

/// Previous, "17 of 412", Next and "Back to the list". Each link keeps the list's sort, size, filters and search.
///
/// `path_of` gives the path of an item's own page.
pub fn neighbours<'a, T>(
    found: &'a Neighbours<T>,
    list_path: &str,
    path_of: impl Fn(&T) -> String,
) -> NeighbourLinks<'a> {
    let url = |item: Option<&T>| item.map(|item| found.item_url(&path_of(item)));
    NeighbourLinks {
        prev: url(found.prev()),
        next: url(found.next()),
        list: found.list_url(list_path),
        position: found.position().map(|position| (position, found.total())),
        style: style_of(found.pager()),
        theme: None,
        lang: None,
    }
}

/// The widget of [`neighbours`], in its pager's [`Style`]. It displays as HTML.
#[derive(Debug, Clone)]
#[must_use]
pub struct NeighbourLinks<'a> {
    prev: Option<String>,
    next: Option<String>,
    list: String,
    position: Option<(u64, Option<Total>)>,
    style: &'a Style,
    theme: Option<&'a Theme>,
    lang: Option<&'a str>,
}

impl<'a> NeighbourLinks<'a> {
    /// Uses this theme in place of the style's.
    pub fn theme(mut self, theme: &'a Theme) -> Self {
        self.theme = Some(theme);
        self
    }

    /// Uses the language of a tag, or the best of an `Accept-Language` header.
    pub fn lang(mut self, tags: &'a str) -> Self {
        self.lang = Some(tags);
        self
    }

    fn draw(&self, out: &mut String, context: &RenderContext<'_>) -> fmt::Result {
        context.open_outer(out, "<nav", Element::Toolbar)?;
        context.spoken_name(out, Message::Nav, &[])?;
        context.open(out, "><ul", Element::List)?;
        out.write_str(">")?;
        link(
            out,
            context,
            Some(&self.list),
            "",
            &Escaped(context.words.text(Message::Back, &[])).to_string(),
        )?;
        out.write_str("</ul>")?;
        if let Some((position, total)) = self.position {
            let mut text = String::new();
            context.words.number(&mut text, position)?;
            let message = match total {
                Some(Total::Exact(_)) => Message::OfExact,
                Some(Total::AtLeast(_)) => Message::OfAtLeast,
                _ => Message::OfEstimated,
            };
            if let Some(total) = total.map(Total::value) {
                text = context.words.text(
                    message,
                    &[Count(total), Text("items", &text), Number("total", total)],
                );
            }
            context.open(out, "<p", Element::Summary)?;
            write!(out, ">{}</p>", Escaped(text))?;
        }
        context.open(out, "<ul", Element::List)?;
        out.write_str(">")?;
        for (part, url, message, usual) in [
            (Part::Prev, &self.prev, Message::Prev, "‹"),
            (Part::Next, &self.next, Message::Next, "›"),
        ] {
            let icon = self.style.icons.get(&part).map_or(usual, Content::html);
            let word = Escaped(context.words.text(message, &[]));
            let (rel, label) = match part {
                Part::Prev => (
                    r#" rel="prev""#,
                    format!(r#"<span aria-hidden="true">{icon}&nbsp;</span>{word}"#),
                ),
                _ => (
                    r#" rel="next""#,
                    format!(r#"{word}<span aria-hidden="true">&nbsp;{icon}</span>"#),
                ),
            };
            if url.is_some() || self.style.unavailable != Unavailable::Hide {
                link(out, context, url.as_deref(), rel, &label)?;
            }
        }
        out.write_str("</ul></nav>")
    }
}

/// `rel` and `label` are HTML.
fn link(
    out: &mut String,
    context: &RenderContext<'_>,
    url: Option<&str>,
    rel: &str,
    label: &str,
) -> fmt::Result {
    context.open(
        out,
        "<li",
        url.map_or(Element::DisabledItem, |_| Element::Item),
    )?;
    match url {
        Some(url) => {
            context.open(out, "><a", Element::Link)?;
            write!(out, r#" href="{}"{rel}>{label}</a></li>"#, Escaped(url))
        }
        None => {
            context.open(out, "><span", Element::DisabledLink)?;
            write!(out, r#" aria-disabled="true">{label}</span></li>"#)
        }
    }
}

impl Display for NeighbourLinks<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Widgets are drawn for a page, though this one reads nothing from it.
        let page = Pager::default().locate(0, 1).map_err(|_| fmt::Error)?;
        let nav = self
            .theme
            .into_iter()
            .fold(nav(&page).style(self.style), Nav::theme);
        let mut html = String::new();
        self.draw(
            &mut html,
            &self.lang.into_iter().fold(nav, Nav::lang).draw(),
        )?;
        f.write_str(&html)
    }
}
