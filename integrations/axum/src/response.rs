//! Pages and errors as responses.

use axum::Json;
use axum::http::StatusCode;
use axum::http::header::{CONTENT_TYPE, LINK, LOCATION, VARY};
use axum::response::{Html, IntoResponse, Response};
use pagerkit_core::Problem;
use serde::Serialize;

use crate::{Error, Paged, PagedHtml};

impl<T: Serialize> IntoResponse for Paged<T> {
    fn into_response(self) -> Response {
        if let Some(error) = self.refusal() {
            return error.into_response();
        }
        // `Json` would send the serialiser's message to the client.
        match serde_json::to_vec(&self.0) {
            Ok(body) => {
                let json = (CONTENT_TYPE, "application/json".to_owned());
                ([json, (LINK, self.0.link_header())], body).into_response()
            }
            Err(error) => Error::from(error).into_response(),
        }
    }
}

impl IntoResponse for PagedHtml {
    fn into_response(self) -> Response {
        (
            if self.is_refused {
                StatusCode::BAD_REQUEST
            } else {
                StatusCode::OK
            },
            [(LINK, self.link)],
            [(VARY, pagerkit_web::VARY)],
            Html(self.body),
        )
            .into_response()
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let problem = self.logged_problem();
        let status = StatusCode::from_u16(problem.status());
        let status = status.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        match problem.location() {
            Some(url) => (status, [(LOCATION, url)]).into_response(),
            None => (
                status,
                [(CONTENT_TYPE, Problem::CONTENT_TYPE)],
                Json(problem),
            )
                .into_response(),
        }
    }
}
