//! The fact table and its dimensions, and which joins a query needs.

use std::collections::BTreeSet;

use crate::sql::{Flavor, Relation, SchemaTable, Sql, TableName};
use pagerkit_core::Result;
use pagerkit_core::message::quoted;

use crate::{Dimension, misdefined};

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
    pub(super) table: SchemaTable,
    on: Sql,
    /// The earlier joins that its condition names.
    needs: Vec<usize>,
    /// Whether it matches no row twice.
    pub(super) is_to_one: bool,
}

impl Tables {
    pub(super) fn join(&mut self, dimension: Dimension, table: SchemaTable) -> Result<()> {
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

    /// The joins that have a column by one of the bare names in a piece of SQL.
    pub(super) fn with_a_name_in(&self, sql: &str) -> Vec<usize> {
        let names = self.flavor.names_in(sql);
        let has_one = |at: &usize| {
            let mut bare = names.iter().filter(|(_, is_bare)| *is_bare);
            bare.any(|(name, _)| self.joins[*at].table.column(name).is_some())
        };
        (0..self.joins.len()).filter(has_one).collect()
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
