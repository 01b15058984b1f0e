//! Reads names such as `Total`, `date:month` and `sum:Total`. They only ever pick among the fields.

use std::sync::Arc;

use pagerkit_adapters::sql::report::{Bucket, Function};
use pagerkit_core::__private::{quoted, unknown};

use super::{Aspect, Figure, Reducer, Term};
use crate::definition::Definition;
use crate::shape::{Field, Shape};

const FUNCTION_LABELS: [&str; 6] = [
    "Count of", "Sum of", "Average", "Least", "Greatest", "Distinct",
];

#[derive(Debug, Clone)]
pub(crate) struct Named {
    /// Its key in JSON.
    pub(crate) name: String,
    pub(crate) label: String,
    pub(crate) term: Term,
}

#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    pub(crate) shape: &'a Shape,
    pub(crate) definition: &'a Definition,
    /// The definition may name hidden fields and its own aggregates. A request may not.
    pub(crate) is_trusted: bool,
}

impl Named {
    pub(crate) fn of(field: &Arc<Field>) -> Self {
        let term = match field.column.is_aggregate() {
            true => Term::Figure(Figure {
                reducer: Reducer::Own,
                of: Some(field.clone()),
                only: None,
            }),
            false => Term::value(field),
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
            term: Term::Figure(Figure::COUNT),
        }
    }
}

impl Names<'_> {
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
    pub(crate) fn value(&self, name: &str) -> Result<Named, String> {
        let named = self.any(name)?;
        match named.term {
            Term::Figure(_) => Err(format!(
                "{} is an aggregate, which cannot be used here",
                quoted(name)
            )),
            Term::Of(..) => Ok(named),
        }
    }

    /// A value of many rows. A field stands for its own aggregate.
    pub(crate) fn figure(&self, name: &str) -> Result<Named, String> {
        let named = if name == "count" {
            Named::count()
        } else {
            self.any(name)?
        };
        match named.term.plain_field() {
            _ if named.term.is_figure() => Ok(named),
            Some(field) => match self.own_aggregate(field) {
                Some(aggregate) => Ok(Named {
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

    pub(crate) fn own_aggregate(&self, field: &Arc<Field>) -> Option<Named> {
        self.aggregate(field.column.aggregate.as_ref()?, field)?
            .ok()
    }

    pub(crate) fn any(&self, name: &str) -> Result<Named, String> {
        if let Some(field) = self.field(name) {
            return Ok(Named::of(field));
        }
        let (prefix, suffix) = (name.split_once(':'), name.rsplit_once(':'));
        let figure =
            prefix.and_then(|(function, field)| self.aggregate(function, self.field(field)?));
        let bucket = || suffix.and_then(|(field, period)| Some(bucket(self.field(field)?, period)));
        match (figure.or_else(bucket), prefix, suffix) {
            (Some(found), ..) => found,
            _ if name == "count" => Ok(Named::count()),
            (_, Some((function, field)), _) if Function::named(function).is_some() => {
                Err(self.unknown(field))
            }
            (_, Some((function, field)), _) if self.field(field).is_some() => Err(unknown(
                "aggregate",
                function,
                Function::ALL.map(|(name, _)| name),
            )),
            (.., Some((field, period)))
                if Bucket::ALL.iter().any(|(known, _)| *known == period) =>
            {
                Err(self.unknown(field))
            }
            _ => Err(self.unknown(name)),
        }
    }

    fn aggregate(&self, function: &str, field: &Arc<Field>) -> Option<Result<Named, String>> {
        let (reducer, label) = match Function::named(function) {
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
        Some(Ok(Named {
            name: format!("{function}:{}", field.key),
            label: format!("{label} {}", field.label),
            term: Term::Figure(Figure {
                reducer,
                of: Some(field.clone()),
                only: None,
            }),
        }))
    }
}

fn bucket(field: &Arc<Field>, period: &str) -> Result<Named, String> {
    let Some((_, bucket)) = Bucket::ALL.into_iter().find(|(known, _)| *known == period) else {
        return Err(unknown("period", period, Bucket::ALL.map(|(name, _)| name)));
    };
    if !field.kind.is_date() || field.column.is_aggregate() {
        return Err(format!(
            "{} is no date, so it has no {period}",
            quoted(&field.key)
        ));
    }
    Ok(Named {
        name: format!("{}:{period}", field.key),
        label: format!("{} ({period})", field.label),
        term: Term::Of(field.clone(), Aspect::Bucket(bucket)),
    })
}
