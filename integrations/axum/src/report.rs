//! Mounts a report.

use axum::body::{self, Body};
use axum::extract::{OriginalUri, Request};
use axum::http::{Method, StatusCode};
use axum::response::{AppendHeaders, IntoResponse, Response};
use axum::routing::{MethodRouter, get};
use pagerkit_report::http::{ReportRequest, ReportResponse, ResponseBody};
use pagerkit_report::{Report, Source};

/// The route of a report: its pages, exports and deletes. A `Viewer` in the request's extensions applies.
///
/// ```
/// # use pagerkit_report::{Report, Source};
/// let source = Source::adapter(|| Ok(vec![serde_json::json!({ "name": "Oslo" })]));
/// let app: axum::Router = axum::Router::new().route("/cities", pagerkit_axum::report(Report::new(), source));
/// ```
pub fn report<S: Clone + Send + Sync + 'static>(report: Report, source: Source) -> MethodRouter<S> {
    let handler = move |request: Request| async move {
        translated(match read(request).await {
            Some(request) => report.respond(&source, request).await,
            None => ReportResponse::form_too_long(),
        })
    };
    get(handler.clone()).post(handler)
}

/// It is `None` if the form is too long.
async fn read(request: Request) -> Option<ReportRequest> {
    let (parts, form) = request.into_parts();
    let uri = (parts.extensions.get::<OriginalUri>()).map_or(&parts.uri, |original| &original.0);
    let request = ReportRequest::new(uri.path_and_query().map_or("/", |url| url.as_str()))
        .headers(&parts.headers)
        .viewer(parts.extensions.get().cloned().unwrap_or_default());
    Some(match parts.method {
        Method::POST => request.form(
            body::to_bytes(form, ReportRequest::MAX_FORM_LEN)
                .await
                .ok()?,
        ),
        _ => request,
    })
}

fn translated(response: ReportResponse) -> Response {
    let status =
        StatusCode::from_u16(response.status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    let headers = Vec::from_iter(
        response
            .headers()
            .map(|(name, value)| (name, value.to_owned())),
    );
    let body = match response.into_body() {
        ResponseBody::Whole(bytes) => Body::from(bytes),
        ResponseBody::Streamed(chunks) => Body::from_stream(chunks),
    };
    (status, AppendHeaders(headers), body).into_response()
}
