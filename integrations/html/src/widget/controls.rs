//! The widgets that stand beside the bar.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use pagerkit_core::Link;

use super::{RenderContext, hidden_inputs};
use crate::escape::Escaped;
use crate::{Element, Message};

const DEFAULT_SIZES: [u64; 4] = [10, 25, 50, 100];

impl RenderContext<'_> {
    pub(super) fn sections(&self, out: &mut String) -> fmt::Result {
        if self.page.sections().next().is_none() {
            return Ok(());
        }
        self.open_outer(out, "<nav", Element::Nav)?;
        self.spoken_name(out, Message::Sections, &[])?;
        out.write_str(">")?;
        self.open_list(out)?;
        let is_first = &mut true;
        for link in self.page.sections() {
            let url = (link.section() != self.page.section()).then_some(link.into());
            let label = link.section().filter(|label| !label.trim().is_empty());
            self.choice(out, is_first, url, |out| {
                write!(out, "{}", Escaped(label.unwrap_or("–")))
            })?;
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
        let is_first = &mut true;
        for size in sizes {
            let link = self.page.size_link(size).filter(|_| size != current);
            self.choice(out, is_first, link, |out| self.words.number(out, size))?;
        }
        out.write_str("</ul></div>")
    }

    /// A link, or the choice that is made. Only the bar has an `aria-current`.
    fn choice(
        &self,
        out: &mut String,
        is_first: &mut bool,
        url: Option<Link<'_>>,
        label: impl FnOnce(&mut String) -> fmt::Result,
    ) -> fmt::Result {
        self.item(
            out,
            url.map_or(Element::CurrentItem, |_| Element::Item),
            is_first,
            |out| {
                match url {
                    Some(url) => self.open_link(out, Element::Link, url)?,
                    None => self.open(out, "<strong", Element::CurrentLink)?,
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
        write!(
            out,
            r#" type="number" name="{}" required min="1""#,
            Escaped(form.field())
        )?;
        // An estimate must not keep anyone from a page that exists.
        let is_sure = self
            .page
            .total()
            .is_none_or(|total| total.exact().is_some());
        if let Some(pages) = self.page.page_count().filter(|_| is_sure) {
            write!(out, r#" max="{pages}""#)?;
        }
        out.write_str("></label> ")?;
        self.open(out, "<button", Element::Button)?;
        out.write_str(" type=\"submit\">")?;
        self.say(out, Message::Go, &[])?;
        out.write_str("</button></form>")
    }

    pub(super) fn more(&self, out: &mut String, on_sight: bool) -> fmt::Result {
        let Some(url) = self.page.next_link().map(Escaped) else {
            return Ok(());
        };
        self.open_outer(out, "<a", Element::Button)?;
        write!(out, r#" href="{url}" rel="next""#)?;
        if let Some(container) = self.style.htmx.as_ref().map(Escaped) {
            // The URL is replaced, so that Back leaves the list and a reload keeps the place.
            write!(
                out,
                r#" hx-get="{url}" hx-target="this" hx-select="{container} &gt; *" hx-swap="outerHTML" hx-replace-url="true""#,
            )?;
            out.write_str(if on_sight {
                r#" hx-trigger="click, revealed""#
            } else {
                ""
            })?;
        }
        out.write_str(">")?;
        self.say(out, Message::More, &[])?;
        out.write_str("</a>")
    }

    pub(super) fn head_links(&self, out: &mut String) -> fmt::Result {
        // Bookmarks give one page many URLs.
        let canonical = self.page.pager().has_bookmarks();
        for (relation, link) in [
            ("canonical", canonical.then(|| self.page.canonical_link())),
            ("prev", self.page.prev_link()),
            ("next", self.page.next_link()),
        ] {
            if let Some(link) = link {
                write!(out, r#"<link rel="{relation}" href="{}">"#, Escaped(link))?;
            }
        }
        Ok(())
    }
}
