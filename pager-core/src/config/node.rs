//! Walking the tree, with each value's key path at hand for errors.

use serde::de::DeserializeOwned;

use super::{KeyPath, Step, Value, reader, unknown};
use crate::{Error, Result};

#[derive(Debug, Clone)]
pub(crate) struct Node<'a> {
    pub(super) value: &'a Value,
    pub(super) path: KeyPath,
}

impl<'a> Node<'a> {
    pub(super) fn root(value: &'a Value) -> Self {
        let path = KeyPath::default();
        Self { value, path }
    }

    pub(super) fn error(&self, message: impl Into<String>) -> Error {
        Error::config(self.path.clone(), message)
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        self.error(format!("expected {what}, not {}", self.value))
    }

    pub(crate) fn read<T: DeserializeOwned>(&self) -> Result<T> {
        reader::read(self)
    }

    pub(super) fn entries(&self) -> Result<Vec<(&'a str, Node<'a>)>> {
        let Value::Table(entries) = self.value else {
            return Err(self.expected("a table"));
        };
        let entries = entries.iter().map(|(key, value)| {
            let path = self.path.key(key);
            (key.as_str(), Node { value, path })
        });
        Ok(entries.collect())
    }

    pub(super) fn items(&self) -> Result<Vec<Node<'a>>> {
        let Value::List(items) = self.value else {
            return Err(self.expected("a list"));
        };
        let items = items.iter().enumerate().map(|(index, value)| {
            let path = self.path.index(index);
            Node { value, path }
        });
        Ok(items.collect())
    }

    /// The node at `path`, which starts at the root.
    pub(super) fn descendant(&self, path: &KeyPath) -> Option<Self> {
        let mut steps = path.0.strip_prefix(self.path.0.as_slice())?.iter();
        steps.try_fold(self.clone(), |node, step| match step {
            Step::Key(key) => Some(
                node.entries()
                    .ok()?
                    .into_iter()
                    .find(|(name, _)| name == key)?
                    .1,
            ),
            Step::Index(index) => node.items().ok()?.into_iter().nth(*index),
        })
    }

    /// The node as a table that may have only the `known` keys.
    pub(super) fn table(&self, known: &[&str]) -> Result<Table<'a>> {
        let entries = self.entries()?;
        match entries.iter().find(|(key, _)| !known.contains(key)) {
            Some((key, node)) => Err(node.error(unknown("key", key, known.iter().copied()))),
            None => Ok(Table(entries)),
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Table<'a>(Vec<(&'a str, Node<'a>)>);

impl<'a> Table<'a> {
    pub(super) fn get(&self, key: &str) -> Option<&Node<'a>> {
        let (_, node) = self.0.iter().find(|(name, _)| *name == key)?;
        (*node.value != Value::Null).then_some(node)
    }

    pub(super) fn read<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        self.get(key).map(Node::read).transpose()
    }

    /// Calls the builder's `setter` with the value at `key`, if there is one.
    pub(super) fn apply<B, T: DeserializeOwned>(
        &self,
        builder: B,
        key: &str,
        setter: impl FnOnce(B, T) -> B,
    ) -> Result<B> {
        Ok(match self.read(key)? {
            Some(value) => setter(builder, value),
            None => builder,
        })
    }
}
