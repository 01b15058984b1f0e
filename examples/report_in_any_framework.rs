//! Mounting a report needs only a translation of the request and of the response. These are the `http` types.

use std::io;

use futures::stream::{self, BoxStream, StreamExt, TryStreamExt};
use http::{Method, Request, Response};
use pagerkit::report::http::{ReportRequest, ResponseBody};
use pagerkit::report::{Report, Source};

type Body = BoxStream<'static, io::Result<Vec<u8>>>;

/// The server should read at most `ReportRequest::MAX_FORM_LEN` bytes of a body.
async fn handle(
    report: &Report,
    source: &Source,
    request: Request<Vec<u8>>,
) -> http::Result<Response<Body>> {
    let (parts, body) = request.into_parts();
    let mut request =
        ReportRequest::new(parts.uri.path_and_query().map_or("/", |url| url.as_str()))
            .headers(&parts.headers)
            .viewer(parts.extensions.get().cloned().unwrap_or_default());
    if parts.method == Method::POST {
        request = request.form(body);
    }

    let response = report.respond(source, request).await;

    let mut builder = Response::builder().status(response.status());
    for (name, value) in response.headers() {
        builder = builder.header(name, value);
    }
    builder.body(match response.into_body() {
        ResponseBody::Whole(bytes) => stream::iter([Ok(bytes)]).boxed(),
        ResponseBody::Streamed(chunks) => chunks.boxed(),
    })
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let squares =
        Vec::from_iter((1..=20_000_u64).map(|n| serde_json::json!({ "n": n, "square": n * n })));
    let (report, source) = (
        Report::new().title("Squares"),
        Source::adapter(move || Ok(squares.clone())),
    );
    for url in [
        "/squares?page=100",
        "/squares?format=csv",
        "/squares?sort=cube",
    ] {
        let (head, body) = handle(&report, &source, Request::get(url).body(Vec::new())?)
            .await?
            .into_parts();
        let len = body.try_concat().await?.len();
        println!(
            "{url}: {}, {len} bytes of {:?}",
            head.status, head.headers["content-type"]
        );
    }
    Ok(())
}
