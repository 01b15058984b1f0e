//! Queries that need more than the grammar has: a mode of the server, odd rows, or a refusal.

use pagerkit::rusqlite::{Sort, query};
use pagerkit::{ErrorKind, Page, Pager, Result};
use pagerkit_system_tests::{both_ways, cursors};
use rusqlite::Connection;

use crate::suite::create_cells;

fn page(pager: &Pager, sql: &str, key: &str, url: &str) -> Result<Page<i32>> {
    let connection = Connection::open_in_memory().unwrap();
    connection.execute_batch(&create_cells().join(";")).unwrap();
    let sort = Sort::new().unique("id", key, i32::clone);
    pager.paginate(query(sql, &connection, |row| row.get(0)).sorted(&sort), url)
}

#[test]
fn a_deep_page_of_a_join_that_repeats_the_unique_key_says_so() {
    let sql = "SELECT a.id FROM cells a JOIN cells b ON b.id < 3";
    let error = page(&Pager::new(20).unwrap(), sql, "id", "/?page=6").unwrap_err();
    assert!(error.to_string().contains("the same unique key"), "{error}");
}

#[test]
fn a_key_that_a_subquery_does_not_select_fails_on_the_first_cursor_page_and_on_no_numbered_one() {
    let sql = "SELECT id + 0, count(*) OVER () FROM cells";
    let error = page(&cursors(5), sql, "cells.id", "/").unwrap_err();
    assert_eq!(
        (
            error.kind(),
            error
                .to_string()
                .contains("\"cells.id\" is none of its columns")
        ),
        (ErrorKind::Config, true)
    );
    let numbered = |url: &str| page(&Pager::new(50).unwrap(), sql, "cells.id", url).unwrap();
    assert_eq!(both_ways("/", numbered), Vec::from_iter(0..=160));
}

#[test]
fn a_name_means_the_output_column_before_the_table_s() {
    for (sql, key, expected) in [
        ("SELECT -id AS id FROM cells WHERE id < 9", "id", -8..=0),
        (
            "SELECT id AS tier, tier AS id FROM cells WHERE cells.id < 9",
            "tier",
            0..=8,
        ),
        ("SELECT id * 1 AS n FROM cells WHERE n < 9", "n", 0..=8),
        ("SELECT max(id) AS n FROM cells", "n", 160..=160),
    ] {
        let get = |url: &str| page(&cursors(2), sql, key, url).unwrap();
        assert_eq!(
            both_ways("/", get),
            Vec::from_iter(expected.clone()),
            "{sql}"
        );
        let total = page(&Pager::new(1).unwrap(), sql, key, "/?page=200")
            .unwrap()
            .total();
        assert_eq!(total.unwrap().value(), expected.count() as u64, "{sql}");
    }
}

#[cfg(feature = "servers")]
mod servers {
    use pagerkit::Total;
    use pagerkit::sqlx::{Sort, query};
    use sqlx::AssertSqlSafe;

    use super::*;
    use crate::sqlx::{mysql_pool, postgres_pool};
    use crate::suite::{page, wait};

    #[test]
    #[ignore = "needs MariaDB and MySQL: see scripts/with-servers"]
    fn a_backslash_may_be_no_escape() {
        for pool in ["MARIADB_URL", "MYSQL_URL"].map(mysql_pool) {
            let mut connection = wait(pool.acquire()).unwrap().detach();
            wait(sqlx::raw_sql("SET sql_mode = 'NO_BACKSLASH_ESCAPES'").execute(&mut connection))
                .unwrap();
            let sql = r"SELECT id FROM cells WHERE 'a_' LIKE 'a\_' ESCAPE '\' AND id > ?";
            let sort = Sort::new().unique("id", "id", |row: &(i32,)| row.0);
            let get = |url: &str| {
                page(
                    &cursors(4),
                    query(sql, &mut connection).bind(150).sorted(&sort),
                    url,
                )
                .unwrap()
            };
            assert_eq!(
                both_ways("/", get),
                Vec::from_iter((151..=160).map(|id| (id,)))
            );
        }
    }

    #[test]
    #[ignore = "needs MariaDB and MySQL: see scripts/with-servers"]
    fn texts_with_a_long_start_in_common_have_one_order_by_number_and_by_cursor() {
        for pool in ["MARIADB_URL", "MYSQL_URL"].map(mysql_pool) {
            let fill = "CREATE TABLE notes (id INTEGER PRIMARY KEY, body TEXT NOT NULL);
                INSERT INTO notes SELECT id, CONCAT(REPEAT('x', 1100), 999 - id * 37 % 161) FROM cells";
            wait(sqlx::raw_sql(AssertSqlSafe(fill)).execute(&pool)).unwrap();
            let sort = Sort::new()
                .key("body", "body", |row: &(i32, String)| row.1.clone())
                .unique("id", "id", |row| row.0);
            for sql in [
                "SELECT id, body FROM notes",
                "SELECT id, body FROM notes UNION ALL SELECT 0, '' FROM notes WHERE id < 0",
            ] {
                for pager in [Pager::new(25).unwrap(), cursors(25)] {
                    let rows = both_ways("/?sort=body", |url| {
                        page(&pager, query(sql, &pool).sorted(&sort), url).unwrap()
                    });
                    assert!(
                        rows.len() == 161 && rows.is_sorted_by(|one, other| one.1 < other.1),
                        "{sql}"
                    );
                }
            }
        }
    }

    #[test]
    #[ignore = "needs PostgreSQL: see scripts/with-servers"]
    fn distinct_on_with_no_order_keeps_the_sort_s_first_rows_and_cannot_seek() {
        let (pool, sql) = (
            postgres_pool(),
            "SELECT DISTINCT ON (tier) tier, id FROM cells WHERE tier = 1",
        );
        let sort = Sort::new()
            .key("tier", "tier", |row: &(i32, i32)| row.0)
            .unique("id", "id", |row| row.1);
        let get = |pager: Pager| page(&pager, query(sql, &pool).sorted(&sort), "/?sort=tier");
        let first = get(Pager::new(5).unwrap()).unwrap();
        assert_eq!(
            (first.items(), first.total()),
            (&[(1, 0)][..], Some(Total::Exact(1)))
        );
        assert!(
            get(cursors(5))
                .unwrap_err()
                .to_string()
                .contains("which rows it keeps")
        );
    }
}
