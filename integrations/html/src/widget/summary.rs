//! The sentence that says which items these are.

use std::fmt::{self, Write};

use pagerkit_core::Total;

use super::RenderContext;
use crate::escape::Escaped;
use crate::words::Placeholder::{Count, Number, Text};
use crate::{Element, Message};

impl RenderContext<'_> {
    pub(super) fn summary(&self, out: &mut String) -> fmt::Result {
        self.open_outer(out, "<p", Element::Summary)?;
        write!(out, ">{}</p>", Escaped(self.summary_text()))
    }

    pub(crate) fn summary_text(&self) -> String {
        let (page, len) = (self.page, self.page.window().len());
        let is_all = page.total() == Some(Total::Exact(len)) && !page.is_out_of_bounds();
        let whole = match len {
            0 if is_all => Some(Message::None),
            0 => Some(Message::PastEnd),
            1 if is_all => Some(Message::Only),
            _ if is_all => Some(Message::All),
            _ if page.number().is_none() => Some(Message::Count),
            _ => None,
        };
        match (whole, self.which_items(len)) {
            (Some(message), _) => self.words.text(message, &[Count(len)]),
            (None, None) => self.which_page(),
            // At an unaligned offset, the last items can lie on "page 1 of 2".
            (None, Some(items)) if page.is_last() && page.number() < page.page_count() => items,
            (None, Some(items)) => {
                let page = self.which_page();
                let arguments = [Text("items", &items), Text("page", &page)];
                self.words.text(Message::Summary, &arguments)
            }
        }
    }

    fn which_items(&self, len: u64) -> Option<String> {
        let (first, last) = self.page.first_item().zip(self.page.last_item())?;
        let message = if len == 1 {
            Message::Single
        } else {
            Message::Range
        };
        let items = self.words.text(
            message,
            &[Count(len), Number("first", first), Number("last", last)],
        );
        let (message, total) = match self.page.total() {
            None => return Some(items),
            Some(Total::Exact(total)) => (Message::OfExact, total),
            Some(Total::AtLeast(total)) => (Message::OfAtLeast, total),
            Some(total) => (Message::OfEstimated, total.value()),
        };
        Some(self.words.text(
            message,
            &[Count(total), Text("items", &items), Number("total", total)],
        ))
    }

    fn which_page(&self) -> String {
        let number = Number("page", self.page.number().unwrap_or(1));
        let message = match self.page.total() {
            Some(Total::Estimated(_)) => Message::PageOfEstimated,
            _ => Message::PageOf,
        };
        match self.page.page_count() {
            Some(pages) => self.words.text(message, &[number, Number("pages", pages)]),
            None => self.words.text(Message::Page, &[number]),
        }
    }
}
