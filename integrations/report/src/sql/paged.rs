//! A relation as a source for a pager, through the shared planner.

use pagerkit_adapters::sql::driver::{
    Bind, Driver, KeyExpression, Operand, Query, QueryText, Sort, Statement,
};
use pagerkit_core::checkup::Finding;
use pagerkit_core::sort::{Found, Key, Order, Seek};
use pagerkit_core::{Adapter, Count, Error, ErrorKind, Result, Total, Window};

use super::FromCatalog;
use super::relation::selected;
use super::text::sql;
use super::{Expression, KeyValue, Relation, Sql, SqlSession, Value};

type ValueSort = Sort<Vec<Value>, Value>;

#[derive(Debug, Clone)]
pub(crate) struct OrderTerm {
    pub(crate) expression: Expression,
    /// Where a row has its value.
    pub(crate) at: usize,
    pub(crate) descends: bool,
    pub(crate) is_unique: bool,
}

/// It has one order, whatever a request asks: the report has read that already.
#[derive(Debug)]
pub(crate) struct PagedRelation<'a> {
    pub(crate) session: &'a mut SqlSession,
    pub(crate) relation: &'a Relation,
    pub(crate) columns: Vec<&'a Expression>,
    pub(crate) order: &'a [OrderTerm],
}

impl PagedRelation<'_> {
    /// The planner joins back to rows by their key, so it cannot serve rows that may be alike.
    fn has_key(&self) -> bool {
        self.order.iter().any(|term| term.is_unique)
    }

    fn sort(&self) -> ValueSort {
        let (mut sort, mut terms) = (Sort::new(), Vec::new());
        for (place, term) in self.order.iter().enumerate() {
            let (at, expression, name) = (term.at, term.expression.clone(), format!("key{place}"));
            terms.push(format!("{}{name}", if term.descends { "-" } else { "" }));
            let key = KeyExpression::untyped(
                expression.sql.render(self.session.flavor()).0,
                expression.is_nullable,
                move |row: &Vec<Value>, key: &mut Key| key.push(&KeyValue(row[at].clone())),
                move |key: &Key, term: usize| {
                    let value = checked(&expression, KeyValue::read(key, term)?)?;
                    let (before, value, after) = expression.bind(value).around_bind();
                    Ok(Operand::wrapped(&before, value, &after))
                },
            );
            sort = match term.is_unique {
                true => sort.unique_column(&name, key),
                false => sort.key_column(&name, key),
            };
        }
        // The planner counts only what has an order, though no count uses it.
        if !self.has_key() {
            sort = sort.unique("none", "1", |_| 1);
        }
        sort.default_order(&terms.join(","))
    }

    fn query(&mut self, list: Sql) -> Query<SessionDriver<'_>, ValueSort> {
        let (sql, binds) = self.relation.select(list).render(self.session.flavor());
        let (sort, session) = (self.sort(), &mut *self.session);
        Query::new(SessionDriver {
            session,
            sql,
            binds,
        })
        .sorted(&sort)
    }

    fn rows(&mut self) -> Query<SessionDriver<'_>, ValueSort> {
        self.query(selected(&self.columns))
    }

    /// Whether the database works, but refuses a key's values, as it does a forged UUID.
    fn refuses(&mut self, key: &Key) -> bool {
        let values = self.order.iter().enumerate().filter_map(|(place, term)| {
            Some(term.expression.bind(KeyValue::read(key, place).ok()?))
        });
        let select = sql!(
            "SELECT ",
            Sql::list(", ", values.map(|value| sql!(value, " IS NULL")))
        );
        self.session.refuses(&select)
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

impl Adapter for PagedRelation<'_> {
    type Item = Vec<Value>;

    fn fetch(&mut self, window: Window) -> Result<Vec<Vec<Value>>> {
        match self.has_key() {
            true => self.rows().fetch(window),
            false => self
                .relation
                .window(self.session, &self.columns, self.order, window),
        }
    }

    fn total(&mut self) -> Result<Option<u64>> {
        Ok(self.total_for(Count::Exact)?.map(Total::value))
    }

    fn total_for(&mut self, count: Count) -> Result<Option<Total>> {
        self.query("1".into()).total_for(count)
    }

    fn choose_order(&mut self, _: Option<&str>) -> Result<Option<Order>> {
        if self.has_key() {
            self.rows().choose_order(None)
        } else {
            Ok(None)
        }
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<Vec<Value>>> {
        let found = self.rows().seek(seek);
        found.map_err(|error| match seek.after() {
            Some(key) if error.kind() == ErrorKind::Adapter && self.refuses(key) => wrong_type(),
            _ => error,
        })
    }

    fn count_seek(&mut self, seek: &Seek) -> Result<Option<u64>> {
        self.rows().count_seek(seek)
    }

    /// It leaves out the columns, so that queries that differ only in those share a cache.
    fn identity(&mut self) -> Result<Option<String>> {
        self.query("1".into()).identity()
    }

    fn diagnose(&mut self) -> Result<Vec<Finding>> {
        match self.has_key() {
            true => self.rows().diagnose(),
            false => Ok(Vec::new()),
        }
    }
}

struct SessionDriver<'a> {
    session: &'a mut SqlSession,
    sql: String,
    binds: Vec<Value>,
}

impl Driver for SessionDriver<'_> {
    type Row = Vec<Value>;
    type Value = Value;

    fn query(&mut self) -> Result<QueryText> {
        let binds = self.binds.iter().map(|bind| format!("{bind:?}"));
        Ok(QueryText::new(
            self.session.flavor().dialect(),
            &self.sql,
            binds,
        ))
    }

    fn rows(&mut self, statement: Statement<'_, Value>) -> Result<Vec<Vec<Value>>> {
        let (sql, binds) = statement.render();
        let values = binds.into_iter().map(|bind| match bind {
            Bind::Query(at) => self.binds[at].clone(),
            Bind::Value(value) => value.clone(),
            Bind::Number(number) => number.into(),
        });
        self.session.rows_of(sql, values.collect())
    }

    fn numbers(&mut self, statement: Statement<'_, Value>) -> Result<Vec<i64>> {
        Ok((self.rows(statement)?.iter())
            .map(|row| row[0].to_count() as i64)
            .collect())
    }

    fn texts(&mut self, statement: Statement<'_, Value>) -> Result<Vec<String>> {
        Ok((self.rows(statement)?.iter())
            .filter_map(|row| row.last().map(Value::to_name))
            .collect())
    }
}
