//! Mounting a report in any web framework. Make a [`ReportRequest`] from the framework's request, give it
//! to [`Report::respond`], and send the [`ReportResponse`]. `examples/report_in_any_framework.rs` shows it.
//!
//! ```
//! # use pagerkit_report::{Report, Source, http::{ReportRequest, ResponseBody}};
//! # tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
//! let source = Source::adapter(|| Ok(vec![serde_json::json!({ "name": "Oslo" })]));
//! let request = ReportRequest::new("/cities").headers([("accept", "text/html")]);
//! let response = Report::new().respond(&source, request).await;
//!
//! assert_eq!(response.status(), 200);
//! match response.into_body() {
//!     ResponseBody::Whole(html) => assert!(String::from_utf8_lossy(&html).contains("Oslo")),
//!     ResponseBody::Streamed(_) => unreachable!("only a long export is streamed"),
//! }
//! # })
//! ```

mod csrf;
mod hang_up;
mod message;
mod notice;
mod stream;

use pagerkit_core::{Error, Problem, Result};
use pagerkit_web::{VARY, wants_fragment};

pub(crate) use csrf::random_token;
use hang_up::CancelOnDrop;
pub use message::{ReportRequest, ReportResponse, ResponseBody};
pub use stream::Chunks;
use stream::ExportSink;

use crate::address::{Address, url_component};
use crate::delete::{DeleteForm, DeleteOutcome};
use crate::output::Output;
use crate::query::ReportQuery;
use crate::run::ReportRun;
use crate::sql::Cancellation;
use crate::view::{Deleting, HtmlDocument, stylesheet};
use crate::words::ReportWords;
use crate::{Report, Source, View};

fn content_type(output: Output) -> &'static str {
    match output {
        Output::Html => "text/html; charset=utf-8",
        Output::Json => "application/json",
        Output::Csv => "text/csv; charset=utf-8",
        Output::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        Output::Text => "text/plain; charset=utf-8",
    }
}

impl Report {
    /// Answers a `GET`, `HEAD` or `POST`: a page, an export, a delete or a refusal.
    ///
    /// It needs a tokio runtime, on whose blocking threads it does the work. Dropping the future, or a streamed
    /// body, cancels the statement that is running. A delete goes on to its end.
    ///
    /// ```
    /// # use pagerkit_report::{Report, Source, http::ReportRequest};
    /// # tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
    /// let source = Source::adapter(|| Ok(vec![serde_json::json!({ "name": "Oslo" })]));
    /// let response = Report::new().respond(&source, ReportRequest::new("/cities?sort=size")).await;
    /// assert_eq!(response.status(), 400);
    /// # })
    /// ```
    pub fn respond(
        &self,
        source: &Source,
        request: ReportRequest,
    ) -> impl Future<Output = ReportResponse> + Send + use<> {
        respond(self.clone(), source.clone(), request)
    }
}

async fn respond(report: Report, source: Source, request: ReportRequest) -> ReportResponse {
    if request
        .form
        .as_ref()
        .is_some_and(|form| form.len() > ReportRequest::MAX_FORM_LEN)
    {
        return ReportResponse::form_too_long();
    }
    let address = report.address(&request.url);
    let query = ReportQuery::read(&address);
    if query.format == "css" && request.form.is_none() {
        return ReportResponse::new(200, "text/css; charset=utf-8", stylesheet())
            .with("cache-control", "max-age=3600".to_owned());
    }
    let is_export = query.output().is_ok_and(Output::is_export);
    let turn = if is_export {
        source.exports.clone().acquire_owned().await.ok()
    } else {
        None
    };
    let ((mut sink, response), guard) = (ExportSink::new(), CancelOnDrop::new(&source));
    let cancellation = request.form.is_none().then(|| guard.cancellation.clone());
    tokio::task::spawn_blocking(move || {
        let exchange = Exchange {
            report,
            source,
            request,
            address,
            query,
            cancellation,
        };
        let outcome = exchange.respond(&mut sink);
        sink.finish(outcome.map_err(|error| exchange.failure(&error)));
        drop(turn);
    });
    let mut response =
        (response.await).unwrap_or_else(|_| problem(&Error::adapter("the report's thread ended")));
    if let ResponseBody::Streamed(chunks) = &mut response.body {
        chunks.guard = Some(guard.into());
    }
    response
}

struct Exchange {
    report: Report,
    source: Source,
    request: ReportRequest,
    address: Address,
    query: ReportQuery,
    cancellation: Option<Cancellation>,
}

impl Exchange {
    fn open(&self) -> Result<ReportRun> {
        ReportRun::start(
            &self.report,
            &self.source,
            &self.request.viewer,
            self.cancellation.clone(),
        )
    }

    /// With `None`, the response is what was written to `sink`.
    fn respond(&self, sink: &mut ExportSink) -> Result<Option<ReportResponse>> {
        if let Some(form) = &self.request.form {
            return self.post(form).map(Some);
        }
        let output = self.query.output()?;
        if output == Output::Html {
            return self.html().map(Some);
        }
        let (response, mut body) = (
            ReportResponse::new(200, content_type(output), ""),
            Vec::new(),
        );
        if output.is_export() {
            sink.start(response.with("content-disposition", self.attachment(output)));
            return self
                .open()?
                .write(&self.address, output, sink)
                .map(|_| None);
        }
        let page = self.open()?.write(&self.address, output, &mut body)?;
        Ok(Some(
            ReportResponse {
                body: ResponseBody::Whole(body),
                ..response
            }
            .with_all(page.iter().flat_map(|page| page.headers())),
        ))
    }

    fn html(&self) -> Result<ReportResponse> {
        if !self.report.0.deletes() {
            let view = self.open()?.view(&self.address, None)?;
            return self.page(&view);
        }
        let token = csrf::CsrfToken::of(&self.request)?;
        let (deleted, said) = notice::take(&self.request, &self.address).unzip();
        let view = self.open()?.view(
            &self.address,
            Some(Deleting {
                csrf: &token.value,
                deleted,
            }),
        )?;
        Ok(self
            .page(&view)?
            .with("set-cookie", token.cookie)
            .with("set-cookie", said))
    }

    fn post(&self, form: &[u8]) -> Result<ReportResponse> {
        if !self.report.0.deletes() {
            return Ok(self
                .refusal(405, "this report does not delete")
                .with("allow", "GET, HEAD".to_owned()));
        }
        let posted = DeleteForm::read(form_urlencoded::parse(form).into_owned());
        if !csrf::is_own(&self.request, &posted.csrf) {
            return Ok(self.refusal(
                403,
                "nothing was deleted, since the form is not from this page; load it again",
            ));
        }
        let outcome = self.open()?.delete(&posted, &self.address)?;
        match outcome {
            DeleteOutcome::Shown(view) => self.page(&view),
            DeleteOutcome::GoTo(url, count) => {
                let notice = (count > 0).then(|| notice::set(&self.address, count));
                Ok(ReportResponse::redirect(303, url).with("set-cookie", notice))
            }
        }
    }

    fn page(&self, view: &View) -> Result<ReportResponse> {
        let html = match &self.report.0.layout {
            _ if wants_fragment(|name| {
                self.request.values_of(name).any(|value| value == "true")
            }) =>
            {
                view.to_string()
            }
            Some(layout) => (layout.0)(view)?,
            None => self.document(view),
        };
        let response = ReportResponse::new(view.status, content_type(Output::Html), html)
            .with("vary", VARY.to_owned())
            .with_all(view.headers.clone());
        Ok(match self.report.0.deletes() {
            true => response
                .with("cache-control", "private, no-cache".to_owned())
                .with("x-frame-options", "SAMEORIGIN".to_owned()),
            false => response,
        })
    }

    /// Its styles are linked, since a strict content security policy allows none inline.
    fn document(&self, view: &View) -> String {
        let styles_at = Some(self.address.bare().and("format", "css"));
        HtmlDocument { view, styles_at }.to_string()
    }

    fn refusal(&self, status: u16, reason: &str) -> ReportResponse {
        let mut view = View::new(&self.report, "");
        let back = if self.request.form.is_some() {
            self.address.clone()
        } else {
            self.address.bare()
        };
        view.refuse(
            status,
            reason,
            ReportWords::of(&self.report.0).say("back"),
            &back.to_string(),
        );
        self.page(&view).unwrap_or_else(|_| {
            ReportResponse::new(status, content_type(Output::Html), self.document(&view))
        })
    }

    fn failure(&self, error: &Error) -> ReportResponse {
        let status = error.problem().status();
        let is_left = std::error::Error::source(error)
            .and_then(|source| source.downcast_ref::<std::io::Error>())
            .is_some_and(stream::is_client_gone);
        if status >= 500 && !is_left {
            tracing::error!(target: "pagerkit", %error, "could not serve a report");
        }
        // A person who follows an export's link is shown why it failed.
        let wants_html = self.query.output().is_ok_and(|output| {
            let is_browser = || {
                self.request
                    .values_of("accept")
                    .any(|types| types.contains("text/html"))
            };
            output == Output::Html || (output.is_export() && is_browser())
        });
        match status {
            302 => ReportResponse::redirect(302, error.nearest_url().unwrap_or("/").into()),
            _ if !wants_html => problem(error),
            500 if self.report.0.show_errors == Some(true) => self.refusal(500, &error.to_string()),
            500 if self.request.form.is_some() => {
                self.refusal(500, "the delete failed; the server's log has the cause")
            }
            500 => self.refusal(
                500,
                "the report could not be made; the server's log has the cause",
            ),
            _ => self.refusal(status, &error.to_string()),
        }
    }

    /// Old clients read the plain name, and the others the one in UTF-8.
    fn attachment(&self, output: Output) -> String {
        let title = Some(self.query.title.as_str())
            .filter(|title| !title.trim().is_empty())
            .unwrap_or(self.report.0.title());
        let words = Vec::from_iter(
            title
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .filter(|word| !word.is_empty()),
        );
        let name = String::from_iter(
            if words.is_empty() {
                "report".into()
            } else {
                words.join("-")
            }
            .chars()
            .take(80),
        ) + "."
            + output.name();
        format!(
            r#"attachment; filename="{}"; filename*=UTF-8''{}"#,
            name.replace(|c: char| !c.is_ascii(), "_"),
            url_component(&name)
        )
    }
}

fn problem(error: &Error) -> ReportResponse {
    let problem = error.problem();
    ReportResponse::new(
        problem.status(),
        Problem::CONTENT_TYPE,
        serde_json::to_vec(&problem).unwrap_or_default(),
    )
}
