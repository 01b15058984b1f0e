//! Mounts a report.

use pagerkit_report::http::{ReportRequest, ReportResponse, ResponseBody};
use pagerkit_report::{Report, Source};
use poem::http::{Method, StatusCode};
use poem::{Body, Request, Response, RouteMethod, endpoint, get};

use crate::extract::url_of;

/// The route of a report: its pages, exports and deletes. A `Viewer` in the request's extensions applies.
///
/// ```
/// # use pagerkit_report::{Report, Source};
/// let source = Source::adapter(|| Ok(vec![serde_json::json!({ "name": "Oslo" })]));
/// let app = poem::Route::new().at("/cities", pagerkit_poem::report(Report::new(), source));
/// ```
pub fn report(report: Report, source: Source) -> RouteMethod {
    let handler = move |request: Request| {
        let (report, source) = (report.clone(), source.clone());
        async move {
            translated(match read(request).await {
                Some(request) => report.respond(&source, request).await,
                None => ReportResponse::form_too_long(),
            })
        }
    };
    get(endpoint::make(handler.clone())).post(endpoint::make(handler))
}

/// It is `None` if the form is too long.
async fn read(mut own: Request) -> Option<ReportRequest> {
    let request = ReportRequest::new(url_of(&own))
        .headers(own.headers())
        .viewer(own.data().cloned().unwrap_or_default());
    Some(match *own.method() {
        Method::POST => request.form(
            own.take_body()
                .into_bytes_limit(ReportRequest::MAX_FORM_LEN)
                .await
                .ok()?,
        ),
        _ => request,
    })
}

fn translated(response: ReportResponse) -> Response {
    let status = StatusCode::from_u16(response.status());
    let builder = Response::builder().status(status.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR));
    let builder = response.headers().fold(builder, |builder, (name, value)| {
        builder.header(name, value)
    });
    builder.body(match response.into_body() {
        ResponseBody::Whole(bytes) => Body::from(bytes),
        ResponseBody::Streamed(chunks) => Body::from_bytes_stream(chunks),
    })
}
