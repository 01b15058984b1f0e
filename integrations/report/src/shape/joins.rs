//! The fact table and its dimensions, and which joins a question needs.

use std::collections::{BTreeSet, VecDeque};

use pagerkit_adapters::sql::report::{Flavor, Relation, Session, Sql, Table, TableName};
use pagerkit_core::__private::quoted;
use pagerkit_core::Result;

use crate::{Dimension, misdefined};

const DEEPEST_FOREIGN_KEY: usize = 3;
const MOST_FOREIGN_KEYS: usize = 24;

#[derive(Debug)]
pub(crate) struct Tables {
    pub(crate) flavor: Flavor,
    pub(super) facts: Relation,
    /// The names of its columns, unless it is a `FROM` clause.
    pub(super) fact_names: Vec<String>,
    pub(super) joins: Vec<Join>,
    /// What SQL calls the facts, if they are the table that rows are deleted from.
    pub(crate) own_alias: Option<String>,
    /// The table that rows are deleted from, and its columns for the key.
    pub(crate) deletes_from: Option<(TableName, Vec<String>)>,
}

#[derive(Debug)]
pub(super) struct Join {
    pub(super) dimension: Dimension,
    pub(super) table: Table,
    on: Sql,
    /// The earlier joins that its condition names.
    needs: Vec<usize>,
    /// Whether it matches no row twice.
    pub(super) is_to_one: bool,
}

impl Tables {
    pub(super) fn join(&mut self, dimension: Dimension, table: Table) -> Result<()> {
        if self
            .joins
            .iter()
            .any(|join| join.dimension.name().eq_ignore_ascii_case(dimension.name()))
        {
            return Err(misdefined(format!(
                "two dimensions are called {}; give one an alias",
                quoted(dimension.name())
            )));
        }
        let equated = self.flavor.equated(&dimension.on, dimension.name());
        let is_equated =
            |column: &String| equated.iter().any(|name| name.eq_ignore_ascii_case(column));
        self.joins.push(Join {
            on: Sql::given(self.flavor, &dimension.on, &[])?,
            needs: self.named_in(&dimension.on),
            is_to_one: table.keys.iter().any(|key| key.iter().all(is_equated)),
            dimension,
            table,
        });
        Ok(())
    }

    /// Joins each table that foreign keys lead to by a unique key, the nearest first.
    pub(super) fn join_foreign(
        &mut self,
        session: &mut Session,
        all: &[TableName],
        facts: &Table,
        alias: &str,
    ) -> Result<()> {
        let mut waiting = VecDeque::from([(facts.clone(), alias.to_owned(), 1)]);
        while let Some((ours, our_alias, depth)) = waiting.pop_front() {
            for foreign in &ours.foreign_keys {
                let is_own_kind = foreign.table.eq_ignore_ascii_case(&ours.name.name);
                let is_declared = |join: &Join| {
                    join.dimension.alias.is_none()
                        && join.dimension.table.eq_ignore_ascii_case(&foreign.table)
                };
                let is_passed = self.joins.len() >= MOST_FOREIGN_KEYS
                    || (is_own_kind && depth > 1)
                    || self.joins.iter().any(is_declared);
                let Some(name) = TableName::find(all, &foreign.table)
                    .ok()
                    .filter(|_| !is_passed)
                else {
                    continue;
                };
                let theirs = session.table(name)?;
                let primary = theirs.keys.first().cloned().unwrap_or_default();
                let pairs = foreign
                    .columns
                    .iter()
                    .enumerate()
                    .filter_map(|(at, (our, their))| {
                        Some((
                            our.clone(),
                            theirs
                                .column(if their.is_empty() {
                                    primary.get(at)?
                                } else {
                                    their
                                })?
                                .name
                                .clone(),
                        ))
                    });
                let pairs = Vec::from_iter(pairs);
                let is_unique = theirs.keys.iter().any(|key| {
                    key.iter()
                        .all(|part| pairs.iter().any(|(_, their)| their == part))
                });
                let is_free = |name: &String| {
                    let taken = self
                        .joins
                        .iter()
                        .map(|join| join.dimension.name())
                        .chain([alias]);
                    !name.contains('.') && { taken }.all(|taken| !taken.eq_ignore_ascii_case(name))
                };
                // Where a table is reached twice, the column that leads to it says which is meant.
                let (column, is_ambiguous) = (
                    &foreign.columns[0].0,
                    ours.foreign_keys
                        .iter()
                        .filter(|other| other.table == foreign.table)
                        .count()
                        > 1,
                );
                let names = [
                    name.name.clone(),
                    column.clone(),
                    format!("{our_alias}_{column}"),
                ];
                let Some(their_alias) = names
                    .into_iter()
                    .skip(is_ambiguous.into())
                    .find(is_free)
                    .filter(|_| is_unique)
                else {
                    continue;
                };
                let on = self.flavor.join_condition(&our_alias, &their_alias, &pairs);
                self.join(
                    Dimension::new(&name.name, on).alias(&their_alias),
                    theirs.clone(),
                )?;
                waiting.extend((depth < DEEPEST_FOREIGN_KEY && !is_own_kind).then_some((
                    theirs,
                    their_alias,
                    depth + 1,
                )));
            }
        }
        Ok(())
    }

    /// The joins that a piece of SQL names. A bare name may be a column of any of them, unless the facts have it.
    pub(crate) fn named_in(&self, sql: &str) -> Vec<usize> {
        let names = self.flavor.names_in(sql);
        let is_named = |join: &Join| {
            names.iter().any(|(name, is_bare)| {
                let is_theirs = || {
                    join.table.column(name).is_some()
                        && !self
                            .fact_names
                            .iter()
                            .any(|ours| ours.eq_ignore_ascii_case(name))
                };
                name.eq_ignore_ascii_case(join.dimension.name()) || (*is_bare && is_theirs())
            })
        };
        (0..self.joins.len())
            .filter(|at| is_named(&self.joins[*at]))
            .collect()
    }

    /// The facts, with the `wanted` joins and those that could change the answer.
    pub(crate) fn relation(&self, wanted: impl IntoIterator<Item = usize>) -> Relation {
        let mut made = BTreeSet::from_iter(wanted);
        for (at, join) in self.joins.iter().enumerate().rev() {
            if made.contains(&at) || !join.is_to_one || join.dimension.inner == Some(true) {
                made.extend(join.needs.iter().copied().chain([at]));
            }
        }
        made.into_iter()
            .map(|at| &self.joins[at])
            .fold(self.facts.clone(), |relation, join| {
                let other = Relation::table(self.flavor, &join.table.name, join.dimension.name());
                relation.join(&other, &join.on, join.dimension.inner == Some(true))
            })
    }
}
