//! A report's request and response, in no framework's types.

use super::{Chunks, content_type};
use crate::Viewer;
use crate::output::Output;

/// What a report needs of an HTTP request.
#[derive(Debug)]
#[must_use]
pub struct ReportRequest {
    pub(super) url: String,
    headers: Vec<(String, String)>,
    pub(super) form: Option<Vec<u8>>,
    pub(super) viewer: Viewer,
}

impl ReportRequest {
    /// The most bytes of a form. Read no more, and answer a longer one with [`ReportResponse::form_too_long`].
    pub const MAX_FORM_LEN: usize = 1 << 20;

    /// A `GET` or `HEAD` by a viewer with no roles. `url` is the whole path and query, as the client sent them.
    pub fn new(url: impl Into<String>) -> Self {
        Self {
            url: url.into(),
            headers: Vec::new(),
            form: None,
            viewer: Viewer::new(),
        }
    }

    /// Adds headers. Give it all of them: deletes read cookies, and htmx asks by a header.
    pub fn headers(
        mut self,
        headers: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[u8]>)>,
    ) -> Self {
        for (name, value) in headers {
            let value = String::from_utf8_lossy(value.as_ref()).into_owned();
            self.headers
                .push((name.as_ref().to_ascii_lowercase(), value));
        }
        self
    }

    /// Makes it a `POST` with this body.
    pub fn form(mut self, body: impl Into<Vec<u8>>) -> Self {
        self.form = Some(body.into());
        self
    }

    /// Who asks.
    pub fn viewer(mut self, viewer: Viewer) -> Self {
        self.viewer = viewer;
        self
    }

    pub(super) fn cookie(&self, name: &str) -> Option<&str> {
        let mut cookies = self
            .values_of("cookie")
            .flat_map(|header| header.split(';'));
        cookies.find_map(|cookie| cookie.trim().strip_prefix(name)?.strip_prefix('='))
    }

    pub(super) fn values_of(&self, name: &str) -> impl Iterator<Item = &str> {
        let named = self.headers.iter().filter(move |(known, _)| known == name);
        named.map(|(_, value)| value.as_str())
    }
}

/// What a report answers.
#[derive(Debug)]
pub struct ReportResponse {
    pub(super) status: u16,
    pub(super) headers: Vec<(&'static str, String)>,
    pub(super) body: ResponseBody,
}

/// The body of a [`ReportResponse`]. A framework must send either kind, so there will be no more.
#[derive(Debug)]
pub enum ResponseBody {
    /// All of it.
    Whole(Vec<u8>),
    /// A long export, which is made as the client reads it.
    Streamed(Chunks),
}

impl ReportResponse {
    pub(super) fn new(status: u16, content_type: &str, body: impl Into<Vec<u8>>) -> Self {
        let headers = vec![
            ("content-type", content_type.into()),
            ("x-content-type-options", "nosniff".into()),
        ];
        Self {
            status,
            headers,
            body: ResponseBody::Whole(body.into()),
        }
    }

    pub(super) fn with(mut self, name: &'static str, value: impl Into<Option<String>>) -> Self {
        self.headers.extend(value.into().map(|value| (name, value)));
        self
    }

    pub(super) fn with_all(
        mut self,
        headers: impl IntoIterator<Item = (&'static str, String)>,
    ) -> Self {
        self.headers.extend(headers);
        self
    }

    pub(super) fn redirect(status: u16, url: String) -> Self {
        Self::new(status, content_type(Output::Text), "").with("location", url)
    }

    /// The 413 for a form of over [`MAX_FORM_LEN`](ReportRequest::MAX_FORM_LEN) bytes.
    pub fn form_too_long() -> Self {
        Self::new(
            413,
            content_type(Output::Text),
            "a form can have at most 1 MiB",
        )
    }

    /// Its HTTP status.
    pub fn status(&self) -> u16 {
        self.status
    }

    /// Its headers. Names are in lower case, and values are ASCII.
    pub fn headers(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.headers
            .iter()
            .map(|(name, value)| (*name, value.as_str()))
    }

    /// Its body.
    pub fn into_body(self) -> ResponseBody {
        self.body
    }
}
