//! Mounts a report.

use std::io::{self, Cursor};

use pagerkit_report::http::{Chunks, ReportRequest, ReportResponse, ResponseBody};
use pagerkit_report::{Report, Source, Viewer};
use rocket::futures::TryStreamExt;
use rocket::http::{Method, Status};
use rocket::route::{Handler, Outcome};
use rocket::tokio::fs::File;
use rocket::tokio::io::{AsyncSeekExt, AsyncWriteExt};
use rocket::{Data, Request, Response, Route};

use crate::Error;

/// The routes of a report: its pages, exports and deletes. A `Viewer` in the request's local cache applies.
///
/// A long export goes to a temporary file first. Rocket ends a failed stream as it does a whole one, so the
/// client could not tell that rows are missing.
///
/// ```
/// # use pagerkit_report::{Report, Source};
/// let source = Source::adapter(|| Ok(vec![serde_json::json!({ "name": "Oslo" })]));
/// let app = rocket::build().mount("/cities", pagerkit_rocket::report(Report::new(), source));
/// ```
pub fn report(report: Report, source: Source) -> Vec<Route> {
    let handler = Mounted { report, source };
    [Method::Get, Method::Post]
        .map(|method| Route::new(method, "/", handler.clone()))
        .into()
}

#[derive(Clone)]
struct Mounted {
    report: Report,
    source: Source,
}

#[rocket::async_trait]
impl Handler for Mounted {
    async fn handle<'r>(&self, own: &'r Request<'_>, form: Data<'r>) -> Outcome<'r> {
        let response = match read(own, form).await {
            Some(request) => self.report.respond(&self.source, request).await,
            None => ReportResponse::form_too_long(),
        };
        match translated(response).await {
            Ok(response) => Outcome::Success(response),
            Err(error) => Outcome::from(own, Error::from(error)),
        }
    }
}

/// It is `None` if the form is too long.
async fn read<'r>(own: &'r Request<'_>, form: Data<'r>) -> Option<ReportRequest> {
    let headers = own
        .headers()
        .iter()
        .map(|header| (header.name.to_string(), header.value.into_owned()));
    let request = ReportRequest::new(own.uri().to_string())
        .headers(headers)
        .viewer(own.local_cache(Viewer::new).clone());
    if own.method() != Method::Post {
        return Some(request);
    }
    let form = form
        .open((ReportRequest::MAX_FORM_LEN + 1).into())
        .into_bytes()
        .await
        .ok()?;
    (form.len() <= ReportRequest::MAX_FORM_LEN).then(|| request.form(form.value))
}

async fn translated(response: ReportResponse) -> io::Result<Response<'static>> {
    let mut builder = Response::build();
    builder.status(Status::new(response.status()));
    for (name, value) in response.headers() {
        builder.raw_header_adjoin(name, value.to_owned());
    }
    match response.into_body() {
        ResponseBody::Whole(bytes) => builder.sized_body(bytes.len(), Cursor::new(bytes)),
        ResponseBody::Streamed(chunks) => builder.sized_body(None, spooled(chunks).await?),
    };
    Ok(builder.finalize())
}

async fn spooled(mut chunks: Chunks) -> io::Result<File> {
    let mut file = File::from_std(tempfile::tempfile()?);
    while let Some(chunk) = chunks.try_next().await? {
        file.write_all(&chunk).await?;
    }
    file.flush().await?;
    file.rewind().await?;
    Ok(file)
}
