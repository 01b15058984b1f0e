//! Lines as files: CSV, XLSX, JSON and plain text.

mod csv;
mod destination;
mod json;
mod text;
mod xlsx;
mod xlsx_cell;

use std::io::Write;

use crate::address::Address;
use pagerkit_core::message::unknown;
use pagerkit_core::{Error, PageInfo, Result};

pub use csv::CsvStyle;
use destination::Destination;

use crate::lines::Line;
use crate::plan::{PlannedColumn, ReportPlan};
use crate::query::{Draft, ROW, ReportQuery};
use crate::run::ReportRun;
use crate::table::Table;
use crate::{Report, Source, Viewer, misdefined};

/// What a report can be written as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// A web page.
    Html,
    /// The page JSON.
    Json,
    /// CSV, as in RFC 4180.
    Csv,
    /// A spreadsheet.
    Xlsx,
    /// Aligned plain text.
    Text,
}

/// Gives each line in turn to the function that it is passed.
type Feed<'a> = &'a mut dyn FnMut(&mut dyn FnMut(Line) -> Result<()>) -> Result<()>;

const NAMES: [(&str, Output); 5] = [
    ("html", Output::Html),
    ("json", Output::Json),
    ("csv", Output::Csv),
    ("xlsx", Output::Xlsx),
    ("text", Output::Text),
];

/// The output with this name, such as `csv`. An empty name is `html`.
impl std::str::FromStr for Output {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = NAMES
            .iter()
            .find(|(known, _)| *known == name || name.is_empty());
        let refuse = || {
            Error::invalid_parameter(
                "format",
                unknown("format", name, NAMES.map(|(name, _)| name)),
            )
        };
        found.map(|(_, output)| *output).ok_or_else(refuse)
    }
}

impl Output {
    pub(crate) fn name(self) -> &'static str {
        NAMES[self as usize].0
    }

    pub(crate) fn is_export(self) -> bool {
        matches!(self, Self::Csv | Self::Xlsx)
    }
}

impl Table {
    /// Writes the lines that `feed` gives, as anything but HTML. With a `page`, text and JSON say which it is.
    /// There is no URL here, so JSON's links are null.
    pub fn write(
        &self,
        output: Output,
        mut feed: impl FnMut(&mut dyn FnMut(Line) -> Result<()>) -> Result<()>,
        page: Option<&PageInfo>,
        out: &mut dyn Write,
    ) -> Result<()> {
        Destination::write(out, |out| match output {
            Output::Csv => csv::write(&self.plan, &mut feed, out),
            Output::Xlsx => xlsx::write(self, &mut feed, out),
            Output::Json => json::write(self, &mut feed, page, out),
            Output::Text => text::write(self, &mut feed, page, out),
            Output::Html => Err(misdefined("HTML needs a whole request; use Report::view")),
        })
    }
}

impl Report {
    /// Writes what a URL asks for, in the `format` that it names. It blocks.
    ///
    /// `csv` and `xlsx` have all the matching rows. `html`, `json` and `text` have one page.
    pub fn write(
        &self,
        source: &Source,
        url: &str,
        viewer: &Viewer,
        mut out: impl Write,
    ) -> Result<()> {
        let address = self.address(url);
        let output = ReportQuery::read(&address).output()?;
        if output == Output::Html {
            let document = self.view(source, url, viewer)?.document();
            return Destination::write(&mut out, |out| Ok(out.write_all(document.as_bytes())?));
        }
        ReportRun::start(self, source, viewer, None)?
            .write(&address, output, &mut out)
            .map(drop)
    }

    pub(crate) fn address(&self, url: &str) -> Address {
        Address::new(self.0.pager(), url).without_blank_filters()
    }
}

impl ReportRun {
    /// Gives the page, unless it was an export.
    pub(crate) fn write(
        &mut self,
        address: &Address,
        output: Output,
        out: &mut dyn Write,
    ) -> Result<Option<PageInfo>> {
        address.check_len()?;
        let (report, query) = (self.report.clone(), self.query(address));
        if output.is_export() && report.0.export == Some(false) {
            return Err(Error::invalid_parameter(
                "format",
                "this report cannot be exported",
            ));
        }
        if Draft::submitted(address).is_some() {
            return Err(Error::invalid_parameter(
                "format",
                "the builder's slot parameters are only for a page; use the URL that it leads to",
            ));
        }
        if !query.row.is_empty() {
            return Err(Error::invalid_parameter(
                ROW,
                "a row's own page is only HTML; use a filter",
            ));
        }
        let mut table = self.table_of(&query)?;
        table.has_links = true;
        if output.is_export() {
            let table = table.for_output(output);
            return (table.write(output, |each| self.walk(&table, each), None, out)).map(|()| None);
        }
        // Programs get the fixed page JSON and no more, unless groups or a total were asked for.
        let plan = &mut table.plan;
        plan.has_total &=
            output == Output::Text || !plan.levels.is_empty() || report.0.grand_total == Some(true);
        let (own, page) = self.requested_page(plan, &query, address)?.into_parts();
        let mut lines = self.lines(plan, &own, &page)?;
        if output == Output::Json {
            table.facets = self
                .facets(&table.plan, &query, address)?
                .into_iter()
                .map(|(_, facet)| facet)
                .collect();
        }
        table.write(
            output,
            |each| lines.drain(..).try_for_each(each),
            Some(&page),
            out,
        )?;
        Ok(Some(page))
    }
}

impl ReportPlan {
    fn exported(&self) -> Vec<(usize, &PlannedColumn)> {
        self.cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| cell.is_exported)
            .collect()
    }
}

impl PlannedColumn {
    fn heading(&self) -> &str {
        if self.has_label {
            &self.label
        } else {
            &self.name
        }
    }
}
