//! Lists through SeaORM.

use std::sync::Arc;

use pagerkit_core::list::{
    self, BindField, FieldInfo, Fields, FromList, List, Listed, ReadValue, TypedColumn,
};
use sea_orm::sea_query::Expr;
use sea_orm::{ColumnTrait, ConnectionTrait, DbBackend, Value};

use super::sort::{BACKENDS, PerBackend, bound, select, without_select};
use super::{PagedQuery, Sort};
use crate::sql::driver;
use crate::sql::driver::list::{FieldColumn, Plain};

impl<Row: Send + Listed<Sort<Row>>, C: ConnectionTrait> PagedQuery<'_, Row, C> {
    /// [`sorted`](Self::sorted) by the list that its rows' type declares, and so filtered and searched too.
    pub fn listed(self) -> Self {
        self.sorted(&List::shared())
    }
}

impl<Row: 'static> FromList<Row> for Sort<Row> {
    type Column = Arc<dyn Fn(DbBackend) -> FieldColumn<Value>>;

    fn from_list(fields: &Fields, columns: Vec<(ReadValue<Row>, Self::Column)>) -> Self {
        Self(PerBackend(BACKENDS.map(|backend| {
            let columns = columns
                .iter()
                .map(|(read, column)| (read.clone(), column(backend)));
            driver::Sort::of_fields(fields, columns.collect(), Plain::into_value)
        })))
    }
}

#[diagnostic::do_not_recommend]
impl<Row: 'static, B: Into<Value> + 'static> BindField<Row, B, ()> for Sort<Row> {
    fn column(field: &FieldInfo, (): (), convert: fn(&list::Value) -> Option<B>) -> Self::Column {
        let field = field.clone();
        Arc::new(move |backend| {
            FieldColumn::new(&field, convert, move |value| {
                bound(backend, Expr::val(value))
            })
        })
    }
}

#[diagnostic::do_not_recommend]
impl<Row: 'static, B: Into<Value> + 'static, C: ColumnTrait + Send + Sync>
    BindField<Row, B, TypedColumn<C>> for Sort<Row>
{
    fn column(
        field: &FieldInfo,
        TypedColumn(own): TypedColumn<C>,
        convert: fn(&list::Value) -> Option<B>,
    ) -> Self::Column {
        let field = field.clone();
        Arc::new(move |backend| {
            let mut column = FieldColumn::new(&field, convert, move |value| {
                bound(backend, own.save_as(Expr::val(value)))
            });
            column.rendered =
                Some(without_select(&select(backend, own.into_expr()).to_string()).into());
            column
        })
    }
}
