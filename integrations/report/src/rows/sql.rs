//! A plan as relations and expressions of a database.

use crate::sql::{Expression, OrderTerm, PagedRelation, Relation, Sql, SqlSession, TargetRows};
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
            .chain(plan.filters.iter().map(|filter| &filter.named.term))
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
        for filter in &plan.filters {
            source = source.only(expression(&filter.named.term)?.passes(&filter.test));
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
            .map(|term| match term.as_subtotal() {
                // It is filled in once the rows that it covers are known.
                Some(_) => Ok(Expression::one(tables.flavor)),
                None => expression(term),
            })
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
            result.0 = result.0.only(result.1[*at].passes(&condition.test));
        }
        if let Some(limit) = plan.limit {
            result = result.0.first(
                &Vec::from_iter(&result.1),
                &order_of(plan, &plan.limit_order, &result.1),
                limit,
            );
        }
        let mut rows = Self {
            order: Vec::new(),
            source: (source, columns),
            result,
            session,
            definition,
            plan,
        };
        rows.add_subtotals()?;
        rows.order = order_of(plan, &plan.order, &rows.result.1);
        Ok(rows)
    }

    /// Gives each row the subtotals of its groups that it is sorted by.
    fn add_subtotals(&mut self) -> Result<()> {
        let subtotals = self
            .plan
            .terms
            .iter()
            .enumerate()
            .filter_map(|(at, term)| Some((at, term.as_subtotal()?)));
        let subtotals = Vec::from_iter(subtotals);
        if subtotals.is_empty() {
            return Ok(());
        }
        let (rows, columns) = self.underlying();
        let columns = columns.to_vec();
        for level in subtotals.chunk_by(|(_, (_, one)), (_, (_, next))| one == next) {
            let (_, (_, within)) = level[0];
            let figures = level
                .iter()
                .map(|(_, (figure, _))| self.figure(figure, &columns).ok_or_else(no_sql));
            let figures: Vec<Expression> = figures.collect::<Result<_>>()?;
            let [ours, theirs] = [&self.result.1, &columns]
                .map(|all| Vec::from_iter(within.iter().map(|at| &all[*at])));
            let (joined, figures) = self.result.0.clone().with_figures(
                &ours,
                (&rows, &theirs),
                &Vec::from_iter(&figures),
            );
            self.result.0 = joined;
            level
                .iter()
                .zip(figures)
                .for_each(|((at, _), figure)| self.result.1[*at] = figure);
        }
        Ok(())
    }

    /// A figure of the [`underlying`](Self::underlying) rows, which have these columns.
    fn figure(&self, figure: &Aggregate, columns: &[Expression]) -> Option<Expression> {
        let (plan, flavor) = (self.plan, self.session.flavor());
        let is_limited_list = !plan.is_summary && plan.limit.is_some();
        figure.expression(flavor, &|term: &FieldTerm| match is_limited_list {
            true => Some(columns[plan.terms.iter().position(|known| known == term)?].clone()),
            false => term.expression(flavor),
        })
    }

    /// Its rows, as those of the table that they are deleted from.
    pub(crate) fn target(&self, tables: &Tables) -> Result<TargetRows> {
        let (table, names) = (tables.deletes_from.as_ref())
            .ok_or_else(|| misdefined("it has no table to delete from"))?;
        // A field may be its column converted.
        let keys = self
            .plan
            .key
            .iter()
            .map(|at| &self.source.1[*at])
            .zip(names)
            .map(|(key, name)| match &tables.own_alias {
                Some(alias) => (
                    name.as_str(),
                    key.like(Sql::column(tables.flavor, Some(alias), name)),
                ),
                None => (name.as_str(), key.clone()),
            });
        Ok(self.source.0.target(table, &Vec::from_iter(keys)))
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

fn order_of(plan: &ReportPlan, order: &[SortTerm], columns: &[Expression]) -> Vec<OrderTerm> {
    let terms = order.iter().map(|sorted| OrderTerm {
        expression: columns[sorted.at].clone(),
        at: sorted.at,
        descends: sorted.descends,
        is_unique: sorted.is_unique,
    });
    // Rows that need these are never sought, so nothing reads their values.
    let last = Expression::tie_breakers(&Vec::from_iter(
        plan.tie_breakers.iter().map(|at| &columns[*at]),
    ));
    let last = last.into_iter().map(|expression| OrderTerm {
        expression,
        at: 0,
        descends: false,
        is_unique: false,
    });
    terms.chain(last).collect()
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
        let (plan, (relation, columns)) = (self.plan, self.underlying());
        let columns = columns.to_vec();
        // A subtotal that groups are sorted by says nothing of which rows they have.
        let is_key = |place: &usize| plan.terms[plan.order[*place].at].as_subtotal().is_none();
        let places = Vec::from_iter((0..wanted.first().map_or(0, Vec::len)).filter(is_key));
        let wanted = &Vec::from_iter(
            wanted
                .iter()
                .map(|key| Vec::from_iter(places.iter().map(|place| key[*place].clone()))),
        );
        let (terms, keys): (Vec<&FieldTerm>, Vec<&Expression>) = places
            .iter()
            .map(|place| plan.order[*place].at)
            .map(|at| (&plan.terms[at], &columns[at]))
            .unzip();
        let expressions = Vec::from_iter(figures.iter().map(|figure| {
            self.figure(figure, &columns)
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
