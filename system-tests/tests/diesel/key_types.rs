//! Each type of key keeps its exact value through a token.

use diesel::backend::Backend;
use diesel::deserialize::{self, FromSql, FromSqlRow};
use diesel::serialize::{self, Output, ToSql};
use diesel::sql_types::BigInt;

/// A type of the user's own.
#[derive(Debug, Clone, FromSqlRow, serde::Serialize, serde::Deserialize)]
pub struct Cents {
    amount: i64,
}

impl<DB: Backend> ToSql<BigInt, DB> for Cents
where
    i64: ToSql<BigInt, DB>,
{
    fn to_sql<'b>(&'b self, out: &mut Output<'b, '_, DB>) -> serialize::Result {
        self.amount.to_sql(out)
    }
}

impl<DB: Backend> FromSql<BigInt, DB> for Cents
where
    i64: FromSql<BigInt, DB>,
{
    fn from_sql(bytes: DB::RawValue<'_>) -> deserialize::Result<Self> {
        i64::from_sql(bytes).map(|amount| Self { amount })
    }
}

/// Stores each of the ascending `values` three times, and walks them one row a page.
macro_rules! walks {
    ($conn:expr, $column:expr, $values:expr, $sql_type:ty, $($value:ty),*) => {{
        use diesel::connection::SimpleConnection;
        use diesel::dsl::sql;
        use diesel::{QueryDsl, sql_types::Integer};
        use pagerkit::diesel::{PagedDsl, Sort};

        diesel::table!(typed { id -> Integer });
        let values = $values;
        let thrice = values.iter().flat_map(|value| [value; 3]);
        let rows = Vec::from_iter((1..).zip(thrice).map(|(id, value)| format!("({id}, {value})")));
        let create = format!("DROP TABLE IF EXISTS typed; CREATE TABLE typed (id INTEGER PRIMARY KEY, v {});", $column);
        $conn.batch_execute(&format!("{create} INSERT INTO typed VALUES {};", rows.join(", "))).unwrap();
        $(
            let sort = Sort::new()
                .key("v", sql::<$sql_type>("v"), |row: &(i32, $value)| Clone::clone(&row.1))
                .unique("id", sql::<Integer>("id"), |row| row.0);
            let found = $crate::cursors::both_ways("/?sort=v", |url| {
                let source = typed::table.select((typed::id, sql::<$sql_type>("v"))).paged(&mut *$conn);
                $crate::cursors::cursors(1).paginate(source.sorted(&sort), url).unwrap().map(|row| row.0)
            });
            assert_eq!(found, Vec::from_iter(1..=rows.len() as i32), "{}", stringify!($value));
        )*
    }};
}

macro_rules! tests {
    ($(#[$ignore:meta])? $backend:ty, $variable:literal, $connection:ty) => {
        #[test] $(#[$ignore])?
        fn keys_keep_their_exact_values() {
            use diesel::connection::{Connection, SimpleConnection};
            use diesel::sql_types::*;
            use $crate::key_types::{Cents, walks};

            let conn = &mut <$connection>::establish(&$crate::connection::url($variable)).unwrap();
            conn.batch_execute(&($crate::schema::own_space($variable) + "SELECT 1;")).unwrap();
            let (single, bytes, moment) = match $variable {
                "" => ("REAL", "BLOB", "TEXT"),
                "POSTGRES_URL" => ("REAL", "BYTEA", "TIMESTAMP"),
                _ => ("FLOAT", "VARBINARY(9)", "DATETIME(6)"),
            };
            let blob = |hex: &str| if bytes == "BYTEA" { format!("'\\x{hex}'") } else { format!("X'{hex}'") };
            let moments = ["'2026-01-01 10:00:00'", "'2026-01-01 10:00:00.000100'", "'2026-01-01 10:00:00.000200'", "'2026-01-01 10:00:00.500000'"];

            walks!(conn, "BIGINT", ["-9223372036854775807", "9007199254740992", "9007199254740993", "9223372036854775807"], BigInt, i64, Cents);
            walks!(conn, single, ["0.1", "0.7", "1e30"], Float, f32);
            walks!(conn, "DECIMAL(30, 10)", ["-1.5", "0.1", "0.1000000001", "12345.25"], Numeric, bigdecimal::BigDecimal);
            walks!(conn, "CHAR(5)", ["''", "'a'", "'b%'"], Text, String);
            walks!(conn, bytes, ["", "00", "00ff", "c0"].map(blob), Binary, Vec<u8>);
            walks!(conn, "BOOLEAN", ["false", "true"], Bool, bool);
            walks!(conn, "DATE", ["'1969-12-31'", "'2026-02-28'"], Date, chrono::NaiveDate, time::Date, jiff::civil::Date);
            walks!(conn, moment, moments, Timestamp, chrono::NaiveDateTime, time::PrimitiveDateTime, jiff::civil::DateTime);
        }
    };
}

pub(crate) use {tests, walks};
