//! The `register!` macro, and what its expansion names.

use super::{PluginKind, Shape};
use crate::decorator::Decorator;
use crate::series::Series;
use crate::strategy::Strategy;

// typetag sits on these traits, so that the plain ones need no serde.

#[doc(hidden)]
#[typetag::deserialize(tag = "type")]
pub trait StrategyPlugin: Strategy {}

#[doc(hidden)]
#[typetag::deserialize(tag = "type")]
pub trait SeriesPlugin: Series {}

#[doc(hidden)]
#[typetag::deserialize(tag = "type")]
pub trait DecoratorPlugin: Decorator {}

#[derive(Debug)]
#[doc(hidden)]
pub struct Registration {
    pub kind: PluginKind,
    pub name: &'static str,
    pub summary: &'static str,
    pub example: &'static str,
    pub module: &'static str,
    pub shape: fn() -> Shape,
}

inventory::collect!(Registration);

/// Undotted names are kept for our own crates, so that a new built-in plugin breaks nobody.
pub const fn name_is_allowed(name: &str, module: &str) -> bool {
    const fn starts_with(text: &str, start: &str) -> bool {
        let (text, start, mut at) = (text.as_bytes(), start.as_bytes(), 0);
        while at < start.len() && at < text.len() && text[at] == start[at] {
            at += 1;
        }
        at == start.len()
    }

    let mut rest = name.as_bytes();
    while let [first, others @ ..] = rest {
        if *first == b'.' {
            return true;
        }
        rest = others;
    }
    starts_with(module, "pagerkit_core::") || starts_with(module, "pagerkit_strategies::")
}

/// Gives a strategy, series or decorator a name in config.
///
/// The type implements `Deserialize`. Its fields are its settings, and they give it its part of
/// the JSON Schema. The example is a TOML inline table.
///
/// ```
/// # use pagerkit_core::{Config, series::{Entry, Position, Series}};
/// #[derive(Debug, serde::Deserialize)]
/// struct CurrentOnly {}
///
/// impl Series for CurrentOnly {
///     fn visit(&self, position: &Position, each: &mut dyn FnMut(Entry)) {
///         each(Entry::Page(position.current()));
///     }
/// }
///
/// pagerkit_core::register!(Series for CurrentOnly {
///     name: "acme.current_only",
///     summary: "Shows the current page alone.",
///     example: r#"{ type = "acme.current_only" }"#,
/// });
///
/// let config = toml::from_str::<Config>("pagers.blog.series.type = 'acme.current_only'");
/// assert!(config.is_ok());
/// ```
///
/// Names without a dot are pagerkit's, and do not compile:
///
/// ```compile_fail,E0080
/// #[derive(Debug, serde::Deserialize)]
/// struct Mine {}
/// impl pagerkit_core::decorator::Decorator for Mine {}
/// pagerkit_core::register!(Decorator for Mine { name: "mine", summary: "", example: "" });
/// ```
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

            assert!(
                $crate::__private::name_is_allowed($name, module_path!()),
                "a plugin's name needs a dot, as in \"vendor.name\"",
            );

            #[typetag::deserialize(name = $name)]
            impl $tagged for $plugin {}

            inventory::submit! {
                $crate::__private::Registration {
                    kind: $crate::PluginKind::$kind,
                    name: $name,
                    summary: $summary,
                    example: $example,
                    module: module_path!(),
                    shape: $crate::__private::Shape::of::<$plugin>,
                }
            }
        };
    };
}
