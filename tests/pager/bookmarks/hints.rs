//! A bookmark is only a hint.

use std::time::Duration;

use pagerkit::adapter::{self, Sort};
use pagerkit::cache::Cache;
use pagerkit::testing::Call;
use pagerkit::{Count, Pager, Request, Total};

use super::{SECRET, get, marked, serve, token};
use crate::fixture::{numbers, pager, url};

/// Once row 1 has gone, page 2 starts at 11 by this bookmark, and at 12 by its number.
fn next_after_first(pager: &Pager) -> String {
    url(get(pager, &numbers(50), 1).next_link())
}

fn first_row(pager: &Pager, request: impl Into<Request>) -> u64 {
    get(pager, &numbers(50)[1..], request).items()[0]
}

#[test]
fn one_that_is_cut_or_changed_is_ignored() {
    for secret in ["", SECRET] {
        let pager = marked(&format!(
            "per_page = 10\n{secret}\ndecorators = [{{ type = 'request', strict = true }}]"
        ));
        let next = next_after_first(&pager);
        assert_eq!(first_row(&pager, &next), 11);
        for at in next.len() - token(&next).len()..next.len() {
            let other = if &next[at..=at] == "A" { "Q" } else { "A" };
            assert_eq!(first_row(&pager, &next[..at]), 12);
            assert_eq!(
                first_row(&pager, [&next[..at], other, &next[at + 1..]].concat()),
                12
            );
        }
        for junk in ["%00", "é", &"A".repeat(50_000)] {
            assert_eq!(first_row(&pager, format!("/?page=2&at={junk}")), 12);
        }
    }
}

#[test]
fn one_for_another_page_size_sort_scope_or_secret_is_ignored() {
    let settings = "per_page = 10\nurl.size_key = 'n'";
    let ours = marked(settings);
    let next = next_after_first(&ours);
    for (request, expected) in [
        (Request::from(next.replace("page=2", "page=3")), 22),
        (Request::from(next.replace("page=2", "page=0")), 2),
        (Request::from(&next).page(3), 22),
        (Request::from(format!("{next}&n=5")), 7),
        (Request::from(format!("{next}&sort=-n")), 40),
        (Request::from(&next).scope("another tenant"), 12),
    ] {
        assert_eq!(first_row(&ours, request), expected);
    }
    let sealed = marked(&format!("{settings}\n{SECRET}"));
    assert_eq!(first_row(&sealed, &next), 12);
    assert_eq!(first_row(&ours, next_after_first(&sealed)), 12);
    let rotated = marked(&format!(
        "{settings}\ncursor = {{ secret = 'the secret after that one', old_secrets = ['a secret for these tests'] }}"
    ));
    assert_eq!(first_row(&rotated, next_after_first(&sealed)), 11);
}

#[test]
fn so_is_a_cursor_and_one_for_another_filter_or_type_of_key() {
    let ours = marked("per_page = 10");
    let by_cursor = get(&pager("per_page = 10\npaging = 'cursor'"), &numbers(50), 1);
    assert_eq!(
        first_row(
            &ours,
            format!("/?page=2&at={}", by_cursor.next_cursor().unwrap())
        ),
        12
    );
    let (next, rows) = (Request::from(next_after_first(&ours)), &numbers(50)[1..]);
    for (sort, filter) in [
        (Sort::new().unique("n", u64::clone), "others"),
        (
            Sort::new().unique("n", |row: &u64| format!("{row:02}")),
            "all",
        ),
    ] {
        let page = ours.paginate(adapter::sorted(rows, &sort), next.clone().identity(filter));
        assert_eq!(*page.unwrap().items()[0], 12);
    }
}

#[test]
fn a_typed_number_is_not_taken_for_the_offset_of_a_bookmark() {
    let ours = marked("per_page = 2\nurl.unit = 'offset'");
    let next = next_after_first(&ours);
    assert_eq!(first_row(&ours, format!("{next}&goto_offset=3")), 6);
}

#[test]
fn an_old_total_is_counted_again_and_the_key_still_holds() {
    let cache = Cache::new().scope("test").max_age(Duration::ZERO);
    let ours = Pager::builder()
        .per_page(10)
        .bookmarks(true)
        .with(cache)
        .build()
        .unwrap();
    let rows = numbers(20_000);
    let (page, calls) = serve(&ours, &rows[1..], url(get(&ours, &rows, 1).next_link()));
    assert_eq!(
        (page.items()[0], page.total()),
        (11, Some(Total::Exact(19_999)))
    );
    assert_eq!(calls[1], Call::Count(Count::Exact));
}

#[test]
fn a_carried_total_never_enters_the_cache() {
    let settings = "per_page = 10\ncache.scope = 'test'";
    let next = url(get(&marked(settings), &numbers(30_000), 1).next_link());
    let (ours, rows) = (marked(settings), numbers(20_000));
    assert_eq!(
        get(&ours, &rows, next).total(),
        Some(Total::Estimated(30_000))
    );
    assert_eq!(get(&ours, &rows, 3).total(), Some(Total::Exact(20_000)));
}

#[test]
fn a_link_whose_key_is_too_long_goes_without() {
    let (ours, rows) = (
        marked("per_page = 2"),
        ["a", "b", &"c".repeat(900), &"d".repeat(900), "e"].map(String::from),
    );
    let sort = Sort::new().unique("text", String::clone);
    let page = |url: &str| ours.paginate(adapter::sorted(&rows, &sort), url).unwrap();
    let second = page(&url(page("/").next_link()));
    assert_eq!(url(second.next_link()), "/?page=3");
    assert_eq!(page("/?page=3").items(), ["e"]);
}

#[test]
fn only_a_sealed_total_may_decide_how_large_a_page_is() {
    for (secret, len) in [("", 10), (SECRET, 200)] {
        let ours = marked(&format!(
            "strategy = {{ type = 'fixed_count', pages = 100 }}\n{secret}"
        ));
        let next = url(get(&ours, &numbers(20_000), 1).next_link());
        assert_eq!(get(&ours, &numbers(1_000), next).len(), len);
    }
}
