//! Each backend's raw values as ours.

use diesel::deserialize::Result;

use crate::Value;
#[allow(unused_imports, reason = "each backend uses a part")]
use crate::source::database::{mysql_day, mysql_time, postgres_type, postgres_value, text};

/// A value, and on MySQL the name of its type.
type Decoded = Result<(Value, Option<&'static str>)>;

#[cfg(feature = "diesel-2-sqlite")]
pub(super) fn sqlite(mut raw: diesel::sqlite::SqliteValue<'_, '_, '_>) -> Decoded {
    use diesel::sqlite::SqliteType;

    let value = match raw.value_type() {
        None => Value::Null,
        Some(SqliteType::Text) => match raw.read_text() {
            whole if !whole.contains(char::REPLACEMENT_CHARACTER) => whole.into(),
            _ => text(raw.read_blob()),
        },
        Some(SqliteType::Binary) => raw.read_blob().to_vec().into(),
        Some(SqliteType::Float | SqliteType::Double) => raw.read_double().into(),
        Some(_) => raw.read_long().into(),
    };
    Ok((value, None))
}

#[cfg(feature = "diesel-2-postgres")]
pub(super) fn postgres(raw: diesel::pg::PgValue<'_>) -> Decoded {
    Ok((
        postgres_value(postgres_type(raw.get_oid().get()), raw.as_bytes())?,
        None,
    ))
}

#[cfg(any(feature = "diesel-2-mysql", feature = "diesel-2-mariadb"))]
pub(super) fn mysql<DB: diesel::mysql_like::MysqlLikeBackend>(
    raw: diesel::mysql_like::MysqlValue<'_>,
) -> Decoded {
    use diesel::deserialize::FromSql;
    use diesel::mysql_like::MysqlType as Type;
    use diesel::mysql_like::{data_types::MysqlTime, sql_types::Datetime};

    // diesel-async gives every integer eight bytes.
    fn first<const N: usize>(bytes: &[u8]) -> Result<[u8; N]> {
        Ok(*bytes.first_chunk().ok_or("a number has too few bytes")?)
    }

    let (bytes, raw_type) = (raw.as_bytes(), raw.value_type());
    let (value, name) = match raw_type {
        Type::Tiny => (i64::from(i8::from_le_bytes(first(bytes)?)).into(), "int"),
        Type::UnsignedTiny => (i64::from(u8::from_le_bytes(first(bytes)?)).into(), "int"),
        Type::Short => (i64::from(i16::from_le_bytes(first(bytes)?)).into(), "int"),
        Type::UnsignedShort => (i64::from(u16::from_le_bytes(first(bytes)?)).into(), "int"),
        Type::Long => (i32::from_le_bytes(first(bytes)?).into(), "int"),
        Type::UnsignedLong => (u32::from_le_bytes(first(bytes)?).into(), "int"),
        Type::LongLong => (i64::from_le_bytes(first(bytes)?).into(), "int"),
        Type::UnsignedLongLong => (u64::from_le_bytes(first(bytes)?).into(), "int"),
        Type::Float => (f64::from(f32::from_le_bytes(first(bytes)?)).into(), "float"),
        Type::Double => (f64::from_le_bytes(first(bytes)?).into(), "double"),
        Type::Numeric => (
            Value::Decimal(String::from_utf8_lossy(bytes).into_owned()),
            "decimal",
        ),
        Type::Date | Type::DateTime | Type::Timestamp | Type::Time => {
            let time = <MysqlTime as FromSql<Datetime, DB>>::from_sql(raw)?;
            let day = mysql_day(time.year, time.month, time.day);
            #[allow(
                clippy::useless_conversion,
                reason = "it is a C long, which has 32 bits on Windows"
            )]
            let clock = |hours: u32| {
                mysql_time(
                    time.neg,
                    [hours, time.minute, time.second],
                    time.second_part.into(),
                )
            };
            match raw_type {
                Type::Date => (Value::Date(day), "date"),
                Type::Time => (clock(time.day * 24 + time.hour).into(), "time"),
                _ => (
                    Value::Date(format!("{day} {}", clock(time.hour))),
                    "datetime",
                ),
            }
        }
        Type::Bit => (bytes.to_vec().into(), "bit"),
        Type::Blob => (bytes.to_vec().into(), "blob"),
        Type::Enum | Type::Set => (text(bytes), "enum"),
        _ => (text(bytes), "text"),
    };
    Ok((value, Some(name)))
}
