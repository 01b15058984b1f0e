//! Errors as responses.

use std::error::Error as StdError;
use std::fmt;

use axum::Json;
use axum::http::StatusCode;
use axum::http::header::{CONTENT_TYPE, LOCATION};
use axum::response::{IntoResponse, Response};
use pagerkit_core::Problem;

/// A handler's error, as a redirect or an RFC 9457 problem.
///
/// Any error converts into it with `?`. A refused parameter is a 400, a page out of bounds a 404
/// and a redirect a 302. All else is a 500, whose cause is logged through `tracing` and never sent.
#[derive(Debug)]
pub struct Error(pagerkit_core::Error);

impl Error {
    /// The pagerkit error, to answer in a way of your own. Any other error is its source.
    pub fn into_inner(self) -> pagerkit_core::Error {
        self.0
    }
}

// This impl is why the type cannot be a `std::error::Error` itself.
impl<E: Into<Box<dyn StdError + Send + Sync>>> From<E> for Error {
    fn from(error: E) -> Self {
        Self(pagerkit_core::Error::adapter(error))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let problem = self.0.problem();
        let status = StatusCode::from_u16(problem.status());
        let status = status.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        if status.is_server_error() {
            tracing::error!(target: "pagerkit", error = %self.0, "could not serve a page");
        }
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
