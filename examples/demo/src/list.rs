//! One query, paged as HTML and as JSON.

use askama::Template;
use axum::extract::{Query, State};
use axum::response::Html;
use pagerkit::axum::{Error, Paged, Paging};
use pagerkit::diesel::PagedDsl;
use pagerkit::{Page, adapter};
use serde::Deserialize;

use crate::airports::{self, Airport, Db};

#[derive(Deserialize)]
pub struct Search {
    #[serde(default)]
    q: String,
}

#[derive(Template)]
#[template(path = "list.html")]
struct List {
    search: Search,
    page: Page<Airport>,
}

pub async fn html(
    State(db): State<Db>,
    Query(search): Query<Search>,
    paging: Paging,
) -> Result<Html<String>, Error> {
    let page = find(db, &search, &paging).await?.into_page();
    Ok(Html(List { search, page }.render()?))
}

pub async fn json(
    State(db): State<Db>,
    Query(search): Query<Search>,
    paging: Paging,
) -> Result<Paged<Airport>, Error> {
    find(db, &search, &paging.named("api")?).await
}

async fn find(db: Db, search: &Search, paging: &Paging) -> Result<Paged<Airport>, Error> {
    let query = airports::matching(&search.q);
    paging
        .paginate(adapter::blocking(move || Ok(query.paged(db.get()?))))
        .await
}
