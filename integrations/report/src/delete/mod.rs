//! Deleting rows: the controls, the confirmation, and the delete itself.

mod confirmation;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use pagerkit_core::{Error, ErrorKind, Result, Window};

use crate::Value;
use crate::address::Address;
use crate::plan::ReportPlan;
use crate::query::ReportQuery;
use crate::rows::{InDatabase, RawRow};
use crate::run::ReportRun;
use crate::source::OpenSource;
use crate::sql::{KeyValue, SqlSession, TargetRows};
use crate::view::View;
pub(crate) use confirmation::Confirmations;
use confirmation::Doomed;

const MOST_ROWS: usize = 1000;

/// What a posted form asks for.
#[derive(Debug, Default)]
pub(crate) struct DeleteForm {
    pub(crate) csrf: String,
    tokens: Vec<String>,
    is_confirmed: bool,
    /// The [receipt](Doomed::receipt) of the confirmation that was shown.
    shown: Option<String>,
}

pub(crate) enum DeleteOutcome {
    Shown(View),
    /// Where to go, and how many rows were deleted.
    GoTo(String, usize),
}

/// Each row's key, as its controls post it. Rows with no key cannot be chosen.
pub(crate) fn row_tokens(plan: &ReportPlan, rows: &[RawRow]) -> Option<Vec<String>> {
    let token = |raw: &RawRow| {
        let key = Vec::from_iter(plan.key.iter().map(|at| KeyValue(raw[*at].clone())));
        Some(BASE64.encode(rmp_serde::to_vec(&key).ok()?))
    };
    let tokens: Option<Vec<String>> = rows.iter().map(token).collect();
    tokens.filter(|_| !plan.key.is_empty())
}

impl DeleteForm {
    /// A row's own button beats the checkboxes.
    pub(crate) fn read(fields: impl Iterator<Item = (String, String)>) -> Self {
        let (mut posted, mut only) = (Self::default(), None);
        for (name, value) in fields {
            match name.as_str() {
                "csrf" => posted.csrf = value,
                "row" => posted.tokens.push(value),
                "all" => posted.tokens.extend(value.split('.').map(String::from)),
                "shown" => posted.shown = Some(value),
                "only" => only = Some(vec![value]),
                "confirm" => posted.is_confirmed = value == "true",
                _ => {}
            }
        }
        let mut tokens = only.unwrap_or(posted.tokens);
        tokens.sort();
        tokens.dedup();
        Self { tokens, ..posted }
    }
}

impl ReportRun {
    pub(crate) fn delete(
        &mut self,
        posted: &DeleteForm,
        address: &Address,
    ) -> Result<DeleteOutcome> {
        let count = posted.tokens.len();
        if count == 0 {
            return Ok(DeleteOutcome::GoTo(address.to_string(), 0));
        }
        let mut plan = self.plan(&ReportQuery::default())?;
        plan.among = Some(self.keys(&posted.tokens)?);
        if !posted.is_confirmed {
            let doomed = self.doomed(&plan, count)?;
            return self
                .confirmation(plan, doomed, posted, address)
                .map(DeleteOutcome::Shown);
        }
        // The same confirmation may be running, and need a connection from the same pooler.
        self.connection.leave();
        let confirmations = self.source.confirmations.clone();
        confirmations.once(posted, || self.delete_rows(&plan, posted))?;
        // The rows are gone, so a failure from here on must not look like one of the delete.
        Ok(DeleteOutcome::GoTo(
            self.nearest(address)
                .unwrap_or_else(|_| address.to_string()),
            count,
        ))
    }

    /// The rows of a plan, if there are just `count`, and what else their delete would do.
    fn doomed(&mut self, plan: &ReportPlan, count: usize) -> Result<Doomed> {
        let rows = self.rows(plan)?.fetch(Window::new(0, count as u64 + 1))?;
        expect(rows.len(), count)?;
        let consequences = match self.definition().delete_with {
            Some(_) => Vec::new(),
            None => self
                .target(plan)
                .and_then(|(rows, session)| rows.consequences(session))?,
        };
        Ok(Doomed { rows, consequences })
    }

    fn delete_rows(&mut self, plan: &ReportPlan, posted: &DeleteForm) -> Result<()> {
        let (report, count) = (self.report.clone(), posted.tokens.len());
        if report.0.delete_with.is_none() {
            self.target(plan)
                .and_then(|(rows, session)| rows.lock(session))?;
        }
        let doomed = self.doomed(plan, count)?;
        if posted
            .shown
            .as_ref()
            .is_some_and(|shown| !doomed.is_as(plan, shown))
        {
            return Err(refusal(
                "nothing was deleted, since these rows have changed since they were shown",
            ));
        }
        match &report.0.delete_with {
            Some(delete) => {
                self.connection.leave();
                (delete.0)(
                    &Vec::from_iter(doomed.rows.iter().map(|raw| plan.row(raw))),
                    &self.viewer,
                )?;
            }
            None => {
                let (rows, session) = self.target(plan)?;
                expect(rows.delete(session, count as u64)? as usize, count)?;
            }
        }
        // Beside bookmarks, no write drops the landmarks.
        #[cfg(feature = "landmarks")]
        if let Some(scope) = self.viewer.scope.as_deref().or(report.cache_scope())
            && !self.has_bookmarks(plan)
            && let Err(error) = report.0.pager().invalidate(scope)
        {
            tracing::warn!(target: "pagerkit", %error, "could not clear the cache after a delete");
        }
        Ok(())
    }

    fn target(&mut self, plan: &ReportPlan) -> Result<(TargetRows, &mut SqlSession)> {
        let (OpenSource::Sql(session), Some(tables)) = (&mut self.connection, &self.shape.tables)
        else {
            return Err(crate::misdefined(
                "to delete from an adapter, a report needs delete_with",
            ));
        };
        let rows =
            InDatabase::new(session, &self.report.0, tables, &self.viewer, plan)?.target(tables)?;
        Ok((rows, session))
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
        tokens
            .iter()
            .map(key)
            .collect::<Option<_>>()
            .ok_or_else(|| Error::invalid_parameter("row", "it is not the key of a row"))
    }

    /// The address itself if its page still has rows, or else the nearest that has.
    fn nearest(&mut self, address: &Address) -> Result<String> {
        let query = self.query(address);
        let plan = self.plan(&query)?;
        let page = match self.requested_page(&plan, &query, address) {
            Ok(page) if !page.is_empty() => return Ok(address.to_string()),
            Ok(page) => page,
            Err(error) => return error.nearest_url().map(String::from).ok_or(error),
        };
        // With no count, the pager could not tell that the page before is there.
        if let Some(number) = page.number().filter(|number| *number > 1) {
            let before = self
                .without_bookmark(address)
                .without_position()
                .and(address.keys().page, &(number - 1).to_string());
            if !self.requested_page(&plan, &query, &before)?.is_empty() {
                return Ok(before.to_string());
            }
        }
        Ok(page.prev_link().unwrap_or(page.first_link()).url())
    }
}

fn expect(found: usize, expected: usize) -> Result<()> {
    match found {
        _ if found == expected => Ok(()),
        0 => Err(refusal(
            "these rows are no longer in the report; they may have been deleted already",
        )),
        _ => Err(refusal(
            "nothing was deleted, since some of these rows are no longer in the report",
        )),
    }
}

fn refusal(reason: &str) -> Error {
    Error::new(ErrorKind::InvalidRequest, reason)
}
