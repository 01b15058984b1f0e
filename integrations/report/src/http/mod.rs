//! A report over HTTP, for any framework. An integration only translates a `Call` and a `Reply`.

mod csrf;
mod stream;

use pagerkit_core::__private::web::{VARY, wants_fragment};
use pagerkit_core::__private::{Address, url_component};
use pagerkit_core::{Error, Pager, Problem, Result};
use pagerkit_html::__private::Escaped;

pub use stream::Chunks;
use stream::Sink;

use crate::delete::{Outcome, Posted};
use crate::output::Output;
use crate::question::Question;
use crate::view::{framed, stylesheet};
use crate::visit::Visit;
use crate::{Report, Source, View, Viewer};

/// The most bytes of a posted form that an integration should read.
pub const LONGEST_FORM: usize = 1 << 20;

pub const FORM_TOO_LONG: &str = "a form can have at most 1 MiB";

#[derive(Debug)]
pub struct Call {
    pub url: String,
    /// Names are in lower case.
    pub headers: Vec<(String, String)>,
    /// The body, if it is a `POST`.
    pub form: Option<Vec<u8>>,
    pub viewer: Viewer,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    /// Values are ASCII.
    pub headers: Vec<(&'static str, String)>,
    pub body: Body,
}

#[derive(Debug)]
pub enum Body {
    Whole(Vec<u8>),
    Streamed(Chunks),
}

impl Call {
    fn header(&self, name: &str) -> impl Iterator<Item = &str> {
        self.headers
            .iter()
            .filter(move |(known, _)| known == name)
            .map(|(_, value)| value.as_str())
    }
}

impl Reply {
    fn new(status: u16, content_type: &str, body: impl Into<Vec<u8>>) -> Self {
        let headers = vec![
            ("content-type", content_type.into()),
            ("x-content-type-options", "nosniff".into()),
        ];
        Self {
            status,
            headers,
            body: Body::Whole(body.into()),
        }
    }

    fn with(mut self, name: &'static str, value: impl Into<Option<String>>) -> Self {
        self.headers.extend(value.into().map(|value| (name, value)));
        self
    }

    fn redirect(status: u16, url: String) -> Self {
        Self::new(status, content_type(Output::Text), "").with("location", url)
    }
}

fn content_type(output: Output) -> &'static str {
    match output {
        Output::Html => "text/html; charset=utf-8",
        Output::Json => "application/json",
        Output::Csv => "text/csv; charset=utf-8",
        Output::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        Output::Text => "text/plain; charset=utf-8",
    }
}

/// Does the work on one of tokio's blocking threads.
pub async fn answer(report: Report, source: Source, call: Call) -> Reply {
    let address = report.address(&call.url);
    let question = Question::read(&address);
    if question.format == "css" && call.form.is_none() {
        return Reply::new(200, "text/css; charset=utf-8", stylesheet())
            .with("cache-control", "max-age=3600".to_owned());
    }
    let is_export = Output::named(&question.format).is_ok_and(Output::is_export);
    let turn = if is_export {
        source.exports.clone().acquire_owned().await.ok()
    } else {
        None
    };
    let (mut sink, reply) = Sink::new();
    tokio::task::spawn_blocking(move || {
        let exchange = Exchange {
            report,
            source,
            call,
            address,
            question,
        };
        let outcome = exchange.respond(&mut sink);
        sink.finish(outcome.map_err(|error| exchange.failure(&error)));
        drop(turn);
    });
    reply
        .await
        .unwrap_or_else(|_| problem(&Error::adapter("the report's thread ended")))
}

struct Exchange {
    report: Report,
    source: Source,
    call: Call,
    address: Address,
    question: Question,
}

impl Exchange {
    fn open(&self) -> Result<Visit> {
        Visit::open(&self.report, &self.source, &self.call.viewer)
    }

    /// With `None`, the reply is what was written to `sink`.
    fn respond(&self, sink: &mut Sink) -> Result<Option<Reply>> {
        if let Some(form) = &self.call.form {
            return self.post(form).map(Some);
        }
        let output = Output::named(&self.question.format)?;
        if output == Output::Html {
            let token = self
                .report
                .0
                .deletes()
                .then(|| csrf::Token::of(&self.call))
                .transpose()?;
            let view = self.open()?.view(
                &self.address,
                token.as_ref().map(|token| token.value.as_str()),
            )?;
            return Ok(Some(
                self.page(&view)?
                    .with("set-cookie", token.and_then(|token| token.cookie)),
            ));
        }
        let (reply, mut body) = (Reply::new(200, content_type(output), ""), Vec::new());
        if output.is_export() {
            sink.start(reply.with("content-disposition", self.attachment(output)));
            return self
                .open()?
                .write(&self.address, output, sink)
                .map(|_| None);
        }
        let page = self.open()?.write(&self.address, output, &mut body)?;
        Ok(Some(
            Reply {
                body: Body::Whole(body),
                ..reply
            }
            .with("link", page.map(|page| page.link_header())),
        ))
    }

    fn post(&self, form: &[u8]) -> Result<Reply> {
        if !self.report.0.deletes() {
            return Ok(self
                .refusal(405, "this report does not delete")
                .with("allow", "GET, HEAD".to_owned()));
        }
        let fields = Address::new(
            &Pager::default(),
            &format!("/?{}", String::from_utf8_lossy(form)),
        );
        let posted = Posted::read(fields.pairs());
        if !csrf::is_own(&self.call, &posted.csrf) {
            return Ok(self.refusal(
                403,
                "nothing was deleted, since the form is not from this page; load it again",
            ));
        }
        match self.open()?.delete(&posted, &self.address)? {
            Outcome::Shown(view) => self.page(&view),
            Outcome::GoTo(url) => Ok(Reply::redirect(303, url)),
        }
    }

    fn page(&self, view: &View) -> Result<Reply> {
        let html = match &self.report.0.layout {
            _ if wants_fragment(|name| self.call.header(name).any(|value| value == "true")) => {
                view.to_string()
            }
            Some(layout) => (layout.0)(view)?,
            None => self.document(view),
        };
        let reply = Reply::new(view.status, content_type(Output::Html), html)
            .with("vary", VARY.to_owned())
            .with("link", view.link_header.clone());
        Ok(match self.report.0.deletes() {
            true => reply
                .with("cache-control", "private, no-cache".to_owned())
                .with("x-frame-options", "SAMEORIGIN".to_owned()),
            false => reply,
        })
    }

    /// Its styles are linked, since a strict content security policy allows none inline.
    fn document(&self, view: &View) -> String {
        let styles = self.address.without(|_| true).and("format", "css");
        framed(
            view,
            &format!(r#"<link rel="stylesheet" href="{}">"#, Escaped(styles)),
            "",
        )
    }

    fn refusal(&self, status: u16, reason: &str) -> Reply {
        let mut view = View::new(&self.report, "");
        let back = if self.call.form.is_some() {
            self.address.clone()
        } else {
            self.address.without(|_| true)
        };
        view.refuse(
            status,
            reason,
            &format!(
                r#" <a href="{}" lang="en">Back to the report</a>"#,
                Escaped(back)
            ),
        );
        self.page(&view).unwrap_or_else(|_| {
            Reply::new(status, content_type(Output::Html), self.document(&view))
        })
    }

    fn failure(&self, error: &Error) -> Reply {
        let status = error.problem().status();
        let is_left = std::error::Error::source(error)
            .and_then(|source| source.downcast_ref::<std::io::Error>())
            .is_some_and(stream::is_client_gone);
        if status >= 500 && !is_left {
            tracing::error!(target: "pagerkit", %error, "could not serve a report");
        }
        // A person who follows an export's link is shown why it failed.
        let wants_html = Output::named(&self.question.format).is_ok_and(|output| {
            let is_browser = || {
                self.call
                    .header("accept")
                    .any(|types| types.contains("text/html"))
            };
            output == Output::Html || (output.is_export() && is_browser())
        });
        match status {
            302 => Reply::redirect(302, error.nearest_url().unwrap_or("/").into()),
            _ if !wants_html => problem(error),
            500 if self.call.form.is_some() => {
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
        let title = Some(self.question.title.as_str())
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

fn problem(error: &Error) -> Reply {
    let problem = error.problem();
    Reply::new(
        problem.status(),
        Problem::CONTENT_TYPE,
        serde_json::to_vec(&problem).unwrap_or_default(),
    )
}
