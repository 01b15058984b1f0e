//! A report on SQLite, and one on an adapter.

use std::sync::LazyLock;

use diesel::connection::SimpleConnection;
use diesel::r2d2::{ConnectionManager, Pool};
use pagerkit::report::{Report, Source, Viewer};
use serde_json::json;

pub static REPORTS: LazyLock<[(Report, Source); 2]> = LazyLock::new(|| {
    let pool: Pool<ConnectionManager<diesel::SqliteConnection>> = Pool::builder()
        .max_size(1)
        .build(ConnectionManager::new(":memory:"))
        .unwrap();
    let schema = "CREATE TABLE city (id INTEGER PRIMARY KEY, name TEXT); INSERT INTO city VALUES (1, '<script>');
        CREATE TABLE sale (id INTEGER PRIMARY KEY, day DATETIME, price DECIMAL(8, 2), name TEXT, any, city_id REFERENCES city);
        INSERT INTO sale VALUES (1, '2024-12-31', 1.1, 'a', x'ff', 1), (2, NULL, -2, '<script>', 9e999, NULL), (3, 'soon', NULL, NULL, 'b', 1)";
    pool.get().unwrap().batch_execute(schema).unwrap();
    let items = || {
        vec![
            json!({ "id": 1, "day": "2024-12-31", "price": 1.1, "name": "<script>", "any": [] }),
            json!({ "id": 2, "any": 1e308 }),
        ]
    };
    [
        (
            Report::table("sale").foreign_keys(true).show_sql(true),
            Source::diesel(move || pool.get()),
        ),
        (
            Report::new().key(["id"]).offer_builder(true),
            Source::adapter(move || Ok(items())),
        ),
    ]
});

/// What the query gives, unless it is refused. No query may be a server's error.
pub fn ask((report, source): &(Report, Source), query: &str) -> Option<Vec<u8>> {
    let mut out = Vec::new();
    let written = report.write(source, &format!("/?{query}"), &Viewer::new(), &mut out);
    written
        .inspect_err(|error| assert!(error.problem().status() < 500, "{error}"))
        .ok()
        .map(|()| out)
}
