//! Filters, and conditions on aggregates.

use crate::sql::{Test, ValueKind};
use pagerkit_core::Result;
use pagerkit_core::list::{Comparison, FilterParameter};
use pagerkit_core::message::quoted;

use super::pivot::PivotValue;
use super::{FieldTerm, NameResolver, NamedTerm, Projection, ReportPlan, refuse};
use crate::Filter;
use crate::query::QueryFilter;

/// Splits a filter's target into a name and an operator.
pub(crate) fn target<'a>(names: NameResolver<'_>, asked: &'a QueryFilter) -> (&'a str, &'a str) {
    asked
        .parameter
        .field_and_operator(|name| names.shape.field(name).is_some())
}

pub(super) fn filters(
    names: NameResolver<'_>,
    asked: &[QueryFilter],
) -> Result<Vec<(FieldTerm, Test)>> {
    check_size(names.definition.filter_key(), asked)?;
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
        Ok(match names.definition.ignore_accents {
            Some(true) => (term, condition.ignoring_accents()),
            _ => (term, condition),
        })
    };
    asked
        .iter()
        .map(|asked| read(asked).map_err(refuse(&asked.name)))
        .collect()
}

impl ReportPlan {
    /// Each condition that came from the request, with its parameter and what it tests.
    pub(crate) fn conditions<'a>(
        &'a self,
        key: &'a str,
    ) -> impl Iterator<Item = (String, &'a FieldTerm, &'a Test)> {
        let filters = self.filters.iter().map(move |(term, condition)| {
            (
                format!("{key}[{}]", term.field().map_or("", |field| &field.key)),
                term,
                condition,
            )
        });
        let having = self
            .having
            .iter()
            .map(|(at, condition)| ("having".into(), &self.terms[*at], condition));
        let pivoted = self.terms.iter().filter_map(|term| match term {
            FieldTerm::Aggregate(figure) => match figure.only.as_deref()? {
                (term, PivotValue::Typed(test)) => Some(("pivot_value".into(), term, test)),
                (_, PivotValue::Stored(_)) => None,
            },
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
            let term = term.map_err(refuse(&asked.name))?;
            if matches!(&term, FieldTerm::Aggregate(figure) if !figure.suits(&Vec::from_iter(&self.terms)))
            {
                return Err(refuse(&asked.name)(format!(
                    "{} must be shown to be used here",
                    quoted(name)
                )));
            }
            let condition =
                condition(&term, operator, Filter::ALL, asked).map_err(refuse(&asked.name))?;
            let at = self.place(&term);
            self.having.push((at, condition));
        }
        Ok(())
    }
}

fn check_size(key: &str, asked: &[QueryFilter]) -> Result<()> {
    FilterParameter::check_size(key, asked.iter().map(|asked| &asked.parameter))
}

/// The test that an operator and its texts ask of a term, or else a message for the client.
pub(crate) fn test_of(
    term: &FieldTerm,
    operator: Filter,
    texts: &[String],
) -> Result<Test, String> {
    let kind = term.kind_asked();
    let test = Test::parse(kind, operator, texts)?;
    if operator.is_textual() || operator == Filter::Null {
        return Ok(test);
    }
    if let FieldTerm::Of(_, Projection::Bucket(bucket)) = term
        && let Some(text) = texts.iter().find(|text| bucket.start_of(text).is_none())
    {
        return Err(format!(
            "expected a period such as {}, not {}",
            bucket.example(),
            quoted(text)
        ));
    }
    // A column of no one kind may hold a number as the text that was typed.
    let or_as_text = |test: Test| {
        let numbers = texts
            .iter()
            .filter(|text| kind.parse(text).is_ok_and(|value| value.as_f64().is_some()));
        Test::Any(
            [test]
                .into_iter()
                .chain(numbers.map(|text| Test::Compare(Comparison::Eq, text.as_str().into())))
                .collect(),
        )
    };
    Ok(match (kind, operator, test) {
        // SQLite's dates may have times.
        (ValueKind::Date, ..) => Test::parse(ValueKind::Timestamp, operator, texts)?,
        (ValueKind::Any, _, Test::Not(equal)) => Test::Not(Box::new(or_as_text(*equal))),
        (ValueKind::Any, Filter::Eq | Filter::In, equal) => or_as_text(equal),
        (.., test) => test,
    })
}

fn condition(
    term: &FieldTerm,
    operator: &str,
    allowed: &[Filter],
    asked: &QueryFilter,
) -> Result<Test, String> {
    let test = test_of(
        term,
        Filter::among(operator, allowed)?,
        asked.parameter.values(),
    )?;
    Ok(match (asked.is_inverted, test) {
        (true, Test::Null(is_null)) => Test::Null(!is_null),
        (true, test) => Test::Not(Box::new(test)),
        (false, test) => test,
    })
}
