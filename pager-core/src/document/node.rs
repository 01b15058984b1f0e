//! Walking the tree, with each value's key path at hand for errors.

use super::ConfigValue;
use crate::key_path::{KeyPath, PathSegment};
use crate::{Error, Result};

#[derive(Debug, Clone)]
pub(crate) struct Node<'a> {
    pub(crate) value: &'a ConfigValue,
    pub(crate) path: KeyPath,
}

impl<'a> Node<'a> {
    pub(crate) fn root(value: &'a ConfigValue) -> Self {
        let path = KeyPath::default();
        Self { value, path }
    }

    /// Another value in this one's place.
    pub(crate) fn with_value<'v>(&self, value: &'v ConfigValue) -> Node<'v> {
        let path = self.path.clone();
        Node { value, path }
    }

    pub(crate) fn error(&self, message: impl Into<String>) -> Error {
        Error::config(self.path.clone(), message)
    }

    pub(crate) fn expected(&self, what: &str) -> Error {
        self.error(format!("expected {what}, not {}", self.value))
    }

    pub(crate) fn conflicts_with(&self, long_form: &str) -> Error {
        self.error(format!(
            "this shorthand conflicts with {long_form}, which is also set; remove one of them"
        ))
    }

    pub(crate) fn entries(&self) -> Result<Vec<(&'a str, Node<'a>)>> {
        let ConfigValue::Table(entries) = self.value else {
            return Err(self.expected("a table"));
        };
        let entries = entries.iter().map(|(key, value)| {
            let path = self.path.key(key);
            (key.as_str(), Node { value, path })
        });
        Ok(entries.collect())
    }

    pub(crate) fn items(&self) -> Result<Vec<Node<'a>>> {
        let ConfigValue::List(items) = self.value else {
            return Err(self.expected("a list"));
        };
        let items = items.iter().enumerate().map(|(index, value)| {
            let path = self.path.index(index);
            Node { value, path }
        });
        Ok(items.collect())
    }

    /// The node at `path`, which starts at the root.
    pub(crate) fn descendant(&self, path: &KeyPath) -> Option<Self> {
        let mut steps = path.0.strip_prefix(self.path.0.as_slice())?.iter();
        steps.try_fold(self.clone(), |node, step| match step {
            PathSegment::Key(key) => Some(
                node.entries()
                    .ok()?
                    .into_iter()
                    .find(|(name, _)| name == key)?
                    .1,
            ),
            PathSegment::Index(index) => node.items().ok()?.into_iter().nth(*index),
        })
    }
}
