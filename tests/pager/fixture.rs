//! Pagers and sources that many tests use.

use pagerkit::adapter::{self, Sort};
use pagerkit::testing::Recording;
use pagerkit::{Config, Link, Page, PageInfo, Pager, Pagers, Request, Result};
use proptest::test_runner::{Config as Cases, RngSeed};

/// A pager from the keys of its TOML table.
pub fn pager(settings: &str) -> Pager {
    let config: Config = toml::from_str(&format!("[pagers.default]\n{settings}")).unwrap();
    Pagers::from(config).default_pager().clone()
}

pub fn numbers(total: u64) -> Vec<u64> {
    (1..=total).collect()
}

/// The numbers from 1, fetched and counted as a database's rows are.
pub fn table(total: u64) -> Recording<Vec<u64>> {
    Recording::new(numbers(total)).hide_len()
}

pub fn url(link: Option<Link<'_>>) -> String {
    link.map_or("none".into(), |link| link.url())
}

pub fn series(page: &PageInfo) -> Vec<Option<u64>> {
    let series = page.series().into_iter();
    series.map(|slot| slot.map(|link| link.number())).collect()
}

pub fn seeded(cases: u32) -> Cases {
    Cases {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Cases::with_cases(cases)
    }
}

/// An id, a rank and a score.
pub type Row = (u32, Option<u8>, f64);

pub fn rows(total: u32) -> Vec<Row> {
    (1..=total)
        .map(|id| (id, (id % 3 > 0).then_some(id as u8 % 2), 0.5))
        .collect()
}

pub fn sort() -> Sort<Row> {
    Sort::new()
        .key("rank", |row: &Row| row.1)
        .nulls_last()
        .key("score", |row| row.2)
        .unique("id", |row| row.0)
}

/// The ids on the page of `rows` that the request names.
pub fn sorted_page(pager: &Pager, rows: &[Row], request: impl Into<Request>) -> Result<Page<u32>> {
    Ok(pager
        .paginate(adapter::sorted(rows, &sort()), request)?
        .map(|row| row.0))
}
