//! Cursor pages, over data in memory. `system-tests` has them on databases.

use futures::TryStreamExt;
use futures::executor::block_on;
use pagerkit::adapter::{self, Sort};
use pagerkit::testing::{Recording, check_adapter};
use pagerkit::{ErrorKind, Page, Pager, Request, Result, Total, config, html};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::json;

use crate::fixture::{Row, pager, rows, seeded, sort, sorted_page, table, url};

fn by(size: u64, settings: &str) -> Pager {
    pager(&format!("paging = 'cursor'\nper_page = {size}\n{settings}"))
}

#[test]
fn the_adapter_conforms() -> Result<()> {
    let (rows, sort) = (rows(6), sort().default_order("-rank"));
    check_adapter(
        || adapter::sorted(&rows, &sort),
        &[5, 1, 4, 2, 6, 3].map(|id| &rows[id - 1]),
    )
}

#[test]
fn the_json_has_the_same_shape_with_no_position() {
    let page = sorted_page(&by(2, ""), &rows(5), "/items?q=a").unwrap();
    let (next, last) = (page.next_cursor().unwrap(), url(page.last_link()));
    let expected = json!({
        "items": [1, 2],
        "page": {
            "number": null, "per_page": 2, "first_item": null, "last_item": null, "has_prev": false,
            "has_next": true, "out_of_bounds": false, "total": null, "total_kind": null,
            "page_count": null, "series": null, "prev_cursor": null, "next_cursor": next,
            "start_cursor": page.start_cursor().unwrap(), "end_cursor": page.end_cursor().unwrap(),
        },
        "links": {
            "first": "/items?q=a", "prev": null, "self": "/items?q=a",
            "next": format!("/items?q=a&cursor={next}"), "last": last,
        },
    });
    assert_eq!(json!(page), expected);
    assert_eq!(
        sorted_page(&by(2, ""), &rows(5), last).unwrap().items(),
        [4, 5]
    );
}

#[test]
fn a_page_takes_one_seek_and_counts_only_if_told_to() {
    for (settings, total) in [("", None), ("count = 'exact'", Some(Total::Exact(5)))] {
        let (rows, pager) = (rows(5), by(2, settings));
        let mut source = Recording::new(adapter::sorted(&rows, &sort())).hide_len();
        let next = url(pager.paginate(&mut source, "/").unwrap().next_link());
        assert_eq!(pager.paginate(&mut source, next).unwrap().total(), total);
        assert_eq!(source.calls().len(), if total.is_some() { 4 } else { 2 });
    }
}

#[test]
fn the_flags_are_true_to_what_is_left() {
    let (pager, all) = (by(2, ""), rows(5));
    let next = url(sorted_page(&pager, &all, "/").unwrap().next_link());
    let cases = [
        (&all[1..], vec![3, 4], true, true),
        (&all[2..], vec![3, 4], false, true),
        (&all[..2], vec![], true, false),
        (&all[..0], vec![], false, false),
    ];
    for (left, items, has_prev, has_next) in cases {
        let page = sorted_page(&pager, left, &next).unwrap();
        assert_eq!(
            (page.items(), page.has_prev(), page.has_next()),
            (&items[..], has_prev, has_next)
        );
    }
}

#[test]
fn bounds_lead_from_an_emptied_page_to_the_last() {
    let next = url(sorted_page(&by(2, ""), &rows(9), "/?sort=id")
        .unwrap()
        .next_link());
    let clamp = by(1, "decorators = [{ type = 'bounds', action = 'clamp' }]");
    assert_eq!(sorted_page(&clamp, &rows(2), &next).unwrap().items(), [2]);

    let redirect = by(1, "redirect = true");
    let error = sorted_page(&redirect, &rows(2), &next).unwrap_err();
    assert_eq!(
        sorted_page(&redirect, &rows(2), error.nearest_url().unwrap())
            .unwrap()
            .items(),
        [2]
    );
}

#[test]
fn another_size_keeps_the_first_item_whichever_way_the_page_was_reached() {
    let (pager, rows) = (by(2, "url.size_key = 'n'"), rows(9));
    let first = sorted_page(&pager, &rows, "/").unwrap();
    for link in [first.next_link(), first.last_link()] {
        let page = sorted_page(&pager, &rows, url(link)).unwrap();
        let wider = sorted_page(&pager, &rows, url(page.size_link(5))).unwrap();
        assert_eq!((wider.items()[0], wider.per_page()), (page.items()[0], 5));
    }
}

#[test]
fn the_widgets_show_arrows_and_no_numbers() {
    let page = sorted_page(&by(2, ""), &rows(9), "/").unwrap();
    let nav = html::nav(&page);
    assert_eq!(nav.summary_text(), "2 results on this page");
    assert_eq!(nav.to_string().matches("<a ").count(), 2);
    assert!(
        nav.to_string().contains(">Next<") && format!("{}{}", nav.pages(), nav.go_to()).is_empty()
    );
}

#[test]
fn a_walk_resumes_from_a_token() {
    let (pager, rows, sort) = (by(2, ""), rows(7), sort());
    let start = Request::new().sort("-id");
    let second = pager
        .pages(adapter::sorted(&rows, &sort))
        .starting_at(&start)
        .nth(1)
        .unwrap()
        .unwrap();
    let rest = pager
        .item_stream(adapter::sorted(&rows, &sort))
        .starting_at(start.cursor(second.next_cursor().unwrap()));
    assert_eq!(
        block_on(rest.map_ok(|row| row.0).try_collect::<Vec<u32>>()).unwrap(),
        [3, 2, 1]
    );
}

#[test]
fn a_very_long_key_is_named_but_does_not_stop_a_walk() {
    let texts = ["a", "b"].map(|letter| letter.repeat(5000));
    let sort = Sort::new().unique("body", String::clone);
    let error = by(1, "")
        .paginate(adapter::sorted(&texts, &sort), "/")
        .map(drop)
        .unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with(r#"the sort key "body" has a value of 5003 bytes"#)
    );
    assert_eq!(
        by(1, "")
            .items(adapter::sorted(&texts, &sort))
            .flatten()
            .count(),
        2
    );
}

#[test]
fn what_needs_a_position_is_refused() {
    for settings in [
        "merge = 3",
        "max_items = 9",
        "url.mode = 'path'",
        "url.unit = 'offset'",
    ] {
        let error =
            config::from_toml(&format!("[pagers.a]\npaging = 'cursor'\n{settings}")).unwrap_err();
        assert!(error.to_string().contains("cursor"), "{error}");
    }
    let errors = [
        by(2, "").paginate(table(9), "/").map(drop),
        by(2, "").locate(9, 1).map(drop),
        by(2, "").window(1).map(drop),
    ];
    assert_eq!(
        errors.map(|error| error.unwrap_err().kind()),
        [ErrorKind::Config; 3]
    );
    assert!(sorted_page(&by(2, ""), &rows(9), 2).is_err());
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn both_walks_equal_the_numbered_pages(
        values in vec((proptest::option::of(0..3_u8), select(vec![0.3, 0.1 + 0.2, -0.0, 0.0, f64::NAN, f64::INFINITY])), 0..20),
        order in select(&["id", "-id", "rank", "-rank,score", "score,-rank,id", "-score"][..]),
        size in 1..6_u64,
    ) {
        let rows: Vec<Row> = (0..).zip(values).map(|(id, (rank, score))| (id, rank, score)).collect();
        let start = format!("/?sort={order}");
        let whole = sorted_page(&pager(""), &rows, &start).unwrap().into_items();
        let get = |url: String| sorted_page(&by(size, ""), &rows, url).unwrap();

        let follow = |page: &Page<u32>| page.next_link().map(|link| get(link.url()));
        let forwards: Vec<u32> = std::iter::successors(Some(get(start.clone())), follow).flatten().collect();
        let follow = |page: &Page<u32>| page.prev_link().map(|link| get(link.url()));
        let backwards = Vec::from_iter(std::iter::successors(Some(get(url(get(start).last_link()))), follow));
        assert_eq!(forwards, whole);
        assert_eq!(Vec::from_iter(backwards.into_iter().rev().flatten()), whole);
    }
}

#[test]
fn a_numbered_pager_refuses_a_cursor() {
    let ask = |request: Request| pager("").paginate(vec![1, 2], request);
    for request in [
        Request::new().cursor("x"),
        Request::new().after("x"),
        Request::new().before(""),
    ] {
        assert_eq!(ask(request).unwrap_err().kind(), ErrorKind::InvalidRequest);
    }
    assert_eq!(ask(Request::new().cursor("")).unwrap().items(), [1, 2]);
}
