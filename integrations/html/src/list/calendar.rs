//! A calendar's periods, as rows of links.

use std::fmt::{self, Write};

use pagerkit_core::list::Listing;

use crate::widget::RenderContext;
use crate::{Element, Message};

impl RenderContext<'_> {
    pub(super) fn calendar(&self, out: &mut String, listing: Listing<'_>) -> fmt::Result {
        if listing.periods().iter().all(Vec::is_empty) {
            return Ok(());
        }
        self.open_outer(out, "<nav", Element::Screen)?;
        self.spoken_name(out, Message::Calendar, &[])?;
        out.write_str(">")?;
        for row in listing.periods() {
            // An empty period would lead nowhere, but the chosen one's link is the way back.
            let mut shown = row
                .iter()
                .filter(|period| period.count() > 0 || period.is_selected())
                .peekable();
            if shown.peek().is_none() {
                continue;
            }
            self.open(out, "<ul", Element::Chips)?;
            out.write_str(">")?;
            for period in shown {
                let (element, current) = match period.is_selected() {
                    true => (Element::SelectedChip, r#" aria-current="true""#),
                    false => (Element::Chip, ""),
                };
                let (name, id) = (period.name(), self.id(&format!("period {}", period.name())));
                out.write_str("<li>")?;
                self.open_url(out, element, period.link())?;
                write!(
                    out,
                    r#" id="{id}"{current}><time dir="ltr">{name}</time>&nbsp;<small>("#
                )?;
                self.words.number(out, period.count())?;
                out.write_str(")</small></a></li>")?;
            }
            out.write_str("</ul>")?;
        }
        out.write_str("</nav>")
    }
}
