//! django-filter's `price=5` and `price__gte=5`.

use pagerkit_core::list::{FieldInfo, FilterReader, Operator};
use pagerkit_core::message::{quoted, unknown};
use pagerkit_core::{Error, Result};

/// Django's `contains` and its like heed case, and ours do not, so only those with an `i` are here.
const LOOKUPS: [(&str, Operator); 11] = [
    ("exact", Operator::Eq),
    ("lt", Operator::Lt),
    ("lte", Operator::Le),
    ("gt", Operator::Gt),
    ("gte", Operator::Ge),
    ("range", Operator::Range),
    ("in", Operator::In),
    ("icontains", Operator::Contains),
    ("istartswith", Operator::StartsWith),
    ("iendswith", Operator::EndsWith),
    ("isnull", Operator::Null),
];

pub(crate) fn lookups_of(field: &FieldInfo) -> impl Iterator<Item = (&'static str, Operator)> {
    let is_allowed = |operator: Operator| {
        operator
            .expanded()
            .iter()
            .all(|each| field.operators().contains(each))
    };
    LOOKUPS
        .into_iter()
        .filter(move |(_, operator)| is_allowed(*operator))
}

pub(crate) fn read(reader: &mut FilterReader<'_>) -> Result<()> {
    let fields = reader.fields();
    let filterable = || fields.iter().filter(|field| !field.operators().is_empty());
    let named = |name: &str| filterable().find(|field| field.name() == name);
    let mut exact: Vec<(&FieldInfo, Vec<String>)> = Vec::new();
    for (name, value) in reader.parameters() {
        let refuse = |reason: String| Error::invalid_parameter(&name, reason);
        let (field, lookup) = match (named(&name), name.rsplit_once("__")) {
            (Some(field), _) => (field, "exact"),
            (None, Some((field, lookup))) => match named(field) {
                Some(field) => (field, lookup),
                None if LOOKUPS.iter().any(|(known, _)| *known == lookup) => {
                    return Err(refuse(unknown(
                        "field",
                        field,
                        filterable().map(FieldInfo::name),
                    )));
                }
                None => continue,
            },
            // It is the application's own.
            (None, None) => continue,
        };
        let Some((_, operator)) = lookups_of(field).find(|(known, _)| *known == lookup) else {
            return Err(refuse(unknown(
                "lookup",
                lookup,
                lookups_of(field).map(|(name, _)| name),
            )));
        };
        match (operator, value.split_once(',')) {
            (Operator::Eq, _) if name == field.name() => {
                match exact
                    .iter_mut()
                    .find(|(other, _)| other.name() == field.name())
                {
                    Some((_, values)) => values.push(value.into()),
                    None => exact.push((field, vec![value.into()])),
                }
            }
            (Operator::In, _) => reader.filter(&name, field.name(), operator, value.split(',')),
            (Operator::Range, Some((low, high))) => {
                reader.filter(&name, field.name(), Operator::Ge, [low]);
                reader.filter(&name, field.name(), Operator::Le, [high]);
            }
            (Operator::Range, None) if !value.trim().is_empty() => {
                return Err(refuse(format!(
                    "expected two values with a comma between them, not {}",
                    quoted(&value)
                )));
            }
            _ => reader.filter(&name, field.name(), operator, [value]),
        }
    }
    // A repeated name means any of its values.
    for (field, mut values) in exact {
        values.retain(|value| !value.trim().is_empty());
        let operator = if values.len() > 1 {
            Operator::In
        } else {
            Operator::Eq
        };
        reader.filter(field.name(), field.name(), operator, values);
    }
    Ok(())
}
