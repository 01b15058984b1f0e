//! Paging and navigation inside minijinja, tera and handlebars templates.
//!
//! All get the same functions and the same page values. Their modules only convert
//! arguments and errors.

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
