//! A list that has no source, for reading rows and describing fields.

use std::fmt;
use std::sync::Arc;

use super::{BindField, FieldInfo, Fields, FromList, List, Listed, ReadValue, Value};

/// A list's fields, and how to read them from a row. A [`List`] builds this if it is not for any source's `Sort`.
pub struct FieldReaders<Row> {
    fields: Fields,
    readers: Arc<[ReadValue<Row>]>,
}

impl<Row> FieldReaders<Row> {
    /// What the list declares.
    pub fn fields(&self) -> &Fields {
        &self.fields
    }

    /// A row's value for a field. It is null if there is no such field.
    pub fn get(&self, row: &Row, field: &str) -> Value {
        let read = self
            .fields
            .get(field)
            .and_then(|field| self.readers.get(field.index()));
        read.map_or(Value::Null, |read| read(row))
    }
}

impl Fields {
    /// The fields that a row type declares.
    pub fn of<Row: Listed>() -> Self {
        List::<Row>::shared().fields
    }
}

impl<Row: 'static> FromList<Row> for FieldReaders<Row> {
    type Column = ();

    fn from_list(fields: &Fields, columns: Vec<(ReadValue<Row>, ())>) -> Self {
        Self {
            fields: fields.clone(),
            readers: columns.into_iter().map(|(read, ())| read).collect(),
        }
    }
}

impl<Row: 'static, B, C> BindField<Row, B, C> for FieldReaders<Row> {
    fn column(_: &FieldInfo, _: C, _: fn(&Value) -> Option<B>) {}
}

impl<Row> Clone for FieldReaders<Row> {
    fn clone(&self) -> Self {
        Self {
            fields: self.fields.clone(),
            readers: self.readers.clone(),
        }
    }
}

impl<Row> fmt::Debug for FieldReaders<Row> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fields.fmt(f)
    }
}
