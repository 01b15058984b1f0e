//! The widgets of a list. On a page that is of no list, each is empty.

#[cfg(feature = "calendar")]
mod calendar;
mod chips;
mod form;
mod labels;
mod table;

use std::fmt::{self, Write};

use pagerkit_core::list::Listing;

pub use table::ListTable;

use crate::escape::Escaped;
use crate::widget::{RenderContext, WidgetKind};
use crate::words::Placeholder;
use crate::{Element, Message, Nav, Widget};

#[derive(Debug, Clone, Copy)]
pub(crate) enum ListPart {
    Search,
    Filters,
    ActiveFilters,
    Facets,
    #[cfg(feature = "calendar")]
    Calendar,
    Empty,
    TableHead,
}

impl<'a> Nav<'a> {
    /// A list's search box. It keeps the filters, the sort and the size.
    pub fn search(self) -> Widget<'a> {
        self.widget(WidgetKind::List(ListPart::Search))
    }

    /// A list's filter form, with a control that suits each field. On a page that is `for_form`, a refused value is
    /// kept, and has a message beside it.
    pub fn filters(self) -> Widget<'a> {
        self.widget(WidgetKind::List(ListPart::Filters))
    }

    /// A link for each of a list's filters and for its search, which removes it.
    pub fn active_filters(self) -> Widget<'a> {
        self.widget(WidgetKind::List(ListPart::ActiveFilters))
    }

    /// The facets that a list was asked for: each value with its count, as a link that chooses it.
    pub fn facets(self) -> Widget<'a> {
        self.widget(WidgetKind::List(ListPart::Facets))
    }

    /// The years of a pager's calendar, and the months and days of the chosen one, each with its count.
    #[cfg(feature = "calendar")]
    pub fn calendar(self) -> Widget<'a> {
        self.widget(WidgetKind::List(ListPart::Calendar))
    }

    /// Says why a list's page has no items, if it has none. A [`table`](Self::table) shows this by itself.
    pub fn empty(self) -> Widget<'a> {
        self.widget(WidgetKind::List(ListPart::Empty))
    }

    /// The `thead` of a list's table, for rows that you write yourself.
    pub fn table_head(self) -> Widget<'a> {
        self.widget(WidgetKind::List(ListPart::TableHead))
    }
}

impl RenderContext<'_> {
    pub(crate) fn list_part(&self, out: &mut String, part: ListPart) -> fmt::Result {
        let Some(listing) = self.page.listing() else {
            return Ok(());
        };
        match part {
            ListPart::Search => self.search_form(out, listing),
            ListPart::Filters => self.filter_form(out, listing),
            ListPart::ActiveFilters => self.active_filters(out, listing),
            ListPart::Facets => self.facets(out, listing),
            #[cfg(feature = "calendar")]
            ListPart::Calendar => self.calendar(out, listing),
            ListPart::Empty => self.empty(out, listing),
            ListPart::TableHead => self.table_head(out, listing, &[]),
        }
    }

    fn empty(&self, out: &mut String, listing: Listing<'_>) -> fmt::Result {
        let message = match self.page {
            page if !page.window().is_empty() => return Ok(()),
            _ if listing.refusal().is_some() => Message::Correct,
            page if page.is_out_of_bounds() => Message::PastEnd,
            _ if listing.filters().is_empty() && listing.search().trim().is_empty() => {
                Message::None
            }
            _ => Message::NoMatch,
        };
        self.open_outer(out, "<p", Element::Empty)?;
        out.write_str(">")?;
        self.say(out, message, &[Placeholder::Count(0)])?;
        out.write_str("</p>")
    }

    /// Starts a link that shows the list with other filters.
    fn open_url(&self, out: &mut String, element: Element, url: &str) -> fmt::Result {
        self.open(out, "<a", element)?;
        // A crawler would otherwise try every mix of filters.
        write!(out, r#" href="{}" rel="nofollow""#, Escaped(url))?;
        self.swap_by_htmx(out, url)
    }
}
