//! Filters, and conditions on aggregates.

use crate::sql::{Comparison, Condition, ValueKind};
use pagerkit_core::Result;
use pagerkit_core::message::{quoted, unknown};

use super::{FieldTerm, NameResolver, NamedTerm, Projection, ReportPlan, refuse};
use crate::Filter;
use crate::query::QueryFilter;

pub(crate) const MOST_FILTERS: usize = 100;
const MOST_VALUES: usize = 1000;
const LONGEST_VALUE: usize = 2000;

/// Splits a filter's target into a name and an operator.
pub(crate) fn target<'a>(names: NameResolver<'_>, asked: &'a QueryFilter) -> (&'a str, &'a str) {
    let split = asked
        .target
        .rsplit_once("][")
        .filter(|_| names.shape.field(&asked.target).is_none());
    split.unwrap_or((&asked.target, "eq"))
}

pub(super) fn filters(
    names: NameResolver<'_>,
    asked: &[QueryFilter],
) -> Result<Vec<(FieldTerm, Condition)>> {
    check_size("filter", asked)?;
    let read = |asked: &QueryFilter| {
        let (name, operator) = target(names, asked);
        let has_filters = names
            .shape
            .field(name)
            .is_some_and(|field| field.column.filters.is_some());
        let NamedTerm { term, .. } = if has_filters { names.trusted() } else { names }.any(name)?;
        let Some(field) = term.field().filter(|_| !term.is_aggregate()) else {
            return Err(format!("{} is an aggregate; use having", quoted(name)));
        };
        let condition = condition(&term, operator, &field.operators(), asked)?;
        Ok((term, condition))
    };
    asked
        .iter()
        .map(|asked| read(asked).map_err(refuse(&asked.parameter)))
        .collect()
}

impl ReportPlan {
    /// Each condition that came from the request, with its parameter and what it tests.
    pub(crate) fn conditions(&self) -> impl Iterator<Item = (String, &FieldTerm, &Condition)> {
        let filters = self.filters.iter().map(|(term, condition)| {
            (
                format!("filter[{}]", term.field().map_or("", |field| &field.key)),
                term,
                condition,
            )
        });
        let having = self
            .having
            .iter()
            .map(|(at, condition)| ("having".into(), &self.terms[*at], condition));
        let pivoted = self.terms.iter().filter_map(|term| match term {
            FieldTerm::Aggregate(figure) => figure
                .only
                .as_deref()
                .map(|(term, condition)| ("pivot_value".into(), term, condition)),
            FieldTerm::Of(..) => None,
        });
        filters.chain(having).chain(pivoted)
    }

    pub(super) fn add_having(
        &mut self,
        names: NameResolver<'_>,
        asked: &[QueryFilter],
    ) -> Result<()> {
        check_size("having", asked)?;
        for asked in asked {
            let (name, operator) = target(names, asked);
            let cell = self
                .cells
                .iter()
                .find(|cell| cell.is_shown && cell.term.is_aggregate() && cell.name == name);
            let term = cell.map_or_else(
                || names.figure(name).map(|named| named.term),
                |cell| Ok(cell.term.clone()),
            );
            let term = term.map_err(refuse(&asked.parameter))?;
            if matches!(&term, FieldTerm::Aggregate(figure) if !figure.suits(&Vec::from_iter(&self.terms)))
            {
                return Err(refuse(&asked.parameter)(format!(
                    "{} must be shown to be used here",
                    quoted(name)
                )));
            }
            let condition = condition(&term, operator, &Filter::OPERATORS, asked)
                .map_err(refuse(&asked.parameter))?;
            let at = self.place(&term);
            self.having.push((at, condition));
        }
        Ok(())
    }
}

fn check_size(parameter: &str, asked: &[QueryFilter]) -> Result<()> {
    if asked.len() > MOST_FILTERS {
        return Err(refuse(parameter)(format!(
            "there can be at most {MOST_FILTERS}"
        )));
    }
    match asked.iter().map(|asked| asked.values.len()).sum::<usize>() > MOST_VALUES {
        true => Err(refuse(parameter)(format!(
            "they can have at most {MOST_VALUES} values in all"
        ))),
        false => Ok(()),
    }
}

/// The condition that a value is `text`, or else what was expected.
pub(super) fn compare(
    term: &FieldTerm,
    comparison: Comparison,
    text: &str,
) -> Result<Condition, String> {
    let condition = compare_as(term.kind_asked(), comparison, text)?;
    match term {
        FieldTerm::Of(_, Projection::Bucket(bucket)) if bucket.start_of(text).is_none() => {
            Err(format!(
                "expected a period such as {}, not {}",
                bucket.example(),
                quoted(text)
            ))
        }
        _ => Ok(condition),
    }
}

fn compare_as(kind: ValueKind, comparison: Comparison, text: &str) -> Result<Condition, String> {
    if text.len() > LONGEST_VALUE {
        return Err(format!("a value can have at most {LONGEST_VALUE} bytes"));
    }
    Condition::compare(kind, comparison, text)
        .map_err(|expected| format!("expected {expected}, not {}", quoted(text)))
}

fn condition(
    term: &FieldTerm,
    operator: &str,
    allowed: &[Filter],
    asked: &QueryFilter,
) -> Result<Condition, String> {
    let Some(operator) = Filter::named(operator).filter(|operator| allowed.contains(operator))
    else {
        return Err(match allowed {
            [] => "this field cannot be filtered".into(),
            _ => unknown(
                "operator",
                operator,
                allowed.iter().map(|operator| operator.name()),
            ),
        });
    };
    let text = asked.values.first().map_or("", String::as_str);
    let as_text = || compare_as(ValueKind::Text, Comparison::Eq, text).map(|_| text.to_owned());
    let condition = match operator {
        Filter::Contains => Condition::Contains(as_text()?),
        Filter::Glob => Condition::Glob(as_text()?),
        Filter::In => Condition::Any(
            asked
                .values
                .iter()
                .map(|text| compare(term, Comparison::Eq, text))
                .collect::<Result<_, _>>()?,
        ),
        Filter::Null => match ValueKind::Bool.parse(text) {
            Ok(is_null) => Condition::Null(is_null == true.into()),
            Err(expected) => return Err(format!("expected {expected}, not {}", quoted(text))),
        },
        _ => {
            use Comparison::{Eq, Ge, Gt, Le, Lt, Ne};
            compare(term, [Eq, Ne, Lt, Le, Gt, Ge][operator as usize], text)?
        }
    };
    Ok(if asked.is_inverted {
        Condition::Not(Box::new(condition))
    } else {
        condition
    })
}
