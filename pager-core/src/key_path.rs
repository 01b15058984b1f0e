//! Where a value stands in a config.

use std::fmt;

use crate::message::quoted;

/// The keys and list indexes from the root to a value. It displays as `pagers.blog.decorators[0]`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct KeyPath(pub(crate) Vec<PathSegment>);

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum PathSegment {
    Key(String),
    Index(usize),
}

impl KeyPath {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn join(&self, rest: &Self) -> Self {
        Self([self.0.as_slice(), &rest.0].concat())
    }

    pub(crate) fn key(&self, key: &str) -> Self {
        self.join(&key.into())
    }

    pub(crate) fn index(&self, index: usize) -> Self {
        self.join(&Self(vec![PathSegment::Index(index)]))
    }
}

impl From<&str> for KeyPath {
    fn from(key: &str) -> Self {
        Self(vec![PathSegment::Key(key.to_owned())])
    }
}

impl fmt::Display for KeyPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
        for (at, step) in self.0.iter().enumerate() {
            let dot = if at == 0 { "" } else { "." };
            match step {
                PathSegment::Index(index) => write!(f, "[{index}]")?,
                PathSegment::Key(key) if !key.is_empty() && key.chars().all(is_plain) => {
                    write!(f, "{dot}{key}")?;
                }
                PathSegment::Key(key) => write!(f, "{dot}{}", quoted(key))?,
            }
        }
        Ok(())
    }
}
