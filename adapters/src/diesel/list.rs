//! Lists through Diesel.

use std::marker::PhantomData;

use diesel::Expression;
use diesel::query_builder::QueryFragment;
use diesel::serialize::ToSql;
use diesel::sql_types::{BigInt, Bool, Double, Float, HasSqlType, Integer, SmallInt, Text};
use pagerkit_core::list::{
    BindField, FieldInfo, Fields, FromList, List, Listed, ReadValue, TypedColumn, Value,
};

use super::sort::{BoxedFragment, TypedBind};
use super::{Backend, PagedQuery, Sort};
use crate::sql::driver::list::{FieldColumn, Plain};
use crate::sql::driver::{self, Operand};

impl<Q, Conn, Row, CountQuery> PagedQuery<Q, Conn, Row, (), CountQuery> {
    /// [`sorted`](Self::sorted) by the list that its rows' type declares, and so filtered and searched too.
    pub fn listed<DB: Backend>(self) -> PagedQuery<Q, Conn, Row, Sort<Row, DB>, CountQuery>
    where
        Row: Listed<Sort<Row, DB>>,
        Sort<Row, DB>: FromList<Row>,
    {
        self.sorted(&List::shared())
    }
}

fn bound<ST: 'static, DB, B>(value: B) -> BoxedFragment<DB>
where
    DB: Backend + HasSqlType<ST>,
    B: ToSql<ST, DB> + Send + Sync + 'static,
{
    Box::new(TypedBind::<B, ST>(value, PhantomData))
}

impl<Row: 'static, DB: Backend + HasSqlType<Bool>> FromList<Row> for Sort<Row, DB>
where
    String: ToSql<Text, DB>,
    i64: ToSql<BigInt, DB>,
    f64: ToSql<Double, DB>,
    bool: ToSql<Bool, DB>,
{
    type Column = FieldColumn<BoxedFragment<DB>>;

    fn from_list(fields: &Fields, columns: Vec<(ReadValue<Row>, Self::Column)>) -> Self {
        Self(driver::Sort::of_fields(
            fields,
            columns,
            |plain| match plain {
                Plain::Bool(value) => bound::<Bool, _, _>(value),
                Plain::Integer(number) => bound::<BigInt, _, _>(number),
                Plain::Float(number) => bound::<Double, _, _>(number),
                Plain::Text(text) => bound::<Text, _, _>(text),
            },
        ))
    }
}

#[diagnostic::do_not_recommend]
impl<Row, DB, B, E> BindField<Row, B, TypedColumn<E>> for Sort<Row, DB>
where
    Self: FromList<Row, Column = FieldColumn<BoxedFragment<DB>>>,
    DB: Backend + HasSqlType<E::SqlType>,
    E: Expression<SqlType: 'static> + QueryFragment<DB> + Send + Sync + 'static,
    B: ToSql<E::SqlType, DB> + Send + Sync + 'static,
{
    fn column(
        field: &FieldInfo,
        TypedColumn(expression): TypedColumn<E>,
        convert: fn(&Value) -> Option<B>,
    ) -> Self::Column {
        let mut column = FieldColumn::new(field, convert, |value| {
            Ok(Operand::new(bound::<E::SqlType, DB, B>(value)))
        });
        // An expression that Diesel cannot build fails when it is used.
        let (sql, binds) = DB::sql_and_binds(&expression).unwrap_or_default();
        column.rendered = Some(sql);
        column.built = Some((Box::new(expression), binds));
        column
    }
}

/// These need no column to say what their SQL type is.
macro_rules! plain_fields {
    ($($type:ty: $sql_type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<Row, DB: Backend + HasSqlType<$sql_type>> BindField<Row, $type, ()> for Sort<Row, DB>
        where
            Self: FromList<Row, Column = FieldColumn<BoxedFragment<DB>>>,
            $type: ToSql<$sql_type, DB>,
        {
            fn column(field: &FieldInfo, (): (), convert: fn(&Value) -> Option<$type>) -> Self::Column {
                FieldColumn::new(field, convert, |value| Ok(Operand::new(bound::<$sql_type, DB, _>(value))))
            }
        }
    )*};
}

plain_fields!(String: Text, bool: Bool, i16: SmallInt, i32: Integer, i64: BigInt, f32: Float, f64: Double);
