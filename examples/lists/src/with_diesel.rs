//! The whole screen on Diesel: five filters, a search, two facets, a table, JSON and OpenAPI.

use crate::schema::{Db, customers as c, orders as o};
use axum::{Json, Router, extract::State, routing::get};
use diesel::prelude::*;
use pagerkit::axum::{Error, Paged, PagedHtml, Paging};
use pagerkit::{Pager, adapter::blocking, api::openapi::list_api, diesel::PagedDsl, html};

#[derive(Queryable, serde::Serialize, utoipa::ToSchema, pagerkit::List)]
#[list(table = o, sort = "-placed_on")]
pub struct Order {
    #[list(unique, label = "No.")]
    id: i64,
    #[list(sort, filter, search, column = c::name)]
    customer: String,
    #[list(sort, filter, search, facet, column = c::city)]
    city: Option<String>,
    #[list(sort, filter)]
    placed_on: chrono::NaiveDate,
    #[list(sort, filter)]
    total: f64,
    #[list(filter, facet)]
    paid: bool,
}

async fn json(State(db): State<Db>, paging: Paging) -> Result<Paged<Order>, Error> {
    let columns = (o::id, c::name, c::city, o::placed_on, o::total, o::paid);
    let query = o::table.inner_join(c::table).select(columns);
    let source = blocking(move || Ok(query.paged(db.get()?).listed()));
    paging.paginate(source).await
}

async fn screen(db: State<Db>, paging: Paging) -> Result<PagedHtml, Error> {
    let page = json(db, paging.for_form().all_facets()).await?;
    Ok(page.html(crate::layout(html::nav(&page).table(page.iter()).screen())))
}

pub fn routes(pager: &Pager) -> Router<crate::App> {
    let api = list_api::<Order>("/api/orders", pager);
    let routes = Router::new().route("/openapi.json", get(Json(api)));
    (routes.route("/", get(screen))).route("/api/orders", get(json))
}
