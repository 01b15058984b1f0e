//! Finding an item, a value, a range, a parent's children and a period, on any source of the orders.
//!
//! The source's whole list in each order, which `suite` checks against the model, is the model here.

use std::borrow::Borrow;

use chrono::{NaiveTime, TimeDelta};
use pagerkit::list::{Calendar, CalendarUnit, Condition, List, Listed, Operator, SeekBatch};
use pagerkit::sort::{Found, Order as Sorting, Seek};
use pagerkit::{
    Adapter, AsyncAdapter, Count, ErrorKind, Page, Pager, Request, Result, Total, Window, adapter,
};
use pagerkit_system_tests::{bookmarks, cursors};
use serde_json::json;

use super::model::{Order, visible};
use crate::suite::wait;

pub type Ids<'a> = Box<dyn Adapter<Item = i32> + 'a>;
pub type Make<'a, 'b> = &'b dyn Fn() -> Ids<'a>;

/// An async source as a sync one, so that these tests are compiled once.
pub struct Waiting<A>(pub A);

macro_rules! waits {
    ($($method:ident($($argument:ident: $type:ty)?) -> $output:ty;)*) => {$(
        fn $method(&mut self, $($argument: $type)?) -> Result<$output> {
            wait(self.0.$method($($argument)?))
        }
    )*};
}

impl<A: AsyncAdapter> Adapter for Waiting<A> {
    type Item = A::Item;

    waits! {
        fetch(window: Window) -> Vec<A::Item>;
        total() -> Option<u64>;
        total_for(count: Count) -> Option<Total>;
        choose_order(requested: Option<&str>) -> Option<Sorting>;
        narrow(condition: &Condition) -> ();
        seek(seek: &Seek) -> Found<A::Item>;
        count_seek(seek: &Seek) -> Option<u64>;
        seek_batch(batch: &SeekBatch) -> Vec<Option<Found<A::Item>>>;
        identity() -> Option<String>;
    }
}

pub fn waiting<'a, Row: Listed, A: AsyncAdapter<Item: Borrow<Row>> + 'a>(source: A) -> Ids<'a> {
    let id = |item: A::Item| {
        List::<Row>::shared()
            .get(item.borrow(), "id")
            .as_i64()
            .unwrap() as i32
    };
    Box::new(adapter::map(Waiting(source), id))
}

pub fn all(make: Make<'_, '_>, request: impl Into<Request>) -> Vec<i32> {
    Pager::new(1000)
        .unwrap()
        .paginate(make(), request)
        .unwrap()
        .into_items()
}

pub fn agree(make: Make<'_, '_>) {
    for query in [
        "sort=-id",
        "sort=price",
        "sort=quantity&filter[paid]=false",
        "sort=-placed_at",
        "sort=name,-quantity&q=e",
    ] {
        finds_items(make, &format!("/orders?{query}"));
    }
    starts_from_values(make);
    splits(make);
    gives_children(make);
    counts_periods(make);
}

pub fn finds_items(make: Make<'_, '_>, url: &str) {
    let all = all(make, url);
    for at in [0, 1, 8, all.len() / 2, all.len() - 2, all.len() - 1] {
        let (id, request) = (all[at], format!("{url}&around={}", all[at]));
        let page = [Pager::new(8).unwrap(), bookmarks(8)][at % 2]
            .paginate(make(), &request)
            .unwrap();
        let own = (
            Some(at as u64 / 8 + 1),
            all.chunks(8).nth(at / 8).unwrap(),
            Some(at % 8),
        );
        assert_eq!(
            (page.number(), page.items(), page.around_index()),
            own,
            "{request}"
        );

        let (page, start) = (
            cursors(7).paginate(make(), &request).unwrap(),
            at.saturating_sub(3),
        );
        let own = (
            &all[start..all.len().min(start + 7)],
            Some(at - start),
            start > 0,
        );
        assert_eq!(
            (page.items(), page.around_index(), page.has_prev()),
            own,
            "{request}"
        );

        let near = cursors(7)
            .neighbours(make(), Request::from(url).around(id).with_position())
            .unwrap();
        let own = (
            at.checked_sub(1).map(|at| &all[at]),
            &id,
            all.get(at + 1),
            Some(at as u64 + 1),
        );
        assert_eq!(
            (near.prev(), near.item(), near.next(), near.position()),
            own,
            "{request}"
        );
    }
    // The first is another tenant's, and the second is not there.
    let others = [5, 999]
        .into_iter()
        .chain((1..190).find(|id| id % 5 > 0 && !all.contains(id)));
    for (pager, id) in others.flat_map(|id| [(Pager::default(), id), (cursors(7), id)]) {
        let error = pager
            .paginate(make(), format!("{url}&around={id}"))
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NoSuchItem, "{url} {id}");
    }
    let error = cursors(7)
        .paginate(make(), format!("{url}&around=1+OR+1"))
        .unwrap_err();
    assert_eq!(
        (error.kind(), error.parameter()),
        (ErrorKind::InvalidRequest, Some("around"))
    );
}

fn starts_from_values(make: Make<'_, '_>) {
    type Reached = fn(&Order) -> Option<bool>;
    let cases: [(&str, &str, Reached); 8] = [
        ("id", "95", |order| Some(order.id >= 95)),
        ("price", "3", |order| Some(order.price >= 3.0)),
        ("-price", "3.75", |order| Some(order.price <= 3.75)),
        ("price", "99", |_| Some(false)),
        ("quantity", "10", |order| Some(order.quantity? >= 10)),
        ("-due", "2025-03-04", |order| {
            Some(order.due.to_string().as_str() <= "2025-03-04")
        }),
        ("placed_at", "2025-03-02", |order| {
            Some(order.placed_at?.to_string().as_str() >= "2025-03-02")
        }),
        ("-placed_at", "2025-03-02", |order| {
            Some(order.placed_at?.to_string().as_str() < "2025-03-03")
        }),
    ];
    let orders = visible();
    for (sort, value, is_reached) in cases {
        let (request, all) = (
            Request::new().sort(sort).start_from(value),
            all(make, Request::new().sort(sort)),
        );
        let is_reached = |id: &i32| {
            is_reached(orders.iter().find(|order| order.id == *id).unwrap()) == Some(true)
        };
        let at = all.iter().position(is_reached).unwrap_or(all.len());
        let page = cursors(5).paginate(make(), &request).unwrap();
        assert_eq!(
            (page.items(), page.is_out_of_bounds()),
            (&all[at..all.len().min(at + 5)], false),
            "{sort} {value}"
        );
        let page = Pager::new(5).unwrap().paginate(make(), &request).unwrap();
        let own = (
            Some(at.min(all.len() - 1) as u64 / 5 + 1),
            (at < all.len()).then_some(at % 5),
        );
        assert_eq!((page.number(), page.around_index()), own, "{sort} {value}");
    }
    let error = cursors(5)
        .paginate(make(), Request::new().sort("price").start_from("x"))
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"start_from: for the sort key "price", expected a number, not "x""#
    );
}

pub fn splits(make: Make<'_, '_>) {
    for sort in ["id", "-quantity"] {
        let ranges = cursors(30)
            .split(make(), Request::new().sort(sort), 3)
            .unwrap();
        let mut seen = Vec::new();
        for range in &ranges {
            let items = cursors(30)
                .items(make())
                .starting_at(Request::new().cursor(range.cursor()));
            let items: Vec<i32> = items.collect::<Result<_>>().unwrap();
            assert_eq!(items.len() as u64, range.item_count());
            seen.extend(items);
        }
        assert_eq!(
            (ranges.len(), seen),
            (3, all(make, Request::new().sort(sort)))
        );
    }
}

fn gives_children(make: Make<'_, '_>) {
    let numbers = Vec::from_iter((-4..8).chain([3]).map(|number| number.to_string()));
    let names = ["open", "closed", "on_hold"].map(String::from);
    for (field, parents, query) in [
        ("quantity", &numbers[..], "sort=-placed_at"),
        ("status", &names, "sort=quantity,-name&filter[paid]=true"),
    ] {
        let alone = |parent: &String, url: &str| {
            cursors(2)
                .paginate(
                    make(),
                    Request::from(url).filter(field, Operator::Eq, [parent]),
                )
                .unwrap()
        };
        let mut urls = Vec::from_iter(parents.iter().map(|parent| format!("/of/{parent}?{query}")));
        for round in 0..4 {
            let pages: Vec<Page<i32>> = cursors(2)
                .children(make(), field, parents.iter().zip(&urls))
                .unwrap();
            for (at, page) in pages.iter().enumerate() {
                assert_eq!(
                    json!(page),
                    json!(alone(&parents[at], &urls[at])),
                    "{}",
                    urls[at]
                );
                let link = [
                    page.next_link(),
                    page.next_link().filter(|_| at % 2 == 0),
                    page.last_link(),
                    None,
                ][round];
                urls[at] = link.or(page.prev_link()).unwrap_or(page.first_link()).url();
            }
        }
    }
}

fn counts_periods(make: Make<'_, '_>) {
    let calendar = Calendar::new("placed_at")
        .unit(CalendarUnit::Day)
        .time_zone("America/New_York")
        .unwrap();
    let pager = Pager::builder()
        .per_page(200)
        .with(calendar)
        .build()
        .unwrap();
    let in_period = |period: &str| {
        let day = |order: &Order| {
            Some(
                (order.placed_at? - TimeDelta::hours(5))
                    .date()
                    .and_time(NaiveTime::MIN)
                    .to_string(),
            )
        };
        let kept = visible()
            .into_iter()
            .filter(|order| !order.paid && day(order).is_some_and(|day| day.starts_with(period)));
        Vec::from_iter(kept.map(|order| order.id))
    };
    let page = pager
        .paginate(make(), "/?filter[paid]=false&period=2025-03-01")
        .unwrap();
    assert_eq!(page.items(), in_period("2025-03-01"));
    let rows = page.listing().unwrap().periods();
    assert_eq!(Vec::from_iter(rows.iter().map(Vec::len)), [1, 12, 31]);
    assert!(
        rows[1][1].count() > 0,
        "midnight on the first of March is in February there"
    );
    for period in rows.iter().flatten() {
        assert_eq!(
            period.count(),
            in_period(period.name()).len() as u64,
            "{}",
            period.name()
        );
    }
}
