//! An application's pagers, by name.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::message::unknown;
use crate::{Error, ErrorKind, Pager, Result};

pub(crate) const DEFAULT_NAME: &str = "default";

/// Named pagers, one of which is the default. Keep it in the application's state; clones are cheap.
///
/// Make one in code, or from a [`Config`](crate::Config).
///
/// ```
/// # use pagerkit_core::{Pager, Pagers};
/// let pagers = Pagers::from(Pager::new(20)?).with("comments", Pager::new(50)?);
/// assert_eq!(pagers.default_pager().window(1)?.len(), 20);
/// assert_eq!(pagers.get("comments")?.window(1)?.len(), 50);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Pagers {
    named: Arc<BTreeMap<String, Pager>>,
    /// Always a key of `named`.
    default: Arc<str>,
}

impl Pagers {
    /// A registry with one pager, which is the default.
    pub(crate) fn new(name: &str, pager: Pager) -> Self {
        Self {
            named: Arc::new(BTreeMap::from([(name.to_owned(), pager)])),
            default: name.into(),
        }
    }

    /// Adds a pager, in place of any that has the same name.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, pager: Pager) -> Self {
        Arc::make_mut(&mut self.named).insert(name.into(), pager);
        self
    }

    /// The default pager.
    pub fn default_pager(&self) -> &Pager {
        &self.named[&*self.default]
    }

    /// The default pager's name.
    pub fn default_name(&self) -> &str {
        &self.default
    }

    /// The pager with this name, or an error that suggests another.
    pub fn get(&self, name: &str) -> Result<&Pager> {
        self.named
            .get(name)
            .ok_or_else(|| Error::new(ErrorKind::Config, unknown("pager", name, self.names())))
    }

    /// The pagers' names, in alphabetical order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.named.keys().map(String::as_str)
    }
}

/// That pager alone, under the name `default`.
impl From<Pager> for Pagers {
    fn from(pager: Pager) -> Self {
        Self::new(DEFAULT_NAME, pager)
    }
}

/// One pager with the default settings.
impl Default for Pagers {
    fn default() -> Self {
        Pager::default().into()
    }
}
