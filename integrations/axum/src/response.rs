//! Pages and errors as responses.

use axum::Extension;
use axum::body::Body;
use axum::http::StatusCode;
use axum::response::{AppendHeaders, IntoResponse, Response};
use pagerkit_web::ResponseParts;
use serde::Serialize;

use crate::{Error, Paged, PagedHtml, Reply};

impl<T: Serialize> IntoResponse for Paged<T> {
    fn into_response(self) -> Response {
        translated(self.into_response_parts())
    }
}

impl IntoResponse for PagedHtml {
    fn into_response(self) -> Response {
        translated(self.into_response_parts())
    }
}

impl IntoResponse for Reply {
    fn into_response(self) -> Response {
        translated(self.into_response_parts())
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        translated(self.to_response_parts())
    }
}

fn translated(parts: ResponseParts) -> Response {
    let status = StatusCode::from_u16(parts.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    // `html_errors` looks for it.
    let problem = parts.is_problem().then(|| Extension(parts.clone()));
    (
        status,
        problem,
        AppendHeaders(parts.headers),
        Body::from(parts.body),
    )
        .into_response()
}
