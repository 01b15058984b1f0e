//! The commands on database servers.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use diesel_async::{
    AsyncConnection, AsyncMysqlConnection, AsyncPgConnection, SimpleAsyncConnection,
};
use serde_json::json;

use crate::folder::{Folder, fetch, select};
use crate::terminal::Terminal;

fn execute(url: &str, sql: &str) {
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        match url.starts_with("postgres") {
            true => AsyncPgConnection::establish(url)
                .await
                .unwrap()
                .batch_execute(sql)
                .await
                .unwrap(),
            false => AsyncMysqlConnection::establish(url)
                .await
                .unwrap()
                .batch_execute(sql)
                .await
                .unwrap(),
        }
    });
}

/// Makes a database on a server, and gives its URL.
fn fresh(variable: &str, purpose: &str) -> String {
    let server_url = std::env::var(variable).unwrap();
    let server_url = server_url.replace("mariadb://", "mysql://");
    let name = format!(
        "{purpose}_{}_{}",
        variable.to_lowercase(),
        std::process::id()
    );
    execute(&server_url, &format!("CREATE DATABASE {name}"));
    format!("{}/{name}", server_url.rsplit_once('/').unwrap().0)
}

/// `sessions` gives the `id` of each other connection to the database, and `kill` ends one.
fn check(variable: &str, sessions: &str, kill: &str, read_only: &str) {
    let url = fresh(variable, "served");
    execute(
        &url,
        "CREATE TABLE digit (d INTEGER PRIMARY KEY); INSERT INTO digit VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9);
        CREATE TABLE wide AS SELECT a.d, REPEAT('x', 500) AS filler FROM digit a, digit b, digit c, digit e, digit f",
    );
    let folder = Folder::with("");
    let config = format!(
        "reports.sessions.select = \"{sessions}\"\nreports.mode.select = \"{read_only}\"\nreports.rw = {{ table = 'digit', delete = true }}"
    );
    folder.write("c.toml", config);
    assert_eq!(folder.run(&format!("report --database {url} --table digit --where d=? --sort_by -d --layout none --limit 2")).unwrap(), "9\n8\n");

    let mut server = folder.serve(&format!("{url} --config c.toml"));
    assert_eq!(
        select(&server.get("/"), "h2:last-of-type + ul li", ""),
        ["digit", "wide"]
    );
    assert!(
        [json!("on"), json!(1)].contains(&server.json("/mode?format=json")["items"][0]["mode"])
    );
    assert_eq!(select(&server.get("/rw"), "[name=only]", "").len(), 10);

    // More clients than it has connections leave in the middle of an export.
    for _ in 0..20 {
        let mut client = TcpStream::connect(server.origin.trim_start_matches("http://")).unwrap();
        client
            .write_all(b"GET /wide?format=csv HTTP/1.1\r\nHost: localhost\r\n\r\n")
            .unwrap();
        client.read_exact(&mut [0; 1000]).unwrap();
    }
    assert_eq!(
        fetch(&server, "/wide?format=csv", None).1.len(),
        100_000 * 504 + 10
    );
    let open = server.json("/sessions?format=json")["items"]
        .as_array()
        .unwrap()
        .clone();
    assert!((1..=8).contains(&open.len()), "{open:?}");

    // To the pool, this is what a restart of the database is.
    open.iter()
        .for_each(|session| execute(&url, &kill.replace("{}", &session["id"].to_string())));
    std::thread::sleep(Duration::from_millis(500));
    assert_eq!(server.json("/digit?format=json")["page"]["total"], 10);
    assert!(server.terminate());
}

const MYSQL: [&str; 3] = [
    "SELECT id FROM information_schema.processlist WHERE db = DATABASE()",
    "KILL {}",
    "SELECT @@transaction_read_only AS mode",
];

#[test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
fn postgres() {
    let sessions = "SELECT pid AS id FROM pg_stat_activity WHERE datname = current_database() AND backend_type = 'client backend'";
    check(
        "POSTGRES_URL",
        sessions,
        "SELECT pg_terminate_backend({})",
        "SELECT current_setting('transaction_read_only') AS mode",
    );
}

#[test]
#[ignore = "needs MariaDB: see scripts/with-servers"]
fn mariadb() {
    check(
        "MARIADB_URL",
        MYSQL[0],
        MYSQL[1],
        "SELECT @@tx_read_only AS mode",
    );
}

#[test]
#[ignore = "needs MySQL: see scripts/with-servers"]
fn mysql() {
    check("MYSQL_URL", MYSQL[0], MYSQL[1], MYSQL[2]);
}

#[test]
#[ignore = "needs PostgreSQL, MariaDB, MySQL and tmux: see scripts/with-servers"]
fn sites_and_browse_work_on_each_server() {
    for variable in ["POSTGRES_URL", "MARIADB_URL", "MYSQL_URL"] {
        let url = fresh(variable, "site");
        execute(
            &url,
            "CREATE TABLE books (id INTEGER PRIMARY KEY, word VARCHAR(20), price DECIMAL(6, 2), day DATE);
            INSERT INTO books VALUES (1, 'a', 0, NULL), (2, 'A', 1.5, '2024-01-05'), (3, NULL, NULL, '2024-01-05'), (4, 'a', 0, NULL),
                (5, 'a ', 1.5, '2025-01-05'), (6, '', -1, NULL), (7, 'é', 0, NULL), (8, 'e', 0, NULL), (9, '../<b>', 0, NULL), (10, 'É', 0, NULL)",
        );
        for split in ["word", "word --split_alpha 1", "price", "day"] {
            let (folder, column) = (Folder::with(""), split.split(' ').next().unwrap());
            folder.run(&format!("report --database {url} --table books --split_col {split} --limit 2 --outfile site/o.html")).unwrap();
            assert_eq!(
                folder.crawl(&format!("o{column}.html")),
                Vec::from_iter(1..=10),
                "{variable} {split}"
            );
        }

        let terminal = Terminal::new();
        terminal.run("", &format!("browse {url} books"));
        terminal.expect("row 1 of 10");
        terminal.press("G", "row 10 of 10");
        terminal.press("Right Right s", "price ↑");
        terminal.press("/ >1 Enter", "row 1 of 2");
        terminal.press("q", "exit 0 icanon");
    }
}

/// Both servers have a certificate that no known authority has signed.
#[test]
#[ignore = "needs PostgreSQL and MySQL: see scripts/with-servers"]
fn tls_is_used_and_checked_as_the_url_says() {
    let folder = Folder::with("");
    folder.write(
        "c.toml",
        r#"reports.POSTGRES_URL.select = "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()"
        reports.MYSQL_URL.select = "SELECT variable_value <> '' AS is_on FROM performance_schema.session_status WHERE variable_name = 'Ssl_cipher'""#,
    );
    let authority = std::env::var("POSTGRES_CA").unwrap();
    for (variable, query, wanted) in [
        ("POSTGRES_URL", String::new(), Some("true")),
        ("POSTGRES_URL", "?sslmode=disable".into(), Some("false")),
        ("POSTGRES_URL", "?sslmode=verify-full".into(), None),
        (
            "POSTGRES_URL",
            format!("?sslmode=verify-full&sslrootcert={authority}"),
            Some("true"),
        ),
        ("MYSQL_URL", String::new(), Some("0")),
        ("MYSQL_URL", "?ssl-mode=REQUIRED".into(), Some("1")),
        ("MYSQL_URL", "?ssl-mode=VERIFY_IDENTITY".into(), None),
    ] {
        let found = folder.run(&format!(
            "report --database {}{query} --config c.toml --report {variable} --layout none",
            std::env::var(variable).unwrap()
        ));
        assert!(
            found.as_ref().map_or_else(
                |error| wanted.is_none() && error.contains("certificate"),
                |out| Some(out.trim()) == wanted
            ),
            "{query}: {found:?}"
        );
    }
}

#[test]
#[ignore = "needs PostgreSQL and PgBouncer: see .ci/install"]
fn serving_through_pgbouncer_leaves_other_clients_alone() {
    let url = fresh("POSTGRES_URL", "pooled");
    execute(
        &url,
        "CREATE TABLE t (id INTEGER PRIMARY KEY); INSERT INTO t SELECT generate_series(1, 500)",
    );
    let (_bouncer, pooled) = pagerkit_system_tests::Proxy::pgbouncer(&url, 2);
    let server = Folder::with("").serve(&pooled);
    std::thread::scope(|scope| {
        for client in 0..8 {
            let server = &server;
            scope.spawn(move || {
                for page in 1..5 {
                    assert_eq!(
                        server.json(&format!(
                            "/t?format=json&per_page=10&page={}",
                            client + page
                        ))["items"][9]["id"],
                        (client + page) * 10
                    );
                    assert_eq!(server.get("/t?format=csv").lines().count(), 501);
                }
            });
        }
    });
    // The pooler takes its connections in turn.
    for id in 501..505 {
        let unlimited = "DO $$ BEGIN ASSERT current_setting('statement_timeout') = '0'; END $$";
        let psql = std::process::Command::new("psql")
            .args([
                &pooled,
                "-qc",
                &format!("INSERT INTO t VALUES ({id}); {unlimited}"),
            ])
            .status();
        assert!(psql.unwrap().success());
    }
}

#[test]
#[ignore = "needs PostgreSQL, MariaDB and MySQL: see scripts/with-servers"]
fn clients_that_hang_up_leave_no_statement_running() {
    for (variable, sleep, running) in [
        (
            "POSTGRES_URL",
            "pg_sleep(600)::text",
            "pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'",
        ),
        (
            "MARIADB_URL",
            "SLEEP(600)",
            "information_schema.processlist WHERE db = DATABASE() AND state = 'User sleep'",
        ),
        (
            "MYSQL_URL",
            "SLEEP(600)",
            "information_schema.processlist WHERE db = DATABASE() AND state = 'User sleep'",
        ),
    ] {
        let url = fresh(variable, "hung");
        execute(&url, &format!(
            "CREATE TABLE t (id INTEGER); INSERT INTO t VALUES (1); CREATE VIEW slow AS SELECT id, {sleep} AS nap FROM t;
            CREATE VIEW running AS SELECT COUNT(*) AS n FROM {running}"
        ));
        let folder = Folder::with("");
        let (server, watcher) = (
            folder.serve(&format!("{url} --timeout 900")),
            folder.serve(&url),
        );
        let running = || watcher.json("/running?format=json")["items"][0]["n"].clone();
        let clients = [(); 20].map(|()| {
            let mut client =
                TcpStream::connect(server.origin.trim_start_matches("http://")).unwrap();
            client
                .write_all(b"GET /slow HTTP/1.1\r\nHost: localhost\r\n\r\n")
                .unwrap();
            client
        });
        pagerkit_system_tests::until("every connection is busy", || running() == 16);
        drop(clients);
        pagerkit_system_tests::until("none is", || running() == 0);
        assert_eq!(server.json("/t?format=json")["items"], json!([{ "id": 1 }]));
        assert_eq!(running(), 0);
    }
}

#[test]
#[ignore = "needs PostgreSQL and MariaDB: see scripts/with-servers"]
fn wide_rows_are_exported_from_a_server_in_little_memory() {
    for (variable, numbers) in [
        ("POSTGRES_URL", "generate_series(1, 1200)"),
        ("MARIADB_URL", "seq FROM seq_1_to_1200"),
    ] {
        let (url, folder) = (fresh(variable, "wide"), Folder::with(""));
        execute(
            &url,
            &format!(
                "CREATE TABLE t (id INTEGER PRIMARY KEY); INSERT INTO t SELECT {numbers};
            CREATE VIEW wide AS SELECT id, REPEAT('x', 1000000 + id - id) AS text FROM t"
            ),
        );
        folder.write("c.toml", "reports.wide = { key = ['id'], timeout = 300 }");
        crate::exports::check_wide_export(&folder, &url);
    }
}

#[test]
#[ignore = "needs PostgreSQL, MariaDB and tmux: see scripts/with-servers"]
fn a_password_is_asked_for_on_a_terminal() {
    for (variable, user, grant) in [
        (
            "POSTGRES_URL",
            "postgres@",
            "DO $$ BEGIN CREATE ROLE guarded LOGIN PASSWORD 's3cret'; EXCEPTION WHEN duplicate_object THEN END $$; GRANT SELECT ON t TO guarded",
        ),
        (
            "MARIADB_URL",
            "root@",
            "GRANT SELECT ON t TO guarded@localhost IDENTIFIED BY 's3cret'",
        ),
    ] {
        let url = fresh(variable, "guarded");
        execute(
            &url,
            &format!("CREATE TABLE t (id INTEGER); INSERT INTO t VALUES (4711); {grant}"),
        );
        let (arguments, terminal) = (
            format!(
                "report --database {} --table t --layout none",
                url.replace(user, "guarded@")
            ),
            Terminal::new(),
        );
        assert!(
            Folder::with("")
                .run(&arguments)
                .unwrap_err()
                .to_lowercase()
                .contains("password")
        );
        terminal.run("", &arguments);
        terminal.expect("Password for");
        let screen = terminal.press("s3cret Enter", "exit 0");
        assert!(
            screen.contains("4711") && !screen.contains("s3cret"),
            "{screen}"
        );
    }
}
