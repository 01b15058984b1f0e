//! Other libraries' types as fields.

use pagerkit::list::{FieldValue, Value};

fn survives<T: FieldValue + PartialEq + std::fmt::Debug>(value: T, typed: &str, shown: &str) {
    assert_eq!(value.to_value().to_string(), shown);
    assert_eq!(T::from_value(&value.to_value()).as_ref(), Some(&value));
    assert_eq!(T::from_value(&T::KIND.parse(typed).unwrap()), Some(value));
}

#[test]
fn each_type_is_read_as_it_is_typed_and_kept_exactly() {
    let (typed, shown) = (
        "1969-12-31T23:30:00.000000001-00:30",
        "1970-01-01 00:00:00.000000001",
    );
    survives(chrono::DateTime::from_timestamp_nanos(1), typed, shown);
    survives(
        chrono::DateTime::from_timestamp_nanos(1).fixed_offset(),
        typed,
        shown,
    );
    survives(jiff::Timestamp::from_nanosecond(1).unwrap(), typed, shown);
    survives(
        time::OffsetDateTime::from_unix_timestamp_nanos(1).unwrap(),
        typed,
        shown,
    );

    let (shown, day) = ("1969-12-31 23:59:59.5", "1969-12-31");
    let in_chrono = chrono::DateTime::from_timestamp_millis(-500).unwrap();
    let in_time = time::OffsetDateTime::from_unix_timestamp_nanos(-500_000_000).unwrap();
    survives(in_chrono.naive_utc(), shown, shown);
    survives(
        time::PrimitiveDateTime::new(in_time.date(), in_time.time()),
        shown,
        shown,
    );
    survives(
        jiff::civil::datetime(1969, 12, 31, 23, 59, 59, 500_000_000),
        shown,
        shown,
    );
    survives(in_chrono.date_naive(), day, day);
    survives(in_time.date(), day, day);
    survives(jiff::civil::date(1969, 12, 31), day, day);

    let id = "0000000a-0000-0000-0000-00000000000b";
    survives(
        id.parse::<uuid::Uuid>().unwrap(),
        "{0000000A00000000000000000000000B}",
        id,
    );
    survives(rust_decimal::Decimal::new(-1050, 2), " -10.5", "-10.50");
    survives(
        "1e3".parse::<bigdecimal::BigDecimal>().unwrap(),
        "+1000.0",
        "1000",
    );
    survives(u64::MAX, "18446744073709551615", "18446744073709551615");
    survives(0.1_f32, ".1", "0.1");
    assert_eq!(
        bigdecimal::BigDecimal::from_value(&Value::from("1e999999999")),
        None
    );
}

#[cfg(feature = "servers")]
mod servers {
    use chrono::{DateTime, Utc};
    use pagerkit::Pager;
    use pagerkit::list::{FieldValue, List};
    use pagerkit::sqlx::query;
    use pagerkit::testing::check_async_list;
    use pagerkit_system_tests::{both_ways, cursors};
    use rust_decimal::Decimal;
    use serde::{Deserialize, Serialize};
    use sqlx::AssertSqlSafe;
    use uuid::Uuid;

    use crate::sqlx::{mysql_pool, postgres_pool, sqlite_pool};
    use crate::suite::{own_name, page, url, wait};

    #[derive(Debug, Clone, Copy, PartialEq, FieldValue, sqlx::Type, Serialize, Deserialize)]
    #[sqlx(type_name = "size", rename_all = "lowercase")]
    enum Size {
        Small,
        Large,
    }

    #[derive(Debug, Clone, Copy, PartialEq, FieldValue, sqlx::Type, Serialize, Deserialize)]
    #[sqlx(transparent)]
    struct Owner(Uuid);

    #[derive(Debug, PartialEq, sqlx::FromRow, Serialize, Deserialize, pagerkit::List)]
    struct Shirt {
        #[list(unique, filter)]
        id: Uuid,
        #[list(sort, filter, facet)]
        owner: Option<Owner>,
        #[list(sort, filter, facet)]
        size: Size,
        #[list(sort, filter, facet)]
        #[serde(with = "as_bson")]
        sold_at: DateTime<Utc>,
    }

    mod as_bson {
        use super::*;

        pub fn serialize<S: serde::Serializer>(
            time: &DateTime<Utc>,
            out: S,
        ) -> Result<S::Ok, S::Error> {
            mongodb::bson::DateTime::from_millis(time.timestamp_millis()).serialize(out)
        }

        pub fn deserialize<'de, D: serde::Deserializer<'de>>(
            input: D,
        ) -> Result<DateTime<Utc>, D::Error> {
            Ok(DateTime::from_timestamp_millis(
                mongodb::bson::DateTime::deserialize(input)?.timestamp_millis(),
            )
            .unwrap())
        }
    }

    fn shirts() -> impl Iterator<Item = Shirt> {
        (1..=20).map(|n: u32| Shirt {
            id: Uuid::from_u128(u128::from(n * 7 % 23) << 120),
            owner: (n % 4 != 1).then(|| Owner(Uuid::from_u128((n % 3).into()))),
            size: if n % 3 == 1 { Size::Small } else { Size::Large },
            sold_at: DateTime::from_timestamp_millis(
                1_740_000_000_250 + i64::from(n % 6) * 40_000_000,
            )
            .unwrap(),
        })
    }

    fn passes<A: pagerkit::AsyncAdapter<Item = Shirt>>(source: impl Fn() -> A) {
        wait(check_async_list(
            async || source(),
            &List::<Shirt>::shared(),
        ))
        .unwrap();
        for url in ["/?sort=-owner", "/?sort=size", "/?sort=sold_at"] {
            assert_eq!(
                both_ways(url, |url| page(&cursors(3), source(), url).unwrap()).len(),
                20
            );
        }
    }

    macro_rules! through_sqlx {
        ($pool:expr, $script:literal) => {{
            let pool = $pool;
            wait(sqlx::raw_sql($script).execute(&pool)).unwrap();
            let mut insert = sqlx::QueryBuilder::new("INSERT INTO shirts ");
            insert.push_values(shirts(), |mut row, shirt| {
                _ = row
                    .push_bind(shirt.id)
                    .push_bind(shirt.owner)
                    .push_bind(shirt.size)
                    .push_bind(shirt.sold_at)
            });
            wait(insert.build().execute(&pool)).unwrap();
            passes(|| query("SELECT * FROM shirts", &pool).listed());
        }};
    }

    #[test]
    #[ignore = "needs the servers: see scripts/with-servers"]
    fn uuids_enums_newtypes_and_zoned_times_are_bound_and_counted_as_each_source_stores_them() {
        through_sqlx!(
            sqlite_pool(),
            "CREATE TABLE shirts (id BLOB PRIMARY KEY, owner BLOB, size TEXT, sold_at DATETIME)"
        );
        through_sqlx!(
            postgres_pool(),
            "CREATE TYPE size AS ENUM ('small', 'large'); CREATE TABLE shirts (id uuid PRIMARY KEY, owner uuid, size size, sold_at timestamptz)"
        );
        for variable in ["MARIADB_URL", "MYSQL_URL"] {
            through_sqlx!(
                mysql_pool(variable),
                "CREATE TABLE shirts (id BINARY(16) PRIMARY KEY, owner BINARY(16), size ENUM('large', 'small'), sold_at TIMESTAMP(3))"
            );
        }
        let database = wait(mongodb::Client::with_uri_str(url("MONGODB_URL")))
            .unwrap()
            .database(&own_name());
        let collection = database.collection("shirts");
        wait(collection.insert_many(shirts()).into_future()).unwrap();
        passes(|| pagerkit::mongodb::find(&collection, Default::default()).listed());
    }

    #[test]
    #[ignore = "needs the servers: see scripts/with-servers"]
    fn decimals_are_exact() {
        #[derive(Debug, PartialEq, sqlx::FromRow, pagerkit::List)]
        struct Price {
            #[list(unique, filter, facet)]
            amount: Decimal,
        }

        let script = "CREATE TABLE prices (amount DECIMAL(25, 2)); INSERT INTO prices VALUES (9.5), (-1), (10), (100000000000000000.01), (100000000000000000.02)";
        let (postgres, mariadb) = (postgres_pool(), mysql_pool("MARIADB_URL"));
        wait(sqlx::raw_sql(AssertSqlSafe(script)).execute(&postgres)).unwrap();
        wait(sqlx::raw_sql(AssertSqlSafe(script)).execute(&mariadb)).unwrap();
        let values = List::<Price>::shared();
        wait(check_async_list(
            async || query::<Price, _>("SELECT * FROM prices", &postgres).listed(),
            &values,
        ))
        .unwrap();
        wait(check_async_list(
            async || query::<Price, _>("SELECT * FROM prices", &mariadb).listed(),
            &values,
        ))
        .unwrap();
        let source = query::<Price, _>("SELECT * FROM prices", &postgres).listed();
        assert_eq!(
            page(
                &Pager::default(),
                source,
                "/?filter[amount][gt]=100000000000000000.01"
            )
            .unwrap()
            .len(),
            1
        );
    }
}
