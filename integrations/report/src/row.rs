//! Values by name.

use std::ops::Index;
use std::sync::Arc;

use crate::Value;

/// The values of a row by their columns' keys, or those of a group with its figures.
///
/// Indexing by a key that it lacks gives null, as for a column that the viewer may not see.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Row {
    pub(crate) names: Arc<[String]>,
    pub(crate) values: Vec<Value>,
}

impl Row {
    /// The value under a key, if it has that key.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.iter()
            .find(|(name, _)| *name == key)
            .map(|(_, value)| value)
    }

    /// Each key and its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.names.iter().map(String::as_str).zip(&self.values)
    }
}

impl Index<&str> for Row {
    type Output = Value;

    fn index(&self, key: &str) -> &Value {
        self.get(key).unwrap_or(&Value::Null)
    }
}
