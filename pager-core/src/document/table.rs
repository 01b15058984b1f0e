//! A table whose keys have been checked.

use serde::de::DeserializeOwned;

use super::{ConfigValue, Node};
use crate::Result;
use crate::message::unknown;

impl<'a> Node<'a> {
    /// The node as a table that may have only the `known` keys.
    pub(crate) fn table(&self, known: &[&str]) -> Result<ConfigTable<'a>> {
        let entries = self.entries()?;
        match entries.iter().find(|(key, _)| !known.contains(key)) {
            Some((key, node)) => Err(node.error(unknown("key", key, known.iter().copied()))),
            None => Ok(ConfigTable(entries)),
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct ConfigTable<'a>(Vec<(&'a str, Node<'a>)>);

impl<'a> ConfigTable<'a> {
    pub(crate) fn get(&self, key: &str) -> Option<&Node<'a>> {
        let (_, node) = self.0.iter().find(|(name, _)| *name == key)?;
        (*node.value != ConfigValue::Null).then_some(node)
    }

    pub(crate) fn read<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        self.get(key).map(Node::read).transpose()
    }

    /// Calls the builder's `setter` with the value at `key`, if there is one.
    pub(crate) fn apply<B, T: DeserializeOwned>(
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
