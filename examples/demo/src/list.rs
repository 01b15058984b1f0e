//! One query, paged as HTML and as JSON.

use askama::Template;
use axum::extract::{Query, State};
use pagerkit::axum::{Error, Paged, PagedHtml, Paging};
use pagerkit::diesel::PagedDsl;
use pagerkit::{Page, adapter, html};
use serde::Deserialize;

use crate::airports::{self, Airport, Db};

#[derive(Deserialize)]
pub struct Search {
    #[serde(default)]
    q: String,
}

#[derive(Template)]
#[template(path = "list.html")]
struct List<'a> {
    search: Search,
    page: &'a Page<Airport>,
}

pub async fn html(
    State(db): State<Db>,
    Query(search): Query<Search>,
    paging: Paging,
) -> Result<PagedHtml, Error> {
    let page = &find(db, airports::matching(&search.q), &paging).await?;
    Ok(page.html(List { search, page }.render()?))
}

pub async fn json(
    State(db): State<Db>,
    Query(search): Query<Search>,
    paging: Paging,
) -> Result<Paged<Airport>, Error> {
    find(db, airports::matching(&search.q), &paging.named("api")?).await
}

pub async fn find(
    db: Db,
    query: airports::Query,
    paging: &Paging,
) -> Result<Paged<Airport>, Error> {
    paging
        .paginate(adapter::blocking(move || {
            Ok(query.paged(db.get()?).sorted(&airports::SORT))
        }))
        .await
}
