//! What the sync and the async adapter share: all but the connection.

use std::sync::Arc;

use diesel::query_builder::QueryFragment;
use pagerkit_core::Result;
use pagerkit_core::sort::{Key, Order};

use super::sort::Columns;
use super::{Backend, Sort, Statement};
use crate::sql::planner::{Plan, RecentSelects, Select, Source};

/// `Sort`, or `()` for a query that has an order of its own. It is sealed: this module is private.
pub trait MaybeSort<Row, DB>: Send {
    fn get(&self) -> Option<&Sort<Row, DB>>;
}

impl<Row, DB> MaybeSort<Row, DB> for () {
    fn get(&self) -> Option<&Sort<Row, DB>> {
        None
    }
}

impl<Row, DB> MaybeSort<Row, DB> for Sort<Row, DB> {
    fn get(&self) -> Option<&Sort<Row, DB>> {
        Some(self)
    }
}

pub(super) struct State<Q, S> {
    query: Q,
    sort: S,
    /// The checked query, and its binds as Diesel prints them.
    read: Option<(Arc<Select>, String)>,
    order: Option<Order>,
}

impl<Q, S> State<Q, S> {
    pub(super) fn new(query: Q, sort: S) -> Self {
        Self {
            query,
            sort,
            read: None,
            order: None,
        }
    }

    pub(super) fn into_query(self) -> Q {
        self.query
    }

    /// A count query of the user's own may be only near the truth, so an offset does not rely on it.
    pub(super) fn choose_order<Row, DB>(
        &mut self,
        requested: Option<&str>,
        has_own_count: bool,
    ) -> Result<Option<Order>>
    where
        S: MaybeSort<Row, DB>,
    {
        self.order = self
            .sort
            .get()
            .map(|sort| sort.keys.order(requested))
            .transpose()?;
        let order = self.order.clone();
        Ok(order.map(|order| {
            if has_own_count {
                order.without_far_end()
            } else {
                order
            }
        }))
    }

    pub(super) fn identity<Row, DB: Backend>(&mut self) -> Result<Option<String>>
    where
        Q: QueryFragment<DB> + Send,
        S: MaybeSort<Row, DB>,
    {
        self.split()?;
        let binds = self
            .read
            .as_ref()
            .map(|(_, binds)| binds.clone())
            .unwrap_or_default();
        Ok(Some(self.split()?.0.identity(&binds)))
    }

    /// What to plan from, and what turns the plans into statements.
    pub(super) fn split<Row, DB: Backend>(
        &mut self,
    ) -> Result<(Source<'_>, Statements<'_, Row, DB>)>
    where
        Q: QueryFragment<DB> + Send,
        S: MaybeSort<Row, DB>,
    {
        if self.order.is_none() {
            self.choose_order(None, false)?;
        }
        let read = match self.read.take() {
            Some(read) => read,
            None => {
                let (sql, binds) = DB::sql_and_binds(&self.query)?;
                let recent = self.sort.get().map(|sort| &sort.columns.recent);
                (RecentSelects::read(recent, &sql, DB::DIALECT)?, binds)
            }
        };
        let (select, _) = &*self.read.insert(read);
        let (columns, order) = (
            self.sort.get().map(|sort| &*sort.columns),
            self.order.as_ref(),
        );
        let source = Source {
            select,
            order,
            keys: columns.map_or(&[], |columns| &columns.planned),
        };
        Ok((
            source,
            Statements {
                query: &mut self.query,
                fits_in_comment: select.fits_in_comment,
                keys: columns.zip(order),
            },
        ))
    }
}

pub(super) struct Statements<'a, Row, DB> {
    query: &'a mut (dyn QueryFragment<DB> + Send),
    fits_in_comment: bool,
    keys: Option<(&'a Columns<Row, DB>, &'a Order)>,
}

impl<Row, DB: Backend> Statements<'_, Row, DB> {
    /// Every value of `key` is checked here, before any SQL runs.
    pub(super) fn make<SqlType>(
        &mut self,
        plan: Plan,
        key: Option<&Key>,
    ) -> Result<Statement<'_, SqlType, DB>> {
        let mut statement = Statement::new(self.query, self.fits_in_comment, plan);
        if let Some((columns, order)) = self.keys {
            statement
                .keys
                .extend(columns.each.iter().map(|column| column.expression()));
            for (at, term) in order.terms().enumerate() {
                statement.values.extend(
                    key.map(|key| columns.each[term.key()].bind(key, at))
                        .transpose()?,
                );
            }
        }
        Ok(statement)
    }

    pub(super) fn key_of(&self, row: &Row) -> Result<Key> {
        let mut key = Key::new();
        if let Some((columns, order)) = self.keys {
            order
                .terms()
                .try_for_each(|term| columns.each[term.key()].push(row, &mut key))?;
        }
        Ok(key)
    }
}
