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
