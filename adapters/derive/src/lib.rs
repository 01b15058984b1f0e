//! `#[derive(List)]` declares what a request may sort, filter, search and count a struct's rows by, and
//! `#[derive(FieldValue)]` lets an enum or a newtype be one of its fields.
//!
//! Use them through the `pagerkit` crate, which their code names. `pagerkit::list` has an example that runs.
//!
//! ```text
//! #[derive(pagerkit::List)]
//! struct Tea {
//!     #[list(unique)]
//!     id: i64,
//!     #[list(sort, filter, search)]
//!     name: String,
//! }
//! ```
//!
//! They write only calls of public items, so all that they do can be done without them.

mod field;
mod foreign;
mod list;
mod value;

use proc_macro::TokenStream;
use syn::{DeriveInput, parse_macro_input};

/// Declares what a request may sort, filter, search and count a struct's rows by.
///
/// A field is part of the list if it has `#[list]`, with any of these:
///
/// | On a field | Meaning |
/// |---|---|
/// | `unique` | It tells all rows apart. If several do, they do that together |
/// | `sort`, and `nulls_first` or `nulls_last` | A request may sort by it |
/// | `filter`, or such as `filter(eq, range)` | A request may filter by it: as suits its type, or by these operators |
/// | `search`, `facet` | A search looks in it; a request may count by its values |
/// | `label = "…"`, `hidden` | What people see; that tables leave it out |
/// | `name = "…"` | Its name in URLs. By default it is the one that serde gives it |
/// | `sql = "…"`, `path = "…"` | Its expression in SQL; its path in a document |
/// | `column = …` | Its column in Diesel or SeaORM, if the struct's own table does not have it |
/// | `bind = Type` | The type to bind its values as, which is `From` its own |
///
/// | On the struct | Meaning |
/// |---|---|
/// | `sort = "-date"` | The order of a request that names none |
/// | `default_filter = "filter[status]=open"` | Filters that hold until a request names their field |
/// | `filter(name = "overdue", with = function, label = "…")` | A filter of your own |
/// | `search_with = function`, `ignore_accents` | A search of your own; that `e` finds `é` |
/// | `table = orders` | Its Diesel table, if it has no `#[diesel(table_name = …)]` |
#[proc_macro_derive(List, attributes(list))]
pub fn derive_list(input: TokenStream) -> TokenStream {
    let derived = list::derive(&parse_macro_input!(input as DeriveInput));
    derived
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Lets an enum without data, or a newtype, be a list's field.
///
/// A variant's name in URLs is the one that serde gives it. `#[list(name = "…", label = "…")]` sets that, and what people see.
#[proc_macro_derive(FieldValue, attributes(list))]
pub fn derive_field_value(input: TokenStream) -> TokenStream {
    let derived = value::derive(&parse_macro_input!(input as DeriveInput));
    derived
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Reads each part of every `#[list(…)]`. `read` is given its name, which is among `known` and seen once, unless it is `filter`.
fn read_attributes(
    attributes: &[syn::Attribute],
    known: &[&str],
    mut read: impl FnMut(&str, &syn::meta::ParseNestedMeta<'_>) -> syn::Result<()>,
) -> syn::Result<()> {
    let mut seen = Vec::new();
    let own = attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("list"));
    for attribute in own.filter(|attribute| !matches!(attribute.meta, syn::Meta::Path(_))) {
        attribute.parse_nested_meta(|part| {
            let Some(name) = known.iter().find(|name| part.path.is_ident(name)) else {
                return Err(part.error(format!(
                    "unknown attribute; expected one of {}",
                    known.join(", ")
                )));
            };
            if seen.contains(name) && *name != "filter" {
                return Err(part.error(format!("`{name}` is given twice")));
            }
            seen.push(name);
            read(name, &part)
        })?;
    }
    Ok(())
}

/// The value after `name =`.
fn value_of<T: syn::parse::Parse>(
    name: &str,
    part: &syn::meta::ParseNestedMeta<'_>,
) -> syn::Result<T> {
    let value = part
        .value()
        .map_err(|_| part.error(format!("expected `{name} = …`")))?;
    value.parse()
}
