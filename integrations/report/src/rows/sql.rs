//! A plan as relations and expressions of a database.

use crate::sql::{Expression, OrderTerm, PagedRelation, Relation, Sql, SqlSession};
use pagerkit_core::checkup::Finding;
use pagerkit_core::sort::{Found, Order, Seek};
use pagerkit_core::{Adapter, Count, Result, Total, Window};

use super::{GroupAggregates, RawRow, Rows, in_batches};
use crate::definition::Definition;
use crate::plan::{Aggregate, FieldTerm, Reducer, ReportPlan, SortTerm};
use crate::shape::Tables;
use crate::{Value, Viewer, misdefined};

pub(crate) struct InDatabase<'a> {
    session: &'a mut SqlSession,
    definition: &'a Definition,
    plan: &'a ReportPlan,
    /// The rows that pass the filters, and the plan's terms there.
    source: (Relation, Vec<Expression>),
    /// Those rows once they are grouped and limited, and the terms there.
    result: (Relation, Vec<Expression>),
    order: Vec<OrderTerm>,
}

impl<'a> InDatabase<'a> {
    pub(crate) fn new(
        session: &'a mut SqlSession,
        definition: &'a Definition,
        tables: &Tables,
        viewer: &Viewer,
        plan: &'a ReportPlan,
    ) -> Result<Self> {
        let expression = |term: &FieldTerm| term.expression(tables.flavor).ok_or_else(no_sql);
        let terms = plan
            .terms
            .iter()
            .chain(plan.filters.iter().map(|(term, _)| term))
            .chain(&plan.search.fields)
            .chain(plan.figures.iter().map(|named| &named.term));
        let fixed = viewer
            .conditions
            .iter()
            .flat_map(|(sql, _)| tables.named_in(sql));
        let mut source = tables.relation(terms.flat_map(FieldTerm::joins).chain(fixed));
        for (sql, binds) in &viewer.conditions {
            source = source.only_privately(Sql::given(tables.flavor, sql, binds)?);
        }
        for (term, condition) in &plan.filters {
            source = source.only(expression(term)?.passes(condition));
        }
        for test in &plan.search.tests {
            let found = plan
                .search
                .fields
                .iter()
                .map(|term| Ok(expression(term)?.passes(test)));
            source = source.only(Sql::tree("OR", &found.collect::<Result<Vec<Sql>>>()?));
        }
        let columns = plan
            .terms
            .iter()
            .map(expression)
            .collect::<Result<Vec<Expression>>>()?;
        if let Some(keys) = &plan.among {
            source = source.among(
                &Vec::from_iter(plan.key.iter().map(|at| &columns[*at])),
                keys,
            );
        }
        let mut result = match plan.is_summary {
            true => source.grouped(&Vec::from_iter(&columns), &group_keys(plan, &columns)),
            false => (source.clone(), columns.clone()),
        };
        for (at, condition) in &plan.having {
            result.0 = result.0.only(result.1[*at].passes(condition));
        }
        if let Some(limit) = plan.limit {
            result = result.0.first(
                &Vec::from_iter(&result.1),
                &order_of(&plan.limit_order, &result.1),
                limit,
            );
        }
        Ok(Self {
            order: order_of(&plan.order, &result.1),
            source: (source, columns),
            result,
            session,
            definition,
            plan,
        })
    }

    /// Deletes its rows in one transaction, and says whether there were just `expected`.
    pub(crate) fn delete(&mut self, tables: &Tables, expected: usize) -> Result<bool> {
        let (table, columns) = tables
            .deletes_from
            .as_ref()
            .ok_or_else(|| misdefined("it has no table to delete from"))?;
        // A field may be its column converted, as an enum is to text.
        let keys = self
            .plan
            .key
            .iter()
            .zip(columns)
            .map(|(at, column)| match &tables.own_alias {
                Some(alias) => Sql::column(tables.flavor, Some(alias), column),
                None => self.source.1[*at].sql().clone(),
            });
        self.source.0.delete(
            self.session,
            &Vec::from_iter(keys),
            table,
            columns,
            expected,
        )
    }

    fn paged(&mut self) -> PagedRelation<'_> {
        PagedRelation {
            session: self.session,
            relation: &self.result.0,
            columns: self.result.1.iter().collect(),
            order: &self.order,
        }
    }

    /// The rows that figures are computed from, and the plan's terms there.
    fn underlying(&self) -> (Relation, &[Expression]) {
        let (plan, (source, columns), (result, their_columns)) =
            (self.plan, &self.source, &self.result);
        match plan.is_summary {
            false => (result.clone(), their_columns),
            true if plan.having.is_empty() && plan.limit.is_none() => (source.clone(), columns),
            true => (
                source.clone().within(
                    &group_keys(plan, columns),
                    result,
                    &group_keys(plan, their_columns),
                ),
                columns,
            ),
        }
    }
}

fn no_sql() -> pagerkit_core::Error {
    misdefined("a field of a database has no SQL")
}

fn group_keys<'e>(plan: &ReportPlan, columns: &'e [Expression]) -> Vec<&'e Expression> {
    plan.terms
        .iter()
        .zip(columns)
        .filter(|(term, _)| !term.is_aggregate())
        .map(|(_, column)| column)
        .collect()
}

fn order_of(order: &[SortTerm], columns: &[Expression]) -> Vec<OrderTerm> {
    let terms = order.iter().map(|sorted| OrderTerm {
        expression: columns[sorted.at].clone(),
        at: sorted.at,
        descends: sorted.descends,
        is_unique: sorted.is_unique,
    });
    terms.collect()
}

impl Adapter for InDatabase<'_> {
    type Item = RawRow;

    fn fetch(&mut self, window: Window) -> Result<Vec<RawRow>> {
        self.paged().fetch(window)
    }

    fn total(&mut self) -> Result<Option<u64>> {
        self.paged().total()
    }

    fn total_for(&mut self, count: Count) -> Result<Option<Total>> {
        self.paged().total_for(count)
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        self.paged().choose_order(requested)
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<RawRow>> {
        self.paged().seek(seek)
    }

    fn count_seek(&mut self, seek: &Seek) -> Result<Option<u64>> {
        self.paged().count_seek(seek)
    }

    fn identity(&mut self) -> Result<Option<String>> {
        self.paged().identity()
    }

    fn diagnose(&mut self) -> Result<Vec<Finding>> {
        self.paged().diagnose()
    }
}

impl Rows for InDatabase<'_> {
    fn scan(&mut self, each: &mut dyn FnMut(RawRow) -> Result<()>) -> Result<()> {
        let plan = self.plan;
        match self.session.streams() {
            true => self.result.0.scan(
                self.session,
                &Vec::from_iter(&self.result.1),
                &self.order,
                each,
            ),
            false => in_batches(self, plan, each),
        }
    }

    fn figures(
        &mut self,
        wanted: &[Vec<Value>],
        figures: &[&Aggregate],
    ) -> Result<Vec<GroupAggregates>> {
        let (plan, flavor) = (self.plan, self.session.flavor());
        let (relation, columns) = self.underlying();
        let columns = columns.to_vec();
        let order = &plan.order[..wanted.first().map_or(0, Vec::len)];
        let (terms, keys): (Vec<&FieldTerm>, Vec<&Expression>) = order
            .iter()
            .map(|sorted| (&plan.terms[sorted.at], &columns[sorted.at]))
            .unzip();
        let is_limited_list = !plan.is_summary && plan.limit.is_some();
        let value_of = |term: &FieldTerm| match is_limited_list {
            true => Some(columns[plan.terms.iter().position(|known| known == term)?].clone()),
            false => term.expression(flavor),
        };
        let expressions = Vec::from_iter(figures.iter().map(|figure| {
            figure
                .expression(flavor, &value_of)
                .filter(|_| figure.suits(&terms))
        }));
        let in_sql = |at: &usize| {
            expressions[*at].is_some() && !matches!(figures[*at].reducer, Reducer::Named(_))
        };
        let in_sql = Vec::from_iter((0..figures.len()).filter(in_sql));
        let selected = Vec::from_iter(in_sql.iter().flat_map(|at| &expressions[*at]));
        let mut found = relation.figures(self.session, &keys, wanted, &selected)?;
        for (_, values) in &mut found {
            let raw = std::mem::replace(values, vec![Value::Null; figures.len()]);
            for ((at, expression), raw) in in_sql.iter().zip(&selected).zip(&raw) {
                values[*at] = expression.present(raw).into_owned();
            }
        }
        for (at, (figure, column)) in figures.iter().zip(&expressions).enumerate() {
            let (Reducer::Named(name), Some(column)) = (&figure.reducer, column) else {
                continue;
            };
            let mut members: Vec<Vec<Value>> = vec![Vec::new(); wanted.len()];
            for (group, raw) in relation.members(self.session, &keys, wanted, column)? {
                members[group].extend(
                    raw.iter()
                        .filter(|raw| **raw != Value::Null)
                        .map(|raw| column.present(raw).into_owned()),
                );
            }
            found.iter_mut().for_each(|(group, values)| {
                values[at] = (self.definition.aggregates[name].0)(&members[*group])
            });
        }
        Ok(found)
    }

    fn sizes(&mut self, depth: usize) -> Result<Vec<u64>> {
        self.result.0.sizes(self.session, &self.order[..depth])
    }
}
