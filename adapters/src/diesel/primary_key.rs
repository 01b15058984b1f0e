//! A table's primary key as the unique sort key.

use diesel::{Column, Identifiable, Table};

use super::sort::{SortExpression, key_expression};
use super::{Backend, Sort};

impl<Row, DB: Backend> Sort<Row, DB> {
    /// Starts with the table's primary key as the unique key, under its columns' names. The row is
    /// `Identifiable`.
    ///
    /// That tells rows apart only if no join repeats them. For such a join, use [`unique`](Self::unique).
    pub fn for_table<T: Table, Values>(table: T) -> Self
    where
        T::PrimaryKey: PrimaryKey<Row, Values, DB>,
    {
        table.primary_key().add_to(Self::new())
    }
}

/// It is sealed: this module is private.
#[diagnostic::on_unimplemented(
    message = "cannot read the primary key `{Self}` from `{Row}`",
    note = "derive `Identifiable` for the row, or start from `Sort::new()` and call `unique`"
)]
pub trait PrimaryKey<Row, Values, DB: Backend> {
    fn add_to(self, sort: Sort<Row, DB>) -> Sort<Row, DB>;
}

impl<C, V, Row, DB: Backend> PrimaryKey<Row, (V,), DB> for C
where
    C: Column + SortExpression<V, DB>,
    for<'a> &'a Row: Identifiable<Id = &'a V>,
{
    fn add_to(self, sort: Sort<Row, DB>) -> Sort<Row, DB> {
        let key = key_expression(self, |row: &Row, key| C::push(row.id(), key));
        Sort(sort.0.unique_column(C::NAME, key))
    }
}

macro_rules! composite {
    ($(($($at:tt $column:ident $value:ident),*))*) => {$(
        impl<$($column, $value,)* Row, DB: Backend> PrimaryKey<Row, ($($value),*), DB> for ($($column),*)
        where
            $($column: Column + SortExpression<$value, DB>,)*
            for<'a> &'a Row: Identifiable<Id = ($(&'a $value),*)>,
        {
            fn add_to(self, sort: Sort<Row, DB>) -> Sort<Row, DB> {
                Sort(sort.0$(.unique_column(
                    $column::NAME,
                    key_expression(self.$at, |row: &Row, key| $column::push(row.id().$at, key)),
                ))*)
            }
        }
    )*};
}

composite! {
    (0 A T, 1 B U)
    (0 A T, 1 B U, 2 C V)
    (0 A T, 1 B U, 2 C V, 3 D W)
}
