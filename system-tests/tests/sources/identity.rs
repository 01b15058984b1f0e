//! Which queries share cursors and cache entries.

use std::collections::HashSet;

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel::serialize::{self, Output, ToSql};
use diesel::sql_types::Integer;
use pagerkit::diesel::PagedDsl;
use pagerkit::{Adapter, ErrorKind};
use pagerkit_system_tests::cursors;

use crate::suite::create_cells;

table!(cells { id -> Integer });

/// Its `Debug` text is the same for every value.
#[derive(Clone, Copy, diesel::expression::AsExpression)]
#[diesel(sql_type = Integer)]
#[cfg_attr(feature = "servers", derive(sqlx::Type), sqlx(transparent))]
struct Secret(i32);

impl std::fmt::Debug for Secret {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Secret")
    }
}

impl<DB: diesel::backend::Backend> ToSql<Integer, DB> for Secret
where
    i32: ToSql<Integer, DB>,
{
    fn to_sql<'b>(&'b self, out: &mut Output<'b, '_, DB>) -> serialize::Result {
        self.0.to_sql(out)
    }
}

impl rusqlite::ToSql for Secret {
    fn to_sql(&self) -> rusqlite::Result<rusqlite::types::ToSqlOutput<'_>> {
        Ok(self.0.into())
    }
}

macro_rules! through_diesel {
    ($connection:expr, $backend:ty) => {{
        let connection = &mut $connection;
        connection.batch_execute(&create_cells().join(";")).unwrap();
        let sort =
            pagerkit::diesel::Sort::<(i32,), $backend>::new().unique("id", cells::id, |row| row.0);
        let mut above = |least| {
            cells::table
                .filter(cells::id.gt(Secret(least)))
                .paged(&mut *connection)
                .sorted(&sort)
                .identity()
                .unwrap()
        };
        assert_ne!(above(1), above(2));
        assert_eq!(above(1), above(1));

        // Each new set has an order of its own.
        let among = |ids: std::ops::Range<i32>| {
            cells::table.filter(cells::id.eq_any(HashSet::<i32>::from_iter(ids)))
        };
        let first = cursors(2)
            .paginate(among(5..30).paged(&mut *connection).sorted(&sort), "/")
            .unwrap();
        let mut next = |ids| {
            cursors(2).paginate(
                among(ids).paged(&mut *connection).sorted(&sort),
                first.next_link().unwrap().url(),
            )
        };
        assert_eq!(next(5..30).unwrap().items(), [(7,), (8,)]);
        assert_eq!(next(6..31).unwrap_err().kind(), ErrorKind::MismatchedCursor);
        let mut identity = || {
            among(5..30)
                .paged(&mut *connection)
                .sorted(&sort)
                .identity()
                .unwrap()
        };
        assert_eq!(identity(), identity());
    }};
}

#[test]
fn diesel_goes_by_the_values_that_it_binds() {
    through_diesel!(
        SqliteConnection::establish(":memory:").unwrap(),
        diesel::sqlite::Sqlite
    );
}

#[test]
fn rusqlite_goes_by_the_values_that_it_binds() {
    let connection = rusqlite::Connection::open_in_memory().unwrap();
    let source = || {
        pagerkit::rusqlite::query("SELECT ? ORDER BY 1", &connection, |row| {
            row.get::<_, i32>(0)
        })
    };
    let identity = |value| source().bind(Secret(value)).identity().unwrap();
    assert_ne!(identity(1), identity(2));
    assert_eq!(identity(1), source().bind(1).identity().unwrap());
}

#[test]
fn a_cursor_outlives_the_layout_and_comments_of_its_sql() {
    let connection = rusqlite::Connection::open_in_memory().unwrap();
    connection.execute_batch(&create_cells().join(";")).unwrap();
    let page = |sql: &str, key: &str, url: &str| {
        let sort = pagerkit::rusqlite::Sort::new().unique("id", key, i32::clone);
        let source = pagerkit::rusqlite::query(sql, &connection, |row| row.get(0));
        cursors(2).paginate(source.bind(4).sorted(&sort), url)
    };
    let first = page(
        "SELECT id FROM cells WHERE id > ? AND 'a b' <> ''",
        "id + 0",
        "/",
    )
    .unwrap();
    let next = first.next_link().unwrap().url();
    let laid_out = "SELECT id\r\n  FROM cells -- all\r\n\tWHERE id>? /* trace=7 */ AND 'a b'<>''\n";
    assert_eq!(page(laid_out, "id+0", &next).unwrap().items(), [7, 8]);
    let other_text = page(
        "SELECT id FROM cells WHERE id > ? AND 'a  b' <> ''",
        "id + 0",
        &next,
    );
    assert_eq!(other_text.unwrap_err().kind(), ErrorKind::MismatchedCursor);
}

#[cfg(feature = "servers")]
mod servers {
    use std::collections::HashMap;

    use pagerkit::AsyncAdapter;
    use pagerkit::sqlx::{Sort, query};
    use sqlx::types::Json;

    use super::{
        Adapter, Connection, ErrorKind, ExpressionMethods, HashSet, PagedDsl, QueryDsl, Secret,
        SimpleConnection, cells, create_cells, cursors,
    };
    use crate::sqlx::{mysql_pool, postgres_pool, sqlite_pool};
    use crate::suite::{own_name, page, url, wait};

    #[test]
    #[ignore = "needs PostgreSQL and MariaDB: see scripts/with-servers"]
    fn diesel_goes_by_the_values_that_it_binds() {
        let name = own_name();
        let mut postgres = diesel::PgConnection::establish(&url("POSTGRES_URL")).unwrap();
        postgres
            .batch_execute(&format!("CREATE SCHEMA {name}; SET search_path = {name}"))
            .unwrap();
        through_diesel!(postgres, diesel::pg::Pg);
        let mut mariadb = diesel::MariadbConnection::establish(&url("MARIADB_URL")).unwrap();
        mariadb
            .batch_execute(&format!("CREATE DATABASE {name}; USE {name}"))
            .unwrap();
        through_diesel!(mariadb, diesel::mariadb::Mariadb);
    }

    macro_rules! through_sqlx {
        ($pool:expr, $bind:literal) => {{
            let (pool, sort) = ($pool, Sort::new().unique("id", "id", |row: &(i32,)| row.0));
            let above = |least| {
                query(concat!("SELECT id FROM cells WHERE id > ", $bind), &pool)
                    .bind(Secret(least))
                    .sorted(&sort)
            };
            let identity = |least| wait(above(least).identity()).unwrap();
            assert_ne!(identity(1), identity(2));
            assert_eq!(identity(1), identity(1));

            let with_map = |first: i32| {
                let map =
                    HashMap::<_, _>::from_iter((0..14).map(|at| (format!("k{at}"), first + at)));
                query(
                    concat!("SELECT id FROM cells WHERE ", $bind, " IS NOT NULL"),
                    &pool,
                )
                .bind(Json(map))
                .sorted(&sort)
            };
            let next = page(&cursors(2), with_map(0), "/")
                .unwrap()
                .next_link()
                .unwrap()
                .url();
            assert_eq!(
                page(&cursors(2), with_map(0), &next).unwrap().items(),
                [(2,), (3,)]
            );
            assert_eq!(
                page(&cursors(2), with_map(1), &next).unwrap_err().kind(),
                ErrorKind::MismatchedCursor
            );
        }};
    }

    #[test]
    #[ignore = "needs PostgreSQL and MySQL: see scripts/with-servers"]
    fn sqlx_goes_by_the_values_that_it_binds() {
        through_sqlx!(sqlite_pool(), "?");
        through_sqlx!(postgres_pool(), "$1");
        through_sqlx!(mysql_pool("MYSQL_URL"), "?");
    }
}
