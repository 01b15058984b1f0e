//! An entity's primary key as the unique sort key.

use sea_orm::sea_query::ValueType;
use sea_orm::{
    EntityTrait, IdenStatic, Iterable, ModelTrait, PrimaryKeyToColumn, PrimaryKeyTrait, Value,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Sort;

impl<Row: 'static> Sort<Row> {
    /// Starts with the entity's primary key as the unique key, under its columns' names. The rows are its `Model`s.
    ///
    /// That tells rows apart only if no join repeats them. For such a join, use [`unique`](Self::unique).
    ///
    /// ```
    /// # use pagerkit_adapters::sea_orm::Sort;
    /// use sea_orm::entity::prelude::*;
    ///
    /// #[derive(Clone, Debug, DeriveEntityModel)]
    /// #[sea_orm(table_name = "articles")]
    /// pub struct Model {
    ///     #[sea_orm(primary_key)]
    ///     id: i64,
    ///     title: String,
    /// }
    /// # #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    /// # pub enum Relation {}
    /// # impl ActiveModelBehavior for ActiveModel {}
    ///
    /// # fn main() {
    /// let sort = Sort::for_table(Entity).key("title", Column::Title, |article| article.title.clone());
    /// assert!(sort.names().eq(["id", "title"]));
    /// # }
    /// ```
    pub fn for_table<E, Values>(_entity: E) -> Self
    where
        E: EntityTrait<Model = Row, Column: Send + Sync>,
        <E::PrimaryKey as PrimaryKeyTrait>::ValueType: PrimaryKeyValue<Values>,
    {
        let columns = E::PrimaryKey::iter().map(PrimaryKeyToColumn::into_column);
        <E::PrimaryKey as PrimaryKeyTrait>::ValueType::sort::<E>(columns)
    }
}

/// It is sealed: this module is private. `Values` only keeps the impls apart.
#[diagnostic::on_unimplemented(
    message = "a primary key of `{Self}` cannot be a sort key",
    note = "each of its values needs `Serialize` and `DeserializeOwned`",
    note = "or start from `Sort::new()` and call `unique`"
)]
pub trait PrimaryKeyValue<Values> {
    fn sort<E: EntityTrait<Model: 'static, Column: Send + Sync>>(
        columns: impl Iterator<Item = E::Column>,
    ) -> Sort<E::Model>;
}

macro_rules! primary_key {
    ($key:ty: $($value:ident)*) => {
        impl<$($value),*> PrimaryKeyValue<($($value,)*)> for $key
        where
            $($value: ValueType + Into<Value> + Serialize + DeserializeOwned,)*
        {
            fn sort<E: EntityTrait<Model: 'static, Column: Send + Sync>>(
                mut columns: impl Iterator<Item = E::Column>,
            ) -> Sort<E::Model> {
                let mut sort = Sort::new();
                $(if let Some(column) = columns.next() {
                    let read = move |row: &E::Model| <$value as ValueType>::unwrap(row.get(column));
                    sort = sort.unique(column.as_str(), column, read);
                })*
                sort
            }
        }
    };
}

macro_rules! composite {
    ($last:ident) => {};
    ($first:ident $($rest:ident)+) => {
        primary_key!(($first, $($rest),+): $first $($rest)+);
        composite!($($rest)+);
    };
}

primary_key!(V: V);
// SeaORM's keys have up to twelve columns.
composite!(V1 V2 V3 V4 V5 V6 V7 V8 V9 V10 V11 V12);
