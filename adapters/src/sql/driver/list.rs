//! Lists on any SQL driver. One has them if its value can be made from text, numbers and booleans.

use std::collections::HashMap;
use std::sync::Arc;

use pagerkit_core::Result;
use pagerkit_core::list::{
    self, BindField, Condition, FacetQuery, FieldInfo, Fields, FromList, ReadValue, SeekBatch,
};
use pagerkit_core::sort::{Found, Key};

use super::runner::Planning;
use super::{KeyExpression, Operand, Sort};
use crate::sort_builder::SortBuilder;
use crate::sql::planner::{BatchPlan, Branch, ConditionWriter, Executor, PlannedQuery, Wanted};

type BindTyped<Value> = Box<dyn Fn(&list::Value) -> Result<Operand<Value>> + Send + Sync>;

/// What a driver keeps of a list's field. It is sealed: users cannot name it.
pub struct FieldColumn<Value> {
    /// Its library's own text for it, used unless the field has SQL.
    pub(crate) rendered: Option<String>,
    /// Its library's own form of it and that one's binds, if it has any.
    pub(crate) built: Option<(Value, String)>,
    bind: BindTyped<Value>,
}

crate::adapter::opaque_debug!(FieldColumn<Value>);

impl<Value> FieldColumn<Value> {
    pub(crate) fn new<B: 'static>(
        field: &FieldInfo,
        convert: fn(&list::Value) -> Option<B>,
        bind: impl Fn(B) -> Result<Operand<Value>> + Send + Sync + 'static,
    ) -> Self {
        let field = field.clone();
        Self {
            rendered: None,
            built: None,
            bind: Box::new(move |value| bind(convert(value).ok_or_else(|| field.mismatch(value))?)),
        }
    }
}

/// How a field's values are bound: as its own type, or as what any driver has.
pub(super) struct Binder<Value> {
    typed: BindTyped<Value>,
    plain: fn(Plain) -> Value,
}

/// A value that is bound without a field's type.
pub(crate) enum Plain {
    Bool(bool),
    Integer(i64),
    Float(f64),
    Text(String),
}

impl From<list::Value> for Plain {
    fn from(value: list::Value) -> Self {
        match value {
            list::Value::Bool(value) => Self::Bool(value),
            list::Value::Integer(number) => Self::Integer(number),
            list::Value::Float(number) => Self::Float(number),
            list::Value::Text(text) => Self::Text(text),
            other => Self::Text(other.to_string()),
        }
    }
}

impl<Row: 'static, Value: 'static> Sort<Row, Value> {
    pub(crate) fn of_fields(
        fields: &Fields,
        columns: Vec<(ReadValue<Row>, FieldColumn<Value>)>,
        plain: fn(Plain) -> Value,
    ) -> Self {
        Self(SortBuilder::from_list(
            fields,
            columns,
            |field, (read, column)| {
                let (own, binder) = (
                    field.clone(),
                    Arc::new(Binder {
                        typed: column.bind,
                        plain,
                    }),
                );
                let shared = binder.clone();
                let operand = move |key: &Key, term: usize| match own.value_in(key, term)? {
                    // No statement binds it.
                    list::Value::Null => Ok(Operand::new(plain(Plain::Bool(false)))),
                    value => (shared.typed)(&value),
                };
                let sql = field.sql().or(column.rendered.as_deref());
                let push = move |row: &Row, key: &mut Key| key.push(&read(row));
                let mut key = KeyExpression::untyped(
                    sql.unwrap_or(field.column_name()),
                    field.is_nullable(),
                    push,
                    operand,
                );
                (key.planned.is_name, key.binder) = (sql.is_none(), Some(binder));
                Arc::new(match column.built.filter(|_| field.sql().is_none()) {
                    Some((expression, binds)) => key.built_as(expression, binds),
                    None => key,
                })
            },
        ))
    }
}

impl<Row: 'static, Value> FromList<Row> for Sort<Row, Value>
where
    Value: From<String> + From<i64> + From<f64> + From<bool> + Send + Sync + 'static,
{
    type Column = FieldColumn<Value>;

    fn from_list(fields: &Fields, columns: Vec<(ReadValue<Row>, Self::Column)>) -> Self {
        Self::of_fields(fields, columns, Plain::into_value)
    }
}

impl Plain {
    pub(crate) fn into_value<Value: From<String> + From<i64> + From<f64> + From<bool>>(
        self,
    ) -> Value {
        match self {
            Self::Bool(value) => value.into(),
            Self::Integer(number) => number.into(),
            Self::Float(number) => number.into(),
            Self::Text(text) => text.into(),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<Row: 'static, Value, B: Into<Value> + 'static, C> BindField<Row, B, C> for Sort<Row, Value>
where
    Value: From<String> + From<i64> + From<f64> + From<bool> + Send + Sync + 'static,
{
    fn column(field: &FieldInfo, _: C, convert: fn(&list::Value) -> Option<B>) -> Self::Column {
        FieldColumn::new(field, convert, |value| Ok(Operand::new(value.into())))
    }
}

impl<Row, Value> Planning<'_, Row, Value> {
    /// The same under another condition, if it is a list. For a `facet`, that one's choices are bound too.
    pub(super) fn narrowed(
        mut self,
        condition: Option<&Condition>,
        facet: Option<&FieldInfo>,
    ) -> Result<Self> {
        let is_list = self
            .sort
            .is_some_and(|sort| !sort.0.field_columns.is_empty());
        if !is_list && condition.is_none() && facet.is_none() {
            return Ok(self);
        }
        let sort = &self.sort.ok_or_else(crate::sort_builder::not_a_list)?.0;
        let mut writer = ConditionWriter::new(sort.fields()?, sort.columns.len(), self.select);
        self.select.check_keys(writer.usable_keys())?;
        self.narrowing = condition
            .map(|condition| writer.write(condition, &sort.memo))
            .transpose()?;
        if let Some(field) = facet {
            let field = sort.fields()?.column(field.name())?;
            let choices = PlannedQuery::facet_choices(field).into_iter();
            writer
                .wanted
                .extend(choices.map(|choice| Wanted::Typed(field, choice)));
        }
        let binder = |index: usize| {
            sort.field_columns[index]
                .binder
                .as_deref()
                .expect("a field has a binder")
        };
        let operands = writer.wanted.into_iter().map(|wanted| match wanted {
            Wanted::Typed(field, value) => (binder(field.index()).typed)(&value),
            Wanted::Plain(value) => Ok(Operand::new((binder(0).plain)(value.into()))),
        });
        self.list_operands = operands.collect::<Result<_>>()?;
        Ok(self)
    }

    /// Binds each parent's value and key, after the values of the list's condition.
    pub(super) fn batched<'b>(&mut self, batch: &'b SeekBatch) -> Result<Vec<Branch<'b>>> {
        let sort = &self.sort.ok_or_else(crate::sort_builder::not_a_list)?.0;
        let field = &sort.field_columns[sort.fields()?.column(batch.field().name())?.index()];
        let binder = field.binder.as_deref().expect("a field has a binder");
        let mut branches = Vec::new();
        for (parent, seek) in batch.seeks() {
            branches.push(Branch {
                key: seek.after(),
                operand: self.list_operands.len(),
            });
            self.list_operands.push((binder.typed)(parent)?);
            for (key, (at, term)) in seek
                .after()
                .into_iter()
                .cycle()
                .zip(seek.order().terms().enumerate())
            {
                self.list_operands
                    .push((sort.column(term).operand)(key, at)?);
            }
        }
        Ok(branches)
    }

    pub(super) async fn seek_batch<D: Executor<Row = Row>>(
        &self,
        executor: &mut D,
        batch: &SeekBatch,
        branches: Vec<Branch<'_>>,
    ) -> Result<Vec<Option<Found<Row>>>>
    where
        Value: Send + Sync,
    {
        let sort = &self.sort.ok_or_else(crate::sort_builder::not_a_list)?.0;
        let (field, Some((_, seek))) = (
            sort.fields()?.column(batch.field().name())?,
            batch.seeks().first(),
        ) else {
            return Ok(Vec::new());
        };
        let plan = BatchPlan {
            seek,
            field: sort.columns.len() + field.index(),
            branches,
            recent: &sort.memo,
        };
        let Some(rows) = self.query().seek_batch(executor, &plan).await? else {
            return Ok(Vec::new());
        };
        let (mut places, mut children) = (HashMap::new(), Vec::new());
        for (at, (parent, _)) in batch.seeks().iter().enumerate() {
            let mut key = Key::new();
            key.push(parent)?;
            places.insert(key, at);
            children.push(Vec::new());
        }
        for (row, key) in rows {
            let mut parent = Key::new();
            (sort.field_columns[field.index()].push)(&row, &mut parent)?;
            // The database may take other values for equal than Rust does, and then only it can say whose a row is.
            let Some(at) = places.get(&parent) else {
                return Ok(Vec::new());
            };
            children[*at].push((row, key));
        }
        let found = children
            .into_iter()
            .zip(batch.seeks())
            .map(|(mut rows, (_, seek))| {
                let own = usize::from(seek.after().is_some());
                // If its row has gone, or its key is not exact, a seek of its own sees to that.
                if seek
                    .after()
                    .is_some_and(|key| rows.first().is_none_or(|(_, first)| first != key))
                {
                    return None;
                }
                // A row that several parents share comes for each, even where it lies beyond the page.
                rows.truncate((seek.window().len() as usize).saturating_add(own));
                Some(Found::new(rows.split_off(own)).with_earlier(own > 0))
            });
        Ok(found.collect())
    }

    pub(super) async fn facet<D: Executor>(
        &self,
        executor: &mut D,
        query: &FacetQuery,
    ) -> Result<Vec<(list::Value, u64)>>
    where
        Value: Send + Sync,
    {
        let sort = &self.sort.ok_or_else(crate::sort_builder::not_a_list)?.0;
        let key = sort.columns.len() + sort.fields()?.column(query.field().name())?.index();
        self.query()
            .facet(executor, query, key, self.list_operands.len())
            .await
    }
}
