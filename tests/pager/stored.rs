//! What an earlier release wrote, in `tests/stored`.

use std::sync::Arc;
use std::time::Duration;

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use pagerkit::cache::{Cache, Landmarks, MemoryStore, Store};
use pagerkit::diesel::{PagedDsl, Sort};
use pagerkit::report::{Report, Source, Viewer};
use pagerkit::testing::{Call, Recording};
use pagerkit::{Config, Page, Pager, Pagers, Request, Total, adapter, config};

table!(sale { id -> Integer, day -> Nullable<Text> });

fn stored(name: &str) -> Config {
    config::load(format!(
        "{}/tests/stored/1/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn lines<const N: usize>(file: &str) -> Vec<[&str; N]> {
    assert!(!file.is_empty());
    file.lines()
        .map(|line| Vec::from_iter(line.split('\t')).try_into().unwrap())
        .collect()
}

fn database() -> QueryResult<SqliteConnection> {
    let mut connection = SqliteConnection::establish(":memory:").unwrap();
    connection.batch_execute(
        "CREATE TABLE city (id INTEGER PRIMARY KEY, name TEXT); INSERT INTO city VALUES (1, 'Oslo'), (2, 'Lima');
        CREATE TABLE sale (id INTEGER PRIMARY KEY, day DATE, price DECIMAL(8, 2), city_id INTEGER);
        INSERT INTO sale VALUES (1, '2024-01-05', 1.1, 1), (2, '2024-02-05', 2.2, 2), (3, NULL, 3.3, 1), (4, '2025-01-05', 4.4, NULL),
            (5, '2025-01-05', 5.5, 1), (6, '2024-12-31', 6.6, 2), (7, '2025-03-01', 7.7, 1)",
    )?;
    Ok(connection)
}

#[test]
fn configs_mean_what_they_did() {
    let links = ["config.toml", "config.json", "config.yaml"].map(|name| {
        Pagers::from(stored(name))
            .default_pager()
            .locate(500, "/a?q=1&x=2")
            .unwrap()
            .next_link()
            .unwrap()
            .url()
    });
    assert_eq!(
        links,
        [
            "/a?q=1&v=1&page=2",
            "/shop/a/page/2?q=1&x=2#list",
            "/a?q=1;offset=25"
        ]
    );
}

fn cursor_page(pager: &Pager, source: &str, url: &str) -> Page<i32> {
    let rows: Vec<(i32, Option<String>)> = sale::table.load(&mut database().unwrap()).unwrap();
    if source == "memory" {
        let sort = adapter::Sort::<(i32, Option<String>)>::new()
            .key("day", |row| row.1.clone())
            .unique("id", |row| row.0);
        return pager
            .paginate(adapter::sorted(&rows, &sort), url)
            .unwrap()
            .map(|row| row.0);
    }
    let sort = Sort::<(i32, Option<String>), diesel::sqlite::Sqlite>::new()
        .key("day", sale::day, |row| row.1.clone())
        .unique("id", sale::id, |row| row.0);
    pager
        .paginate(
            sale::table
                .filter(sale::id.gt(0))
                .paged(&mut database().unwrap())
                .sorted(&sort),
            url,
        )
        .unwrap()
        .map(|row| row.0)
}

#[test]
fn cursors_lead_where_they_did() {
    let pagers = Pagers::from(stored("config.toml"));
    for [pager, source, url, ids] in lines(include_str!("../stored/1/cursors.tsv")) {
        assert_eq!(
            format!(
                "{:?}",
                cursor_page(pagers.get(pager).unwrap(), source, url).items()
            ),
            ids,
            "{url}"
        );
    }
}

fn report_page(url: &str) -> serde_json::Value {
    let (report, mut out) = (
        Report::from_config(&stored("config.toml"), "sales").unwrap(),
        Vec::new(),
    );
    report
        .write(
            &Source::diesel(database),
            &format!("{url}&format=json"),
            &Viewer::new(),
            &mut out,
        )
        .unwrap();
    serde_json::from_slice(&out).unwrap()
}

#[test]
fn report_urls_give_what_they_did() {
    for [url, items] in lines(include_str!("../stored/1/report_urls.tsv")) {
        assert_eq!(
            report_page(url)["items"],
            serde_json::from_str::<serde_json::Value>(items).unwrap(),
            "{url}"
        );
    }
}

fn cached_page(store: impl Store + 'static, landmarks: bool) -> (Page<u64>, Vec<Call>) {
    let (builder, rows) = (
        Pager::builder()
            .per_page(10)
            .with(Cache::in_store(store).scope("main")),
        Vec::from_iter(0..1200),
    );
    let pager = if landmarks {
        builder.with(Landmarks::new().every(50))
    } else {
        builder
    }
    .build()
    .unwrap();
    let mut source = Recording::new(adapter::sorted(
        &rows,
        &adapter::Sort::new().unique("n", u64::clone),
    ))
    .hide_len();
    (
        pager
            .paginate(&mut source, Request::from(92).identity("all"))
            .unwrap()
            .map(u64::clone),
        source.calls().to_vec(),
    )
}

fn store_of(file: &str) -> MemoryStore {
    let store = MemoryStore::new(1 << 20);
    for [key, hex] in lines(file) {
        let value: Arc<[u8]> = (0..hex.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap())
            .collect();
        store.set(key, value, Duration::from_secs(60)).unwrap();
    }
    store
}

#[test]
fn cache_entries_are_still_used() {
    for landmarks in [true, false] {
        let store = store_of(include_str!("../stored/1/cache.tsv"));
        let (page, calls) = cached_page(store, landmarks);
        assert_eq!(
            (page.items()[0], page.total(), calls.len()),
            (910, Some(Total::Estimated(1200)), 1)
        );
        assert_eq!(matches!(calls[0], Call::Seek(_)), landmarks);
    }
}

fn bookmarked_page(pager: &Pager, rows: &[u64], url: &str) -> (Page<u64>, Vec<Call>) {
    let sort = adapter::Sort::new().unique("n", u64::clone);
    let mut source = Recording::new(adapter::sorted(rows, &sort)).hide_len();
    let page = pager.paginate(&mut source, Request::from(url).identity("all"));
    (page.unwrap().map(u64::clone), source.calls().to_vec())
}

#[test]
fn bookmarks_lead_where_they_did() {
    let pagers = Pagers::from(config::from_toml(include_str!("../stored/2/config.toml")).unwrap());
    // They were written for the rows from 0, so an offset would give other ids.
    let rows = Vec::from_iter(100..12_000);
    for [pager, url, ids] in lines(include_str!("../stored/2/bookmarks.tsv")) {
        let (page, _) = bookmarked_page(pagers.get(pager).unwrap(), &rows, url);
        assert_eq!(format!("{:?}", page.items()), ids, "{url}");
    }
}

#[test]
fn dated_totals_and_landmarks_beside_bookmarks_are_still_used() {
    let cache = Cache::in_store(store_of(include_str!("../stored/2/cache.tsv"))).scope("main");
    let builder = Pager::builder().per_page(2).bookmarks(true);
    let pager = builder.with(Landmarks::new()).with(cache).build().unwrap();
    let (page, calls) = bookmarked_page(&pager, &Vec::from_iter(100..12_000), "/?page=3001");
    assert_eq!(
        (page.items(), page.total(), calls.len()),
        (&[6000, 6001][..], Some(Total::Estimated(12_000)), 1)
    );
}

#[test]
fn a_cursor_that_stands_for_a_long_value_leads_where_it_did() {
    let rows = [(1, "c"), (2, "a"), (3, "b")].map(|(id, letter)| (id, letter.repeat(3000)));
    let sort = adapter::Sort::<(i32, String)>::new()
        .key("text", |row| row.1.clone())
        .unique("id", |row| row.0);
    let pager = crate::fixture::pager("per_page = 1\npaging = 'cursor'");
    for [url, ids] in lines(include_str!("../stored/3/cursors.tsv")) {
        let page = pager.paginate(adapter::sorted(&rows, &sort), url).unwrap();
        assert_eq!(format!("{:?}", page.map(|row| row.0).items()), ids);
    }
}

#[test]
fn a_cursor_of_a_filtered_list_leads_where_it_did() {
    let pager = crate::fixture::pager("per_page = 1\npaging = 'cursor'");
    for [url, ids] in lines(include_str!("../stored/4/cursors.tsv")) {
        assert_eq!(format!("{:?}", crate::lists::ids(&pager, url)), ids);
    }
}

#[test]
fn checkpoints_ranges_and_a_merge_s_cursors_lead_where_they_did() {
    use crate::fixture::{pager, rows, sort};

    let (pager, rows) = (pager("per_page = 3\npaging = 'cursor'"), rows(9));
    for [kind, url, ids] in lines(include_str!("../stored/5/cursors.tsv")) {
        let source = || adapter::sorted(&rows, &sort());
        let page = match kind {
            "merge" => pager.paginate(adapter::merge([source(), source()], &sort()), url),
            _ => pager.paginate(source(), url),
        };
        assert_eq!(
            format!("{:?}", page.unwrap().map(|row| row.0).items()),
            ids,
            "{kind}"
        );
    }
}
