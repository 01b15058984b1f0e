//! The values that a Diesel query would send, as text. No connection is needed.

use diesel::QueryResult;
use diesel::query_builder::QueryFragment;

use crate::bind_text::{NULL, of_bytes};

#[cfg(feature = "diesel-2-sqlite")]
pub(super) fn on_sqlite(
    query: &dyn QueryFragment<diesel::sqlite::Sqlite>,
) -> QueryResult<Vec<String>> {
    use diesel::sqlite::{Sqlite, SqliteBindCollector, SqliteBindValueRef as Value};

    let mut collector = SqliteBindCollector::new();
    query.collect_binds(&mut collector, &mut (), &Sqlite)?;
    let texts = collector.binds().map(|(value, _)| match value {
        Value::BorrowedString(text) => format!("{text:?}"),
        Value::String(text) => format!("{text:?}"),
        Value::BorrowedBinary(bytes) => format!("x{}", of_bytes(bytes)),
        Value::Binary(bytes) => format!("x{}", of_bytes(bytes)),
        Value::I32(number) => number.to_string(),
        Value::I64(number) => number.to_string(),
        Value::F64(number) => format!("{number:?}"),
        Value::Null => NULL.into(),
    });
    Ok(texts.collect())
}

#[cfg(feature = "diesel-2-postgres")]
pub(super) fn on_postgres(query: &dyn QueryFragment<diesel::pg::Pg>) -> QueryResult<Vec<String>> {
    use diesel::pg::{Pg, PgMetadataLookup, PgTypeMetadata};
    use diesel::query_builder::bind_collector::RawBytesBindCollector;

    /// A type of the user's own has its OID only in the database.
    struct Unknown;

    impl PgMetadataLookup for Unknown {
        fn lookup_type(&mut self, _: &str, _: Option<&str>) -> PgTypeMetadata {
            PgTypeMetadata::new(0, 0)
        }
    }

    let mut collector = RawBytesBindCollector::<Pg>::new();
    query.collect_binds(&mut collector, &mut Unknown, &Pg)?;
    let texts = collector
        .binds
        .iter()
        .zip(&collector.metadata)
        .map(|(bytes, kind)| match (bytes, kind.oid()) {
            (Some(bytes), Ok(oid)) => crate::bind_text::of_postgres(oid, bytes),
            (Some(bytes), Err(_)) => of_bytes(bytes),
            (None, _) => NULL.into(),
        });
    Ok(texts.collect())
}

#[cfg(any(feature = "diesel-2-mysql", feature = "diesel-2-mariadb"))]
pub(super) fn on_mysql<DB>(query: &dyn QueryFragment<DB>) -> QueryResult<Vec<String>>
where
    DB: Default + diesel::sql_types::TypeMetadata<TypeMetadata = MysqlType, MetadataLookup = ()>,
    DB: for<'a> diesel::backend::Backend<BindCollector<'a> = Collector<DB>>,
{
    let (mut collector, backend) = (Collector::<DB>::new(), DB::default());
    query.collect_binds(&mut collector, &mut (), &backend)?;
    let texts = collector
        .binds
        .iter()
        .zip(&collector.metadata)
        .map(|(bytes, kind)| {
            let Some(bytes) = bytes.as_deref() else {
                return NULL.into();
            };
            let number = match kind {
                MysqlType::Long => bytes
                    .try_into()
                    .ok()
                    .map(|bytes| i32::from_ne_bytes(bytes).into()),
                MysqlType::LongLong => bytes.try_into().ok().map(i64::from_ne_bytes),
                _ => None,
            };
            number.map_or_else(|| of_bytes(bytes), |number: i64| number.to_string())
        });
    Ok(texts.collect())
}

#[cfg(any(feature = "diesel-2-mysql", feature = "diesel-2-mariadb"))]
use diesel::{
    mysql_like::MysqlType, query_builder::bind_collector::RawBytesBindCollector as Collector,
};
