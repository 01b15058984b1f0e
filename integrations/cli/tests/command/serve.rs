//! `pagerkit serve`, on SQLite.

use serde_json::json;

use crate::folder::{BOOKS, Folder, fetch, select};

#[test]
fn the_index_leads_to_each_table_view_and_report() {
    let folder = Folder::with(&format!(
        "{BOOKS}; CREATE VIEW cheap AS SELECT * FROM books WHERE price < 5; CREATE TABLE \"a/b ?<c>\" (x); CREATE TABLE \"\"\"\" (\"\")"
    ));
    folder.write("c.toml", "pagers.default = { per_page = 2, count = 'none', landmarks = true }\nreports.dear = { title = 'Dear', select = 'SELECT * FROM books WHERE price > ?', binds = [5] }");
    let server = folder.serve("db --config c.toml");
    let index = server.get("/");
    assert_eq!(
        select(&index, "h2, li", ""),
        [
            "Reports", "Dear", "Tables", "\"", "a/b ?<c>", "books", "Views", "cheap"
        ]
    );
    for link in select(&index, "li a", "href") {
        assert_eq!(
            select(&server.get(&link), ".pk-summary", "").len(),
            1,
            "{link}"
        );
    }
    let page = server.json("/books?format=json");
    assert_eq!(
        (
            page["items"].as_array().unwrap().len(),
            &page["page"]["total"]
        ),
        (2, &json!(null))
    );
    let (status, body) = fetch(&server, "/boks", None);
    assert!(
        status == 404
            && String::from_utf8(body)
                .unwrap()
                .contains("did you mean &quot;books")
    );
    folder
        .database()
        .execute_batch("CREATE TABLE later (x)")
        .unwrap();
    assert_eq!(fetch(&server, "/later", None).0, 200);
}

#[test]
fn mixed_types_and_broken_text_are_paged_once_each() {
    let folder = Folder::with(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, v, n INTEGER, d DATE);
        INSERT INTO t (v) VALUES (NULL), (1), (1.0), (9e999), ('1'), (CAST(x'61ff' AS TEXT)), (CAST(x'61fe' AS TEXT)), ('a' || char(0) || 'b'), (x''), (x'ff');
        UPDATE t SET n = v, d = v",
    );
    let server = folder.serve("db");
    for column in ["v", "n", "d"] {
        let pages = std::iter::successors(
            Some(server.json(&format!("/t?format=json&cursor=&per_page=1&sort={column}"))),
            |page| Some(server.json(page["links"]["next"].as_str()?)),
        );
        let ids = Vec::from_iter(
            pages
                .take(99)
                .map(|page| page["items"][0]["id"].as_i64().unwrap()),
        );
        let database = folder.database();
        let mut statement = database
            .prepare(&format!("SELECT id FROM t ORDER BY {column}, id"))
            .unwrap();
        assert_eq!(
            ids,
            Vec::from_iter(
                statement
                    .query_map([], |row| row.get::<_, i64>(0))
                    .unwrap()
                    .map(Result::unwrap)
            )
        );
        for rest in [
            "format=xlsx",
            "format=csv",
            "format=text",
            "builder=true",
            "group=d:year",
            &format!("pivot={column}"),
            &format!("subtotal={column}"),
        ] {
            assert_eq!(fetch(&server, &format!("/t?{rest}"), None).0, 200, "{rest}");
        }
    }
    assert_eq!(
        server.json("/t?format=json&filter[id]=6")["items"][0]["v"],
        "a\u{fffd}"
    );
}

#[test]
fn dates_are_read_however_sqlite_holds_them() {
    let folder = Folder::with(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, unix DATETIME, julian DATE, zoned TIMESTAMP, millis DATETIME);
        INSERT INTO t VALUES (1, 1704103200, 2460310.5, '2023-12-31 23:30:00-05:00', 1704103200000), (2, 1735725600, 2460676.5, '2025-01-01', 1735725600000)",
    );
    let server = folder.serve("db");
    for (column, shown) in [
        ("unix", "2024-01-01 10:00:00"),
        ("julian", "2024-01-01"),
        ("zoned", "2024-01-01 04:30:00"),
        ("millis", "2024-01-01 10:00:00"),
    ] {
        let page = server.json(&format!(
            "/t?format=json&filter[{column}]=2024-01-01&show={column}"
        ));
        assert_eq!(page["items"], json!([{ column: shown }]));
    }
}

#[test]
fn only_our_own_host_names_are_answered() {
    let folder = Folder::with(BOOKS);
    let server = folder.serve("db --allow-host reports.invalid");
    for (host, status) in [
        ("localhost:1", 200),
        ("[::1]", 200),
        ("REPORTS.invalid", 200),
        ("other.invalid", 403),
        ("localhost.other.invalid", 403),
        ("other.invalid@localhost", 403),
        ("10.0.0.1", 403),
    ] {
        assert_eq!(fetch(&server, "/books", Some(host)).0, status, "{host}");
    }
}

#[test]
fn a_statement_has_a_time_limit() {
    let folder = Folder::with(
        "CREATE VIEW endless AS WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t) SELECT n FROM t; CREATE TABLE t (x)",
    );
    let server = folder.serve("db --timeout 0.3 --show-sql");
    let (status, body) = fetch(&server, "/endless?format=json", None);
    assert!(
        status == 400
            && String::from_utf8(body)
                .unwrap()
                .contains("time limit of 0.3 s")
    );
    assert!(select(&server.get("/t"), "pre", "")[0].starts_with("SELECT"));
}

#[test]
fn a_bad_start_says_why_and_shows_no_password() {
    let folder = Folder::with(BOOKS);
    folder.write(
        "c.toml",
        "reports.r = { table = 'books', columns = ['titel'] }",
    );
    // Nothing else can be listening there while this is held, and it never answers as a database.
    let held = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = held.local_addr().unwrap().port();
    std::thread::spawn(move || held.incoming().for_each(drop));
    for (arguments, wanted) in [
        ("gone.db".into(), "No such file"),
        (
            "db --config c.toml".into(),
            r#"reports.r: unknown column "titel""#,
        ),
        ("db --listen nonsense".into(), "cannot listen"),
        (
            format!("postgres://ann:s3cret@127.0.0.1:{port}/x"),
            "cannot open postgres://ann:***@",
        ),
        (
            format!("mysql://ann:s3cret@127.0.0.1:{port}/x"),
            "cannot open mysql://ann:***@",
        ),
        (
            format!("postgres://127.0.0.1:{port}/x?password=s3cret&sslmode=x"),
            "sslmode must be",
        ),
        (
            "oracle://ann:s3cret@127.0.0.1/x".into(),
            "expected an SQLite file",
        ),
        (
            "db mysql://ann:s3cret@127.0.0.1/x".into(),
            "unexpected argument",
        ),
    ] {
        let error = folder.run(&format!("serve {arguments}")).unwrap_err();
        assert!(
            error.contains(wanted) && !error.contains("s3cret"),
            "{error}"
        );
    }
    assert!(!folder.path("gone.db").exists());
}

#[test]
fn with_no_config_html_has_bookmarks_and_json_has_plain_links() {
    let folder = Folder::with(
        "CREATE TABLE t (id INTEGER PRIMARY KEY); INSERT INTO t VALUES (1), (2), (3), (4), (5), (6);
        CREATE VIEW keyless AS SELECT id % 2 AS odd FROM t",
    );
    folder.write("c.toml", "");
    let (server, configured) = (folder.serve("db"), folder.serve("db --config c.toml"));
    let next = |html: String| select(&html, "a[rel=next]", "href").remove(0);
    let bookmarked = next(server.get("/t?per_page=2"));
    assert!(
        bookmarked.starts_with("/t?per_page=2&page=2&at="),
        "{bookmarked}"
    );
    assert_eq!(
        server.json("/t?format=json&per_page=2")["links"]["next"],
        "/t?format=json&per_page=2&page=2"
    );
    assert_eq!(
        next(server.get("/keyless?per_page=2")),
        "/keyless?per_page=2&page=2"
    );
    assert_eq!(
        next(configured.get("/t?per_page=2")),
        "/t?per_page=2&page=2"
    );

    folder
        .database()
        .execute_batch("DELETE FROM t WHERE id = 1")
        .unwrap();
    let second = server.get(&bookmarked);
    assert_eq!(select(&second, "tbody td", ""), ["3", "4"]);
    let elsewhere = select(&second, "th a, .pk-links a", "href")
        .into_iter()
        .chain(select(&second, "input", "name"));
    assert_eq!(
        Vec::from_iter(elsewhere.filter(|text| text == "at" || text.contains("&at="))),
        [""; 0]
    );
}

#[test]
fn a_table_has_around_and_the_cursors_for_polling() {
    let folder = Folder::with(
        "CREATE TABLE t (code TEXT PRIMARY KEY, n); INSERT INTO t VALUES ('a', 3), ('b', 2), ('c', 1)",
    );
    let server = folder.serve("db");
    let page = server.get("/t?sort=n&per_page=1&around=a");
    assert_eq!(select(&page, "tr[aria-current] td", ""), ["a", "3"]);
    assert_eq!(fetch(&server, "/t?around=d", None).0, 404);
    let end = server.json("/t?format=json&cursor=")["page"]["end_cursor"].clone();
    folder
        .database()
        .execute_batch("INSERT INTO t VALUES ('d', 0)")
        .unwrap();
    let new = server.json(&format!("/t?format=json&cursor={}", end.as_str().unwrap()));
    assert_eq!(new["items"], json!([{ "code": "d", "n": 0 }]));
}

#[test]
fn every_link_has_the_base_and_no_name_is_a_step_in_the_path() {
    let folder =
        Folder::with(r#"CREATE TABLE "." (a); CREATE TABLE ".." (b); CREATE TABLE ".~" (c)"#);
    folder.write("c.toml", "pagers.default.url.base = '/data'");
    let server = folder.serve("db --config c.toml");
    let tables = select(&server.get("/"), "li a", "href");
    assert_eq!(tables, ["/data/.~", "/data/..~", "/data/.~~"]);
    for (link, name) in tables.iter().zip([".", "..", ".~"]) {
        assert_eq!(
            select(&server.get(&link["/data".len()..]), "h1", ""),
            [name]
        );
    }
    for url in ["/", "/.~", "/gone", "/a/b"] {
        let page = String::from_utf8(fetch(&server, url, None).1).unwrap();
        let links = select(&page, "a, link[rel=stylesheet]", "href");
        assert!(
            links.len() > 1 && links.iter().all(|link| link.starts_with("/data/")),
            "{links:?}"
        );
    }
}

#[test]
fn a_file_that_is_replaced_or_broken_is_noticed_at_once() {
    let folder = Folder::with(&format!(
        "{BOOKS}; CREATE TABLE gone (x); CREATE VIEW broken AS SELECT * FROM gone"
    ));
    let server = folder.serve("db");
    assert_eq!(
        (
            server.json("/books?format=json")["page"]["total"].clone(),
            fetch(&server, "/gone", None).0
        ),
        (json!(5), 200)
    );
    let other = Folder::with(
        "CREATE TABLE books (isbn); INSERT INTO books VALUES (7); CREATE VIEW broken AS SELECT * FROM gone",
    );
    std::fs::rename(other.path("db"), folder.path("db")).unwrap();
    assert_eq!(
        server.json("/books?format=json")["items"],
        json!([{ "isbn": 7 }])
    );
    assert_eq!(fetch(&server, "/gone", None).0, 404);
    let (status, page) = fetch(&server, "/broken", None);
    assert!(
        status == 500
            && String::from_utf8(page)
                .unwrap()
                .contains("no such table: main.gone")
    );
}

#[test]
fn a_row_s_page_has_its_full_values_and_follows_foreign_keys() {
    let folder = Folder::with(
        "CREATE TABLE land (id INTEGER PRIMARY KEY, code TEXT NOT NULL UNIQUE); INSERT INTO land VALUES (1, 'n/o');
        CREATE TABLE city (name, land_id REFERENCES land, code REFERENCES land (code), map BLOB);
        INSERT INTO city VALUES ('Oslo', 1, 'n/o', zeroblob(50)), ('Bergen', 1, NULL, NULL), ('Lima', NULL, NULL, NULL)",
    );
    let server = folder.serve("db");
    let link = select(&server.get("/city?sort=-name"), "td a", "href").remove(0);
    let oslo = server.get(&link);
    assert_eq!(
        select(&oslo, "dd", ""),
        ["Oslo", "1", "n/o", &"00".repeat(50)]
    );
    assert_eq!(
        select(&oslo, "nav a, dd a", "href"),
        [
            "/city?sort=-name&around=1",
            "/city?sort=-name&row=3",
            "/land?row=1",
            "/land?filter%5Bcode%5D=n%2Fo"
        ]
    );
    let referrers = select(&server.get("/land?row=1"), ".pk-index a", "href");
    let mut totals = Vec::from_iter(
        referrers
            .iter()
            .map(|link| select(&server.get(link), "tbody tr", "").len()),
    );
    totals.sort();
    assert_eq!(
        (totals, fetch(&server, "/land?row=2", None).0),
        (vec![1, 2], 404)
    );
}
