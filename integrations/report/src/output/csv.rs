//! CSV, as in RFC 4180, in UTF-8.

use std::io::Write;

use csv::{Terminator, WriterBuilder};
use pagerkit_core::{Error, Result};

use super::Feed;
use crate::Value;
use crate::lines::Line;
use crate::plan::ReportPlan;

/// Its quote is never closed, so a strict reader fails, and a person sees why.
const FAILED: &[u8] = b"\"THE EXPORT FAILED HERE, AND IS NOT COMPLETE";

pub(super) fn write(plan: &ReportPlan, feed: Feed<'_>, out: &mut dyn Write) -> Result<()> {
    let cells = plan.exported();
    if cells.is_empty() {
        return Ok(());
    }
    let mut writer = WriterBuilder::new()
        .terminator(Terminator::CRLF)
        .from_writer(&mut *out);
    writer
        .write_record(
            cells
                .iter()
                .map(|(_, cell)| guarded(&cell.heading().into())),
        )
        .map_err(failed)?;
    let written = feed(&mut |line| match line {
        Line::Row { row, .. } => writer
            .write_record(cells.iter().map(|(at, _)| guarded(&row.values[*at])))
            .map_err(failed),
        _ => Ok(()),
    });
    let flushed = writer.flush();
    drop(writer);
    written.inspect_err(|_| drop(out.write_all(FAILED)))?;
    Ok(flushed?)
}

/// A closed pipe must stay recognisable.
fn failed(error: csv::Error) -> Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error.into(),
        other => Error::adapter(format!("{other:?}")),
    }
}

/// A spreadsheet takes text that starts with an apostrophe as text.
fn guarded(value: &Value) -> String {
    let text = value.to_string();
    let starts_formula = text.starts_with(['\t', '\r', '\n'])
        || text
            .trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if starts_formula && !value.as_f64().is_some_and(f64::is_finite) {
        format!("'{text}")
    } else {
        text
    }
}
