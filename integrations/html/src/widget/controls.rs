//! The widgets that stand beside the bar.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use pagerkit_core::Link;

use super::{RenderContext, hidden_inputs};
use crate::escape::Escaped;
use crate::{Element, Message};

const DEFAULT_SIZES: [u64; 4] = [10, 25, 50, 100];

/// The numbers that the pager reads. It keeps the browser from sending what would be taken for page 1.
const TYPED_NUMBER: &str = concat!(
    r"(?=[\s,.'’٬0-9٠-٩۰-۹०-९০-৯๐-๙༠-༩၀-၉０-９]*$)\s*(?![0٠۰०০๐༠၀０])",
    r"(?:\p{Nd}+|\p{Nd}{1,3}([ \u00a0\u2009\u202f,.'’٬])(?:(?:\p{Nd}{2}\1)*|(?:\p{Nd}{3}\1)*)\p{Nd}{3})\s*",
);

impl RenderContext<'_> {
    pub(super) fn sections(&self, out: &mut String) -> fmt::Result {
        if self.page.sections().next().is_none() {
            return Ok(());
        }
        self.open_outer(out, "<nav", Element::Nav)?;
        self.spoken_name(out, Message::Sections, &[])?;
        out.write_str(">")?;
        self.open_list(out)?;
        for (index, link) in self.page.sections().enumerate() {
            let url = (link.section() != self.page.section()).then_some(link.into());
            let label = link.section().filter(|label| !label.trim().is_empty());
            self.choice(
                out,
                index == 0,
                format_args!("section{index}"),
                url,
                |out| write!(out, "{}", Escaped(label.unwrap_or("–"))),
            )?;
        }
        out.write_str("</ul></nav>")
    }

    /// Links, since a form could not work out which page of the new size to ask for.
    pub(super) fn sizes(&self, out: &mut String) -> fmt::Result {
        let current = self.page.per_page();
        let offered = self.style.sizes.as_deref().unwrap_or(&DEFAULT_SIZES);
        let mut sizes = BTreeSet::from_iter(offered.iter().copied().chain([current]));
        sizes.retain(|size| self.page.size_link(*size).is_some());
        if sizes.len() < 2 {
            return Ok(());
        }
        self.open_outer(out, "<div", Element::Controls)?;
        out.write_str(" role=\"group\"")?;
        self.spoken_name(out, Message::PerPage, &[])?;
        out.write_str("><span aria-hidden=\"true\">")?;
        self.say(out, Message::PerPage, &[])?;
        out.write_str("</span>")?;
        self.open_list(out)?;
        for (index, size) in sizes.into_iter().enumerate() {
            let link = self.page.size_link(size).filter(|_| size != current);
            self.choice(out, index == 0, format_args!("size{size}"), link, |out| {
                self.words.number(out, size)
            })?;
        }
        out.write_str("</ul></div>")
    }

    /// A link, or the choice that is made. Only the bar has an `aria-current`.
    fn choice(
        &self,
        out: &mut String,
        is_first: bool,
        name: fmt::Arguments<'_>,
        url: Option<Link<'_>>,
        label: impl FnOnce(&mut String) -> fmt::Result,
    ) -> fmt::Result {
        self.item(
            out,
            (url.map_or(Element::CurrentItem, |_| Element::Item), false),
            (!is_first).then_some(&self.style.delimiter),
            |out| {
                match url {
                    Some(url) => {
                        self.open_link(out, Element::Link, url)?;
                        self.focus_id(out, name)?;
                    }
                    None => {
                        self.open(out, "<strong", Element::CurrentLink)?;
                        self.focus_id_of_text(out, name)?;
                    }
                }
                out.write_str(">")?;
                label(out)?;
                out.write_str(if url.is_some() { "</a>" } else { "</strong>" })
            },
        )
    }

    pub(super) fn go_to(&self, out: &mut String) -> fmt::Result {
        let is_only_page = self.page.is_first() && self.page.is_last();
        let Some(form) = self.page.go_to_form().filter(|_| !is_only_page) else {
            return Ok(());
        };
        self.open_outer(out, "<form", Element::Controls)?;
        write!(out, r#" method="get" action="{}">"#, Escaped(form.action()))?;
        hidden_inputs(out, form.hidden())?;
        self.open(out, "<label", Element::Controls)?;
        out.write_str(">")?;
        self.say(out, Message::GoTo, &[])?;
        self.open(out, " <input", Element::Input)?;
        write!(out, r#" name="{}" required"#, Escaped(form.field()))?;
        // An estimate must not keep anyone from a page that exists.
        let is_sure = self
            .page
            .total()
            .is_none_or(|total| total.exact().is_some());
        let last = self.page.page_count().filter(|_| is_sure);
        // A browser refuses or misreads a number as the bar writes it, such as `1.000`, unless the input is text.
        match last.filter(|last| self.words.decimal(&last.to_string()) == last.to_string()) {
            Some(last) => write!(out, r#" type="number" min="1" max="{last}""#)?,
            None => write!(
                out,
                r#" type="text" inputmode="numeric" size="7" pattern="{TYPED_NUMBER}""#
            )?,
        }
        out.write_str("></label> ")?;
        self.open(out, "<button", Element::Button)?;
        out.write_str(" type=\"submit\">")?;
        self.say(out, Message::Go, &[])?;
        out.write_str("</button></form>")
    }

    pub(super) fn head_links(&self, out: &mut String) -> fmt::Result {
        // Bookmarks give one page many URLs.
        let canonical = self.page.pager().has_bookmarks();
        let ends = self.style.first_last_in_head;
        for (relation, link) in [
            ("canonical", canonical.then(|| self.page.canonical_link())),
            (
                "first",
                (ends && self.page.has_prev()).then(|| self.page.first_link()),
            ),
            ("prev", self.page.prev_link()),
            ("next", self.page.next_link()),
            (
                "last",
                self.page
                    .last_link()
                    .filter(|_| ends && !self.page.is_last()),
            ),
        ] {
            if let Some(link) = link {
                write!(out, r#"<link rel="{relation}" href="{}">"#, Escaped(link))?;
            }
        }
        Ok(())
    }
}
