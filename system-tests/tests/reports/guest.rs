//! A report is a guest on its connection.

use std::time::Duration;

use pagerkit::report::http::ReportRequest;
use pagerkit::report::{Column, Report, Viewer};
use serde_json::json;

use crate::database::{Client, Database, RUNTIME};
use crate::deletes::Mounted;
use crate::tables::{SHOP, numbers};

/// It would take hours.
fn endless() -> Report {
    Report::from_clause("number a, number b, number c, number d")
        .columns([Column::new("x").sql("a.n + b.n + c.n + d.n")])
        .offer_builder(true)
}

pub fn a_connection_is_left_as_it_was_found(database: &Database) {
    numbers(database, 50);
    database.run(SHOP);
    let guarded = database.source.clone().read_only();
    let limited = Client::new(
        &guarded,
        Report::table("number")
            .timeout(Duration::from_secs(7))
            .offer_builder(true),
    );
    assert_eq!(limited.get("format=csv").unwrap().lines().count(), 51);
    assert!(limited.refusal("filter[n]=x").contains("whole number"));
    let mounted = Mounted::new(&Report::table("sale").delete(true), &guarded);
    assert_eq!(mounted.post(&mounted.confirmation(&[0]).1).status, 500);

    // The pool has one connection, and a report with no limit leaves that as it is.
    let setting = database.pick([
        "SELECT query_only AS v FROM pragma_query_only",
        "SELECT CAST(setting AS integer) AS v FROM pg_settings WHERE name = 'statement_timeout'",
        "SELECT @@lock_wait_timeout <> @@global.lock_wait_timeout AS v",
    ]);
    assert_eq!(
        Client::new(
            &database.source,
            Report::select(setting).timeout(Duration::ZERO)
        )
        .json("")["items"],
        json!([{ "v": 0 }])
    );
    let mounted = Mounted::new(&Report::table("sale").delete(true), &database.source);
    assert_eq!(mounted.post(&mounted.confirmation(&[0]).1).status, 303);
}

pub fn a_changed_schema_is_noticed_at_once(database: &Database) {
    database.run("CREATE TABLE t (id INTEGER PRIMARY KEY, n INTEGER, old INTEGER); INSERT INTO t VALUES (1, 7, 0)");
    let client = Client::new(&database.source, Report::table("t"));
    assert_eq!(
        client.json("")["items"],
        json!([{ "id": 1, "n": 7, "old": 0 }])
    );
    database.run(database.pick([
        "ALTER TABLE t DROP COLUMN n; ALTER TABLE t ADD COLUMN n DECIMAL(5, 2) DEFAULT 7",
        "ALTER TABLE t ALTER n TYPE numeric(5, 2)",
        "ALTER TABLE t MODIFY n DECIMAL(5, 2)",
    ]));
    assert_eq!(
        client.json("")["items"],
        json!([{ "id": 1, "n": "7.00", "old": 0 }])
    );
    database.run("ALTER TABLE t DROP COLUMN old");
    assert_eq!(client.json("")["items"], json!([{ "id": 1, "n": "7.00" }]));
}

pub fn a_statement_ends_with_its_client(database: &Database) {
    numbers(database, 3000);
    let source = database
        .source
        .clone()
        .cancel_through(database.second_source());
    let report = endless().timeout(Duration::from_secs(3600));
    // The library cannot interrupt SQLite through every driver.
    for query in ["show=sum:x", "show=sum:x&format=csv"]
        .into_iter()
        .filter(|_| database.has_time_limit)
    {
        let response = report.respond(&source, ReportRequest::new(format!("/?{query}")));
        assert!(
            RUNTIME
                .block_on(async { tokio::time::timeout(Duration::from_secs(1), response).await })
                .is_err()
        );
    }
    // The pool has one connection, which would be busy for an hour.
    let quick = Report::table("number").respond(&source, ReportRequest::new("/"));
    let quick =
        RUNTIME.block_on(async { tokio::time::timeout(Duration::from_secs(120), quick).await });
    assert_eq!(quick.unwrap().status(), 200);
}

pub fn a_lock_is_waited_for_only_until_the_time_limit(database: &Database) {
    database.run(SHOP);
    let report = Report::table("sale")
        .delete(true)
        .timeout(Duration::from_secs(1));
    let (client, mounted, mut writer) = (
        Client::new(&database.source, report.clone()),
        Mounted::new(&report, &database.source),
        database.connect(),
    );
    let (_, form) = mounted.confirmation(&[0]);
    if database.flavor == "sqlite" {
        writer.batch_execute("BEGIN EXCLUSIVE").unwrap();
        let (patient, unlocked) = (
            report.timeout(Duration::from_secs(60)),
            std::thread::spawn(move || {
                std::thread::sleep(Duration::from_millis(300));
                writer.batch_execute("COMMIT").unwrap();
            }),
        );
        assert_eq!(
            Client::new(&database.source, patient).json("")["page"]["total"],
            7
        );
        return unlocked.join().unwrap();
    }
    writer
        .batch_execute("BEGIN; UPDATE sale SET cost = 9 WHERE id = 1")
        .unwrap();
    let refused = mounted.post(&form);
    assert!(
        refused.status == 400 && refused.body.contains("time limit of 1 s"),
        "{}",
        refused.body
    );
    writer
        .batch_execute(database.pick(["", "LOCK TABLE sale", "LOCK TABLES sale WRITE"]))
        .unwrap();
    assert!(
        client
            .get("format=csv")
            .unwrap_err()
            .to_string()
            .contains("time limit of 1 s")
    );
}

pub fn wide_rows_are_exported_but_too_large_a_page_is_refused(database: &Database) {
    numbers(database, 220);
    // The first rows are narrow, so a batch that goes by them is too large.
    let text = database.pick([
        "printf('%.*c', {}, 'x')",
        "repeat('x', {})",
        "REPEAT('x', {})",
    ]);
    let text = text.replace("{}", "CASE WHEN n < 150 THEN 1 ELSE 1000000 END");
    let report = Report::select(format!("SELECT n, {text} AS text FROM number")).key(["n"]);
    let mut file = tempfile::tempfile().unwrap();
    report
        .write(&database.source, "/?format=csv", &Viewer::new(), &mut file)
        .unwrap();
    let markup: usize = (0..220).map(|n| format!("{n},\r\n").len()).sum();
    assert_eq!(
        file.metadata().unwrap().len() as usize,
        "n,text\r\n".len() + markup + 150 + 70_000_000
    );
    let client = Client::new(&database.source, report);
    assert!(
        client
            .refusal("per_page=1000")
            .starts_with("a page can hold at most 64 MiB")
    );
    assert_eq!(
        client.json("per_page=1")["items"],
        json!([{ "n": 0, "text": "x" }])
    );
}

#[test]
fn a_file_that_stays_locked_is_a_503_that_says_so() {
    let database = Database::sqlite(false);
    database.run(SHOP);
    let mut writer = database.connect();
    writer.batch_execute("BEGIN EXCLUSIVE").unwrap();
    let answer =
        Mounted::new(&Report::table("sale"), &database.second_source()).get("format=json", "");
    assert!(
        answer.status == 503 && answer.body.contains("locked by a writer"),
        "{}",
        answer.body
    );
}

#[cfg(feature = "servers")]
mod servers {
    use diesel::connection::SimpleConnection;
    use diesel::prelude::*;
    use diesel_async::AsyncConnection;
    use pagerkit::report::Source;
    use pagerkit::report::table::{ReportQuery, ReportRun};
    use pagerkit_system_tests::Proxy;

    use super::*;

    #[test]
    #[ignore = "needs PostgreSQL and PgBouncer: see .ci/install"]
    fn other_clients_of_pgbouncer_find_nothing_of_ours() {
        let _entered = RUNTIME.enter();
        let database = Database::postgres(false);
        numbers(&database, 3000);
        database.run(SHOP);
        let (_bouncer, url) = Proxy::pgbouncer(&database.url, 1);
        let urls = [(); 3].map(|()| url.clone());
        let [for_diesel, for_async, for_tokio] = urls;
        let pool = sqlx::postgres::PgPoolOptions::new()
            .connect_lazy(&url)
            .unwrap();
        let orm = RUNTIME.block_on(sea_orm::Database::connect(&url)).unwrap();
        for source in [
            Source::diesel(move || PgConnection::establish(&for_diesel)),
            Source::diesel_async(async move || {
                diesel_async::AsyncPgConnection::establish(&for_async).await
            }),
            Source::sqlx(pool),
            Source::sqlx(orm.get_postgres_connection_pool().clone()),
            Source::tokio_postgres(async move || {
                let (client, connection) =
                    tokio_postgres::connect(&for_tokio, tokio_postgres::NoTls).await?;
                tokio::spawn(connection);
                Ok::<_, tokio_postgres::Error>(client)
            }),
        ] {
            let reading = source.clone().read_only();
            let client = Client::new(&reading, Report::table("number").offer_builder(true));
            assert_eq!(client.items("filter[n][lt]=60&sort=rest").len(), 60);
            assert_eq!(client.get("format=csv").unwrap().lines().count(), 3001);
            let slow = Client::new(&reading, endless().timeout(Duration::from_millis(300)));
            assert!(slow.refusal("show=sum:x").contains("time limit"));
            let mounted = Mounted::new(&Report::table("sale").delete(true), &source);
            assert_eq!(mounted.post(&mounted.confirmation(&[0]).1).status, 303);

            // The pooler's one connection is free even while a run is kept.
            let mut kept = ReportRun::open(&client.report, &reading, &Viewer::new()).unwrap();
            let table = kept.table(&ReportQuery::default()).unwrap();
            assert_eq!(kept.count(&table).unwrap(), Some(3000));
            let unchanged = "INSERT INTO digit VALUES (0); DO $$ BEGIN
                ASSERT current_setting('statement_timeout') = '0' AND NOT EXISTS (SELECT FROM pg_cursors);
                ASSERT NOT EXISTS (SELECT FROM pg_prepared_statements); END $$";
            PgConnection::establish(&url)
                .unwrap()
                .batch_execute(unchanged)
                .unwrap();
        }
    }

    #[test]
    #[ignore = "needs PostgreSQL: see scripts/with-servers"]
    fn an_export_leaves_no_cursor_in_the_caller_s_transaction() {
        use diesel::r2d2::{ConnectionManager, Pool, TestCustomizer};

        let database = Database::postgres(false);
        numbers(&database, 50);
        let pool = Pool::builder()
            .max_size(1)
            .connection_customizer(Box::new(TestCustomizer));
        let pool = pool
            .build(ConnectionManager::<PgConnection>::new(&database.url))
            .unwrap();
        let source = Source::diesel(move || pool.get());
        let client = Client::new(&source, Report::table("number"));
        for _ in 0..2 {
            assert_eq!(client.get("format=csv").unwrap().lines().count(), 51);
        }
    }

    #[test]
    #[ignore = "needs MariaDB and MySQL: see scripts/with-servers"]
    fn no_setting_of_the_session_shortens_a_result() {
        let _entered = RUNTIME.enter();
        for database in [Database::mariadb(false), Database::mysql(false)] {
            numbers(&database, 3000);
            let url = database.url.replace("mariadb:", "mysql:");
            let options = sqlx::mysql::MySqlPoolOptions::new()
                .max_connections(1)
                .after_connect(|connection, _| {
                    Box::pin(async {
                        sqlx::raw_sql("SET sql_select_limit = 2, group_concat_max_len = 9")
                            .execute(connection)
                            .await
                            .map(drop)
                    })
                });
            let pool = options.connect_lazy(&url).unwrap();
            let source = Source::sqlx(pool.clone());
            assert_eq!(
                Client::new(&source, Report::table("number"))
                    .get("format=csv")
                    .unwrap()
                    .lines()
                    .count(),
                3001
            );
            let joined = Client::new(
                &source,
                Report::select("SELECT LENGTH(GROUP_CONCAT(rest)) AS v FROM number"),
            );
            assert_eq!(joined.json("")["items"], json!([{ "v": 5999 }]));
            assert_eq!(
                RUNTIME
                    .block_on(sqlx::raw_sql("SELECT n FROM number").fetch_all(&pool))
                    .unwrap()
                    .len(),
                2
            );
        }
    }
}
