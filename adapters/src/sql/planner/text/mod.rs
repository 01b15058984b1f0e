//! The adapter of every driver that takes a statement as text and a list of binds.

mod keys;
mod placeholders;

use std::future::ready;
use std::sync::Arc;

use pagerkit_core::sort::{Found, Key, Order, Seek};
use pagerkit_core::{AsyncAdapter, BoxFuture, Count, Result, Total, Window};

pub(crate) use keys::{Keys, Value};
#[cfg(feature = "sqlx-09")]
pub(crate) use placeholders::numbered;

use super::{Dialect, Driver, Piece, Plan, Select, Source};

type Loading<'a, T> = BoxFuture<'a, Result<Vec<T>>>;

pub(crate) struct Statement<Bind> {
    pub(crate) sql: String,
    pub(crate) binds: Vec<Bind>,
    /// Whether a statement cache should keep it.
    #[cfg_attr(
        not(feature = "sqlx-09"),
        expect(dead_code, reason = "SeaORM has no such choice")
    )]
    pub(crate) is_reused: bool,
}

pub(crate) trait Connection: Send {
    type Row: Send;
    type Bind: Clone + Send + Sync;
    /// A sort outlives the query, whose own binds may borrow.
    type KeyBind: Clone;

    fn bind_key(value: Self::KeyBind) -> Self::Bind;
    fn bind_number(number: i64) -> Self::Bind;
    fn rows(&mut self, statement: Statement<Self::Bind>) -> Loading<'_, Self::Row>;
    fn numbers(&mut self, statement: Statement<Self::Bind>) -> Loading<'_, i64>;
    fn lines(&mut self, statement: Statement<Self::Bind>) -> Loading<'_, String>;
}

/// A user's query on a connection.
pub(crate) struct TextQuery<C: Connection> {
    connection: C,
    /// Or else the name of a database that the planner does not know.
    dialect: Result<Dialect, String>,
    sql: String,
    binds: Vec<C::Bind>,
    /// The binds as text, for the identity.
    described_binds: String,
    keys: Option<Keys<C::Row, C::KeyBind>>,
    order: Option<Order>,
    select: Option<Arc<Select>>,
}

impl<C: Connection> TextQuery<C> {
    pub(crate) fn new(connection: C, dialect: Result<Dialect, String>, sql: String) -> Self {
        Self {
            connection,
            dialect,
            sql,
            binds: Vec::new(),
            described_binds: String::new(),
            keys: None,
            order: None,
            select: None,
        }
    }

    pub(crate) fn bind(&mut self, bind: C::Bind, described: &str) {
        self.binds.push(bind);
        self.described_binds += &format!("\n{}:{described}", described.len());
        self.select = None;
    }

    pub(crate) fn sort_by(&mut self, keys: Keys<C::Row, C::KeyBind>) {
        (self.keys, self.order, self.select) = (Some(keys), None, None);
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        self.order = self
            .keys
            .as_ref()
            .map(|keys| keys.names.order(requested))
            .transpose()?;
        Ok(self.order.clone())
    }

    /// What to plan from, and what runs the plans.
    fn split(&mut self) -> Result<(Source<'_>, Runner<'_, C>)> {
        if self.order.is_none() {
            self.choose_order(None)?;
        }
        let select = match self.select.take() {
            Some(select) => select,
            None => placeholders::checked(
                &self.sql,
                &self.dialect,
                self.keys.as_ref().map(|keys| &*keys.recent),
                self.binds.len(),
            )?,
        };
        let select = &*self.select.insert(select);
        let source = Source {
            select,
            order: self.order.as_ref(),
            keys: self.keys.as_ref().map_or(&[], |keys| &keys.planned),
        };
        let runner = Runner {
            connection: &mut self.connection,
            select,
            binds: &self.binds,
            keys: self.keys.as_ref().zip(self.order.as_ref()),
        };
        Ok((source, runner))
    }
}

impl<C: Connection> AsyncAdapter for TextQuery<C> {
    type Item = C::Row;

    fn fetch(&mut self, window: Window) -> Loading<'_, C::Row> {
        Box::pin(async move {
            let (source, mut runner) = self.split()?;
            source.fetch(&mut runner, window).await
        })
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        let total = self.total_for(Count::Exact);
        Box::pin(async move { Ok(total.await?.map(Total::value)) })
    }

    fn total_for(&mut self, count: Count) -> BoxFuture<'_, Result<Option<Total>>> {
        Box::pin(async move {
            let (source, mut runner) = self.split()?;
            source.total(&mut runner, count).await.map(Some)
        })
    }

    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> BoxFuture<'a, Result<Option<Order>>> {
        Box::pin(ready(self.choose_order(requested)))
    }

    fn seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Found<C::Row>>> {
        Box::pin(async move {
            let (source, mut runner) = self.split()?;
            source.seek(&mut runner, seek).await
        })
    }

    fn identity(&mut self) -> BoxFuture<'_, Result<Option<String>>> {
        let binds = self.described_binds.clone();
        Box::pin(ready(
            self.split()
                .map(|(source, _)| Some(source.identity(&binds))),
        ))
    }
}

type Sorting<'a, C> = (
    &'a Keys<<C as Connection>::Row, <C as Connection>::KeyBind>,
    &'a Order,
);

struct Runner<'a, C: Connection> {
    connection: &'a mut C,
    select: &'a Select,
    binds: &'a [C::Bind],
    keys: Option<Sorting<'a, C>>,
}

impl<C: Connection> Runner<'_, C> {
    /// Every value of `key` is checked here, before any SQL runs.
    fn statement(&self, plan: Plan, key: Option<&Key>) -> Result<Statement<C::Bind>> {
        let values = match self.keys.zip(key) {
            Some(((keys, order), key)) => keys.values(order, key)?,
            None => Vec::new(),
        };
        let planned = self.keys.map_or(&[][..], |(keys, _)| &keys.planned);
        // Numbered binds keep their numbers wherever the query's text stands. Others go with each copy.
        let is_numbered = self.select.dialect.numbered_binds;
        let (first, each) = if is_numbered {
            (self.binds, &[][..])
        } else {
            (&[][..], self.binds)
        };
        let (mut sql, mut binds) = (String::with_capacity(512), first.to_vec());
        let placeholder = |binds: &mut Vec<C::Bind>, bind: C::Bind| {
            binds.push(bind);
            if is_numbered {
                format!("${}", binds.len())
            } else {
                "?".to_owned()
            }
        };
        for piece in &plan.pieces {
            match piece {
                Piece::Text(text) => sql += text,
                Piece::Query => {
                    sql += &self.select.sql;
                    binds.extend_from_slice(each);
                }
                Piece::Rewritten(text) => {
                    sql += text;
                    binds.extend_from_slice(each);
                }
                Piece::Key(key) => sql += &planned[*key].sql,
                Piece::Value(term) => {
                    let Value {
                        bind,
                        before,
                        after,
                    } = &values[*term];
                    sql.extend(
                        [
                            before,
                            &placeholder(&mut binds, C::bind_key(bind.clone())),
                            after,
                        ]
                        .map(String::as_str),
                    );
                }
                Piece::Number(number) => sql += &placeholder(&mut binds, C::bind_number(*number)),
            }
        }
        Ok(Statement {
            sql,
            binds,
            is_reused: !plan.varies,
        })
    }
}

#[allow(refining_impl_trait_internal)]
impl<C: Connection> Driver for Runner<'_, C> {
    type Row = C::Row;

    fn rows(&mut self, plan: Plan, key: Option<&Key>) -> Loading<'_, C::Row> {
        let statement = self.statement(plan, key);
        Box::pin(async move { self.connection.rows(statement?).await })
    }

    fn numbers(&mut self, plan: Plan, key: Option<&Key>) -> Loading<'_, i64> {
        let statement = self.statement(plan, key);
        Box::pin(async move { self.connection.numbers(statement?).await })
    }

    fn lines(&mut self, plan: Plan) -> Loading<'_, String> {
        let statement = self.statement(plan, None);
        Box::pin(async move { self.connection.lines(statement?).await })
    }

    fn key_of(&self, row: &C::Row) -> Result<Key> {
        self.keys
            .map_or(Ok(Key::new()), |(keys, order)| keys.key_of(order, row))
    }
}
