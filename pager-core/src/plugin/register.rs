//! The `register!` macro.

/// Gives a strategy, series, decorator, config section or store a name in config.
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
///
/// The other forms name a table or a URL scheme. A key needs a hyphen, as in `acme-audit`. None of
/// pagerkit's has one, so no later one can take it.
///
/// | Form | In config | Read it by |
/// |---|---|---|
/// | `ConfigSection for T { key: "…", summary: "…" }` | `[pagers.blog.KEY]` | [`Pager::config_section`](crate::Pager::config_section) |
/// | `ConfigEntry for T { key: "…", summary: "…" }` | `[KEY.any_name]` | [`Config::entries`](crate::Config::entries) |
/// | `Store { schemes: ["…"], open: T::open }` | `cache.store = "SCHEME://…"` | The pager's cache. `open` takes the URL, and gives a `Result` of a `cache::Store` |
#[macro_export]
macro_rules! register {
    (Strategy for $plugin:ty { $($fields:tt)* }) => {
        $crate::register!(@plugin strategy, $plugin, $($fields)*);
    };
    (Series for $plugin:ty { $($fields:tt)* }) => {
        $crate::register!(@plugin series, $plugin, $($fields)*);
    };
    (Decorator for $plugin:ty { $($fields:tt)* }) => {
        $crate::register!(@plugin decorator, $plugin, $($fields)*);
    };
    (ConfigSection for $section:ty { key: $key:literal, summary: $summary:expr $(,)? }) => {
        $crate::register!(@key $key);
        $crate::__private::inventory::submit! {
            $crate::__private::TableRegistration::section::<$section>($key, $summary)
        }
    };
    (ConfigEntry for $entry:ty { key: $key:literal, summary: $summary:expr $(,)? }) => {
        $crate::register!(@key $key);
        $crate::__private::inventory::submit! {
            $crate::__private::TableRegistration::entries::<$entry>($key, $summary)
        }
    };
    (Store { schemes: [$($scheme:literal),* $(,)?], open: $open:expr $(,)? }) => {
        $crate::__private::inventory::submit! {
            $crate::__private::StoreScheme {
                schemes: &[$($scheme),*],
                open: |url| Ok(::std::sync::Arc::new($open(url)?)),
            }
        }
    };
    (@key $key:literal) => {
        const _: () = assert!(
            $crate::__private::name_is_allowed($key, b'-', module_path!()),
            "a config key needs a hyphen, as in \"vendor-name\"",
        );
    };
    (@plugin $kind:ident, $plugin:ty,
        name: $name:literal, summary: $summary:expr, example: $example:expr $(,)?
    ) => {
        const _: () = assert!(
            $crate::__private::name_is_allowed($name, b'.', module_path!()),
            "a plugin's name needs a dot, as in \"vendor.name\"",
        );
        $crate::__private::inventory::submit! {
            $crate::__private::Registration::$kind::<$plugin>([$name, $summary, $example, module_path!()])
        }
    };
}
