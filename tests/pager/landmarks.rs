//! Landmarks and cached totals, over a table in memory. `system-tests` has them on databases.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Barrier, Mutex};
use std::time::Duration;

use futures::executor::block_on;
use pagerkit::adapter::{self, Sort};
use pagerkit::cache::{Cache, Landmarks, MemoryStore, Store};
use pagerkit::testing::{Call, Recording};
use pagerkit::{Error, ErrorKind, Page, Pager, Request, Result, Total, Window};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::fixture::{numbers, pager, seeded};

const MARKED: &str = "per_page = 10\nlandmarks.every = 4\n";

fn at(number: u64) -> Request {
    Request::from(number).scope("main").identity("all")
}

fn serve(pager: &Pager, rows: &[u64], request: Request) -> (Page<u64>, Vec<Call>) {
    let mut source =
        Recording::new(adapter::sorted(rows, &Sort::new().unique("n", u64::clone))).hide_len();
    let page = pager.paginate(&mut source, request).unwrap();
    (page.map(u64::clone), source.calls().to_vec())
}

fn builds(calls: &[Call]) -> bool {
    calls.len() > 10
}

/// A pager whose index is of `rows`.
fn warm(pager: Pager, rows: &[u64]) -> Pager {
    assert!(
        !builds(&serve(&pager, rows, at(20)).1),
        "one deep request is no reason to build"
    );
    assert!(builds(&serve(&pager, rows, at(20)).1));
    pager
}

fn is_by_landmark(pager: &Pager, rows: &[u64], request: Request) -> bool {
    matches!(serve(pager, rows, request).1[..], [Call::Seek(_)])
}

#[test]
fn a_spacing_past_the_limit_is_refused() {
    let refusal = pagerkit::config::from_toml("[pagers.a]\nlandmarks.every = 100001").unwrap_err();
    assert!(
        refusal.to_string().contains("must be at most 100000"),
        "{refusal}"
    );
}

#[test]
fn any_page_is_one_short_seek_and_its_total_an_estimate() {
    let rows = numbers(205);
    let pager = warm(pager(MARKED), &rows);
    for (number, items) in (1..).zip(rows.chunks(10)) {
        let (page, calls) = serve(&pager, &rows, at(number));
        assert_eq!(
            (page.items(), page.total(), page.page_count()),
            (items, Some(Total::Estimated(205)), Some(21))
        );
        assert_eq!(calls, [Call::Seek(Window::new((number - 1) * 10 % 4, 11))]);
    }
    let mut source =
        Recording::new(adapter::sorted(&rows, &Sort::new().unique("n", u64::clone))).hide_len();
    assert_eq!(
        block_on(pager.paginate_async(&mut source, at(21)))
            .unwrap()
            .len(),
        5
    );
    assert_eq!(source.calls(), [Call::Seek(Window::new(0, 11))]);
}

#[test]
fn shallow_pages_build_nothing() {
    let pager = pager(MARKED);
    assert!((0..5).all(|_| !builds(&serve(&pager, &numbers(205), at(4)).1)));
}

#[test]
fn no_other_scope_filter_or_order_gets_the_index_or_the_total() {
    let pager = warm(pager(MARKED), &numbers(2000));
    for request in [
        at(30).scope("other"),
        at(30).identity("other"),
        at(30).scope("mai").identity("nall"),
    ] {
        let (page, _) = serve(&pager, &Vec::from_iter(5001..=6500), request);
        assert_eq!(
            (page.first_item(), page.items()[0], page.total()),
            (Some(291), 5291, Some(Total::Exact(1500)))
        );
    }
    assert_eq!(
        serve(&pager, &numbers(2000), at(30).sort("-n")).0.items()[0],
        1710
    );
}

#[test]
fn a_cache_refuses_to_guess_the_scope_or_the_source() {
    for request in [Request::new().identity("all"), Request::new().scope("main")] {
        let error = pager("landmarks = true")
            .paginate(crate::fixture::table(9), request)
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Config);
    }
    assert!(
        pager("landmarks = false")
            .paginate(crate::fixture::table(9), 1)
            .is_ok()
    );
    assert!(
        pager("cache.scope = 'main'")
            .paginate(crate::fixture::table(9), Request::new().identity("all"))
            .is_ok()
    );
}

#[test]
fn a_cached_total_is_not_exact_and_a_small_one_is_not_cached() {
    for (total, again, counts) in [
        (1500, Total::Estimated(1500), 0),
        (999, Total::Exact(999), 1),
    ] {
        let pager = pager("cache = true");
        assert_eq!(
            serve(&pager, &numbers(total), at(1)).0.total(),
            Some(Total::Exact(total))
        );
        let (page, calls) = serve(&pager, &numbers(total), at(2));
        assert_eq!((page.total(), calls.len() - 1), (Some(again), counts));
    }
}

#[test]
fn invalidation_forgets_one_scope() {
    let rows = numbers(205);
    let pager = warm(pager(MARKED), &rows);
    pager.invalidate("other").unwrap();
    assert!(is_by_landmark(&pager, &rows, at(15)));
    block_on(pager.invalidate_async("main")).unwrap();
    assert!(!is_by_landmark(&pager, &rows, at(15)));
}

#[test]
fn only_true_offsets_and_counts_put_a_page_out_of_bounds() {
    let pager = warm(pager(&format!("{MARKED}redirect = true")), &numbers(205));
    let grown = numbers(300);
    let source = Recording::new(adapter::sorted(
        &grown,
        &Sort::new().unique("n", u64::clone),
    ))
    .hide_len();
    assert_eq!(
        pager.paginate(source, at(99)).unwrap_err().nearest_page(),
        Some(30)
    );
    assert_eq!(serve(&pager, &grown, at(30)).0.items()[0], 291);
}

#[test]
fn an_index_stops_at_max_items() {
    let (rows, pager) = (numbers(100_000), pager(&format!("{MARKED}max_items = 200")));
    serve(&pager, &rows, at(20));
    assert!(serve(&pager, &rows, at(20)).1.len() < 70);
    assert_eq!(serve(&pager, &rows, at(20)).0.items()[9], 200);
}

#[test]
fn concurrent_requests_build_once() {
    let (rows, pager, barrier) = (numbers(5000), pager(MARKED), Barrier::new(8));
    let built = std::thread::scope(|scope| {
        let request = || {
            barrier.wait();
            let (page, calls) = serve(&pager, &rows, at(400));
            assert_eq!(page.items()[0], 3991);
            builds(&calls)
        };
        [(); 8]
            .map(|()| scope.spawn(request))
            .map(|thread| thread.join().unwrap())
    });
    assert_eq!(built.iter().filter(|built| **built).count(), 1);
}

#[test]
fn the_memory_store_keeps_its_bound_and_its_lifetimes() {
    let store = MemoryStore::new(100_000);
    (0..1000).for_each(|n| {
        store
            .set(&n.to_string(), [0; 1000].into(), Duration::MAX)
            .unwrap()
    });
    assert!((50_000..=100_000).contains(&store.bytes()));

    assert!(store.add("brief", [1].into(), Duration::ZERO).unwrap());
    assert_eq!(store.get("brief").unwrap(), None);
    assert!(store.add("brief", [2].into(), Duration::MAX).unwrap());
    assert!(!store.add("brief", [3].into(), Duration::MAX).unwrap());
}

/// A store whose clock, contents and health the test controls.
#[derive(Debug, Clone, Default)]
struct Staged(Arc<(Mutex<Stage>, AtomicBool)>);

#[derive(Debug, Default)]
struct Stage {
    now: Duration,
    entries: std::collections::BTreeMap<String, (Arc<[u8]>, Duration)>,
}

impl Staged {
    fn pager(&self) -> Pager {
        Pager::builder()
            .per_page(10)
            .with(Landmarks::new().every(4))
            .with(Cache::in_store(self.clone()))
            .build()
            .unwrap()
    }

    fn stage(&self) -> Result<std::sync::MutexGuard<'_, Stage>> {
        if self.0.1.load(Ordering::Relaxed) {
            Err(Error::adapter("down"))
        } else {
            Ok(self.0.0.lock().unwrap())
        }
    }
}

impl Store for Staged {
    fn get(&self, key: &str) -> Result<Option<Arc<[u8]>>> {
        let stage = self.stage()?;
        Ok(stage
            .entries
            .get(key)
            .filter(|(_, until)| stage.now < *until)
            .map(|(value, _)| value.clone()))
    }

    fn set(&self, key: &str, value: Arc<[u8]>, lifetime: Duration) -> Result<()> {
        let mut stage = self.stage()?;
        let until = stage.now + lifetime;
        stage.entries.insert(key.into(), (value, until));
        Ok(())
    }

    fn add(&self, key: &str, value: Arc<[u8]>, lifetime: Duration) -> Result<bool> {
        let is_absent = self.get(key)?.is_none();
        if is_absent {
            self.set(key, value, lifetime).map(|()| true)
        } else {
            Ok(false)
        }
    }
}

#[test]
fn an_index_lasts_its_maximum_age() {
    let (store, rows) = (Staged::default(), numbers(205));
    let pager = warm(store.pager(), &rows);
    for (seconds, is_used) in [(299, true), (300, false)] {
        store.stage().unwrap().now = Duration::from_secs(seconds);
        assert_eq!(is_by_landmark(&pager, &rows, at(15)), is_used);
    }
}

#[test]
fn constant_writes_make_builds_ever_rarer() {
    let store = Staged::default();
    let (pager, mut built_at) = (store.pager(), Vec::new());
    for second in 0..2000 {
        store.stage().unwrap().now = Duration::from_secs(second);
        // Each second, every row is new.
        let rows = Vec::from_iter((0..205).map(|n| n * 10_000 + second));
        let (page, calls) = serve(&pager, &rows, at(15));
        assert_eq!(page.items(), &rows[140..150]);
        built_at.extend(builds(&calls).then_some(second));
    }
    assert_eq!(built_at[..4], [1, 22, 63, 144]);
    assert!(built_at.len() < 10);
}

#[test]
fn a_store_that_is_down_or_holds_garbage_costs_only_time() {
    let rows = numbers(205);
    for spoil in 0..40_usize {
        let store = Staged::default();
        let pager = warm(store.pager(), &rows);
        for (key, (value, _)) in &mut store.stage().unwrap().entries {
            if key.ends_with(":index") {
                *value = if spoil < 20 {
                    value[..spoil * 13].into()
                } else {
                    vec![spoil as u8 - 20; 99].into()
                };
            }
        }
        store.0.1.store(spoil == 0, Ordering::Relaxed);
        assert_eq!(serve(&pager, &rows, at(15)).0.items(), &rows[140..150]);
    }
}

#[test]
fn a_walk_is_whole_though_the_store_fails_for_a_while() {
    for outage in [1..2, 2..3, 2..9] {
        let (store, mut rows) = (Staged::default(), numbers(205));
        let pager = warm(store.pager(), &rows);
        // Only the pages that are served without the store could show that the index is stale.
        rows.remove(outage.start as usize * 10 - 9);
        let pages = (1..=21).flat_map(|number| {
            store.0.1.store(outage.contains(&number), Ordering::Relaxed);
            serve(&pager, &rows, at(number)).0
        });
        assert_eq!(Vec::from_iter(pages), rows);
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_walk_over_any_stale_index_gives_each_row_once(
        changes in vec(0..700_u64, 0..8),
        every in 2..9_u64,
        size in 1..14_u64,
        merge in 0..3,
    ) {
        let mut rows = Vec::from_iter((0..300).map(|n| n * 2));
        let pager = warm(pager(&format!("per_page = 10\nmerge = {merge}\nlandmarks.every = {every}")), &rows);
        for row in changes {
            match rows.binary_search(&row) {
                Ok(at) => _ = rows.remove(at),
                Err(at) => rows.insert(at, row),
            }
        }
        let get = |number: u64| serve(&pager, &rows, at(number).per_page(size)).0;
        let pages = std::iter::successors(Some(get(1)), |page| page.next_number().map(get));
        assert_eq!(Vec::from_iter(pages.flatten()), rows);
    }
}
