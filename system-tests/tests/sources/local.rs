//! The sources that need no server.

use std::io::Cursor;
use std::time::Duration;

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use pagerkit::Total;
use pagerkit::adapter::{self, LineIndex, WindowCache};
use pagerkit::diesel::PagedDsl;
use pagerkit_system_tests::{both_ways, cursors};

use crate::suite::{Cell, Nulls, cells, create_cells, passes};

fn sort() -> adapter::Sort<Cell> {
    adapter::Sort::new()
        .key("tier", |cell: &Cell| cell.tier)
        .key("word", |cell| cell.word.clone())
        .key("score", |cell| cell.score)
        .unique("id", |cell| cell.id)
}

#[test]
fn memory_passes_through_each_wrapper() {
    let (cells, cache) = (cells(), WindowCache::new(1000, Duration::from_secs(60)));
    let mapped = || adapter::map(adapter::sorted(&cells, &sort()), Cell::clone);
    passes(mapped, Nulls::Smallest);
    passes(
        || adapter::with_total(mapped(), Total::Exact(160)),
        Nulls::Smallest,
    );
    passes(
        || adapter::cached(mapped(), &cache, "cells"),
        Nulls::Smallest,
    );
}

#[test]
fn diesel_passes() {
    table!(cells { id -> Integer, tier -> Nullable<Integer>, word -> Nullable<Text>, score -> Double });

    let sort = pagerkit::diesel::Sort::new()
        .key("tier", cells::tier, |cell: &Cell| cell.tier)
        .nulls_last()
        .key("word", cells::word, |cell| cell.word.clone())
        .nulls_first()
        .key("score", cells::score, |cell| cell.score)
        .unique("id", cells::id, |cell| cell.id);
    let script = create_cells().join(";");
    let make = || {
        let mut conn = Box::new(SqliteConnection::establish(":memory:").unwrap());
        conn.batch_execute(&script).unwrap();
        let source = cells::table
            .filter(cells::id.gt(0))
            .paged(conn)
            .sorted(&sort);
        adapter::blocking(|| Ok(source))
    };
    passes(make, Nulls::Placed);
}

#[test]
fn lines_are_walked_both_ways() {
    let mut lines =
        Vec::from_iter((0..300).map(|number| format!("{number} {}", "x".repeat(number * 7 % 900))));
    let (text, index) = (lines.join("\n"), LineIndex::new());
    let get = |url: &str| {
        cursors(7)
            .paginate(adapter::lines(Cursor::new(&text), &index), url)
            .unwrap()
    };
    assert_eq!(both_ways("/", get), lines);
    lines.reverse();
    assert_eq!(both_ways("/?sort=-line", get), lines);
}
