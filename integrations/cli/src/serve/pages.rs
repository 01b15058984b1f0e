//! The pages around the reports.

use std::sync::Arc;

use crate::escape::path_segment;
use askama::Template;
use axum::extract::{RawQuery, State};
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::{Html, IntoResponse, Response};
use pagerkit::ErrorKind;
use pagerkit::report::View;

use super::Catalogue;

#[derive(Template)]
#[template(path = "served.html")]
struct ServedPage<'a> {
    title: &'a str,
    base: &'a str,
    body: ServedBody<'a>,
}

enum ServedBody<'a> {
    Report(&'a View),
    Error(&'a str),
    /// Each heading, and the name and label of each link under it.
    Index(Vec<(&'a str, Vec<(&'a str, &'a str)>)>),
}

impl ServedBody<'_> {
    fn view(&self) -> Option<&View> {
        match self {
            Self::Report(view) => Some(view),
            _ => None,
        }
    }
}

/// A name as a segment of a path. A browser would resolve `.` and `..` however they are encoded, so those get a `~`.
pub(super) fn segment_of(name: &str) -> String {
    path_segment(name) + if is_dots(name) { "~" } else { "" }
}

pub(super) fn name_of(segment: &str) -> &str {
    segment
        .strip_suffix('~')
        .filter(|name| is_dots(name))
        .unwrap_or(segment)
}

fn is_dots(name: &str) -> bool {
    [".", ".."].contains(&name.trim_end_matches('~'))
}

pub(super) fn frame(view: &View, base: &str) -> String {
    ServedPage {
        title: view.title(),
        base,
        body: ServedBody::Report(view),
    }
    .to_string()
}

fn page(status: StatusCode, title: &str, base: &str, body: ServedBody<'_>) -> Response {
    (status, Html(ServedPage { title, base, body }.to_string())).into_response()
}

pub(super) async fn index(
    State(catalogue): State<Arc<Catalogue>>,
    RawQuery(query): RawQuery,
) -> Response {
    if query.as_deref() == Some("format=css") {
        return (
            [
                (CONTENT_TYPE, "text/css; charset=utf-8"),
                (CACHE_CONTROL, "max-age=3600"),
            ],
            [pagerkit::html::STYLESHEET, pagerkit::report::STYLESHEET].concat(),
        )
            .into_response();
    }
    let all = match catalogue.tables().await {
        Ok(all) => all,
        Err(error) => return failure(&error, &catalogue.base),
    };
    let of_kind = |is_view: bool| {
        let tables = all.iter().filter(|table| table.is_view() == is_view);
        tables.map(|table| (table.name(), table.name())).collect()
    };
    let reports = catalogue
        .configured
        .iter()
        .map(|(name, title, ..)| (&**name, &**title));
    let mut sections: Vec<(&str, Vec<_>)> = vec![
        ("Reports", reports.collect()),
        ("Tables", of_kind(false)),
        ("Views", of_kind(true)),
    ];
    sections.retain(|(_, links)| !links.is_empty());
    page(
        StatusCode::OK,
        &catalogue.title,
        &catalogue.base,
        ServedBody::Index(sections),
    )
}

pub(super) fn not_found(reason: &str, base: &str) -> Response {
    page(
        StatusCode::NOT_FOUND,
        "Not found",
        base,
        ServedBody::Error(reason),
    )
}

pub(super) fn failure(error: &anyhow::Error, base: &str) -> Response {
    tracing::error!(target: "pagerkit", %error, "could not list the tables");
    let (status, reason) = match error
        .downcast_ref::<pagerkit::Error>()
        .filter(|error| error.kind() == ErrorKind::Unavailable)
    {
        Some(busy) => (StatusCode::SERVICE_UNAVAILABLE, busy.to_string()),
        None => (
            StatusCode::INTERNAL_SERVER_ERROR,
            "The database could not be read. The server's log has the cause.".into(),
        ),
    };
    page(
        status,
        "Something went wrong",
        base,
        ServedBody::Error(&reason),
    )
}
