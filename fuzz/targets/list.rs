//! A list's query, in any grammar, is the client's error or gives the same rows in SQLite as in memory.

#![no_main]

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use pagerkit::api::{aip158, drf, json_api};
use pagerkit::diesel::PagedDsl;
use pagerkit::{ErrorKind, Pager, Request, adapter, html};

diesel::table! {
    teas (id) {
        id -> BigInt,
        name -> Text,
        day -> Nullable<Text>,
        any -> Nullable<Double>,
    }
}

#[derive(Debug, Clone, PartialEq, Queryable, pagerkit::List)]
#[list(table = teas, ignore_accents, default_filter = "filter[id][ne]=4")]
struct Tea {
    #[list(unique, filter)]
    id: i64,
    #[list(sort, filter(eq, in, contains, starts_with, ends_with, glob), search)]
    name: String,
    #[list(sort, filter, search, facet)]
    day: Option<String>,
    #[list(sort, filter, facet)]
    any: Option<f64>,
}

const ROWS: &str = r#"CREATE TABLE teas (id INTEGER PRIMARY KEY, name TEXT NOT NULL, day TEXT, "any" REAL);
    INSERT INTO teas VALUES (1, 'Thé <script>', 'a', 1.5), (2, '100%_\', NULL, 0), (3, '[a]*?', 'A"', NULL), (4, 'ß', '', -1)"#;

thread_local! {
    static PAGERS: [Pager; 4] = [Pager::builder(), drf::page_number(""), aip158::pager(), json_api::numbered()]
        .map(|builder| builder.build().unwrap());
}

libfuzzer_sys::fuzz_target!(|query: &str| {
    let conn = &mut SqliteConnection::establish(":memory:").unwrap();
    conn.batch_execute(ROWS).unwrap();
    let (rows, url): (Vec<Tea>, String) = (teas::table.load(conn).unwrap(), format!("/?{query}"));
    for pager in PAGERS.with(Clone::clone) {
        let in_memory = pager.paginate(adapter::listed(&rows), &url);
        match pager.paginate(teas::table.paged::<Tea, _>(&mut *conn).listed(), &url) {
            Ok(page) => assert!(page.iter().eq(in_memory.unwrap().into_items())),
            Err(error) => assert!(
                !matches!(error.kind(), ErrorKind::Config | ErrorKind::Adapter),
                "{error}"
            ),
        }
        if let Ok(page) = pager.paginate(adapter::listed(&rows), Request::from(&url).for_form()) {
            let screen = html::nav(&page).table(page.iter().copied()).screen();
            assert!(!screen.to_string().contains("<script"));
        }
    }
});
