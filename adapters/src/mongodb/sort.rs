//! Sort keys for documents.

use mongodb::bson::Document;
use pagerkit_core::message::quoted;
use pagerkit_core::sort::{Nulls, Order, Term};
use pagerkit_core::{Error, ErrorKind, Result};

use crate::sort_builder::{SortBuilder, sort_methods};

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
#[must_use]
pub struct Sort(pub(super) SortBuilder<Column>);

/// A field of the documents. It is sealed: users cannot name it.
#[derive(Clone)]
pub struct Column {
    pub(super) path: String,
    #[cfg(feature = "list")]
    pub(super) bind: Option<super::list::ToBson>,
}

crate::adapter::opaque_debug! { Column<> }

// Its function has no state, and must not take these traits from `Sort`.
impl std::panic::UnwindSafe for Column {}
impl std::panic::RefUnwindSafe for Column {}

sort_methods! {
    impl[] Sort, for_traits[];
    /// Adds a key that a request may sort by: its public name, and its field or dotted path.
    fn key[](field: &str) where [] {
        Column { path: field.into(), #[cfg(feature = "list")] bind: None }
    }
}

impl Sort {
    pub(super) fn field(&self, term: Term<'_>) -> &str {
        &self.0.column(term).path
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
            if term
                .nulls()
                .is_some_and(|nulls| (nulls == Nulls::Last) != term.descends())
            {
                let message = format!(
                    "MongoDB sorts null below all values, so the field {} cannot place its nulls",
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
