//! Draws the widgets. Text reaches the output only through `Escaped`, `Escaping` or `Content`.

mod bar;
mod controls;
mod htmx;
mod sort;
mod summary;

use std::cell::OnceCell;
use std::fmt::{self, Write};

use pagerkit_core::{Link, PageInfo};

pub(crate) use htmx::Load;

use crate::escape::{Escaped, Escaping};
use crate::words::{Placeholder, Words};
use crate::{Content, Element, Message, Part, Style, Theme};

#[derive(Debug, Clone, Copy)]
pub(crate) enum WidgetKind<'a> {
    Bar,
    Part(Part),
    Sections,
    Summary,
    Sizes,
    GoTo,
    Load(Load),
    HeadLinks,
    HiddenInputs(&'a [&'a str]),
    #[cfg(feature = "list")]
    List(crate::list::ListPart),
    Sort {
        key: &'a str,
        label: &'a str,
        in_header: bool,
    },
}

pub(crate) struct RenderContext<'a> {
    pub(crate) page: &'a PageInfo,
    pub(crate) style: &'a Style,
    pub(crate) theme: &'a Theme,
    pub(crate) words: Words<'a>,
    pub(crate) id: Option<&'a str>,
    /// The escaped URL that numbered links share, and where their position goes.
    pub(crate) shared_url: OnceCell<Option<(String, usize)>>,
}

impl RenderContext<'_> {
    pub(crate) fn widget(&self, out: &mut String, kind: WidgetKind<'_>) -> fmt::Result {
        match kind {
            WidgetKind::Bar => self.bar(out),
            WidgetKind::Part(part) => self.part_alone(out, part),
            WidgetKind::Sections => self.sections(out),
            WidgetKind::Summary => self.summary(out),
            WidgetKind::Sizes => self.sizes(out),
            WidgetKind::GoTo => self.go_to(out),
            WidgetKind::Load(load) => self.load(out, load),
            WidgetKind::Sort {
                key,
                label,
                in_header,
            } => self.sort(out, key, label, in_header.then_some("")),
            WidgetKind::HeadLinks => self.head_links(out),
            WidgetKind::HiddenInputs(inputs) => hidden_inputs(out, self.page.form(inputs).hidden()),
            #[cfg(feature = "list")]
            WidgetKind::List(part) => self.list_part(out, part),
        }
    }

    /// Starts a tag, and leaves it open for more attributes.
    #[inline]
    pub(crate) fn open(&self, out: &mut String, tag: &str, element: Element) -> fmt::Result {
        out.write_str(tag)?;
        match self.theme.of_element(element) {
            "" => Ok(()),
            classes => [" class=\"", classes, "\""]
                .iter()
                .try_for_each(|text| out.write_str(text)),
        }
    }

    /// Starts a widget's outermost tag, which says what language it is in.
    pub(crate) fn open_outer(&self, out: &mut String, tag: &str, element: Element) -> fmt::Result {
        self.open(out, tag, element)?;
        self.data_for_script(out)?;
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
        self.swap_by_htmx(out, link)
    }

    /// An id that is the same on every page of this pager, and differs from another pager's.
    pub(crate) fn id(&self, name: &str) -> String {
        let key = self.page.pager().url_scheme().query_key();
        let mut id = String::from("pk");
        for part in [key, self.id, Some(name)].into_iter().flatten() {
            id.push('-');
            for c in part.chars() {
                match c.is_alphanumeric() {
                    true => id.push(c),
                    false => id.push_str(&format!("_{:x}", c as u32)),
                }
            }
        }
        id
    }

    fn url(&self, out: &mut String, link: Link<'_>) -> fmt::Result {
        let escape = || {
            let (before, after) = self.page.link_template()?;
            let mut url = String::with_capacity(128);
            Escaping(&mut url).write_str(&before).ok()?;
            let hole = url.len();
            Escaping(&mut url).write_str(&after).ok()?;
            Some((url, hole))
        };
        let shared =
            |position: u64| Some((position, self.shared_url.get_or_init(escape).as_ref()?));
        match link.template_number().and_then(shared) {
            Some((position, (url, hole))) => {
                out.push_str(&url[..*hole]);
                out.push_str(itoa::Buffer::new().format(position));
                out.write_str(&url[*hole..])
            }
            None => write!(Escaping(out), "{link}"),
        }
    }

    pub(crate) fn say(
        &self,
        out: &mut String,
        message: Message,
        arguments: &[Placeholder<'_>],
    ) -> fmt::Result {
        self.words.say(&mut Escaping(out), message, arguments)
    }

    pub(crate) fn spoken_name(
        &self,
        out: &mut String,
        message: Message,
        arguments: &[Placeholder<'_>],
    ) -> fmt::Result {
        out.write_str(" aria-label=\"")?;
        self.say(out, message, arguments)?;
        out.write_str("\"")
    }

    /// Writes an `li`. The delimiter before it goes inside it, since a list may hold nothing else.
    fn item(
        &self,
        out: &mut String,
        (element, is_optional): (Element, bool),
        delimiter: Option<&Content>,
        content: impl FnOnce(&mut String) -> fmt::Result,
    ) -> fmt::Result {
        self.open_item(out, element, is_optional)?;
        out.write_str(">")?;
        if let Some(delimiter) = delimiter.map(Content::html).filter(|html| !html.is_empty()) {
            write!(out, r#"<span aria-hidden="true">{delimiter}</span>"#)?;
        }
        content(out)?;
        out.write_str("</li>")
    }

    fn open_item(&self, out: &mut String, element: Element, is_optional: bool) -> fmt::Result {
        match [element, Element::OptionalItem].map(|element| self.theme.of_element(element)) {
            [own, optional] if is_optional && !optional.is_empty() => {
                let space = if own.is_empty() { "" } else { " " };
                ["<li class=\"", own, space, optional, "\""]
                    .iter()
                    .try_for_each(|text| out.write_str(text))
            }
            _ => self.open(out, "<li", element),
        }
    }

    fn open_list(&self, out: &mut String) -> fmt::Result {
        self.open(out, "<ul", Element::List)?;
        out.write_str(">")
    }
}

pub(crate) fn hidden_inputs<'a>(
    out: &mut String,
    mut inputs: impl Iterator<Item = (&'a str, &'a str)>,
) -> fmt::Result {
    inputs.try_for_each(|(name, value)| {
        write!(
            out,
            r#"<input type="hidden" name="{}" value="{}">"#,
            Escaped(name),
            Escaped(value)
        )
    })
}
