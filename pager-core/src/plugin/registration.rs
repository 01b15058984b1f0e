//! What `register!` leaves in the program: a name, and the function that reads its settings.

#![allow(missing_docs)]

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use serde::de::DeserializeOwned;

use crate::decorator::Decorator;
use crate::document::{Node, TypeShape};
use crate::series::Series;
use crate::strategy::Strategy;
use crate::{ConfigSection, PagerBuilder, Result};

/// Which trait a plugin implements.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum PluginKind {
    /// A [`Strategy`](crate::strategy::Strategy).
    Strategy,
    /// A [`Series`](crate::series::Series).
    Series,
    /// A [`Decorator`](crate::decorator::Decorator).
    Decorator,
}

impl fmt::Display for PluginKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Strategy => "strategy",
            Self::Series => "series",
            Self::Decorator => "decorator",
        })
    }
}

/// Reads settings, and gives them to a pager.
type Configure = fn(PagerBuilder, &Node<'_>) -> Result<PagerBuilder>;

/// A plugin's name, summary, example and module.
type Labels = [&'static str; 4];

#[derive(Debug)]
pub struct Registration {
    pub(super) kind: PluginKind,
    pub(super) name: &'static str,
    pub(super) summary: &'static str,
    pub(super) example: &'static str,
    pub(super) module: &'static str,
    pub(crate) shape: fn() -> TypeShape,
    pub(crate) configure: Configure,
}

inventory::collect!(Registration);

impl Registration {
    pub const fn strategy<T: Strategy + DeserializeOwned + 'static>(labels: Labels) -> Self {
        let configure: Configure = |pager, node| Ok(pager.strategy(node.read::<T>()?));
        Self::new::<T>(PluginKind::Strategy, labels, configure)
    }

    pub const fn series<T: Series + DeserializeOwned + 'static>(labels: Labels) -> Self {
        let configure: Configure = |pager, node| Ok(pager.series(node.read::<T>()?));
        Self::new::<T>(PluginKind::Series, labels, configure)
    }

    pub const fn decorator<T: Decorator + DeserializeOwned + 'static>(labels: Labels) -> Self {
        let configure: Configure = |pager, node| Ok(pager.decorator(node.read::<T>()?));
        Self::new::<T>(PluginKind::Decorator, labels, configure)
    }

    const fn new<T: DeserializeOwned>(
        kind: PluginKind,
        labels: Labels,
        configure: Configure,
    ) -> Self {
        let [name, summary, example, module] = labels;
        let shape = TypeShape::of::<T>;
        Self {
            kind,
            name,
            summary,
            example,
            module,
            shape,
            configure,
        }
    }
}

/// A config section, or a table of entries.
#[derive(Debug)]
pub struct TableRegistration {
    pub(crate) key: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) shape: fn() -> TypeShape,
    pub(crate) read: ReadTable,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum ReadTable {
    Section(Configure),
    Entry(fn(&Node<'_>) -> Result<Arc<dyn Any + Send + Sync>>),
}

inventory::collect!(TableRegistration);

impl TableRegistration {
    pub const fn section<T: ConfigSection + DeserializeOwned>(
        key: &'static str,
        summary: &'static str,
    ) -> Self {
        let read = ReadTable::Section(|pager, node| Ok(pager.with(node.read::<T>()?)));
        let shape = TypeShape::of::<T>;
        Self {
            key,
            summary,
            shape,
            read,
        }
    }

    pub const fn entries<T: Any + Send + Sync + DeserializeOwned>(
        key: &'static str,
        summary: &'static str,
    ) -> Self {
        let read = ReadTable::Entry(|node| Ok(Arc::new(node.read::<T>()?)));
        let shape = TypeShape::of::<T>;
        Self {
            key,
            summary,
            shape,
            read,
        }
    }
}

/// Names without the `separator` are kept for our own crates, so that a new built-in one breaks nobody.
pub const fn name_is_allowed(name: &str, separator: u8, module: &str) -> bool {
    const fn starts_with(text: &str, start: &str) -> bool {
        let (text, start, mut at) = (text.as_bytes(), start.as_bytes(), 0);
        while at < start.len() && at < text.len() && text[at] == start[at] {
            at += 1;
        }
        at == start.len()
    }

    let mut rest = name.as_bytes();
    while let [first, others @ ..] = rest {
        if *first == separator {
            return true;
        }
        rest = others;
    }
    starts_with(module, "pagerkit_core::")
        || starts_with(module, "pagerkit_strategies::")
        || (separator == b'-' && starts_with(module, "pagerkit_"))
}
