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
        let response = error.into_response();
        // The error's data become the extensions of its response.
        let problem = response.data::<ResponseParts>().cloned();
        let mut error = Self::from_response(response);
        problem
            .into_iter()
            .for_each(|problem| error.set_data(problem));
        error
    }
}

fn translated(parts: ResponseParts) -> Response {
    let status = StatusCode::from_u16(parts.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    let mut response = Response::builder().status(status);
    if parts.is_problem() {
        // `html_errors` looks for it.
        response = response.extension(parts.clone());
    }
    let headers = parts.headers.into_iter();
    headers
        .fold(response, |response, (name, value)| {
            response.header(name, value)
        })
        .body(parts.body)
}
