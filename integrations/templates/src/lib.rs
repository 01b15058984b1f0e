//! Paging and navigation inside minijinja, tera and handlebars templates.
//!
//! Call `register` from your engine's module once. A template can then page an array with `paged`, or draw a page that a
//! handler passes to it through that module's `value`, or `insert` for tera. The widgets are the functions `pager_bar`,
//! `pager_summary` and so on.
//!
//! ```
//! # #[cfg(feature = "minijinja-3")] {
//! # use {pagerkit_core::{Pager, Pagers}, pagerkit_templates as templates};
//! let mut env = minijinja::Environment::new();
//! templates::minijinja::register(&mut env, Pagers::default());
//!
//! let page = Pager::new(2)?.paginate(vec!["Ann", "Bo", "Cy"], "/users?page=2")?;
//! let context = minijinja::context! { page => templates::minijinja::value(&page) };
//! let html = env.render_str("{{ page.items[0] }}{{ pager_bar(page) }}", context)?;
//! assert!(html.starts_with("Cy<nav"));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(any(feature = "handlebars-6", feature = "minijinja-3", feature = "tera-2"))]
mod functions;
#[cfg(feature = "handlebars-6")]
pub mod handlebars;
#[cfg(feature = "minijinja-3")]
pub mod minijinja;
#[cfg(all(
    feature = "list",
    any(feature = "handlebars-6", feature = "minijinja-3", feature = "tera-2")
))]
mod table;
#[cfg(feature = "tera-2")]
pub mod tera;
#[cfg(any(feature = "handlebars-6", feature = "minijinja-3", feature = "tera-2"))]
mod values;
