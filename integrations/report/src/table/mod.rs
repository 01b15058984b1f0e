//! A report's columns, lines and cells, for drawing it in a format of your own. The web page, text, a static site and
//! the terminal are all drawn from these.
//!
//! Start at [`ReportRun`]. It turns a [`ReportQuery`] into a [`Table`], and fetches that table's [`Line`]s. The table
//! says what each line shows in each column.
//!
//! ```
//! # use pagerkit_report::table::{ReportQuery, ReportRun};
//! # use pagerkit_report::{Report, Source, Viewer};
//! let source = Source::adapter(|| Ok(vec![serde_json::json!({ "n": 1 }), serde_json::json!({ "n": 2 })]));
//! let mut run = ReportRun::open(&Report::new(), &source, &Viewer::new())?;
//! let table = run.table(&ReportQuery::parse("/?sort=-n"))?;
//!
//! let mut markdown = String::new();
//! run.walk(&table, |line| {
//!     let cells = table.columns().iter().map(|column| table.cell(&line, column).into_text());
//!     Ok(markdown += &format!("| {} |\n", Vec::from_iter(cells).join(" | ")))
//! })?;
//! assert_eq!(markdown, "| 2 |\n| 1 |\n");
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

mod cell;
mod column;
mod labels;
mod link;

use std::borrow::Cow;

use pagerkit_core::PageInfo;
use pagerkit_core::list::Facet;
use pagerkit_html::Nav;

pub use crate::lines::Line;
pub use crate::output::Output;
pub use crate::query::{QueryFilter, ReportQuery};
pub use crate::run::ReportRun;
pub use crate::scroll::ScrollPosition;
pub use cell::{Cell, escape_controls};
pub use column::TableColumn;

use crate::plan::{FieldTerm, ReportPlan};
use crate::words::ReportWords;
use crate::{Format, Report, Row, Source, Value};

/// A longer blob is shown as its start and its size.
const MOST_BYTES_SHOWN: usize = 32;

/// A query that has been checked against a report: its columns, and how its lines look. It holds no rows.
#[derive(Debug, Clone)]
pub struct Table {
    pub(crate) report: Report,
    pub(crate) source: Source,
    pub(crate) roles: Vec<String>,
    pub(crate) plan: ReportPlan,
    columns: Vec<TableColumn>,
    /// For the page JSON.
    pub(crate) facets: Vec<Facet>,
    /// Whether its page was asked for by a URL, which links can lead back to.
    pub(crate) has_links: bool,
}

impl Table {
    pub(crate) fn new(run: &ReportRun, plan: ReportPlan) -> Self {
        Self {
            report: run.report.clone(),
            source: run.source.clone(),
            roles: run.viewer.roles.clone(),
            columns: TableColumn::all_of(&plan),
            plan,
            facets: Vec::new(),
            has_links: false,
        }
    }

    /// The columns that it shows, those of its groups first.
    pub fn columns(&self) -> &[TableColumn] {
        &self.columns
    }

    /// The keys of each row's values, in their order.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.plan.cells.iter().map(|cell| cell.name.as_str())
    }

    /// The same rows in the same order, without heads, feet and total.
    #[must_use]
    pub fn ungrouped(mut self) -> Self {
        (self.plan.levels, self.plan.has_total) = (Vec::new(), false);
        self.columns = TableColumn::all_of(&self.plan);
        self
    }

    /// The same table, without the lines that this output leaves out. An export has only rows, except that a pivot in XLSX
    /// has the lines of its web page.
    #[must_use]
    pub fn for_output(self, output: Output) -> Self {
        match output {
            Output::Xlsx if self.plan.is_pivot() => self,
            Output::Csv | Output::Xlsx => self.ungrouped(),
            _ => self,
        }
    }

    /// Gives each column another heading, but not in CSV, XLSX or JSON. Text has no line of headings if all are empty.
    pub fn relabel(&mut self, label: impl Fn(&TableColumn) -> String) {
        for column in &mut self.columns {
            column.label = label(column);
        }
    }

    /// The CSS class of the row at this offset, if the report has classes for its rows.
    pub fn row_class(&self, offset: u64) -> Option<&str> {
        let classes = self.report.0.row_classes.as_deref()?;
        Some(&classes[offset.checked_rem(classes.len() as u64)? as usize])
    }

    /// What a line shows in a column: a row's value, or the aggregate of a foot or of the total.
    pub fn cell(&self, line: &Line, column: &TableColumn) -> Cell {
        let aggregate = self.plan.cells.get(column.at).and_then(|cell| cell.figure);
        match (line, aggregate) {
            (Line::Row { row, .. }, _) => self.row_cell(column.at, row),
            (Line::Foot { group, .. } | Line::Total { group }, Some(at)) => {
                self.aggregate(at, group).into()
            }
            _ => Cell::default(),
        }
    }

    pub(crate) fn row_cell(&self, at: usize, row: &Row) -> Cell {
        let (Some(planned), Some(value)) = (self.plan.cells.get(at), row.values.get(at)) else {
            return Cell::default();
        };
        let field = planned.term.plain_field();
        let draw = field.and_then(|field| field.column.draw.as_ref());
        if let Some(draw) = draw.filter(|_| !self.plan.is_summary) {
            return (draw.0)(row).into();
        }
        let mut cell = Cell::from(self.value(at, value));
        cell.0.url = (field.filter(|_| !cell.is_empty()))
            .and_then(|field| link::link(field.link.as_ref()?, row));
        cell
    }

    /// Null and blank text show nothing, unless they name a group.
    pub(crate) fn value(&self, at: usize, value: &Value) -> String {
        let (plan, cell) = (&self.plan, &self.plan.cells[at]);
        let is_group = || {
            (plan.is_summary && !plan.is_distinct && !cell.term.is_aggregate())
                || plan.level_of(at).is_some()
        };
        match value {
            Value::Null if is_group() => self.words().say("none").into(),
            Value::Text(text) if text.trim().is_empty() && is_group() => {
                self.words().say("blank").into()
            }
            _ => self.formatted(&without_noise(value, &cell.term), cell.format.as_ref()),
        }
    }

    /// One of the plan's aggregates, from a group or the total.
    fn aggregate(&self, at: usize, group: &Row) -> String {
        let term = &self.plan.figures[at].term;
        self.formatted(
            &without_noise(self.figure(at, group), term),
            term.format().as_ref(),
        )
    }

    pub(crate) fn figure<'a>(&self, at: usize, group: &'a Row) -> &'a Value {
        let from_end = self.plan.figures.len() - 1 - at;
        group
            .values
            .iter()
            .nth_back(from_end)
            .unwrap_or(&Value::Null)
    }

    pub(crate) fn formatted(&self, value: &Value, format: Option<&Format>) -> String {
        let formatted = format.and_then(|format| format.apply(value, &self.report.0.locale()));
        formatted.unwrap_or_else(|| match value {
            Value::Bytes(bytes) if bytes.len() > MOST_BYTES_SHOWN => {
                format!("{}… ({} bytes)", hex::encode(&bytes[..8]), bytes.len())
            }
            _ => value.to_string(),
        })
    }

    pub(crate) fn words(&self) -> ReportWords<'_> {
        ReportWords::of(&self.report.0)
    }

    pub(crate) fn nav<'a>(&'a self, page: &'a PageInfo) -> Nav<'a> {
        let (nav, lang) = (pagerkit_html::nav(page), self.report.0.lang.as_deref());
        lang.map_or(nav, |lang| nav.lang(lang))
    }
}

/// A sum of floats without the digits that their errors have spoiled, so that 476.86999999999995 is 476.87.
fn without_noise<'a>(value: &'a Value, term: &FieldTerm) -> Cow<'a, Value> {
    match (value, term.sure_digits()) {
        (Value::Float(number), Some(digits)) if number.abs() < 10_f64.powi(digits as i32) => {
            // A large sum of doubles keeps its cents.
            let whole_digits = number.abs().log10() as usize + 1;
            let digits = if digits > f32::DIGITS as usize + 1 {
                digits.max(whole_digits + 2)
            } else {
                digits
            };
            Cow::Owned(
                format!("{number:.*e}", digits - 1)
                    .parse()
                    .unwrap_or(*number)
                    .into(),
            )
        }
        _ => Cow::Borrowed(value),
    }
}
