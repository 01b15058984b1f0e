//! The order of a result: its levels, then what was asked for, then whatever settles ties.

use std::sync::Arc;

use pagerkit_core::message::quoted;
use pagerkit_core::sort::KeyError;
use pagerkit_core::{Error, Result};

use super::{
    Aggregate, Distinct, FieldTerm, NameResolver, NamedTerm, Projection, Reducer, ReportPlan,
    refuse,
};
use crate::Value;
use crate::query::ReportQuery;
use crate::shape::{Field, url_name};
use crate::sql::{Flavor, SqlAggregate};

#[derive(Debug, Clone, Copy)]
pub(crate) struct SortTerm {
    /// Where fetched rows hold its value.
    pub(crate) at: usize,
    pub(crate) descends: bool,
    /// The terms that have this tell all rows apart.
    pub(crate) is_unique: bool,
}

/// Rows with no key are sorted by so many of their columns, one by one, and then by all at once.
const MOST_TIE_COLUMNS: usize = 8;

/// Past so many different first letters, the rest keep their case where the database does not know it.
const MOST_INITIALS: u64 = 10_000;

impl ReportPlan {
    pub(super) fn add_order(
        &mut self,
        names: NameResolver<'_>,
        query: &ReportQuery,
        distinct: Distinct<'_>,
    ) -> Result<()> {
        let (asked, default) = (self.asked_order(names, query)?, self.default_order(names)?);
        let chosen = if asked.is_empty() { &default } else { &asked };
        let direction = |term: &FieldTerm| {
            let mut all = asked.iter().chain(&default);
            all.find(|(named, _)| named.term == *term)
                .is_some_and(|(_, descends)| *descends)
        };
        if self.limit.is_some() {
            let levels = std::mem::take(&mut self.levels);
            for (named, descends) in chosen {
                match named.term.as_subtotal() {
                    None => self.sort_by(&named.term, *descends),
                    Some((figure, _)) if self.is_summary => {
                        self.sort_by(&over(figure, None), *descends)
                    }
                    Some(_) => {}
                }
            }
            self.settle_ties(names, query.has_cursor);
            (self.limit_order, self.levels) = (std::mem::take(&mut self.order), levels);
        }
        if let Some((name, letters)) = &query.split {
            self.split_by(names, name, *letters, distinct)?;
        }
        let mut within = Vec::new();
        for at in 0..self.levels.len() {
            let cell = self.cells[self.levels[at].cell].clone();
            within.push(cell.at);
            for (named, descends) in chosen {
                if let Some((figure, _)) = named.term.as_subtotal() {
                    self.place_operand(&named.term);
                    self.sort_by(&over(figure, Some(within.clone())), *descends);
                }
            }
            self.sort_by(&cell.term, direction(&cell.term));
            self.levels[at].depth = self.order.len();
        }
        for (named, descends) in chosen
            .iter()
            .filter(|(named, _)| named.term.as_subtotal().is_none())
        {
            self.sort_by(&named.term, *descends);
        }
        for name in &query.ties {
            self.sort_by(&names.value(name).map_err(refuse("row_ids"))?.term, false);
        }
        self.settle_ties(names, query.has_cursor);
        self.describe_order(chosen, direction);
        if names.definition.sortable == Some(false) {
            self.cells
                .iter_mut()
                .for_each(|cell| cell.is_sortable = false);
        }
        Ok(())
    }

    /// Groups come before what was chosen, which sorts only within them. So they are named first.
    fn describe_order(
        &mut self,
        chosen: &[(NamedTerm, bool)],
        direction: impl Fn(&FieldTerm) -> bool,
    ) {
        let is_secret = |named: &NamedTerm| {
            named
                .term
                .field()
                .is_some_and(|field| field.column.is_hidden() && !field.is_sortable())
        };
        let told = Vec::from_iter(chosen.iter().filter(|(named, _)| !is_secret(named)));
        self.sorted_by = told
            .first()
            .map(|(named, descends)| (url_name(&named.name), *descends));
        let groups = Vec::from_iter(self.levels.iter().map(|level| &self.cells[level.cell]));
        let labels = |of_subtotals: bool| {
            let own = told
                .iter()
                .filter(move |(named, _)| named.term.as_subtotal().is_some() == of_subtotals);
            let own = own.filter(|(named, _)| groups.iter().all(|cell| cell.term != named.term));
            own.map(|(named, descends)| (named.label.clone(), *descends))
        };
        let of_groups = groups
            .iter()
            .filter(|_| !told.is_empty())
            .map(|cell| (cell.label.clone(), direction(&cell.term)));
        self.order_labels = labels(true).chain(of_groups).chain(labels(false)).collect();
    }

    fn split_by(
        &mut self,
        names: NameResolver<'_>,
        name: &str,
        letters: Option<u32>,
        distinct: Distinct<'_>,
    ) -> Result<()> {
        let Some(field) = names
            .value(name)
            .map_err(refuse("split_col"))?
            .term
            .field()
            .cloned()
        else {
            return Ok(());
        };
        let mut term = FieldTerm::Of(
            field.clone(),
            letters.map_or(Projection::Exactly, Projection::Initials),
        );
        let initials = names
            .shape
            .flavor()
            .and_then(|flavor| term.expression(flavor));
        if let Some((letters, initials)) = letters.zip(initials) {
            let found = distinct(
                &Self::values_of(names, &term, self.filters.clone()),
                MOST_INITIALS,
            )?;
            let value = Some(initials.with_capitals(found.iter().filter_map(Value::as_str)));
            term = FieldTerm::Of(
                Arc::new(Field {
                    value,
                    ..(*field).clone()
                }),
                Projection::Initials(letters),
            );
        }
        self.push_order(&term, false);
        self.add_cell(
            NamedTerm {
                name: String::new(),
                label: String::new(),
                term,
            },
            false,
        );
        Ok(())
    }

    /// A field's own value follows its sort expression, whose ties could otherwise mix two groups.
    pub(super) fn sort_by(&mut self, term: &FieldTerm, descends: bool) {
        if let Some((field, sort)) = term
            .plain_field()
            .and_then(|field| Some((field, field.sort_value.as_ref()?)))
        {
            // As a key it would split a group whose rows differ in it. Only a level needs it as one.
            let is_level = self
                .levels
                .iter()
                .any(|level| self.cells[level.cell].term == *term);
            let sort = match self.is_summary && !is_level && SqlAggregate::Min.takes(sort.kind) {
                true => FieldTerm::Aggregate(Aggregate::new(Reducer::LeastSort, field)),
                false => FieldTerm::Of(field.clone(), Projection::Sort),
            };
            self.push_order(&sort, descends);
        }
        // Databases differ on where null goes, and nobody's top ten are the groups with no figure.
        if let FieldTerm::Aggregate(figure) = term
            && let Some(lacking) = figure.lacking()
        {
            self.push_order(&FieldTerm::Aggregate(lacking), false);
        }
        self.push_order(term, descends);
    }

    /// The pager knows the order's terms only by their places, and takes a bad key for the server's fault.
    pub(crate) fn explain_bad_key(&self, parameter: &str, error: Error) -> Error {
        let key_of = |at: usize| quoted(self.terms[at].field().map_or("", |field| &field.key));
        let reason =
            match std::error::Error::source(&error).and_then(|source| source.downcast_ref()) {
                Some(KeyError::NotUnique) => {
                    let names = Vec::from_iter(self.key.iter().map(|at| key_of(*at))).join(", ");
                    format!(
                        "two rows have the same key ({names}), so a cursor could lose one; use page"
                    )
                }
                Some(KeyError::TooLong(term)) if *term < self.order.len() => {
                    format!(
                        "a value of {} is too long for a cursor; use page",
                        key_of(self.order[*term].at)
                    )
                }
                _ => return error,
            };
        Error::invalid_parameter(parameter, reason)
    }

    fn push_order(&mut self, term: &FieldTerm, descends: bool) -> &mut SortTerm {
        let at = self.place(term);
        let place = self
            .order
            .iter()
            .position(|sorted| sorted.at == at)
            .unwrap_or(self.order.len());
        if place == self.order.len() {
            self.order.push(SortTerm {
                at,
                descends,
                is_unique: false,
            });
        }
        &mut self.order[place]
    }

    fn settle_ties(&mut self, names: NameResolver<'_>, has_cursor: bool) {
        let shape = names.shape;
        let plain = Vec::from_iter(
            self.terms
                .iter()
                .filter(|term| !term.is_aggregate())
                .cloned(),
        );
        let is_sql = shape.flavor().is_some();
        if self.is_summary {
            plain.iter().for_each(|term| self.sort_by(term, false));
            let figure = plain
                .is_empty()
                .then_some(FieldTerm::Aggregate(Aggregate::COUNT));
            let keys = Vec::from_iter(
                self.terms
                    .iter()
                    .filter(|term| !term.is_aggregate())
                    .cloned()
                    .chain(figure),
            );
            keys.iter()
                .for_each(|term| self.push_order(term, false).is_unique = true);
            self.has_key = true;
            return;
        }
        self.key = shape
            .unique()
            .map(|field| self.place(&FieldTerm::value(field)))
            .collect();
        self.has_key = !self.key.is_empty();
        // The tie-breaker runs the way of the last term, so that one plain index serves both.
        let descends = self.order.last().is_some_and(|last| last.descends);
        let seeks = has_cursor
            || names.definition.pager().has_bookmarks()
            || names.definition.around_key().is_some()
            || names.definition.row_pages.is_some();
        for field in shape.unique().filter(|_| is_sql || seeks) {
            if let Some(converted) = shape.converted(field) {
                self.push_order(&FieldTerm::value(converted), descends);
            }
            self.push_order(&FieldTerm::value(field), descends)
                .is_unique = true;
        }
        // An adapter has an order of its own.
        if self.has_key || !is_sql {
            return;
        }
        // Rows that tie on all of these are alike. MySQL sorts by only the start of a long text.
        if plain.len() > MOST_TIE_COLUMNS || shape.flavor() == Some(Flavor::Mysql) {
            self.tie_breakers = plain.iter().map(|term| self.place(term)).collect();
        }
        for term in plain.into_iter().take(MOST_TIE_COLUMNS) {
            match term {
                FieldTerm::Of(field, Projection::Value) => {
                    self.push_order(&FieldTerm::Of(field, Projection::Exactly), false)
                }
                _ => self.push_order(&term, false),
            };
        }
    }
}

/// The same figure, over each row's group or over its own rows.
fn over(figure: &Aggregate, within: Option<Vec<usize>>) -> FieldTerm {
    FieldTerm::Aggregate(Aggregate {
        within,
        ..figure.clone()
    })
}
