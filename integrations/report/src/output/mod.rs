//! Lines as files: CSV, XLSX, JSON and plain text.

mod csv;
mod json;
mod text;
mod xlsx;

use std::io::Write;

use pagerkit_core::__private::{Address, unknown};
use pagerkit_core::{Error, PageInfo, Result};

pub use text::{harmless, shown};

use crate::lines::Line;
use crate::plan::{Cell, Plan};
use crate::question::Question;
use crate::view::Painter;
use crate::visit::Visit;
use crate::{Report, Source, Viewer};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Output {
    Html,
    Json,
    Csv,
    Xlsx,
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

impl Output {
    pub fn named(name: &str) -> Result<Self> {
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

    pub(crate) fn name(self) -> &'static str {
        NAMES[self as usize].0
    }

    pub(crate) fn is_export(self) -> bool {
        matches!(self, Self::Csv | Self::Xlsx)
    }

    /// Writes some lines, which are all that there are unless they have a page.
    pub fn write(
        self,
        painter: &Painter<'_>,
        feed: Feed<'_>,
        page: Option<&PageInfo>,
        out: &mut dyn Write,
    ) -> Result<()> {
        match self {
            Self::Csv => csv::write(painter.plan, feed, out),
            Self::Xlsx => xlsx::write(painter.plan, feed, out),
            Self::Json => json::write(painter, feed, page, out),
            Self::Text | Self::Html => text::write(painter, feed, page, out),
        }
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
        let output = Output::named(&Question::read(&address).format)?;
        if output == Output::Html {
            return Ok(out.write_all(self.view(source, url, viewer)?.document().as_bytes())?);
        }
        Visit::open(self, source, viewer)?
            .write(&address, output, &mut out)
            .map(drop)
    }

    pub(crate) fn address(&self, url: &str) -> Address {
        Address::new(self.0.pager(), url).without_blank(crate::question::is_filter)
    }
}

impl Visit {
    /// Gives the page, unless it was an export.
    pub(crate) fn write(
        &mut self,
        address: &Address,
        output: Output,
        out: &mut dyn Write,
    ) -> Result<Option<PageInfo>> {
        address.check_len()?;
        let (report, question) = (self.report.clone(), self.question(address));
        if output.is_export() && report.0.export == Some(false) {
            return Err(Error::invalid_parameter(
                "format",
                "this report cannot be exported",
            ));
        }
        let mut plan = self.plan(&question)?;
        if output.is_export() {
            plan.ungroup();
            return output
                .write(
                    &Painter::new(&report, &plan),
                    &mut |each| self.walk(&plan, each),
                    None,
                    out,
                )
                .map(|()| None);
        }
        // Programs get the fixed page JSON and no more, unless groups or a total were asked for.
        plan.has_total &=
            output == Output::Text || !plan.levels.is_empty() || report.0.grand_total == Some(true);
        let (own, page) = self.page(&plan, &question, address)?.into_parts();
        let mut lines = self.lines(&plan, &own, &page)?;
        output.write(
            &Painter::new(&report, &plan),
            &mut |each| lines.drain(..).try_for_each(each),
            Some(&page),
            out,
        )?;
        Ok(Some(page))
    }
}

impl Plan {
    /// Keeps its order, but not its heads, feet and total.
    pub fn ungroup(&mut self) {
        (self.levels, self.has_total) = (Vec::new(), false);
    }

    fn exported(&self) -> Vec<(usize, &Cell)> {
        self.cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| cell.is_exported)
            .collect()
    }
}

impl Cell {
    fn heading(&self) -> &str {
        if self.has_label {
            &self.label
        } else {
            &self.name
        }
    }
}
