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
    /// What SQL calls the facts, unless they are a `FROM` clause.
    pub(super) alias: String,
    /// The facts, if they are a table.
    pub(crate) table: Option<SchemaTable>,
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
    /// It starts with `ON` or `USING`.
    constraint: Sql,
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
        let using = self.flavor.using(&dimension.on);
        let spelled = using
            .as_ref()
            .and_then(|names| self.spelled_out(names, dimension.name(), &table));
        let on = spelled.as_ref().unwrap_or(&dimension.on);
        let given = Sql::given(self.flavor, on, &[])?;
        let constraint = if using.is_some() && spelled.is_none() {
            given
        } else {
            given.into_on()
        };
        let equated = using.unwrap_or_else(|| self.flavor.equated(on, dimension.name()));
        let is_equated =
            |column: &String| equated.iter().any(|name| name.eq_ignore_ascii_case(column));
        self.joins.push(Join {
            constraint,
            needs: self.named_in(on),
            is_to_one: table.keys.iter().any(|key| key.iter().all(is_equated)),
            dimension,
            table,
        });
        Ok(())
    }

    /// `USING` as a condition, on the first table that has each column. Otherwise its meaning would
    /// depend on which other joins a request needs. The columns of a `FROM` clause are not known.
    fn spelled_out(&self, using: &[String], theirs: &str, table: &SchemaTable) -> Option<String> {
        let conditions = using.iter().map(|name| {
            let in_facts = self
                .fact_names
                .iter()
                .find(|own| own.eq_ignore_ascii_case(name));
            let mut joined = self
                .joins
                .iter()
                .filter_map(|join| Some((join.dimension.name(), &join.table.column(name)?.name)));
            let (ours, column) = in_facts
                .map(|own| (&*self.alias, own))
                .or_else(|| joined.next())?;
            Some(self.flavor.join_condition(
                ours,
                theirs,
                &[(column.clone(), table.column(name)?.name.clone())],
            ))
        });
        let conditions: Vec<String> = conditions
            .collect::<Option<_>>()
            .filter(|_| !self.fact_names.is_empty())?;
        Some(conditions.join(" AND "))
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
                relation.join(&other, &join.constraint, join.dimension.inner == Some(true))
            })
    }
}
