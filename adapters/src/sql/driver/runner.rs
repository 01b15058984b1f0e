//! Turns the planner's plans into statements, and hands them to a driver.

use std::future::ready;

use pagerkit_core::sort::{Key, Order};
use pagerkit_core::{BoxFuture, Result};

use super::{AsyncDriver, Driver, Operand, Sort, Statement};
use crate::sql::planner::{BindIdentity, Executor, Narrowing, PlannedQuery, Select, StatementPlan};

/// How Diesel describes the binds of an expression that has none.
const NO_BINDS: &str = " -- binds: []";

/// A checked query in its chosen order, for the length of one call.
pub(super) struct Planning<'a, Row, Value> {
    pub(super) select: &'a Select,
    pub(super) binds: &'a BindIdentity,
    pub(super) bind_count: usize,
    pub(super) count: Option<&'a StatementPlan>,
    pub(super) sort: Option<&'a Sort<Row, Value>>,
    pub(super) order: Option<&'a Order>,
    /// A list's condition, and the values that it binds.
    pub(super) narrowing: Option<Narrowing>,
    pub(super) list_operands: Vec<Operand<Value>>,
}

impl<'a, Row, Value: Send + Sync> Planning<'a, Row, Value> {
    pub(super) fn query(&self) -> PlannedQuery<'_> {
        PlannedQuery {
            select: self.select,
            order: self.order,
            keys: &self.sort,
            count: self.count,
            narrowing: self.narrowing.as_ref(),
        }
    }

    pub(super) fn identity(&self) -> String {
        let mut identity = self.query().identity(self.binds);
        // Two lists can give one name to different expressions. Cursors are not bound to this part.
        for field in self
            .sort
            .iter()
            .filter(|_| self.narrowing.is_some())
            .flat_map(|sort| &*sort.0.field_columns)
        {
            identity.extend(["\n", &field.planned.sql, &field.planned.binds]);
        }
        identity
    }

    /// Every value of `key` is checked here, before any SQL runs.
    fn statement(&'a self, plan: StatementPlan, key: Option<&Key>) -> Result<Statement<'a, Value>> {
        let columns = self.sort.map_or(&[][..], |sort| &sort.0.columns);
        let terms = self.order.into_iter().flat_map(Order::terms).enumerate();
        let operands = terms.map(|(at, term)| {
            let key = key.filter(|_| term.is_unique() || !plan.is_lookup);
            key.map(|key| (columns[term.key()].operand)(key, at))
                .transpose()
        });
        let operands = operands
            .take(key.map_or(0, Key::term_count))
            .collect::<Result<_>>()?;
        let keys = (self.sort.into_iter().flat_map(Sort::all_columns)).map(|column| {
            // With no binds, its text says all, and is quicker to write than its library's form.
            let needs_own_form = column.planned.binds != NO_BINDS;
            (
                &*column.planned.sql,
                column.built.as_ref().filter(|_| needs_own_form),
            )
        });
        Ok(Statement {
            plan,
            select: self.select,
            bind_count: self.bind_count,
            keys: keys.collect(),
            operands,
            list_operands: &self.list_operands,
        })
    }

    fn key_of(&self, row: &Row) -> Result<Key> {
        let mut key = Key::new();
        if let Some((sort, order)) = self.sort.zip(self.order) {
            (order.terms()).try_for_each(|term| (sort.0.column(term).push)(row, &mut key))?;
        }
        Ok(key)
    }
}

pub(super) struct SyncRunner<'a, D: Driver>(
    pub(super) &'a mut D,
    pub(super) &'a Planning<'a, D::Row, D::Value>,
);

impl<D: Driver> Executor for SyncRunner<'_, D> {
    type Row = D::Row;

    fn rows(
        &mut self,
        plan: StatementPlan,
        key: Option<&Key>,
    ) -> impl Future<Output = Result<Vec<D::Row>>> {
        ready((self.1.statement(plan, key)).and_then(|statement| self.0.rows(statement)))
    }

    fn numbers(
        &mut self,
        plan: StatementPlan,
        key: Option<&Key>,
    ) -> impl Future<Output = Result<Vec<i64>>> {
        ready((self.1.statement(plan, key)).and_then(|statement| self.0.numbers(statement)))
    }

    fn texts(&mut self, plan: StatementPlan) -> impl Future<Output = Result<Vec<String>>> {
        ready((self.1.statement(plan, None)).and_then(|statement| self.0.texts(statement)))
    }

    fn key_of(&self, row: &D::Row) -> Result<Key> {
        self.1.key_of(row)
    }
}

pub(super) struct AsyncRunner<'a, D: AsyncDriver>(
    pub(super) &'a mut D,
    pub(super) &'a Planning<'a, D::Row, D::Value>,
);

#[allow(refining_impl_trait_internal)]
impl<D: AsyncDriver> Executor for AsyncRunner<'_, D> {
    type Row = D::Row;

    fn rows(
        &mut self,
        plan: StatementPlan,
        key: Option<&Key>,
    ) -> BoxFuture<'_, Result<Vec<D::Row>>> {
        let statement = self.1.statement(plan, key);
        Box::pin(async move { self.0.rows(statement?).await })
    }

    fn numbers(
        &mut self,
        plan: StatementPlan,
        key: Option<&Key>,
    ) -> BoxFuture<'_, Result<Vec<i64>>> {
        let statement = self.1.statement(plan, key);
        Box::pin(async move { self.0.numbers(statement?).await })
    }

    fn texts(&mut self, plan: StatementPlan) -> BoxFuture<'_, Result<Vec<String>>> {
        let statement = self.1.statement(plan, None);
        Box::pin(async move { self.0.texts(statement?).await })
    }

    fn key_of(&self, row: &D::Row) -> Result<Key> {
        self.1.key_of(row)
    }
}
