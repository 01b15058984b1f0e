//! Declaring one field of a list.

use std::fmt;
use std::sync::Arc;

use super::fields::default_operators;
use super::{FieldInfo, FieldValue, MaybeNull, Operator, ReadValue, Value};
use crate::sort::Nulls;

/// One field of a [`List`](super::List): how to read it from a row, and what a request may do with it.
///
/// `B` is the type that its values are bound as, and `C` its [`column`](Self::column), if it has one.
#[must_use]
pub struct Field<Row, B, C = ()> {
    pub(super) info: FieldInfo,
    pub(super) read: ReadValue<Row>,
    pub(super) convert: fn(&Value) -> Option<B>,
    pub(super) column: C,
}

/// The [`column`](Field::column) of a field.
#[derive(Debug, Clone, Copy)]
pub struct TypedColumn<C>(pub C);

impl<Row, B: FieldValue> Field<Row, B> {
    /// A field with this public name. Tables show it. Call [`sort`](Self::sort), [`filter`](Self::filter),
    /// [`search`](Self::search) or [`facet`](Self::facet) to let requests use it.
    pub fn new<V>(name: &str, read: impl Fn(&Row) -> &V + Send + Sync + 'static) -> Self
    where
        V: MaybeNull<Inner = B>,
    {
        Self::of(name, V::IS_NULLABLE, Arc::new(move |row| read(row).value()))
    }

    /// The same, for a value that the row does not hold as it is.
    pub fn computed<V>(name: &str, read: impl Fn(&Row) -> V + Send + Sync + 'static) -> Self
    where
        V: MaybeNull<Inner = B>,
    {
        Self::of(name, V::IS_NULLABLE, Arc::new(move |row| read(row).value()))
    }

    fn of(name: &str, is_nullable: bool, read: ReadValue<Row>) -> Self {
        Self {
            info: FieldInfo::new::<B>(name, is_nullable),
            read,
            convert: B::from_value,
            column: (),
        }
    }

    /// Binds its values as another type, such as the wrapper that a driver has for jiff's.
    pub fn bound_as<T: From<B>>(self) -> Field<Row, T> {
        Field {
            info: self.info,
            read: self.read,
            convert: |value| B::from_value(value).map(T::from),
            column: (),
        }
    }
}

impl<Row, B> Field<Row, B> {
    /// Its column or expression in Diesel, or its `Column` in SeaORM, which also gives its SQL type. Other sources ignore it.
    pub fn column<C>(self, column: C) -> Field<Row, B, TypedColumn<C>> {
        Field {
            info: self.info,
            read: self.read,
            convert: self.convert,
            column: TypedColumn(column),
        }
    }
}

impl<Row, B, C> Field<Row, B, C> {
    /// Lets a request sort by it.
    pub fn sort(mut self) -> Self {
        self.info.is_sortable = true;
        self
    }

    /// Says that it tells all items apart, and so ends every order. If several do, they do that together.
    pub fn unique(mut self) -> Self {
        self.info.is_unique = true;
        self.sort()
    }

    /// Places its nulls in both directions. By default they go where the source puts them.
    pub fn nulls(mut self, nulls: Nulls) -> Self {
        self.info.nulls = Some(nulls);
        self
    }

    /// Lets a request filter by it, with the operators that suit its type.
    pub fn filter(self) -> Self {
        let operators = default_operators(self.info.kind, self.info.is_nullable);
        self.operators(operators)
    }

    /// Lets a request filter by it, with only these operators.
    pub fn operators(mut self, operators: impl IntoIterator<Item = Operator>) -> Self {
        self.info.is_in_form = true;
        self.info
            .allow(operators.into_iter().flat_map(Operator::expanded));
        self
    }

    /// Has a search look in it. It must be text.
    pub fn search(mut self) -> Self {
        self.info.is_searchable = true;
        self
    }

    /// Lets a request count the items by its values, and filter by those.
    pub fn facet(mut self) -> Self {
        let null = self.info.is_nullable.then_some(Operator::Null);
        self.info
            .allow([Operator::Eq, Operator::In].into_iter().chain(null));
        self.info.is_facet = true;
        self
    }

    /// What people see. By default, `created_at` is "Created at".
    pub fn label(mut self, label: &str) -> Self {
        self.info.label = label.into();
        self
    }

    /// Leaves it out of tables.
    pub fn hidden(mut self) -> Self {
        self.info.is_shown = false;
        self
    }

    /// Its expression in SQL, such as `c.name`. It goes into statements as it is, and has no placeholder.
    pub fn sql(mut self, expression: &'static str) -> Self {
        self.info.sql = Some(expression);
        self
    }

    /// The name of its column in SQL, if that is not its own. It is quoted.
    pub fn column_name(mut self, name: &str) -> Self {
        self.info.column_name = name.into();
        self
    }

    /// Its field or dotted path in MongoDB or a search, if that is not its name.
    pub fn path(mut self, path: &str) -> Self {
        self.info.path = path.into();
        self
    }
}

impl<Row, B, C> fmt::Debug for Field<Row, B, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.info.fmt(f)
    }
}
