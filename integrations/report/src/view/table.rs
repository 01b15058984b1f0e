//! Lays a table's lines out as HTML rows, in which a group's value can span rows and a label columns.

use askama::Template;

use super::look::{ValueLook, folded};
use crate::address::Address;
use crate::shape::url_name;
use crate::table::{Cell, Line, Table, TableColumn};
use crate::words::ReportWords;
use crate::{GroupStyle, Value};

#[derive(Template)]
#[template(path = "table.html")]
pub(crate) struct HtmlTable<'a> {
    table: &'a Table,
    title: String,
    rows: Vec<HtmlRow<'a>>,
    /// The address that sort links change, if it has them.
    pub(super) sorts_from: Option<Address>,
    /// The index of the row that the request asked for.
    pub(super) marked: Option<usize>,
    /// Each row's key, if rows can be chosen.
    tokens: Vec<String>,
}

#[derive(Default)]
struct HtmlRow<'a> {
    class: String,
    cells: Vec<HtmlCell<'a>>,
    /// Which row of the page it is, unless it is a head, a foot or the total.
    index: Option<usize>,
    is_total: bool,
    repeats_headings: bool,
}

/// Each string is the cell's classes.
enum HtmlCell<'a> {
    /// With the word for a value that shows no text.
    Data(String, Cell, Option<&'a str>),
    /// The start of a long text, and the rest.
    Folded(String, String, String),
    /// A group's value, and how many rows it spans.
    Group(String, Cell, usize),
    /// The label of a head or a foot, and how many columns it spans.
    Label(Cell, Option<usize>),
    /// A label that has no column of its own, and the aggregate that it shares one with.
    Labelled(String, Cell, Cell),
}

/// The form around a table whose rows can be deleted.
#[derive(Template)]
#[template(path = "rows_form.html")]
pub(crate) struct RowsForm<'a> {
    pub(crate) html: HtmlTable<'a>,
    pub(crate) address: &'a Address,
    pub(crate) csrf: &'a str,
    /// With none, the table has controls that choose rows.
    pub(crate) question: Option<Question<'a>>,
}

/// What asks for the confirmation of a delete.
pub(crate) struct Question<'a> {
    pub(crate) tokens: &'a [String],
    pub(crate) receipt: String,
    /// What else the delete does.
    pub(crate) warnings: Vec<String>,
}

impl<'a> RowsForm<'a> {
    pub(super) fn choosing(
        html: HtmlTable<'a>,
        address: &'a Address,
        csrf: &'a str,
        tokens: Vec<String>,
    ) -> Self {
        let html = HtmlTable { tokens, ..html };
        Self {
            html,
            address,
            csrf,
            question: None,
        }
    }
}

/// Whether a group's one cell covers a column.
#[derive(Default)]
enum RowSpan<'a> {
    #[default]
    None,
    /// The cell, which the next row must have.
    Waiting(HtmlCell<'a>),
    Open,
}

struct RowLayout<'a> {
    html: HtmlTable<'a>,
    words: ReportWords<'a>,
    spans: Vec<RowSpan<'a>>,
    /// How many rows lie on earlier pages, so that row classes run on.
    offset: u64,
    rows: usize,
    /// How many of the levels began on an earlier page, until the first row is laid out.
    continued: usize,
}

impl<'a> HtmlTable<'a> {
    pub(crate) fn new(table: &'a Table, title: &str, lines: &[Line], offset: u64) -> Self {
        let html = Self {
            table,
            title: title.into(),
            rows: Vec::new(),
            sorts_from: None,
            marked: None,
            tokens: Vec::new(),
        };
        let spans = Vec::from_iter(table.columns().iter().map(|_| RowSpan::None));
        let mut layout = RowLayout {
            html,
            words: table.words(),
            spans,
            offset,
            rows: 0,
            continued: 0,
        };
        (0..lines.len()).for_each(|at| layout.add(&lines[at], &lines[at + 1..]));
        layout.html
    }

    /// Makes each row's first plain text a link to its own page, or else an empty cell.
    pub(super) fn link_rows(&mut self, urls: impl Iterator<Item = String>) {
        for (row, url) in self
            .rows
            .iter_mut()
            .filter(|row| row.index.is_some())
            .zip(urls)
        {
            let cells = row.cells.iter_mut().filter_map(|cell| match cell {
                HtmlCell::Data(_, cell, _) if cell.plain_text().is_some() => Some(cell),
                _ => None,
            });
            if let Some(cell) = cells.min_by_key(|cell| cell.is_empty()) {
                *cell = if cell.is_empty() {
                    "›".to_owned().into()
                } else {
                    cell.clone()
                };
                cell.0.url = Some(url);
            }
        }
    }

    fn has_total(&self) -> bool {
        self.rows.last().is_some_and(|row| row.is_total)
    }

    /// The link that sorts by a column, or turns its order round.
    fn sort_link(&self, column: &TableColumn) -> Option<Address> {
        let is_sortable = self.table.plan.cells[column.at].is_sortable;
        let from = self.sorts_from.as_ref().filter(|_| is_sortable)?;
        let key = from.keys().sort;
        let sign = if column.descends() == Some(false) {
            "-"
        } else {
            ""
        };
        Some(
            from.without(|name| name == key)
                .and(key, &format!("{sign}{}", url_name(column.key()))),
        )
    }

    fn classes(&self, column: &TableColumn, more: &str) -> String {
        let kind = match self.table.plan.cells[column.at].term.kind().is_date() {
            _ if column.is_number() => "pk-number",
            true => "pk-date",
            false => "",
        };
        let classes = [kind, more, column.class()].into_iter();
        Vec::from_iter(classes.filter(|class| !class.is_empty())).join(" ")
    }
}

impl<'a> RowLayout<'a> {
    fn add(&mut self, line: &Line, rest: &[Line]) {
        match line {
            Line::Head {
                level,
                is_continued,
                ..
            } => {
                self.add_labelled(format!("pk-head pk-level-{}", level + 1), line);
                if *is_continued {
                    self.continued = level + 1;
                }
                self.open_span(*level, rest);
            }
            Line::Row {
                row,
                repeated_levels,
            } => self.add_row(line, &row.values, *repeated_levels),
            Line::Foot { level, .. } => {
                if let Some(column) = self.column_of(*level) {
                    self.spans[column] = RowSpan::None;
                }
                self.add_labelled(format!("pk-foot pk-level-{}", level + 1), line);
            }
            Line::Total { .. } => self.add_labelled("pk-total".into(), line),
        }
    }

    fn column_of(&self, level: usize) -> Option<usize> {
        let mut columns = self.html.table.columns().iter();
        columns.position(|column| column.level() == Some(level))
    }

    /// A group's value, with a note if it began on an earlier page and has no head to say so.
    fn group_value(&self, level: usize, line: &Line, column: &TableColumn) -> Cell {
        let (table, mut cell) = (self.html.table, self.html.table.cell(line, column));
        if level < self.continued && table.plan.levels[level].head.is_none() {
            cell.0.note = Some(table.words().say("continued").into());
        }
        cell
    }

    fn open_span(&mut self, level: usize, rest: &[Line]) {
        let table = self.html.table;
        let spans = table.plan.levels[level].style == GroupStyle::Span;
        let Some(at) = self.column_of(level).filter(|_| spans) else {
            return;
        };
        let is_inside =
            |line: &&Line| !matches!(line, Line::Foot { level: ended, .. } if *ended == level);
        let is_drawn = |line: &&Line| line.row().is_some() || table.label(line).is_some();
        let rows = rest.iter().take_while(is_inside).filter(is_drawn).count();
        let (column, first) = (
            &table.columns()[at],
            rest.iter().find(|line| line.row().is_some()),
        );
        let value = first.map(|line| self.group_value(level, line, column));
        let cell = HtmlCell::Group(
            self.html.classes(column, "pk-group"),
            value.unwrap_or_default(),
            rows,
        );
        self.spans[at] = RowSpan::Waiting(cell);
    }

    /// Adds the column's span to `cells` if it waits, and says whether one covers the column.
    fn is_spanned(&mut self, column: usize, cells: &mut Vec<HtmlCell<'a>>) -> bool {
        if matches!(self.spans[column], RowSpan::None) {
            return false;
        }
        if let RowSpan::Waiting(cell) = std::mem::replace(&mut self.spans[column], RowSpan::Open) {
            cells.push(cell);
        }
        true
    }

    fn add_row(&mut self, line: &Line, values: &[Value], repeated_levels: usize) {
        let (table, index) = (self.html.table, self.rows as u64);
        let is_due = table
            .plan
            .repeat
            .is_some_and(|every| index > 0 && index.is_multiple_of(every));
        let mut row = HtmlRow {
            class: table
                .row_class(self.offset + index)
                .unwrap_or_default()
                .into(),
            index: Some(self.rows),
            repeats_headings: is_due && self.spans.iter().all(|span| matches!(span, RowSpan::None)),
            ..HtmlRow::default()
        };
        for (at, column) in table.columns().iter().enumerate() {
            let (content, class, title) = match column.level() {
                _ if self.is_spanned(at, &mut row.cells) => continue,
                Some(level) if level < repeated_levels => (Cell::default(), "pk-blank", None),
                Some(level) => (self.group_value(level, line, column), "pk-group", None),
                None => {
                    let content = table.cell(line, column);
                    let look = ValueLook::of(&values[column.at], &content, self.words);
                    (content, look.class, look.title)
                }
            };
            let classes = self.html.classes(column, class);
            row.cells.push(match content.plain_text().and_then(folded) {
                Some((start, rest)) => HtmlCell::Folded(classes, start.into(), rest.into()),
                None => HtmlCell::Data(classes, content, title),
            });
        }
        self.html.rows.push(row);
        (self.rows, self.continued) = (self.rows + 1, 0);
    }

    /// A head, a foot or the total. Its label takes the columns after the last span, up to the first aggregate.
    fn add_labelled(&mut self, class: String, line: &Line) {
        let (table, columns) = (self.html.table, self.html.table.columns());
        let Some(label) = table.label(line) else {
            return;
        };
        let is_head = matches!(line, Line::Head { .. });
        let is_free =
            |column: &&TableColumn| is_head || table.plan.cells[column.at].figure.is_none();
        let last_span = self
            .spans
            .iter()
            .rposition(|span| !matches!(span, RowSpan::None));
        let start = last_span.map_or(0, |last| last + 1);
        let (width, mut cells) = (
            columns[start..].iter().take_while(is_free).count(),
            Vec::new(),
        );
        for (at, column) in columns.iter().enumerate() {
            let (classes, content) = (self.html.classes(column, ""), table.cell(line, column));
            let cell = match at {
                _ if self.is_spanned(at, &mut cells) => continue,
                _ if at == start && width == 0 => {
                    HtmlCell::Labelled(classes, label.clone(), content)
                }
                _ if at == start => HtmlCell::Label(label.clone(), Some(width)),
                _ if (start..start + width).contains(&at) => continue,
                _ => HtmlCell::Data(classes, content, None),
            };
            cells.push(cell);
        }
        cells.extend((start == columns.len()).then_some(HtmlCell::Label(label, None)));
        let is_total = matches!(line, Line::Total { .. });
        self.html.rows.push(HtmlRow {
            class,
            cells,
            is_total,
            ..HtmlRow::default()
        });
    }
}
