//! What a check-up finds on each database, and that its advice works.

use pagerkit::Pager;
use pagerkit::checkup::{Checkup, FindingKind};
use pagerkit_system_tests::cursors;

/// Its id, and two keys.
type Row = (i32, String, Option<i32>);

trait Database {
    fn run(&mut self, sql: &str);
    /// `keys` are the SQL of the unique key, a text that is declared never null, and a number whose nulls go last.
    fn check_up(&mut self, sql: &'static str, keys: [&'static str; 3]) -> Checkup;
    /// The plan of the first rows in an order.
    fn explain(&mut self, sql: &str) -> String;
}

fn tables() -> String {
    let orders = (0..4000).map(|id| {
        let rank = if id % 9 == 0 {
            "NULL".into()
        } else {
            (id * 13 % 500).to_string()
        };
        format!(
            "({id}, {}, 'n{}', {rank}, {}, 'x', 'x')",
            id % 4,
            id * 37 % 2000,
            id % 3
        )
    });
    format!(
        "CREATE TABLE customers (id INTEGER PRIMARY KEY, name VARCHAR(20) NOT NULL, tenant INTEGER NOT NULL);
        INSERT INTO customers VALUES (0, 'Ann', 1), (1, 'Bo', 1);
        CREATE TABLE orders (id INTEGER PRIMARY KEY, tenant INTEGER NOT NULL, name VARCHAR(20) NOT NULL, place INTEGER,
            customer_id INTEGER, note VARCHAR(20), body TEXT NOT NULL);
        INSERT INTO orders VALUES {}",
        Vec::from_iter(orders).join(", ")
    )
}

fn kinds(checkup: &Checkup) -> Vec<FindingKind> {
    let kinds = checkup.findings().iter().map(|finding| finding.kind());
    kinds
        .filter(|kind| *kind != FindingKind::Unindexed)
        .collect()
}

fn faults_are_found(database: &mut impl Database) {
    use FindingKind::{Ambiguous, Fails, NotUnique, Nullable};

    for (sql, keys, expected, words) in [
        (
            "SELECT o.id, o.name, o.place FROM orders o JOIN customers c ON c.id = o.customer_id",
            ["id", "name", "tenant"],
            Ambiguous,
            "write o.tenant or c.tenant",
        ),
        (
            "SELECT o.id, o.name, o.place FROM orders o JOIN customers c ON c.id = 0 OR o.id = 3777",
            ["id", "name", "place"],
            NotUnique,
            "the same unique key",
        ),
        (
            "SELECT id, name, place FROM orders UNION ALL SELECT id, 'other', place FROM orders WHERE id = 3777",
            ["id", "name", "place"],
            NotUnique,
            "the same unique key",
        ),
        // No row has a NULL yet.
        (
            "SELECT id, note, place FROM orders",
            ["id", "note", "place"],
            Nullable,
            "\"note\" can be NULL",
        ),
        (
            "SELECT o.id, c.name, o.place FROM orders o LEFT JOIN customers c ON c.id = o.customer_id",
            ["id", "c.name", "place"],
            Nullable,
            "\"c.name\" can be NULL",
        ),
        (
            "SELECT id, NULLIF(name, 'n7') AS label, place FROM orders",
            ["id", "label", "place"],
            Nullable,
            "can be NULL",
        ),
        (
            "SELECT id, name, place FROM orders",
            ["id", "nmae", "place"],
            Fails,
            "nmae",
        ),
    ] {
        let checkup = database.check_up(sql, keys);
        let is_found = kinds(&checkup).contains(&expected) && checkup.to_string().contains(words);
        assert!(is_found && checkup.has_faults(), "{sql}\n{checkup}");
    }
    for sql in [
        "SELECT id, note, place FROM orders WHERE note IS NOT NULL",
        "SELECT id, note, place FROM orders WHERE id < 0 AND note = 'x'",
        "SELECT o.id, o.note, o.place FROM orders o JOIN customers c ON c.id = 0 AND o.note > c.name",
        "SELECT o.id, c.name AS note, o.place FROM orders o LEFT JOIN customers c ON c.id = o.customer_id WHERE c.tenant = 1",
        "SELECT max(id) AS id, max(note) AS note, place FROM orders GROUP BY place",
    ] {
        let checkup = database.check_up(sql, ["id", "note", "place"]);
        assert_eq!(kinds(&checkup), [], "{sql}\n{checkup}");
    }
}

fn advice_is_used(database: &mut impl Database) {
    let (sql, keys) = (
        "SELECT o.id, o.name, o.place FROM orders o WHERE o.tenant = 2",
        ["id", "o.name", "place"],
    );
    let checkup = database.check_up(sql, keys);
    let indexes = Vec::from_iter(
        checkup
            .findings()
            .iter()
            .filter_map(|finding| finding.index_statement()),
    );
    assert!(
        indexes.contains(&"CREATE INDEX orders_tenant_name_id_idx ON orders (tenant, name, id)"),
        "{checkup}"
    );
    // It made none of them itself.
    assert_eq!(database.check_up(sql, keys).findings(), checkup.findings());
    indexes.iter().for_each(|index| database.run(index));
    let plan = database.explain(&format!("{sql} ORDER BY o.name DESC, o.id DESC LIMIT 21"));
    assert!(plan.contains("orders_tenant_name_id_idx"), "{plan}");

    // With more indexes to choose from, a planner may leave the primary key for one of them.
    let again = database.check_up(sql, keys);
    for finding in again.findings() {
        assert!(
            finding
                .orders()
                .iter()
                .all(|order| order.ends_with("id") && !order.contains(',')),
            "{again}"
        );
        database.run(finding.index_statement().unwrap());
    }
    let last = database.check_up(sql, keys);
    assert!(last.is_clean(), "{last}");

    let latest = "SELECT o.id, o.name, o.place, (SELECT c.id FROM customers c WHERE c.tenant = o.tenant ORDER BY c.name LIMIT 1) \
        FROM orders o WHERE o.tenant = 2";
    let with_subquery = database.check_up(latest, keys);
    assert!(with_subquery.is_clean(), "{with_subquery}");

    let joined =
        "SELECT o.id, c.name, o.place FROM orders o JOIN customers c ON c.id = o.customer_id";
    let text = database
        .check_up(joined, ["id", "c.name", "place"])
        .to_string();
    assert!(text.contains("one table alone"), "{text}");
}

fn check(mut database: impl Database) {
    database.run(&tables());
    faults_are_found(&mut database);
    advice_is_used(&mut database);
}

macro_rules! sort {
    ($sort:expr, $keys:ident) => {
        ($sort.key("name", $keys[1], |row: &Row| row.1.clone()))
            .key("place", $keys[2], |row| row.2)
            .nulls_last()
            .unique("id", $keys[0], |row| row.0)
    };
}

impl Database for rusqlite::Connection {
    fn run(&mut self, sql: &str) {
        self.execute_batch(sql).unwrap();
    }

    fn check_up(&mut self, sql: &'static str, keys: [&'static str; 3]) -> Checkup {
        let source = pagerkit::rusqlite::query(sql, &*self, |row| Row::try_from(row));
        cursors(20).check_up(source.sorted(&sort!(pagerkit::rusqlite::Sort::new(), keys)))
    }

    fn explain(&mut self, sql: &str) -> String {
        self.query_row(&format!("EXPLAIN QUERY PLAN {sql}"), [], |row| row.get(3))
            .unwrap()
    }
}

fn sqlite() -> rusqlite::Connection {
    rusqlite::Connection::open_in_memory().unwrap()
}

#[test]
fn on_sqlite() {
    check(sqlite());
}

#[test]
fn an_expression_is_given_an_index_of_its_own() {
    let (mut database, sql) = (
        sqlite(),
        "SELECT o.id, lower(o.name) AS folded, o.place FROM orders o",
    );
    database.run(&tables());
    let checkup = database.check_up(sql, ["id", "folded", "place"]);
    assert!(
        checkup
            .to_string()
            .contains("ON orders ((lower(name)), id);"),
        "{checkup}"
    );
    (checkup.findings().iter())
        .for_each(|finding| database.run(finding.index_statement().unwrap()));
    assert!(database.check_up(sql, ["id", "folded", "place"]).is_clean());
}

#[test]
fn no_index_is_advised_that_could_not_be_made() {
    let mut database = sqlite();
    database.run(&tables());
    let sql = "SELECT o.id, o.name, o.place FROM orders o JOIN (SELECT count(*) AS total FROM customers) s";
    for key in [
        "coalesce(total, 0)",
        "o.name LIKE o.body",
        "julianday('now') - o.tenant",
    ] {
        let checkup = database.check_up(sql, ["id", "o.name", key]);
        let of_key = checkup.findings().iter().find(|finding| {
            finding.orders()[0] == "place,id" && finding.kind() == FindingKind::Unindexed
        });
        assert_eq!(
            of_key.map(|finding| finding.index_statement()),
            Some(None),
            "{checkup}"
        );
    }
}

#[test]
fn a_source_that_is_read_once_is_at_no_fault() {
    for len in [0, 30, 20_000] {
        let checkup = Pager::new(20)
            .unwrap()
            .check_up(pagerkit::adapter::from_iter(0..len));
        assert!(checkup.is_clean(), "{checkup}");
    }
}

#[test]
fn a_key_that_is_read_inexactly_is_found() {
    let mut database = sqlite();
    database.run(&tables());
    let sort = pagerkit::rusqlite::Sort::new()
        .key("share", "share", |row: &(i32, f32)| row.1)
        .unique("id", "id", |row| row.0);
    let sql = "SELECT id, (id + 1) / 4001.0 AS share FROM orders";
    let source = pagerkit::rusqlite::query(sql, &database, |row| row.try_into());
    let checkup = cursors(20).check_up(source.sorted(&sort));
    assert_eq!(kinds(&checkup), [FindingKind::Inexact], "{checkup}");
}

#[test]
fn a_query_that_cannot_seek_is_at_fault_only_if_the_pager_seeks() {
    let mut database = sqlite();
    database.run(&tables());
    let sort = pagerkit::rusqlite::Sort::new().unique("id", "orders.id", i32::clone);
    let source = |sql| pagerkit::rusqlite::query(sql, &database, |row| row.get::<_, i32>(0));
    let (numbered, windowed) = (
        Pager::new(20).unwrap(),
        "SELECT id + 0, count(*) OVER () FROM orders",
    );
    assert!(
        !numbered
            .check_up(source(windowed).sorted(&sort))
            .has_faults()
    );
    assert!(
        cursors(20)
            .check_up(source(windowed).sorted(&sort))
            .has_faults()
    );

    assert!(
        numbered
            .check_up(source("SELECT id FROM orders ORDER BY id"))
            .is_clean()
    );
    assert!(
        cursors(20)
            .check_up(source("SELECT id FROM orders ORDER BY id"))
            .has_faults()
    );
    let slow = numbered.check_up(source("SELECT id FROM orders ORDER BY name, id"));
    assert!(!slow.is_clean() && !slow.has_faults(), "{slow}");
}

#[test]
fn diesel_s_own_joins_and_conditions_are_read() {
    use diesel::connection::SimpleConnection;
    use diesel::prelude::*;
    use pagerkit::diesel::{PagedDsl, Sort};

    table!(orders { id -> Integer, tenant -> Integer, name -> Text, customer_id -> Integer });
    table!(customers { id -> Integer });
    allow_tables_to_appear_in_same_query!(orders, customers);

    let mut connection = SqliteConnection::establish(":memory:").unwrap();
    connection.batch_execute(&tables()).unwrap();
    let sort = Sort::<(i32, String), diesel::sqlite::Sqlite>::new()
        .key("name", orders::name, |row| row.1.clone())
        .unique("id", orders::id, |row| row.0);
    let query = (orders::table
        .left_join(customers::table.on(customers::id.eq(orders::customer_id))))
    .filter(orders::tenant.eq(2).and(orders::id.gt(0)))
    .select((orders::id, orders::name));
    let checkup = cursors(20).check_up(query.paged(&mut connection).sorted(&sort));
    assert_eq!(
        checkup.to_string(),
        "slow: the database sorts all the query's rows for each page\n  sort=name,id  sort=-name,-id\n  \
         CREATE INDEX orders_tenant_name_id_idx ON `orders` (`tenant`, `name`, `id`);"
    );
}

#[cfg(feature = "servers")]
mod servers {
    use sqlx::{AssertSqlSafe, Row as _};

    use super::*;
    use crate::sqlx::{mysql_pool, postgres_pool};
    use crate::suite::wait;

    macro_rules! through_sqlx {
        ($db:ty, $analyze:literal, $explain:literal) => {
            impl Database for sqlx::Pool<$db> {
                fn run(&mut self, sql: &str) {
                    wait(
                        sqlx::raw_sql(AssertSqlSafe(format!("{sql}; {}", $analyze)))
                            .execute(&*self),
                    )
                    .unwrap();
                }

                fn check_up(&mut self, sql: &'static str, keys: [&'static str; 3]) -> Checkup {
                    let sort = sort!(pagerkit::sqlx::Sort::<Row, $db>::new(), keys);
                    wait(
                        cursors(20)
                            .check_up_async(pagerkit::sqlx::query(sql, &*self).sorted(&sort)),
                    )
                }

                fn explain(&mut self, sql: &str) -> String {
                    let rows = wait(
                        sqlx::raw_sql(AssertSqlSafe(format!("{} {sql}", $explain)))
                            .fetch_all(&*self),
                    );
                    let text = String::from_iter(
                        rows.unwrap()
                            .iter()
                            .map(|row| row.get_unchecked::<String, _>(0)),
                    );
                    // MySQL also lists the indexes that it did not choose.
                    let chosen = text.lines().filter(|line| {
                        ["\"key\"", "\"index_name\"", " using "]
                            .iter()
                            .any(|mark| line.contains(mark))
                    });
                    chosen.collect()
                }
            }
        };
    }

    through_sqlx!(sqlx::Postgres, "ANALYZE orders, customers", "EXPLAIN");
    through_sqlx!(
        sqlx::MySql,
        "ANALYZE TABLE orders, customers",
        "EXPLAIN FORMAT=JSON"
    );

    #[test]
    #[ignore = "needs PostgreSQL: see scripts/with-servers"]
    fn on_postgres() {
        check(postgres_pool());
    }

    fn check_mysql(variable: &str) {
        let mut pool = mysql_pool(variable);
        check(pool.clone());
        let checkup = pool.check_up(
            "SELECT id, body, place FROM orders",
            ["id", "body", "place"],
        );
        assert!(
            checkup.to_string().contains("make the column a VARCHAR"),
            "{checkup}"
        );
    }

    #[test]
    #[ignore = "needs MariaDB: see scripts/with-servers"]
    fn on_mariadb() {
        check_mysql("MARIADB_URL");
    }

    #[test]
    #[ignore = "needs MySQL: see scripts/with-servers"]
    fn on_mysql() {
        check_mysql("MYSQL_URL");
    }
}
