//! A planned statement around a user's query, as something that Diesel can run.

use std::marker::PhantomData;

use diesel::QueryResult;
use diesel::deserialize::{self, FromSql, QueryableByName};
use diesel::query_builder::{AstPass, Query, QueryFragment, QueryId};
use diesel::query_dsl::RunQueryDslSupport;
use diesel::row::{Field, NamedRow, Row};
use diesel::sql_types::Text;
use pagerkit_core::{Error, Result};

use super::Backend;
use super::sort::BoxedFragment;
use crate::sql::driver::{Fragment, QueryText, Statement};

/// A query and its connection. `sync` and `asynchronous` make it a driver.
pub struct DieselDriver<Q, Conn, Row> {
    query: Q,
    pub(super) connection: Conn,
    row: PhantomData<fn() -> Row>,
}

crate::adapter::opaque_debug!(DieselDriver<Q, Conn, Row>);

impl<Q, Conn, Row> DieselDriver<Q, Conn, Row> {
    pub(super) fn new(query: Q, connection: Conn) -> Self {
        Self {
            query,
            connection,
            row: PhantomData,
        }
    }

    pub(super) fn text<DB: Backend>(&mut self) -> Result<QueryText>
    where
        Q: QueryFragment<DB>,
    {
        let (sql, printed) = DB::sql_and_binds(&self.query)?;
        let values = match printed.as_str() {
            " -- binds: []" => Vec::new(),
            _ => DB::values(&self.query).map_err(Error::adapter)?,
        };
        Ok(QueryText::with_opaque_binds(DB::DIALECT, sql, values).released_as(printed))
    }

    pub(super) fn run<'a, SqlType, DB: Backend, T>(
        &'a mut self,
        planned: Statement<'a, BoxedFragment<DB>>,
        load: impl FnOnce(&'a mut Conn::Target, DieselStatement<'a, SqlType, DB>) -> T,
    ) -> T
    where
        Q: QueryFragment<DB> + Send,
        Conn: std::ops::DerefMut,
    {
        let statement = DieselStatement {
            planned: Some(planned),
            ..DieselStatement::of(&mut self.query)
        };
        load(&mut self.connection, statement)
    }
}

/// It borrows the query, so one query serves every statement without being `Clone`.
pub struct DieselStatement<'a, SqlType, DB> {
    /// `&mut`, since a boxed query is `Send` but not `Sync`.
    query: &'a mut (dyn QueryFragment<DB> + Send),
    /// With none, it is the query as it is.
    planned: Option<Statement<'a, BoxedFragment<DB>>>,
    sql_type: PhantomData<fn() -> SqlType>,
}

crate::adapter::opaque_debug!(DieselStatement<'a, SqlType, DB>);

impl<'a, SqlType, DB: Backend> DieselStatement<'a, SqlType, DB> {
    pub(super) fn of(query: &'a mut (dyn QueryFragment<DB> + Send)) -> Self {
        Self {
            query,
            planned: None,
            sql_type: PhantomData,
        }
    }

    /// Diesel's stable API yields a query's binds, and whether it may be cached, only together with
    /// its text. So rewritten text has the original beside it, in a comment. The planner rewrites no
    /// query that has binds and does not fit in one.
    fn quote_original<'b>(&'b self, mut out: AstPass<'_, 'b, DB>) -> QueryResult<()> {
        if let Some((open, close)) = self.planned.as_ref().and_then(Statement::comment_marks) {
            out.push_sql(open);
            self.query.walk_ast(out.reborrow())?;
            out.push_sql(close);
        } else {
            out.unsafe_to_cache_prepared();
        }
        Ok(())
    }
}

impl<SqlType, DB: Backend> QueryFragment<DB> for DieselStatement<'_, SqlType, DB> {
    fn walk_ast<'b>(&'b self, mut out: AstPass<'_, 'b, DB>) -> QueryResult<()> {
        let Some(planned) = &self.planned else {
            return self.query.walk_ast(out);
        };
        if !planned.is_reused() {
            out.unsafe_to_cache_prepared();
        }
        // Rewritten text counts its binds from `$1`, so they must come first, and once is enough.
        let until_rewritten = |fragment: Fragment<'_, _>| match fragment {
            Fragment::Rewritten(_) => Err(()),
            _ => Ok(()),
        };
        if DB::NUMBERS_BINDS && planned.try_for_each(until_rewritten).is_err() {
            self.quote_original(out.reborrow())?;
        }
        planned.try_for_each(|fragment| {
            match fragment {
                Fragment::Sql(text) => out.push_sql(text),
                Fragment::Query => self.query.walk_ast(out.reborrow())?,
                Fragment::Rewritten(text) => {
                    if !DB::NUMBERS_BINDS {
                        self.quote_original(out.reborrow())?;
                    }
                    out.push_sql(text);
                }
                Fragment::Value(value) => value.walk_ast(out.reborrow())?,
                Fragment::Number(number) => DB::bind_number(out.reborrow(), number)?,
            }
            Ok(())
        })
    }
}

impl<SqlType, DB> Query for DieselStatement<'_, SqlType, DB> {
    type SqlType = SqlType;
}

impl<SqlType, DB> QueryId for DieselStatement<'_, SqlType, DB> {
    type QueryId = ();

    const HAS_STATIC_QUERY_ID: bool = false;
}

impl<SqlType, DB> RunQueryDslSupport for DieselStatement<'_, SqlType, DB> {}

/// The text that ends a row of any length.
#[derive(Debug)]
pub struct LastColumn(pub(super) String);

impl<DB: diesel::backend::Backend> QueryableByName<DB> for LastColumn
where
    String: FromSql<Text, DB>,
{
    fn build<'a>(row: &impl NamedRow<'a, DB>) -> deserialize::Result<Self> {
        let last = row
            .field_count()
            .checked_sub(1)
            .and_then(|at| Row::get(row, at));
        String::from_nullable_sql(last.ok_or("the row has no column")?.value()).map(Self)
    }
}
