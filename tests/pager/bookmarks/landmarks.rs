//! Landmarks beside bookmarks, and warming them.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures::executor::block_on;
use pagerkit::adapter::{self, Sort};
use pagerkit::cache::{Cache, Landmarks, Store};
use pagerkit::testing::{Call, Recording};
use pagerkit::{Count, ErrorKind, Pager, Request, Result, Total, Window};

use super::{get, marked, serve};
use crate::fixture::{numbers, pager, table};

/// A store whose entries last until the test removes them.
#[derive(Debug, Clone, Default)]
struct Shelf(Arc<Mutex<HashMap<String, Arc<[u8]>>>>);

impl Shelf {
    fn expire(&self, suffix: &str) {
        self.0
            .lock()
            .unwrap()
            .retain(|key, _| !key.ends_with(suffix));
    }
}

impl Store for Shelf {
    fn get(&self, key: &str) -> Result<Option<Arc<[u8]>>> {
        Ok(self.0.lock().unwrap().get(key).cloned())
    }

    fn set(&self, key: &str, value: Arc<[u8]>, _: Duration) -> Result<()> {
        self.0.lock().unwrap().insert(key.into(), value);
        Ok(())
    }

    fn remove(&self, key: &str) -> Result<()> {
        self.expire(key);
        Ok(())
    }

    fn add(&self, key: &str, value: Arc<[u8]>, lifetime: Duration) -> Result<bool> {
        let is_new = self.get(key)?.is_none();
        Ok(is_new && self.set(key, value, lifetime).is_ok())
    }
}

fn on(shelf: &Shelf, bookmarks: bool) -> Pager {
    let builder = Pager::builder()
        .per_page(10)
        .bookmarks(bookmarks)
        .with(Landmarks::new().every(100));
    builder
        .with(Cache::in_store(shelf.clone()).scope("test"))
        .build()
        .unwrap()
}

fn warm(pager: &Pager, rows: &[u64]) {
    let source =
        Recording::new(adapter::sorted(rows, &Sort::new().unique("n", u64::clone))).hide_len();
    block_on(pager.warm_async(source, Request::new().identity("all"))).unwrap();
}

#[test]
fn once_warm_a_typed_number_is_one_short_seek_from_the_nearer_side() {
    let (pager, rows) = (on(&Shelf::default(), true), numbers(12_000));
    warm(&pager, &rows);
    for (number, skip, len) in [
        (501, 0, 11),
        (503, 20, 11),
        (508, 18, 12),
        (1200, 0, 11),
        (1, 0, 11),
    ] {
        let (page, calls) = serve(&pager, &rows, number);
        assert_eq!(
            (page.items()[0], page.total()),
            (number * 10 - 9, Some(Total::Estimated(12_000)))
        );
        assert_eq!(calls, [Call::Seek(Window::new(skip, len))], "{number}");
    }
}

#[test]
fn writes_never_drop_them_and_the_ends_stay_true() {
    let (pager, rows) = (on(&Shelf::default(), true), numbers(12_000));
    warm(&pager, &rows);
    let rows = Vec::from_iter(rows.into_iter().filter(|row| row % 50 != 0));
    for (number, first) in [
        (510, 5_092),
        (501, 5_001),
        (510, 5_092),
        (6, 52),
        (1200, 11_990),
    ] {
        let (page, calls) = serve(&pager, &rows, number);
        assert_eq!((page.items()[0], calls.len()), (first, 1), "{number}");
    }
}

#[test]
fn an_old_index_serves_until_one_request_has_built_the_next() {
    let (shelf, rows) = (Shelf::default(), numbers(12_000));
    let pager = on(&shelf, true);
    warm(&pager, &rows);
    shelf.expire(":fresh");
    assert_eq!(
        get(&pager, &rows[5..], 501).items()[0],
        5_001,
        "the build's lock is still held"
    );
    shelf.expire(":lock");
    assert_eq!(get(&pager, &rows[5..], 501).items()[0], 5_006);
    shelf.expire(":lock");
    assert_eq!(serve(&pager, &rows[5..], 501).1.len(), 1);
}

#[test]
fn the_second_deep_jump_builds_them() {
    let (pager, rows) = (on(&Shelf::default(), true), numbers(12_000));
    let calls = [1, 1200, 501, 501, 501].map(|number| serve(&pager, &rows, number).1.len());
    assert!(matches!(calls, [2, 1, 1, (100..), 1]), "{calls:?}");
}

#[test]
fn a_page_is_past_the_end_only_by_a_true_offset_or_a_new_count() {
    let pager = on(&Shelf::default(), true);
    warm(&pager, &numbers(12_000));
    assert_eq!(get(&pager, &numbers(13_000), 1250).items()[0], 12_491);
    assert!(get(&pager, &numbers(7_000), 801).is_out_of_bounds());
    let (page, calls) = serve(&pager, &numbers(13_000), 1301);
    assert!(page.is_out_of_bounds() && calls == [Call::Count(Count::Exact)]);
}

#[test]
fn a_pager_without_bookmarks_never_reads_their_index_but_can_warm_its_own() {
    let (shelf, rows) = (Shelf::default(), numbers(12_000));
    warm(&on(&shelf, true), &rows);
    let plain = on(&shelf, false);
    assert_eq!(get(&plain, &rows[5..], 501).items()[0], 5_006);
    warm(&plain, &rows);
    assert_eq!(
        serve(&plain, &rows, 501).1,
        [Call::Seek(Window::new(0, 11))]
    );
}

#[test]
fn warming_says_what_it_lacks() {
    for (pager, words) in [
        (marked(""), "landmarks = true"),
        (pager("landmarks = true"), "sort keys"),
    ] {
        let error = pager.warm(table(9), 1).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Config && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn a_count_that_finds_more_rows_is_kept_for_the_next_jump() {
    let (pager, rows) = (on(&Shelf::default(), true), numbers(13_000));
    warm(&pager, &rows[..12_000]);
    assert_eq!(
        [1299, 1300].map(|number| serve(&pager, &rows, number).1.len()),
        [2, 1]
    );
}

#[test]
fn a_warmed_report_has_the_index_that_its_pages_read() {
    use pagerkit::report::{Report, Source, Viewer};

    let file = tempfile::NamedTempFile::new().unwrap();
    let (path, shelf) = (file.path().to_owned(), Shelf::default());
    let writer = rusqlite::Connection::open(&path).unwrap();
    let script = "CREATE TABLE t (id INTEGER PRIMARY KEY);
        WITH RECURSIVE n (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n WHERE id < 12000)
        INSERT INTO t SELECT id FROM n";
    writer.execute_batch(script).unwrap();
    let source = Source::rusqlite(move || rusqlite::Connection::open(&path));
    let report = Report::table("t").pager(on(&shelf, true));
    let first_of = |url: &str| {
        let mut json = Vec::new();
        report
            .write(&source, url, &Viewer::new(), &mut json)
            .unwrap();
        serde_json::from_slice::<serde_json::Value>(&json).unwrap()["items"][0]["id"].clone()
    };

    report.warm(&source, "/t?sort=-id", &Viewer::new()).unwrap();
    writer
        .execute_batch("DELETE FROM t WHERE id > 11995")
        .unwrap();
    // A landmark stays with its row, where an offset has moved by five.
    assert_eq!(first_of("/t?sort=-id&page=501&format=json"), 7_000);
    shelf.expire("");
    assert_eq!(first_of("/t?sort=-id&page=501&format=json"), 6_995);
}
