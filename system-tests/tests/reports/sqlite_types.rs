//! SQLite lets a column hold anything, and has neither dates nor decimals.

use serde_json::json;

use crate::database::{Client, Database};

fn with(sql: &str) -> Database {
    let database = Database::sqlite(false);
    database.run(sql);
    database
}

#[test]
fn a_format_changes_no_stored_number() {
    let database = with(
        "CREATE TABLE t (r REAL PRIMARY KEY NOT NULL); INSERT INTO t VALUES (0.000012345678), (0.00000000042), (0.00000000043)",
    );
    for places in [2, 12] {
        let client = Client::from_toml(
            &database.source,
            &format!(
                "table = 't'\ncolumns = [{{ key = 'r', format = {{ type = 'number', places = {places} }} }}]"
            ),
        );
        let csv = client.get("format=csv").unwrap();
        let values = Vec::from_iter(csv.lines().skip(1).map(|line| line.parse::<f64>().unwrap()));
        assert_eq!(values, [0.00000000042, 0.00000000043, 0.000012345678]);
        assert_eq!(client.items("per_page=1").len(), 3);
    }
}

#[test]
fn times_sort_by_their_instant_in_any_mix_of_forms() {
    for [late, early, middle] in [
        [
            "2024-03-01 10:00:00.9",
            "2024-03-01T09:00:00",
            "2024-03-01 10:00:00.1",
        ],
        [
            "2024-03-01T11:00:00.900+01:00",
            "2024-03-01T11:00:00+02:00",
            "2024-03-01T10:00:00.100Z",
        ],
    ] {
        let database = with(&format!(
            "CREATE TABLE t (at DATETIME PRIMARY KEY NOT NULL, n INTEGER);
            INSERT INTO t VALUES ('{late}', 4), ('{early}', 1), ('{middle}', 2), ('2024-03-01 10:00:00.100', 3)"
        ));
        let client = Client::from_toml(
            &database.source,
            "table = 't'\noffer_builder = true\nper_page = 1",
        );
        let times = ["09:00:00", "10:00:00.100", "10:00:00.100", "10:00:00.900"];
        assert_eq!(client.items(""), client.items("sort=at"));
        assert_eq!(
            client.column("sort=at", "at"),
            json!(times.map(|time| format!("2024-03-01 {time}")))
        );
        assert_eq!(
            client.column("filter[at][gt]=2024-03-01T10:00:00.5", "n"),
            json!([4])
        );
        assert_eq!(
            client.column("show=max:at", "max:at"),
            json!(["2024-03-01 10:00:00.900"])
        );
    }
}

#[test]
fn text_is_neither_above_nor_below_a_number() {
    let database = with(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, n INTEGER); INSERT INTO t (n) VALUES (2), (''), ('n/a'), (10)",
    );
    let client = Client::from_toml(&database.source, "table = 't'\noffer_builder = true");
    assert_eq!(
        client.items("show=max:n,avg:n,sum:n"),
        [json!({ "max:n": 10, "avg:n": "6", "sum:n": 12 })]
    );
    for (operator, ids) in [
        ("ge", &[4][..]),
        ("gt", &[4]),
        ("lt", &[1]),
        ("ne", &[1, 2, 3, 4]),
    ] {
        assert_eq!(
            client.column(&format!("filter[n][{operator}]=5"), "id"),
            json!(ids)
        );
    }
}

#[test]
fn text_that_starts_like_dates_is_text() {
    let database = with(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, code TEXT);
        WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s LIMIT 250)
        INSERT INTO t SELECT n, iif(n < 250, '2024-01-01', 'pending') FROM s",
    );
    let client = Client::from_toml(&database.source, "select = 'SELECT * FROM t'\nkey = ['id']");
    assert_eq!(client.column("filter[code]=pending", "id"), json!([250]));
}

#[test]
fn dates_are_compared_by_what_the_column_holds() {
    let database = with(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, prisma DATETIME, millis DATETIME, us DATE, iso TEXT, junk DATE);
        INSERT INTO t VALUES (1, '2024-03-02 00:00:00 +00:00', 1709294400000, '03/01/2024', '2023-12-25', 'pending'),
            (2, 1709294400000, -86400000, '12/25/2023', '2024-03-01 10:00', ''), (3, 1709467200000, 1709467200123, NULL, '', '2024-03-03')",
    );
    let client = Client::from_toml(&database.source, "table = 't'\noffer_builder = true");
    for (query, ids) in [
        ("filter[prisma][ge]=2024-03-03", &[3][..]),
        ("sort=prisma", &[2, 1, 3]),
        ("filter[millis]=2024-03-03", &[3]),
        ("filter[millis][lt]=1970-01-01", &[2]),
        ("filter[millis][gt]=1709294400000", &[3]),
        ("filter[millis:month]=2024-03", &[1, 3]),
        ("filter[iso:year]=2024", &[2]),
        ("filter[junk][ge]=2024-01-01", &[3]),
        ("filter[junk][le]=2025-01-01", &[3]),
        ("filter[us][contains]=2024", &[1]),
    ] {
        assert_eq!(client.column(query, "id"), json!(ids), "{query}");
    }
    assert_eq!(
        client.column("show=max:millis", "max:millis"),
        json!(["2024-03-03 12:00:00.123"])
    );
    for query in [
        "filter[us][ge]=2024-01-01",
        "filter[us]=2024-03-01",
        "group=us:year",
    ] {
        assert!(
            client
                .refusal(query)
                .contains(r#""us" holds dates in the form "99/99/9999""#),
            "{query}"
        );
    }
    let offered = pagerkit_system_tests::select(
        &client.get("builder=true").unwrap(),
        "[name=pivot] option",
        "value",
    );
    assert!(offered.contains(&"iso:month".into()) && !offered.contains(&"us:month".into()));
    // Versions before 3.38 lack it.
    let shown = Client::from_toml(
        &database.source,
        "table = 't'\noffer_builder = true\nshow_sql = true",
    );
    assert!(
        !shown
            .get("group=prisma:year,iso:year")
            .unwrap()
            .contains("auto&#39;")
    );
}

#[test]
fn a_form_that_only_the_newest_rows_have_is_seen() {
    let database = with(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, at DATETIME, n INTEGER);
        WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s LIMIT 900)
        INSERT INTO t SELECT n, iif(n < 900, '2020-01-01 10:00:00', 1709467200000), iif(n = 450, 'EARTH', n) FROM s",
    );
    let mut client = Client::from_toml(&database.source, "table = 't'");
    assert_eq!(
        client.column("filter[at][ge]=2024-01-01", "id"),
        json!([900])
    );
    assert_eq!(
        client.column("filter[n][in]=EARTH&filter[n][in]=7", "id"),
        json!([7, 450])
    );
    // The answer must not tell what another viewer's rows hold.
    client.viewer = pagerkit::report::Viewer::new().condition("id < ?", [9]);
    assert_eq!(
        client.refusal("filter[n]=EARTH"),
        client.refusal("filter[n]=MARS").replace("MARS", "EARTH")
    );
}

#[test]
fn words_for_truth_and_numbers_as_text_mean_what_they_say() {
    let database = with(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, rails BOOLEAN, amount TEXT, units TEXT);
        INSERT INTO t VALUES (1, 't', '0.1', '3'), (2, 'f', ' 10.20', '1'), (3, 1, '', '2')",
    );
    let client = Client::from_toml(&database.source, "table = 't'\noffer_builder = true");
    assert_eq!(
        [
            client.column("filter[rails]=true", "id"),
            client.column("filter[rails][ne]=true", "id")
        ],
        [json!([1, 3]), json!([2])]
    );
    assert_eq!(
        client.items("show=sum:amount,sum:amount*units"),
        [json!({ "sum:amount": "10.3", "sum:amount*units": "10.5" })]
    );
}

#[test]
fn a_collation_that_only_another_program_has_is_taken_as_bytes() {
    let database = with(
        "CREATE TABLE t (name TEXT NOT NULL COLLATE NOCASE UNIQUE, notes TEXT, n INTEGER); INSERT INTO t VALUES ('b', '', 1), ('C', '', 1), ('a', '', 2);
        PRAGMA writable_schema = ON; UPDATE sqlite_master SET sql = replace(sql, 'NOCASE', 'LOCALIZED'); PRAGMA schema_version = 99",
    );
    let client = Client::from_toml(
        &database.source,
        "table = 't'\noffer_builder = true\nper_page = 2",
    );
    assert_eq!(client.column("sort=name", "name"), json!(["C", "a", "b"]));
    assert_eq!(client.column("filter[name]=a", "n"), json!([2]));
    assert_eq!(
        client.column("group=name&filter[name][contains]=c", "count"),
        json!([1])
    );
    assert!(
        client
            .get("builder=true&subtotal=name")
            .unwrap()
            .contains("<table")
    );
}

#[test]
fn null_is_not_unequal_to_a_day_of_unix_times() {
    let database = with(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, at DATETIME); INSERT INTO t (at) VALUES (1709290000), (NULL), (1719290000)",
    );
    let client = Client::from_toml(&database.source, "table = 't'\noffer_builder = true");
    assert_eq!(client.column("filter[at][ne]=2024-03-01", "id"), json!([3]));
}

#[test]
fn a_few_odd_values_change_no_column() {
    let database = with(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, day DATE, price TEXT);
        WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 500) INSERT INTO t SELECT i, '2024-03-01', '1' FROM n;
        UPDATE t SET day = '2024-02-30' WHERE id = 1; UPDATE t SET day = '2024-05-01' WHERE id = 2;
        UPDATE t SET price = '10-20' WHERE id = 250; UPDATE t SET price = '1.2.3' WHERE id = 251",
    );
    let client = Client::from_toml(&database.source, "table = 't'\noffer_builder = true");
    assert_eq!(
        client.column("filter[day][ge]=2024-04-01", "id"),
        json!([2])
    );
    assert_eq!(
        client
            .get("show=sum:price&format=csv")
            .unwrap()
            .lines()
            .last(),
        Some("498")
    );
}

#[test]
fn a_large_sum_of_doubles_keeps_its_cents() {
    let database =
        with("CREATE TABLE t (x REAL); INSERT INTO t VALUES (12345678901.23), (1e-9 / 3)");
    let client = Client::from_toml(&database.source, "table = 't'\noffer_builder = true");
    let page = client.get("show=sum:x&format=html").unwrap();
    assert!(page.replace(',', "").contains("12345678901.23<"), "{page}");
}

#[test]
fn the_greatest_of_numbers_as_text_is_by_number_and_of_codes_by_text() {
    let database = with(
        "CREATE TABLE t (price TEXT, zip TEXT); INSERT INTO t VALUES ('9.5', '02134'), ('100', '10001')",
    );
    let client = Client::from_toml(&database.source, "table = 't'\noffer_builder = true");
    assert_eq!(
        client.items("show=max:price,min:zip"),
        [json!({ "max:price": "100", "min:zip": "02134" })]
    );
}
