//! Choosing an order, and the links that change it.

use pagerkit::adapter::{self, Sort};
use pagerkit::sort::SortKeys;
use pagerkit::{ErrorKind, Request, html};

use crate::fixture::{Row, pager, rows, sorted_page, table, url};

#[test]
fn each_spelling_gives_an_order_that_ends_with_the_unique_key() {
    let keys = SortKeys::new()
        .key("date")
        .key("name")
        .key("unit price")
        .key("desc")
        .unique("id");
    let cases = [
        ("", "-date,-id"),
        (" , ", "-date,-id"),
        ("-date,name", "-date,name,id"),
        ("date,DESC", "-date,-id"),
        ("date desc, name ASC", "-date,name,id"),
        ("+name,-name", "name,id"),
        ("unit price desc", "-unit price,-id"),
        ("name,desc", "name,desc,id"),
        ("-id,name", "-id"),
    ];
    for (text, order) in cases {
        assert_eq!(
            keys.clone()
                .default_order("-date")
                .order(Some(text))
                .unwrap()
                .to_string(),
            order
        );
    }
}

#[test]
fn an_unknown_key_is_a_400_that_lists_the_allowed_ones() {
    let error = sorted_page(&pager("url.sort_key = 'by'"), &rows(3), "/?by=id;drop").unwrap_err();
    assert_eq!(
        (error.problem().status(), error.parameter()),
        (400, Some("by"))
    );
    assert_eq!(
        error.to_string(),
        r#"by: cannot sort by "id;drop"; the keys are "rank", "score", "id""#
    );
}

#[test]
fn a_wrong_declaration_is_the_servers_fault() {
    let id = || SortKeys::new().unique("id");
    for keys in [
        SortKeys::new().key("a"),
        id().key("id"),
        id().key("a,b"),
        id().default_order("x"),
    ] {
        assert_eq!(keys.order(None).unwrap_err().kind(), ErrorKind::Config);
    }
    let by_rank = Sort::new().unique("rank", |row: &Row| row.1);
    let error = pager("")
        .paginate(adapter::sorted(&rows(9), &by_rank), 1)
        .map(drop)
        .unwrap_err();
    assert!(error.to_string().ends_with("have the same unique key"));
}

#[test]
fn a_source_without_keys_leaves_the_parameter_to_the_application() {
    let page = pager("url.keep = []")
        .paginate(table(99), "/?sort=x&q=1")
        .unwrap();
    assert_eq!(
        (url(page.next_link()), url(page.sort_link("x"))),
        ("/?sort=x&page=2".into(), "none".into())
    );
}

#[test]
fn sort_links_ascend_first_then_toggle() {
    let cases = [
        ("", "/?page=2&q=a", "/?page=1&q=a&sort=rank"),
        ("", "/?sort=rank,score&page=2", "/?sort=-rank&page=1"),
        ("", "/?sort=-rank", "/?sort=rank&page=1"),
        ("", "/?sort=score,rank", "/?sort=rank&page=1"),
        (
            "url.sort_keeps_position = true",
            "/?page=2",
            "/?page=2&sort=rank",
        ),
    ];
    for (settings, from, to) in cases {
        let page =
            sorted_page(&pager(&format!("per_page = 2\n{settings}")), &rows(9), from).unwrap();
        assert_eq!(url(page.sort_link("rank")), to);
    }
}

#[test]
fn sort_links_drop_the_cursor() {
    let pager = pager("per_page = 2\npaging = 'cursor'\nurl.sort_keeps_position = true");
    let next = url(sorted_page(&pager, &rows(9), "/").unwrap().next_link());
    assert_eq!(
        url(sorted_page(&pager, &rows(9), next).unwrap().sort_link("id")),
        "/?sort=-id"
    );
}

#[test]
fn the_calls_order_beats_the_requests_and_offers_no_link() {
    let page = sorted_page(&pager(""), &rows(3), Request::from("/?sort=x").sort("-id")).unwrap();
    assert_eq!(
        (page.items(), url(page.sort_link("id"))),
        (&[3, 2, 1][..], "none".into())
    );
}

#[test]
fn only_the_leading_keys_header_is_marked_as_sorted() {
    let page = sorted_page(&pager("html.theme = 'none'"), &rows(3), "/?sort=-rank").unwrap();
    let headers =
        ["rank", "id", "note"].map(|key| html::nav(&page).sort_header(key, "<b>").to_string());
    let expected = [
        r#"<th scope="col" aria-sort="descending"><a href="/?sort=rank&amp;page=1">&lt;b&gt;<span aria-hidden="true">&nbsp;↓</span></a></th>"#,
        r#"<th scope="col"><a href="/?sort=id&amp;page=1">&lt;b&gt;</a></th>"#,
        r#"<th scope="col">&lt;b&gt;</th>"#,
    ];
    assert_eq!(headers, expected);
}

#[test]
fn sorts_and_orders_can_cross_a_caught_panic() {
    fn is_unwind_safe<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}

    is_unwind_safe::<(
        pagerkit::sort::SortKeys,
        pagerkit::sort::Order,
        pagerkit::sort::Seek,
    )>();
    is_unwind_safe::<(pagerkit::sql::Sort, pagerkit::search::Sort)>();
    is_unwind_safe::<pagerkit::diesel::PagedQuery<(), (), ()>>();
}
