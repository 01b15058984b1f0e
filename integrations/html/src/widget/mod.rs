//! Draws the widgets. Text reaches the output only through `Escaped`, `Escaping` or `Content`.

mod bar;
mod controls;
mod sort;
mod summary;

use std::cell::OnceCell;
use std::fmt::{self, Write};

use pagerkit_core::{Link, PageInfo};

use crate::escape::{Escaped, Escaping};
use crate::words::{Argument, Words};
use crate::{Element, Message, Part, Style, Theme};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Kind<'a> {
    Bar,
    Part(Part),
    Sections,
    Summary,
    Sizes,
    GoTo,
    More {
        on_sight: bool,
    },
    HeadLinks,
    Sort {
        key: &'a str,
        label: &'a str,
        in_header: bool,
    },
}

pub(crate) struct Draw<'a> {
    pub(crate) page: &'a PageInfo,
    pub(crate) style: &'a Style,
    pub(crate) theme: &'a Theme,
    pub(crate) words: Words<'a>,
    /// The escaped URL that numbered links share, and where their position goes.
    pub(crate) shared_url: OnceCell<Option<(String, usize)>>,
}

impl Draw<'_> {
    pub(crate) fn widget(&self, out: &mut String, kind: Kind<'_>) -> fmt::Result {
        match kind {
            Kind::Bar => self.bar(out),
            Kind::Part(part) => self.part_alone(out, part),
            Kind::Sections => self.sections(out),
            Kind::Summary => self.summary(out),
            Kind::Sizes => self.sizes(out),
            Kind::GoTo => self.go_to(out),
            Kind::More { on_sight } => self.more(out, on_sight),
            Kind::Sort {
                key,
                label,
                in_header,
            } => self.sort(out, key, label, in_header),
            Kind::HeadLinks => self.head_links(out),
        }
    }

    /// Starts a tag, and leaves it open for more attributes.
    #[inline]
    fn open(&self, out: &mut String, tag: &str, element: Element) -> fmt::Result {
        out.write_str(tag)?;
        match self.theme.of_element(element) {
            "" => Ok(()),
            classes => [" class=\"", classes, "\""]
                .iter()
                .try_for_each(|text| out.write_str(text)),
        }
    }

    /// Starts a widget's outermost tag, which says what language it is in.
    fn open_outer(&self, out: &mut String, tag: &str, element: Element) -> fmt::Result {
        self.open(out, tag, element)?;
        out.write_str(" lang=\"")?;
        Escaping(out).write_str(self.words.tag())?;
        out.write_str(if self.words.is_rtl() {
            "\" dir=\"rtl\""
        } else {
            "\""
        })
    }

    /// Starts a link that shows another page in this one's place.
    fn open_link(&self, out: &mut String, element: Element, link: Link<'_>) -> fmt::Result {
        self.open(out, "<a", element)?;
        out.write_str(" href=\"")?;
        self.url(out, link)?;
        out.write_str("\"")?;
        let Some(target) = self.style.htmx.as_ref().map(Escaped) else {
            return Ok(());
        };
        write!(
            out,
            r#" hx-get="{}" hx-target="{target}" hx-select="{target}" hx-swap="outerHTML show:top" hx-push-url="true""#,
            Escaped(link),
        )
    }

    fn url(&self, out: &mut String, link: Link<'_>) -> fmt::Result {
        let escape = || {
            let (url, mut escaped) = (self.page.__url_with_hole()?, String::with_capacity(128));
            Escaping(&mut escaped).write_str(&url).ok()?;
            let hole = escaped.find('\0')?;
            Some((escaped, hole))
        };
        match link
            .__position()
            .and_then(|position| Some((position, self.shared_url.get_or_init(escape).as_ref()?)))
        {
            Some((position, (url, hole))) => {
                out.push_str(&url[..*hole]);
                out.push_str(itoa::Buffer::new().format(position));
                out.write_str(&url[hole + 1..])
            }
            None => write!(Escaping(out), "{link}"),
        }
    }

    fn say(&self, out: &mut String, message: Message, arguments: &[Argument<'_>]) -> fmt::Result {
        self.words.say(&mut Escaping(out), message, arguments)
    }

    fn spoken_name(
        &self,
        out: &mut String,
        message: Message,
        arguments: &[Argument<'_>],
    ) -> fmt::Result {
        out.write_str(" aria-label=\"")?;
        self.say(out, message, arguments)?;
        out.write_str("\"")
    }

    /// Writes an `li`. A delimiter goes inside it, since a list may hold nothing else.
    fn item(
        &self,
        out: &mut String,
        element: Element,
        is_first: &mut bool,
        content: impl FnOnce(&mut String) -> fmt::Result,
    ) -> fmt::Result {
        self.open(out, "<li", element)?;
        out.write_str(">")?;
        let delimiter = self.style.delimiter.html();
        if !std::mem::take(is_first) && !delimiter.is_empty() {
            write!(out, r#"<span aria-hidden="true">{delimiter}</span>"#)?;
        }
        content(out)?;
        out.write_str("</li>")
    }

    fn open_list(&self, out: &mut String) -> fmt::Result {
        self.open(out, "<ul", Element::List)?;
        out.write_str(">")
    }
}
