//! Mounts a report.

use axum::body::{self, Body};
use axum::extract::{OriginalUri, Request};
use axum::http::{Method, StatusCode};
use axum::response::{AppendHeaders, IntoResponse, Response};
use axum::routing::{MethodRouter, get};
use pagerkit_report::__private::{self as http, Call, LONGEST_FORM};
use pagerkit_report::{Report, Source};

/// The route of a report: its pages, exports and deletes. A `Viewer` in the request's extensions applies.
///
/// ```
/// # use pagerkit_report::{Report, Source};
/// let source = Source::adapter(|| Ok(vec![serde_json::json!({ "name": "Oslo" })]));
/// let app: axum::Router = axum::Router::new().route("/cities", pagerkit_axum::report(Report::new(), source));
/// ```
pub fn report<S: Clone + Send + Sync + 'static>(report: Report, source: Source) -> MethodRouter<S> {
    let handler = move |request: Request| respond(report.clone(), source.clone(), request);
    get(handler.clone()).post(handler)
}

/// Answers one request, for `pagerkit serve`, whose routes are not known in advance.
pub async fn respond(report: Report, source: Source, request: Request) -> Response {
    let (parts, form) = request.into_parts();
    let form = match parts.method == Method::POST {
        true => match body::to_bytes(form, LONGEST_FORM).await {
            Ok(form) => Some(form.to_vec()),
            Err(_) => return (StatusCode::PAYLOAD_TOO_LARGE, http::FORM_TOO_LONG).into_response(),
        },
        false => None,
    };
    let uri = parts
        .extensions
        .get::<OriginalUri>()
        .map_or(&parts.uri, |original| &original.0);
    let headers = parts.headers.iter().map(|(name, value)| {
        (
            name.to_string(),
            String::from_utf8_lossy(value.as_bytes()).into(),
        )
    });
    let call = Call {
        url: uri.path_and_query().map_or("/", |url| url.as_str()).into(),
        headers: headers.collect(),
        form,
        viewer: parts.extensions.get().cloned().unwrap_or_default(),
    };
    let reply = http::answer(report, source, call).await;
    let body = match reply.body {
        http::Body::Whole(bytes) => Body::from(bytes),
        http::Body::Streamed(chunks) => Body::from_stream(chunks),
    };
    let status = StatusCode::from_u16(reply.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    (status, AppendHeaders(reply.headers), body).into_response()
}
