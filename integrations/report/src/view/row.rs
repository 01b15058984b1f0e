//! A row's own page: its full values, links along its foreign keys, and the rows beside it.

use std::sync::Arc;

use askama::Template;
use pagerkit_core::list::FilterParameter;
use pagerkit_core::{ErrorKind, Result};

use super::look::ValueLook;
use super::{Block, View};
use crate::address::{Address, url_component};
use crate::around::no_such_row;
use crate::plan::ReportPlan;
use crate::query::{ROW, ReportQuery};
use crate::rows::RawRow;
use crate::run::ReportRun;
use crate::shape::{Field, url_name};
use crate::source::OpenSource;
use crate::sql::TableName;
use crate::table::{Cell, Table};
use crate::words::ReportWords;
use crate::{Filter, Row, Value};

/// A longer blob is shown as its start and its size, as in a list.
const LONGEST_BLOB: usize = 64 << 10;

#[derive(Template)]
#[template(path = "row.html")]
struct RowPage<'a> {
    words: ReportWords<'a>,
    back: Address,
    previous: Option<Address>,
    next: Option<Address>,
    values: Vec<(&'a str, ValueLook<'a>, Cell)>,
    /// Each other table whose rows refer to this one, with the link to those rows.
    referrers: Links,
}

/// Each name or label, and its URL.
type Links = Vec<(String, String)>;

impl ReportRun {
    /// The page of a row, in the list that `start` asks for.
    pub(super) fn row_address(&self, plan: &ReportPlan, raw: &RawRow, start: &Address) -> Address {
        self.key_texts(plan, raw)
            .iter()
            .fold(start.clone(), |address, text| address.and(ROW, text))
    }

    pub(super) fn row_view(
        &mut self,
        mut view: View,
        mut query: ReportQuery,
        address: &Address,
    ) -> Result<View> {
        let start = self
            .without_bookmark(address)
            .without(|name| name == ROW)
            .at_start();
        query.show.clear();
        let table = self.table_of(&query)?;
        let (plan, words) = (&table.plan, table.words());
        let (pager, request) = self.pager(plan, &query, &start)?;
        let request = self.around(plan, ROW, &query.row, request)?;
        let found =
            pager
                .neighbours(&mut *self.rows(plan)?, request)
                .map_err(|error| match error.kind() {
                    ErrorKind::NoSuchItem => no_such_row(&query.row),
                    _ => error,
                })?;
        let row = plan.row(found.item());
        let (parents, referrers) = self.foreign_links(&table, &row)?;
        let cells = plan
            .cells
            .iter()
            .enumerate()
            .filter(|(at, cell)| cell.is_shown || plan.level_of(*at).is_some());
        let values = cells.map(|(at, column)| {
            let mut cell = match &row.values[at] {
                Value::Bytes(bytes) if bytes.len() <= LONGEST_BLOB => hex::encode(bytes).into(),
                _ => table.row_cell(at, &row),
            };
            let parent = parents
                .iter()
                .find(|(name, _)| *name == column.name)
                .filter(|_| cell.plain_text().is_some());
            cell.0.url = parent.map(|(_, url)| url.clone()).or(cell.0.url);
            (
                column.label.as_str(),
                ValueLook::of(&row.values[at], &cell, words),
                cell,
            )
        });
        let around = self
            .definition()
            .around_key()
            .into_iter()
            .flat_map(|key| query.row.iter().map(move |text| (key, text)));
        let page = RowPage {
            words,
            back: around.fold(start.clone(), |back, (key, text)| back.and(key, text)),
            previous: found.prev().map(|raw| self.row_address(plan, raw, &start)),
            next: found.next().map(|raw| self.row_address(plan, raw, &start)),
            values: values.collect(),
            referrers,
        };
        view.set(Block::Table, page);
        Ok(view)
    }

    /// The rows that this one refers to, by its own columns, and those that refer to it.
    fn foreign_links(&mut self, table: &Table, row: &Row) -> Result<(Links, Links)> {
        let (definition, facts) = (
            &self.report.0,
            self.shape
                .tables
                .as_ref()
                .and_then(|tables| tables.table.as_ref()),
        );
        let (OpenSource::Sql(session), Some(facts), Some(url_of)) =
            (&mut self.connection, facts, &definition.row_pages)
        else {
            return Ok(Default::default());
        };
        // A link has only values that the page shows.
        let shown = |name: &str| {
            let key = &facts.column(name)?.name;
            let is_plain = |field: &&Arc<Field>| field.is_stored && field.key == *key;
            let (at, _) = table
                .plan
                .shown()
                .find(|(_, cell)| cell.term.plain_field().filter(is_plain).is_some())?;
            Some(row.values[at].to_string()).filter(|text| !text.trim().is_empty())
        };
        let link = |table: &str, pairs: Vec<(String, &str)>| {
            let pairs = pairs.iter().map(|(parameter, ours)| {
                Some(format!(
                    "{}={}",
                    url_component(parameter),
                    url_component(&shown(ours)?)
                ))
            });
            let (url, query) = (
                (url_of.0)(table)?,
                pairs.collect::<Option<Vec<String>>>()?.join("&"),
            );
            Some(format!(
                "{url}{}{query}",
                if url.contains('?') { '&' } else { '?' }
            ))
        };
        let filter = |theirs: &str| {
            FilterParameter::name_for(definition.filter_key(), &url_name(theirs), Filter::Eq)
        };
        let (all, mut parents) = (session.tables()?, Links::new());
        for key in &facts.foreign_keys {
            let Some(theirs) = TableName::find(&all, &key.table)
                .ok()
                .and_then(|name| session.table(name).ok())
            else {
                continue;
            };
            let pairs = key.pairs_with(&theirs).unwrap_or_default();
            let is_primary = theirs
                .keys
                .first()
                .is_some_and(|own| own.iter().eq(pairs.iter().map(|(_, their)| their)));
            let parameters = pairs.iter().map(|(our, their)| {
                (
                    if is_primary {
                        ROW.into()
                    } else {
                        filter(their)
                    },
                    our.as_str(),
                )
            });
            let url = link(theirs.name.name(), parameters.collect());
            parents.extend(
                pairs
                    .iter()
                    .filter_map(|(our, _)| Some((facts.column(our)?.name.clone(), url.clone()?))),
            );
        }
        let referrers = session
            .referrers(&facts.name)?
            .into_iter()
            .filter_map(|referrer| {
                let (name, columns) = (referrer.table.name(), &referrer.columns);
                let url = link(
                    name,
                    columns
                        .iter()
                        .map(|(their, our)| (filter(their), our.as_str()))
                        .collect(),
                )?;
                Some((
                    format!(
                        "{name} ({})",
                        Vec::from_iter(columns.iter().map(|(their, _)| &**their)).join(", ")
                    ),
                    url,
                ))
            });
        Ok((parents, referrers.collect()))
    }
}
