//! Any query pages as it runs whole: by number, bookmark, landmark and cursor, in its fast plan and the general one.
//!
//! `GRAMMAR_SEEDS=0..12500` runs other and more queries on each database.

mod drivers;
mod queries;

use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pagerkit::cache::{Cache, Landmarks};
use pagerkit::{Count, Page, Pager, Request, Result, Total};
use pagerkit_system_tests::{bookmarks, both_ways, cursors};

use queries::{Case, Flavor};

#[derive(Debug, Clone, PartialEq)]
pub struct Row {
    id: i64,
    number: Option<i64>,
    text: Option<String>,
    /// The columns' names, where the driver shows them.
    names: Vec<String>,
}

trait Database {
    fn whole(&mut self, sql: &str, case: &Case) -> Vec<Row>;
    fn page(
        &mut self,
        pager: &Pager,
        sql: &str,
        case: &Case,
        request: Request,
    ) -> Result<Page<Row>>;

    fn takes(&self, _: &Case) -> bool {
        true
    }
}

fn check(flavor: Flavor, queries: u64, mut database: impl Database) {
    let seeds = std::env::var("GRAMMAR_SEEDS").unwrap_or(format!("0..{queries}"));
    let (from, to) = seeds.split_once("..").unwrap();
    let (mut checked, mut failed) = (0, Vec::new());
    for seed in from.parse().unwrap()..to.parse().unwrap() {
        let case = queries::case(flavor, seed);
        if !database.takes(&case) {
            continue;
        }
        checked += 1;
        if catch_unwind(AssertUnwindSafe(|| {
            check_case(flavor, &mut database, &case)
        }))
        .is_err()
        {
            eprintln!("seed {seed}: {case:?}\n");
            failed.push(seed);
        }
    }
    assert!(
        checked > 0 && failed.is_empty(),
        "of {checked} queries, these failed: {failed:?}"
    );
}

fn check_case(flavor: Flavor, database: &mut impl Database, case: &Case) {
    let mut expected = database.whole(&case.sql, case);
    expected.sort_by(|one, other| compare(flavor, case, one, other));
    let (url, total, size) = (
        format!("/?sort={}", case.order),
        expected.len() as u64,
        case.per_page,
    );
    let same = |found: &[Row], expected: &[Row], how: &str| {
        let first_other = found
            .iter()
            .zip(expected)
            .find(|(found, expected)| found != expected);
        assert_eq!((first_other, found.len()), (None, expected.len()), "{how}");
    };
    for sql in [&case.sql].into_iter().chain(&case.general) {
        let mut get = |pager: &Pager, request: Request| {
            let page = database.page(pager, sql, case, request);
            page.unwrap_or_else(|error| panic!("{error}\n{sql}"))
        };
        same(
            &both_ways(&url, |url| get(&cursors(size), url.into())),
            &expected,
            sql,
        );
        if sql == &case.sql {
            same(
                &both_ways(&url, |url| get(&bookmarks(size), url.into())),
                &expected,
                "bookmarks",
            );
        }
        let numbered = Pager::builder().per_page(size);
        let marked = numbered
            .clone()
            .with(Landmarks::new().every(9))
            .with(Cache::new().scope("test"));
        let capped = numbered.clone().count(Count::Capped(60));
        let (numbered, marked, capped) = (
            numbered.build().unwrap(),
            marked.build().unwrap(),
            capped.build().unwrap(),
        );
        for (rows, number) in expected.chunks(size as usize).zip(1..) {
            let page = get(&numbered, Request::from(&url).page(number));
            same(page.items(), rows, "numbers");
            assert_eq!(page.total(), Some(Total::Exact(total)));
            if number > 3 && sql == &case.sql {
                same(
                    get(&marked, Request::from(&url).page(number)).items(),
                    rows,
                    "landmarks",
                );
            }
        }
        let wanted = if total > 60 {
            Total::AtLeast(60)
        } else {
            Total::Exact(total)
        };
        assert_eq!(get(&capped, (&url).into()).total(), Some(wanted));
    }
}

fn compare(flavor: Flavor, case: &Case, one: &Row, other: &Row) -> Ordering {
    fn by<T: Ord>(
        one: &Option<T>,
        other: &Option<T>,
        descends: bool,
        nulls_last: bool,
    ) -> Ordering {
        let nulls = (one.is_none() == nulls_last).cmp(&(other.is_none() == nulls_last));
        nulls.then(if descends {
            other.cmp(one)
        } else {
            one.cmp(other)
        })
    }

    let last = if case.order.rsplit(',').next().unwrap().starts_with('-') {
        "-id"
    } else {
        "id"
    };
    let terms = case.order.split(',').chain([last]).map(|term| {
        let descends = term.starts_with('-');
        let nulls_last = case
            .nulls_last
            .unwrap_or((flavor == Flavor::Postgres) != descends);
        match term.trim_start_matches('-') {
            "number" => by(&one.number, &other.number, descends, nulls_last),
            "text" => by(&one.text, &other.text, descends, nulls_last),
            _ => by(&Some(one.id), &Some(other.id), descends, false),
        }
    });
    terms.fold(Ordering::Equal, Ordering::then)
}
