//! Which counts run, and what comes of them.

use pagerkit::testing::Call;
use pagerkit::{Adapter, Count, Pager, Result, Total, Window, adapter};
use proptest::prelude::*;

use crate::fixture::{numbers, pager, seeded, series, table, url};

#[test]
fn without_a_count_every_page_takes_one_fetch() {
    for settings in ["", "merge = 3"] {
        let pager = pager(&format!("per_page = 10\ncount = 'none'\n{settings}"));
        for number in 1..=9 {
            let mut source = table(62);
            let page = pager.paginate(&mut source, number).unwrap();
            assert_eq!((source.fetches().len(), source.counts()), (1, 0));
            let last = if settings.is_empty() { 7 } else { 6 };
            assert_eq!(page.has_next(), number < last);
            assert_eq!(page.is_out_of_bounds(), number > last);
            assert_eq!(page.total().is_some(), number == last);
        }
    }
}

#[test]
fn a_source_without_a_total_lacks_only_what_needs_one() {
    let page = pager("per_page = 10")
        .paginate(table(95).hide_total(), "/?page=3")
        .unwrap();
    assert_eq!(
        (page.total(), page.page_count(), page.last_page_is_full()),
        (None, None, None)
    );
    assert_eq!(
        (url(page.next_link()), url(page.last_link())),
        ("/?page=4".into(), "none".into())
    );
    assert_eq!(series(&page), [1, 2, 3, 4].map(Some));
}

#[test]
fn the_last_page_reveals_the_total_so_no_count_runs() {
    for (total, number) in [(0, 1), (3, 1), (10, 1), (65, 7), (70, 7)] {
        let mut source = table(total);
        let page = pager("per_page = 10")
            .paginate(&mut source, number)
            .unwrap();
        assert_eq!(
            (page.total(), source.counts()),
            (Some(Total::Exact(total)), 0)
        );
    }
}

#[test]
fn an_adapter_that_cannot_cap_or_estimate_counts_exactly() {
    for count in [Count::Capped(20), Count::Estimated] {
        let pager = Pager::builder().per_page(10).count(count).build().unwrap();
        let mut source = table(65);
        assert_eq!(
            pager.paginate(&mut source, 1).unwrap().total(),
            Some(Total::Exact(65))
        );
        assert_eq!(
            source.calls(),
            [Call::Fetch(Window::new(0, 11)), Call::Count(count)]
        );
    }
}

struct Guessing(Total);

impl Adapter for Guessing {
    type Item = u64;

    fn fetch(&mut self, window: Window) -> Result<Vec<u64>> {
        numbers(65).fetch(window)
    }

    fn total_for(&mut self, _: Count) -> Result<Option<Total>> {
        Ok(Some(self.0))
    }
}

#[test]
fn an_inexact_total_never_bounds_a_page() {
    let pager = pager("per_page = 10\ncount = 'estimated'");
    let cases = [
        (
            Total::Estimated(200),
            2,
            Total::Estimated(200),
            Some(20),
            true,
        ),
        (Total::Estimated(20), 5, Total::Estimated(51), Some(6), true),
        (Total::Estimated(200), 7, Total::Exact(65), Some(7), false),
        (Total::AtLeast(30), 1, Total::AtLeast(30), None, true),
        (Total::AtLeast(30), 5, Total::AtLeast(51), None, true),
    ];
    for (guess, number, total, pages, has_next) in cases {
        // Through `&mut` and `Box`, which must forward the ability.
        let page = pager
            .paginate(&mut Box::new(Guessing(guess)), number)
            .unwrap();
        assert_eq!((page.total(), page.page_count()), (Some(total), pages));
        assert_eq!(
            (page.has_next(), page.last_link().is_some()),
            (has_next, pages.is_some())
        );
    }
    assert!(
        pager
            .paginate(Guessing(Total::Estimated(200)), 8)
            .unwrap()
            .is_out_of_bounds()
    );
}

#[test]
fn no_link_leads_past_max_items() {
    let pager = pager("per_page = 10\nmax_items = 25");
    let page = pager.paginate(table(95), 3).unwrap();
    assert_eq!(
        (page.items(), page.has_next()),
        (&[21, 22, 23, 24, 25][..], false)
    );
    assert_eq!(
        (page.total(), page.page_count()),
        (Some(Total::Exact(95)), Some(3))
    );

    let mut source = table(95);
    assert!(pager.paginate(&mut source, 4).unwrap().is_out_of_bounds());
    assert_eq!(source.fetches(), []);
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_stale_count_never_hides_fetched_rows(
        rows in 0..40_u64, counted in 0..40_u64, number in 1..6_u64, merge in 0..4,
    ) {
        let pager = pager(&format!("per_page = 10\nmerge = {merge}"));
        let source = adapter::from_fn(|window| numbers(rows).fetch(window));
        let page = pager.paginate(source.with_total(|| Ok(counted)), number).unwrap();
        let truth = pager.paginate(numbers(rows), number).unwrap();
        assert_eq!((page.items(), page.has_next()), (truth.items(), truth.has_next()));
        assert_eq!(page.is_out_of_bounds(), truth.is_out_of_bounds());
        assert!(page.total().is_none_or(|total| Some(total.value()) >= page.last_item()));
        if let (Some(pages), false) = (page.page_count(), page.is_out_of_bounds()) {
            assert_eq!(pages > number, page.has_next());
        }
    }
}
