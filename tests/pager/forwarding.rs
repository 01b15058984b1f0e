//! Whatever wraps an adapter keeps each of its abilities.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use pagerkit::adapter::{self, WindowCache};
use pagerkit::checkup::{Finding, FindingKind};
use pagerkit::list::{Condition, FacetQuery, Fields, SeekBatch, Value};
use pagerkit::sort::{Found, Order, Seek, SortKeys};
use pagerkit::testing::Recording;
use pagerkit::{Adapter, AsyncAdapter, Count, Result, Total, Window};

/// It answers no method as that method's default would.
#[derive(Clone, Default)]
struct Able {
    put_back: Arc<Mutex<Vec<u64>>>,
}

impl Adapter for Able {
    type Item = u64;

    fn fetch(&mut self, window: Window) -> Result<Vec<u64>> {
        Ok(vec![window.offset()])
    }

    fn total(&mut self) -> Result<Option<u64>> {
        Ok(Some(9))
    }

    fn total_for(&mut self, _: Count) -> Result<Option<Total>> {
        Ok(Some(Total::AtLeast(7)))
    }

    fn exact_len(&self) -> Option<u64> {
        Some(9)
    }

    fn put_back(&mut self, unused: Vec<u64>) {
        *self.put_back.lock().unwrap() = unused;
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        SortKeys::new().unique("id").order(requested).map(Some)
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<u64>> {
        let sort = adapter::Sort::new().unique("id", |id: &u64| *id);
        let mut sorted = adapter::sorted(&[5], &sort);
        Adapter::choose_order(&mut sorted, Some("-id"))?;
        Ok(Adapter::seek(&mut sorted, seek)?.map(|id| *id))
    }

    fn identity(&mut self) -> Result<Option<String>> {
        Ok(Some("able".into()))
    }

    fn diagnose(&mut self) -> Result<Vec<Finding>> {
        Ok(vec![Finding::new(FindingKind::Unindexed, "able")])
    }

    fn narrow(&mut self, _: &Condition) -> Result<()> {
        Ok(())
    }

    fn count_facet(&mut self, _: &FacetQuery) -> Result<Vec<(Value, u64)>> {
        Ok(vec![(Value::Null, 2)])
    }

    fn count_seek(&mut self, _: &Seek) -> Result<Option<u64>> {
        Ok(Some(4))
    }

    fn seek_batch(&mut self, _: &SeekBatch) -> Result<Vec<Option<Found<u64>>>> {
        Ok(vec![None])
    }
}

/// It keeps what only a pager can make.
#[derive(Default)]
struct Asked(Option<FacetQuery>, Option<SeekBatch>);

impl Adapter for Asked {
    type Item = u64;

    fn fetch(&mut self, _: Window) -> Result<Vec<u64>> {
        Ok(vec![1])
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        Fields::of::<crate::lists::Tea>()
            .sort_keys()
            .order(requested)
            .map(Some)
    }

    fn narrow(&mut self, _: &Condition) -> Result<()> {
        Ok(())
    }

    fn count_facet(&mut self, query: &FacetQuery) -> Result<Vec<(Value, u64)>> {
        self.0 = Some(query.clone());
        Ok(Vec::new())
    }

    fn seek_batch(&mut self, batch: &SeekBatch) -> Result<Vec<Option<Found<u64>>>> {
        self.1 = Some(batch.clone());
        Ok(vec![Some(Found::new(Vec::new())); 2])
    }
}

fn facet_query() -> FacetQuery {
    let mut asked = Asked::default();
    pagerkit::Pager::default()
        .paginate(&mut asked, "/?facet=kind")
        .unwrap();
    asked.0.unwrap()
}

fn seek_batch() -> SeekBatch {
    let (mut asked, pager) = (Asked::default(), crate::fixture::pager("paging = 'cursor'"));
    pager
        .children(&mut asked, "id", [(1, "/"), (2, "/")])
        .unwrap();
    asked.1.unwrap()
}

impl AsyncAdapter for Able {
    pagerkit::ready_adapter_methods!();
}

fn was_given(put_back: &Mutex<Vec<u64>>) -> bool {
    *put_back.lock().unwrap() == [3]
}

/// The methods whose answers do not come from the `Able` inside.
macro_rules! lost {
    ($trait:ident $(. $wait:tt)?, $able:ident => $wrapper:expr) => {{
        let mut $able = Able::default();
        let put_back = $able.put_back.clone();
        let _ = &mut $able;
        let wrapper = &mut $wrapper;
        let order = $trait::choose_order(wrapper, Some("-id"))$(.$wait)?.unwrap().unwrap();
        let seek = Seek::new(&order, None, Window::new(0, 1));
        let kept = [
            ("choose_order", order.to_string() == "-id"),
            ("fetch", $trait::fetch(wrapper, Window::new(3, 1))$(.$wait)?.unwrap() == [3]),
            ("put_back", ($trait::put_back(wrapper, vec![3]), was_given(&put_back)).1),
            ("total", $trait::total(wrapper)$(.$wait)?.unwrap() == Some(9)),
            ("total_for", $trait::total_for(wrapper, Count::Capped(7))$(.$wait)?.unwrap() == Some(Total::AtLeast(7))),
            ("exact_len", $trait::exact_len(wrapper) == Some(9)),
            ("seek", $trait::seek(wrapper, &seek)$(.$wait)?.is_ok_and(|found| found.into_items()[0].0 == 5)),
            ("count_seek", $trait::count_seek(wrapper, &seek)$(.$wait)?.unwrap() == Some(4)),
            ("seek_batch", $trait::seek_batch(wrapper, &seek_batch())$(.$wait)?.unwrap().len() == 1),
            ("identity", $trait::identity(wrapper)$(.$wait)?.unwrap().as_deref() == Some("able")),
            ("diagnose", $trait::diagnose(wrapper)$(.$wait)?.unwrap().len() == 1),
            ("narrow", $trait::narrow(wrapper, &Condition::All(Vec::new()))$(.$wait)?.is_ok()),
            ("count_facet", $trait::count_facet(wrapper, &facet_query())$(.$wait)?.is_ok_and(|counts| counts.len() == 1)),
        ];
        Vec::from_iter(kept.into_iter().filter(|(_, is_kept)| !is_kept).map(|(method, _)| method))
    }};
}

macro_rules! assert_loses {
    ($own:expr, $able:ident => $wrapper:expr) => {
        let own: &[&str] = &$own;
        assert_eq!(lost!(Adapter, $able => $wrapper), own, stringify!($wrapper));
        assert_eq!(lost!(AsyncAdapter.await, $able => $wrapper), own, stringify!($wrapper));
    };
}

#[tokio::test]
async fn each_wrapper_forwards_all_that_it_does_not_answer_itself() {
    let cache = || WindowCache::new(10, Duration::from_secs(60));
    assert_loses!([], able => able);
    assert_loses!([], able => &mut able);
    assert_loses!([], able => Box::new(able));
    assert_loses!([], able => Recording::new(able));
    assert_loses!([], able => adapter::cached(able, &cache(), "scope"));
    assert_loses!(["total_for"], able => adapter::with_total(able, Total::AtLeast(1)));
    // Mapped items cannot go back, so it keeps them itself.
    assert_loses!(["put_back"], able => adapter::map(able, |item: u64| item));
    // It has no adapter until the first call, and gives that one's length as its total.
    let lost = lost!(AsyncAdapter.await, able => adapter::blocking(|| Ok(able)));
    assert_eq!(lost, ["total_for", "exact_len"]);
}

/// A method that the trait gains must join `lost!`.
#[test]
fn every_method_is_tried() {
    let source = include_str!("../../pager-core/src/adapter/mod.rs");
    let methods = source
        .lines()
        .filter_map(|line| line.strip_prefix("    fn ")?.split('(').next());
    let untried = |method: &&str| !include_str!("forwarding.rs").contains(&format!("({method:?},"));
    assert_eq!(
        (methods.clone().count(), methods.filter(untried).count()),
        (13, 0)
    );
}

#[test]
fn a_cursor_is_bound_only_to_what_stands_before_the_projection() {
    /// Its identity is a filter, a select list, and what a user's wrapper has added.
    struct Selecting(&'static str, &'static str);

    impl Adapter for Selecting {
        type Item = u64;

        fn fetch(&mut self, _: Window) -> Result<Vec<u64>> {
            unreachable!("cursors seek")
        }

        fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
            let order = SortKeys::new().unique("id").order(requested)?;
            Ok(Some(order.with_projection(self.1)))
        }

        fn seek(&mut self, seek: &Seek) -> Result<Found<u64>> {
            let sort = adapter::Sort::new().unique("id", |id: &u64| *id);
            let mut sorted = adapter::sorted(&[1, 2, 3], &sort);
            Adapter::choose_order(&mut sorted, None)?;
            Ok(Adapter::seek(&mut sorted, seek)?.map(|id| *id))
        }

        fn identity(&mut self) -> Result<Option<String>> {
            Ok(Some(format!("{}{} wrapped", self.0, self.1)))
        }
    }

    let pager = crate::fixture::pager("per_page = 2\npaging = 'cursor'");
    let first = pager.paginate(Selecting("x > 1", "[a]"), "/").unwrap();
    let next = first.next_link().unwrap().url();
    assert_eq!(
        pager
            .paginate(Selecting("x > 1", "[a, b]"), &next)
            .unwrap()
            .items(),
        [3]
    );
    assert!(pager.paginate(Selecting("x > 2", "[a]"), &next).is_err());
}
