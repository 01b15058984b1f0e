//! Splitting a source, and walking its ranges.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use futures::executor::block_on;
use pagerkit::{ErrorKind, Request, adapter};
use proptest::prelude::*;

use super::only_seeks;
use crate::fixture::{pager, rows, seeded, sort};

proptest! {
    #![proptest_config(seeded(300))]

    /// Rows are added or deleted between any two seeks, even those of one page.
    #[test]
    fn together_the_ranges_give_each_item_once_under_writes(
        order in prop::sample::select(vec!["id", "-rank"]),
        ranges in 1..7_u64,
        turns in prop::collection::vec(any::<usize>(), 200),
        writes in prop::collection::vec(prop::collection::vec(1..=120_u32, 0..3), 0..80),
    ) {
        let (pager, all) = (pager("per_page = 4\npaging = 'cursor'"), rows(120));
        let present = RefCell::new(BTreeMap::from_iter(all.iter().filter(|row| row.0 % 2 == 0).map(|row| (row.0, *row))));
        let current = || Vec::from_iter(present.borrow().values().copied());
        let cut = pager.split(only_seeks(current), Request::new().sort(order), ranges).unwrap();
        prop_assert!(cut.len() as u64 == ranges && cut.iter().all(|range| range.item_count() == 60 / ranges));

        let (mut stayed, mut writes) = (BTreeSet::from_iter(present.borrow().keys().copied()), writes.into_iter());
        let (mut tokens, mut seen) = (Vec::from_iter(cut.iter().map(|range| range.cursor().to_owned())), BTreeSet::new());
        for turn in turns {
            let Some(at) = turn.checked_rem(tokens.len()) else { break };
            let source = only_seeks(|| {
                for id in writes.next().unwrap_or_default() {
                    match id % 2 {
                        0 => _ = (present.borrow_mut().remove(&id), stayed.remove(&id)),
                        _ => _ = present.borrow_mut().insert(id, all[id as usize - 1]),
                    }
                }
                current()
            });
            let page = pager.paginate(source, Request::new().cursor(&tokens[at])).unwrap();
            prop_assert!(page.iter().all(|id| seen.insert(*id)));
            match [page.next_cursor(), page.next_cursor().and(page.end_cursor())][turn / 7 % 2] {
                Some(token) => tokens[at] = token.into(),
                None => _ = tokens.remove(at),
            }
        }
        prop_assert!(tokens.is_empty() && stayed.is_subset(&seen));
    }
}

#[test]
fn there_are_no_more_ranges_than_items_but_always_one() {
    let split = |settings: &str, total: u32, ranges: u64| {
        pager(settings).split(only_seeks(|| rows(total)), "/", ranges)
    };
    let sizes = |total, ranges| {
        Vec::from_iter(
            split("paging = 'cursor'", total, ranges)
                .unwrap()
                .iter()
                .map(|range| range.item_count()),
        )
    };
    assert_eq!(
        [sizes(0, 4), sizes(2, 4), sizes(11, 4)],
        [vec![0], vec![1, 1], vec![2, 3, 3, 3]]
    );
    for (settings, ranges) in [
        ("paging = 'cursor'", 0),
        ("paging = 'cursor'", 10_001),
        ("", 2),
    ] {
        assert_eq!(
            split(settings, 9, ranges).unwrap_err().kind(),
            ErrorKind::Config
        );
    }
}

#[test]
fn an_async_source_is_split_in_the_order_of_the_request() {
    let (pager, rows, sort) = (pager("paging = 'cursor'"), rows(7), sort());
    let source = || adapter::sorted(&rows, &sort);
    let cut = block_on(pager.split_async(source(), "/?sort=-id", 3)).unwrap();
    let ids = cut.iter().map(|range| {
        let page = pager.paginate(source(), Request::new().cursor(range.cursor()));
        Vec::from_iter(page.unwrap().iter().map(|row| row.0))
    });
    assert_eq!(Vec::from_iter(ids), [vec![7, 6], vec![5, 4], vec![3, 2, 1]]);

    let no_ranges = block_on(pager.split_async(source(), "/", 0));
    assert_eq!(no_ranges.unwrap_err().kind(), ErrorKind::Config);
}
