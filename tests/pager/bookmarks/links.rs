//! Which links carry a bookmark, and which settings are refused.

use pagerkit::adapter::{self, Sort};
use pagerkit::api::{drf, json_api};
use pagerkit::strategy::WholeGroups;
use pagerkit::{ErrorKind, Pager, config, html};

use super::{SECRET, get, marked, token, try_serve};
use crate::fixture::{numbers, pager, table, url};

#[test]
fn links_that_leave_the_list_or_start_it_again_have_none() {
    let pager = marked(
        "per_page = 10\nredirect = true\nurl = { size_key = 'n', sort_keeps_position = true }",
    );
    let rows = numbers(20_000);
    let page = get(
        &pager,
        &rows,
        url(get(&pager, &rows, "/a?q=1&page=7").next_link()),
    );
    assert_eq!(page.first_link().url(), "/a?q=1&page=1");
    assert_eq!(page.series()[0].unwrap().url(), "/a?q=1&page=1");
    assert_eq!(page.canonical_link().url(), "/a?q=1&page=8");
    assert_eq!(url(page.size_link(20)), "/a?q=1&page=4&n=20");
    assert_eq!(url(page.sort_link("n")), "/a?q=1&page=8&sort=-n");
    assert!(page.go_to_form().unwrap().hidden().eq([("q", "1")]));
    let past_the_end = try_serve(&pager, &rows, page.link(9999).url()).unwrap_err();
    assert_eq!(past_the_end.nearest_url(), Some("/a?q=1&page=2000"));
}

#[test]
fn widgets_the_header_and_the_json_give_the_same_links() {
    for secret in ["", SECRET] {
        let page = get(
            &marked(&format!("per_page = 10\n{secret}")),
            &numbers(20_000),
            7,
        );
        let [prev, next, last] = [page.prev_link(), page.next_link(), page.last_link()].map(url);
        let (nav, json) = (html::nav(&page), serde_json::json!(page));
        for link in [&prev, &next, &last] {
            assert!(
                nav.bar().to_string().contains(token(link)) && page.link_header().contains(link)
            );
        }
        assert_eq!(json["links"]["next"], next);
        assert_eq!(page.link(8).url(), next);
        assert!(nav.load_more().to_string().contains(token(&next)));
        let head = nav.head_links().to_string();
        assert!(
            head.starts_with(r#"<link rel="canonical" href="/?page=7"><link rel="prev""#),
            "{head}"
        );
    }
}

#[test]
fn the_bookmark_follows_the_position_under_its_own_name() {
    for (settings, start) in [
        ("url.bookmark_key = 'b'", "/a?at=noon&page=2&b="),
        ("url = { mode = 'path', keep = ['q'] }", "/a/2?at="),
        ("url = { unit = 'start', separator = ';' }", "/a?at="),
    ] {
        let next = url(get(&marked(settings), &numbers(99), "/a?at=noon").next_link());
        assert!(
            next.starts_with(start) && next.matches("at=").count() == 1,
            "{next}"
        );
    }
}

#[test]
fn when_they_are_off_at_is_the_applications() {
    for settings in ["", "bookmarks = false", "url.bookmark_key = 'page'"] {
        let page = get(&pager(settings), &numbers(99), "/a?at=noon&page=2");
        assert_eq!(url(page.next_link()), "/a?at=noon&page=3");
        assert!(
            !html::nav(&page)
                .head_links()
                .to_string()
                .contains("canonical")
        );
    }
}

#[test]
fn the_numbered_presets_take_them() {
    let rows = numbers(50);
    for (builder, start) in [
        (json_api::numbered(), "/?page%5Bnumber%5D=2&page%5Bat%5D="),
        (drf::page_number(""), "/?page=2&at="),
        (drf::limit_offset(""), "/?offset=10&at="),
    ] {
        let pager = builder.per_page(10).bookmarks(true).build().unwrap();
        let next = url(get(&pager, &rows, "/").next_link());
        assert!(next.starts_with(start), "{next}");
        assert_eq!(get(&pager, &rows[1..], next).items()[0], 11);
    }
}

#[test]
fn pages_of_other_sizes_and_sections_take_them() {
    let rows = numbers(9);
    let groups = marked("per_page = 3").with_strategy(WholeGroups::from_counts([4, 2, 3]).unwrap());
    let next = url(get(&groups, &rows, 1).next_link());
    assert_eq!(get(&groups, &rows[1..], next).items()[0], 5);
    let sections = pagerkit::strategy::Sections::from_counts([("a", 3), ("b", 6)]).unwrap();
    let sections = marked("per_page = 3").with_strategy(sections);
    let first = get(&sections, &rows, 1);
    assert_eq!(first.sections().last().unwrap().url(), "/?section=b");
    assert_eq!(
        get(&sections, &rows[1..], url(first.next_link())).items(),
        [4, 5, 6]
    );
}

#[test]
fn a_combination_that_cannot_work_is_refused_by_name() {
    for (settings, words) in [
        (
            "paging = 'cursor'",
            "pagers.a.bookmarks: they are for numbered pages",
        ),
        (
            "max_items = 100",
            "pagers.a.bookmarks: a client could forge one",
        ),
        ("max_items = 100\ncursor = true", "set cursor.secret too"),
        (
            "url.size_key = 'at'",
            "url.bookmark_key: \"at\" is already the size_key",
        ),
        ("url.bookmark_key = 'sort'", "is already the sort_key"),
        (
            "url.bookmark_key = ''",
            "url.bookmark_key: a parameter's name cannot be empty",
        ),
    ] {
        let refusal =
            config::from_toml(&format!("[pagers.a]\nbookmarks = true\n{settings}")).unwrap_err();
        assert!(refusal.to_string().contains(words), "{refusal}");
    }
}

#[test]
fn a_source_that_cannot_seek_is_refused_but_numbers_alone_still_work() {
    let pager = Pager::builder()
        .per_page(10)
        .bookmarks(true)
        .build()
        .unwrap();
    assert_eq!(
        pager.paginate(table(50), 1).unwrap_err().kind(),
        ErrorKind::Config
    );
    let (rows, sort) = (numbers(9), Sort::new().unique("n", u64::clone));
    let chained = adapter::chain(adapter::sorted(&rows, &sort), adapter::sorted(&rows, &sort));
    assert_eq!(
        pager.paginate(chained, 1).unwrap_err().kind(),
        ErrorKind::Config
    );
    assert_eq!(
        url(pager.locate(50, "/?page=2&at=x").unwrap().next_link()),
        "/?page=3"
    );
}

#[test]
fn a_bookmark_holds_though_writes_move_its_section() {
    let cut = |in_a: u64| {
        let sections = pagerkit::strategy::Sections::from_counts([("a", in_a), ("b", 5)]);
        marked("per_page = 2").with_strategy(sections.unwrap())
    };
    let rows = numbers(8);
    for (number, expected) in [(1, 3), (2, 4), (3, 6)] {
        let next = url(get(&cut(3), &rows, number).next_link());
        assert_eq!(
            get(&cut(2), &rows[1..], &next).items()[0],
            expected,
            "{next}"
        );
    }
    let to_b = url(get(&cut(3), &rows, 2).next_link());
    assert_eq!(
        get(&cut(3), &rows, to_b.replace("section=b", "section=a")).items(),
        [1, 2]
    );
}

#[test]
fn a_bookmark_is_in_bounds_though_its_number_lies_past_the_sections() {
    let cut = |in_a: u64| {
        let sections = pagerkit::strategy::Sections::from_counts([("a", in_a), ("b", 4)]);
        marked("per_page = 2\ndecorators = [{ type = 'bounds' }]").with_strategy(sections.unwrap())
    };
    let rows = numbers(10);
    let next = url(get(&cut(6), &rows, 4).next_link());
    assert_eq!(get(&cut(2), &rows[4..], &next).items(), [9, 10]);
}
