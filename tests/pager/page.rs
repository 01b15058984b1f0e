//! A page's JSON and callbacks.

use std::error::Error as _;
use std::num::ParseIntError;

use pagerkit::{ErrorKind, Page, Pager};
use serde_json::{json, to_value};

use crate::fixture::{numbers, pager, table};

fn page(total: u64, url: &str) -> Page<u64> {
    pager("per_page = 10").paginate(table(total), url).unwrap()
}

#[test]
fn the_json_has_the_fixed_shape() {
    let expected = json!({
        "items": [21, 22, 23, 24, 25, 26, 27, 28, 29, 30],
        "page": {
            "number": 3, "per_page": 10, "first_item": 21, "last_item": 30,
            "has_prev": true, "has_next": true, "out_of_bounds": false,
            "total": 95, "total_kind": "exact", "page_count": 10,
            "series": [1, 2, 3, 4, 5, null, 10],
        },
        "links": {
            "first": "/items?page=1", "prev": "/items?page=2", "self": "/items?page=3",
            "next": "/items?page=4", "last": "/items?page=10",
        },
    });
    assert_eq!(to_value(page(95, "/items?page=3")).unwrap(), expected);
}

#[test]
fn what_is_unknown_is_null() {
    let json = to_value(pager("count = 'none'").paginate(table(95), 1).unwrap()).unwrap();
    for key in [
        "/page/total",
        "/page/total_kind",
        "/page/page_count",
        "/links/prev",
        "/links/last",
    ] {
        assert_eq!(json.pointer(key), Some(&json!(null)), "{key}");
    }
}

#[test]
fn the_last_page_is_full_or_not() {
    for (total, full) in [(0, false), (9, false), (10, true), (65, false), (70, true)] {
        assert_eq!(page(total, "/").last_page_is_full(), Some(full), "{total}");
    }
}

#[test]
fn callbacks_change_the_items_and_nothing_else() {
    let doubled = page(22, "/?page=3").map(|n| n * 2);
    let reversed = doubled
        .transform(|items| items.into_iter().rev().collect())
        .unwrap();
    assert_eq!(
        (reversed.items(), reversed.first_item()),
        (&[44, 42][..], Some(21))
    );
    assert_eq!((&reversed).into_iter().sum::<u64>(), 86);
}

#[test]
fn a_callback_may_fail_but_not_change_the_number_of_items() {
    for len in [0, 9, 11] {
        let error = page(22, "/").transform(|_| numbers(len)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Callback);
    }
    let error = page(22, "/")
        .try_transform(|_| "x".parse::<u8>().map(|n| vec![n]))
        .unwrap_err();
    assert!(error.source().unwrap().is::<ParseIntError>());
    assert_eq!(
        page(22, "/")
            .try_map(|n| if n < 4 { Ok(n) } else { Err(n) })
            .unwrap_err(),
        4
    );
}

#[test]
fn a_page_of_a_slice_is_part_of_that_slice() {
    let rows = numbers(30);
    let page = Pager::new(10).unwrap().paginate_slice(&rows, 2).unwrap();
    assert!(std::ptr::eq(page.items(), &rows[10..20]));
}

#[test]
fn pagers_and_pages_cross_threads() {
    let pager = pager("per_page = 2");
    let page = std::thread::scope(|scope| scope.spawn(|| pager.paginate(numbers(3), 2)).join());
    assert_eq!(page.unwrap().unwrap().items(), [3]);
}
