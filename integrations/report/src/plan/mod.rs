//! A query that has been checked against a shape: what to fetch, in which order, and how to group it.

mod columns;
mod filters;
mod identity;
mod levels;
mod names;
mod operand;
mod order;
mod pivot;
mod search;
mod sortable;
mod term;

use std::sync::Arc;

use crate::mistake::Mistake;
use crate::sql::Expression;
use pagerkit_core::message::{quoted, unknown};
use pagerkit_core::{Error, Result};

pub(crate) use columns::{MOST_SHOWN, PlannedColumn};
pub(crate) use filters::{Condition, target};
pub(crate) use levels::Level;
pub(crate) use names::{NameResolver, NamedTerm};
pub(crate) use operand::refusal;
use operand::test_of;
pub(crate) use order::SortTerm;
pub(crate) use search::RowSearch;
pub(crate) use sortable::sorted_name;
pub(crate) use term::{Aggregate, FieldTerm, Projection, Reducer};

use crate::query::ReportQuery;
use crate::{CsvStyle, Row, Value};

/// Finds the distinct values of the one term of a plan, as the source holds them.
pub(crate) type Distinct<'a> = &'a mut dyn FnMut(&ReportPlan, u64) -> Result<Vec<Value>>;

const LONGEST_TITLE: usize = 200;

#[derive(Debug, Clone, Default)]
pub(crate) struct ReportPlan {
    /// What each fetched row holds.
    pub(crate) terms: Vec<FieldTerm>,
    pub(crate) cells: Vec<PlannedColumn>,
    /// Whether each row is a group, of the terms that are no figures.
    pub(crate) is_summary: bool,
    /// Whether that is only to leave out rows that are alike.
    pub(crate) is_distinct: bool,
    pub(crate) filters: Vec<Condition>,
    pub(crate) search: RowSearch,
    /// Conditions on a fetched term.
    pub(crate) having: Vec<(usize, Condition)>,
    /// The columns of a pivot that the request has named.
    pivot_values: Vec<Condition>,
    /// Only the rows whose key has one of these values.
    pub(crate) among: Option<Vec<Vec<Value>>>,
    pub(crate) limit: Option<u64>,
    /// The order that the limit takes its rows in, which levels have no part in.
    pub(crate) limit_order: Vec<SortTerm>,
    pub(crate) order: Vec<SortTerm>,
    /// Where rows hold the values that settle any ties which that leaves, if they have no key.
    pub(crate) tie_breakers: Vec<usize>,
    /// The first name that was chosen to sort by, and whether it descends.
    pub(crate) sorted_by: Option<(String, bool)>,
    /// The order as people are told it: each label, and whether it descends.
    pub(crate) order_labels: Vec<(String, bool)>,
    /// Where a row holds the source's key.
    pub(crate) key: Vec<usize>,
    /// Whether cursors can page it.
    pub(crate) has_key: bool,
    pub(crate) levels: Vec<Level>,
    /// What the levels and the total show.
    pub(crate) figures: Vec<NamedTerm>,
    pub(crate) has_total: bool,
    /// Whether a list's subtotals were asked for their counts.
    pub(crate) counts_rows: bool,
    pub(crate) csv: CsvStyle,
    pub(crate) repeat: Option<u64>,
    pub(crate) chart: Option<Chart>,
    /// These are `None` for an adapter.
    expressions: Vec<Option<Expression>>,
    names: Arc<[String]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Chart {
    Bar,
    Line,
}

impl ReportPlan {
    pub(crate) fn new(
        names: NameResolver<'_>,
        query: &ReportQuery,
        distinct: Distinct<'_>,
    ) -> Result<Self> {
        if let Some(parameter) = query
            .built_by
            .as_ref()
            .filter(|_| !names.definition.has_builder())
        {
            return Err(Error::invalid_parameter(
                parameter,
                "this report has no builder",
            ));
        }
        if query.title.chars().count() > LONGEST_TITLE {
            return Err(refuse("title")(format!(
                "it can have at most {LONGEST_TITLE} characters"
            )));
        }
        let mut plan = Self {
            filters: filters::filters(names, &query.filters)?,
            search: RowSearch::new(names, &query.search)?,
            is_distinct: query.is_distinct,
            limit: positive(names, "limit", &query.limit)?,
            repeat: positive(names, "repeat", &query.repeat)?,
            csv: CsvStyle::of(names.definition, query)?,
            ..Self::default()
        };
        plan.choose_cells(names, query)?;
        plan.pivot(names, query, distinct)?;
        plan.add_having(names, &query.having)?;
        plan.add_levels(names, query)?;
        plan.add_order(names, query, distinct)?;
        plan.chart = plan.chart(&query.chart)?;
        Ok(plan.finished(names))
    }

    /// The distinct values of one term among the rows that pass `filters`, in its order.
    pub(crate) fn values_of(
        names: NameResolver<'_>,
        term: &FieldTerm,
        filters: Vec<Condition>,
    ) -> Self {
        let mut plan = Self {
            is_summary: true,
            filters,
            ..Self::default()
        };
        plan.add_cell(
            NamedTerm {
                name: String::new(),
                label: String::new(),
                term: term.clone(),
            },
            true,
        );
        plan.sort_by(term, false);
        plan.finished(names)
    }

    /// One term's values among the rows, each with its count, the commonest first. Filters on that term are left out.
    pub(crate) fn counts_of(&self, names: NameResolver<'_>, named: &NamedTerm) -> Self {
        let mut plan = Self {
            is_summary: true,
            filters: (self
                .filters
                .iter()
                .filter(|filter| filter.named.term != named.term))
            .cloned()
            .collect(),
            search: self.search.clone(),
            ..Self::default()
        };
        plan.add_cell(named.clone(), true);
        plan.add_cell(names.count(), true);
        plan.sort_by(&names.count().term, true);
        plan.sort_by(&named.term, false);
        plan.finished(names)
    }

    /// These fields of the rows, in no order.
    pub(crate) fn sample(names: NameResolver<'_>, terms: impl Iterator<Item = FieldTerm>) -> Self {
        Self {
            terms: terms.collect(),
            ..Self::default()
        }
        .finished(names)
    }

    fn finished(mut self, names: NameResolver<'_>) -> Self {
        let expression = |term: &FieldTerm| term.expression(names.shape.flavor()?);
        self.expressions = self.terms.iter().map(expression).collect();
        self.names = self.cells.iter().map(|cell| cell.name.clone()).collect();
        self
    }

    /// Where fetched rows hold `term`, which is added if need be.
    fn place(&mut self, term: &FieldTerm) -> usize {
        self.terms
            .iter()
            .position(|known| known == term)
            .unwrap_or_else(|| {
                self.terms.push(term.clone());
                self.terms.len() - 1
            })
    }

    fn chart(&self, name: &str) -> Result<Option<Chart>> {
        let chart = match name {
            "" => return Ok(None),
            "bar" => Chart::Bar,
            "line" => Chart::Line,
            _ => {
                return Err(Error::invalid_parameter(
                    "chart",
                    unknown("chart", name, ["bar", "line"]),
                ));
            }
        };
        let has_groups = self.is_summary && self.cells.iter().any(|cell| !cell.term.is_aggregate());
        let has_numbers = self
            .cells
            .iter()
            .any(|cell| cell.term.is_aggregate() && cell.can_be_number());
        match has_groups && has_numbers {
            true => Ok(Some(chart)),
            false => Err(Mistake::new(
                "no_chart",
                "it needs a group, and an aggregate that is a number",
            )
            .into_error("chart")),
        }
    }

    /// A fetched value as people and programs are given it.
    pub(crate) fn present(&self, at: usize, raw: &Value) -> Value {
        self.expressions[at].as_ref().map_or_else(
            || raw.clone(),
            |expression| expression.present(raw).into_owned(),
        )
    }

    /// A fetched row, with a value for each cell.
    pub(crate) fn row(&self, raw: &[Value]) -> Row {
        let values = self
            .cells
            .iter()
            .map(|cell| self.present(cell.at, &raw[cell.at]));
        Row {
            names: self.names.clone(),
            values: values.collect(),
        }
    }

    /// The level of groups whose value a cell is.
    pub(crate) fn level_of(&self, cell: usize) -> Option<usize> {
        self.levels.iter().position(|level| level.cell == cell)
    }

    pub(crate) fn is_pivot(&self) -> bool {
        self.cells.iter().any(|cell| cell.pivoted.is_some())
    }

    /// The cells that a table has, and where a row has each.
    pub(crate) fn shown(&self) -> impl Iterator<Item = (usize, &PlannedColumn)> {
        let leading = self.levels.iter().map(|level| level.cell);
        let others =
            (0..self.cells.len()).filter(|at| self.levels.iter().all(|level| level.cell != *at));
        leading
            .chain(others)
            .map(|at| (at, &self.cells[at]))
            .filter(|(_, cell)| cell.is_shown)
    }
}

fn positive(names: NameResolver<'_>, parameter: &str, text: &str) -> Result<Option<u64>> {
    let refuse = || {
        let mistake = Mistake::new(
            "wrong_value",
            format!("expected a whole number, 1 or more, not {}", quoted(text)),
        );
        mistake
            .field(names.words().say(parameter))
            .value(text, Some("10"))
            .into_error(parameter)
    };
    match text.trim() {
        "" => Ok(None),
        digits => digits
            .parse()
            .ok()
            .filter(|number| *number > 0)
            .map(Some)
            .ok_or_else(refuse),
    }
}

fn refuse<M: Into<Mistake>>(parameter: &str) -> impl Fn(M) -> Error {
    move |mistake| mistake.into().into_error(parameter)
}
