//! A list's rows as a table, alone or in a whole screen.

use std::fmt::{self, Display, Write};

use pagerkit_core::list::{FieldInfo, List, Listed, Listing, Value};

use super::ListPart;
use crate::escape::Escaped;
use crate::widget::{RenderContext, WidgetKind};
use crate::words::Placeholder;
use crate::{Content, Element, Message, Nav};

type ReadField<'a, Row> = Box<dyn Fn(&Row, &FieldInfo) -> Value + 'a>;
type DrawCell<'a, Row> = Box<dyn Fn(&Row) -> Content + 'a>;

/// A list's rows, with a column for each field that is shown, and headings that sort. It displays as HTML.
#[must_use]
pub struct ListTable<'a, Row> {
    nav: Nav<'a>,
    rows: Vec<&'a Row>,
    read: ReadField<'a, Row>,
    /// By the names of their fields.
    cells: Vec<(&'a str, DrawCell<'a, Row>)>,
    /// Further columns, by their headings.
    columns: Vec<(&'a str, DrawCell<'a, Row>)>,
    is_screen: bool,
}

impl<'a> Nav<'a> {
    /// A table of the page's rows, whose type declares the list. With no rows, it is the [`empty`](Self::empty) state.
    pub fn table<Row: Listed>(self, rows: impl IntoIterator<Item = &'a Row>) -> ListTable<'a, Row> {
        let values = List::<Row>::shared();
        self.table_with(rows, move |row, field| values.get(row, field.name()))
    }

    /// The same for rows of any type. `read` gives a row's value for a field.
    pub fn table_with<Row>(
        self,
        rows: impl IntoIterator<Item = &'a Row>,
        read: impl Fn(&Row, &FieldInfo) -> Value + 'a,
    ) -> ListTable<'a, Row> {
        ListTable {
            nav: self,
            rows: rows.into_iter().collect(),
            read: Box::new(read),
            cells: Vec::new(),
            columns: Vec::new(),
            is_screen: false,
        }
    }
}

impl<'a, Row> ListTable<'a, Row> {
    /// Draws a field's cells from the whole row, as text or as [`Markup`](crate::Markup). If the list shows no
    /// field of that name, it is the heading of a further column, such as one of buttons.
    pub fn cell<C: Into<Content>>(mut self, field: &'a str, draw: impl Fn(&Row) -> C + 'a) -> Self {
        let listing = self.nav.draw().page.listing();
        let is_shown = listing
            .and_then(|listing| listing.fields().get(field))
            .is_some_and(FieldInfo::is_shown);
        let list = if is_shown {
            &mut self.cells
        } else {
            &mut self.columns
        };
        list.push((field, Box::new(move |row| draw(row).into())));
        self
    }

    /// Puts the whole screen around it: the search box, the summary, the filter form, the facets, the active
    /// filters and any calendar above, and the bar and the sizes below.
    pub fn screen(mut self) -> Self {
        self.is_screen = true;
        self
    }

    fn table(
        &self,
        out: &mut String,
        context: &RenderContext<'_>,
        listing: Listing<'_>,
    ) -> fmt::Result {
        if self.rows.is_empty() {
            return context.list_part(out, ListPart::Empty);
        }
        // It takes the focus, so that the keyboard can scroll it.
        context.open_outer(out, "<div", Element::TableScroll)?;
        context.spoken_name(
            out,
            Message::Table,
            &[Placeholder::Count(self.rows.len() as u64)],
        )?;
        context.open(out, r#" role="group" tabindex="0"><table"#, Element::Table)?;
        out.write_str(">")?;
        context.table_head(
            out,
            listing,
            &Vec::from_iter(self.columns.iter().map(|(heading, _)| *heading)),
        )?;
        out.write_str("<tbody>")?;
        for (index, row) in self.rows.iter().enumerate() {
            match context.page.around_index() == Some(index) {
                true => context.open(out, r#"<tr aria-current="true""#, Element::CurrentRow)?,
                false => out.write_str("<tr")?,
            }
            out.write_str(">")?;
            for field in listing.fields().iter().filter(|field| field.is_shown()) {
                context.open(out, "<td", element_of(field))?;
                match self.cells.iter().rfind(|(name, _)| *name == field.name()) {
                    Some((_, draw)) => write!(out, ">{}</td>", draw(row).html())?,
                    None => context.value(out, field, &(self.read)(row, field))?,
                }
            }
            for (_, draw) in &self.columns {
                context.open(out, "<td", Element::Cell)?;
                write!(out, ">{}</td>", draw(row).html())?;
            }
            out.write_str("</tr>")?;
        }
        out.write_str("</tbody></table></div>")
    }

    fn whole_screen(
        &self,
        out: &mut String,
        context: &RenderContext<'_>,
        listing: Listing<'_>,
    ) -> fmt::Result {
        let bar = |out: &mut String, kinds: &[WidgetKind<'_>]| {
            let mut parts = String::new();
            kinds
                .iter()
                .try_for_each(|kind| context.widget(&mut parts, *kind))?;
            if parts.is_empty() {
                return Ok(());
            }
            context.open(out, "<div", Element::Toolbar)?;
            write!(out, ">{parts}</div>")
        };
        // A refused request has counted nothing, and an empty list has no pages.
        let has_summary = listing.refusal().is_none();
        let has_pages = !self.rows.is_empty() || context.page.is_out_of_bounds();
        context.open_outer(out, "<div", Element::Screen)?;
        out.write_str(">")?;
        bar(
            out,
            &[WidgetKind::List(ListPart::Search), WidgetKind::Summary]
                [..1 + usize::from(has_summary)],
        )?;
        for part in [ListPart::Filters, ListPart::Facets, ListPart::ActiveFilters] {
            context.list_part(out, part)?;
        }
        #[cfg(feature = "calendar")]
        context.list_part(out, ListPart::Calendar)?;
        self.table(out, context, listing)?;
        if has_pages {
            bar(out, &[WidgetKind::Bar, WidgetKind::Sizes])?;
        }
        out.write_str("</div>")
    }
}

fn element_of(field: &FieldInfo) -> Element {
    if field.kind().is_number() {
        Element::NumberCell
    } else {
        Element::Cell
    }
}

impl RenderContext<'_> {
    pub(super) fn table_head(
        &self,
        out: &mut String,
        listing: Listing<'_>,
        further: &[&str],
    ) -> fmt::Result {
        out.write_str("<thead><tr>")?;
        for field in listing.fields().iter().filter(|field| field.is_shown()) {
            self.sort(
                out,
                field.name(),
                self.field_label(field),
                Some(self.theme.of_element(element_of(field))),
            )?;
        }
        for heading in further {
            self.open(out, r#"<th scope="col""#, Element::Cell)?;
            write!(out, ">{}</th>", Escaped(heading))?;
        }
        out.write_str("</tr></thead>")
    }

    /// Ends a `td` that has been opened.
    fn value(&self, out: &mut String, field: &FieldInfo, value: &Value) -> fmt::Result {
        let label = Escaped(self.value_label(field, value));
        match value {
            Value::Date(time) => write!(
                out,
                r#"><time datetime="{}" dir="ltr">{label}</time></td>"#,
                Escaped(time.get(..19).unwrap_or(time))
            ),
            _ => write!(out, ">{label}</td>"),
        }
    }
}

impl<Row> Display for ListTable<'_, Row> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (context, mut html) = (self.nav.draw(), String::with_capacity(4000));
        match context.page.listing() {
            Some(listing) if self.is_screen => self.whole_screen(&mut html, &context, listing)?,
            Some(listing) => self.table(&mut html, &context, listing)?,
            None => {}
        }
        f.write_str(&html)
    }
}

impl<Row> fmt::Debug for ListTable<'_, Row> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ListTable")
            .field("rows", &self.rows.len())
            .finish_non_exhaustive()
    }
}
