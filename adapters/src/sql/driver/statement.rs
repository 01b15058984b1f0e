//! A planned statement, as a driver is given it.

use std::ops::Range;

use super::Operand;
use crate::sql::planner::{Piece, Select, StatementPlan};

/// One statement to run. Most drivers need only [`render`](Self::render).
pub struct Statement<'a, Value> {
    pub(super) plan: StatementPlan,
    pub(super) select: &'a Select,
    pub(super) bind_count: usize,
    /// Each declared key's SQL, and the driver's own form of it if there is one.
    pub(super) keys: Vec<(&'a str, Option<&'a Value>)>,
    /// The seek's value for each term of the order that the plan can bind.
    pub(super) operands: Vec<Option<Operand<Value>>>,
    /// The values of a list's condition.
    pub(super) list_operands: &'a [Operand<Value>],
}

crate::adapter::opaque_debug!(Statement<'a, Value>);

/// What one placeholder of a rendered [`Statement`] takes. A driver must bind each kind, so there will be no more.
#[derive(Debug)]
pub enum Bind<'a, Value> {
    /// The query's own bind with this index, from 0. It may come several times.
    Query(usize),
    /// The value of a sort key or of a list's filter.
    Value(&'a Value),
    /// A limit or an offset.
    Number(i64),
}

/// A part of a [`Statement`], for a library that keeps a query's text and binds together. There will be no more kinds.
#[derive(Debug)]
pub enum Fragment<'a, Value> {
    /// Text with no binds.
    Sql(&'a str),
    /// The user's query, with its binds.
    Query,
    /// Text that is made from the user's query, and takes all its binds if they are [opaque](super::QueryText::with_opaque_binds).
    Rewritten(&'a str),
    /// The value of a sort key or of a list's filter, or its [own form](super::KeyExpression::built_as) of a key's expression.
    Value(&'a Value),
    /// A bind of a limit or an offset.
    Number(&'a i64),
}

impl<Value> Statement<'_, Value> {
    /// Its text, and what each placeholder takes, in the order of their numbers.
    pub fn render(&self) -> (String, Vec<Bind<'_, Value>>) {
        let is_numbered = self.select.dialect.numbered_binds;
        // Numbered binds keep their numbers wherever the query's text stands. Others go with each copy.
        let own = |range: Range<usize>| range.filter(|_| !is_numbered).map(Bind::Query);
        let is_query = |piece: &Piece| matches!(piece, Piece::Query | Piece::Rewritten(..));
        let has_query = self.plan.pieces.iter().any(is_query);
        let mut binds = Vec::from_iter(
            (0..self.bind_count)
                .filter(|_| is_numbered && has_query)
                .map(Bind::Query),
        );
        let mut sql = String::with_capacity(512);
        for piece in &self.plan.pieces {
            match piece {
                Piece::Query => binds.extend(own(0..self.bind_count)),
                Piece::Rewritten(_, held) => binds.extend(own(held.clone())),
                _ => {}
            }
            let Ok(()) = self.fragments_of(piece, &mut |fragment| {
                let bind = match fragment {
                    Fragment::Value(value) => Bind::Value(value),
                    Fragment::Number(number) => Bind::Number(*number),
                    Fragment::Sql(text) | Fragment::Rewritten(text) => {
                        sql += text;
                        return Ok(());
                    }
                    Fragment::Query => {
                        sql += &self.select.sql;
                        return Ok(());
                    }
                };
                binds.push(bind);
                match is_numbered {
                    true => sql += &format!("${}", binds.len()),
                    false => sql.push('?'),
                }
                Ok::<(), std::convert::Infallible>(())
            });
        }
        (sql, binds)
    }

    /// The marks that can open and close a comment around the user's query, for a library that binds values only by writing
    /// the whole query.
    ///
    /// Write the query between them to bind the values of a [`Fragment::Rewritten`]. With `None`, that fragment has no
    /// binds.
    pub fn comment_marks(&self) -> Option<(&'static str, &'static str)> {
        self.select.comment
    }

    /// Whether to keep it in a statement cache. It is `false` if requests can vary its text without limit, which would
    /// flood the cache.
    pub fn is_reused(&self) -> bool {
        !self.plan.varies
    }

    /// Calls `each` with its parts in order, up to the first error.
    pub fn try_for_each<'s, E>(
        &'s self,
        mut each: impl FnMut(Fragment<'s, Value>) -> Result<(), E>,
    ) -> Result<(), E> {
        (self.plan.pieces.iter()).try_for_each(|piece| self.fragments_of(piece, &mut each))
    }

    fn fragments_of<'s, E>(
        &'s self,
        piece: &'s Piece,
        each: &mut impl FnMut(Fragment<'s, Value>) -> Result<(), E>,
    ) -> Result<(), E> {
        match piece {
            Piece::Text(text) => each(Fragment::Sql(text)),
            Piece::Query => each(Fragment::Query),
            Piece::Rewritten(text, _) => each(Fragment::Rewritten(text)),
            Piece::Key(key) => {
                let (sql, built) = self.keys[*key];
                each(built.map_or(Fragment::Sql(sql), Fragment::Value))
            }
            Piece::Value(term) => {
                let operand = self.operands[*term].as_ref();
                operand
                    .expect("a lookup binds only unique values")
                    .fragments()
                    .try_for_each(each)
            }
            Piece::Operand(at) => self.list_operands[*at].fragments().try_for_each(each),
            Piece::Number(number) => each(Fragment::Number(number)),
        }
    }
}

impl<Value> Operand<Value> {
    fn fragments(&self) -> impl Iterator<Item = Fragment<'_, Value>> {
        [
            Fragment::Sql(&self.before),
            Fragment::Value(&self.value),
            Fragment::Sql(&self.after),
        ]
        .into_iter()
        .filter(|fragment| !matches!(fragment, Fragment::Sql("")))
    }
}
