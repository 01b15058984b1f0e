//! Deleting rows: the controls, the confirmation, and the delete itself.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use pagerkit_adapters::sql::report::KeyValue;
use pagerkit_core::__private::{Address, for_report};
use pagerkit_core::{Error, ErrorKind, Result, Window};
use pagerkit_html::__private::Escaped;

use crate::lines::Line;
use crate::plan::Plan;
use crate::question::{POSITION, Question};
use crate::rows::{InDatabase, Raw};
use crate::source::Connection;
use crate::view::{Block, Painter, Table, View, put};
use crate::visit::Visit;
use crate::words::Words;
use crate::{Row, Value};

const MOST_ROWS: usize = 1000;

/// The rows of a page that can be chosen.
pub(crate) struct Selection {
    csrf: String,
    /// Each row's key.
    tokens: Vec<String>,
}

/// What a posted form asks for.
#[derive(Debug, Default)]
pub(crate) struct Posted {
    pub(crate) csrf: String,
    tokens: Vec<String>,
    is_confirmed: bool,
}

pub(crate) enum Outcome {
    Shown(View),
    GoTo(String),
}

impl Selection {
    pub(crate) fn of(plan: &Plan, rows: &[Raw], csrf: &str) -> Option<Self> {
        let token = |raw: &Raw| {
            Some(
                BASE64.encode(
                    rmp_serde::to_vec(&Vec::from_iter(
                        plan.key.iter().map(|at| KeyValue(raw[*at].clone())),
                    ))
                    .ok()?,
                ),
            )
        };
        let tokens = rows
            .iter()
            .map(token)
            .collect::<Option<_>>()
            .filter(|_| !plan.key.is_empty())?;
        Some(Self {
            csrf: csrf.into(),
            tokens,
        })
    }

    pub(crate) fn cell(&self, words: &Words<'_>, row: usize) -> String {
        let (token, select, delete) = (
            &self.tokens[row],
            Escaped(words.say("select")),
            Escaped(words.say("delete")),
        );
        let checkbox = format!(
            r#"<input type="checkbox" name="row" value="{token}" aria-label="{select} {}">"#,
            row + 1
        );
        format!(
            r#"<td class="pk-actions">{checkbox} <button name="only" value="{token}">{delete}</button></td>"#
        )
    }

    pub(crate) fn form(&self, words: &Words<'_>, address: &Address, table: &str) -> String {
        // Enter presses a form's first button, which must not be the first row's.
        let button = format!(
            r#"<button hidden></button>{table}<p class="pk-buttons pk-end"><button class="pk-link pk-button">{}</button></p>"#,
            Escaped(words.say("delete_selected"))
        );
        posted_form(address, &self.csrf, &button)
    }
}

fn posted_form(address: &Address, csrf: &str, content: &str) -> String {
    format!(
        r#"<form class="pk-rows" method="post" action="{}"><input type="hidden" name="csrf" value="{}">{content}</form>"#,
        Escaped(address),
        Escaped(csrf)
    )
}

impl Posted {
    /// A row's own button beats the checkboxes.
    pub(crate) fn read(fields: impl Iterator<Item = (String, String)>) -> Self {
        let (mut posted, mut only) = (Self::default(), None);
        for (name, value) in fields {
            match name.as_str() {
                "csrf" => posted.csrf = value,
                "row" => posted.tokens.push(value),
                "only" => only = Some(vec![value]),
                "confirm" => posted.is_confirmed = value == "true",
                _ => {}
            }
        }
        Self {
            tokens: only.unwrap_or(posted.tokens),
            ..posted
        }
    }
}

impl Visit {
    pub(crate) fn delete(&mut self, posted: &Posted, address: &Address) -> Result<Outcome> {
        if posted.tokens.is_empty() {
            return Ok(Outcome::GoTo(address.to_string()));
        }
        let (report, mut plan) = (self.report.clone(), self.plan(&Question::default())?);
        let keys = self.keys(&posted.tokens)?;
        let expected = keys.len();
        plan.among = Some(keys);
        let found = self
            .rows(&plan)?
            .fetch(Window::new(0, expected as u64 + 1))?;
        if found.len() != expected {
            return Err(changed());
        }
        let rows = Vec::from_iter(found.iter().map(|raw| plan.row(raw)));
        match (
            &report.0.delete_with,
            &mut self.connection,
            &self.shape.tables,
        ) {
            _ if !posted.is_confirmed => {
                return Ok(Outcome::Shown(
                    self.confirmation(plan, rows, posted, address),
                ));
            }
            (Some(delete), ..) => (delete.0)(&rows, &self.viewer)?,
            (_, Connection::Sql(session), Some(tables)) => {
                let mut rows = InDatabase::new(session, &report.0, tables, &self.viewer, &plan)?;
                rows.delete(tables, expected)?
                    .then_some(())
                    .ok_or_else(changed)?;
            }
            _ => return Err(changed()),
        }
        // Beside bookmarks, no write drops the landmarks.
        if !self.has_bookmarks(&plan)
            && let Err(error) = for_report::forget(report.0.pager(), self.viewer.scope.as_deref())
        {
            tracing::warn!(target: "pagerkit", %error, "could not clear the cache after a delete");
        }
        // The rows are gone, so a failure from here on must not look like one of the delete.
        Ok(Outcome::GoTo(
            self.nearest(address)
                .unwrap_or_else(|_| address.to_string()),
        ))
    }

    /// Tokens are the client's to forge.
    fn keys(&self, tokens: &[String]) -> Result<Vec<Vec<Value>>> {
        if tokens.len() > MOST_ROWS {
            return Err(Error::invalid_parameter(
                "row",
                format!("at most {MOST_ROWS} rows can be deleted at once"),
            ));
        }
        let key = |token: &String| {
            let values: Vec<KeyValue> = rmp_serde::from_slice(
                &BASE64
                    .decode(token)
                    .ok()
                    .filter(|bytes| bytes.len() <= 8192)?,
            )
            .ok()?;
            let fits = self.shape.key.iter().zip(&values).all(|(field, value)| {
                field
                    .value
                    .as_ref()
                    .is_none_or(|column| column.could_give(&value.0))
            });
            (fits && !values.is_empty() && values.len() == self.shape.key.len())
                .then(|| values.into_iter().map(|value| value.0).collect())
        };
        let mut tokens = Vec::from_iter(tokens);
        tokens.sort();
        tokens.dedup();
        tokens
            .into_iter()
            .map(key)
            .collect::<Option<_>>()
            .ok_or_else(|| Error::invalid_parameter("row", "it is not the key of a row"))
    }

    fn confirmation(
        &self,
        mut plan: Plan,
        rows: Vec<Row>,
        posted: &Posted,
        address: &Address,
    ) -> View {
        plan.levels
            .iter()
            .for_each(|level| plan.cells[level.cell].is_shown = true);
        plan.ungroup();
        let (painter, mut view) = (
            Painter::new(&self.report, &plan),
            View::new(&self.report, ""),
        );
        let say = |name: &str| Escaped(painter.words.say(name));
        let table = Table {
            painter: &painter,
            sorts_from: None,
            selection: None,
            offset: 0,
        };
        let mut html = format!(r#"<p class="pk-question">{}</p>"#, say("confirm"));
        html += &table.draw(
            view.title(),
            &Vec::from_iter(rows.into_iter().map(Line::Row)),
            address,
        );
        posted.tokens.iter().for_each(|token| {
            put!(
                html,
                r#"<input type="hidden" name="row" value="{}">"#,
                Escaped(token)
            )
        });
        put!(
            html,
            r#"<p class="pk-buttons"><button class="pk-link pk-button pk-danger" name="confirm" value="true">{}</button>"#,
            say("delete")
        );
        put!(
            html,
            r#"<a class="pk-link" href="{}">{}</a></p>"#,
            Escaped(address),
            say("cancel")
        );
        view.set(Block::Table, posted_form(address, &posted.csrf, &html));
        view
    }

    /// The address itself if its page still has rows, or else the nearest that has.
    fn nearest(&mut self, address: &Address) -> Result<String> {
        let question = self.question(address);
        let plan = self.plan(&question)?;
        let page = match self.page(&plan, &question, address) {
            Ok(page) if !page.is_empty() => return Ok(address.to_string()),
            Ok(page) => page,
            Err(error) => return error.nearest_url().map(String::from).ok_or(error),
        };
        // With no count, the pager could not tell that the page before is there.
        if let Some(number) = page.number().filter(|number| *number > 1) {
            let before = self
                .without_bookmark(address)
                .without(|name| POSITION.contains(&name))
                .and("page", &(number - 1).to_string());
            if !self.page(&plan, &question, &before)?.is_empty() {
                return Ok(before.to_string());
            }
        }
        Ok(page.prev_link().unwrap_or(page.first_link()).url())
    }
}

fn changed() -> Error {
    Error::new(
        ErrorKind::InvalidRequest,
        "nothing was deleted, since some of these rows are no longer in the report",
    )
}
