//! Mounts a report.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use actix_web::http::{Method, StatusCode};
use actix_web::web::{self, Bytes, Payload};
use actix_web::{HttpMessage, HttpRequest, HttpResponse, Route, guard};
use futures_core::Stream;
use pagerkit_report::__private::{self as http, Call, Chunks, LONGEST_FORM};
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
    web::route()
        .guard(methods)
        .to(move |request, form| respond(report.clone(), source.clone(), request, form))
}

async fn respond(
    report: Report,
    source: Source,
    request: HttpRequest,
    form: Payload,
) -> HttpResponse {
    let form = match request.method() == Method::POST {
        true => match form.to_bytes_limited(LONGEST_FORM).await {
            Ok(Ok(form)) => Some(form.to_vec()),
            _ => {
                return HttpResponse::PayloadTooLarge()
                    .content_type("text/plain; charset=utf-8")
                    .body(http::FORM_TOO_LONG);
            }
        },
        false => None,
    };
    let headers = request.headers().iter().map(|(name, value)| {
        (
            name.to_string(),
            String::from_utf8_lossy(value.as_bytes()).into(),
        )
    });
    let call = Call {
        url: request
            .uri()
            .path_and_query()
            .map_or("/", |url| url.as_str())
            .into(),
        headers: headers.collect(),
        form,
        viewer: request.extensions().get().cloned().unwrap_or_default(),
    };
    let reply = http::answer(report, source, call).await;
    let mut response = HttpResponse::build(
        StatusCode::from_u16(reply.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR),
    );
    reply
        .headers
        .into_iter()
        .for_each(|header| _ = response.append_header(header));
    match reply.body {
        http::Body::Whole(bytes) => response.body(bytes),
        http::Body::Streamed(chunks) => response.streaming(AsBytes(chunks)),
    }
}

struct AsBytes(Chunks);

impl Stream for AsBytes {
    type Item = io::Result<Bytes>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        Pin::new(&mut self.0).poll_next(context).map_ok(Bytes::from)
    }
}
