//! Deleting rows: the controls, the confirmation, and the delete itself.

use crate::address::Address;
use crate::sql::KeyValue;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use pagerkit_core::{Error, ErrorKind, Result, Window};

use crate::lines::Line;
use crate::plan::ReportPlan;
use crate::query::{POSITION, ReportQuery};
use crate::rows::{InDatabase, RawRow};
use crate::run::ReportRun;
use crate::source::OpenSource;
use crate::table::Table;
use crate::view::{Block, HtmlTable, RowsForm, View};
use crate::{Row, Value};

const MOST_ROWS: usize = 1000;

/// What a posted form asks for.
#[derive(Debug, Default)]
pub(crate) struct DeleteForm {
    pub(crate) csrf: String,
    tokens: Vec<String>,
    is_confirmed: bool,
}

pub(crate) enum DeleteOutcome {
    Shown(View),
    GoTo(String),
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

impl ReportRun {
    pub(crate) fn delete(
        &mut self,
        posted: &DeleteForm,
        address: &Address,
    ) -> Result<DeleteOutcome> {
        if posted.tokens.is_empty() {
            return Ok(DeleteOutcome::GoTo(address.to_string()));
        }
        let (report, mut plan) = (self.report.clone(), self.plan(&ReportQuery::default())?);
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
                return Ok(DeleteOutcome::Shown(
                    self.confirmation(plan, rows, posted, address),
                ));
            }
            (Some(delete), ..) => (delete.0)(&rows, &self.viewer)?,
            (_, OpenSource::Sql(session), Some(tables)) => {
                let mut rows = InDatabase::new(session, &report.0, tables, &self.viewer, &plan)?;
                rows.delete(tables, expected)?
                    .then_some(())
                    .ok_or_else(changed)?;
            }
            _ => return Err(changed()),
        }
        // Beside bookmarks, no write drops the landmarks.
        #[cfg(feature = "landmarks")]
        if let Some(scope) = self.viewer.scope.as_deref().or(report.cache_scope())
            && !self.has_bookmarks(&plan)
            && let Err(error) = report.0.pager().invalidate(scope)
        {
            tracing::warn!(target: "pagerkit", %error, "could not clear the cache after a delete");
        }
        // The rows are gone, so a failure from here on must not look like one of the delete.
        Ok(DeleteOutcome::GoTo(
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
        mut plan: ReportPlan,
        rows: Vec<Row>,
        posted: &DeleteForm,
        address: &Address,
    ) -> View {
        plan.levels
            .iter()
            .for_each(|level| plan.cells[level.cell].is_shown = true);
        let (table, mut view) = (Table::new(self, plan).ungrouped(), self.report.empty_view());
        let lines = Vec::from_iter(rows.into_iter().map(Line::ungrouped));
        let html = HtmlTable::new(&table, view.title(), &lines, 0);
        let (csrf, to_confirm) = (posted.csrf.as_str(), Some(&posted.tokens[..]));
        view.set(
            Block::Table,
            RowsForm {
                html,
                address,
                csrf,
                to_confirm,
            },
        );
        view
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
                .without(|name| POSITION.contains(&name))
                .and("page", &(number - 1).to_string());
            if !self.requested_page(&plan, &query, &before)?.is_empty() {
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
