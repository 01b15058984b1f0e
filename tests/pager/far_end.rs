//! Without bookmarks, a deep page is read from the end if that is nearer.

use pagerkit::adapter::{self, Sort};
use pagerkit::sort::{Found, Order, Seek};
use pagerkit::testing::{Call, Recording};
use pagerkit::{Adapter, Count, Request, Result, Total, Window};

use crate::fixture::{numbers, pager};

fn source(rows: &[u64]) -> Recording<adapter::Sorted<'_, u64>> {
    Recording::new(adapter::sorted(rows, &Sort::new().unique("n", u64::clone))).hide_len()
}

#[test]
fn it_skips_only_from_the_nearer_end() {
    let (pager, rows) = (pager("per_page = 10"), numbers(5_005));
    for (number, call) in [
        (501, Call::Seek(Window::new(0, 5))),
        (500, Call::Seek(Window::new(4, 11))),
        (300, Call::Seek(Window::new(2004, 11))),
        (200, Call::Fetch(Window::new(1990, 11))),
    ] {
        let mut source = source(&rows);
        let page = pager.paginate(&mut source, number).unwrap().map(u64::clone);
        assert_eq!(
            page.items(),
            rows.chunks(10).nth(number as usize - 1).unwrap()
        );
        assert_eq!(
            (page.total(), page.has_next()),
            (Some(Total::Exact(5_005)), number < 501)
        );
        let mut calls = source.calls().to_vec();
        calls.retain(|call| *call != Call::Seek(Window::new(0, 1)));
        assert_eq!(calls, [Call::Count(Count::Exact), call]);
    }
}

#[test]
fn so_does_a_strategy_that_counts_first_and_a_clamped_page() {
    let rows = numbers(5_000);
    for (settings, number) in [
        ("strategy.type = 'balanced'", 200),
        (
            "decorators = [{ type = 'bounds', action = 'clamp' }]",
            u64::MAX,
        ),
    ] {
        let mut source = source(&rows);
        let page = pager(settings).paginate(&mut source, number).unwrap();
        assert_eq!(
            (*page.items()[0], source.fetches(), source.counts()),
            (4_976, vec![], 1)
        );
    }
}

#[test]
fn a_total_that_is_cached_or_given_by_hand_places_no_page() {
    let (cached, rows) = (pager("per_page = 10\ncache.scope = 'test'"), numbers(5_005));
    let at = |number: u64| Request::from(number).identity("all");
    cached.paginate(source(&rows[..5_000]), at(1)).unwrap();
    assert_eq!(
        *cached.paginate(source(&rows), at(500)).unwrap().items()[0],
        4_991
    );
    let by_hand = adapter::with_total(source(&rows), 5_000);
    assert_eq!(
        *pager("per_page = 10")
            .paginate(by_hand, 500)
            .unwrap()
            .items()[0],
        4_991
    );
}

/// Three rows are appended after one of its calls.
struct Log {
    len: u64,
    calls_until_write: i32,
}

impl Log {
    fn rows(&mut self) -> Vec<u64> {
        self.len += if self.calls_until_write == 0 { 3 } else { 0 };
        self.calls_until_write -= 1;
        numbers(self.len)
    }
}

impl Adapter for Log {
    type Item = u64;

    fn fetch(&mut self, window: Window) -> Result<Vec<u64>> {
        Ok(window.slice(&self.rows()).to_vec())
    }

    fn total(&mut self) -> Result<Option<u64>> {
        Ok(Some(self.rows().len() as u64))
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        source(&[]).choose_order(requested)
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<u64>> {
        let rows = self.rows();
        let mut source = source(&rows);
        source.choose_order(None)?;
        Ok(source.seek(seek)?.map(u64::clone))
    }
}

#[test]
fn rows_that_are_appended_at_any_moment_shift_no_page() {
    for (number, calls_until_write) in [300, 499, 500]
        .into_iter()
        .flat_map(|number| (0..6).map(move |calls| (number, calls)))
    {
        let log = Log {
            len: 5_000,
            calls_until_write,
        };
        let page = pager("per_page = 10").paginate(log, number).unwrap();
        assert_eq!(page.items()[0], number * 10 - 9, "{calls_until_write}");
    }
}
