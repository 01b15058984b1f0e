//! Bookmarks, over a table in memory. `system-tests` has them on databases.

mod hints;
mod landmarks;
mod links;
mod promises;
mod steps;

use pagerkit::adapter::{self, Sort};
use pagerkit::testing::{Call, Recording};
use pagerkit::{Page, Pager, Request, Result};

use crate::fixture::pager;

const SECRET: &str = "cursor.secret = 'a secret for these tests'";

fn marked(settings: &str) -> Pager {
    pager(&format!("bookmarks = true\n{settings}"))
}

/// A page of `rows`, read and counted as a database's are, and the calls that it took.
fn try_serve(
    pager: &Pager,
    rows: &[u64],
    request: impl Into<Request>,
) -> Result<(Page<u64>, Vec<Call>)> {
    let sort = Sort::new().unique("n", u64::clone);
    let mut source = Recording::new(adapter::sorted(rows, &sort)).hide_len();
    let page = pager.paginate(&mut source, request.into().identity("all"))?;
    Ok((page.map(u64::clone), source.calls().to_vec()))
}

fn serve(pager: &Pager, rows: &[u64], request: impl Into<Request>) -> (Page<u64>, Vec<Call>) {
    try_serve(pager, rows, request).unwrap()
}

fn get(pager: &Pager, rows: &[u64], request: impl Into<Request>) -> Page<u64> {
    serve(pager, rows, request).0
}

fn without_bookmark(url: &str) -> String {
    let (path, query) = url.split_once('?').unwrap_or((url, ""));
    let kept = Vec::from_iter(query.split('&').filter(|pair| !pair.starts_with("at="))).join("&");
    format!("{path}?{kept}")
}

fn token(url: &str) -> &str {
    url.split_once("at=").unwrap().1
}
