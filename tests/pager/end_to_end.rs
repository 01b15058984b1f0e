//! For each adapter, strategy and count setting, the pages laid end to end are the source.

use std::convert::Infallible;

use futures::executor::block_on;
use futures::{StreamExt, TryStreamExt, stream};
use pagerkit::strategy::LastPageMerged;
use pagerkit::url::{Unit, UrlScheme};
use pagerkit::{Adapter, AsyncAdapter, Count, Page, Pager, Result, Total, Window, adapter};
use proptest::prelude::*;
use proptest::sample::select;

use crate::fixture::{numbers, seeded, table};

#[derive(Debug, Clone)]
struct Case {
    total: u64,
    per_page: u64,
    merge: Option<u32>,
    count: Count,
    unit: Unit,
    max_items: Option<u64>,
}

prop_compose! {
    fn cases()(
        total in 0..60_u64,
        per_page in 1..13_u64,
        merge in proptest::option::of(0..14_u32),
        count in select(&[Count::Exact, Count::None, Count::Estimated, Count::Capped(9)][..]),
        unit in select(&[Unit::Page, Unit::Offset, Unit::Start][..]),
        max_items in proptest::option::weighted(0.2, 1..70_u64),
    ) -> Case {
        Case { total, per_page, merge, count, unit, max_items }
    }
}

impl Case {
    fn pager(&self) -> Pager {
        let mut builder = Pager::builder().per_page(self.per_page).count(self.count);
        if let Some(threshold) = self.merge {
            builder = builder.strategy(LastPageMerged::new(threshold).unwrap());
        }
        if let Some(items) = self.max_items {
            builder = builder.max_items(items);
        }
        let url = UrlScheme::query().unit(self.unit);
        builder.url(url).build().unwrap()
    }

    /// The pages, by plain chunking.
    fn model(&self) -> Vec<Vec<u64>> {
        let reachable = numbers(self.total.min(self.max_items.unwrap_or(u64::MAX)));
        let chunks = reachable.chunks(self.per_page as usize);
        let mut pages: Vec<Vec<u64>> = chunks.map(<[u64]>::to_vec).collect();
        let most = u64::from(self.merge.unwrap_or(0)).min(self.per_page - 1);
        if pages.len() > 1 && pages.last().unwrap().len() as u64 <= most {
            let orphans = pages.pop().unwrap();
            pages.last_mut().unwrap().extend(orphans);
        }
        if pages.is_empty() {
            vec![vec![]]
        } else {
            pages
        }
    }

    fn check(&self, name: &str, pages: &[Page<u64>]) {
        let model = self.model();
        let items: Vec<&[u64]> = pages.iter().map(Page::items).collect();
        assert_eq!(items, model, "{name}");
        for (index, page) in pages.iter().enumerate() {
            assert_eq!(page.number().unwrap(), index as u64 + 1, "{name}");
            assert_eq!(page.first_item(), page.items().first().copied(), "{name}");
            assert_eq!(page.last_item(), page.items().last().copied(), "{name}");
            assert_eq!(page.is_first(), index == 0, "{name}");
            assert_eq!(page.is_last(), index + 1 == model.len(), "{name}");
            if let Some(total) = page.total() {
                assert_eq!(total, Total::Exact(self.total), "{name}");
                assert_eq!(page.page_count(), Some(model.len() as u64), "{name}");
            }
        }
    }
}

/// Follows `next` links, as a client does.
fn follow(mut get: impl FnMut(&str) -> Result<Page<u64>>) -> Vec<Page<u64>> {
    let mut pages = vec![get("/").unwrap()];
    while let Some(url) = pages.last().unwrap().next_link().map(|link| link.url()) {
        pages.push(get(&url).unwrap());
    }
    pages
}

type Named<A> = Vec<(&'static str, Box<A>)>;

pub fn sync_sources(total: u64) -> Named<dyn Adapter<Item = u64>> {
    let fetch = move |window: Window| Ok(window.slice(&numbers(total)).to_vec());
    let results = numbers(total).into_iter().map(Ok::<_, Infallible>);
    vec![
        ("vec", Box::new(numbers(total))),
        ("table", Box::new(table(total))),
        ("uncounted", Box::new(table(total).hide_total())),
        (
            "sized iterator",
            Box::new(adapter::from_iter(numbers(total))),
        ),
        (
            "iterator",
            Box::new(adapter::from_iter((1..).take_while(move |n| *n <= total))),
        ),
        (
            "fallible iterator",
            Box::new(adapter::try_from_iter(results)),
        ),
        ("closure", Box::new(adapter::from_fn(fetch))),
        (
            "closures",
            Box::new(adapter::from_fn(fetch).with_total(move || Ok(total))),
        ),
    ]
}

pub fn async_sources(total: u64) -> Named<dyn AsyncAdapter<Item = u64>> {
    let fetch = move |window: Window| async move { Ok(window.slice(&numbers(total)).to_vec()) };
    let count = move || async move { Ok(total) };
    let items = || stream::iter(numbers(total));
    vec![
        ("vec", Box::new(numbers(total))),
        ("table", Box::new(table(total))),
        ("uncounted", Box::new(table(total).hide_total())),
        ("iterator", Box::new(adapter::from_iter(numbers(total)))),
        ("sized stream", Box::new(adapter::from_stream(items()))),
        (
            "stream",
            Box::new(adapter::from_stream(items().filter(|_| async { true }))),
        ),
        (
            "fallible stream",
            Box::new(adapter::try_from_stream(items().map(Ok::<_, Infallible>))),
        ),
        ("closure", Box::new(adapter::from_async_fn(fetch))),
        (
            "closures",
            Box::new(adapter::from_async_fn(fetch).with_total(count)),
        ),
    ]
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn sync_pages_are_the_source(case in cases()) {
        let pager = case.pager();
        for (name, mut source) in sync_sources(case.total) {
            case.check(name, &follow(|url| pager.paginate(&mut source, url)));
        }
        for (name, source) in sync_sources(case.total) {
            case.check(name, &pager.pages(source).collect::<Result<Vec<_>>>().unwrap());
        }
        for (name, source) in sync_sources(case.total) {
            let items: Result<Vec<u64>> = pager.items(source).collect();
            assert_eq!(items.unwrap(), case.model().concat(), "{name}");
        }
    }

    #[test]
    fn async_pages_are_the_source(case in cases()) {
        let pager = case.pager();
        for (name, mut source) in async_sources(case.total) {
            case.check(name, &follow(|url| block_on(pager.paginate_async(&mut source, url))));
        }
        for (name, source) in async_sources(case.total) {
            let pages: Vec<_> = block_on(pager.page_stream(source).try_collect()).unwrap();
            case.check(name, &pages);
        }
        for (name, source) in async_sources(case.total) {
            let items: Vec<u64> = block_on(pager.item_stream(source).try_collect()).unwrap();
            assert_eq!(items, case.model().concat(), "{name}");
        }
    }

    #[test]
    fn borrowed_and_prefetched_pages_are_the_source(case in cases()) {
        let (pager, rows) = (case.pager(), numbers(case.total));
        case.check("slice", &follow(|url| Ok(pager.paginate_slice(&rows, url)?.map(|n| *n))));
        case.check("references", &follow(|url| Ok(pager.paginate(&rows, url)?.map(|n| *n))));
        let prefetched = |url: &str| {
            let window = pager.locate(case.total, url).unwrap().window();
            adapter::prefetched(window.slice(&rows).to_vec(), window, case.total)
        };
        case.check("prefetched", &follow(|url| pager.paginate(prefetched(url), url)));
        let get = |url: &str| block_on(pager.paginate_async(prefetched(url), url));
        case.check("prefetched, async", &follow(get));
    }

    #[test]
    fn any_page_of_a_fresh_source_is_the_models(case in cases(), number in 1..20_usize) {
        let expected = case.model().into_iter().nth(number - 1);
        for (name, source) in sync_sources(case.total) {
            let page = case.pager().paginate(source, number as u64).unwrap();
            assert_eq!(page.is_out_of_bounds(), expected.is_none(), "{name}");
            assert_eq!(page.into_items(), expected.clone().unwrap_or_default(), "{name}");
        }
    }
}
