//! The conformance kit passes all of our plugins, and catches wrong ones.

use futures::executor::block_on;
use pagerkit::strategy::*;
use pagerkit::testing::{check_adapter, check_async_adapter, check_strategy};
use pagerkit::{Result, Window, adapter, sort};

use crate::end_to_end::{async_sources, sync_sources};
use crate::fixture::numbers;

#[test]
fn our_adapters_conform() -> Result<()> {
    for total in [0, 1, 12] {
        let rows = numbers(total);
        for at in 0..sync_sources(0).len() {
            check_adapter(|| sync_sources(total).remove(at).1, &rows)?;
        }
        for at in 0..async_sources(0).len() {
            block_on(check_async_adapter(
                async || async_sources(total).remove(at).1,
                &rows,
            ))?;
        }
        check_adapter(|| &rows[..], &Vec::from_iter(&rows))?;
        check_adapter(
            || adapter::prefetched(rows.clone(), Window::new(0, 99), total),
            &rows,
        )?;
    }
    Ok(())
}

#[tokio::test]
async fn the_blocking_adapter_conforms() -> Result<()> {
    let make = async || adapter::blocking(|| Ok(adapter::from_iter(numbers(12))));
    check_async_adapter(make, &numbers(12)).await
}

#[test]
fn our_strategies_conform() -> Result<()> {
    let counts = [3_u64, 1, 0, 26, 7, 10];
    let strategies: [Box<dyn Strategy>; 10] = [
        Box::new(EquallyPaged::new()),
        Box::new(LastPageMerged::new(3)?),
        Box::new(LastPageMerged::new(0.5)?),
        Box::new(Unpaged::new(30)?),
        Box::new(Balanced::new()),
        Box::new(FixedCount::new(4)?),
        Box::new(Sizes::new([5, 1, 10])?),
        Box::new(Sections::from_counts(
            ["", "a&b", "x", "é", "1", "+ #"].into_iter().zip(counts),
        )?),
        Box::new(WholeGroups::from_counts(counts)?),
        Box::new(ByWeight::new(counts, 10)),
    ];
    strategies.into_iter().try_for_each(check_strategy)
}

#[test]
fn a_wrong_adapter_is_told_what_it_broke() {
    type Fetch = fn(Window) -> Vec<u64>;
    fn rows(offset: u64, len: u64) -> Vec<u64> {
        Window::new(offset, len).slice(&numbers(12)).to_vec()
    }
    let cases: [(Fetch, u64, &str); 7] = [
        (
            |w| rows(w.offset() + 1, w.len()),
            12,
            "it gave 2 where 1 belongs",
        ),
        (
            |w| rows(w.offset(), w.len() + 1),
            12,
            "more than it was asked for",
        ),
        (|w| rows(w.offset(), w.len().min(5)), 12, "it lost 6"),
        (
            |w| rows(w.offset().min(11), w.len()),
            12,
            "from offset 12: it gave 12, at offset 12, past the end",
        ),
        (
            |w| rows((w.offset() as u32).into(), w.len()),
            12,
            "from offset 4294967296: it gave 1",
        ),
        (
            |w| numbers(12)[w.offset() as usize..w.end() as usize].to_vec(),
            12,
            "it panicked",
        ),
        (
            |w| rows(w.offset(), w.len()),
            13,
            "counting: total gave 13, but there are 12 items",
        ),
    ];
    for (fetch, total, fault) in cases {
        let make = || adapter::from_fn(|window| Ok(fetch(window))).with_total(|| Ok(total));
        let message = check_adapter(make, &numbers(12)).unwrap_err().to_string();
        assert!(message.contains(fault), "{message}");
    }
}

#[test]
fn a_wrong_strategy_is_told_what_it_broke() {
    #[derive(Debug)]
    struct Wrong(fn(u64, u64) -> Option<Span>);

    impl Strategy for Wrong {
        fn span(&self, index: u64, layout: &Layout) -> Option<Span> {
            self.0(index, layout.per_page())
        }
    }

    let cases = [
        (Wrong(|_, _| None), "there is no first page"),
        (
            Wrong(|i, n| Some(Span::new(i.checked_mul(n + 1)?, n))),
            "page 2 starts at offset 11, which loses 10",
        ),
        (
            Wrong(|i, n| Some(Span::new(i.checked_mul(n)?, n + 1))),
            "page 2 starts at offset 10, which repeats it",
        ),
        (
            Wrong(|i, n| Some(Span::new(i.wrapping_mul(n), n))),
            "it overflowed",
        ),
        (
            Wrong(|i, n| Some(Span::new(i.checked_mul(n).unwrap(), n))),
            "it panicked",
        ),
        (
            Wrong(|i, n| (i != 1).then(|| Span::new(0, n))),
            "page 3 follows a page that does not exist",
        ),
    ];
    for (strategy, fault) in cases {
        let message = check_strategy(strategy).unwrap_err().to_string();
        assert!(message.contains(fault), "{message}");
    }
}

/// It seeks in the order that is chosen, but always fetches upwards.
struct Unsorted(Option<String>);

impl pagerkit::Adapter for Unsorted {
    type Item = u64;

    fn fetch(&mut self, window: Window) -> Result<Vec<u64>> {
        Ok(window.slice(&numbers(5)).to_vec())
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<sort::Order>> {
        self.0 = requested.map(String::from);
        sort::SortKeys::new().unique("n").order(requested).map(Some)
    }

    fn seek(&mut self, seek: &sort::Seek) -> Result<sort::Found<u64>> {
        let (rows, keys) = (numbers(5), adapter::Sort::<u64>::new().unique("n", |n| *n));
        let mut sorted = adapter::sorted(&rows, &keys);
        sorted.choose_order(self.0.as_deref())?;
        Ok(sorted.seek(seek)?.map(|n| *n))
    }
}

#[test]
fn a_fetch_that_ignores_the_chosen_order_is_found() {
    let fault = check_adapter(|| Unsorted(None), &numbers(5))
        .unwrap_err()
        .to_string();
    assert!(
        fault.starts_with("sorting by -n: fetch differs from seek"),
        "{fault}"
    );
}
