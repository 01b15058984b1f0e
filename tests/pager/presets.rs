//! What the API styles leave optional: totals, skips and ranges.

use async_graphql::connection::Connection;
use async_graphql::{Context, EmptyMutation, EmptySubscription, Object, Schema};
use futures::executor::block_on;
use pagerkit::api::{aip158, json_api, relay};
use pagerkit::testing::{Call, Recording};
use pagerkit::{Count, Pager, Request, adapter};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::fixture::{Row, pager, rows, seeded, sort, sorted_page, table};

/// The ids and the tokens of all these rows, in an order that has ties and nulls.
fn whole(pager: &Pager, rows: &[Row]) -> (Vec<u32>, Vec<String>) {
    let page = sorted_page(pager, rows, Request::new().sort("-rank").per_page(100)).unwrap();
    (page.items().to_vec(), page.item_cursors().unwrap())
}

fn range(rows: &[Row], query: &str) -> Value {
    let pager = json_api::cursor_with_ranges()
        .per_page(2)
        .max_per_page(5)
        .build()
        .unwrap();
    match sorted_page(&pager, rows, format!("/a?sort=-rank&{query}")) {
        Ok(page) => json!(json_api::document(
            &page.map(|id| json!({ "id": id, "meta": { "own": 1 } }))
        )),
        Err(error) => json!(json_api::refusal(&pager, &error))["errors"][0].clone(),
    }
}

fn ids(document: &Value) -> Vec<u32> {
    let data = document["data"].as_array().unwrap().iter();
    data.map(|resource| resource["id"].as_u64().unwrap() as u32)
        .collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn aip158_skips_from_the_start_or_from_its_token(from in 0..=20_usize, skip in 0..25_usize) {
        let (pager, rows) = (aip158::pager_with_skip().per_page(3).build().unwrap(), rows(20));
        let (all, tokens) = whole(&pager, &rows);
        let token = from.checked_sub(1).map_or("", |at| &tokens[at]);
        let page = sorted_page(&pager, &rows, format!("/a?order_by=-rank&page_token={token}&skip={skip}")).unwrap();
        let rest = all.get(from + skip..).unwrap_or_default();
        prop_assert_eq!(page.items(), &rest[..rest.len().min(3)]);
        prop_assert_eq!(page.next_cursor().is_some(), rest.len() > 3);
        if let Some(next) = page.next_link() {
            prop_assert_eq!(sorted_page(&pager, &rows, next.url()).unwrap().items()[0], rest[3]);
        }
        let by_grpc = aip158::with_skip(aip158::request(&pager, 0, token).unwrap(), skip as i32).unwrap();
        prop_assert_eq!(sorted_page(&pager, &rows, by_grpc.sort("-rank")).unwrap().into_items(), page.into_items());
    }

    #[test]
    fn json_api_gives_the_items_between_two_cursors(after in 0..20_usize, before in 0..20_usize, gone: [bool; 20], size in proptest::option::of(1..=5_usize)) {
        let mut rows = rows(20);
        let (all, tokens) = whole(&json_api::cursor().build().unwrap(), &rows);
        rows.retain(|row| !gone[row.0 as usize - 1] || row.0 % 2 == 0);
        let left = |ids: &[u32]| Vec::from_iter(ids.iter().copied().filter(|id| rows.iter().any(|row| row.0 == *id)));
        let between = left(all.get(after + 1..before).unwrap_or_default());
        let sized = size.map_or(String::new(), |size| format!("&page[size]={size}"));
        let document = range(&rows, &format!("page[after]={}&page[before]={}{sized}", tokens[after], tokens[before]));
        let shown = between.len().min(size.unwrap_or(5));
        prop_assert_eq!(ids(&document), &between[..shown]);
        prop_assert_eq!(document["meta"]["page"]["rangeTruncated"] == true, shown < between.len());
        if let Some((_, prev)) = document["links"]["prev"].as_str().and_then(|url| url.split_once('?')) {
            prop_assert_eq!(ids(&range(&rows, prev)).last().copied(), left(&all[..=after]).last().copied());
        }
        let next = range(&rows, document["links"]["next"].as_str().unwrap().split_once('?').unwrap().1);
        prop_assert_eq!(ids(&next).first().copied(), left(&all[after + 1..]).get(shown).copied());
    }
}

#[test]
fn a_cursor_pager_takes_any_offset() {
    let (pager, numbers) = (
        pager("paging = 'cursor'\nper_page = 2"),
        Vec::from_iter(0..2500_u32),
    );
    let sort = adapter::Sort::new().unique("n", |n: &u32| *n);
    for (offset, first) in [(2100, Some(&&2100)), (2500, None), (u64::MAX, None)] {
        let page = pager.paginate(
            adapter::sorted(&numbers, &sort),
            Request::new().offset(offset),
        );
        assert_eq!(page.unwrap().items().first(), first);
    }
}

#[test]
fn aip158_refuses_a_bad_skip_and_leaves_the_name_to_a_plain_pager() {
    let [plain, skipping] =
        [aip158::pager(), aip158::pager_with_skip()].map(|builder| builder.build().unwrap());
    assert_eq!(sorted_page(&plain, &rows(3), "/a?skip=2").unwrap().len(), 3);
    assert_eq!(
        sorted_page(&skipping, &rows(3), "/a?skip=-1")
            .unwrap_err()
            .parameter(),
        Some("skip")
    );
    assert_eq!(
        aip158::with_skip(Request::new(), -1)
            .unwrap_err()
            .parameter(),
        Some("skip")
    );
}

#[test]
fn aip158_has_a_total_size_on_each_page_of_a_pager_that_counts() {
    let pager = aip158::pager_with_skip()
        .per_page(2)
        .count(Count::Exact)
        .build()
        .unwrap();
    for url in ["/a", "/a?skip=4", "/a?skip=50"] {
        let page = sorted_page(&pager, &rows(5), url).unwrap();
        assert_eq!(
            (
                aip158::total_size(&page),
                &json!(aip158::response("a", &page))["totalSize"]
            ),
            (Some(5), &json!(5))
        );
    }
}

#[test]
fn json_api_s_items_carry_the_cursors_for_a_range() {
    let first = range(&rows(9), "page[size]=4");
    let cursor = |at: usize| {
        first["data"][at]["meta"]["page"]["cursor"]
            .as_str()
            .unwrap()
    };
    assert_eq!(first["data"][0]["meta"]["own"], 1);
    assert_eq!(
        ids(&range(
            &rows(9),
            &format!("page[after]={}&page[before]={}", cursor(0), cursor(3))
        )),
        ids(&first)[1..3]
    );
    for (after, before, blamed) in [
        (cursor(0), "x", "page[before]"),
        ("x", cursor(0), "page[after]"),
        (cursor(0), "", "page[before]"),
    ] {
        assert_eq!(
            range(
                &rows(9),
                &format!("page[after]={after}&page[before]={before}")
            )["source"]["parameter"],
            blamed
        );
    }
}

struct Query(Pager);

#[Object]
impl Query {
    async fn ids(
        &self,
        context: &Context<'_>,
        after: Option<String>,
        first: Option<i32>,
    ) -> async_graphql::Result<Connection<String, u32, relay::TotalCount>> {
        let rows = rows(9);
        let mut source = Recording::new(adapter::map(
            adapter::sorted(&rows, &sort()),
            |row: &Row| row.0,
        ))
        .hide_len();
        let connection = relay::counted_connection(
            context,
            &self.0,
            &mut source,
            relay::Arguments::new(after, None, first, None),
        )
        .await;
        let counts = source
            .calls()
            .iter()
            .filter(|call| matches!(call, Call::Count(_)))
            .count();
        context.append_http_header("counts", counts.to_string());
        connection
    }
}

#[test]
fn relay_counts_only_for_a_query_that_selects_the_total() {
    for settings in ["", "count = 'exact'"] {
        let schema = Schema::new(
            Query(pager(&format!("paging = 'cursor'\n{settings}"))),
            EmptyMutation,
            EmptySubscription,
        );
        for (query, counts, answer) in [
            (
                "{ ids(first: 2) { nodes } }",
                "0",
                json!({ "nodes": [1, 2] }),
            ),
            (
                "{ ids(first: 2) { nodes totalCount } }",
                "1",
                json!({ "nodes": [1, 2], "totalCount": 9 }),
            ),
            (
                "{ ids(first: 0) { all: totalCount } }",
                "1",
                json!({ "all": 9 }),
            ),
            (
                "{ ids(first: 1) { ...f } } fragment f on IntConnection { totalCount }",
                "1",
                json!({ "totalCount": 9 }),
            ),
            (
                "{ ids(first: 1) { nodes totalCount @skip(if: true) } }",
                "0",
                json!({ "nodes": [1] }),
            ),
        ] {
            let response = block_on(schema.execute(query));
            assert_eq!(json!(response.data)["ids"], answer, "{response:?}");
            assert_eq!(response.http_headers["counts"], counts, "{query}");
        }
    }
}

#[test]
fn the_total_is_a_header_if_that_is_set_and_it_is_no_lower_bound() {
    for (settings, total) in [
        ("", None),
        ("total_header = true", Some("65")),
        ("total_header = true\ncount = 'none'", None),
    ] {
        let headers = pager(settings).paginate(table(65), "/").unwrap().headers();
        assert_eq!(
            headers
                .iter()
                .find(|(name, _)| *name == "x-total-count")
                .map(|(_, value)| &**value),
            total
        );
    }
}

#[test]
fn a_decorator_s_offset_does_not_move_a_cursor_page() {
    #[derive(Debug)]
    struct Offset;

    impl pagerkit::decorator::Decorator for Offset {
        fn before(
            &self,
            selection: &mut pagerkit::decorator::Selection<'_>,
        ) -> pagerkit::Result<()> {
            selection.set_offset(2);
            Ok(())
        }
    }

    let pager = aip158::pager().decorator(Offset).build().unwrap();
    assert_eq!(
        sorted_page(&pager, &rows(3), "/").unwrap().items(),
        [1, 2, 3]
    );
}
