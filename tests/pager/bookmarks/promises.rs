//! The promises, as properties against a plain list.

use pagerkit::adapter::{self, Sort};
use pagerkit::{Page, PageInfo, Pager, Total};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{SECRET, get, marked, try_serve, without_bookmark};
use crate::fixture::{pager, seeded};

/// Settings that cut pages, name them and count them in each way.
fn settings() -> impl Strategy<Value = String> {
    let cuts = select(
        &[
            "",
            "merge = 2",
            "merge = 9",
            "strategy = { type = 'sizes', first = [1, 6] }",
            "strategy.type = 'balanced'",
        ][..],
    );
    let urls = select(
        &[
            "",
            "url.unit = 'offset'",
            "url = { unit = 'start', omit_first = true }",
            "url = { mode = 'path', template = '/page/{page}', omit_first = true }",
        ][..],
    );
    let counts = select(&["", "count = 'none'", "count.capped = 1000"][..]);
    let bounds = select(
        &[
            "",
            "redirect = true",
            "decorators = [{ type = 'bounds', action = 'clamp' }]",
        ][..],
    );
    let extras = select(&["", SECRET, "landmarks.every = 2\ncache.scope = 'test'"][..]);
    (1..6u64, cuts, urls, counts, bounds, extras).prop_map(
        |(size, cut, url, count, bounds, extra)| {
            let count = if cut.contains("balanced") { "" } else { count };
            format!("per_page = {size}\n{cut}\n{url}\n{count}\n{bounds}\n{extra}")
        },
    )
}

fn links(page: &PageInfo, number: u64) -> Vec<String> {
    let named = [page.prev_link(), page.next_link(), page.last_link()];
    let numbered = page.series().into_iter().flatten();
    let numbered = numbered.chain([page.link(number)]).map(Into::into);
    let all = named.into_iter().flatten().chain(numbered);
    Vec::from_iter(
        all.chain([page.self_link(), page.first_link()])
            .map(|link| link.url()),
    )
}

fn facts(page: &Page<u64>) -> impl PartialEq + std::fmt::Debug + use<> {
    let links = links(page, 2);
    (
        (page.items().to_vec(), page.number(), page.first_item()),
        (page.total().map(Total::value), page.page_count()),
        (page.has_prev(), page.has_next(), page.is_out_of_bounds()),
        Vec::from_iter(links.iter().map(|url| without_bookmark(url))),
    )
}

/// Follows links as `choices` say, and compares each page with that of its link's offset.
fn check_like_offsets(settings: &str, total: u64, start: &str, choices: &[(Index, u64)]) {
    let plain = settings
        .replace("landmarks.every = 2", "")
        .replace("cache.scope = 'test'", "");
    let (ours, offsets, rows) = (marked(settings), pager(&plain), Vec::from_iter(0..total));
    let mut url = start.to_owned();
    for (choice, number) in choices {
        let found = try_serve(&ours, &rows, &url);
        url = match (found, try_serve(&offsets, &rows, without_bookmark(&url))) {
            (Ok((page, _)), Ok((expected, _))) => {
                assert_eq!(facts(&page), facts(&expected), "{url}");
                if total < 10_000 && !settings.contains("'none'") {
                    assert_eq!(page.total(), expected.total(), "{url}");
                }
                choice.get(&links(&page, *number)).clone()
            }
            (Err(error), Err(expected)) => {
                assert_eq!(error.nearest_url(), expected.nearest_url(), "{url}");
                error.nearest_url().unwrap().to_owned()
            }
            (found, expected) => panic!("{url} gave {found:?}, not {expected:?}"),
        };
    }
}

fn check_agrees_with_itself(page: &Page<u64>, rows: &[u64]) {
    let number = page.number().unwrap();
    assert!(!page.is_out_of_bounds());
    if let (Some(first), Some(last)) = (page.items().first(), page.items().last()) {
        let around = (rows[0] < *first, *last < rows[rows.len() - 1]);
        assert_eq!((page.has_prev(), page.has_next()), around);
    }
    assert_eq!(page.has_prev(), number > 1);
    assert_eq!(page.next_number(), page.has_next().then_some(number + 1));
    if let Some(pages) = page.page_count() {
        assert!(
            number <= pages && page.has_next() == (number < pages),
            "{page:?}"
        );
    }
    if let Some(total) = page.total() {
        assert!(page.last_item().unwrap_or(0) <= total.value(), "{page:?}");
        assert!(total.exact().is_none_or(|total| total == rows.len() as u64));
    }
}

/// Follows one link to the end, with a batch of writes before each page. A write adds its row, or
/// takes it away if it is there.
fn check_walk(
    ours: &Pager,
    mut rows: Vec<u64>,
    start: u64,
    is_backward: bool,
    writes: &[Vec<u64>],
) {
    let first = get(ours, &rows, 1);
    let mut page = get(
        ours,
        &rows,
        first.link(start.min(first.page_count().unwrap_or(1))).url(),
    );
    let edge = if is_backward {
        page.items().last()
    } else {
        page.items().first()
    }
    .copied();
    let is_ahead = |row: &u64| {
        edge.is_some_and(|edge| {
            if is_backward {
                *row <= edge
            } else {
                *row >= edge
            }
        })
    };
    let (mut stayed, mut seen) = (
        Vec::from_iter(rows.iter().copied().filter(is_ahead)),
        Vec::new(),
    );
    let mut writes = writes.iter();
    loop {
        check_agrees_with_itself(&page, &rows);
        let at = if is_backward { 0 } else { seen.len() };
        seen.splice(at..at, page.iter().copied());
        let link = if is_backward {
            page.prev_link()
        } else {
            page.next_link()
        };
        let Some(url) = link.map(|link| link.url()) else {
            break;
        };
        for row in writes.next().into_iter().flatten() {
            stayed.retain(|other| other != row);
            match rows.binary_search(row) {
                Ok(at) => _ = rows.remove(at),
                Err(at) => rows.insert(at, *row),
            }
        }
        page = get(ours, &rows, url);
    }
    assert!(seen.is_sorted_by(|one, next| one < next), "{seen:?}");
    stayed.retain(|row| seen.binary_search(row).is_err());
    assert_eq!(stayed, [0; 0], "these were lost");
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn on_a_still_table_any_links_give_what_offsets_give(
        settings in settings(),
        total in 0..70u64,
        limit in prop::option::weighted(0.2, 1..60u64),
        start in select(&["/", "/?offset=3&start=8", "/?page=99&offset=99"][..]),
        choices in vec((any::<Index>(), 1..25u64), 12),
    ) {
        let limited = |limit| format!("{}\nmax_items = {limit}\n{SECRET}", settings.replace(SECRET, ""));
        check_like_offsets(&limit.map_or(settings.clone(), limited), total, start, &choices);
    }

    #[test]
    fn whatever_is_written_next_and_prev_lose_and_repeat_nothing(
        settings in settings(),
        rows in prop::collection::btree_set(0..60u64, 0..45),
        start in 1..20u64,
        is_backward: bool,
        writes in vec(vec(0..60u64, 0..8), 20),
    ) {
        check_walk(&marked(&settings), Vec::from_iter(rows), start, is_backward, &writes);
    }

    #[test]
    fn a_source_that_knows_its_length_has_exact_numbers_and_loses_nothing(
        writes in vec(0..40u64, 12),
    ) {
        let (ours, sort) = (marked("per_page = 3"), Sort::new().unique("n", u64::clone));
        let (mut rows, mut seen, mut next) = (Vec::from_iter(0..40), Vec::new(), Some("/".to_owned()));
        let mut writes = writes.iter();
        while let Some(url) = next {
            let page = ours.paginate(adapter::sorted(&rows, &sort), url).unwrap().map(u64::clone);
            check_agrees_with_itself(&page, &rows);
            prop_assert_eq!(page.total(), Some(Total::Exact(rows.len() as u64)));
            next = page.next_link().map(|link| link.url());
            seen.extend(page);
            let gone = writes.next();
            rows.retain(|row| Some(row) != gone);
        }
        prop_assert!(seen.is_sorted_by(|one, next| one < next) && rows.iter().all(|row| seen.contains(row)));
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn so_do_they_with_a_carried_total(
        cut in select(&["", "merge = 40", "landmarks.every = 2\ncache.scope = 'test'"][..]),
        total in 10_000..10_400u64,
        choices in vec((any::<Index>(), 1..40u64), 10),
        is_backward: bool,
        writes in vec(vec(0..11_000u64, 0..300), 12),
    ) {
        check_like_offsets(&format!("per_page = 300\n{cut}"), total, "/", &choices);
        let (ours, rows) = (marked(&format!("per_page = 900\n{cut}")), Vec::from_iter(0..total));
        check_walk(&ours, rows, if is_backward { 99 } else { 1 }, is_backward, &writes);
    }
}
