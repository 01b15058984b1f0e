//! The order of a result: its levels, then what was asked for, then whatever settles ties.

use crate::sql::SqlAggregate;
use pagerkit_core::message::quoted;
use pagerkit_core::sort::{KeyError, parse_terms};
use pagerkit_core::{Error, Result};

use super::{
    Aggregate, FieldTerm, NameResolver, NamedTerm, Projection, Reducer, ReportPlan, refuse,
};
use crate::misdefined;
use crate::query::ReportQuery;
use crate::shape::url_name;

#[derive(Debug, Clone, Copy)]
pub(crate) struct SortTerm {
    /// Where fetched rows hold its value.
    pub(crate) at: usize,
    pub(crate) descends: bool,
    /// The terms that have this tell all rows apart.
    pub(crate) is_unique: bool,
}

const MOST_UNSHOWN: usize = 16;

/// A word of `sort`, without its direction.
pub(crate) fn sorted_name(word: &str) -> &str {
    let name = word.trim().trim_start_matches('-');
    name.trim_end_matches(" desc").trim_end_matches(" asc")
}

type Chosen = Vec<(NamedTerm, bool)>;

impl ReportPlan {
    pub(super) fn add_order(&mut self, names: NameResolver<'_>, query: &ReportQuery) -> Result<()> {
        let (asked, default) = (self.asked_order(names, query)?, self.default_order(names)?);
        let direction = |term: &FieldTerm| {
            asked
                .iter()
                .chain(&default)
                .find(|(named, _)| named.term == *term)
                .is_some_and(|(_, descends)| *descends)
        };
        if self.limit.is_some() {
            let levels = std::mem::take(&mut self.levels);
            for (named, descends) in if asked.is_empty() { &default } else { &asked } {
                self.sort_by(&named.term, *descends);
            }
            self.settle_ties(names, query.has_cursor);
            (self.limit_order, self.levels) = (std::mem::take(&mut self.order), levels);
        }
        if let Some((name, letters)) = &query.split {
            let field = names
                .value(name)
                .map_err(refuse("split_col"))?
                .term
                .field()
                .cloned();
            if let Some(term) = field.map(|field| {
                FieldTerm::Of(
                    field,
                    letters.map_or(Projection::Exactly, Projection::Initials),
                )
            }) {
                self.push_order(&term, false);
                self.add_cell(
                    NamedTerm {
                        name: String::new(),
                        label: String::new(),
                        term,
                    },
                    false,
                );
            }
        }
        for at in 0..self.levels.len() {
            let term = self.cells[self.levels[at].cell].term.clone();
            self.sort_by(&term, direction(&term));
            self.levels[at].depth = self.order.len();
        }
        for (named, descends) in if asked.is_empty() { default } else { asked } {
            self.sort_by(&named.term, descends);
            let is_secret = named
                .term
                .field()
                .is_some_and(|field| field.column.is_hidden() && !field.is_sortable());
            self.sorted_by
                .extend((!is_secret).then(|| (url_name(&named.name), named.label, descends)));
        }
        for name in &query.ties {
            self.sort_by(&names.value(name).map_err(refuse("row_ids"))?.term, false);
        }
        self.settle_ties(names, query.has_cursor);
        Ok(())
    }

    /// What the result can be sorted by. A list can also be sorted by fields that it does not show.
    fn sortable(&self, names: NameResolver<'_>) -> Vec<NamedTerm> {
        let cells = self
            .cells
            .iter()
            .filter(|cell| cell.is_sortable || names.is_trusted);
        let mut all = Vec::from_iter(cells.map(|cell| NamedTerm {
            name: cell.name.clone(),
            label: cell.label.clone(),
            term: cell.term.clone(),
        }));
        let fields = names
            .shape
            .fields
            .iter()
            .filter(|field| !self.is_summary && !field.column.is_aggregate());
        let fields = fields.filter(|field| {
            (field.is_sortable() || names.is_trusted)
                && self.cells.iter().all(|cell| cell.name != field.key)
        });
        all.extend(fields.map(NamedTerm::of));
        all
    }

    /// Groups can also be sorted by the field of just one of their columns, or by a figure that is not shown.
    fn meant_by(
        &self,
        names: NameResolver<'_>,
        name: &str,
        shown: &[NamedTerm],
    ) -> Option<NamedTerm> {
        let named = names
            .any(name)
            .ok()
            .filter(|_| self.is_summary && !self.is_distinct)?;
        let is_its_column = |own: &&NamedTerm| {
            let is_pivoted =
                matches!(&own.term, FieldTerm::Aggregate(figure) if figure.only.is_some());
            !is_pivoted && own.term.field() == named.term.plain_field()
        };
        match (
            &named.term,
            &Vec::from_iter(shown.iter().filter(is_its_column))[..],
        ) {
            _ if named.term.field().is_some_and(|field| !field.is_sortable()) => None,
            (FieldTerm::Aggregate(figure), _) => {
                figure.suits(&Vec::from_iter(&self.terms)).then_some(named)
            }
            (FieldTerm::Of(_, Projection::Value), [only]) => Some(NamedTerm {
                name: named.name,
                ..(*only).clone()
            }),
            _ => None,
        }
    }

    fn read_order(&self, names: NameResolver<'_>, text: &str) -> Result<Chosen, String> {
        let mut sortable = self.sortable(names);
        for name in text.split(',').map(sorted_name).take(MOST_UNSHOWN) {
            if sortable.iter().all(|named| url_name(&named.name) != name) {
                let found = self.meant_by(names, name, &sortable);
                sortable.extend(found);
            }
        }
        let known = Vec::from_iter(sortable.iter().map(|named| url_name(&named.name)));
        let terms = parse_terms(text, &Vec::from_iter(known.iter().map(String::as_str)));
        Ok(terms
            .map_err(|error| error.to_string())?
            .into_iter()
            .map(|(at, descends)| (sortable[at].clone(), descends))
            .collect())
    }

    fn asked_order(&self, names: NameResolver<'_>, query: &ReportQuery) -> Result<Chosen> {
        let read = |text: &str| self.read_order(names, text).map_err(refuse("sort"));
        let mut chosen = read(&query.sort)?;
        for (field, descends) in &query.further_sorts {
            for (named, is_signed) in read(&url_name(field))? {
                if chosen.iter().all(|(earlier, _)| earlier.name != named.name) {
                    chosen.push((named, *descends || is_signed));
                }
            }
        }
        Ok(chosen)
    }

    fn default_order(&self, names: NameResolver<'_>) -> Result<Chosen> {
        let declared = names
            .definition
            .sort
            .as_deref()
            .filter(|_| !self.is_summary)
            .unwrap_or_default();
        let allowed = Vec::from_iter(
            declared
                .split(',')
                .filter(|word| !names.shape.forbids(word.trim())),
        );
        let mut chosen = self
            .read_order(names.trusted(), &allowed.join(","))
            .map_err(|reason| misdefined(format!("sort: {reason}")))?;
        if chosen.is_empty() {
            let takes_part = |named: &NamedTerm| {
                named
                    .term
                    .plain_field()
                    .is_some_and(|field| field.column.in_default_order == Some(true))
            };
            chosen.extend(
                self.sortable(names.trusted())
                    .into_iter()
                    .filter(takes_part)
                    .map(|named| (named, false)),
            );
        }
        Ok(chosen)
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
                true => FieldTerm::Aggregate(Aggregate {
                    reducer: Reducer::LeastSort,
                    of: Some(field.clone()),
                    only: None,
                }),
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
    pub(crate) fn explain_bad_key(&self, error: Error) -> Error {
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
        Error::invalid_parameter("cursor", reason)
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
            .key
            .iter()
            .map(|field| self.place(&FieldTerm::value(field)))
            .collect();
        self.has_key = !shape.key.is_empty();
        // The tie-breaker runs the way of the last term, so that one plain index serves both.
        let descends = self.order.last().is_some_and(|last| last.descends);
        let seeks = has_cursor
            || names.definition.pager().has_bookmarks()
            || names.definition.around_key().is_some();
        let unique = shape
            .key
            .iter()
            .chain(&shape.row_id)
            .filter(|_| is_sql || seeks);
        for field in unique {
            if let Some(converted) = shape.converted(field) {
                self.push_order(&FieldTerm::value(converted), descends);
            }
            self.push_order(&FieldTerm::value(field), descends)
                .is_unique = true;
        }
        // An adapter has an order of its own. Rows that tie on all of these are alike.
        for term in plain
            .into_iter()
            .filter(|_| is_sql && shape.key.is_empty() && shape.row_id.is_none())
        {
            match term {
                FieldTerm::Of(field, Projection::Value) => {
                    self.push_order(&FieldTerm::Of(field, Projection::Exactly), false)
                }
                _ => self.push_order(&term, false),
            };
        }
    }
}
