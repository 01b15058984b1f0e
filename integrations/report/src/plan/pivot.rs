//! Turns one field's values into columns.

use crate::sql::{Expression, Sql, Test, ValueKind};
use pagerkit_core::Result;
use pagerkit_core::message::quoted;

use super::{
    Aggregate, Condition, Distinct, FieldTerm, NameResolver, NamedTerm, Reducer, ReportPlan, refuse,
};
use crate::mistake::Mistake;
use crate::query::ReportQuery;
use crate::{Filter, Value};

const MOST_COLUMNS: usize = 200;

/// Which rows a pivot's column has.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum PivotValue {
    /// Those with a value that the source gave, which may be null.
    Stored(Value),
    /// Those that a filter would keep for a value from the request.
    Typed(Test),
}

impl PivotValue {
    pub(crate) fn passes(&self, value: &Value) -> bool {
        match self {
            Self::Stored(stored) => value.compare(stored).is_eq(),
            Self::Typed(test) => test.passes(value),
        }
    }

    pub(super) fn on(&self, expression: &Expression) -> Sql {
        match self {
            Self::Stored(stored) => expression.is(stored),
            Self::Typed(test) => expression.passes(test),
        }
    }
}

impl ReportPlan {
    /// Each figure gets a cell for each value, before its own, which is then the row's total.
    pub(super) fn pivot(
        &mut self,
        names: NameResolver<'_>,
        query: &ReportQuery,
        distinct: Distinct<'_>,
    ) -> Result<()> {
        if query.pivot.is_empty() {
            return Ok(());
        }
        let named = names.value(&query.pivot).map_err(refuse("pivot"))?;
        let (by, words) = (named.term.clone(), names.words());
        let first = self
            .cells
            .iter()
            .position(|cell| cell.term.is_aggregate())
            .unwrap_or(self.cells.len());
        let totals = self.cells.split_off(first);
        let most = MOST_COLUMNS / totals.len().max(1);
        let mut values = self.given(&named, query)?;
        if values.is_empty() {
            let plan = Self {
                search: self.search.clone(),
                ..Self::values_of(names, &by, self.filters.clone())
            };
            values = distinct(&plan, most as u64 + 1)?
                .into_iter()
                .map(|raw| (plan.present(0, &raw), PivotValue::Stored(raw)))
                .collect();
            // Databases differ on where they put it.
            values.sort_by_key(|(value, _)| *value == Value::Null);
        }
        if values.len() > most {
            let reason = format!(
                "{} would give more than {MOST_COLUMNS} columns; add a filter, or choose its values with pivot_value",
                quoted(&query.pivot)
            );
            return Err(Mistake::new("too_many", reason).into_error("pivot"));
        }
        for (value, condition) in values {
            for total in &totals {
                let FieldTerm::Aggregate(
                    figure @ Aggregate {
                        reducer: Reducer::Builtin(_),
                        ..
                    },
                ) = &total.term
                else {
                    return Err(refuse("pivot")(format!(
                        "{} is an aggregate of its own, which cannot be pivoted",
                        quoted(&total.name)
                    )));
                };
                let (name, heading) = match &value {
                    Value::Null => (format!("{}:null", total.name), words.say("none").to_owned()),
                    Value::Text(text) if text.trim().is_empty() => (
                        format!("{}={text}", total.name),
                        words.say("blank").to_owned(),
                    ),
                    value => (format!("{}={value}", total.name), value.to_string()),
                };
                let label = if totals.len() == 1 {
                    heading.clone()
                } else {
                    format!("{heading}: {}", total.label)
                };
                let only = Some(Box::new((by.clone(), condition.clone())));
                let at = self.add_cell(
                    NamedTerm {
                        name,
                        label,
                        term: FieldTerm::Aggregate(Aggregate {
                            only,
                            ..figure.clone()
                        }),
                    },
                    true,
                );
                self.cells[at].pivoted = Some(heading);
                // Its heading is one of that field's values.
                self.cells[at].is_exported &= by
                    .field()
                    .is_none_or(|field| field.column.export != Some(false));
            }
        }
        self.cells.extend(totals);
        Ok(())
    }

    fn given(&mut self, by: &NamedTerm, query: &ReportQuery) -> Result<Vec<(Value, PivotValue)>> {
        let mut given = Vec::new();
        for text in query.pivot_values.iter().take(MOST_COLUMNS + 1) {
            let condition = Condition::new(
                "pivot_value",
                by.clone(),
                Filter::Eq,
                std::slice::from_ref(text),
            )?;
            given.push((
                text.as_str().into(),
                PivotValue::Typed(condition.test.clone()),
            ));
            self.pivot_values.push(condition);
        }
        match (
            query.pivot_null.as_str(),
            ValueKind::Bool.parse(&query.pivot_null),
        ) {
            ("", _) | (_, Ok(Value::Bool(false))) => {}
            (_, Ok(_)) => given.push((Value::Null, PivotValue::Stored(Value::Null))),
            (_, Err(reason)) => return Err(refuse("pivot_null")(reason)),
        }
        Ok(given)
    }
}
