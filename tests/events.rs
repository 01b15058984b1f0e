//! The `tracing` events. A binary of its own, since a subscriber sees the whole process.

use std::sync::Arc;

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use pagerkit::diesel::{PagedDsl, Sort};
use pagerkit::{Page, Pagers, config};
use schema::numbers;

mod schema {
    diesel::table!(numbers { id -> Integer });
}

#[test]
fn events_say_which_path_served_a_page() {
    let log = tempfile::NamedTempFile::new().unwrap();
    let writer = Arc::new(log.reopen().unwrap());
    tracing_subscriber::fmt()
        .with_max_level(tracing::Level::DEBUG)
        .with_writer(writer)
        .init();

    let conn = &mut SqliteConnection::establish(":memory:").unwrap();
    let rows = "WITH RECURSIVE n(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n LIMIT 20000) SELECT id FROM n";
    conn.batch_execute(&format!(
        "CREATE TABLE numbers (id INTEGER PRIMARY KEY); INSERT INTO numbers {rows}"
    ))
    .unwrap();
    let config = "pagers = { default = {}, feed.paging = 'cursor', marked = { landmarks = true, cache.scope = 'test' } }";
    let pagers = Pagers::from(config::from_toml(config).unwrap());

    let (ids, sort) = (
        numbers::table.select(numbers::id),
        Sort::new().unique("id", numbers::id, i32::clone),
    );
    let _: Page<i32> = pagers
        .default_pager()
        .paginate(ids.order(numbers::id).paged(&mut *conn), 600)
        .unwrap();
    for (name, number) in [("feed", 1), ("marked", 600), ("marked", 1), ("marked", 600)] {
        pagers
            .get(name)
            .unwrap()
            .paginate(ids.paged(&mut *conn).sorted(&sort), number)
            .unwrap();
    }

    let text = std::fs::read_to_string(log.path()).unwrap();
    let paths = text
        .split("path=\"")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap());
    assert_eq!(
        Vec::from_iter(paths),
        [
            "offset",
            "cursor",
            "deferred_join",
            "offset",
            "cached_total",
            "landmark"
        ]
    );
    assert_eq!(text.matches("WARN").count(), 1, "{text}");
}
