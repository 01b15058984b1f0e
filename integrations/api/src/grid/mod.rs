//! The protocols of JavaScript data grids, as translations to and from a list's page.

mod ag_grid;
mod datatables;
mod query;
mod react_admin;

use pagerkit_core::strategy::EquallyPaged;
use pagerkit_core::{AsyncAdapter, Error, Pager, Request, Result};
use pagerkit_web::ResponseParts;
use serde::Serialize;

use crate::status_and_words;

const LONGEST_BODY: usize = 1 << 20;

/// A data grid's protocol. It gives a list's paging, sorting, filters and search to that grid.
///
/// ```
/// # use {pagerkit_api::Grid, pagerkit_core::{AsyncAdapter, Pager}, pagerkit_web::ResponseParts};
/// async fn rows(pager: &Pager, list: impl AsyncAdapter<Item: serde::Serialize>, url: &str, body: &[u8]) -> ResponseParts {
///     Grid::DataTables.respond(pager, list, url, body).await
/// }
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grid {
    /// [DataTables' server-side processing](https://datatables.net/manual/server-side), in a query, a form or JSON.
    DataTables,
    /// [AG Grid's infinite row model](https://www.ag-grid.com/javascript-data-grid/infinite-scrolling/). The body is
    /// JSON with `startRow`, `endRow`, `sortModel` and `filterModel`, and the answer has `rows` and `lastRow`.
    AgGrid,
    /// react-admin's simple REST provider, and the json-server style of its other provider and of Refine.
    ReactAdmin,
}

impl Grid {
    /// The answer to a grid's request. `source` is a list, and `pager` a numbered pager. `body` is empty for a `GET`.
    ///
    /// An error is in the grid's own form. A server-side failure is logged through `tracing`, and says nothing of its cause.
    pub fn respond<A: AsyncAdapter<Item: Serialize>, R: Into<Request>>(
        self,
        pager: &Pager,
        source: A,
        request: R,
        body: &[u8],
    ) -> impl Future<Output = ResponseParts> + Send + use<A, R> {
        // One byte more shows that it is too long.
        let body = body[..body.len().min(LONGEST_BODY + 1)].to_vec();
        let (pager, request) = (pager.with_strategy(EquallyPaged::new()), request.into());
        async move {
            match self {
                Self::DataTables => datatables::respond(&pager, source, request, &body).await,
                Self::AgGrid => ag_grid::respond(&pager, source, request, &body).await,
                Self::ReactAdmin => react_admin::respond(&pager, source, request).await,
            }
        }
    }
}

fn check_len(body: &[u8]) -> Result<()> {
    match body.len() {
        ..=LONGEST_BODY => Ok(()),
        _ => Err(Error::invalid_parameter(
            "body",
            "it can have at most 1 MiB",
        )),
    }
}

fn json_response(status: u16, body: &impl Serialize) -> Result<ResponseParts> {
    let body = serde_json::to_vec(body).map_err(Error::adapter)?;
    Ok(ResponseParts::new(status, "application/json", body))
}

/// The status, and the words that the grid may show.
fn logged(error: &Error) -> (u16, String) {
    let (status, words) = status_and_words(error);
    if status == 500 {
        tracing::error!(target: "pagerkit", %error, "could not serve a grid");
    }
    (status, words)
}
