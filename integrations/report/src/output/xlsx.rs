//! XLSX. The workbook is whole in a temporary file before any of it is written out.

use std::io::{self, BufWriter, Seek, Write};

use crate::sql::moment;
use pagerkit_core::message::quoted;
use pagerkit_core::{Error, ErrorKind, Result};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::Feed;
use crate::Value;
use crate::lines::Line;
use crate::plan::{PlannedColumn, ReportPlan};
use crate::rows::exact;

const ROWS_OF_A_SHEET: u32 = 1 << 20;
const SURE_DIGITS: u64 = 15;
const ROWS_BETWEEN_FLUSHES: u32 = 10_000;

struct Formats {
    day: Format,
    time: Format,
    numbers: Vec<Format>,
}

pub(super) fn write(plan: &ReportPlan, feed: Feed<'_>, out: &mut dyn Write) -> Result<()> {
    let (cells, mut workbook) = (plan.exported(), Workbook::new());
    let code = |cell: &PlannedColumn| cell.format.as_ref()?.spreadsheet_code();
    let formats = Formats {
        day: Format::new().set_num_format("yyyy-mm-dd"),
        time: Format::new().set_num_format("yyyy-mm-dd hh:mm:ss"),
        numbers: cells
            .iter()
            .map(|(_, cell)| {
                code(cell).map_or(Format::new(), |code| Format::new().set_num_format(code))
            })
            .collect(),
    };
    add_sheet(&mut workbook, &cells).map_err(Error::adapter)?;
    let (mut sheet, mut row_number) = (0, 1);
    feed(&mut |line| {
        let Line::Row { row, .. } = line else {
            return Ok(());
        };
        if row_number == ROWS_OF_A_SHEET {
            add_sheet(&mut workbook, &cells).map_err(Error::adapter)?;
            (sheet, row_number) = (sheet + 1, 1);
        }
        let sheet = workbook
            .worksheet_from_index(sheet)
            .map_err(Error::adapter)?;
        for (column, (at, cell)) in (0..).zip(&cells) {
            write_value(sheet, row_number, column, &row.values[*at], &formats)
                .map_err(|error| refusal(error, cell))?;
        }
        row_number += 1;
        // That is how we learn that nobody waits for the file any more.
        if row_number % ROWS_BETWEEN_FLUSHES == 0 {
            out.flush()?;
        }
        Ok(())
    })?;
    let mut file = BufWriter::new(tempfile::tempfile()?);
    workbook
        .use_zip_large_file(sheet > 0)
        .save_to_writer(&mut file)
        .map_err(Error::adapter)?;
    let mut file = file.into_inner().map_err(io::IntoInnerError::into_error)?;
    file.rewind()?;
    Ok(io::copy(&mut file, out).map(drop)?)
}

fn add_sheet(workbook: &mut Workbook, cells: &[(usize, &PlannedColumn)]) -> Result<(), XlsxError> {
    let (sheet, bold) = (
        workbook.add_worksheet_with_constant_memory()?,
        Format::new().set_bold(),
    );
    for (column, (_, cell)) in (0..).zip(cells) {
        let least = if cell.is_number() { 12 } else { 20 };
        sheet.set_column_width(
            column,
            (cell.heading().chars().count() as u32 + 2).clamp(least, 60),
        )?;
        sheet.write_string_with_format(0, column, cell.heading(), &bold)?;
    }
    sheet.set_freeze_panes(1, 0).map(drop)
}

/// What a spreadsheet would round, or has no date for, is text.
fn write_value(
    sheet: &mut Worksheet,
    row: u32,
    column: u16,
    value: &Value,
    formats: &Formats,
) -> Result<(), XlsxError> {
    let is_sure = || match value {
        Value::Integer(number) => number.unsigned_abs() < 10_u64.pow(SURE_DIGITS as u32),
        Value::Decimal(_) => {
            exact(value).is_some_and(|number| number.normalized().digits() <= SURE_DIGITS)
        }
        _ => true,
    };
    let written = match (value, value.as_f64()) {
        (Value::Null, _) => return Ok(()),
        (Value::Bool(value), _) => sheet.write_boolean(row, column, *value),
        (_, Some(number)) if number.is_finite() && is_sure() => sheet.write_number_with_format(
            row,
            column,
            number,
            &formats.numbers[usize::from(column)],
        ),
        (Value::Date(text), _) => match date(text) {
            Some(date) => sheet.write_datetime_with_format(
                row,
                column,
                date,
                if text.contains(':') {
                    &formats.time
                } else {
                    &formats.day
                },
            ),
            None => sheet.write_string(row, column, text),
        },
        _ => sheet.write_string(row, column, value.to_string()),
    };
    written.map(drop)
}

fn date(text: &str) -> Option<ExcelDateTime> {
    let time = moment(text)?;
    let day = ExcelDateTime::from_ymd(time.year() as u16, time.month() as u8, time.day() as u8)
        .ok()
        .filter(|_| time.year() >= 1900)?;
    day.and_hms(
        time.hour() as u16,
        time.minute() as u8,
        f64::from(time.second()) + f64::from(time.millisecond()) / 1000.0,
    )
    .ok()
}

fn refusal(error: XlsxError, cell: &PlannedColumn) -> Error {
    match error {
        XlsxError::MaxStringLengthExceeded => {
            let reason = format!(
                "{} has a value of over 32,767 characters, which no cell of XLSX can hold; export it as CSV",
                quoted(&cell.name)
            );
            Error::new(ErrorKind::InvalidRequest, reason)
        }
        _ => Error::adapter(error),
    }
}
