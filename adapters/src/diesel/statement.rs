//! A user's query inside our SQL, as something that Diesel can run.

use std::marker::PhantomData;

use diesel::QueryResult;
use diesel::backend::Backend;
use diesel::query_builder::{AstPass, Query, QueryFragment, QueryId};
use diesel::query_dsl::RunQueryDslSupport;

use crate::sql::Frame;

/// It borrows the query, so one query serves both the fetch and the count without being `Clone`.
pub struct Statement<'a, SqlType, DB> {
    /// `&mut`, since a boxed query is `Send` but not `Sync`.
    query: &'a mut (dyn QueryFragment<DB> + Send),
    frame: Frame,
    sql_type: PhantomData<fn() -> SqlType>,
}

crate::adapter::opaque_debug!(Statement<'a, SqlType, DB>);

impl<'a, SqlType, DB: Backend> Statement<'a, SqlType, DB> {
    pub(super) fn new(query: &'a mut (dyn QueryFragment<DB> + Send), frame: Frame) -> Self {
        Self {
            query,
            frame,
            sql_type: PhantomData,
        }
    }
}

impl<SqlType, DB: Backend> QueryFragment<DB> for Statement<'_, SqlType, DB> {
    fn walk_ast<'b>(&'b self, mut out: AstPass<'_, 'b, DB>) -> QueryResult<()> {
        // The offset is in the text, and Diesel's statement cache has no bound.
        out.unsafe_to_cache_prepared();
        out.push_sql(&self.frame.before);
        self.query.walk_ast(out.reborrow())?;
        out.push_sql(&self.frame.after);
        Ok(())
    }
}

impl<SqlType, DB> Query for Statement<'_, SqlType, DB> {
    type SqlType = SqlType;
}

impl<SqlType, DB> QueryId for Statement<'_, SqlType, DB> {
    type QueryId = ();

    const HAS_STATIC_QUERY_ID: bool = false;
}

impl<SqlType, DB> RunQueryDslSupport for Statement<'_, SqlType, DB> {}
