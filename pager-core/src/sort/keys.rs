//! What a source can be sorted by.

use std::sync::Arc;

use super::{Order, parse_terms};
use crate::message::quoted;
use crate::{Error, ErrorKind, Result};

/// The public names of a source's sort keys, with its unique key and its default order.
///
/// A [`Term`](super::Term) names a key by its place in the order of declaration. Clones are cheap.
///
/// ```
/// # use pagerkit_core::sort::SortKeys;
/// let keys = SortKeys::new().key("date").key("name").unique("id").default_order("-date");
/// assert_eq!(keys.order(None)?.to_string(), "-date,-id");
/// assert_eq!(keys.order(Some("name,DESC,date"))?.to_string(), "-name,date,id");
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct SortKeys(Arc<Declared>);

#[derive(Debug, Clone, Default, PartialEq, Eq)]
struct Declared {
    keys: Vec<DeclaredKey>,
    default_order: String,
    is_forward_only: bool,
    #[cfg(feature = "list")]
    fields: Option<crate::list::Fields>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct DeclaredKey {
    pub(super) name: String,
    pub(super) is_unique: bool,
    pub(super) nulls: Option<Nulls>,
}

/// Where items go whose key is null.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Nulls {
    /// Before all others.
    First,
    /// After all others.
    Last,
}

impl SortKeys {
    /// No keys yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a key that a request may sort by.
    pub fn key(self, name: impl Into<String>) -> Self {
        self.add(name.into(), false)
    }

    /// Adds a key that tells all items apart, and so ends every order. If there are several, they
    /// do that together.
    pub fn unique(self, name: impl Into<String>) -> Self {
        self.add(name.into(), true)
    }

    /// Places the latest key's nulls, in both directions. By default they go where the source puts them.
    pub fn nulls(mut self, nulls: Nulls) -> Self {
        if let Some(key) = Arc::make_mut(&mut self.0).keys.last_mut() {
            key.nulls = Some(nulls);
        }
        self
    }

    /// The order of a request that names none, such as `-date,name`. By default it is the unique key.
    pub fn default_order(mut self, order: impl Into<String>) -> Self {
        Arc::make_mut(&mut self.0).default_order = order.into();
        self
    }

    /// Says that the source cannot seek backwards. Its cursor pages have no previous or last link.
    pub fn forward_only(mut self) -> Self {
        Arc::make_mut(&mut self.0).is_forward_only = true;
        self
    }

    /// The order that `requested` names, or the default one, ending with the unique key.
    ///
    /// It reads `-date,name`, `date,DESC` and `date desc`. An unknown key is an
    /// [`InvalidRequest`](ErrorKind::InvalidRequest) that lists the known ones.
    pub fn order(&self, requested: Option<&str>) -> Result<Order> {
        self.check()?;
        let names = Vec::from_iter(self.names());
        let mut chosen = parse_terms(requested.unwrap_or(""), &names)?;
        if chosen.is_empty() {
            let default = parse_terms(&self.0.default_order, &names);
            chosen = default.map_err(|error| Error::invalid_setting("default_order", error))?;
        }
        Ok(Order::new(self.clone(), chosen))
    }

    /// The keys' names, in the order of declaration.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys.iter().map(|key| key.name.as_str())
    }

    /// The fields of the list that they are from, if they are from one.
    #[cfg(feature = "list")]
    pub fn fields(&self) -> Option<&crate::list::Fields> {
        self.0.fields.as_ref()
    }

    #[cfg(feature = "list")]
    pub(crate) fn with_fields(mut self, fields: crate::list::Fields) -> Self {
        Arc::make_mut(&mut self.0).fields = Some(fields);
        self
    }

    pub(super) fn declared(&self) -> &[DeclaredKey] {
        &self.0.keys
    }

    #[cfg(any(feature = "cursor", feature = "testing"))]
    pub(super) fn is_forward_only(&self) -> bool {
        self.0.is_forward_only
    }

    fn add(mut self, name: String, is_unique: bool) -> Self {
        let nulls = None;
        Arc::make_mut(&mut self.0).keys.push(DeclaredKey {
            name,
            is_unique,
            nulls,
        });
        self
    }

    fn check(&self) -> Result<()> {
        #[cfg(feature = "list")]
        self.fields().map(|fields| fields.check()).transpose()?;
        let refuse = |message: String| Err(Error::new(ErrorKind::Config, message));
        for (at, name) in self.names().enumerate() {
            if name.is_empty() || name.contains(',') || name.trim() != name {
                return refuse(format!(
                    "no request could name the sort key {}",
                    quoted(name)
                ));
            }
            if self.names().take(at).any(|earlier| earlier == name) {
                return refuse(format!("the sort key {} is declared twice", quoted(name)));
            }
        }
        if !self.0.keys.iter().any(|key| key.is_unique) {
            return refuse("the sort has no unique key, so ties could move between pages".into());
        }
        Ok(())
    }
}
