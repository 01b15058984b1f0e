//! Links that add or remove one filter: the active filters, and the values of facets.

use std::fmt::{self, Write};

use pagerkit_core::list::{FacetValue, FieldInfo, Listing, Value};

use crate::escape::Escaped;
use crate::widget::RenderContext;
use crate::words::Placeholder;
use crate::{Element, Message};

impl RenderContext<'_> {
    pub(super) fn active_filters(&self, out: &mut String, listing: Listing<'_>) -> fmt::Result {
        let search = Some(listing.search().trim())
            .filter(|text| !text.is_empty() && listing.search_refusal().is_none());
        let search = search.map(|text| {
            let field = self.words.text(Message::Search, &[]);
            let label = self.words.text(
                Message::Is,
                &[
                    Placeholder::Text("field", &field),
                    Placeholder::Text("value", text),
                ],
            );
            (label, listing.url(|_| true, false))
        });
        let filters = listing.filters().iter().filter_map(|filter| {
            let label = self.filter_label(listing.fields().get(filter.field())?, filter)?;
            Some((
                label,
                listing.url(|other| !std::ptr::eq(other, filter), true),
            ))
        });
        let all = Vec::from_iter(search.into_iter().chain(filters));
        if all.is_empty() {
            return Ok(());
        }
        self.open_outer(out, "<ul", Element::Chips)?;
        self.spoken_name(out, Message::ActiveFilters, &[])?;
        out.write_str(">")?;
        for (at, (label, url)) in all.iter().enumerate() {
            out.write_str("<li>")?;
            self.open_url(out, Element::SelectedChip, url)?;
            // By its place, so that the focus goes on to the one that follows.
            write!(out, r#" id="{}""#, self.id(&format!("active{at}")))?;
            self.spoken_name(out, Message::Remove, &[Placeholder::Text("filter", label)])?;
            write!(
                out,
                r#"><bdi>{}</bdi><span aria-hidden="true">&nbsp;×</span></a></li>"#,
                Escaped(label)
            )?;
        }
        if all.len() > 1 {
            out.write_str("<li>")?;
            self.open_url(out, Element::Chip, &listing.url(|_| false, false))?;
            out.write_str(">")?;
            self.say(out, Message::Clear, &[])?;
            out.write_str("</a></li>")?;
        }
        out.write_str("</ul>")
    }

    pub(super) fn facets(&self, out: &mut String, listing: Listing<'_>) -> fmt::Result {
        let filled = listing
            .facets()
            .iter()
            .filter(|facet| !facet.values().is_empty());
        let filled = Vec::from_iter(
            filled.filter_map(|facet| Some((facet, listing.fields().get(facet.field())?))),
        );
        if filled.is_empty() {
            return Ok(());
        }
        self.open_outer(out, "<div", Element::Screen)?;
        out.write_str(">")?;
        for (facet, field) in filled {
            let id = self.id(&format!("facet {}", field.name()));
            self.open(out, "<div><div", Element::FieldLabel)?;
            write!(
                out,
                r#" id="{id}">{}</div>"#,
                Escaped(self.field_label(field))
            )?;
            self.open(out, "<ul", Element::Chips)?;
            write!(out, r#" aria-labelledby="{id}">"#)?;
            facet
                .values()
                .iter()
                .enumerate()
                .try_for_each(|(at, value)| {
                    self.facet_value(out, field, value, &format!("{id}-{at}"))
                })?;
            if facet.is_truncated() {
                out.write_str("<li>")?;
                self.say(out, Message::MoreValues, &[])?;
                out.write_str("</li>")?;
            }
            out.write_str("</ul></div>")?;
        }
        out.write_str("</div>")
    }

    /// Choosing a value changes none of its own facet's counts, so its place, and its `id`, stay the same.
    fn facet_value(
        &self,
        out: &mut String,
        field: &FieldInfo,
        value: &FacetValue,
        id: &str,
    ) -> fmt::Result {
        let label = match self.value_label(field, value.value()) {
            _ if *value.value() == Value::Null => self.words.text(Message::NoValue, &[]),
            blank if blank.trim().is_empty() => self.words.text(Message::Blank, &[]),
            label => label,
        };
        out.write_str("<li>")?;
        match value.link() {
            Some(url) => self.open_url(
                out,
                if value.is_selected() {
                    Element::SelectedChip
                } else {
                    Element::Chip
                },
                url,
            )?,
            None => out.write_str("<span")?,
        }
        let current = if value.is_selected() {
            r#" aria-current="true""#
        } else {
            ""
        };
        write!(
            out,
            r#" id="{id}"{current}><bdi>{}</bdi>&nbsp;<small>("#,
            Escaped(label)
        )?;
        self.words.number(out, value.count())?;
        out.write_str(if value.link().is_some() {
            ")</small></a></li>"
        } else {
            ")</small></span></li>"
        })
    }
}
