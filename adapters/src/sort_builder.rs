//! The one builder behind every adapter's `Sort`.
//!
//! A `Sort` wraps a [`SortBuilder`] of its own kind of column, and [`sort_methods!`] gives it its methods.

use std::sync::Arc;

use pagerkit_core::Result;
#[cfg(feature = "list")]
use pagerkit_core::list::{FieldInfo, Fields};
use pagerkit_core::sort::{Nulls, Order, SortKeys, Term};

/// Sort keys, each with a column that tells its source how to sort by it. Clones share the `Memo`, until one changes.
pub(crate) struct SortBuilder<Column, Memo = ()> {
    keys: SortKeys,
    pub(crate) columns: Arc<Vec<Column>>,
    /// One for each field, if it is from a list.
    pub(crate) field_columns: Arc<[Column]>,
    pub(crate) memo: Arc<Memo>,
}

impl<Column: Clone, Memo: Default> SortBuilder<Column, Memo> {
    pub(crate) fn key_column(mut self, name: &str, column: Column) -> Self {
        Arc::make_mut(&mut self.columns).push(column);
        self.with_keys(|keys| keys.key(name))
    }

    pub(crate) fn unique_column(mut self, name: &str, column: Column) -> Self {
        Arc::make_mut(&mut self.columns).push(column);
        self.with_keys(|keys| keys.unique(name))
    }

    pub(crate) fn nulls_first(self) -> Self {
        self.with_keys(|keys| keys.nulls(Nulls::First))
    }

    pub(crate) fn nulls_last(self) -> Self {
        self.with_keys(|keys| keys.nulls(Nulls::Last))
    }

    pub(crate) fn default_order(self, order: &str) -> Self {
        self.with_keys(|keys| keys.default_order(order))
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.keys.names()
    }

    pub(crate) fn order(&self, requested: Option<&str>) -> Result<Order> {
        self.keys.order(requested)
    }

    pub(crate) fn column(&self, term: Term<'_>) -> &Column {
        &self.columns[term.key()]
    }

    fn with_keys(self, change: impl FnOnce(SortKeys) -> SortKeys) -> Self {
        let keys = change(self.keys);
        Self {
            keys,
            memo: Arc::default(),
            ..self
        }
    }
}

#[cfg(feature = "list")]
impl<Column: Clone, Memo: Default> SortBuilder<Column, Memo> {
    /// `column` is given each field with what `FromList` was given for it.
    pub(crate) fn from_list<T>(
        fields: &Fields,
        given: Vec<T>,
        mut column: impl FnMut(&FieldInfo, T) -> Column,
    ) -> Self {
        let mut own = Vec::from_iter(fields.iter().filter(|field| !field.is_custom()));
        own.sort_by_key(|field| field.index());
        let field_columns: Arc<[Column]> = own
            .into_iter()
            .zip(given)
            .map(|(field, given)| column(field, given))
            .collect();
        let keys = fields.sort_keys();
        Self {
            columns: Arc::new(field_columns[..keys.names().count()].into()),
            keys,
            field_columns,
            memo: Arc::default(),
        }
    }

    pub(crate) fn fields(&self) -> Result<&Fields> {
        self.keys.fields().ok_or_else(not_a_list)
    }
}

#[cfg(feature = "list")]
pub(crate) fn not_a_list() -> pagerkit_core::Error {
    pagerkit_core::Error::new(
        pagerkit_core::ErrorKind::Config,
        "the source's sort is not from a list",
    )
}

impl<Column, Memo: Default> Default for SortBuilder<Column, Memo> {
    fn default() -> Self {
        Self {
            keys: SortKeys::new(),
            columns: Arc::default(),
            field_columns: Arc::default(),
            memo: Arc::default(),
        }
    }
}

impl<Column, Memo> Clone for SortBuilder<Column, Memo> {
    fn clone(&self) -> Self {
        Self {
            keys: self.keys.clone(),
            columns: self.columns.clone(),
            field_columns: self.field_columns.clone(),
            memo: self.memo.clone(),
        }
    }
}

/// Writes the methods, `Default`, `Clone` and `Debug` of a `Sort`, given how its `key` makes a column.
///
/// The type's one field is a [`SortBuilder`], or has the same methods. End with `nulls` if the source
/// can place them.
macro_rules! sort_methods {
    (
        impl[$($parameter:tt)*] $sort:ty, for_traits[$($loose:tt)*];
        $(#[$doc:meta])*
        fn key[$($generic:tt)*]($($argument:ident: $type:ty),* $(,)?) where [$($bound:tt)*] { $($column:tt)* }
        $($nulls:ident)?
    ) => {
        impl<$($parameter)*> $sort {
            /// No keys yet.
            pub fn new() -> Self {
                Self(Default::default())
            }

            $(#[$doc])*
            pub fn key<$($generic)*>(self, name: &str, $($argument: $type),*) -> Self where $($bound)* {
                Self(self.0.key_column(name, { $($column)* }))
            }

            /// Adds a key that tells all items apart, and so ends every order. If there are several,
            /// they do that together.
            pub fn unique<$($generic)*>(self, name: &str, $($argument: $type),*) -> Self where $($bound)* {
                Self(self.0.unique_column(name, { $($column)* }))
            }

            $($crate::sort_builder::sort_methods!(@$nulls);)?

            /// The order of a request that names none, such as `-date,name`. By default it is the unique key.
            pub fn default_order(self, order: &str) -> Self {
                Self(self.0.default_order(order))
            }

            /// The keys' public names.
            pub fn names(&self) -> impl Iterator<Item = &str> {
                self.0.names()
            }
        }

        impl<$($parameter)*> Default for $sort {
            fn default() -> Self {
                Self::new()
            }
        }

        impl<$($loose)*> Clone for $sort {
            fn clone(&self) -> Self {
                Self(self.0.clone())
            }
        }

        impl<$($loose)*> std::fmt::Debug for $sort {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple("Sort").field(&Vec::from_iter(self.0.names())).finish()
            }
        }
    };
    (@nulls) => {
        /// Puts the latest key's nulls first, in both directions.
        pub fn nulls_first(self) -> Self {
            Self(self.0.nulls_first())
        }

        /// Puts the latest key's nulls last, in both directions.
        pub fn nulls_last(self) -> Self {
            Self(self.0.nulls_last())
        }
    };
}

pub(crate) use sort_methods;
