//! Aligned plain text, which is safe to send to a terminal.

use std::io::Write;

use pagerkit_core::{PageInfo, Result};
use serde::{Deserialize, Serialize};
use unicode_width::UnicodeWidthStr;

use super::Feed;
use crate::lines::Line;
use crate::spool::Spool;
use crate::table::{Table, TableColumn, escape_controls};

const GAP: &str = "  ";

/// A longer value is written whole, but pushes only its own row out of line.
const WIDEST_COLUMN: usize = 60;

#[derive(Serialize, Deserialize)]
enum TextLine {
    Wide(String),
    /// A label, which stands in the leading cells if they are empty, and the cells.
    Cells(String, Vec<String>),
    Rule(char),
}

pub(super) fn write(
    table: &Table,
    feed: Feed<'_>,
    page: Option<&PageInfo>,
    out: &mut dyn Write,
) -> Result<()> {
    let shown = table.columns();
    let (mut spool, mut widths) = (Spool::default(), vec![0; shown.len()]);
    // The widest label that must stand in each number of leading cells.
    let mut labels = vec![0; shown.len() + 1];
    let mut add = |text: TextLine| {
        if let TextLine::Cells(label, cells) = &text {
            let widest = &mut labels[cells.iter().take_while(|cell| cell.is_empty()).count()];
            *widest = label.width().min(WIDEST_COLUMN).max(*widest);
            widths
                .iter_mut()
                .zip(cells)
                .for_each(|(width, cell)| *width = cell.width().min(WIDEST_COLUMN).max(*width));
        }
        spool.push(&text)
    };
    if shown.iter().any(|column| !column.label().is_empty()) {
        let headings = shown.iter().map(|column| escape_controls(column.label()));
        add(TextLine::Cells(String::new(), headings.collect()))?;
        add(TextLine::Rule('-'))?;
    }
    feed(&mut |line| {
        let label = table
            .label(&line)
            .map(|label| escape_controls(&label.into_text()));
        let cell = |column: &TableColumn| match (&line, column.level()) {
            (
                Line::Row {
                    repeated_levels, ..
                },
                Some(level),
            ) if level < *repeated_levels => String::new(),
            _ => escape_controls(&table.cell(&line, column).into_text()),
        };
        let cells = |label: String| TextLine::Cells(label, shown.iter().map(cell).collect());
        match (&line, label) {
            (Line::Row { .. }, _) => add(cells(String::new())),
            (Line::Head { level, .. }, Some(label)) => {
                add(TextLine::Wide(GAP.repeat(*level) + &label))
            }
            (Line::Foot { level, .. }, Some(label)) => add(cells(GAP.repeat(*level) + &label)),
            (Line::Total { .. }, Some(label)) => {
                add(TextLine::Rule('=')).and_then(|()| add(cells(label)))
            }
            (_, None) => Ok(()),
        }
    })?;
    for (cells, label) in labels.into_iter().enumerate().skip(1) {
        widths[0] +=
            label.saturating_sub(widths[..cells].iter().sum::<usize>() + GAP.len() * (cells - 1));
    }
    let is_number = Vec::from_iter(shown.iter().map(TableColumn::is_number));
    for text in spool.read()? {
        writeln!(out, "{}", laid_out(text?, &widths, &is_number).trim_end())?;
    }
    page.map_or(Ok(()), |page| {
        Ok(writeln!(out, "\n{}", table.nav(page).summary_text())?)
    })
}

fn laid_out(text: TextLine, widths: &[usize], is_number: &[bool]) -> String {
    let (label, cells) = match text {
        TextLine::Wide(text) => return text,
        TextLine::Rule(mark) => {
            return Vec::from_iter(widths.iter().map(|width| mark.to_string().repeat(*width)))
                .join(GAP);
        }
        TextLine::Cells(label, cells) => (label, cells),
    };
    let padded = cells
        .iter()
        .zip(widths)
        .zip(is_number)
        .map(|((cell, width), is_number)| {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            if *is_number {
                padding + cell
            } else {
                format!("{cell}{padding}")
            }
        });
    let line = Vec::from_iter(padded).join(GAP);
    match line.strip_prefix(&" ".repeat(label.width())) {
        _ if label.is_empty() => line,
        Some(rest) if rest.is_empty() || rest.starts_with(' ') => label + rest,
        _ if line.trim().is_empty() => label,
        _ => format!("{label}\n{line}"),
    }
}
