//! An API that is paged by tokens.

use std::cell::Cell;

use futures::executor::block_on;
use pagerkit::testing::{check_adapter, check_async_adapter};
use pagerkit::{Error, ErrorKind, Request, Result, Total, adapter};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::fixture::{numbers, pager, seeded, url};

/// The numbers from 1, in batches of these sizes.
fn batch(sizes: &[u64], token: Option<String>) -> Result<(Vec<u64>, Option<String>)> {
    let at: usize = token.map_or(0, |token| token.parse().unwrap());
    let before: u64 = sizes[..at].iter().sum();
    Ok((
        Vec::from_iter(before + 1..=before + sizes[at]),
        (at + 1 < sizes.len()).then(|| (at + 1).to_string()),
    ))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_batches_give_each_item_once(sizes in vec(prop_oneof![Just(0), 0..7_u64], 1..9), size in 1..9_u64) {
        let (all, sizes, calls) = (numbers(sizes.iter().sum()), &sizes[..], Cell::new(0));
        let api = || adapter::from_tokens(|token| {
            calls.set(calls.get() + 1);
            batch(sizes, token)
        });
        check_adapter(api, &all).unwrap();
        block_on(check_async_adapter(async || adapter::from_async_tokens(|token| async move { batch(sizes, token) }), &all)).unwrap();

        calls.set(0);
        assert_eq!(Vec::from_iter(pager(&format!("per_page = {size}")).items(api()).map(Result::unwrap)), all);
        assert_eq!(calls.get(), sizes.len(), "a walk by number fetches each batch once");

        let cursors = pager(&format!("per_page = {size}\npaging = 'cursor'"));
        let get = |url: &str| cursors.paginate(api(), url).unwrap();
        let pages = Vec::from_iter(std::iter::successors(Some(get("/")), |page| Some(get(&page.next_link()?.url()))));
        assert!(pages.iter().all(|page| !page.is_empty() || all.is_empty()));
        assert_eq!(Vec::from_iter(pages.into_iter().flatten()), all);
    }
}

#[test]
fn a_cursor_reads_only_its_own_batches_and_leads_only_forwards() {
    let (cursors, mut asked) = (
        pager("per_page = 5\npaging = 'cursor'\nredirect = true"),
        Vec::new(),
    );
    let api = || adapter::from_tokens(|token| batch(&[5; 100], token));
    let deep = cursors.pages(api()).nth(80).unwrap().unwrap();
    let watched = adapter::from_tokens(|token: Option<String>| {
        asked.extend(token.clone());
        batch(&[5; 100], token)
    });
    let page = cursors
        .paginate(watched, deep.next_link().unwrap().url())
        .unwrap();
    assert_eq!(
        (page.items()[0], page.has_prev(), asked),
        (406, true, vec!["81".to_owned(), "82".to_owned()])
    );
    assert_eq!(
        [
            url(page.prev_link()),
            url(page.last_link()),
            page.first_link().url()
        ],
        ["none", "none", "/"]
    );

    let back = cursors
        .paginate(api(), Request::new().before(page.next_cursor().unwrap()))
        .unwrap_err();
    assert_eq!(
        (back.kind(), back.to_string().ends_with("only forwards")),
        (ErrorKind::InvalidCursor, true)
    );
    let emptied = adapter::from_tokens(|_| Ok((Vec::<u64>::new(), None)));
    assert_eq!(
        cursors
            .paginate(emptied, page.next_link().unwrap().url())
            .unwrap_err()
            .nearest_url(),
        Some("/")
    );
}

#[test]
fn a_cursor_keeps_its_place_when_batches_are_cut_anew() {
    let cursors = pager("per_page = 7\npaging = 'cursor'");
    let first = cursors
        .paginate(adapter::from_tokens(|token| batch(&[20], token)), "/")
        .unwrap();
    let shorter = adapter::from_tokens(|token| batch(&[3, 0, 3, 3, 11], token));
    assert_eq!(
        cursors
            .paginate(shorter, first.next_link().unwrap().url())
            .unwrap()
            .items()[0],
        8
    );
}

#[test]
fn an_api_that_never_ends_or_fails_is_an_error() {
    let fault = |next: fn(Option<String>) -> Result<Option<String>>| {
        let api = adapter::from_tokens(|token| Ok((Vec::<u64>::new(), next(token)?)));
        pager("")
            .paginate(api, 1)
            .map(|page| page.total())
            .map_err(|error| error.to_string())
    };
    assert_eq!(
        fault(|_| Ok(Some(String::new()))),
        Ok(Some(Total::Exact(0)))
    );
    assert!(
        fault(|_| Ok(Some("same".into())))
            .unwrap_err()
            .contains("a token that it was sent")
    );
    fn number(token: Option<String>) -> u32 {
        token.map_or(0, |token| token.parse().unwrap())
    }
    let round = fault(|token| Ok(Some((5 + number(token) % 7).to_string())));
    assert!(round.unwrap_err().contains("a token that it was sent"));
    let endless = fault(|token| Ok(Some((number(token) + 1).to_string())));
    assert!(endless.unwrap_err().contains("10000 empty batches"));
    assert!(
        fault(|_| Err(Error::adapter("429")))
            .unwrap_err()
            .ends_with("429")
    );

    let long = adapter::from_tokens(|_| Ok((vec![1], Some("x".repeat(3000)))));
    assert!(pager("paging = 'cursor'").paginate(long, 1).is_err());
}

#[test]
fn a_failed_call_can_be_tried_again() {
    let mut calls = 0;
    let mut api = adapter::from_tokens(|token| {
        calls += 1;
        if calls == 2 {
            Err(Error::adapter("503"))
        } else {
            batch(&[2, 2], token)
        }
    });
    assert!(pager("").paginate(&mut api, 1).is_err());
    assert_eq!(
        pager("").paginate(&mut api, 1).unwrap().items(),
        [1, 2, 3, 4]
    );
}

#[test]
fn a_later_cursor_page_leads_back_only_to_the_first() {
    let cursors = pager("per_page = 5\npaging = 'cursor'");
    let api = adapter::from_tokens(|token| batch(&[5; 3], token));
    let page = cursors.pages(api).nth(1).unwrap().unwrap();
    assert!(!page.is_first());

    let json = serde_json::to_value(&page).unwrap();
    assert_eq!(json["page"]["has_prev"], true);
    assert!(json["links"]["prev"].is_null() && json["links"]["first"] == "/");

    let nav = || pagerkit::html::nav(&page);
    assert!(nav().first().to_string().contains(r#"href="/""#));
    assert!(!nav().prev().to_string().contains("href"));
    assert!(!nav().head_links().to_string().contains("prev"));
}
