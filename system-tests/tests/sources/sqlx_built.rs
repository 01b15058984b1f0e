//! sqlx as it is used: a `QueryBuilder`, `query_as!`, and one function for a pool and a transaction.

use pagerkit::sqlx::{PagedDsl, PoolOrConnection, Sort};
use pagerkit::{ErrorKind, Page, Pager, Result, Total};
use pagerkit_system_tests::{both_ways, cursors};
use sqlx::QueryBuilder;

use crate::sqlx::{mysql_pool, postgres_pool, sqlite_pool};
use crate::suite::{Cell, Nulls, page, passes, wait};

macro_rules! tests {
    ($name:ident, $reason:literal, $db:ty, $pool:expr) => {
        mod $name {
            use super::*;

            fn sort() -> Sort<Cell, $db> {
                Sort::new()
                    .key("tier", "tier", |cell: &Cell| cell.tier)
                    .nulls_last()
                    .key("word", "word", |cell| cell.word.clone())
                    .nulls_first()
                    .key("score", "score", |cell| cell.score)
                    .unique("id", "id", |cell| cell.id)
            }

            fn above(start: &str, least: i32) -> QueryBuilder<$db> {
                let mut builder = QueryBuilder::new(start);
                builder
                    .push(" FROM cells WHERE id > ")
                    .push_bind(least)
                    .push(" AND score < ")
                    .push_bind(1.0);
                builder
            }

            async fn list<'a>(
                db: impl PoolOrConnection<'a, $db>,
                least: i32,
                url: &str,
            ) -> Result<Page<Cell>> {
                cursors(5)
                    .paginate_async(above("SELECT *", least).paged(db).sorted(&sort()), url)
                    .await
            }

            #[test]
            #[ignore = $reason]
            fn a_builder_passes_the_suite() {
                let (pool, sort) = ($pool, sort());
                passes(
                    || above("SELECT *", 0).paged(&pool).sorted(&sort),
                    Nulls::Placed,
                );
            }

            #[test]
            #[ignore = $reason]
            fn one_function_serves_a_pool_and_a_transaction() {
                let pool = $pool;
                // Spawned, as a handler's future is.
                let job = async move {
                    let next = list(&pool, 0, "/")
                        .await
                        .unwrap()
                        .next_link()
                        .unwrap()
                        .url();
                    assert_eq!(
                        list(&pool, 1, &next).await.unwrap_err().kind(),
                        ErrorKind::MismatchedCursor
                    );
                    let mut transaction = pool.begin().await.unwrap();
                    sqlx::raw_sql("DELETE FROM cells WHERE id = 6")
                        .execute(&mut *transaction)
                        .await
                        .unwrap();
                    list(&mut *transaction, 0, &next).await.unwrap().items()[0].id
                };
                assert_eq!(wait(async { tokio::spawn(job).await }).unwrap(), 7);
            }

            #[test]
            #[ignore = $reason]
            fn a_job_writes_in_its_transaction_between_pages() {
                let pool = $pool;
                let job = async move {
                    let (mut transaction, mut walk, mut seen) =
                        (pool.begin().await.unwrap(), cursors(50).walk(), 0);
                    while let Some(page) = walk
                        .next_page_async(
                            above("SELECT *", 0)
                                .paged(&mut *transaction)
                                .sorted(&sort()),
                        )
                        .await
                        .unwrap()
                    {
                        let mut update =
                            QueryBuilder::<$db>::new("UPDATE cells SET score = 1 WHERE id <= ");
                        update
                            .push_bind(page.items().last().unwrap().id)
                            .build()
                            .execute(&mut *transaction)
                            .await
                            .unwrap();
                        seen += page.len();
                    }
                    seen
                };
                assert_eq!(wait(async { tokio::spawn(job).await }).unwrap(), 160);
            }

            #[test]
            #[ignore = $reason]
            fn a_count_takes_the_builder_s_binds_or_none() {
                let pool = $pool;
                let total = |count| {
                    let source = above("SELECT *", 100)
                        .paged(&pool)
                        .count_with(count)
                        .sorted(&sort());
                    page(&Pager::new(5).unwrap(), source, 1).unwrap().total()
                };
                assert_eq!(
                    total(above("SELECT count(*) + 1", 100).into_sql()),
                    Some(Total::Exact(61))
                );
                assert_eq!(
                    total(QueryBuilder::<$db>::new("SELECT count(*) FROM cells").into_sql()),
                    Some(Total::Exact(161))
                );
            }
        }
    };
}

tests!(
    sqlite,
    "compiles sqlx, so it runs with the servers",
    sqlx::Sqlite,
    sqlite_pool()
);
tests!(
    postgres,
    "needs PostgreSQL: see scripts/with-servers",
    sqlx::Postgres,
    postgres_pool()
);
tests!(
    mariadb,
    "needs MariaDB: see scripts/with-servers",
    sqlx::MySql,
    mysql_pool("MARIADB_URL")
);
tests!(
    mysql,
    "needs MySQL: see scripts/with-servers",
    sqlx::MySql,
    mysql_pool("MYSQL_URL")
);

/// The macro checks it against the empty database of `.env`.
#[test]
#[ignore = "compiles sqlx, so it runs with the servers"]
fn the_checked_macro_sorts_and_seeks() {
    #[derive(Debug, PartialEq, sqlx::FromRow)]
    struct Square {
        n: i64,
        #[sqlx(rename = "square!: i64")]
        square: i64,
    }

    let (pool, most) = (sqlite_pool(), 9);
    let sort = Sort::new()
        .key("square", r#""square!: i64""#, |row: &Square| row.square)
        .unique("n", "n", |row| row.n);
    let rows = both_ways("/?sort=-square", |url| {
        let checked = sqlx::query_as!(
            Square,
            r#"WITH RECURSIVE t (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t WHERE n < 20)
            SELECT n, n * n AS "square!: i64" FROM t WHERE n <= ?"#,
            most
        );
        page(&cursors(2), checked.paged(&pool).sorted(&sort), url).unwrap()
    });
    assert_eq!(
        rows,
        Vec::from_iter((1..=9).rev().map(|n| Square { n, square: n * n }))
    );
}
