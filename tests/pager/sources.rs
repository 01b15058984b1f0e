//! Sources that fail, misbehave or can be read only once.

use std::error::Error as _;
use std::io;

use futures::executor::block_on;
use futures::stream;
use pagerkit::testing::Recording;
use pagerkit::{Error, ErrorKind, Page, Result, Total, Window, adapter};

use crate::fixture::{numbers, pager};

#[test]
fn an_adapters_error_reaches_the_caller_with_its_source() {
    let broken = || io::Error::other("disk on fire");
    let fetch = adapter::from_fn(|_| Err::<Vec<u64>, _>(Error::adapter(broken())));
    let count = adapter::from_fn(|window| Ok(numbers(window.len())));
    let events = adapter::try_from_stream(stream::iter([Ok(1), Err(broken())]));
    let errors = [
        pager("").paginate(fetch, 1),
        pager("").paginate(count.with_total(|| Err(broken().into())), 1),
        // The error lies before the page, and still must not be skipped.
        pager("").paginate(adapter::try_from_iter([Err(broken()), Ok(1)]), 2),
        block_on(pager("").paginate_async(events, 1)),
    ];
    for error in errors.map(Result::unwrap_err) {
        assert_eq!(error.kind(), ErrorKind::Adapter);
        let source: &io::Error = error.source().unwrap().downcast_ref().unwrap();
        assert_eq!(source.to_string(), "disk on fire");
    }
}

#[test]
fn too_many_items_are_an_error() {
    let error = pager("per_page = 10").paginate(adapter::from_fn(|_| Ok(numbers(12))), 1);
    assert_eq!(
        error.unwrap_err().to_string(),
        "the adapter returned 12 items for a window of 11"
    );
}

#[test]
fn a_one_shot_source_cannot_rewind_but_can_go_on() {
    let (pager, mut source) = (pager("per_page = 2"), adapter::from_iter(1..));
    assert_eq!(pager.paginate(&mut source, 2).unwrap().items(), [3, 4]);
    assert_eq!(
        pager.paginate(&mut source, 1).unwrap_err().kind(),
        ErrorKind::CannotRewind
    );
    assert_eq!(pager.paginate(&mut source, 3).unwrap().items(), [5, 6]);
}

#[test]
fn prefetched_rows_beat_their_total() {
    let pager = pager("per_page = 2");
    for (rows, counted, total) in [(vec![3, 4], 1, 4), (vec![3], 9, 3), (vec![3, 4], 9, 9)] {
        let source = adapter::prefetched(rows.clone(), Window::new(2, 2), counted);
        let page = pager.paginate(source, 2).unwrap();
        assert_eq!(
            (page.items(), page.total()),
            (&rows[..], Some(Total::Exact(total)))
        );
    }
}

#[test]
fn prefetched_rows_that_fall_short_stay_on_their_page() {
    for (settings, counted, fetched) in [
        ("merge = 3", 24, 3),
        ("strategy.type = 'balanced'", 21, 6),
        ("strategy.type = 'balanced'", 23, 6),
    ] {
        let pager = pager(&format!("per_page = 10\n{settings}"));
        let window = pager.locate(counted, 3).unwrap().window();
        let page = pager
            .paginate(adapter::prefetched(numbers(fetched), window, counted), 3)
            .unwrap();
        assert_eq!(
            (page.items(), page.is_last(), page.page_count()),
            (&numbers(fetched)[..], true, Some(3))
        );
        assert_eq!(page.total(), Some(Total::Exact(window.offset() + fetched)));
    }
}

#[test]
fn an_offset_in_a_merged_page_takes_one_fetch() {
    let pager = pager("per_page = 10\nmerge = 3\ncount = 'none'\nurl.unit = 'offset'");
    for (total, offset, first) in [
        (23, 20, Some(11)),
        (23, 22, Some(11)),
        (23, 23, None),
        (24, 21, Some(21)),
    ] {
        let mut source = Recording::new(adapter::from_iter(numbers(total))).hide_total();
        let page = pager
            .paginate(&mut source, format!("/?offset={offset}"))
            .unwrap();
        assert_eq!(
            (page.items().first().copied(), source.fetches().len()),
            (first, 1)
        );
    }
}

#[test]
fn clamping_a_source_that_cannot_go_back_redirects() {
    let pager = pager("per_page = 10\ndecorators = [{ type = 'bounds', action = 'clamp' }]");
    let errors = [
        pager.paginate(
            adapter::from_iter((1..).take_while(|n| *n <= 23)),
            "/?page=9",
        ),
        pager.paginate(
            adapter::prefetched(vec![], Window::new(80, 10), 23),
            "/?page=9",
        ),
    ];
    for error in errors.map(Result::<Page<u64>>::unwrap_err) {
        assert_eq!(
            (error.kind(), error.nearest_url()),
            (ErrorKind::Redirect, Some("/?page=3"))
        );
    }
}

#[test]
fn rows_prefetched_for_another_page_are_refused() {
    let source = adapter::prefetched(vec![3, 4], Window::new(2, 2), 9);
    assert_eq!(
        pager("per_page = 2")
            .paginate(source, 3)
            .unwrap_err()
            .kind(),
        ErrorKind::Adapter
    );
}
