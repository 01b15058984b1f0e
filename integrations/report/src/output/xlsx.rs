//! XLSX. The workbook is whole in a temporary file before any of it is written out.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Seek, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use pagerkit_core::{Error, Result};
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use super::Feed;
use super::xlsx_cell::{Loss, SheetValue};
use crate::Value;
use crate::lines::Line;
use crate::plan::PlannedColumn;
use crate::spool::temporary_file_failed;
use crate::sql::size_of_row;
use crate::table::Table;

const ROWS_OF_A_SHEET: u32 = 1 << 20;
const ROWS_BETWEEN_FLUSHES: u32 = 10_000;

/// A part of over 4 GB needs ZIP64, which some readers refuse. So it is used only past this guess at the size,
/// which leaves room for escapes.
const LARGEST_PLAIN: u64 = 512 << 20;
const MARKUP_OF_A_CELL: usize = 12;

/// The colour of a cell that does not have its whole value.
const MARKED: u32 = 0xFF_F2_CC;

struct Book<'a> {
    workbook: Workbook,
    /// Where a row has each column, its heading, and its format for numbers.
    columns: Vec<(usize, &'a PlannedColumn, &'a str, Format)>,
    sheets: usize,
    next_row: u32,
    size: u64,
    /// How many cells of each column have lost what.
    losses: BTreeMap<(usize, Loss), u64>,
}

pub(super) fn write(table: &Table, feed: Feed<'_>, out: &mut dyn Write) -> Result<()> {
    let (plan, mut book) = (&table.plan, Book::new(table));
    attempt(|| book.add_sheet())?;
    feed(&mut |line| {
        let values = match &line {
            Line::Row { row, .. } => {
                Vec::from_iter(book.columns.iter().map(|(at, ..)| row.values[*at].clone()))
            }
            Line::Foot { group, .. } | Line::Total { group } if plan.is_pivot() => {
                let figures = book
                    .columns
                    .iter()
                    .map(|(_, cell, ..)| cell.figure.map(|at| table.figure(at, group).clone()));
                let mut label = table
                    .label(&line)
                    .map(|label| Value::from(label.into_text()));
                Vec::from_iter(
                    figures.map(|figure| figure.or_else(|| label.take()).unwrap_or_default()),
                )
            }
            _ => return Ok(()),
        };
        attempt(|| book.add_row(&values, line.row().is_none()))?;
        // That is how we learn that nobody waits for the file any more.
        if book.next_row.is_multiple_of(ROWS_BETWEEN_FLUSHES) {
            out.flush()?;
        }
        Ok(())
    })?;
    let mut file = attempt(|| book.save())?;
    Ok(io::copy(&mut file, out).map(drop)?)
}

/// The library panics when it cannot write its temporary files.
fn attempt<T>(step: impl FnOnce() -> Result<T, XlsxError>) -> Result<T> {
    match catch_unwind(AssertUnwindSafe(step)) {
        Ok(Ok(done)) => Ok(done),
        Ok(Err(XlsxError::IoError(error) | XlsxError::TempFileError(_, error))) => {
            Err(temporary_file_failed(&error))
        }
        Ok(Err(error @ XlsxError::ZipError(_))) => Err(temporary_file_failed(&error)),
        Ok(Err(error)) => Err(Error::adapter(error)),
        Err(_) => Err(temporary_file_failed(&io::Error::other(
            "the disk may be full",
        ))),
    }
}

impl<'a> Book<'a> {
    /// A pivot has the columns and the headings of its page.
    fn new(table: &'a Table) -> Self {
        let (plan, is_pivot) = (&table.plan, table.plan.is_pivot());
        let cells = if is_pivot {
            plan.shown().filter(|(_, cell)| cell.is_exported).collect()
        } else {
            plan.exported()
        };
        let columns = cells.into_iter().map(|(at, cell)| {
            let code = cell
                .format
                .as_ref()
                .and_then(crate::Format::spreadsheet_code);
            let heading = if is_pivot {
                &cell.label
            } else {
                cell.heading()
            };
            (
                at,
                cell,
                heading,
                code.map_or(Format::new(), |code| Format::new().set_num_format(code)),
            )
        });
        Self {
            workbook: Workbook::new(),
            columns: columns.collect(),
            sheets: 0,
            next_row: 0,
            size: 0,
            losses: BTreeMap::new(),
        }
    }

    fn add_sheet(&mut self) -> Result<(), XlsxError> {
        let (sheet, bold) = (
            self.workbook.add_worksheet_with_constant_memory()?,
            Format::new().set_bold(),
        );
        for (column, (_, cell, heading, _)) in (0..).zip(&self.columns) {
            let least = if cell.is_number() { 12 } else { 20 };
            sheet.set_column_width(
                column,
                (heading.chars().count() as u32 + 2).clamp(least, 60),
            )?;
            write_value(
                sheet,
                (0, column),
                SheetValue::of(&Value::from(*heading)).0,
                &bold,
            )?;
        }
        (self.sheets, self.next_row) = (self.sheets + 1, 1);
        sheet.set_freeze_panes(1, 0).map(drop)
    }

    fn add_row(&mut self, values: &[Value], is_bold: bool) -> Result<(), XlsxError> {
        if self.next_row == ROWS_OF_A_SHEET {
            self.add_sheet()?;
        }
        let (sheet, plain) = (
            self.workbook.worksheet_from_index(self.sheets - 1)?,
            Format::new(),
        );
        for (at, (value, (.., of_numbers))) in values.iter().zip(&self.columns).enumerate() {
            let (value, loss) = SheetValue::of(value);
            let mut format =
                std::borrow::Cow::Borrowed(if matches!(value, SheetValue::Number(_)) {
                    of_numbers
                } else {
                    &plain
                });
            let mut change = |change: &dyn Fn(Format) -> Format| {
                *format.to_mut() = change(format.clone().into_owned())
            };
            if let SheetValue::Date(_, code) = value {
                change(&|format| format.set_num_format(code));
            }
            if is_bold {
                change(&Format::set_bold);
            }
            if let Some(loss) = loss {
                change(&|format| format.set_background_color(MARKED));
                *self.losses.entry((at, loss)).or_default() += 1;
            }
            write_value(sheet, (self.next_row, at as u16), value, &format)?;
        }
        self.next_row += 1;
        self.size += (size_of_row(values) + values.len() * MARKUP_OF_A_CELL) as u64;
        Ok(())
    }

    fn add_notes(&mut self) -> Result<(), XlsxError> {
        let sheet = self.workbook.add_worksheet().set_name("Notes")?;
        sheet.write_row_with_format(
            0,
            0,
            ["Column", "Marked cells", "What they lack"],
            &Format::new().set_bold(),
        )?;
        for (row, ((at, loss), count)) in (1..).zip(&self.losses) {
            sheet
                .write(row, 0, self.columns[*at].2)?
                .write(row, 1, *count)?
                .write(row, 2, loss.note())?;
        }
        sheet.autofit();
        Ok(())
    }

    fn save(&mut self) -> Result<std::fs::File, XlsxError> {
        if !self.losses.is_empty() {
            self.add_notes()?;
        }
        let mut file = BufWriter::new(tempfile::tempfile()?);
        self.workbook
            .use_zip_large_file(self.size > LARGEST_PLAIN)
            .save_to_writer(&mut file)?;
        let mut file = file.into_inner().map_err(io::IntoInnerError::into_error)?;
        file.rewind()?;
        Ok(file)
    }
}

fn write_value(
    sheet: &mut Worksheet,
    (row, column): (u32, u16),
    value: SheetValue,
    format: &Format,
) -> Result<(), XlsxError> {
    let written = match value {
        SheetValue::Empty => return Ok(()),
        SheetValue::Bool(value) => sheet.write_boolean_with_format(row, column, value, format),
        SheetValue::Number(number) => sheet.write_number_with_format(row, column, number, format),
        SheetValue::Date(date, _) => sheet.write_datetime_with_format(row, column, date, format),
        SheetValue::Text(text) => sheet.write_string_with_format(row, column, text, format),
    };
    written.map(drop)
}
