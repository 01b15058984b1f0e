//! What every source of a list must pass, on the orders of tenant 1.

use std::borrow::Borrow;
use std::fmt::Debug;

use pagerkit::cache::{Cache, Landmarks};
use pagerkit::list::{List, Listed};
use pagerkit::testing::{check_async_list, check_list};
use pagerkit::{AsyncAdapter, Count, ErrorKind, Page, Pager, Request, Result, Total};
use pagerkit_system_tests::{bookmarks, both_ways, cursors};
use serde_json::json;

use super::model::{FILTERS, Order, SEARCHES, visible};
use crate::suite::wait;

pub fn passes<Row: Listed, A>(make: impl Fn() -> A)
where
    A: AsyncAdapter<Item: Borrow<Row> + PartialEq + Debug>,
{
    wait(check_async_list(async || make(), &List::<Row>::shared())).unwrap();
    agrees_with_the_model(|pager, request| wait(pager.paginate_async(make(), request)).map(ids));
    super::places::agree(&|| super::places::waiting::<Row, _>(make()));
}

pub fn passes_sync<A: pagerkit::Adapter<Item = Order>>(make: impl Fn() -> A) {
    check_list(&make, &List::<Order>::shared()).unwrap();
    agrees_with_the_model(|pager, request| pager.paginate(make(), request).map(ids::<Order, _>));
    super::places::agree(&|| Box::new(pagerkit::adapter::map(make(), |order: Order| order.id)));
}

pub fn ids<Row: Listed, Item: Borrow<Row>>(page: Page<Item>) -> Page<i32> {
    let values = List::<Row>::shared();
    page.map(|item| values.get(item.borrow(), "id").as_i64().unwrap() as i32)
}

pub fn agrees_with_the_model(get: impl Fn(&Pager, Request) -> Result<Page<i32>>) {
    let (orders, whole) = (visible(), Pager::builder().per_page(200).build().unwrap());
    let get_ok = |pager: &Pager, url: &str| {
        get(pager, url.into()).unwrap_or_else(|error| panic!("{url}: {error}"))
    };
    let kept = |meanings: &[fn(&Order) -> bool]| {
        Vec::from_iter(
            orders
                .iter()
                .filter(|order| meanings.iter().all(|passes| passes(order))),
        )
    };
    let ids = |orders: &[&Order]| Vec::from_iter(orders.iter().map(|order| order.id));
    for (query, meaning) in FILTERS.iter().chain(SEARCHES) {
        assert_eq!(
            get_ok(&whole, &format!("/?{query}")).items(),
            ids(&kept(&[*meaning])),
            "{query}"
        );
    }

    let mut draws = std::iter::successors(Some(7_usize), |draw| Some(draw * 75 % 65_537));
    let mut draw = |len: usize| draws.next().unwrap() % len;
    for round in 0..24 {
        let picked = [
            FILTERS[draw(FILTERS.len())],
            FILTERS[draw(FILTERS.len())],
            SEARCHES[draw(2)],
        ];
        let picked =
            &picked[usize::from(picked[0].0.split('=').next() == picked[1].0.split('=').next())..];
        let query = Vec::from_iter(picked.iter().map(|(query, _)| *query)).join("&");
        let mut expected = kept(&Vec::from_iter(picked.iter().map(|(_, meaning)| *meaning)));
        let sort = [
            "price",
            "due,-id",
            "quantity",
            "-placed_at",
            "name",
            "status",
        ][round % 6];
        let pager = [
            cursors(9),
            bookmarks(9),
            Pager::new(9).unwrap(),
            cursors(20),
        ][round / 6]
            .clone();
        let url = format!("/?{query}&sort={sort}");
        let mut found = both_ways(&url, |url| get_ok(&pager, url));
        match round % 6 {
            0 => expected.sort_by(|one, other| one.price.total_cmp(&other.price)),
            1 => expected.sort_by_key(|order| (order.due, -order.id)),
            // Where nulls go, and how texts sort, is the source's own.
            _ => found.sort_unstable(),
        }
        assert_eq!(found, ids(&expected), "{url}");
    }

    // Deep enough for a deferred join and for landmarks, with totals that a cache must keep apart.
    let marked = Pager::builder()
        .per_page(5)
        .with(Landmarks::new().every(7))
        .with(Cache::new().scope("lists"))
        .build()
        .unwrap();
    let capped = Pager::builder()
        .per_page(5)
        .count(Count::Capped(1000))
        .build()
        .unwrap();
    for (query, meaning) in [FILTERS[0], FILTERS[25], FILTERS[0], FILTERS[25]] {
        let expected = ids(&kept(&[meaning]));
        for pager in [&marked, &capped] {
            let page = get(
                pager,
                Request::from(format!("/?{query}&page=22")).identity("orders"),
            )
            .unwrap();
            assert_eq!(
                (page.items(), page.total().map(Total::value)),
                (&expected[105..110], Some(expected.len() as u64)),
                "{query}"
            );
        }
    }

    facets_count_what_their_links_give(|url| get_ok(&whole, url));
    let url = get_ok(&cursors(3), "/?filter[paid]=true")
        .next_link()
        .unwrap()
        .url();
    let error = get(&cursors(3), url.replace("true", "false").into()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::MismatchedCursor);
    for query in [
        "filter[tenant]=2",
        "filter[id)+OR+(1]=1",
        "filter[id][contains]=1",
        "filter[id]=3000000000",
        "facet=tenant",
        "sort=tenant",
    ] {
        assert_eq!(
            get(&whole, format!("/?{query}").into()).unwrap_err().kind(),
            ErrorKind::InvalidRequest,
            "{query}"
        );
    }
    let many = String::from_iter((0..1000).map(|days| {
        format!(
            "&filter[placed_at][in]={}",
            orders[0].due + chrono::Days::new(days)
        )
    }));
    assert_eq!(
        get_ok(&whole, &format!("/?{many}")).items(),
        ids(&kept(&[|o| o
            .placed_at
            .is_some_and(|time| time.date() >= visible()[0].due)]))
    );
}

fn facets_count_what_their_links_give(get: impl Fn(&str) -> Page<i32>) {
    let page = json!(get("/?q=a&filter[status]=open&facet=status&facet=quantity"));
    let found = |status: i32| {
        let has_a = |order: &Order| {
            order.user == "Ann" || order.name.as_ref().is_some_and(|name| name.contains('a'))
        };
        visible()
            .iter()
            .filter(|order| order.status as i32 == status && has_a(order))
            .count()
    };
    let statuses = page["facets"]["status"]["values"].as_array().unwrap();
    for (name, status) in [("open", 0), ("on_hold", 1), ("closed", 2)] {
        let value = statuses
            .iter()
            .find(|value| value["value"] == name)
            .unwrap();
        assert_eq!(
            (&value["count"], &value["selected"]),
            (&json!(found(status)), &json!(status == 0))
        );
    }
    for field in [
        "name",
        "user",
        "status",
        "quantity",
        "price",
        "paid",
        "placed_at",
        "due",
    ] {
        let page = get(&format!("/?filter[id][gt]=9&facet={field}"));
        let facet = &page.listing().unwrap().facets()[0];
        assert_eq!(facet.is_truncated(), field == "quantity", "{field}");
        for value in facet.values().iter().take(11) {
            let Some(link) = value.link() else {
                assert_eq!(value.value().as_str(), Some(""));
                continue;
            };
            let chosen = get(link);
            let again = chosen.listing().unwrap().facets()[0]
                .values()
                .iter()
                .find(|again| again.is_selected())
                .unwrap();
            assert_eq!(
                (chosen.len() as u64, again.count(), again.value()),
                (value.count(), value.count(), value.value()),
                "{link}"
            );
        }
    }
}
