//! Turns one field's values into columns.

use crate::sql::{Comparison, Condition, ValueKind};
use pagerkit_core::Result;
use pagerkit_core::message::quoted;

use super::filters::compare;
use super::{Aggregate, Distinct, FieldTerm, NameResolver, NamedTerm, Reducer, ReportPlan, refuse};
use crate::Value;
use crate::query::ReportQuery;

const MOST_COLUMNS: usize = 200;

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
        let by = names.value(&query.pivot).map_err(refuse("pivot"))?.term;
        let first = self
            .cells
            .iter()
            .position(|cell| cell.term.is_aggregate())
            .unwrap_or(self.cells.len());
        let totals = self.cells.split_off(first);
        let most = MOST_COLUMNS / totals.len().max(1);
        let mut values = given(&by, query)?;
        if values.is_empty() {
            let plan = Self::values_of(names, &by, self.filters.clone());
            values = distinct(&plan, most as u64 + 1)?
                .into_iter()
                .map(|raw| (plan.present(0, &raw), Condition::Is(raw)))
                .collect();
            // Databases differ on where they put it.
            values.sort_by_key(|(value, _)| *value == Value::Null);
        }
        if values.len() > most {
            let reason = format!(
                "{} would give more than {MOST_COLUMNS} columns; add a filter, or choose its values with pivot_value",
                quoted(&query.pivot)
            );
            return Err(refuse("pivot")(reason));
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
                    Value::Null => (format!("{}:null", total.name), "(none)".to_owned()),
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
}

fn given(by: &FieldTerm, query: &ReportQuery) -> Result<Vec<(Value, Condition)>> {
    let given = query
        .pivot_values
        .iter()
        .take(MOST_COLUMNS + 1)
        .map(|text| Ok((text.as_str().into(), compare(by, Comparison::Eq, text)?)));
    let mut given = given
        .collect::<Result<Vec<(Value, Condition)>, String>>()
        .map_err(refuse("pivot_value"))?;
    match (
        query.pivot_null.as_str(),
        ValueKind::Bool.parse(&query.pivot_null),
    ) {
        ("", _) | (_, Ok(Value::Bool(false))) => {}
        (_, Ok(_)) => given.push((Value::Null, Condition::Null(true))),
        (text, Err(expected)) => {
            return Err(refuse("pivot_null")(format!(
                "expected {expected}, not {}",
                quoted(text)
            )));
        }
    }
    Ok(given)
}
