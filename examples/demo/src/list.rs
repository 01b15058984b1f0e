//! One list, as a screen and as JSON. Its filters, search and facet are declared on `Airport`.

use askama::Template;
use axum::extract::State;
use pagerkit::axum::{Error, Paged, PagedHtml, Paging};
use pagerkit::diesel::PagedDsl;
use pagerkit::{Page, adapter, html};

use crate::airport;
use crate::airports::{self, Airport, Db};

#[derive(Template)]
#[template(path = "list.html")]
struct Screen<'a> {
    page: &'a Page<Airport>,
    table: html::ListTable<'a, Airport>,
}

pub async fn html(State(db): State<Db>, paging: Paging) -> Result<PagedHtml, Error> {
    let page = &find(db, airports::all(), &paging.for_form().all_facets()).await?;
    let table = html::nav(page).table(page.iter()).screen();
    let table = table.cell("name", |row| airport::link(page, row));
    Ok(page.html(Screen { page, table }.render()?))
}

pub async fn json(State(db): State<Db>, paging: Paging) -> Result<Paged<Airport>, Error> {
    find(db, airports::all(), &paging.named("api")?).await
}

pub async fn find(
    db: Db,
    query: airports::Query,
    paging: &Paging,
) -> Result<Paged<Airport>, Error> {
    paging
        .paginate(adapter::blocking(move || {
            Ok(query.paged(db.get()?).sorted(&airports::LIST))
        }))
        .await
}
