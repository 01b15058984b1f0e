//! Sort keys for documents.

use mongodb::bson::Document;
use pagerkit_core::__private::quoted;
use pagerkit_core::sort::{Order, SortKeys, Term};
use pagerkit_core::{Error, ErrorKind, Result};

/// What documents can be sorted by. Build it once.
///
/// Values are in the server's order: by type first, with missing fields and nulls together before all
/// others. A cursor cannot stand on an array.
///
/// ```
/// # use pagerkit_adapters::mongodb::Sort;
/// let sort = Sort::new().key("author", "author.name").unique("id", "_id").default_order("author");
/// assert!(sort.names().eq(["author", "id"]));
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Sort {
    pub(super) keys: SortKeys,
    fields: Vec<String>,
}

impl Sort {
    /// No keys yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a key that a request may sort by: its public name, and its field or dotted path.
    pub fn key(mut self, name: &str, field: &str) -> Self {
        self.keys = self.keys.key(name);
        self.fields.push(field.to_owned());
        self
    }

    /// Adds a key that tells all documents apart, and so ends every order. If there are several, they
    /// do that together.
    pub fn unique(mut self, name: &str, field: &str) -> Self {
        self.keys = self.keys.unique(name);
        self.fields.push(field.to_owned());
        self
    }

    crate::sort_builder::sort_modifiers!(fixed_nulls);

    pub(super) fn field(&self, term: Term<'_>) -> &str {
        &self.fields[term.key()]
    }

    /// What `$sort` takes.
    pub(super) fn specification(&self, order: &Order) -> Result<Document> {
        let mut specification = Document::new();
        for term in order.terms() {
            let field = self.field(term);
            if field.starts_with('$') {
                let message = format!(
                    "the sort key {} must name its field without a $",
                    quoted(term.name())
                );
                return Err(Error::new(ErrorKind::Config, message));
            }
            // Two keys can name one field, and then the second decides nothing.
            if !specification.contains_key(field) {
                specification.insert(field, if term.descends() { -1 } else { 1 });
            }
        }
        Ok(specification)
    }
}
