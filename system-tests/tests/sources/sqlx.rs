use chrono::NaiveDateTime;
use pagerkit::sqlx::{Sort, query};
use pagerkit::{Count, ErrorKind, Pager, Total};
use pagerkit_system_tests::{both_ways, cursors};
use sqlx::mysql::MySqlConnectOptions;
use sqlx::postgres::PgConnectOptions;
use sqlx::sqlite::SqlitePoolOptions;
use sqlx::{AssertSqlSafe, MySqlPool, PgPool, SqlitePool};

use crate::suite::{Cell, Nulls, create_cells, own_name, page, passes, url, wait};

macro_rules! run {
    ($pool:expr, $sql:expr) => {
        wait(sqlx::raw_sql(AssertSqlSafe($sql)).execute(&$pool)).unwrap()
    };
}

pub fn sqlite_pool() -> SqlitePool {
    let pool = wait(
        SqlitePoolOptions::new()
            .max_connections(1)
            .connect("sqlite::memory:"),
    )
    .unwrap();
    run!(pool, create_cells().join(";"));
    pool
}

pub fn postgres_pool() -> PgPool {
    let (options, name) = (
        url("POSTGRES_URL").parse::<PgConnectOptions>().unwrap(),
        own_name(),
    );
    let pool = wait(PgPool::connect_with(
        options.options([("search_path", &name)]),
    ))
    .unwrap();
    run!(
        pool,
        format!("CREATE SCHEMA {name}; {}", create_cells().join(";"))
    );
    pool
}

pub fn mysql_pool(variable: &str) -> MySqlPool {
    let (options, name) = (
        url(variable).parse::<MySqlConnectOptions>().unwrap(),
        own_name(),
    );
    run!(
        wait(MySqlPool::connect_with(options.clone())).unwrap(),
        format!("CREATE DATABASE {name}")
    );
    let pool = wait(MySqlPool::connect_with(options.database(&name))).unwrap();
    run!(pool, create_cells().join(";"));
    pool
}

macro_rules! tests {
    ($(#[$ignore:meta])? $name:ident, $db:ty, $pool:expr, $nulls:ident, $time:literal, $first:literal, $second:literal) => {
        mod $name {
            use super::*;

            const CELLS: &str = concat!("SELECT * FROM cells WHERE id > ", $first, " AND score < ", $second);

            fn sort(is_placed: bool) -> Sort<Cell, $db> {
                let sort = Sort::new().key("tier", "tier", |cell: &Cell| cell.tier);
                let sort = if is_placed { sort.nulls_last() } else { sort }.key("word", "word", |cell| cell.word.clone());
                let sort = if is_placed { sort.nulls_first() } else { sort };
                sort.key("score", "score", |cell| cell.score).unique("id", "id", |cell| cell.id)
            }

            #[test] $(#[$ignore])?
            fn it_passes_the_suite() {
                let pool = $pool;
                for nulls in [Nulls::$nulls, Nulls::Placed] {
                    let sort = sort(nulls == Nulls::Placed);
                    passes(|| query(CELLS, &pool).bind(0).bind(1.0).sorted(&sort), nulls);
                }
            }

            #[test] $(#[$ignore])?
            fn a_transaction_pages_its_own_rows_with_borrowed_binds() {
                let (pool, word) = ($pool, String::from("new'; --"));
                // Spawned, as a handler's future is.
                let found = wait(async { tokio::spawn(async move {
                    let mut transaction = pool.begin().await.unwrap();
                    sqlx::raw_sql("UPDATE cells SET word = 'new''; --' WHERE id < 4").execute(&mut *transaction).await.unwrap();
                    let sql = concat!("SELECT id, '?' FROM cells WHERE word = ", $first, " ORDER BY id DESC -- ?");
                    let source = query::<(i32,), $db>(sql, &mut *transaction).bind(word.as_str());
                    Pager::new(3).unwrap().paginate_async(source, 1).await
                }).await });
                let found = found.unwrap().unwrap();
                assert_eq!((found.items(), found.total()), (&[(3,), (2,), (1,)][..], Some(Total::Exact(4))));
            }

            #[test] $(#[$ignore])?
            fn binds_anywhere_in_the_query_keep_their_places() {
                let pool = $pool;
                let sql = concat!("SELECT id, id + ", $first, " FROM cells WHERE id > ", $second, " OR id = 1");
                let sort = Sort::new().unique("id", "id", |row: &(i32, i64)| row.0);
                let make = || query(sql, &pool).bind(1000_i64).bind(5).sorted(&sort);
                let expected = Vec::from_iter([1].into_iter().chain(6..=160).map(|id| (id, i64::from(id) + 1000)));
                assert_eq!(both_ways("/", |url| page(&cursors(50), make(), url).unwrap()), expected);
                let deep = page(&Pager::new(10).unwrap(), make(), 13).unwrap();
                assert_eq!((deep.items(), deep.total()), (&expected[120..130], Some(Total::Exact(156))));

                let sql = concat!("SELECT tier, count(*) FROM cells WHERE id > ", $first, " GROUP BY tier");
                let sort = Sort::new().key("n", "count(*)", |row: &(Option<i32>, i64)| row.1).unique("tier", "tier", |row| row.0);
                let groups = both_ways("/?sort=-n", |url| page(&cursors(1), query(sql, &pool).bind(0).sorted(&sort), url).unwrap());
                assert_eq!((groups.len(), groups.iter().map(|row| row.1).sum()), (4, 160));
            }

            #[test] $(#[$ignore])?
            fn times_a_microsecond_apart_are_each_seen() {
                let pool = $pool;
                let rows = (1..=3).map(|id| format!("({id}, '2026-01-01 00:00:00.00000{}')", 4 - id));
                run!(pool, format!("CREATE TABLE times (id INTEGER, at {}); INSERT INTO times VALUES {}", $time, Vec::from_iter(rows).join(",")));
                let sort = Sort::new().key("at", "at", |row: &(i32, NaiveDateTime)| row.1).unique("id", "id", |row| row.0);
                let get = |url: &str| page(&cursors(1), query("SELECT id, at FROM times", &pool).sorted(&sort), url).unwrap().map(|row| row.0);
                assert_eq!(both_ways("/?sort=at", get), [3, 2, 1]);
            }

            #[test] $(#[$ignore])?
            fn a_large_table_is_estimated_where_there_is_a_planner() {
                let pool = $pool;
                run!(pool, "CREATE TABLE many AS SELECT a.id * 1000 + b.id AS id FROM cells a, cells b");
                run!(pool, if stringify!($db).contains("MySql") { "ANALYZE TABLE many" } else { "ANALYZE many" });
                let pager = Pager::builder().count(Count::Estimated).build().unwrap();
                let source = query::<(i64,), $db>("SELECT count(*) + id FROM many GROUP BY id ORDER BY 1", &pool);
                assert!(page(&pager, source, 1).unwrap().total().unwrap().value() > 20_000);
                let total = page(&pager, query::<(), $db>("SELECT id FROM many ORDER BY id", &pool), 1).unwrap().total().unwrap();
                assert!((20_000..30_000).contains(&total.value()));
                assert_eq!(total.exact().is_some(), stringify!($name) == "sqlite");
            }

            #[test] $(#[$ignore])?
            fn faults_are_named() {
                let (pool, sort) = ($pool, sort(false));
                let fault = |source, url: &str| page::<pagerkit::sqlx::Query<'_, Cell, $db>>(&cursors(5), source, url).unwrap_err();
                let too_few = fault(query(CELLS, &pool).bind(0).sorted(&sort), "/");
                assert!(too_few.to_string().ends_with("take 2 values, but it was given 1"));
                assert!(fault(query("SELECT * FROM cells LIMIT 3", &pool).sorted(&sort), "/").to_string().contains("LIMIT"));
                let missing = fault(query("SELECT * FROM nowhere", &pool).sorted(&sort), "/");
                assert!(std::error::Error::source(&missing).unwrap().is::<sqlx::Error>());

                let first = page(&cursors(5), query(CELLS, &pool).bind(0).bind(1.0).sorted(&sort), "/").unwrap();
                let other = fault(query(CELLS, &pool).bind(1).bind(1.0).sorted(&sort), &first.next_link().unwrap().url());
                assert_eq!(other.kind(), ErrorKind::MismatchedCursor);
            }
        }
    };
}

tests!(
    #[ignore = "compiles sqlx, so it runs with the servers"]
    sqlite,
    sqlx::Sqlite,
    sqlite_pool(),
    Smallest,
    "TEXT",
    "?",
    "?"
);
tests!(
    #[ignore = "needs PostgreSQL: see scripts/with-servers"]
    postgres,
    sqlx::Postgres,
    postgres_pool(),
    Largest,
    "TIMESTAMP",
    "$1",
    "$2"
);
tests!(
    #[ignore = "needs MariaDB: see scripts/with-servers"]
    mariadb,
    sqlx::MySql,
    mysql_pool("MARIADB_URL"),
    Smallest,
    "DATETIME(6)",
    "?",
    "?"
);
tests!(
    #[ignore = "needs MySQL: see scripts/with-servers"]
    mysql,
    sqlx::MySql,
    mysql_pool("MYSQL_URL"),
    Smallest,
    "DATETIME(6)",
    "?",
    "?"
);

#[test]
#[ignore = "compiles sqlx, so it runs with the servers"]
fn sqlite_takes_each_way_to_write_a_placeholder() {
    let (pool, sort) = (
        sqlite_pool(),
        Sort::new().unique("id", "id", |row: &(i32,)| row.0),
    );
    for condition in [
        "id<?AND id>?",
        "id > $2 AND id < $1",
        "id > ?2 AND id < ?1 AND id <> ?1",
        "id BETWEEN ?2+1 AND?1-1",
    ] {
        let sql = format!("SELECT id FROM cells WHERE {condition}");
        let make = || {
            query(AssertSqlSafe(sql.as_str()), &pool)
                .bind(150)
                .bind(10)
                .sorted(&sort)
        };
        assert_eq!(
            both_ways("/", |url| page(&cursors(50), make(), url)
                .unwrap()
                .map(|row| row.0)),
            Vec::from_iter(11..150)
        );
        assert_eq!(
            page(&Pager::new(2).unwrap(), make(), 60).unwrap().items(),
            [(129,), (130,)]
        );
    }
}
