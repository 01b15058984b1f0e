//! A relation as a source for a pager, through the shared planner.

use std::future::ready;

use pagerkit_core::__private::now;
use pagerkit_core::sort::{Found, Key, Order, Seek, SortKeys};
use pagerkit_core::{
    Adapter, AsyncAdapter, BoxFuture, Count, Error, ErrorKind, Result, Total, Window,
};

use super::relation::selected;
use super::text::sql;
use super::{Expression, KeyValue, Relation, Session, Sql, Value};
use crate::sql::planner::text::{self, Connection, Keys, Statement, TextQuery};

#[derive(Debug, Clone)]
pub struct OrderTerm {
    pub expression: Expression,
    /// Where a row has its value.
    pub at: usize,
    pub descends: bool,
    pub is_unique: bool,
}

/// It has one order, whatever a request asks: the report has read that already.
#[derive(Debug)]
pub struct Paged<'a> {
    pub session: &'a mut Session,
    pub relation: &'a Relation,
    pub columns: Vec<&'a Expression>,
    pub order: &'a [OrderTerm],
}

impl Paged<'_> {
    /// The planner joins back to rows by their key, so it cannot serve rows that may be alike.
    fn has_key(&self) -> bool {
        self.order.iter().any(|term| term.is_unique)
    }

    fn query(&mut self, list: Sql) -> TextQuery<&mut Session> {
        let (flavor, has_key) = (self.session.flavor(), self.has_key());
        let (mut keys, mut names, mut terms) = (Keys::new(), SortKeys::new(), Vec::new());
        for (place, term) in self.order.iter().enumerate() {
            let (at, expression, name) = (term.at, term.expression.clone(), format!("key{place}"));
            terms.push(format!("{}{name}", if term.descends { "-" } else { "" }));
            names = if term.is_unique {
                names.unique(name)
            } else {
                names.key(name)
            };
            keys.add_nullable(
                expression.sql.render(flavor).0,
                expression.is_nullable,
                move |row: &Vec<Value>| KeyValue(row[at].clone()),
                move |KeyValue(value)| {
                    let (before, bind, after) =
                        expression.bind(checked(&expression, value)?).around_bind();
                    Ok(text::Value {
                        bind,
                        before,
                        after,
                    })
                },
            );
        }
        let (sql, binds) = self.relation.select(list).render(flavor);
        let mut query = TextQuery::new(&mut *self.session, Ok(flavor.dialect()), sql);
        for bind in binds {
            let described = format!("{bind:?}");
            query.bind(bind, &described);
        }
        // The planner counts only what has an order, though no count uses it.
        if !has_key {
            keys.add_nullable("1".into(), false, |_| (), |()| Err(wrong_type()));
            names = names.unique("none");
        }
        query.sort_by(keys.named(&names.default_order(terms.join(","))));
        query
    }

    fn rows(&mut self) -> TextQuery<&mut Session> {
        self.query(selected(&self.columns))
    }

    /// Whether the database works, but refuses a key's values, as it does a forged UUID.
    fn refuses(&mut self, key: &Key) -> bool {
        let values = self.order.iter().enumerate().filter_map(|(place, term)| {
            Some(term.expression.bind(key.get::<KeyValue>(place).ok()?.0))
        });
        let select = sql!(
            "SELECT ",
            Sql::list(", ", values.map(|value| sql!(value, " IS NULL")))
        );
        self.session.rows(&select).is_err() && self.session.rows(&"SELECT 1".into()).is_ok()
    }
}

fn checked(expression: &Expression, value: Value) -> Result<Value> {
    expression
        .could_give(&value)
        .then_some(value)
        .ok_or_else(wrong_type)
}

fn wrong_type() -> Error {
    Error::new(
        ErrorKind::InvalidCursor,
        "it holds a value of the wrong type",
    )
}

impl Adapter for Paged<'_> {
    type Item = Vec<Value>;

    fn fetch(&mut self, window: Window) -> Result<Vec<Vec<Value>>> {
        match self.has_key() {
            true => now(self.rows().fetch(window)),
            false => self
                .relation
                .window(self.session, &self.columns, self.order, window),
        }
    }

    fn total(&mut self) -> Result<Option<u64>> {
        Ok(self.total_for(Count::Exact)?.map(Total::value))
    }

    fn total_for(&mut self, count: Count) -> Result<Option<Total>> {
        now(self.query("1".into()).total_for(count))
    }

    fn choose_order(&mut self, _: Option<&str>) -> Result<Option<Order>> {
        if self.has_key() {
            now(self.rows().choose_order(None))
        } else {
            Ok(None)
        }
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<Vec<Value>>> {
        let found = now(self.rows().seek(seek));
        found.map_err(|error| match seek.after() {
            Some(key) if error.kind() == ErrorKind::Adapter && self.refuses(key) => wrong_type(),
            _ => error,
        })
    }

    /// It leaves out the columns, so that questions that differ only in those share a cache.
    fn identity(&mut self) -> Result<Option<String>> {
        now(self.query("1".into()).identity())
    }
}

impl Connection for &mut Session {
    type Row = Vec<Value>;
    type Bind = Value;
    type KeyBind = Value;

    fn bind_key(value: Value) -> Value {
        value
    }

    fn bind_number(number: i64) -> Value {
        number.into()
    }

    fn rows(&mut self, statement: Statement<Value>) -> BoxFuture<'_, Result<Vec<Vec<Value>>>> {
        Box::pin(ready(self.rows_of(statement.sql, statement.binds)))
    }

    fn numbers(&mut self, statement: Statement<Value>) -> BoxFuture<'_, Result<Vec<i64>>> {
        let rows = self.rows_of(statement.sql, statement.binds);
        Box::pin(ready(rows.map(|rows| {
            rows.iter().map(|row| row[0].to_count() as i64).collect()
        })))
    }

    fn lines(&mut self, statement: Statement<Value>) -> BoxFuture<'_, Result<Vec<String>>> {
        let rows = self.rows_of(statement.sql, statement.binds);
        Box::pin(ready(
            rows.map(|rows| rows.iter().map(|row| row[0].to_name()).collect()),
        ))
    }
}
