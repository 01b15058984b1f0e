//! What an HTTP client is told about an error.

use serde::Serialize;

use crate::{Error, ErrorKind};

/// An error as an HTTP client may see it. It serialises as an RFC 9457 problem.
///
/// A 500 has no `detail`. It says nothing of its
/// cause, so a database's words stay in your logs.
#[derive(Debug, Clone, Serialize)]
pub struct Problem {
    #[serde(rename = "type")]
    problem_type: &'static str,
    title: &'static str,
    status: u16,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    detail: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parameter: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nearest_page: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nearest_url: Option<String>,
}

impl Problem {
    /// The media type to send a serialised problem with.
    pub const CONTENT_TYPE: &'static str = "application/problem+json";

    /// The HTTP status: 302, 400, 404, 500 or 503.
    pub fn status(&self) -> u16 {
        self.status
    }

    /// The `Location` header of a redirect.
    pub fn location(&self) -> Option<&str> {
        self.nearest_url.as_deref().filter(|_| self.status == 302)
    }
}

impl Error {
    /// The HTTP answer to this error, for frameworks that have no integration.
    ///
    /// ```
    /// # use pagerkit_core::Error;
    /// assert_eq!(Error::adapter("connection lost").problem().status(), 500);
    /// ```
    pub fn problem(&self) -> Problem {
        let (status, code) = match self.kind() {
            ErrorKind::Redirect if self.nearest_url().is_some() => (302, None),
            ErrorKind::InvalidRequest => (400, Some("invalid_parameter")),
            ErrorKind::InvalidCursor => (400, Some("invalid_cursor")),
            ErrorKind::ExpiredCursor => (400, Some("expired_cursor")),
            ErrorKind::MismatchedCursor => (400, Some("mismatched_cursor")),
            ErrorKind::OutOfBounds => (404, Some("out_of_bounds")),
            ErrorKind::NoSuchItem => (404, Some("no_such_item")),
            ErrorKind::Unavailable => (503, Some("unavailable")),
            _ => (500, None),
        };
        let title = match status {
            302 => "Found",
            400 => "Bad Request",
            404 => "Not Found",
            503 => "Service Unavailable",
            _ => "Internal Server Error",
        };
        Problem {
            problem_type: "about:blank",
            title,
            status,
            code,
            detail: (status != 500).then(|| self.to_string()),
            parameter: self.parameter().map(str::to_owned),
            nearest_page: self.nearest_page(),
            nearest_url: self.nearest_url().map(str::to_owned),
        }
    }
}
