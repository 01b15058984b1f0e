//! Links and header cells that change the order.

use std::fmt::{self, Write};

use super::RenderContext;
use crate::Element;
use crate::escape::Escaped;

impl RenderContext<'_> {
    /// With `header`, it is in a `th` that has those classes.
    pub(crate) fn sort(
        &self,
        out: &mut String,
        key: &str,
        label: &str,
        header: Option<&str>,
    ) -> fmt::Result {
        // Only the leading key counts as sorted by, so a table has one `aria-sort`.
        let leading = self.page.order().and_then(|order| order.terms().next());
        let sorted = leading
            .filter(|term| term.name() == key)
            .map(|term| match term.descends() {
                true => ("descending", self.style.sort_icon_for(true)),
                false => ("ascending", self.style.sort_icon_for(false)),
            });
        if let Some(classes) = header {
            out.write_str(r#"<th scope="col""#)?;
            if !classes.is_empty() {
                write!(out, r#" class="{classes}""#)?;
            }
            if let Some((direction, _)) = sorted {
                write!(out, r#" aria-sort="{direction}""#)?;
            }
            out.write_str(">")?;
        }
        let link = self.page.sort_link(key);
        if let Some(link) = link {
            self.open_link(out, Element::SortLink, link)?;
            self.focus_id(out, format_args!("sort {key}"))?;
            self.data_for_script(out)?;
            out.write_str(">")?;
        }
        write!(out, "{}", Escaped(label))?;
        if let Some(arrow) = sorted
            .map(|(_, icon)| icon.html())
            .filter(|icon| !icon.is_empty())
        {
            write!(out, r#"<span aria-hidden="true">&nbsp;{arrow}</span>"#)?;
        }
        out.write_str(if link.is_some() { "</a>" } else { "" })?;
        out.write_str(if header.is_some() { "</th>" } else { "" })
    }
}
