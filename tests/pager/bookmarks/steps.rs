//! What each kind of link costs, and what it shows once rows have changed.

use futures::StreamExt;
use futures::executor::block_on;
use pagerkit::adapter::{self, Sort};
use pagerkit::testing::{Call, Recording};
use pagerkit::{Count, Total, Window};

use super::{SECRET, get, marked, serve};
use crate::fixture::{numbers, url};

fn seek(skip: u64, len: u64) -> Call {
    Call::Seek(Window::new(skip, len))
}

#[test]
fn after_the_first_page_no_link_counts_or_skips_far() {
    let (pager, rows) = (marked("per_page = 10"), numbers(20_005));
    let (first, calls) = serve(&pager, &rows, 1);
    assert_eq!(calls, [seek(0, 11), Call::Count(Count::Exact)]);
    assert_eq!(first.total(), Some(Total::Exact(20_005)));
    let middle = get(&pager, &rows, 1000);
    for (link, first_item, call) in [
        (url(middle.next_link()), 10_001, seek(0, 11)),
        (url(middle.prev_link()), 9_981, seek(0, 11)),
        (url(middle.last_link()), 20_001, seek(0, 6)),
        (middle.link(1002).url(), 10_011, seek(0, 21)),
        (middle.link(997).url(), 9_961, seek(0, 31)),
        (middle.link(3).url(), 21, seek(20, 11)),
        (middle.link(1999).url(), 19_981, seek(14, 12)),
    ] {
        let (page, calls) = serve(&pager, &rows, &link);
        assert_eq!(
            (page.items()[0], page.first_item()),
            (first_item, Some(first_item))
        );
        assert_eq!(
            (page.total(), calls),
            (Some(Total::Estimated(20_005)), vec![call]),
            "{link}"
        );
    }
}

#[test]
fn a_small_total_is_counted_for_each_page_and_stays_exact() {
    let (pager, mut rows) = (marked("per_page = 10"), numbers(9_999));
    let next = url(get(&pager, &rows, 1).next_link());
    rows.truncate(9_000);
    assert_eq!(get(&pager, &rows, next).total(), Some(Total::Exact(9_000)));
}

#[test]
fn a_carried_total_is_corrected_at_the_end_and_stays_so() {
    let (pager, mut rows) = (marked("per_page = 10"), numbers(20_000));
    let next = url(get(&pager, &rows, 1500).next_link());
    rows.truncate(15_003);
    let last = get(&pager, &rows, next);
    assert_eq!(
        (last.number(), last.page_count(), last.len()),
        (Some(1501), Some(1501), 3)
    );
    let before = get(&pager, &rows, url(last.prev_link()));
    assert_eq!(before.total(), Some(Total::Estimated(15_003)));
}

#[test]
fn last_leads_to_the_end_wherever_that_is_now() {
    let pager = marked("per_page = 10\nredirect = true");
    for (total, now, number, len) in [
        (95, 123, 13, 3),
        (95, 41, 5, 1),
        (15, 4, 1, 4),
        (20_005, 20_100, 2001, 5),
    ] {
        let last = url(get(&pager, &numbers(total), 1).last_link());
        let page = get(&pager, &numbers(now), last);
        assert_eq!(
            (page.number(), page.len(), page.items().last()),
            (Some(number), len, Some(&now))
        );
        assert!(page.is_last());
    }
}

#[test]
fn prev_gives_a_short_first_page_or_one_more_page() {
    let (pager, rows) = (marked("per_page = 3"), Vec::from_iter(10..30));
    let prev = url(get(&pager, &rows, 2).prev_link());
    let short = get(&pager, &rows[2..], &prev);
    assert_eq!((short.number(), short.items()), (Some(1), &[12][..]));
    assert_eq!(
        get(&pager, &rows[2..], url(short.next_link())).items(),
        [13, 14, 15]
    );
    let pushed = get(&pager, &Vec::from_iter(9..30), &prev);
    assert_eq!(
        (pushed.number(), pushed.items()),
        (Some(2), &[10, 11, 12][..])
    );
}

#[test]
fn next_into_nothing_is_an_empty_last_page_and_not_a_redirect_to_rows_that_were_seen() {
    let (pager, rows) = (marked("per_page = 3\nredirect = true"), numbers(7));
    let next = url(get(&pager, &rows, 2).next_link());
    let page = get(&pager, &rows[..6], next);
    assert!(page.is_empty() && page.is_last());
    assert_eq!(
        get(&pager, &rows[..6], url(page.prev_link())).items(),
        [4, 5, 6]
    );
}

#[test]
fn no_link_passes_max_items() {
    let (pager, rows) = (
        marked(&format!("per_page = 10\nmax_items = 25\n{SECRET}")),
        numbers(20_000),
    );
    let second = get(&pager, &rows, 2);
    for link in [second.next_link(), second.last_link()] {
        let page = get(&pager, &rows, url(link));
        assert_eq!((page.items(), page.has_next()), (&rows[20..25], false));
    }
    assert!(get(&pager, &rows, second.link(4).url()).is_out_of_bounds());
}

#[test]
fn walks_seek() {
    let (pager, rows) = (marked("per_page = 10"), numbers(35));
    let source =
        || Recording::new(adapter::sorted(&rows, &Sort::new().unique("n", u64::clone))).hide_len();
    let mut paged = source();
    let pages = pager.pages(&mut paged).map(|page| {
        let page = page.unwrap();
        (page.number().unwrap(), page.len(), page.total().unwrap())
    });
    let total = Total::Exact(35);
    assert_eq!(
        Vec::from_iter(pages),
        [
            (1, 10, total),
            (2, 10, total),
            (3, 10, total),
            (4, 5, total)
        ]
    );
    assert_eq!(paged.calls()[2..], vec![seek(0, 11); 3]);
    let mut streamed = source();
    let items: Vec<u64> = block_on(
        pager
            .item_stream(&mut streamed)
            .map(|item| *item.unwrap())
            .collect(),
    );
    assert_eq!(
        (&items, streamed.calls()),
        (&rows, &vec![seek(0, 11); 4][..])
    );
}

#[test]
fn a_short_way_from_the_start_is_one_seek() {
    let (pager, rows) = (marked("per_page = 100\ncount = 'none'"), numbers(999));
    let link = get(&pager, &rows, 1).link(4).url();
    assert_eq!(serve(&pager, &rows, link).1, [seek(300, 101)]);
}

#[test]
fn last_counts_if_the_total_is_only_a_guess() {
    let (pager, rows) = (marked("per_page = 10"), numbers(5_005));
    let sort = Sort::new().unique("n", u64::clone);
    for guess in [4_000, 60_000] {
        let mut source = Recording::new(adapter::sorted(&rows, &sort)).hide_len();
        let mut page = |url: String| {
            let guessed = adapter::with_total(&mut source, Total::Estimated(guess));
            pager.paginate(guessed, url).unwrap()
        };
        let link = url(page("/".into()).last_link());
        let last = page(link);
        assert_eq!(
            (last.number(), *last.items()[0], last.total()),
            (Some(501), 5_001, Some(Total::Exact(5_005)))
        );
        assert_eq!(source.calls()[1..], [Call::Count(Count::Exact), seek(0, 6)]);
    }
}

#[test]
fn prev_from_inside_the_first_page_stays_the_first_page() {
    let pager = marked("per_page = 10\nurl.unit = 'offset'");
    let prev = url(get(&pager, &numbers(8), "/?offset=3").prev_link());
    assert_eq!(get(&pager, &numbers(28), prev).items()[0], 1);
}
