//! The whole screen on sqlx: five filters, a search, two facets, a table, JSON and OpenAPI.

use axum::{Json, Router, extract::State, routing::get};
use pagerkit::axum::{Error, Paged, PagedHtml, Paging};
use pagerkit::{Pager, api::openapi::list_api, html, sqlx::query};
use sqlx::SqlitePool;

#[derive(sqlx::FromRow, serde::Serialize, utoipa::ToSchema, pagerkit::List)]
#[list(sort = "-placed_on")]
pub struct Order {
    #[list(unique, label = "No.")]
    id: i64,
    #[list(sort, filter, search)]
    customer: String,
    #[list(sort, filter, search, facet)]
    city: Option<String>,
    #[list(sort, filter)]
    placed_on: chrono::NaiveDate,
    #[list(sort, filter)]
    total: f64,
    #[list(filter, facet)]
    paid: bool,
}

async fn json(State(db): State<SqlitePool>, paging: Paging) -> Result<Paged<Order>, Error> {
    let sql = "SELECT o.*, c.name AS customer, c.city FROM orders o JOIN customers c ON c.id = o.customer_id";
    paging.paginate(query(sql, &db).listed()).await
}

async fn screen(db: State<SqlitePool>, paging: Paging) -> Result<PagedHtml, Error> {
    let page = json(db, paging.for_form().all_facets()).await?;
    Ok(page.html(crate::layout(html::nav(&page).table(page.iter()).screen())))
}

pub fn routes(pager: &Pager) -> Router<crate::App> {
    let api = list_api::<Order>("/api/orders", pager);
    let routes = Router::new().route("/openapi.json", get(Json(api)));
    (routes.route("/", get(screen))).route("/api/orders", get(json))
}
