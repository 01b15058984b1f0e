//! Bounds on memory, in bytes.

use std::error::Error as StdError;
use std::fmt;

use pagerkit_core::{Error, ErrorKind};

use super::Value;

/// The most text and blobs that one statement's rows may have, unless they are streamed.
pub(super) const LARGEST_RESULT: usize = 64 << 20;

/// About how much a walk holds at a time.
pub(crate) const BATCH_BYTES: usize = 8 << 20;

const FIRST_BATCH: u64 = 16;
const GROWTH: u64 = 8;

/// The bytes of a row's text and blobs. Its other values are bounded by the number of rows.
pub(crate) fn size_of_row(row: &[Value]) -> usize {
    let sizes = row.iter().map(|value| match value {
        Value::Text(text) | Value::Decimal(text) => text.len(),
        Value::Bytes(bytes) | Value::RawText(bytes) => bytes.len(),
        _ => 0,
    });
    sizes.sum()
}

/// How many rows to ask for next. It starts small, and goes by the widest row of the batch before.
pub(crate) struct BatchSize {
    rows: u64,
    most: u64,
    widest: usize,
}

impl BatchSize {
    pub(crate) fn up_to(most: u64) -> Self {
        Self {
            rows: FIRST_BATCH,
            most,
            widest: 0,
        }
    }

    pub(crate) fn see(&mut self, row: &[Value]) {
        self.widest = self.widest.max(size_of_row(row)).max(1);
    }

    pub(crate) fn next(&mut self) -> u64 {
        if let Some(fitting) = BATCH_BYTES.checked_div(std::mem::take(&mut self.widest)) {
            self.rows = (fitting as u64).clamp(1, self.most.min(self.rows * GROWTH));
        }
        self.rows
    }

    /// Whether a batch was refused for its size, and a smaller one is worth a try.
    pub(crate) fn shrinks_for(&mut self, error: &Error) -> bool {
        let shrinks = self.rows > 1 && error.source().is_some_and(|source| source.is::<TooLarge>());
        self.rows = (self.rows / GROWTH).max(1);
        shrinks
    }
}

#[derive(Debug)]
pub(super) struct TooLarge;

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "a page can hold at most {} MiB; ask for fewer rows or columns, or export them",
            LARGEST_RESULT >> 20
        )
    }
}

impl StdError for TooLarge {}

impl From<TooLarge> for Error {
    fn from(cause: TooLarge) -> Self {
        Self::new(ErrorKind::InvalidRequest, cause.to_string()).with_source(cause)
    }
}
