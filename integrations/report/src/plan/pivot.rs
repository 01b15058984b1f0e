//! Turns one field's values into columns.

use pagerkit_adapters::sql::report::{Comparison, Condition, Kind};
use pagerkit_core::__private::quoted;
use pagerkit_core::Result;

use super::filters::compare;
use super::{Distinct, Figure, Named, Names, Plan, Reducer, Term, refuse};
use crate::Value;
use crate::question::Question;

const MOST_COLUMNS: usize = 200;

impl Plan {
    /// Each figure gets a cell for each value, before its own, which is then the row's total.
    pub(super) fn pivot(
        &mut self,
        names: Names<'_>,
        question: &Question,
        distinct: Distinct<'_>,
    ) -> Result<()> {
        if question.pivot.is_empty() {
            return Ok(());
        }
        let by = names.value(&question.pivot).map_err(refuse("pivot"))?.term;
        let first = self
            .cells
            .iter()
            .position(|cell| cell.term.is_figure())
            .unwrap_or(self.cells.len());
        let totals = self.cells.split_off(first);
        let most = MOST_COLUMNS / totals.len().max(1);
        let mut values = given(&by, question)?;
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
                quoted(&question.pivot)
            );
            return Err(refuse("pivot")(reason));
        }
        for (value, condition) in values {
            for total in &totals {
                let Term::Figure(
                    figure @ Figure {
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
                    Named {
                        name,
                        label,
                        term: Term::Figure(Figure {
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

fn given(by: &Term, question: &Question) -> Result<Vec<(Value, Condition)>> {
    let given = question
        .pivot_values
        .iter()
        .take(MOST_COLUMNS + 1)
        .map(|text| Ok((text.as_str().into(), compare(by, Comparison::Eq, text)?)));
    let mut given = given
        .collect::<Result<Vec<(Value, Condition)>, String>>()
        .map_err(refuse("pivot_value"))?;
    match (
        question.pivot_null.as_str(),
        Kind::Bool.parse(&question.pivot_null),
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
