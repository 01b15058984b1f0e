//! Adapters around adapters.

use std::time::Duration;

use futures::executor::block_on;
use pagerkit::adapter::{self, WindowCache};
use pagerkit::testing::{check_adapter, check_async_adapter};
use pagerkit::{Adapter, Error, ErrorKind, Total};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::fixture::{numbers, pager, rows, seeded, sort, table};

const MINUTE: Duration = Duration::from_secs(60);

/// The items, from a source that knows its length, counts, cannot count, or is read once.
fn source(kind: u8, items: Vec<u64>) -> Box<dyn Adapter<Item = u64>> {
    let hidden = pagerkit::testing::Recording::new(items.clone());
    match kind {
        0 => Box::new(items),
        1 => Box::new(hidden.hide_len()),
        2 => Box::new(hidden.hide_total()),
        _ => Box::new(adapter::from_iter(items.into_iter().filter(|_| true))),
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_chain_of_mapped_and_cached_sources_is_their_items_in_turn(parts in vec((0..4_u8, 0..6_u64, 0..3_u8), 1..5), merge in 0..3, size in 1..5_u64) {
        let items = |at: u64, len: u64| Vec::from_iter(at * 100..at * 100 + len);
        let cache = WindowCache::new(100, MINUTE);
        let make = || {
            let sources = (0..).zip(&parts).map(|(at, &(kind, len, wrapper))| match (wrapper, source(kind, items(at, len))) {
                (0, plain) => plain,
                (1, plain) => Box::new(adapter::map(plain, |item| item)),
                (_, plain) => Box::new(adapter::cached(plain, &cache, &at.to_string())),
            });
            sources.reduce(|first, second| Box::new(adapter::chain(first, second))).unwrap()
        };
        let all = Vec::from_iter((0..).zip(&parts).flat_map(|(at, part)| items(at, part.1)));
        check_adapter(make, &all).unwrap();
        let pager = pager(&format!("per_page = {size}\nmerge = {merge}"));
        assert_eq!(Vec::from_iter(pager.items(make()).map(Result::unwrap)), all);
    }
}

#[test]
fn they_nest_in_async_code_too() {
    let cache = WindowCache::new(100, MINUTE);
    let make = async || {
        let stream = adapter::from_stream(futures::stream::iter(["a", "bb", "ccc"]));
        let chained = adapter::chain(
            adapter::map(stream, str::len),
            adapter::cached(vec![4, 5], &cache, ""),
        );
        adapter::with_total(chained, Total::Exact(5))
    };
    block_on(check_async_adapter(make, &[1, 2, 3, 4, 5])).unwrap();
}

#[test]
fn a_chain_reads_and_counts_only_what_it_needs() {
    let (mut first, mut second) = (table(30), table(30));
    let page =
        pager("per_page = 10\ncount = 'none'").paginate(adapter::chain(&mut first, &mut second), 2);
    assert_eq!(
        (
            page.unwrap().len(),
            first.calls().len(),
            second.calls().len()
        ),
        (10, 1, 0)
    );

    let mut uncounted = table(1000).hide_total();
    let page = pager("per_page = 10")
        .paginate(adapter::chain(&mut uncounted, table(30)), 102)
        .unwrap();
    assert_eq!(
        (page.items()[0], page.total()),
        (11, Some(Total::Exact(1030)))
    );
    assert!(uncounted.fetches().len() < 25);

    let capped = adapter::with_total(table(30), Total::AtLeast(20));
    assert_eq!(
        pager("")
            .paginate(adapter::chain(capped, table(5)), 1)
            .unwrap()
            .total(),
        Some(Total::AtLeast(26))
    );
    let by_cursor = pager("paging = 'cursor'").paginate(adapter::chain(table(1), table(1)), 1);
    assert_eq!(by_cursor.unwrap_err().kind(), ErrorKind::Config);
}

#[test]
fn a_wrong_total_moves_no_seam() {
    for total in [0, 25, 30, 35, 1000] {
        let pages = (1..=6).flat_map(|number| {
            let first = adapter::with_total(table(30), total);
            pager("per_page = 10")
                .paginate(adapter::chain(first, Vec::from_iter(31..=60)), number)
                .unwrap()
        });
        assert_eq!(Vec::from_iter(pages), Vec::from_iter(1..=60), "{total}");
    }
}

#[test]
fn cached_windows_belong_to_the_whole_query() {
    use diesel::prelude::*;
    use pagerkit::diesel::PagedDsl;

    table!(people { id -> Integer, name -> Text, email -> Text });

    let mut conn = SqliteConnection::establish(":memory:").unwrap();
    let create = "CREATE TABLE people AS SELECT 1 AS id, 'Ann' AS name, 'a@' AS email UNION SELECT 2, 'Bob', 'b@'";
    diesel::sql_query(create).execute(&mut conn).unwrap();
    let cache = WindowCache::new(100, MINUTE);
    let first = |source: &mut dyn Adapter<Item = String>| {
        pager("")
            .paginate(adapter::cached(source, &cache, "main"), 1)
            .unwrap()
            .items()
            .join(" ")
    };
    let all = people::table.order(people::id);
    assert_eq!(
        first(&mut all.select(people::name).paged(&mut conn)),
        "Ann Bob"
    );
    assert_eq!(
        first(&mut all.select(people::email).paged(&mut conn)),
        "a@ b@"
    );
    for (id, wanted) in [(1, "pinned Ann"), (2, "pinned Bob")] {
        let own = all
            .filter(people::id.eq(id))
            .select(people::name)
            .paged(&mut conn);
        assert_eq!(
            first(&mut adapter::chain(vec!["pinned".to_owned()], own)),
            wanted
        );
    }
}

#[test]
fn a_failed_second_source_loses_none_of_the_first() {
    let mut fails = [true, false].into_iter();
    let second = adapter::from_fn(|window| match fails.next() {
        Some(true) => Err(Error::adapter("down")),
        _ => Ok(window.slice(&[3]).to_vec()),
    });
    let mut source = adapter::chain(source(3, vec![1, 2]), second);
    assert!(pager("").paginate(&mut source, 1).is_err());
    assert_eq!(
        pager("").paginate(&mut source, 1).unwrap().items(),
        [1, 2, 3]
    );
}

#[test]
fn a_total_by_hand_saves_the_count_but_hides_no_item() {
    let cases = [
        (Total::Exact(65), 2, Total::Exact(65)),
        (Total::Estimated(70), 2, Total::Estimated(70)),
        (Total::Exact(5), 2, Total::AtLeast(21)),
        (Total::Exact(900), 7, Total::Exact(65)),
    ];
    for (given, number, shown) in cases {
        let mut source = table(65);
        let page = pager("per_page = 10")
            .paginate(adapter::with_total(&mut source, given), number)
            .unwrap();
        assert_eq!(
            (page.items()[0], page.total(), source.counts()),
            (number * 10 - 9, Some(shown), 0)
        );
    }
}

#[test]
fn a_window_is_fetched_once_for_its_scope_and_order() {
    let (cache, pager) = (WindowCache::new(1000, MINUTE), pager("per_page = 2"));
    let fetches = |scope: &str, url: &str| {
        let mut source = table(9);
        let page = pager
            .paginate(adapter::cached(&mut source, &cache, scope), url)
            .unwrap();
        assert_eq!(page.items(), page.window().slice(&numbers(9)));
        source.fetches().len()
    };
    let requests = [
        ("a", "/"),
        ("a", "/"),
        ("b", "/"),
        ("a", "/?page=2"),
        ("a", "/?sort=x"),
        ("b", "/"),
    ];
    assert_eq!(
        requests.map(|(scope, url)| fetches(scope, url)),
        [1, 0, 1, 1, 1, 0]
    );
    cache.clear();
    assert_eq!(fetches("a", "/"), 1);

    let (rows, cache) = (rows(9), WindowCache::new(1000, MINUTE));
    let first = |url: &str| {
        let ids = adapter::map(
            adapter::sorted(&rows, &sort()),
            |row: &crate::fixture::Row| row.0,
        );
        pager
            .paginate(adapter::cached(ids, &cache, ""), url)
            .unwrap()
            .items()[0]
    };
    assert_eq!(["/", "/?sort=-id", "/?sort=id"].map(first), [1, 9, 1]);
}

#[test]
fn an_expired_window_is_fetched_again() {
    let (cache, mut source) = (WindowCache::new(1000, Duration::ZERO), table(9));
    (0..2).for_each(|_| {
        _ = pager("")
            .paginate(adapter::cached(&mut source, &cache, ""), 1)
            .unwrap()
    });
    assert_eq!(source.fetches().len(), 2);
}
