//! How a strategy, series, decorator or config section gets a name in config.
//!
//! `register!` links a registration into the program, and `config` looks names up among those.

mod builtin;
mod register;
mod registration;

use serde::Serialize;

pub(crate) use registration::ReadTable;
pub use registration::{PluginKind, Registration, TableRegistration, name_is_allowed};

use crate::document::TypeShape;
use crate::message::quoted;
use crate::{Error, ErrorKind, Result};

/// A plugin that [`register!`](crate::register) has linked into the program.
///
/// ```
/// # use pagerkit_core::Plugin;
/// assert!(Plugin::all().iter().any(|plugin| plugin.name() == "bounds"));
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Plugin(pub(crate) &'static Registration);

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

    /// The JSON Schema of its table, without the `type` key.
    pub fn schema(&self) -> impl Serialize + use<> {
        match (self.0.shape)() {
            shape @ TypeShape::Struct(_) => shape.schema(),
            _ => TypeShape::Map.schema(),
        }
    }

    /// A repeated name is refused even by a config that does not use it, so that it shows at once.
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
