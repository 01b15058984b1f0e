//! Sources that fail, misbehave or can be read only once.

use std::error::Error as _;
use std::io;

use futures::executor::block_on;
use futures::stream;
use pagerkit::{Error, ErrorKind, Total, Window, adapter};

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
