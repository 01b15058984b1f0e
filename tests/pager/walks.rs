//! Walking every page.

use std::cell::Cell;

use futures::StreamExt;
use futures::executor::block_on;
use pagerkit::{Adapter, Error, Window, adapter};

use crate::fixture::{numbers, pager, table};

#[test]
fn a_walk_reads_one_page_ahead_at_most() {
    let read = Cell::new(0);
    let endless = adapter::from_iter((1..).inspect(|n| read.set(*n)));
    for item in pager("per_page = 10").items(endless).take(95) {
        assert!(read.get() - item.unwrap() <= 10);
    }
    assert_eq!(read.get(), 101);
}

#[test]
fn a_walk_of_pages_counts_once_and_one_of_items_never() {
    let mut source = table(65);
    assert_eq!(pager("per_page = 10").pages(&mut source).count(), 7);
    assert_eq!((source.fetches().len(), source.counts()), (7, 1));

    let mut source = table(65);
    assert_eq!(
        block_on(pager("per_page = 10").item_stream(&mut source).count()),
        65
    );
    assert_eq!((source.fetches().len(), source.counts()), (7, 0));
}

#[test]
fn a_walk_can_start_anywhere() {
    let pages = pager("per_page = 10")
        .pages(table(35))
        .starting_at("/x?page=3");
    let links: Vec<String> = pages.map(|page| page.unwrap().self_link().url()).collect();
    assert_eq!(links, ["/x?page=3", "/x?page=4"]);
}

#[test]
fn a_walk_ends_after_an_error() {
    let source = adapter::from_fn(|window: Window| match window.offset() {
        0 => numbers(9).fetch(window),
        _ => Err(Error::adapter("gone")),
    });
    let seen: Vec<_> = pager("per_page = 2")
        .items(source)
        .map(Result::ok)
        .collect();
    assert_eq!(seen, [Some(1), Some(2), None]);
}

#[test]
fn rows_deleted_during_a_walk_do_not_hide_those_that_remain() {
    // After page 1 only two rows follow it, which a fresh request would merge into page 1.
    let source = adapter::from_fn(|window: Window| {
        numbers(if window.offset() == 0 { 30 } else { 12 }).fetch(window)
    });
    let items: Result<Vec<u64>, _> = pager("per_page = 10\nmerge = 3").items(source).collect();
    assert_eq!(items.unwrap(), numbers(12));
}
