//! The series that a chart draws.

use crate::plan::{Aggregate, FieldTerm, PlannedColumn, Reducer};
use crate::sql::SqlAggregate;
use crate::table::Table;
use crate::{Row, Value};

/// The stylesheet has this many colours, and one for the rest.
const MOST_SERIES: usize = 8;

pub(super) struct Series {
    pub(super) label: String,
    /// Each row's number and its text, unless it is null.
    pub(super) points: Vec<Option<(f64, String)>>,
}

impl Series {
    /// The largest of these columns in their own order, and the rest as one. Averages and distinct
    /// counts cannot be put together, so it also says how many were left out.
    pub(super) fn largest(
        table: &Table,
        rows: &[&Row],
        columns: &[(usize, &PlannedColumn)],
    ) -> (Vec<Self>, usize) {
        let size = |at: usize| {
            rows.iter()
                .filter_map(|row| number(&row.values[at]))
                .map(f64::abs)
                .sum::<f64>()
        };
        let mut by_size = columns.to_vec();
        by_size.sort_by(|(one, _), (other, _)| size(*other).total_cmp(&size(*one)));
        let rest = by_size.split_off(by_size.len().min(MOST_SERIES));
        let kept = columns
            .iter()
            .filter(|(at, _)| by_size.iter().any(|(own, _)| own == at));
        let mut all = Vec::from_iter(kept.map(|(at, column)| Self {
            label: column.label.clone(),
            points: Vec::from_iter(rows.iter().map(|row| {
                Some((
                    number(&row.values[*at])?,
                    table.row_cell(*at, row).into_text(),
                ))
            })),
        }));
        let Some((first, combine)) = rest
            .first()
            .and_then(|(at, column)| Some((*at, combiner(&column.term)?)))
        else {
            return (all, rest.len());
        };
        let points = rows.iter().map(|row| {
            let together = rest
                .iter()
                .filter_map(|(at, _)| number(&row.values[*at]))
                .reduce(combine)?;
            Some((together, table.value(first, &together.into())))
        });
        all.push(Self {
            label: format!("{} ({})", table.words().say("others"), rest.len()),
            points: points.collect(),
        });
        (all, 0)
    }
}

fn combiner(term: &FieldTerm) -> Option<fn(f64, f64) -> f64> {
    let FieldTerm::Aggregate(Aggregate {
        reducer: Reducer::Builtin(function),
        ..
    }) = term
    else {
        return None;
    };
    match function {
        SqlAggregate::Count | SqlAggregate::Sum => Some(|one, other| one + other),
        SqlAggregate::Min => Some(f64::min),
        SqlAggregate::Max => Some(f64::max),
        SqlAggregate::Avg | SqlAggregate::Distinct => None,
    }
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().filter(|number| number.abs() < 1e300)
}
