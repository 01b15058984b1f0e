//! The drivers that run the generated queries. Diesel's binds are opaque, and the others' are not.

use diesel::connection::SimpleConnection;
use diesel::dsl::sql;
use diesel::sql_types::{BigInt, Nullable, Text};
use diesel::{Connection, RunQueryDsl};
use pagerkit::diesel::PagedDsl;
use pagerkit::{Page, Pager, Request, Result};

use super::queries::{Case, Flavor, tables};
use super::{Database, Row, check};

/// Declares the case's keys on any `Sort`. `$key` makes an expression of each one's SQL.
macro_rules! sort {
    ($sort:expr, $case:ident, |$sql:ident| [$id:expr, $number:expr, $text:expr]) => {{
        macro_rules! placed {
            ($each:expr) => {
                match $case.nulls_last {
                    Some(true) => $each.nulls_last(),
                    Some(false) => $each.nulls_first(),
                    None => $each,
                }
            };
        }
        let $sql = &$case.keys[1];
        let sort = placed!($sort.key("number", $number, |row: &Row| row.number));
        let $sql = &$case.keys[2];
        let sort = placed!(sort.key("text", $text, |row: &Row| row.text.clone()));
        let $sql = &$case.keys[0];
        sort.unique("id", $id, |row: &Row| row.id)
    }};
}

/// A name that is not a word is made up by the database, and nobody reads a row by it.
fn words<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let is_word = |name: &&str| {
        [
            "id", "qty", "note", "total", "name", "count", "lower", "amount",
        ]
        .contains(&name.trim_start_matches("my_"))
    };
    names
        .map(|name| Some(name).filter(is_word).unwrap_or("").to_owned())
        .collect()
}

fn from_rusqlite(row: &rusqlite::Row) -> rusqlite::Result<Row> {
    let names = words(row.as_ref().column_names());
    Ok(Row {
        id: row.get(0)?,
        number: row.get(1)?,
        text: row.get(2)?,
        names,
    })
}

impl Database for rusqlite::Connection {
    fn whole(&mut self, sql: &str, case: &Case) -> Vec<Row> {
        let mut prepared = self.prepare(sql).unwrap();
        let rows = prepared.query_map(rusqlite::params_from_iter(&case.binds), from_rusqlite);
        rows.unwrap().map(Result::unwrap).collect()
    }

    fn page(
        &mut self,
        pager: &Pager,
        sql: &str,
        case: &Case,
        request: Request,
    ) -> Result<Page<Row>> {
        let sort = sort!(pagerkit::rusqlite::Sort::new(), case, |key| [key, key, key]);
        let query = pagerkit::rusqlite::query(sql, &*self, from_rusqlite);
        pager.paginate(
            case.binds
                .iter()
                .fold(query, |query, bind| query.bind(*bind))
                .sorted(&sort),
            request,
        )
    }
}

#[test]
fn sqlite() {
    let connection = rusqlite::Connection::open_in_memory().unwrap();
    connection.execute_batch(&tables()).unwrap();
    check(Flavor::Sqlite, 250, connection);
}

macro_rules! through_diesel {
    ($connection:ty, $backend:ty) => {
        impl diesel::QueryableByName<$backend> for Row {
            fn build<'a>(
                row: &impl diesel::row::NamedRow<'a, $backend>,
            ) -> diesel::deserialize::Result<Self> {
                use diesel::row::NamedRow;

                Ok(Row {
                    id: NamedRow::get::<BigInt, _>(row, "id")?,
                    number: NamedRow::get::<Nullable<BigInt>, _>(row, "qty")?,
                    text: NamedRow::get::<Nullable<Text>, _>(row, "note")?,
                    names: Vec::new(),
                })
            }
        }

        impl Database for $connection {
            fn whole(&mut self, text: &str, case: &Case) -> Vec<Row> {
                let query = diesel::sql_query(text).into_boxed::<$backend>();
                let query = case
                    .binds
                    .iter()
                    .fold(query, |query, bind| query.bind::<BigInt, _>(*bind));
                query.load(self).unwrap()
            }

            fn page(
                &mut self,
                pager: &Pager,
                text: &str,
                case: &Case,
                request: Request,
            ) -> Result<Page<Row>> {
                let sort = sort!(
                    pagerkit::diesel::Sort::<Row, $backend>::new(),
                    case,
                    |key| [
                        sql::<BigInt>(key),
                        sql::<Nullable<BigInt>>(key),
                        sql::<Nullable<Text>>(key)
                    ]
                );
                let query = diesel::sql_query(text).into_boxed::<$backend>();
                let query = case
                    .binds
                    .iter()
                    .fold(query, |query, bind| query.bind::<BigInt, _>(*bind));
                pager.paginate(query.paged(self).sorted(&sort), request)
            }

            fn takes(&self, case: &Case) -> bool {
                // See "Any query" in cursors.md: this text cannot be rewritten without the option.
                let has = |part: &str| case.sql.to_lowercase().contains(part);
                let keeps_option = has("?") && has("/*") && has("\n") && has("sql_no_cache");
                case.has_usual_names && !keeps_option
            }
        }
    };
}

through_diesel!(diesel::SqliteConnection, diesel::sqlite::Sqlite);

#[test]
fn sqlite_through_diesel() {
    let mut connection = diesel::SqliteConnection::establish(":memory:").unwrap();
    connection.batch_execute(&tables()).unwrap();
    check(Flavor::Sqlite, 250, connection);
}

#[cfg(feature = "servers")]
mod servers {
    use sqlx::{AssertSqlSafe, Column, MySql, Postgres, Row as _};

    use super::*;
    use crate::sqlx::{mysql_pool, postgres_pool};
    use crate::suite::{own_name, page, url, wait};

    macro_rules! through_sqlx {
        ($db:ty, $row:ty) => {
            impl sqlx::FromRow<'_, $row> for Row {
                fn from_row(row: &$row) -> sqlx::Result<Self> {
                    Ok(Row {
                        id: row.try_get_unchecked(0)?,
                        number: row.try_get_unchecked(1)?,
                        text: row.try_get_unchecked(2)?,
                        names: words(row.columns().iter().map(Column::name)),
                    })
                }
            }

            impl Database for sqlx::Pool<$db> {
                fn whole(&mut self, sql: &str, case: &Case) -> Vec<Row> {
                    let query = sqlx::query_as(AssertSqlSafe(sql));
                    wait(
                        case.binds
                            .iter()
                            .fold(query, |query, bind| query.bind(*bind))
                            .fetch_all(&*self),
                    )
                    .unwrap()
                }

                fn page(
                    &mut self,
                    pager: &Pager,
                    sql: &str,
                    case: &Case,
                    request: Request,
                ) -> Result<Page<Row>> {
                    let sort = sort!(pagerkit::sqlx::Sort::<Row, $db>::new(), case, |key| [
                        AssertSqlSafe(&**key),
                        AssertSqlSafe(&**key),
                        AssertSqlSafe(&**key)
                    ]);
                    // About half of the queries come as a `QueryBuilder` gives them.
                    if sql.len() % 2 == 0 {
                        let built = sqlx::query_as::<$db, Row>(AssertSqlSafe(sql));
                        let built = case
                            .binds
                            .iter()
                            .fold(built, |built, bind| built.bind(*bind));
                        let source = pagerkit::sqlx::PagedDsl::paged(built, &*self);
                        return page(pager, source.sorted(&sort), request);
                    }
                    let query = pagerkit::sqlx::query(AssertSqlSafe(sql), &*self);
                    page(
                        pager,
                        case.binds
                            .iter()
                            .fold(query, |query, bind| query.bind(*bind))
                            .sorted(&sort),
                        request,
                    )
                }
            }
        };
    }

    through_sqlx!(Postgres, sqlx::postgres::PgRow);
    through_sqlx!(MySql, sqlx::mysql::MySqlRow);
    through_diesel!(diesel::PgConnection, diesel::pg::Pg);
    through_diesel!(diesel::MariadbConnection, diesel::mariadb::Mariadb);

    #[test]
    #[ignore = "needs PostgreSQL: see scripts/with-servers"]
    fn postgres() {
        let pool = postgres_pool();
        wait(sqlx::raw_sql(AssertSqlSafe(tables())).execute(&pool)).unwrap();
        check(Flavor::Postgres, 150, pool);
    }

    fn on_mysql(variable: &str) {
        let pool = mysql_pool(variable);
        wait(sqlx::raw_sql(AssertSqlSafe(tables())).execute(&pool)).unwrap();
        check(Flavor::Mysql, 150, pool);
    }

    #[test]
    #[ignore = "needs MariaDB: see scripts/with-servers"]
    fn mariadb() {
        on_mysql("MARIADB_URL");
    }

    #[test]
    #[ignore = "needs MySQL: see scripts/with-servers"]
    fn mysql() {
        on_mysql("MYSQL_URL");
    }

    #[test]
    #[ignore = "needs PostgreSQL: see scripts/with-servers"]
    fn postgres_through_diesel() {
        let (mut connection, name) = (
            diesel::PgConnection::establish(&url("POSTGRES_URL")).unwrap(),
            own_name(),
        );
        connection
            .batch_execute(&format!(
                "CREATE SCHEMA {name}; SET search_path = {name}; {}",
                tables()
            ))
            .unwrap();
        check(Flavor::Postgres, 250, connection);
    }

    #[test]
    #[ignore = "needs MariaDB: see scripts/with-servers"]
    fn mariadb_through_diesel() {
        let (mut connection, name) = (
            diesel::MariadbConnection::establish(&url("MARIADB_URL")).unwrap(),
            own_name(),
        );
        connection
            .batch_execute(&format!("CREATE DATABASE {name}; USE {name}; {}", tables()))
            .unwrap();
        check(Flavor::Mysql, 250, connection);
    }
}
