//! Each backend's raw values as ours.

use diesel::deserialize::Result;

use crate::sql::report::Value;

/// A value, and on MySQL the name of its type.
type Decoded = Result<(Value, Option<&'static str>)>;

fn text(bytes: &[u8]) -> Value {
    str::from_utf8(bytes).map_or_else(|_| Value::RawText(bytes.to_vec()), Value::from)
}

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

/// Types other than these are selected as text.
#[cfg(feature = "diesel-2-postgres")]
pub(super) fn postgres(raw: diesel::pg::PgValue<'_>) -> Decoded {
    const BOOL: u32 = 16;
    const BYTEA: u32 = 17;
    const INT8: u32 = 20;
    const INT2: u32 = 21;
    const INT4: u32 = 23;
    const FLOAT4: u32 = 700;
    const FLOAT8: u32 = 701;

    let bytes = raw.as_bytes();
    let value = match raw.get_oid().get() {
        BOOL => (bytes == [1]).into(),
        BYTEA => bytes.to_vec().into(),
        INT2 => i64::from(i16::from_be_bytes(bytes.try_into()?)).into(),
        INT4 => i32::from_be_bytes(bytes.try_into()?).into(),
        INT8 => i64::from_be_bytes(bytes.try_into()?).into(),
        FLOAT4 => f64::from(f32::from_be_bytes(bytes.try_into()?)).into(),
        FLOAT8 => f64::from_be_bytes(bytes.try_into()?).into(),
        _ => text(bytes),
    };
    Ok((value, None))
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
            let day = format!("{:04}-{:02}-{:02}", time.year, time.month, time.day);
            let fraction = format!(".{:06}", time.second_part);
            let rest = format!(
                "{:02}:{:02}{}",
                time.minute,
                time.second,
                fraction.trim_end_matches('0').trim_end_matches('.')
            );
            match raw_type {
                Type::Date => (Value::Date(day), "date"),
                Type::Time => (
                    format!(
                        "{}{:02}:{rest}",
                        if time.neg { "-" } else { "" },
                        time.day * 24 + time.hour
                    )
                    .into(),
                    "time",
                ),
                _ => (
                    Value::Date(format!("{day} {:02}:{rest}", time.hour)),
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
