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
