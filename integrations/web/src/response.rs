//! Responses, in no framework's types.

use pagerkit_core::{Error, Page, PageInfo, Problem};
use serde::Serialize;

use crate::VARY;

/// A whole response, for an integration to translate.
///
/// ```
/// # use {pagerkit_core::Pager, pagerkit_web::ResponseParts};
/// let parts = ResponseParts::from_page(&Pager::new(2)?.paginate(vec![1, 2, 3], "/a")?);
/// assert_eq!((parts.status, parts.headers[0].1.as_str()), (200, "application/json"));
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ResponseParts {
    /// The HTTP status.
    pub status: u16,
    /// The headers, with names in lower case.
    pub headers: Vec<(&'static str, String)>,
    /// The body.
    pub body: Vec<u8>,
}

impl ResponseParts {
    /// A response of this type, with no other header.
    pub fn new(status: u16, content_type: &str, body: impl Into<Vec<u8>>) -> Self {
        Self {
            status,
            headers: vec![("content-type", content_type.into())],
            body: body.into(),
        }
    }

    /// The page JSON, with the page's headers.
    pub fn from_page<T: Serialize>(page: &Page<T>) -> Self {
        let body =
            refusal(page).map_or_else(|| serde_json::to_vec(page).map_err(Error::adapter), Err);
        match body {
            Ok(body) => Self::new(200, "application/json", body).with(page.headers()),
            Err(error) => Self::from_error(&error),
        }
    }

    /// A redirect, or an RFC 9457 problem. The cause of a 500 is logged through `tracing`, and never sent.
    pub fn from_error(error: &Error) -> Self {
        let problem = error.problem();
        let status = problem.status();
        if status >= 500 {
            tracing::error!(target: "pagerkit", %error, "could not serve a page");
        }
        match problem.location() {
            Some(url) => Self {
                status,
                headers: vec![("location", url.into())],
                body: Vec::new(),
            },
            None => Self::new(
                status,
                Problem::CONTENT_TYPE,
                serde_json::to_vec(&problem).unwrap_or_default(),
            ),
        }
    }

    /// Whether its body is an RFC 9457 problem.
    pub fn is_problem(&self) -> bool {
        self.headers
            .iter()
            .any(|(name, value)| *name == "content-type" && value == Problem::CONTENT_TYPE)
    }

    fn with(mut self, headers: impl IntoIterator<Item = (&'static str, String)>) -> Self {
        self.headers.extend(headers);
        self
    }
}

/// A page's HTML, for htmx or as a whole document.
pub fn html(page: &PageInfo, body: String, is_for_htmx: bool) -> ResponseParts {
    // htmx 2 would not show a 400, and so not the form's message.
    let status = if refusal(page).is_some() && !is_for_htmx {
        400
    } else {
        200
    };
    ResponseParts::new(status, "text/html; charset=utf-8", body)
        .with(page.headers())
        .with([("vary", VARY.into())])
}

/// The error that a page for a form stands for.
fn refusal(page: &PageInfo) -> Option<Error> {
    #[cfg(feature = "list")]
    return page.listing()?.refusal();
    #[cfg(not(feature = "list"))]
    {
        let _ = page;
        None
    }
}
