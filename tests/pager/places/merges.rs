//! One feed from several sources.

use pagerkit::adapter::{self, Sort};
use pagerkit::testing::{Call, Recording, check_adapter};
use pagerkit::{Adapter, Error, ErrorKind, Request, Window};
use proptest::prelude::*;
use serde_json::json;

use crate::fixture::{Row, pager, rows, seeded, sort, url};
use crate::lists::{Tea, get, teas};

proptest! {
    #![proptest_config(seeded(200))]

    /// An item's score says which source it is from. Ids repeat between sources.
    #[test]
    fn a_merge_is_the_sorted_union_both_ways(
        sets in prop::collection::vec(prop::collection::btree_set(0..12_usize, 0..8), 0..5),
        settings in prop::sample::select(vec!["paging = 'cursor'", "", "bookmarks = true"]),
        descends in any::<bool>(),
        per_page in 1..6_usize,
    ) {
        let shard = |(set, source): (&std::collections::BTreeSet<usize>, u32)| Vec::from_iter(set.iter().map(|at| (rows(12)[*at].0, rows(12)[*at].1, f64::from(source))));
        let shards: Vec<Vec<Row>> = sets.iter().zip(0..).map(shard).collect();
        let mut all = shards.concat();
        let sign = if descends { -1 } else { 1 };
        all.sort_by_key(|row| (row.1.is_none(), row.1.map(|rank| sign * i64::from(rank)), sign * i64::from(row.0)));

        let pager = pager(&format!("per_page = {per_page}\n{settings}"));
        let get = |url: &str| {
            let sources = shards.iter().map(|shard| adapter::sorted(shard, &sort()));
            pager.paginate(adapter::merge(sources, &sort()), url).unwrap().map(|row| *row)
        };
        let mut page = get(if descends { "/?sort=-rank" } else { "/?sort=rank" });
        let mut forwards = page.items().to_vec();
        while page.has_next() {
            page = get(&url(page.next_link()));
            forwards.extend(page.items());
        }
        let mut backwards = page.items().to_vec();
        while page.has_prev() {
            page = get(&url(page.prev_link()));
            backwards.splice(..0, page.items().iter().copied());
        }
        prop_assert_eq!((&forwards, &backwards), (&all, &all));
    }
}

#[test]
fn a_page_takes_one_seek_of_a_page_and_an_item_from_each_source() {
    let (all, pager) = (rows(5000), pager("per_page = 10\npaging = 'cursor'"));
    let shards =
        [0, 1, 2].map(|rest| Vec::from_iter(all.iter().copied().filter(|row| row.0 % 3 == rest)));
    let sources = || {
        shards
            .each_ref()
            .map(|shard| Recording::new(adapter::sorted(shard, &sort())))
    };
    let first = pager
        .paginate(adapter::merge(sources(), &sort()), "/?sort=rank")
        .unwrap();
    let mut recorded = sources();
    pager
        .paginate(
            adapter::merge(&mut recorded, &sort()),
            url(first.next_link()),
        )
        .unwrap();
    assert!(
        recorded
            .iter()
            .all(|source| source.calls() == [Call::Seek(Window::new(0, 11))])
    );
    assert_eq!(
        adapter::merge(sources(), &sort())
            .fetch(Window::new(2500, 1))
            .unwrap(),
        [&all[2500]]
    );
    check_adapter(
        || {
            adapter::merge(
                shards
                    .each_ref()
                    .map(|shard| adapter::sorted(&shard[..9], &sort())),
                &sort(),
            )
        },
        &Vec::from_iter(&all[..27]),
    )
    .unwrap();
}

#[tokio::test]
async fn a_merged_list_is_filtered_and_counted_as_one() {
    let (teas, request) = (teas(), "/?q=a&facet=kind&sort=-unitPrice&around=4");
    let merged = adapter::merge(
        [adapter::listed(&teas[..2]), adapter::listed(&teas[2..])],
        &pagerkit::list::List::<Tea, _>::shared(),
    );
    let page = pager("per_page = 2")
        .paginate_async(merged, request)
        .await
        .unwrap();
    assert_eq!(
        json!(page),
        json!(get(&pager("per_page = 2"), request).unwrap())
    );
}

#[test]
fn a_source_that_fails_or_sorts_otherwise_is_an_error() {
    let (rows, pager) = (rows(6), pager("paging = 'cursor'"));
    let error = |sorts: [Sort<Row>; 2], order: &str| {
        let sources = [
            adapter::sorted(&rows, &sort()),
            adapter::sorted(&rows, &sorts[0]),
        ];
        pager
            .paginate(
                adapter::merge(sources, &sorts[1]),
                Request::new().sort(order),
            )
            .unwrap_err()
            .to_string()
    };
    let by_id = |read: fn(&Row) -> u32| Sort::new().unique("id", read);
    assert!(
        error([by_id(|row| 9 - row.0), sort()], "id")
            .starts_with("the merged source at index 1 does not order its items by id")
    );
    assert!(
        error([by_id(|row| row.0), sort()], "rank")
            .starts_with("the merged source at index 1 cannot be sorted by just rank,id")
    );
    assert!(
        error(
            [sort(), by_id(|row| row.0).key("rank", |row| row.1)],
            "rank"
        )
        .contains(r#"where the nulls of "rank" go"#)
    );

    struct Down;

    impl Adapter for Down {
        type Item = u32;

        fn fetch(&mut self, _: Window) -> pagerkit::Result<Vec<u32>> {
            Err(Error::adapter("down"))
        }

        fn choose_order(
            &mut self,
            requested: Option<&str>,
        ) -> pagerkit::Result<Option<pagerkit::sort::Order>> {
            pagerkit::sort::SortKeys::new()
                .unique("id")
                .order(requested)
                .map(Some)
        }

        fn seek(
            &mut self,
            _: &pagerkit::sort::Seek,
        ) -> pagerkit::Result<pagerkit::sort::Found<u32>> {
            Err(Error::adapter("down"))
        }
    }

    let sources: [Box<dyn Adapter<Item = u32>>; 2] =
        [Box::new(super::only_seeks(|| rows.clone())), Box::new(Down)];
    let failed = pager
        .paginate(
            adapter::merge(sources, &Sort::new().unique("id", u32::clone)),
            "/",
        )
        .unwrap_err();
    assert_eq!(failed.kind(), ErrorKind::Adapter);
}

#[test]
fn a_range_ends_where_it_did_when_its_last_item_goes_and_a_twin_stays() {
    let (sort, pager) = (
        Sort::new().unique("id", u32::clone),
        pager("paging = 'cursor'"),
    );
    let merged = |first: &'static [u32]| {
        adapter::merge(
            [
                adapter::sorted(first, &sort),
                adapter::sorted(&[1, 2, 3], &sort),
            ],
            &sort,
        )
    };
    let ranges = pager.split(merged(&[1, 2, 3]), "/", 2).unwrap();
    let items = |at: usize| {
        pager
            .paginate(merged(&[1, 3]), Request::new().cursor(ranges[at].cursor()))
            .unwrap()
            .into_items()
    };
    assert_eq!([items(0), items(1)], [vec![&1, &1], vec![&2, &3, &3]]);
    let around = |id: u32| pager.paginate(merged(&[1, 3]), Request::new().around(id));
    assert_eq!(around(2).unwrap().around_index(), Some(2));
    assert!(
        around(1)
            .unwrap_err()
            .to_string()
            .starts_with("several merged sources")
    );
}

#[test]
fn sources_that_can_only_seek_keep_their_ties() {
    let (pager, sort) = (
        pager("per_page = 3\npaging = 'cursor'"),
        Sort::new().unique("id", u32::clone),
    );
    let merged = adapter::merge(
        [4, 2, 3].map(|total| super::only_seeks(move || rows(total))),
        &sort,
    );
    assert_eq!(
        Vec::from_iter(pager.items(merged).map(Result::unwrap)),
        [1, 1, 1, 2, 2, 2, 3, 3, 4]
    );
}
