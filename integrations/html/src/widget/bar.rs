//! The bar and its parts.

use std::fmt::{self, Write};

use pagerkit_core::{Link, PageLink};

use super::RenderContext;
use crate::escape::Escaped;
use crate::words::Placeholder::{Count, Number, Text};
use crate::{Arrows, Content, Element, Message, PageLabels, Part, Unavailable};

const ALL_PARTS: [Part; 5] = [Part::First, Part::Prev, Part::Pages, Part::Next, Part::Last];

struct Arrow<'a> {
    part: Part,
    link: Option<Link<'a>>,
    /// Browsers mirror the default icons in right-to-left text.
    icon: &'a str,
    word: Message,
    /// The message that names the size of its page.
    sized: Option<Message>,
}

impl RenderContext<'_> {
    pub(super) fn bar(&self, out: &mut String) -> fmt::Result {
        if self.style.hide_single_page && self.page.is_first() && self.page.is_last() {
            return Ok(());
        }
        out.write_str(self.style.before.html())?;
        self.open_outer(out, "<nav", Element::Nav)?;
        self.spoken_name(out, Message::Nav, &[])?;
        out.write_str(">")?;
        self.open_list(out)?;
        self.items(out, self.style.parts.as_deref().unwrap_or(&ALL_PARTS))?;
        out.write_str("</ul></nav>")?;
        out.write_str(self.style.after.html())
    }

    /// Even one arrow is in a list, since Bootstrap and Bulma style links only inside theirs.
    pub(super) fn part_alone(&self, out: &mut String, part: Part) -> fmt::Result {
        if self
            .arrow(part)
            .map_or(self.page.number().is_none(), |arrow| self.hides(&arrow))
        {
            return Ok(());
        }
        self.open_outer(out, "<ul", Element::List)?;
        out.write_str(">")?;
        self.items(out, &[part])?;
        out.write_str("</ul>")
    }

    fn items(&self, out: &mut String, parts: &[Part]) -> fmt::Result {
        let is_first = &mut true;
        parts.iter().try_for_each(|part| match self.arrow(*part) {
            None => self.page_items(out, is_first),
            Some(arrow) if self.hides(&arrow) => Ok(()),
            Some(arrow) => {
                let item = arrow.link.map_or(Element::DisabledItem, |_| Element::Item);
                self.item(out, item, is_first, |out| self.draw_arrow(out, &arrow))
            }
        })
    }

    fn arrow(&self, part: Part) -> Option<Arrow<'_>> {
        let page = self.page;
        let (link, icon, word, sized) = match part {
            Part::First => (
                page.has_prev().then(|| page.first_link()),
                "«",
                Message::First,
                None,
            ),
            Part::Prev => (
                page.prev_link(),
                "‹",
                Message::Prev,
                Some(Message::PrevSized),
            ),
            Part::Next => (
                page.next_link(),
                "›",
                Message::Next,
                Some(Message::NextSized),
            ),
            Part::Last => (
                page.last_link().filter(|_| !page.is_last()),
                "»",
                Message::Last,
                None,
            ),
            Part::Pages => return None,
        };
        let icon = self.style.icons.get(&part).map_or(icon, Content::html);
        Some(Arrow {
            part,
            link,
            icon,
            word,
            sized,
        })
    }

    fn hides(&self, arrow: &Arrow<'_>) -> bool {
        arrow.link.is_none() && self.style.unavailable == Unavailable::Hide
    }

    fn draw_arrow(&self, out: &mut String, arrow: &Arrow<'_>) -> fmt::Result {
        match &arrow.link {
            Some(link) => {
                self.open_link(out, Element::Link, *link)?;
                out.write_str(match arrow.part {
                    Part::Prev => " rel=\"prev\"",
                    Part::Next => " rel=\"next\"",
                    _ => "",
                })?;
            }
            None => {
                self.open(out, "<span", Element::DisabledLink)?;
                out.write_str(" aria-disabled=\"true\"")?;
            }
        }
        let label = self.style.labels.get(&arrow.part).map(Content::html);
        let shows_words = self.arrows() != Arrows::Icons || arrow.icon.is_empty();
        if label.map_or(shows_words, |label| !label.is_empty()) {
            out.write_str(">")?;
            self.icon_and_words(out, arrow, label)?;
        } else {
            // A plain span may have no name, and this one must not pass for a link.
            out.write_str(if arrow.link.is_none() {
                " role=\"img\""
            } else {
                ""
            })?;
            self.spoken_name(out, arrow.word, &[])?;
            out.write_str(">")?;
            out.write_str(arrow.icon)?;
        }
        out.write_str(if arrow.link.is_some() {
            "</a>"
        } else {
            "</span>"
        })
    }

    fn arrows(&self) -> Arrows {
        let default = self.page.number().map_or(Arrows::Words, |_| Arrows::Icons);
        self.style.arrows.unwrap_or(default)
    }

    fn icon_and_words(
        &self,
        out: &mut String,
        arrow: &Arrow<'_>,
        label: Option<&str>,
    ) -> fmt::Result {
        let (icon, leads) = (arrow.icon, matches!(arrow.part, Part::First | Part::Prev));
        if leads && !icon.is_empty() {
            write!(out, r#"<span aria-hidden="true">{icon}&nbsp;</span>"#)?;
        }
        let page = arrow.link.and_then(|link| link.page());
        let size = page.and_then(|page| Some(page.last_item()? - page.first_item()? + 1));
        match (label, arrow.sized.zip(size)) {
            (Some(label), _) => out.write_str(label)?,
            (_, Some((message, size))) if self.arrows() == Arrows::Sizes => {
                self.say(out, message, &[Count(size)])?;
            }
            _ => self.say(out, arrow.word, &[])?,
        }
        if !leads && !icon.is_empty() {
            write!(out, r#"<span aria-hidden="true">&nbsp;{icon}</span>"#)?;
        }
        Ok(())
    }

    fn page_items(&self, out: &mut String, is_first: &mut bool) -> fmt::Result {
        let mut written = Ok(());
        self.page.visit_series(|slot| {
            written = written.and_then(|()| match slot {
                Some(link) => {
                    let item = if link.is_current() {
                        Element::CurrentItem
                    } else {
                        Element::Item
                    };
                    self.item(out, item, is_first, |out| self.page_link(out, link))
                }
                None => self.gap(out),
            });
        });
        written
    }

    fn gap(&self, out: &mut String) -> fmt::Result {
        self.open(out, "<li", Element::DisabledItem)?;
        out.write_str(" aria-hidden=\"true\">")?;
        out.write_str(self.style.delimiter.html())?;
        self.open(out, "<span", Element::Gap)?;
        out.write_str(">")?;
        out.write_str(self.style.gap.as_ref().map_or("…", Content::html))?;
        out.write_str("</span></li>")
    }

    fn page_link(&self, out: &mut String, link: PageLink<'_>) -> fmt::Result {
        if link.is_current() {
            self.open_link(out, Element::CurrentLink, link.into())?;
            out.write_str(" aria-current=\"page\"")?;
        } else {
            self.open_link(out, Element::Link, link.into())?;
        }
        let labels = self.style.page_labels.unwrap_or(PageLabels::Section);
        if labels == PageLabels::Range
            && let Some(first) = link.first_item()
        {
            out.write_str(">")?;
            let first = Number("first", first);
            match link.last_item() {
                Some(last) => self.say(out, Message::PageRange, &[first, Number("last", last)])?,
                None => self.say(out, Message::PageRangeOpen, &[first])?,
            }
        } else if labels == PageLabels::Section
            && let Some(section) = link.section().filter(|label| !label.trim().is_empty())
        {
            out.write_str(">")?;
            match link.section_part() {
                Some(part @ 2..) => {
                    let arguments = [Text("section", section), Number("part", part)];
                    self.say(out, Message::SectionPart, &arguments)?;
                }
                _ => write!(out, "{}", Escaped(section))?,
            }
        } else {
            self.spoken_name(out, Message::Page, &[Number("page", link.number())])?;
            out.write_str(">")?;
            self.words.number(out, link.number())?;
        }
        out.write_str("</a>")
    }
}
