//! Filters, and conditions on aggregates.

use pagerkit_core::Result;
use pagerkit_core::list::FilterParameter;
use pagerkit_core::message::quoted;

use super::{FieldTerm, NameResolver, NamedTerm, ReportPlan, refuse, test_of};
use crate::Filter;
use crate::query::QueryFilter;
use crate::sql::Test;

/// A test that came from the request.
#[derive(Debug, Clone)]
pub(crate) struct Condition {
    /// What an error calls it.
    pub(crate) parameter: String,
    pub(crate) named: NamedTerm,
    pub(crate) test: Test,
}

impl Condition {
    pub(crate) fn new(
        parameter: &str,
        named: NamedTerm,
        operator: Filter,
        texts: &[String],
    ) -> Result<Self> {
        let test = test_of(&named, operator, texts).map_err(refuse(parameter))?;
        Ok(Self {
            parameter: parameter.into(),
            named,
            test,
        })
    }

    fn of(
        asked: &QueryFilter,
        named: NamedTerm,
        operator: &str,
        allowed: &[Filter],
    ) -> Result<Self> {
        let operator = Filter::parse(operator, allowed).map_err(refuse(&asked.name))?;
        let mut condition = Self::new(&asked.name, named, operator, asked.parameter.values())?;
        condition.test = match (asked.is_inverted, condition.test) {
            (true, Test::Null(is_null)) => Test::Null(!is_null),
            (true, test) => Test::Not(Box::new(test)),
            (false, test) => test,
        };
        Ok(condition)
    }
}

/// Splits a filter's target into a name and an operator.
pub(crate) fn target<'a>(names: NameResolver<'_>, asked: &'a QueryFilter) -> (&'a str, &'a str) {
    asked
        .parameter
        .field_and_operator(|name| names.shape.field(name).is_some())
}

pub(super) fn filters(names: NameResolver<'_>, asked: &[QueryFilter]) -> Result<Vec<Condition>> {
    check_size(names.definition.filter_key(), asked)?;
    let read = |asked: &QueryFilter| {
        let (name, operator) = target(names, asked);
        let has_filters = names
            .shape
            .field(name)
            .is_some_and(|field| field.column.filters.is_some());
        let named = if has_filters { names.trusted() } else { names }
            .any(name)
            .map_err(refuse(&asked.name))?;
        let Some(field) = named.term.field().filter(|_| !named.term.is_aggregate()) else {
            return Err(refuse(&asked.name)(format!(
                "{} is an aggregate; use having",
                quoted(name)
            )));
        };
        let allowed = field.operators();
        let mut condition = Condition::of(asked, named, operator, &allowed)?;
        if names.definition.ignore_accents == Some(true) {
            condition.test = condition.test.ignoring_accents();
        }
        Ok(condition)
    };
    asked.iter().map(read).collect()
}

impl ReportPlan {
    /// Each condition that came from the request.
    pub(crate) fn conditions(&self) -> impl Iterator<Item = &Condition> {
        let having = self.having.iter().map(|(_, condition)| condition);
        self.filters.iter().chain(having).chain(&self.pivot_values)
    }

    pub(super) fn add_having(
        &mut self,
        names: NameResolver<'_>,
        asked: &[QueryFilter],
    ) -> Result<()> {
        check_size("having", asked)?;
        for asked in asked {
            let (name, operator) = target(names, asked);
            let mut shown = self
                .cells
                .iter()
                .filter(|cell| cell.is_shown && cell.term.is_aggregate());
            let named = shown
                .find(|cell| cell.name == name)
                .map_or_else(|| names.figure(name), |cell| Ok(cell.named()));
            let named = named.map_err(refuse(&asked.name))?;
            if matches!(&named.term, FieldTerm::Aggregate(figure) if !figure.suits(&Vec::from_iter(&self.terms)))
            {
                let reason = format!("{} must be shown to be used here", quoted(name));
                return Err(refuse(&asked.name)(reason));
            }
            let at = self.place(&named.term);
            self.having
                .push((at, Condition::of(asked, named, operator, Filter::ALL)?));
        }
        Ok(())
    }
}

fn check_size(key: &str, asked: &[QueryFilter]) -> Result<()> {
    FilterParameter::check_size(key, asked.iter().map(|asked| &asked.parameter))
}
