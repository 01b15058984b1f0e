//! Reads names such as `Total`, `date:month` and `sum:Total`. They only ever pick among the fields.

use std::sync::Arc;

use crate::mistake::Mistake;
use crate::sql::{Arithmetic, Bucket, SqlAggregate};
use crate::words::ReportWords;
use pagerkit_core::message::{quoted, unknown};

use super::operand::foreign_dates;
use super::{Aggregate, FieldTerm, Projection, Reducer};
use crate::definition::Definition;
use crate::shape::{Field, RowShape};

/// A longer name is not searched for a sign of arithmetic.
const LONGEST_ARITHMETIC: usize = 512;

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
            true => FieldTerm::Aggregate(Aggregate::new(Reducer::Own, field)),
            false => FieldTerm::value(field),
        };
        Self {
            name: field.key.clone(),
            label: field.label.clone(),
            term,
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

    pub(crate) fn words(&self) -> ReportWords<'_> {
        ReportWords::of(self.definition)
    }

    fn unknown(&self, name: &str) -> Mistake {
        let reason = unknown(
            "field",
            name,
            self.fields().map(|field| field.name.as_str()),
        );
        Mistake::new("unknown_field", reason).field(name)
    }

    pub(crate) fn count(&self) -> NamedTerm {
        NamedTerm {
            name: "count".into(),
            label: self.words().say("count").into(),
            term: FieldTerm::Aggregate(Aggregate::COUNT),
        }
    }

    /// A value of one row: a field, a period of a date, or arithmetic.
    pub(crate) fn value(&self, name: &str) -> Result<NamedTerm, Mistake> {
        let named = self.any(name)?;
        let reason = || {
            format!(
                "{} is an aggregate, which cannot be used here",
                quoted(name)
            )
        };
        if named.term.is_aggregate() {
            Err(Mistake::from(reason()).about(name))
        } else {
            Ok(named)
        }
    }

    /// A value of many rows. A field stands for its own aggregate.
    pub(crate) fn figure(&self, name: &str) -> Result<NamedTerm, Mistake> {
        let named = if name == "count" {
            self.count()
        } else {
            self.any(name)?
        };
        let reason = match named.term.plain_field() {
            _ if named.term.is_aggregate() => return Ok(named),
            Some(field) => match self.own_aggregate(field) {
                Some(aggregate) => {
                    return Ok(NamedTerm {
                        term: aggregate.term,
                        ..named
                    });
                }
                None => format!(
                    "{} needs an aggregate; choose one, as in {}",
                    quoted(name),
                    quoted(&format!("max:{name}"))
                ),
            },
            None => format!("{} is no aggregate", quoted(name)),
        };
        Err(Mistake::new("no_function", reason)
            .field(&named.label)
            .about(name))
    }

    pub(crate) fn own_aggregate(&self, field: &Arc<Field>) -> Option<NamedTerm> {
        self.aggregate(field.column.aggregate.as_ref()?, NamedTerm::of(field))?
            .ok()
    }

    pub(crate) fn any(&self, name: &str) -> Result<NamedTerm, Mistake> {
        if let Some(field) = self.field(name) {
            return Ok(NamedTerm::of(field));
        }
        let (prefix, suffix) = (name.split_once(':'), name.rsplit_once(':'));
        let figure = prefix.and_then(|(function, rest)| match self.of_one_row(rest)? {
            Ok(operand) => self.aggregate(function, operand),
            Err(mistake) => SqlAggregate::named(function).map(|_| Err(mistake)),
        });
        let found = match (figure.or_else(|| self.of_one_row(name)), prefix, suffix) {
            (Some(found), ..) => found,
            _ if name == "count" => Ok(self.count()),
            (_, Some((function, field)), _) if SqlAggregate::named(function).is_some() => {
                Err(self.unknown(field))
            }
            (_, Some((function, field)), _) if self.field(field).is_some() => Err(unknown(
                "aggregate",
                function,
                SqlAggregate::ALL.map(|(name, _)| name),
            )
            .into()),
            (.., Some((field, period)))
                if Bucket::ALL.iter().any(|(known, _)| *known == period) =>
            {
                Err(self.unknown(field))
            }
            _ => Err(self.unknown(name)),
        };
        found.map_err(|mistake| mistake.about(name))
    }

    fn of_one_row(&self, name: &str) -> Option<Result<NamedTerm, Mistake>> {
        match self.operands(name) {
            Some((one, arithmetic, other)) => Some(self.arithmetic(one, arithmetic, other)),
            None => self.field_or_period(name),
        }
    }

    fn field_or_period(&self, name: &str) -> Option<Result<NamedTerm, Mistake>> {
        let period = || {
            name.rsplit_once(':')
                .and_then(|(field, period)| Some(self.period(self.field(field)?, period)))
        };
        self.field(name).map(NamedTerm::of).map(Ok).or_else(period)
    }

    /// The parts of a name such as `Price*Quantity`. A `+` that was typed in a URL is a space.
    pub(crate) fn operands<'n>(&self, name: &'n str) -> Option<(&'n str, Arithmetic, &'n str)> {
        if name.len() > LONGEST_ARITHMETIC || self.field(name).is_some() {
            return None;
        }
        let is_known = |name: &str| {
            self.field_or_period(name)
                .is_some_and(|found| found.is_ok())
        };
        let signs = Arithmetic::ALL.map(|(arithmetic, sign, _)| (arithmetic, sign));
        let places =
            signs
                .into_iter()
                .chain([(Arithmetic::Sum, " ")])
                .flat_map(|(arithmetic, sign)| {
                    name.match_indices(sign)
                        .map(move |(at, _)| (&name[..at], arithmetic, &name[at + 1..]))
                });
        places
            .into_iter()
            .find(|(one, _, other)| is_known(one) && is_known(other))
    }

    fn arithmetic(
        &self,
        one: &str,
        arithmetic: Arithmetic,
        other: &str,
    ) -> Result<NamedTerm, Mistake> {
        let numbers = |name: &str| {
            let reason = || {
                format!(
                    "{} holds no numbers, so it cannot be used with {}",
                    quoted(name),
                    arithmetic.sign()
                )
            };
            (self.field(name).and_then(Field::as_numbers))
                .ok_or_else(|| Mistake::new("not_numbers", reason()))
        };
        Ok(NamedTerm::of(&Arc::new(Field::combined(
            self.definition,
            numbers(one)?,
            arithmetic,
            numbers(other)?,
        ))))
    }

    fn aggregate(&self, function: &str, operand: NamedTerm) -> Option<Result<NamedTerm, Mistake>> {
        let (mut field, label) = (operand.term.field()?.clone(), &operand.label);
        let (reducer, label) = match SqlAggregate::named(function) {
            _ if self.is_trusted && self.definition.aggregates.contains_key(function) => (
                Reducer::Named(function.into()),
                format!("{function} {label}"),
            ),
            None => return None,
            Some(known) => {
                let is_of_numbers = matches!(
                    known,
                    SqlAggregate::Sum | SqlAggregate::Avg | SqlAggregate::Min | SqlAggregate::Max
                );
                match operand
                    .term
                    .plain_field()
                    .and_then(Field::as_numbers)
                    .filter(|_| is_of_numbers)
                {
                    Some(numbers) => field = numbers,
                    None if known.takes(operand.term.kind()) && !operand.term.is_aggregate() => {}
                    None => {
                        let reason =
                            format!("the values of {} have no {function}", quoted(&operand.name));
                        return Some(Err(Mistake::new("wrong_function", reason).field(label)));
                    }
                }
                (
                    Reducer::Builtin(known),
                    self.words()
                        .fill(&format!("{function}_of"), &[("field", label)]),
                )
            }
        };
        let projection = match operand.term {
            FieldTerm::Of(_, projection) => projection,
            FieldTerm::Aggregate(_) => Projection::Value,
        };
        Some(Ok(NamedTerm {
            name: format!("{function}:{}", operand.name),
            label,
            term: FieldTerm::Aggregate(Aggregate {
                projection,
                ..Aggregate::new(reducer, &field)
            }),
        }))
    }

    fn period(&self, field: &Arc<Field>, period: &str) -> Result<NamedTerm, Mistake> {
        let Some((_, bucket)) = Bucket::ALL.into_iter().find(|(known, _)| *known == period) else {
            return Err(unknown("period", period, Bucket::ALL.map(|(name, _)| name)).into());
        };
        if !field.has_periods() {
            let reason = format!("{} is no date, so it has no {period}", quoted(&field.key));
            return Err(foreign_dates(field).unwrap_or(reason.into()));
        }
        Ok(NamedTerm {
            name: format!("{}:{period}", field.key),
            label: format!("{} ({})", field.label, self.words().say(period)),
            term: FieldTerm::Of(field.clone(), Projection::Bucket(bucket)),
        })
    }
}
