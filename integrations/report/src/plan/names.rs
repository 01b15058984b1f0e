//! Reads names such as `Total`, `date:month` and `sum:Total`. They only ever pick among the fields.

use std::sync::Arc;

use crate::sql::{Bucket, SqlAggregate};
use pagerkit_core::message::{quoted, unknown};

use super::{Aggregate, FieldTerm, Projection, Reducer};
use crate::definition::Definition;
use crate::shape::{Field, RowShape};

const FUNCTION_LABELS: [&str; 6] = [
    "Count of", "Sum of", "Average", "Least", "Greatest", "Distinct",
];

#[derive(Debug, Clone)]
pub(crate) struct NamedTerm {
    /// Its key in JSON.
    pub(crate) name: String,
    pub(crate) label: String,
    pub(crate) term: FieldTerm,
}

#[derive(Clone, Copy)]
pub(crate) struct NameResolver<'a> {
    pub(crate) shape: &'a RowShape,
    pub(crate) definition: &'a Definition,
    /// The definition may name hidden fields and its own aggregates. A request may not.
    pub(crate) is_trusted: bool,
}

impl NamedTerm {
    pub(crate) fn of(field: &Arc<Field>) -> Self {
        let term = match field.column.is_aggregate() {
            true => FieldTerm::Aggregate(Aggregate {
                reducer: Reducer::Own,
                of: Some(field.clone()),
                only: None,
            }),
            false => FieldTerm::value(field),
        };
        Self {
            name: field.key.clone(),
            label: field.label.clone(),
            term,
        }
    }

    pub(crate) fn count() -> Self {
        Self {
            name: "count".into(),
            label: "Count".into(),
            term: FieldTerm::Aggregate(Aggregate::COUNT),
        }
    }
}

impl NameResolver<'_> {
    pub(crate) fn trusted(self) -> Self {
        Self {
            is_trusted: true,
            ..self
        }
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = &Arc<Field>> {
        self.shape
            .fields
            .iter()
            .filter(|field| self.is_trusted || !field.column.is_hidden())
    }

    fn field(&self, name: &str) -> Option<&Arc<Field>> {
        self.shape
            .field(name)
            .filter(|field| self.is_trusted || !field.column.is_hidden())
    }

    pub(crate) fn unknown(&self, name: &str) -> String {
        unknown(
            "field",
            name,
            self.fields().map(|field| field.name.as_str()),
        )
    }

    /// A value of one row: a field, or a period of a date.
    pub(crate) fn value(&self, name: &str) -> Result<NamedTerm, String> {
        let named = self.any(name)?;
        match named.term {
            FieldTerm::Aggregate(_) => Err(format!(
                "{} is an aggregate, which cannot be used here",
                quoted(name)
            )),
            FieldTerm::Of(..) => Ok(named),
        }
    }

    /// A value of many rows. A field stands for its own aggregate.
    pub(crate) fn figure(&self, name: &str) -> Result<NamedTerm, String> {
        let named = if name == "count" {
            NamedTerm::count()
        } else {
            self.any(name)?
        };
        match named.term.plain_field() {
            _ if named.term.is_aggregate() => Ok(named),
            Some(field) => match self.own_aggregate(field) {
                Some(aggregate) => Ok(NamedTerm {
                    term: aggregate.term,
                    ..named
                }),
                None => Err(format!(
                    "{} needs an aggregate; choose one, as in {}",
                    quoted(name),
                    quoted(&format!("max:{name}"))
                )),
            },
            None => Err(format!("{} is no aggregate", quoted(name))),
        }
    }

    pub(crate) fn own_aggregate(&self, field: &Arc<Field>) -> Option<NamedTerm> {
        self.aggregate(field.column.aggregate.as_ref()?, field)?
            .ok()
    }

    pub(crate) fn any(&self, name: &str) -> Result<NamedTerm, String> {
        if let Some(field) = self.field(name) {
            return Ok(NamedTerm::of(field));
        }
        let (prefix, suffix) = (name.split_once(':'), name.rsplit_once(':'));
        let figure =
            prefix.and_then(|(function, field)| self.aggregate(function, self.field(field)?));
        let bucket = || suffix.and_then(|(field, period)| Some(bucket(self.field(field)?, period)));
        match (figure.or_else(bucket), prefix, suffix) {
            (Some(found), ..) => found,
            _ if name == "count" => Ok(NamedTerm::count()),
            (_, Some((function, field)), _) if SqlAggregate::named(function).is_some() => {
                Err(self.unknown(field))
            }
            (_, Some((function, field)), _) if self.field(field).is_some() => Err(unknown(
                "aggregate",
                function,
                SqlAggregate::ALL.map(|(name, _)| name),
            )),
            (.., Some((field, period)))
                if Bucket::ALL.iter().any(|(known, _)| *known == period) =>
            {
                Err(self.unknown(field))
            }
            _ => Err(self.unknown(name)),
        }
    }

    fn aggregate(&self, function: &str, field: &Arc<Field>) -> Option<Result<NamedTerm, String>> {
        let (reducer, label) = match SqlAggregate::named(function) {
            _ if self.is_trusted && self.definition.aggregates.contains_key(function) => {
                (Reducer::Named(function.into()), function)
            }
            None => return None,
            Some(known) if known.takes(field.kind) && !field.column.is_aggregate() => {
                (Reducer::Builtin(known), FUNCTION_LABELS[known as usize])
            }
            Some(_) => {
                return Some(Err(format!(
                    "the values of {} have no {function}",
                    quoted(&field.key)
                )));
            }
        };
        Some(Ok(NamedTerm {
            name: format!("{function}:{}", field.key),
            label: format!("{label} {}", field.label),
            term: FieldTerm::Aggregate(Aggregate {
                reducer,
                of: Some(field.clone()),
                only: None,
            }),
        }))
    }
}

fn bucket(field: &Arc<Field>, period: &str) -> Result<NamedTerm, String> {
    let Some((_, bucket)) = Bucket::ALL.into_iter().find(|(known, _)| *known == period) else {
        return Err(unknown("period", period, Bucket::ALL.map(|(name, _)| name)));
    };
    if !field.kind.is_date() || field.column.is_aggregate() {
        return Err(format!(
            "{} is no date, so it has no {period}",
            quoted(&field.key)
        ));
    }
    Ok(NamedTerm {
        name: format!("{}:{period}", field.key),
        label: format!("{} ({period})", field.label),
        term: FieldTerm::Of(field.clone(), Projection::Bucket(bucket)),
    })
}
