//! The pages around the reports.

use std::sync::Arc;

use axum::extract::{RawQuery, State};
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::{Html, IntoResponse, Response};
use pagerkit::html::__private::Escaped;
use pagerkit::report::__private::{document, framed, stylesheet};
use pagerkit::report::View;
use pagerkit_core::__private::url_component;

use super::Catalogue;

/// Every other path could be a table's.
const STYLES: &str =
    r#"<link rel="icon" href="data:,"><link rel="stylesheet" href="/?format=css">"#;
const HOME: &str = r#"<a class="pk-home" href="/" lang="en">All tables</a>"#;

pub(super) fn frame(view: &View) -> String {
    framed(view, STYLES, HOME)
}

fn page(top: &str, title: &str, body: &str) -> Html<String> {
    Html(document(
        r#"lang="en""#,
        title,
        STYLES,
        &format!(
            r#"{top}<div class="pk-report"><h1>{}</h1>{body}</div>"#,
            Escaped(title)
        ),
    ))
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
            stylesheet(),
        )
            .into_response();
    }
    let all = match catalogue.tables().await {
        Ok(all) => all,
        Err(error) => return failure(&error),
    };
    let of_kind = |is_view: bool| {
        all.iter()
            .filter(|table| table.is_view == is_view)
            .map(|table| (&table.name, &table.name))
            .collect()
    };
    let reports = catalogue
        .configured
        .iter()
        .map(|(name, title, ..)| (name, title))
        .collect();
    let body = [
        section("Reports", reports),
        section("Tables", of_kind(false)),
        section("Views", of_kind(true)),
    ]
    .concat();
    page(
        "",
        &catalogue.title,
        if body.is_empty() {
            r#"<p class="pk-empty">This database has no tables.</p>"#
        } else {
            &body
        },
    )
    .into_response()
}

/// Each link is a name and its label.
fn section(heading: &str, links: Vec<(&String, &String)>) -> String {
    let items = links.iter().map(|(name, label)| {
        format!(
            r#"<li><a class="pk-link" href="/{}">{}</a></li>"#,
            url_component(name),
            Escaped(label)
        )
    });
    if links.is_empty() {
        String::new()
    } else {
        format!(
            r#"<h2>{heading}</h2><ul class="pk-index">{}</ul>"#,
            String::from_iter(items)
        )
    }
}

pub(super) fn not_found(reason: &str) -> Response {
    (
        StatusCode::NOT_FOUND,
        page(
            HOME,
            "Not found",
            &format!(r#"<p class="pk-error">{}</p>"#, Escaped(reason)),
        ),
    )
        .into_response()
}

pub(super) fn failure(error: &anyhow::Error) -> Response {
    tracing::error!(target: "pagerkit", %error, "could not list the tables");
    let body = r#"<p class="pk-error">The database could not be read. The server's log has the cause.</p>"#;
    (
        StatusCode::INTERNAL_SERVER_ERROR,
        page(HOME, "Something went wrong", body),
    )
        .into_response()
}
