//! The shape of an adapter's items, from the first of them.

use crate::sql::{ValueKind, moment};
use pagerkit_core::message::{quoted, unknown};
use pagerkit_core::{Result, Window};

use super::{Field, RowShape};
use crate::definition::{ColumnSettings, Definition};
use crate::rows::combine;
use crate::source::{Record, Records};
use crate::{Column, Format, Row, Value, misdefined};

const SAMPLE: u64 = 200;

impl RowShape {
    pub(crate) fn of_records(definition: &Definition, records: &Records) -> Result<Self> {
        definition.check_resolved()?;
        let is_sql = [
            &definition.select,
            &definition.from,
            &definition.columns_from,
            &definition.delete_from,
        ]
        .iter()
        .any(|sql| sql.is_some());
        if is_sql || definition.dimensions.is_some() {
            return Err(misdefined(
                "this report has SQL, but its source is an adapter",
            ));
        }
        if definition.deletes() && (definition.delete_with.is_none() || definition.key.is_none()) {
            return Err(misdefined(
                "to delete from an adapter, a report needs a key and delete_with",
            ));
        }
        let sample = records.open()?.fetch(Window::new(0, SAMPLE))?;
        let mut names: Vec<&str> = Vec::new();
        for (name, _) in sample.iter().flatten() {
            names.extend((!names.contains(&name.as_str())).then_some(name.as_str()));
        }
        let columns = definition.columns_among(
            &Vec::from_iter(names.iter().map(|name| name.to_string())),
            None,
        );
        let mut columns = Vec::from_iter(columns.into_iter().map(Column));
        let key = definition.key.clone().unwrap_or_default();
        for name in &key {
            columns.extend(
                columns
                    .iter()
                    .all(|column| column.0.key != *name)
                    .then(|| Column::new(name).hidden(true)),
            );
        }
        let fields = columns.into_iter().map(|Column(column)| {
            if column.sql.is_some() || column.sort_sql.is_some() {
                return Err(misdefined(format!("column {} has SQL, but the source is an adapter", quoted(&column.key))));
            }
            // A field that is skipped when it is `None` may be missing from a sample, so this is no error.
            if !sample.is_empty() && column.draw.is_none() && column.compute.is_none() && !names.contains(&&*column.key) {
                tracing::warn!(target: "pagerkit", "{}", unknown("column", &column.key, names.iter().copied()));
            }
            let kind = kind_of(&column, &sample);
            Ok(Field::new(definition, column, kind))
        });
        Self::new(definition, fields.collect::<Result<_>>()?, &key, None)
    }
}

fn kind_of(column: &ColumnSettings, sample: &[Record]) -> ValueKind {
    let values = sample.iter().map(|record| own_value(record, column));
    let values = Vec::from_iter(values.filter(|value| *value != Value::Null));
    match (
        crate::sql::kind_of(&values),
        column.format.as_ref().map(Format::hint),
    ) {
        (ValueKind::Text, _)
            if values
                .iter()
                .all(|value| moment(&value.to_string()).is_some()) =>
        {
            ValueKind::Timestamp
        }
        // Decimal types serialise as text.
        (ValueKind::Text | ValueKind::Float, Some(ValueKind::Decimal)) => ValueKind::Decimal,
        (kind, _) => kind,
    }
}

fn own_value(record: &Record, column: &ColumnSettings) -> Value {
    if let Some(compute) = &column.compute {
        let (names, values): (Vec<String>, Vec<Value>) = record.iter().cloned().unzip();
        return (compute.0)(&Row {
            names: names.into(),
            values,
        });
    }
    let found = record.iter().find(|(name, _)| *name == column.key);
    found.map(|(_, value)| value.clone()).unwrap_or_default()
}

/// A field's value in a record, as the field's kind where it can be.
pub(crate) fn record_value(record: &Record, field: &Field) -> Value {
    if let Some((one, arithmetic, other)) = &field.operands {
        let [one, other] = [one, other].map(|field| record_value(record, field));
        return combine(&one, *arithmetic, &other, field.kind);
    }
    match (field.kind, own_value(record, &field.column)) {
        (ValueKind::Timestamp, Value::Text(text)) if moment(&text).is_some() => Value::Date(text),
        (ValueKind::Decimal, value @ (Value::Text(_) | Value::Float(_)))
            if ValueKind::Decimal.parse(&value.to_string()).is_ok() =>
        {
            Value::Decimal(value.to_string().trim().to_owned())
        }
        (_, value) => value,
    }
}
