//! Mounts a report.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use actix_web::http::{Method, StatusCode};
use actix_web::web::{self, Bytes, Payload};
use actix_web::{HttpMessage, HttpRequest, HttpResponse, Route, guard};
use futures_core::Stream;
use pagerkit_report::http::{Chunks, ReportRequest, ReportResponse, ResponseBody};
use pagerkit_report::{Report, Source};

/// The route of a report: its pages, exports and deletes. A `Viewer` in the request's extensions applies.
///
/// ```
/// # use pagerkit_report::{Report, Source};
/// let source = Source::adapter(|| Ok(vec![serde_json::json!({ "name": "Oslo" })]));
/// let app = actix_web::App::new().route("/cities", pagerkit_actix::report(Report::new(), source));
/// ```
pub fn report(report: Report, source: Source) -> Route {
    let methods = guard::Any(guard::Get()).or(guard::Head()).or(guard::Post());
    web::route().guard(methods).to(move |request, form| {
        let (report, source) = (report.clone(), source.clone());
        async move {
            translated(match read(request, form).await {
                Some(request) => report.respond(&source, request).await,
                None => ReportResponse::form_too_long(),
            })
        }
    })
}

/// It is `None` if the form is too long.
async fn read(own: HttpRequest, form: Payload) -> Option<ReportRequest> {
    let request = ReportRequest::new(own.uri().path_and_query().map_or("/", |url| url.as_str()))
        .headers(own.headers())
        .viewer(own.extensions().get().cloned().unwrap_or_default());
    Some(match *own.method() {
        Method::POST => request.form(
            form.to_bytes_limited(ReportRequest::MAX_FORM_LEN)
                .await
                .ok()?
                .ok()?,
        ),
        _ => request,
    })
}

fn translated(response: ReportResponse) -> HttpResponse {
    let status = StatusCode::from_u16(response.status());
    let mut builder = HttpResponse::build(status.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR));
    for header in response.headers() {
        builder.append_header(header);
    }
    match response.into_body() {
        ResponseBody::Whole(bytes) => builder.body(bytes),
        ResponseBody::Streamed(chunks) => builder.streaming(AsBytes(chunks)),
    }
}

struct AsBytes(Chunks);

impl Stream for AsBytes {
    type Item = io::Result<Bytes>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        Pin::new(&mut self.0).poll_next(context).map_ok(Bytes::from)
    }
}
