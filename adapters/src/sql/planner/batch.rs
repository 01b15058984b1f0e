//! One statement for a page of each of many parents' children.
//!
//! Each parent is a seek of its own on an index, so its cost does not grow with the number of its children.

use std::hash::{DefaultHasher, Hash, Hasher};

use pagerkit_core::sort::{Key, Seek};
use pagerkit_core::{Result, Window};

use super::narrowing::Part;
use super::seek::is_long;
use super::sorted::Writer;
use super::{Executor, Narrowing, Piece, PlannedQuery, RecentSelects, StatementPlan};

/// The last parent is repeated up to a multiple of this, so that fewer statements need preparing.
const ROUNDED_TO: usize = 5;

/// SQLite takes 32,766.
const MOST_BINDS: usize = 30_000;

/// One parent's part of the statement.
pub(crate) struct Branch<'a> {
    pub(crate) key: Option<&'a Key>,
    /// The place of the parent's value among a list's operands. The key's values follow it.
    pub(crate) operand: usize,
}

pub(crate) struct BatchPlan<'a> {
    /// Any one of the seeks, for the order and the length.
    pub(crate) seek: &'a Seek,
    /// The parent's field, among the query's keys.
    pub(crate) field: usize,
    pub(crate) branches: Vec<Branch<'a>>,
    pub(crate) recent: &'a RecentSelects,
}

impl<'a> PlannedQuery<'a> {
    /// The rows of all the branches, each one's in order and from its key's own row, unless no one statement gives them.
    pub(crate) async fn seek_batch<D: Executor>(
        self,
        executor: &mut D,
        batch: &BatchPlan<'a>,
    ) -> Result<Option<Vec<(D::Row, Key)>>> {
        let Some(plan) = self.batch_plan(batch)? else {
            return Ok(None);
        };
        let mut keyed = Vec::new();
        for row in executor.rows(plan, None).await? {
            let key = executor.key_of(&row)?;
            if self.select.dialect.sorts_by_prefix && is_long(&key) {
                return Ok(None);
            }
            keyed.push((row, key));
        }
        Ok(Some(keyed))
    }

    fn batch_plan(self, batch: &BatchPlan<'a>) -> Result<Option<StatementPlan>> {
        let (order, dialect) = (batch.seek.order(), self.select.dialect);
        let keys = order
            .terms()
            .map(|term| term.key())
            .chain(self.narrowing_keys())
            .chain([batch.field]);
        let writer = self.sorted(order, self.select.form_of(keys)?).writer(None);
        let has_keys = batch.branches.iter().any(|branch| branch.key.is_some());
        let count = batch
            .branches
            .len()
            .next_multiple_of(if has_keys { 1 } else { ROUNDED_TO });
        let branches =
            Vec::from_iter((0..count).map(|at| &batch.branches[at.min(batch.branches.len() - 1)]));

        let mut plan = StatementPlan::default();
        let binds = self.select.clauses.binds.len()
            + self.narrowing.map_or(0, Narrowing::binds)
            + 2 * writer.columns.len().pow(2)
            + 2;
        let can_join_back = writer.unique().all(|(_, column)| !column.is_nullable)
            && binds * (count + 1) <= MOST_BINDS;
        match writer.tail().filter(|_| can_join_back) {
            // Without their types, the values would be taken for text.
            _ if dialect.has_lateral && !dialect.infers_bind_types && !has_keys => {
                writer.lateral(&mut plan, batch, &branches)
            }
            Some(tail) => writer.union(&mut plan, tail, batch, &branches),
            None => return Ok(None),
        }
        let mut shape = DefaultHasher::new();
        (order.to_string(), batch.field, count, batch.seek.window()).hash(&mut shape);
        plan.varies |= has_keys || !batch.recent.admits(shape.finish());
        Ok(Some(plan))
    }
}

impl Writer<'_> {
    /// The list's condition, and that the parent's field has a value.
    fn of_parent(&self, field: usize, value: Part) -> Narrowing {
        let mut parts = Vec::new();
        if let Some(shared) = self.narrowing {
            parts.extend(
                shared
                    .parts
                    .iter()
                    .cloned()
                    .chain([Part::Text(" AND ".into())]),
            );
        }
        parts.extend([Part::Key(field), Part::Text(" = ".into()), value]);
        Narrowing {
            parts,
            keys: Vec::new(),
            varies: self.narrowing.is_some_and(|shared| shared.varies),
        }
    }

    /// One subquery, which the database runs for each parent.
    fn lateral(&self, plan: &mut StatementPlan, batch: &BatchPlan<'_>, branches: &[&Branch<'_>]) {
        plan.text("SELECT pagerkit_children.* FROM (SELECT DISTINCT * FROM (VALUES (")
            .list("), (", branches, |plan, branch| {
                _ = plan.push(Piece::Operand(branch.operand))
            })
            .text(")) pagerkit_values (pagerkit_parent)) pagerkit_parents, LATERAL (");
        let narrowing = self.of_parent(
            batch.field,
            Part::Text("pagerkit_parents.pagerkit_parent".into()),
        );
        Writer {
            columns: self.columns.clone(),
            narrowing: Some(&narrowing),
            ..*self
        }
        .filtered(plan, 0);
        self.order_by(plan, &[])
            .limit(batch.seek.window(), self.select.dialect)
            .text(") pagerkit_children");
    }

    /// A subquery for each parent finds the unique keys. A `UNION` of the rows themselves would keep no order.
    fn union(
        &self,
        plan: &mut StatementPlan,
        tail: usize,
        batch: &BatchPlan<'_>,
        branches: &[&Branch<'_>],
    ) {
        self.where_unique_in(plan);
        self.unique_aliases(plan.text("SELECT ")).text(" FROM (");
        plan.list(
            "\nUNION ALL ",
            branches.iter().enumerate(),
            |plan, (at, branch)| {
                let narrowing = self.of_parent(batch.field, Part::Operand(branch.operand));
                let writer = Writer {
                    columns: self.columns.clone(),
                    narrowing: Some(&narrowing),
                    key: branch.key,
                    ..*self
                };
                let ranges = branch
                    .key
                    .map_or_else(Vec::new, |_| writer.statements(true).concat());
                let start = plan.text("SELECT * FROM (").pieces.len();
                writer.keys_within(plan, tail, &ranges);
                for piece in &mut plan.pieces[start..] {
                    if let Piece::Value(term) = piece {
                        *piece = Piece::Operand(branch.operand + 1 + *term);
                    }
                }
                let len = batch
                    .seek
                    .window()
                    .len()
                    .saturating_add(branch.key.map_or(0, |_| 1));
                writer
                    .order_by(plan, &[])
                    .limit(Window::new(0, len), self.select.dialect)
                    .text(format!(") pagerkit_branch{at}"));
            },
        );
        self.order_by(plan.text(") pagerkit_keys)"), &[]);
    }
}
