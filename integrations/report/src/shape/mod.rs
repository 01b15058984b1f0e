//! A definition as it lies on its source: each field with its type, and the key.

pub(crate) mod field;
mod foreign;
mod implied;
mod joins;
mod loaded;
mod offered;
mod records;
mod sql;

use std::sync::Arc;

use crate::sql::Flavor;
use pagerkit_core::Result;
use pagerkit_core::message::{quoted, unknown};

pub(crate) use field::{Field, url_name};
pub(crate) use joins::Tables;
pub(crate) use records::record_value;

use crate::definition::{Definition, LinkTemplate};
use crate::{Viewer, misdefined};

/// Ends the key of a hidden field that has another's value before its conversion.
const AS_STORED: &str = " as stored";

#[derive(Debug, Clone)]
pub(crate) struct RowShape {
    pub(crate) fields: Vec<Arc<Field>>,
    /// It is empty if nothing tells rows apart.
    pub(crate) key: Vec<Arc<Field>>,
    /// SQLite's number for a row, which stands in for a key. `VACUUM` may change it, so no delete goes by it.
    pub(crate) row_id: Option<Arc<Field>>,
    /// It is `None` for an adapter.
    pub(crate) tables: Option<Arc<Tables>>,
    /// The keys that the definition may name, but which do not exist for this viewer.
    forbidden: Vec<String>,
}

impl RowShape {
    fn new(
        definition: &Definition,
        mut fields: Vec<Field>,
        key: &[String],
        tables: Option<Tables>,
    ) -> Result<Self> {
        fields.sort_by_key(|field| field.column.position.unwrap_or(0));
        let fields = Vec::from_iter(fields.into_iter().map(Arc::new));
        let mut shape = Self {
            fields,
            key: Vec::new(),
            row_id: None,
            tables: tables.map(Arc::new),
            forbidden: Vec::new(),
        };
        shape.key = key
            .iter()
            .map(|name| shape.declared("key", name).cloned())
            .collect::<Result<_>>()?;
        for (at, field) in shape.fields.iter().enumerate() {
            let of_column =
                |reason: String| misdefined(format!("column {}: {reason}", quoted(&field.key)));
            if shape.fields[..at]
                .iter()
                .any(|earlier| earlier.key == field.key)
            {
                return Err(of_column("it is there twice".into()));
            }
            field.check_aggregate(definition).map_err(of_column)?;
            let linked = field
                .link
                .iter()
                .flat_map(LinkTemplate::names)
                .map(|name| ("link", name));
            let needed = field
                .column
                .needs
                .iter()
                .flatten()
                .map(|name| ("needs", name.as_str()));
            for (setting, name) in linked.chain(needed) {
                shape
                    .declared(setting, name)
                    .map_err(|error| of_column(error.to_string()))?;
            }
        }
        Ok(shape)
    }

    fn declared(&self, setting: &str, key: &str) -> Result<&Arc<Field>> {
        let keys = self.fields.iter().map(|field| field.key.as_str());
        self.field(key)
            .ok_or_else(|| misdefined(format!("{setting}: {}", unknown("column", key, keys))))
    }

    /// Without what the viewer may not see. A cursor would show a forbidden key, so that is no key.
    pub(crate) fn for_viewer(&self, viewer: &Viewer) -> Self {
        let is_allowed = |field: &Arc<Field>| {
            let needed = field
                .column
                .needs
                .iter()
                .flatten()
                .filter_map(|key| self.field(key));
            needed.chain([field]).all(|field| field.is_for(viewer))
        };
        let (fields, forbidden): (Vec<&Arc<Field>>, Vec<&Arc<Field>>) =
            self.fields.iter().partition(|field| is_allowed(field));
        Self {
            fields: fields
                .into_iter()
                .map(|field| field.labelled_for(viewer))
                .collect(),
            key: if self.key.iter().all(is_allowed) {
                self.key.clone()
            } else {
                Vec::new()
            },
            row_id: self.row_id.clone(),
            tables: self.tables.clone(),
            forbidden: forbidden
                .into_iter()
                .map(|field| field.key.clone())
                .collect(),
        }
    }

    /// The field with this key, or with this name in URLs.
    pub(crate) fn field(&self, name: &str) -> Option<&Arc<Field>> {
        let by_key = self.fields.iter().find(|field| field.key == name);
        by_key.or_else(|| self.fields.iter().find(|field| field.name == name))
    }

    /// The fields that tell rows apart, if any do.
    pub(crate) fn unique(&self) -> impl Iterator<Item = &Arc<Field>> {
        self.key.iter().chain(&self.row_id)
    }

    /// The field that shows one of the key's, if that is another.
    pub(crate) fn converted(&self, key: &Field) -> Option<&Arc<Field>> {
        self.field(key.key.strip_suffix(AS_STORED)?)
    }

    /// Whether a name in the definition, such as `-sum:salary`, is about a field that the viewer lacks.
    pub(crate) fn forbids(&self, name: &str) -> bool {
        let mut words = name
            .split([':', ' '])
            .chain([name])
            .map(|word| word.trim_start_matches(['-', '+']));
        self.field(name).is_none() && words.any(|word| self.forbidden.iter().any(|key| key == word))
    }

    /// The dimension that a field is from, if all of its value is. Several facts may share a row of it.
    pub(crate) fn repeating_dimension<'a>(&'a self, field: &Field) -> Option<&'a str> {
        if let Some((one, _, other)) = &field.operands {
            return self
                .repeating_dimension(one)
                .filter(|_| self.repeating_dimension(other).is_some());
        }
        let join = &self.tables.as_ref()?.joins[*field.joins.first()?];
        (join.is_to_one && (field.dimension.is_some() || field.column.sql.is_none()))
            .then(|| join.dimension.name())
    }

    pub(crate) fn flavor(&self) -> Option<Flavor> {
        self.tables.as_ref().map(|tables| tables.flavor)
    }
}
