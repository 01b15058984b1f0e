//! Lists through sqlx.

use pagerkit_core::list::{BindField, FieldInfo, Fields, FromList, List, Listed, ReadValue, Value};
use sqlx::Database;

use super::backend::{Backend, ReusableArgument};
use super::binds::BoxedArgument;
use super::{Query, Sort};
use crate::sql::driver::list::{FieldColumn, Plain};
use crate::sql::driver::{self, Operand};

impl<Row: Send, DB: Backend> Query<'_, Row, DB> {
    /// [`sorted`](Self::sorted) by the list that its rows' type declares, and so filtered and searched too.
    pub fn listed(self) -> Self
    where
        Row: Listed<Sort<Row, DB>>,
        Sort<Row, DB>: FromList<Row>,
    {
        self.sorted(&List::shared())
    }
}

impl<Row: 'static, DB: Database> FromList<Row> for Sort<Row, DB>
where
    String: ReusableArgument<DB>,
    i64: ReusableArgument<DB>,
    f64: ReusableArgument<DB>,
    bool: ReusableArgument<DB>,
{
    type Column = FieldColumn<BoxedArgument<'static, DB>>;

    fn from_list(fields: &Fields, columns: Vec<(ReadValue<Row>, Self::Column)>) -> Self {
        Self(driver::Sort::of_fields(
            fields,
            columns,
            |plain| match plain {
                Plain::Bool(value) => Box::new(value),
                Plain::Integer(number) => Box::new(number),
                Plain::Float(number) => Box::new(number),
                Plain::Text(text) => Box::new(text),
            },
        ))
    }
}

#[diagnostic::do_not_recommend]
impl<Row, DB: Database, B: ReusableArgument<DB> + 'static, C> BindField<Row, B, C> for Sort<Row, DB>
where
    Self: FromList<Row, Column = FieldColumn<BoxedArgument<'static, DB>>>,
{
    fn column(field: &FieldInfo, _: C, convert: fn(&Value) -> Option<B>) -> Self::Column {
        FieldColumn::new(field, convert, |value| {
            Ok(Operand::new(Box::new(value) as BoxedArgument<'static, DB>))
        })
    }
}
