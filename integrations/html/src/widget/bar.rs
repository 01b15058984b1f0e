//! The bar and its parts.

use std::fmt::{self, Write};

use pagerkit_core::{Link, PageLink};

use super::RenderContext;
use crate::escape::Escaped;
use crate::words::Placeholder::{Count, Number, Text};
use crate::{Arrows, Content, Element, Message, PageLabels, Part, Unavailable};

const ALL_PARTS: [Part; 5] = [Part::First, Part::Prev, Part::Pages, Part::Next, Part::Last];

/// How many page links fit between four arrows at 360 px, in every built-in theme.
const NARROW_LINKS: u64 = 3;

/// Once their numbers reach this, only one does.
const FIRST_WIDE_NUMBER: u64 = 1000;

struct Arrow<'a> {
    part: Part,
    link: Option<Link<'a>>,
    /// Browsers mirror the default icons in right-to-left text.
    icon: &'a str,
    word: Message,
    /// The message that names the size of its page.
    sized: Option<Message>,
}

impl<'a> RenderContext<'a> {
    pub(super) fn bar(&self, out: &mut String) -> fmt::Result {
        let is_only_page = self.page.is_first() && self.page.is_last();
        if is_only_page && (self.style.hide_single_page || self.page.window().is_empty()) {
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
        let mut delimiter = None;
        for part in parts {
            match self.arrow(*part) {
                None => self.page_items(
                    out,
                    &mut delimiter,
                    ALL_PARTS.iter().all(|part| parts.contains(part)),
                )?,
                Some(arrow) if self.hides(&arrow) => {}
                Some(arrow) => {
                    let item = arrow.link.map_or(Element::DisabledItem, |_| Element::Item);
                    self.item(out, (item, false), delimiter, |out| {
                        self.draw_arrow(out, &arrow)
                    })?;
                    delimiter = Some(&self.style.delimiter);
                }
            }
        }
        Ok(())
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
                self.focus_id(out, format_args!("{:?}", arrow.part))?;
                out.write_str(match arrow.part {
                    Part::Prev => " rel=\"prev\"",
                    Part::Next => " rel=\"next\"",
                    _ => "",
                })?;
            }
            None => {
                self.open(out, "<span", Element::DisabledLink)?;
                self.focus_id_of_text(out, format_args!("{:?}", arrow.part))?;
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

    /// With `has_arrows`, the arrows reach every page, so a narrow screen can do without the distant links.
    fn page_items(
        &self,
        out: &mut String,
        delimiter: &mut Option<&'a Content>,
        has_arrows: bool,
    ) -> fmt::Result {
        let current = self.page.number().unwrap_or(1);
        let can_shrink = has_arrows
            && !self.page.is_out_of_bounds()
            && self
                .page
                .page_count()
                .is_none_or(|pages| pages > NARROW_LINKS);
        let reach = u64::from(current < FIRST_WIDE_NUMBER - 1);
        let between = self
            .style
            .page_delimiter
            .as_ref()
            .unwrap_or(&self.style.delimiter);
        let mut written = Ok(());
        self.page.visit_series(|slot| {
            written = written.and_then(|()| match slot {
                Some(link) => {
                    let item = if link.is_current() {
                        Element::CurrentItem
                    } else {
                        Element::Item
                    };
                    let is_optional = can_shrink && link.number().abs_diff(current) > reach;
                    self.item(out, (item, is_optional), *delimiter, |out| {
                        self.page_link(out, link)
                    })
                }
                None => self.gap(out, between, can_shrink),
            });
            *delimiter = Some(between);
        });
        *delimiter = delimiter.and(Some(&self.style.delimiter));
        written
    }

    fn gap(&self, out: &mut String, delimiter: &Content, is_optional: bool) -> fmt::Result {
        self.open_item(out, Element::DisabledItem, is_optional)?;
        out.write_str(" aria-hidden=\"true\">")?;
        out.write_str(delimiter.html())?;
        self.open(out, "<span", Element::Gap)?;
        out.write_str(">")?;
        out.write_str(self.style.gap.as_ref().map_or("…", Content::html))?;
        out.write_str("</span></li>")
    }

    fn page_link(&self, out: &mut String, link: PageLink<'_>) -> fmt::Result {
        let is_text = link.is_current() && self.style.current_as_text;
        if is_text {
            self.open(out, "<span", Element::CurrentLink)?;
            self.focus_id_of_text(out, link.number())?;
        } else {
            let element = if link.is_current() {
                Element::CurrentLink
            } else {
                Element::Link
            };
            self.open_link(out, element, link.into())?;
            self.focus_id(out, link.number())?;
        }
        if link.is_current() {
            out.write_str(" aria-current=\"page\"")?;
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
            // A plain span may have no name.
            if !is_text {
                self.spoken_name(out, Message::Page, &[Number("page", link.number())])?;
            }
            out.write_str(">")?;
            self.words.number(out, link.number())?;
        }
        out.write_str(if is_text { "</span>" } else { "</a>" })
    }
}
