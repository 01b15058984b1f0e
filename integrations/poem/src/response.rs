//! Pages and errors as responses.

use pagerkit_web::ResponseParts;
use poem::http::StatusCode;
use poem::{IntoResponse, Response};
use serde::Serialize;

use crate::{Error, Paged, PagedHtml, Reply};

impl<T: Serialize + Send> IntoResponse for Paged<T> {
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

impl From<Error> for poem::Error {
    fn from(error: Error) -> Self {
        Self::from_response(error.into_response())
    }
}

fn translated(parts: ResponseParts) -> Response {
    let status = StatusCode::from_u16(parts.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    let response = Response::builder().status(status);
    let headers = parts.headers.into_iter();
    headers
        .fold(response, |response, (name, value)| {
            response.header(name, value)
        })
        .body(parts.body)
}
