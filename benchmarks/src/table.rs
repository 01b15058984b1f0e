//! The million rows, and the databases that hold them.

use std::fmt;

use anyhow::Context;

pub const ROWS: u64 = 1_000_000;

pub const COLUMNS: &str = "id, code, grade, kind, title, body";

diesel::table! {
    items (id) {
        id -> BigInt,
        code -> BigInt,
        grade -> Nullable<Integer>,
        kind -> Integer,
        title -> Text,
        body -> Text,
    }
}

#[derive(Debug, Clone, diesel::Queryable, sqlx::FromRow, serde::Serialize, pagerkit::List)]
#[list(table = items)]
pub struct Item {
    #[list(unique, filter)]
    pub id: i64,
    pub code: i64,
    #[list(sort, filter)]
    pub grade: Option<i32>,
    #[list(filter, facet)]
    pub kind: i32,
    pub title: String,
    pub body: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Database {
    Sqlite,
    Postgres,
    Mariadb,
}

impl Database {
    pub const ALL: [Self; 3] = [Self::Postgres, Self::Mariadb, Self::Sqlite];

    pub fn argument(self) -> &'static str {
        match self {
            Self::Sqlite => "sqlite",
            Self::Postgres => "postgres",
            Self::Mariadb => "mariadb",
        }
    }

    pub fn url(self) -> anyhow::Result<String> {
        let server = |name: &str| {
            std::env::var(name).with_context(|| format!("{name} is not set; use benchmarks/run"))
        };
        match self {
            Self::Sqlite => Ok(std::env::current_exe()?
                .with_file_name("items.sqlite")
                .display()
                .to_string()),
            Self::Postgres => server("POSTGRES_URL"),
            Self::Mariadb => server("MARIADB_URL"),
        }
    }

    /// `code` is a permutation of the ids, so its order is not that of the rows on disk. `grade` has 101
    /// values, and is NULL in one row of eleven.
    pub fn statements(self) -> Vec<String> {
        let (numbers, analyze) = match self {
            Self::Sqlite => (
                "(WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s LIMIT 1000000) SELECT n FROM s) s",
                "ANALYZE; PRAGMA journal_mode = WAL",
            ),
            Self::Postgres => (
                "generate_series(1::bigint, 1000000) s(n)",
                "VACUUM ANALYZE items",
            ),
            Self::Mariadb => (
                "(SELECT seq AS n FROM seq_1_to_1000000) s",
                "ANALYZE TABLE items",
            ),
        };
        let id = if self == Self::Sqlite {
            "INTEGER"
        } else {
            "BIGINT"
        };
        vec![
            "DROP TABLE IF EXISTS items".into(),
            format!(
                "CREATE TABLE items (id {id} PRIMARY KEY, code BIGINT NOT NULL, grade INTEGER, kind INTEGER NOT NULL, \
                 title VARCHAR(40) NOT NULL, body VARCHAR(120) NOT NULL)"
            ),
            format!(
                "INSERT INTO items SELECT n, n * 618041 % 1000003, CASE WHEN n % 11 > 0 THEN n * 37 % 101 END, n % 4, '{}', '{}' FROM {numbers}",
                "t".repeat(24),
                "b".repeat(80),
            ),
            "CREATE UNIQUE INDEX by_code ON items (code)".into(),
            "CREATE INDEX by_grade ON items (grade, id)".into(),
            analyze.into(),
        ]
    }
}

impl fmt::Display for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Sqlite => "SQLite",
            Self::Postgres => "PostgreSQL",
            Self::Mariadb => "MariaDB",
        })
    }
}
