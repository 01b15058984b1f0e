//! What the drivers share: how each database encodes its values, and how it reports its faults.

use std::array::TryFromSliceError;
use std::error::Error as StdError;

use pagerkit_core::Error;

use crate::Value;
use crate::driver::DatabaseFault;

/// How many of SQLite's steps lie between two looks at the deadline.
pub(super) const SQLITE_STEPS: u32 = 20_000;

/// SQLite has no code of its own for an overflow or for `ON DELETE RESTRICT`, and Diesel gives no code at all.
pub(super) fn fault_of_sqlite(message: &str) -> Option<DatabaseFault> {
    match message {
        "integer overflow" => Some(DatabaseFault::Overflow),
        "FOREIGN KEY constraint failed" => Some(DatabaseFault::ForeignKey),
        "database is locked" => Some(DatabaseFault::Locked),
        _ => None,
    }
}

pub(super) fn fault_of_sqlstate(sqlstate: &str) -> Option<DatabaseFault> {
    match sqlstate {
        "23001" | "23503" => Some(DatabaseFault::ForeignKey),
        "22003" => Some(DatabaseFault::Overflow),
        _ => None,
    }
}

pub(super) fn error_of(
    fault: Option<DatabaseFault>,
    source: impl StdError + Send + Sync + 'static,
) -> Error {
    match fault {
        Some(fault) => fault.into_error(source),
        None => Error::adapter(source),
    }
}

pub(super) fn text(bytes: &[u8]) -> Value {
    str::from_utf8(bytes).map_or_else(|_| Value::RawText(bytes.to_vec()), Value::from)
}

/// The name of the PostgreSQL type with this OID. Reports select all other types as text.
pub(super) fn postgres_type(oid: u32) -> &'static str {
    match oid {
        16 => "BOOL",
        17 => "BYTEA",
        20 => "INT8",
        21 => "INT2",
        23 => "INT4",
        700 => "FLOAT4",
        701 => "FLOAT8",
        _ => "TEXT",
    }
}

/// A value in PostgreSQL's binary format.
pub(super) fn postgres_value(type_name: &str, bytes: &[u8]) -> Result<Value, TryFromSliceError> {
    Ok(match type_name {
        "BOOL" => (bytes == [1]).into(),
        "BYTEA" => bytes.to_vec().into(),
        "INT2" => i64::from(i16::from_be_bytes(bytes.try_into()?)).into(),
        "INT4" => i32::from_be_bytes(bytes.try_into()?).into(),
        "INT8" => i64::from_be_bytes(bytes.try_into()?).into(),
        "FLOAT4" => f64::from(f32::from_be_bytes(bytes.try_into()?)).into(),
        "FLOAT8" => f64::from_be_bytes(bytes.try_into()?).into(),
        _ => text(bytes),
    })
}

pub(super) fn mysql_day(year: u32, month: u32, day: u32) -> String {
    format!("{year:04}-{month:02}-{day:02}")
}

pub(super) fn mysql_time(
    is_negative: bool,
    [hours, minutes, seconds]: [u32; 3],
    microseconds: u64,
) -> String {
    let (sign, fraction) = (
        if is_negative { "-" } else { "" },
        format!(".{microseconds:06}"),
    );
    let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
    format!("{sign}{hours:02}:{minutes:02}:{seconds:02}{fraction}")
}
