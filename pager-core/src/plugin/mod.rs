//! Registration: how a strategy, series or decorator gets a name in config.

mod register;
mod shape;

use std::fmt;

pub use register::{DecoratorPlugin, Registration, SeriesPlugin, StrategyPlugin, name_is_allowed};
pub use shape::Shape;

use crate::error::quoted;
use crate::{Error, ErrorKind, Result};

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

/// A plugin that [`register!`](crate::register) has linked into the program.
///
/// ```
/// # use pagerkit_core::Plugin;
/// assert!(Plugin::all().iter().any(|plugin| plugin.name() == "bounds"));
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Plugin(&'static Registration);

impl Plugin {
    /// Every plugin that is linked, by kind and then name.
    pub fn all() -> Vec<Self> {
        let mut plugins: Vec<Self> = inventory::iter::<Registration>().map(Self).collect();
        plugins.sort_by_key(|plugin| (plugin.kind(), plugin.name(), plugin.0.module));
        plugins
    }

    /// Which trait it implements.
    pub fn kind(&self) -> PluginKind {
        self.0.kind
    }

    /// Its `type` in config.
    pub fn name(&self) -> &'static str {
        self.0.name
    }

    /// What it does, in a sentence.
    pub fn summary(&self) -> &'static str {
        self.0.summary
    }

    /// A TOML inline table that configures it.
    pub fn example(&self) -> &'static str {
        self.0.example
    }

    #[doc(hidden)]
    pub fn __shape(&self) -> Shape {
        (self.0.shape)()
    }

    /// typetag notices a repeated name only when it is used, which may be long after the release.
    pub(crate) fn check_distinct() -> Result<()> {
        for pair in Self::all().windows(2) {
            let (one, other) = (pair[0].0, pair[1].0);
            if (one.kind, one.name) == (other.kind, other.name) {
                let message = format!(
                    "the {} {} is registered twice, by {} and by {}",
                    one.kind,
                    quoted(one.name),
                    one.module,
                    other.module,
                );
                return Err(Error::new(ErrorKind::Plugin, message));
            }
        }
        Ok(())
    }
}
