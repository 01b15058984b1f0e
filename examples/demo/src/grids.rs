//! The airports for stock data grids.

use axum::Router;
use axum::body::Bytes;
use axum::extract::State;
use axum::routing::{MethodRouter, get};
use pagerkit::adapter;
use pagerkit::api::Grid;
use pagerkit::axum::{Error, Paging, Reply};
use pagerkit::diesel::PagedDsl;

use crate::App;
use crate::airports::{self, Db};

pub fn router() -> Router<App> {
    Router::new()
        .route("/api/datatables", route(Grid::DataTables))
        .route("/api/ag-grid", route(Grid::AgGrid))
        .route("/api/react-admin/airports", route(Grid::ReactAdmin))
}

fn route(grid: Grid) -> MethodRouter<App> {
    let handler = move |State(db): State<Db>, paging: Paging, body: Bytes| async move {
        let paging = paging.named("api")?;
        let source =
            adapter::blocking(move || Ok(airports::all().paged(db.get()?).sorted(&airports::LIST)));
        Ok::<Reply, Error>(
            grid.respond(paging.pager(), source, paging.request(), &body)
                .await
                .into(),
        )
    };
    get(handler).post(handler)
}
