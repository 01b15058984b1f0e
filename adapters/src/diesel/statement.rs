//! A plan around a user's query, as something that Diesel can run.

use std::marker::PhantomData;

use diesel::QueryResult;
use diesel::query_builder::{AstPass, Query, QueryFragment, QueryId};
use diesel::query_dsl::RunQueryDslSupport;

use super::Backend;
use super::sort::Fragment;
use crate::sql::planner::{Piece, Plan};

/// It borrows the query, so one query serves every statement without being `Clone`.
pub struct Statement<'a, SqlType, DB> {
    /// `&mut`, since a boxed query is `Send` but not `Sync`.
    query: &'a mut (dyn QueryFragment<DB> + Send),
    fits_in_comment: bool,
    plan: Plan,
    pub(super) keys: Vec<&'a Fragment<DB>>,
    pub(super) values: Vec<Box<Fragment<DB>>>,
    sql_type: PhantomData<fn() -> SqlType>,
}

crate::adapter::opaque_debug!(Statement<'a, SqlType, DB>);

impl<'a, SqlType, DB: Backend> Statement<'a, SqlType, DB> {
    pub(super) fn new(
        query: &'a mut (dyn QueryFragment<DB> + Send),
        fits_in_comment: bool,
        plan: Plan,
    ) -> Self {
        Self {
            query,
            fits_in_comment,
            plan,
            keys: Vec::new(),
            values: Vec::new(),
            sql_type: PhantomData,
        }
    }

    /// The query as it is.
    pub(super) fn of(query: &'a mut (dyn QueryFragment<DB> + Send)) -> Self {
        Self::new(
            query,
            false,
            Plan {
                pieces: vec![Piece::Query],
                varies: false,
            },
        )
    }

    /// Diesel's stable API yields a query's binds, and whether it may be cached, only together with
    /// its text. So rewritten text has the original beside it, in a comment. The planner rewrites no
    /// query that has binds and does not fit in one.
    fn quote_original<'b>(&'b self, mut out: AstPass<'_, 'b, DB>) -> QueryResult<()> {
        if self.fits_in_comment {
            out.push_sql("/* from: ");
            self.query.walk_ast(out.reborrow())?;
            out.push_sql(" */ ");
        } else {
            out.unsafe_to_cache_prepared();
        }
        Ok(())
    }
}

impl<SqlType, DB: Backend> QueryFragment<DB> for Statement<'_, SqlType, DB> {
    fn walk_ast<'b>(&'b self, mut out: AstPass<'_, 'b, DB>) -> QueryResult<()> {
        if self.plan.varies {
            out.unsafe_to_cache_prepared();
        }
        // Rewritten text counts its binds from `$1`, so they must come first, and once is enough.
        let is_numbered = DB::DIALECT.numbered_binds;
        if is_numbered
            && self
                .plan
                .pieces
                .iter()
                .any(|piece| matches!(piece, Piece::Rewritten(_)))
        {
            self.quote_original(out.reborrow())?;
        }
        for piece in &self.plan.pieces {
            match piece {
                Piece::Text(text) => out.push_sql(text),
                Piece::Query => self.query.walk_ast(out.reborrow())?,
                Piece::Rewritten(text) => {
                    if !is_numbered {
                        self.quote_original(out.reborrow())?;
                    }
                    out.push_sql(text);
                }
                Piece::Key(key) => self.keys[*key].walk_ast(out.reborrow())?,
                Piece::Value(term) => self.values[*term].walk_ast(out.reborrow())?,
                Piece::Number(number) => DB::bind_number(out.reborrow(), number)?,
            }
        }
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
