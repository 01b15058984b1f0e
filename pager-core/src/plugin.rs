//! Registration: how a strategy, series or decorator gets a name in config.

use std::fmt;

use crate::decorator::Decorator;
use crate::series::Series;
use crate::strategy::Strategy;

// typetag sits on these traits, so that the plain ones need no serde.

/// A strategy that config can name.
#[typetag::deserialize(tag = "type")]
pub trait StrategyPlugin: Strategy {}

/// A series that config can name.
#[typetag::deserialize(tag = "type")]
pub trait SeriesPlugin: Series {}

/// A decorator that config can name.
#[typetag::deserialize(tag = "type")]
pub trait DecoratorPlugin: Decorator {}

/// Which trait a plugin implements.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum PluginKind {
    /// A [`Strategy`].
    Strategy,
    /// A [`Series`].
    Series,
    /// A [`Decorator`].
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

/// The record of a plugin that is linked into the program.
#[derive(Debug)]
pub struct Plugin {
    kind: PluginKind,
    name: &'static str,
    summary: &'static str,
    example: &'static str,
    module: &'static str,
}

inventory::collect!(Plugin);

impl Plugin {
    #[doc(hidden)]
    pub const fn __new(
        kind: PluginKind,
        name: &'static str,
        summary: &'static str,
        example: &'static str,
        module: &'static str,
    ) -> Self {
        Self {
            kind,
            name,
            summary,
            example,
            module,
        }
    }

    /// Every plugin that is linked, by kind and then name.
    pub fn all() -> Vec<&'static Self> {
        let mut plugins: Vec<&Self> = inventory::iter::<Self>.into_iter().collect();
        plugins.sort_by_key(|plugin| (plugin.kind, plugin.name, plugin.module));
        plugins
    }

    /// Which trait it implements.
    pub fn kind(&self) -> PluginKind {
        self.kind
    }

    /// Its `type` in config.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it does, in a sentence.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// A TOML inline table that configures it.
    pub fn example(&self) -> &'static str {
        self.example
    }

    /// The module that registered it.
    pub fn module(&self) -> &'static str {
        self.module
    }
}

/// Gives a strategy, series or decorator a name in config.
///
/// The type implements `Deserialize`, and its fields are its settings. Names without a dot are
/// pagerkit's, so use `vendor.name`.
#[macro_export]
macro_rules! register {
    (Strategy for $plugin:ty { $($fields:tt)* }) => {
        $crate::register!(@with Strategy, StrategyPlugin, $plugin, $($fields)*);
    };
    (Series for $plugin:ty { $($fields:tt)* }) => {
        $crate::register!(@with Series, SeriesPlugin, $plugin, $($fields)*);
    };
    (Decorator for $plugin:ty { $($fields:tt)* }) => {
        $crate::register!(@with Decorator, DecoratorPlugin, $plugin, $($fields)*);
    };
    (@with $kind:ident, $tagged:ident, $plugin:ty,
        name: $name:literal, summary: $summary:expr, example: $example:expr $(,)?
    ) => {
        const _: () = {
            use $crate::__private::{$tagged, inventory, typetag};

            #[typetag::deserialize(name = $name)]
            impl $tagged for $plugin {}

            inventory::submit! {
                $crate::__private::Plugin::__new(
                    $crate::__private::PluginKind::$kind, $name, $summary, $example, module_path!(),
                )
            }
        };
    };
}
