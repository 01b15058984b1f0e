//! Reading the tables that `register!` has named: a pager's sections, and a config's entries.

use std::any::Any;
use std::sync::Arc;

use crate::document::{ConfigTable, ConfigValue, Node, object};
use crate::message::quoted;
use crate::plugin::{ReadTable, TableRegistration};
use crate::{Error, ErrorKind, PagerBuilder, Result};

/// Keys that are known even if nothing has registered them, so that the error can name the feature.
const SECTIONS_OF_FEATURES: &[(&str, &str)] = &[
    ("cache", "landmarks"),
    ("calendar", "calendar"),
    ("cursor", "cursor"),
    ("html", "html"),
    ("landmarks", "landmarks"),
];
const ENTRIES_OF_FEATURES: &[(&str, &str)] = &[("reports", "report")];

pub(super) type NamedEntry = (String, Arc<dyn Any + Send + Sync>);

/// What may stand in one kind of table.
pub(super) struct Registered {
    pub(super) keys: Vec<&'static str>,
    linked: Vec<&'static TableRegistration>,
    /// Each key whose feature is off, and that feature.
    unlinked: Vec<(&'static str, &'static str)>,
}

impl Registered {
    pub(super) fn in_pager(own_keys: &[&'static str]) -> Result<Self> {
        Self::new(own_keys, true, SECTIONS_OF_FEATURES)
    }

    pub(super) fn in_root(own_keys: &[&'static str]) -> Result<Self> {
        Self::new(own_keys, false, ENTRIES_OF_FEATURES)
    }

    fn new(
        own_keys: &[&'static str],
        are_sections: bool,
        of_features: &[(&'static str, &'static str)],
    ) -> Result<Self> {
        let (mut keys, linked) = (own_keys.to_vec(), linked(are_sections));
        for table in &linked {
            if keys.contains(&table.key) {
                let message = format!("the config key {} is registered twice", quoted(table.key));
                return Err(Error::new(ErrorKind::Plugin, message));
            }
            keys.push(table.key);
        }
        let mut unlinked = of_features.to_vec();
        unlinked.retain(|(key, _)| !keys.contains(key));
        keys.extend(unlinked.iter().map(|(key, _)| key));
        keys[own_keys.len()..].sort_unstable();
        Ok(Self {
            keys,
            linked,
            unlinked,
        })
    }

    pub(super) fn configure(
        &self,
        mut pager: PagerBuilder,
        table: &ConfigTable<'_>,
    ) -> Result<PagerBuilder> {
        let defaults = object([]);
        for (key, feature) in &self.unlinked {
            if let Some(node) = section(table, key, &defaults)? {
                return Err(needs(&node, feature));
            }
        }
        for each in &self.linked {
            if let (Some(node), ReadTable::Section(configure)) =
                (section(table, each.key, &defaults)?, each.read)
            {
                pager = configure(pager, &node)?;
            }
        }
        Ok(pager)
    }

    pub(super) fn entries(&self, root: &ConfigTable<'_>) -> Result<Vec<NamedEntry>> {
        for (key, feature) in &self.unlinked {
            if let Some(node) = root.get(key) {
                return Err(needs(node, feature));
            }
        }
        let mut entries = Vec::new();
        for each in &self.linked {
            if let (Some(node), ReadTable::Entry(read)) = (root.get(each.key), each.read) {
                for (name, node) in node.entries()? {
                    entries.push((name.to_owned(), read(&node)?));
                }
            }
        }
        Ok(entries)
    }
}

fn linked(are_sections: bool) -> Vec<&'static TableRegistration> {
    let mut all = Vec::from_iter(inventory::iter::<TableRegistration>());
    all.retain(|each| matches!(each.read, ReadTable::Section(_)) == are_sections);
    all.sort_by_key(|each| each.key);
    all
}

/// `true` stands for an empty table, and `false` for no table at all.
fn section<'a>(
    table: &ConfigTable<'a>,
    key: &str,
    empty: &'a ConfigValue,
) -> Result<Option<Node<'a>>> {
    match table.get(key) {
        Some(node) if !matches!(node.value, ConfigValue::Table(_)) => {
            // The value is not quoted, since it could be a misplaced secret.
            let is_on: bool =
                (node.read()).map_err(|_| node.error("expected true, false or a table"))?;
            Ok(is_on.then(|| node.with_value(empty)))
        }
        node => Ok(node.cloned()),
    }
}

fn needs(node: &Node<'_>, feature: &str) -> Error {
    node.error(format!("this needs pagerkit's {feature:?} feature"))
}

pub(super) fn schema() -> ConfigValue {
    let sections = linked(true).into_iter().map(|each| {
        let mut schema = (each.shape)().schema();
        if let ConfigValue::Table(entries) = &mut schema {
            entries.retain(|(key, _)| key != "type");
            entries.push((
                "type".into(),
                ConfigValue::List(vec!["object".into(), "boolean".into()]),
            ));
            entries.push(("description".into(), each.summary.into()));
        }
        (each.key, schema)
    });
    let entries = linked(false).into_iter().map(|each| {
        let each_entry = ("additionalProperties", (each.shape)().schema());
        let description = ("description", each.summary.into());
        (
            each.key,
            object([("type", "object".into()), description, each_entry]),
        )
    });
    let pager = object([("pager", object([("properties", object(sections))]))]);
    object([("properties", object(entries)), ("definitions", pager)])
}
