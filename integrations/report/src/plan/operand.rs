//! Reads a request's texts as a test on a term. A value that a page shows finds its own row.

use pagerkit_core::list::Comparison;
use pagerkit_core::message::quoted;

use super::{FieldTerm, NamedTerm, Projection};
use crate::mistake::Mistake;
use crate::shape::Field;
use crate::sql::{Test, ValueKind};
use crate::{Filter, Value};

/// The test that an operator and its texts ask of a term.
///
/// A text that is no value of the term's kind may still be one that the database holds, such as `NaN`. It becomes
/// `RawText`, and [`ReportRun::check`](crate::run::ReportRun::check) refuses it unless some row has it.
pub(crate) fn test_of(
    named: &NamedTerm,
    operator: Filter,
    texts: &[String],
) -> Result<Test, Mistake> {
    let (term, kind) = (&named.term, named.term.kind_asked());
    if operator.is_textual() || operator == Filter::Null {
        let example = (operator == Filter::Null).then_some("true");
        let refuse = |reason: String| {
            Mistake::new("wrong_value", reason)
                .field(&named.label)
                .value(&texts.concat(), example)
        };
        return Test::parse(kind, operator, texts).map_err(refuse);
    }
    let column = term.plain_field().and_then(|field| field.value.as_ref());
    let is_equality = matches!(
        operator,
        Filter::Eq | Filter::Ne | Filter::In | Filter::NotIn
    );
    let (mut readable, mut others): (Vec<String>, Vec<Value>) = Default::default();
    for text in texts {
        let typed = column
            .and_then(|column| column.date_of_number(text))
            .unwrap_or(text.clone());
        match (refusal(named, &typed), column) {
            (None, _) => readable.push(typed),
            (Some(_), Some(column))
                if is_equality
                    && column.may_hold_others()
                    && ValueKind::Text.parse(text).is_ok() =>
            {
                others.push(Value::RawText(text.clone().into_bytes()));
                continue;
            }
            (Some(mistake), _) => return Err(mistake),
        }
        match column {
            _ if !is_equality => {}
            Some(column) => others.extend(column.other_forms(text)),
            // Values of no one kind may have a number as the text that was typed.
            None => others.extend((kind == ValueKind::Any).then(|| text.as_str().into())),
        }
    }
    if let Some(mistake) = term
        .plain_field()
        .and_then(|field| foreign_dates(field))
        .filter(|_| !readable.is_empty())
    {
        return Err(mistake);
    }
    // A day stands for all of its times.
    let kind = if kind == ValueKind::Date {
        ValueKind::Timestamp
    } else {
        kind
    };
    if others.is_empty() {
        return Ok(Test::parse(kind, operator, &readable)?);
    }
    let usual = (!readable.is_empty())
        .then(|| Test::parse(kind, Filter::In, &readable))
        .transpose()?;
    let equal = Test::Any(
        usual
            .into_iter()
            .chain(
                others
                    .into_iter()
                    .map(|value| Test::Compare(Comparison::Eq, value)),
            )
            .collect(),
    );
    Ok(if matches!(operator, Filter::Ne | Filter::NotIn) {
        Test::Not(equal.into())
    } else {
        equal
    })
}

/// Why a text is no value of a term's kind, if it is none.
pub(crate) fn refusal(named: &NamedTerm, text: &str) -> Option<Mistake> {
    let kind = named.term.kind_asked();
    let (reason, example) = match (kind.parse(text), &named.term) {
        (Err(reason), _) => (reason, example_of(kind)),
        (_, FieldTerm::Of(_, Projection::Bucket(bucket))) if bucket.start_of(text).is_none() => (
            format!(
                "expected a period such as {}, not {}",
                bucket.example(),
                quoted(text)
            ),
            Some(bucket.example()),
        ),
        _ => return None,
    };
    Some(
        Mistake::new("wrong_value", reason)
            .field(&named.label)
            .value(text, example),
    )
}

fn example_of(kind: ValueKind) -> Option<&'static str> {
    Some(match kind {
        ValueKind::Bool => "true",
        ValueKind::Integer => "12",
        ValueKind::Float | ValueKind::Decimal => "12.5",
        ValueKind::Date | ValueKind::Timestamp => "2025-03-01",
        ValueKind::Bytes => "0aff",
        _ => return None,
    })
}

/// The refusal to compare a field's dates, if the database cannot read them.
pub(super) fn foreign_dates(field: &Field) -> Option<Mistake> {
    let form = field.value.as_ref()?.foreign_dates()?;
    let reason = format!(
        "{} holds dates in the form {}, which SQLite cannot compare; store them as 2025-03-01, or look for their text",
        quoted(&field.key),
        quoted(form)
    );
    Some(
        Mistake::new("foreign_dates", reason)
            .field(&field.label)
            .value(form, None),
    )
}
