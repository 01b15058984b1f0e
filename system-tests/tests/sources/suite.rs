//! One table, one model of its orders, and the checks that every seeking source passes on it.

use std::cmp::Ordering;
use std::sync::LazyLock;

use pagerkit::cache::{Cache, Landmarks};
use pagerkit::testing::{Call, Recording, check_async_adapter};
use pagerkit::{AsyncAdapter, Count, Page, Pager, Request, Result, Total};
use pagerkit_system_tests::{bookmarks, both_ways, cursors};
use proptest::prelude::Strategy;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde::{Deserialize, Serialize};
use tokio::runtime::Runtime;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, diesel::Queryable)]
#[cfg_attr(feature = "servers", derive(sqlx::FromRow, sea_orm::FromQueryResult))]
pub struct Cell {
    pub id: i32,
    pub tier: Option<i32>,
    pub word: Option<String>,
    pub score: f64,
}

/// The keys of `Cell`, for any driver of `sql::driver`.
pub fn sort<Value>(nulls: Nulls) -> pagerkit::sql::driver::Sort<Cell, Value>
where
    Value: From<i32> + From<Option<i32>> + From<Option<String>> + From<f64>,
{
    let is_placed = nulls == Nulls::Placed;
    let sort = pagerkit::sql::driver::Sort::new().key("tier", "tier", |cell: &Cell| cell.tier);
    let sort = if is_placed { sort.nulls_last() } else { sort }
        .key("word", "word", |cell| cell.word.clone());
    let sort = if is_placed { sort.nulls_first() } else { sort };
    sort.key("score", "score", |cell| cell.score)
        .unique("id", "id", |cell| cell.id)
}

/// Where a source puts nulls if it is not told.
#[derive(Clone, Copy, PartialEq)]
pub enum Nulls {
    Smallest,
    #[cfg(feature = "servers")]
    Largest,
    #[cfg(feature = "servers")]
    Last,
    Placed,
}

pub fn wait<T>(future: impl Future<Output = T>) -> T {
    static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());
    RUNTIME.block_on(future)
}

#[cfg(feature = "servers")]
pub fn url(variable: &str) -> String {
    std::env::var(variable).unwrap_or_else(|_| panic!("{variable} is not set"))
}

/// A name that no other test on the same server has.
#[cfg(feature = "servers")]
pub fn own_name() -> String {
    use std::sync::atomic::{self, AtomicU32};

    static MADE: AtomicU32 = AtomicU32::new(0);
    format!(
        "sources_{}_{}",
        std::process::id(),
        MADE.fetch_add(1, atomic::Ordering::Relaxed)
    )
}

/// The same 160 on every run, with many ties and nulls, and not in the order of their ids.
pub fn cells() -> Vec<Cell> {
    use proptest::{option::of, sample::select};

    let words = select(&["", "a", "b", "it's", "z"][..]);
    let values = (
        of(0..3),
        of(words),
        select(&[0.3, 0.30000000000000004, 0.7][..]),
    );
    let mut runner = TestRunner::deterministic();
    let cell = |at: i32| {
        let (tier, word, score) = values.new_tree(&mut runner).unwrap().current();
        Cell {
            id: 1 + at * 37 % 160,
            tier,
            word: word.map(str::to_owned),
            score,
        }
    };
    (0..160).map(cell).collect()
}

/// The table in SQL, with one more row, which every query must filter out by a bind.
pub fn create_cells() -> [String; 2] {
    let or_null = |text: Option<String>| text.unwrap_or("NULL".into());
    let rows = cells().into_iter().map(|cell| {
        let word = or_null(
            cell.word
                .map(|word| format!("'{}'", word.replace('\'', "''"))),
        );
        format!(
            "({}, {}, {word}, {:e})",
            cell.id,
            or_null(cell.tier.map(|tier| tier.to_string())),
            cell.score
        )
    });
    [
        "CREATE TABLE cells (id INTEGER PRIMARY KEY, tier INTEGER, word VARCHAR(9), score DOUBLE PRECISION NOT NULL)".into(),
        format!("INSERT INTO cells VALUES (0, 1, 'a', 0), {}", Vec::from_iter(rows).join(", ")),
    ]
}

pub const ORDERS: [&str; 9] = [
    "id",
    "-id",
    "tier",
    "-tier",
    "word,-id",
    "-score,tier",
    "tier,-word,score",
    "-word,-tier",
    "score,word,-tier,id",
];

/// With `Nulls::Placed`, those of `tier` are last and those of `word` first.
pub fn in_order(order: &str, nulls: Nulls) -> Vec<Cell> {
    fn by<T: PartialOrd>(
        one: Option<T>,
        other: Option<T>,
        descends: bool,
        nulls_last: bool,
    ) -> Ordering {
        let values = one.partial_cmp(&other).unwrap();
        let nulls = (one.is_none() == nulls_last).cmp(&(other.is_none() == nulls_last));
        nulls.then(if descends { values.reverse() } else { values })
    }

    let mut terms = Vec::from_iter(
        order
            .split(',')
            .map(|term| (term.trim_start_matches('-'), term.starts_with('-'))),
    );
    terms.push(("id", terms.last().unwrap().1));
    let mut cells = cells();
    cells.sort_by(|one, other| {
        terms
            .iter()
            .fold(Ordering::Equal, |ordering, &(name, descends)| {
                let nulls_last = match nulls {
                    Nulls::Smallest => descends,
                    #[cfg(feature = "servers")]
                    Nulls::Largest => !descends,
                    #[cfg(feature = "servers")]
                    Nulls::Last => true,
                    Nulls::Placed => name == "tier",
                };
                ordering.then(match name {
                    "id" => by(Some(one.id), Some(other.id), descends, false),
                    "tier" => by(one.tier, other.tier, descends, nulls_last),
                    "word" => by(one.word.as_ref(), other.word.as_ref(), descends, nulls_last),
                    _ => by(Some(one.score), Some(other.score), descends, false),
                })
            })
    });
    cells
}

pub fn page<A: AsyncAdapter>(
    pager: &Pager,
    source: A,
    request: impl Into<Request>,
) -> Result<Page<A::Item>> {
    wait(pager.paginate_async(source, request))
}

fn jumps_and_steps_by_bookmark<A: AsyncAdapter<Item = Cell>>(
    make: impl Fn() -> A,
    url: &str,
    expected: &[Cell],
) {
    let source = || Recording::new(make()).hide_len();
    let request = |url: &str| Request::from(url).identity("cells");
    let walked = both_ways(url, |url| {
        page(&bookmarks(37), source(), request(url)).unwrap()
    });
    assert_eq!(walked, expected, "{url}");

    let marked = Pager::builder()
        .per_page(3)
        .bookmarks(true)
        .with(Landmarks::new().every(7));
    let marked = marked.with(Cache::new().scope("test")).build().unwrap();
    wait(marked.warm_async(source(), request(url))).unwrap();
    let mut from = page(&marked, source(), request(url)).unwrap();
    for number in [3, 20, 18, 33, 35, 53, 41, 9, 27] {
        from = page(&marked, source(), request(&from.link(number).url())).unwrap();
        assert_eq!(
            from.items(),
            &expected[number as usize * 3 - 3..][..3],
            "{url}, page {number}"
        );
    }
}

/// The conformance kit and a check-up, then each order by cursor and by bookmark both ways, by number and by
/// landmark, then counts.
fn finds_items_and_values<A: AsyncAdapter<Item = Cell>>(make: impl Fn() -> A, nulls: Nulls) {
    let numbered = Pager::new(6).unwrap();
    for (order, at) in ORDERS.into_iter().zip((0..160).step_by(19)) {
        let all = in_order(order, nulls);
        let request = Request::new()
            .sort(order)
            .identity("cells")
            .around(all[at].id);
        assert_eq!(
            page(&numbered, make(), &request).unwrap().items(),
            all.chunks(6).nth(at / 6).unwrap(),
            "{order}"
        );
        let near = wait(cursors(6).neighbours_async(make(), request)).unwrap();
        assert_eq!(
            (near.prev(), near.item(), near.next()),
            (all[..at].last(), &all[at], all.get(at + 1)),
            "{order}"
        );
    }
    let words = in_order("word,-id", nulls);
    let from = |order: &str, value: &str| {
        page(
            &cursors(1),
            make(),
            Request::new().sort(order).start_from(value),
        )
    };
    assert_eq!(
        from("word,-id", "c").unwrap().items().first(),
        words
            .iter()
            .find(|cell| cell.word.as_deref() == Some("it's"))
    );
    assert_eq!(from("-id", "77").unwrap().items()[0].id, 77);
    assert_eq!(from("tier", "high").unwrap_err().problem().status(), 400);
    let missing = page(&numbered, make(), Request::new().around(0)).unwrap_err();
    assert_eq!(missing.kind(), pagerkit::ErrorKind::NoSuchItem);

    // With itself, so that every key ties.
    let sort = pagerkit::adapter::Sort::new()
        .key("score", |cell: &Cell| cell.score)
        .unique("id", |cell| cell.id);
    let merged = |url: &str| {
        page(
            &cursors(45),
            pagerkit::adapter::merge([make(), make()], &sort),
            url,
        )
        .unwrap()
    };
    assert_eq!(
        both_ways("/?sort=-score", merged),
        Vec::from_iter(
            in_order("-score", nulls)
                .into_iter()
                .flat_map(|cell| [cell.clone(), cell])
        )
    );
}

pub fn passes<A: AsyncAdapter<Item = Cell>>(make: impl Fn() -> A, nulls: Nulls) {
    finds_items_and_values(&make, nulls);
    wait(check_async_adapter(async || make(), &in_order("id", nulls))).unwrap();
    let checkup = wait(cursors(20).check_up_async(make()));
    assert!(!checkup.has_faults(), "{checkup}");
    for (order, size) in ORDERS.into_iter().zip([40, 33, 3, 7, 11, 5, 4, 16, 9]) {
        let (expected, url) = (in_order(order, nulls), format!("/?sort={order}"));
        assert_eq!(
            both_ways(&url, |url| page(&cursors(size), make(), url).unwrap()),
            expected,
            "{order}"
        );

        jumps_and_steps_by_bookmark(&make, &url, &expected);

        let numbered = Pager::builder().per_page(35);
        let marked = numbered
            .clone()
            .with(Landmarks::new().every(8))
            .with(Cache::new().scope("test"));
        for (pager, seeks) in [
            (numbered.build().unwrap(), false),
            (marked.build().unwrap(), true),
        ] {
            for (number, items) in (1..).zip(expected.chunks(35)) {
                let mut source = Recording::new(make()).hide_len();
                let request = Request::from(&url).page(number).identity("cells");
                assert_eq!(
                    page(&pager, &mut source, request).unwrap().items(),
                    items,
                    "{order}, page {number}"
                );
                if seeks && number == 5 {
                    assert!(
                        matches!(source.calls(), [.., Call::Seek(window)] if window.offset() < 8)
                    );
                }
            }
        }
    }
    for count in [
        Count::Exact,
        Count::Estimated,
        Count::Capped(160),
        Count::Capped(50),
    ] {
        let total = page(&Pager::builder().count(count).build().unwrap(), make(), 1)
            .unwrap()
            .total()
            .unwrap();
        let is_capped = count == Count::Capped(50) && total == Total::AtLeast(50);
        assert!(
            is_capped || total == Total::Exact(160),
            "{count:?} gave {total}"
        );
    }
}
