//! Series at the extremes, and what their entries know. `cases.rs` has the rules.

use proptest::prelude::*;
use proptest::sample::select;

use crate::fixture::{pager, seeded, series, table};

const SERIES: &[&str] = &[
    "type = 'slots'",
    "type = 'sliding'",
    "type = 'sliding', edge = 'clip', before = 0",
    "type = 'jumping'",
    "type = 'elided'",
    "type = 'elided', each_side = 0, ends = 0",
    "type = 'elided', each_side = 1, ends = 5",
    "type = 'all'",
];

#[test]
fn all_elides_past_a_thousand_pages() {
    let all = pager("per_page = 1\nseries.type = 'all'");
    assert_eq!(series(&all.locate(1000, 1).unwrap()).len(), 1000);
    assert_eq!(series(&all.locate(1001, 1).unwrap()).len(), 7);
}

#[test]
fn an_entry_knows_no_last_item_that_was_not_seen() {
    let page = pager("per_page = 10\ncount = 'none'")
        .paginate(table(95), 2)
        .unwrap();
    let items = page
        .series()
        .into_iter()
        .flatten()
        .map(|link| (link.first_item(), link.last_item()));
    assert!(items.eq([(Some(1), Some(10)), (Some(11), Some(20)), (Some(21), None)]));
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_series_is_short_ascends_and_holds_the_current_page(
        settings in select(SERIES),
        pages in prop_oneof![1..30_u64, Just(i64::MAX as u64)],
        from_edge in 0..30_u64,
        at_end: bool,
    ) {
        let from_edge = from_edge.min(pages - 1);
        let current = if at_end { pages - from_edge } else { 1 + from_edge };
        let page = pager(&format!("per_page = 1\nseries = {{ {settings} }}")).locate(pages, current);
        let numbers: Vec<u64> = series(&page.unwrap()).into_iter().flatten().collect();
        assert!(numbers.len() < 30 && numbers.contains(&current) && numbers.is_sorted_by(|a, b| a < b));
    }

    #[test]
    fn each_entry_has_the_items_of_the_page_that_it_leads_to(
        total in 0..60_u64,
        number in 1..9_u64,
        settings in select(&["", "merge = 3", "strategy.type = 'balanced'", "max_items = 23"][..]),
    ) {
        let pager = pager(&format!("per_page = 7\n{settings}"));
        for link in pager.locate(total, number).unwrap().series().into_iter().flatten() {
            let page = pager.locate(total, link.url()).unwrap();
            assert_eq!((link.first_item(), link.last_item()), (page.first_item(), page.last_item()));
        }
    }

    #[test]
    fn another_size_keeps_the_first_item_in_view(
        total in 1..90_u64,
        item in 0..90_u64,
        size in 1..30_u64,
        settings in select(&["", "merge = 3", "strategy.type = 'balanced'", "url.unit = 'start'", "merge = 0.5\ncount = 'none'"][..]),
    ) {
        let pager = pager(&format!("per_page = 7\nurl.size_key = 'n'\n{settings}"));
        let pages = pager.locate(total, 1).unwrap().page_count().unwrap();
        let before = pager.paginate(table(total), 1 + item % pages).unwrap();
        let Some(link) = before.size_link(size) else {
            assert_eq!(before.total(), None);
            return Ok(());
        };
        let after = pager.paginate(table(total), link.url()).unwrap();
        assert!(after.items().contains(&before.items()[0]) && after.per_page() == size);
    }
}
