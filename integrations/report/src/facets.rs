//! Counts of a report's rows by a column's values.

use std::cmp::Reverse;

use pagerkit_core::list::{Facet, FilterParameter};
use pagerkit_core::{Result, Window};

use crate::address::Address;
use crate::plan::{NameResolver, NamedTerm, ReportPlan, target};
use crate::query::ReportQuery;
use crate::run::ReportRun;
use crate::sql::{FromCatalog, ValueKind};
use crate::{Filter, Value};

impl NameResolver<'_> {
    /// The fields that can be facets. A facet shows its values, so a hidden column is none.
    pub(crate) fn countable(&self) -> Vec<NamedTerm> {
        let all = self
            .shape
            .fields
            .iter()
            .filter(|_| self.definition.facets == Some(true));
        let countable = all.filter(|field| {
            !field.column.is_aggregate()
                && !field.column.is_hidden()
                && field.operators().contains(&Filter::Eq)
        });
        countable.map(NamedTerm::of).collect()
    }
}

impl ReportRun {
    /// Unless the report has facets, the parameter is the application's own.
    pub(crate) fn facets(
        &mut self,
        plan: &ReportPlan,
        query: &ReportQuery,
        address: &Address,
    ) -> Result<Vec<(NamedTerm, Facet)>> {
        if self.definition().facets != Some(true) {
            return Ok(Vec::new());
        }
        let countable = self.names().countable();
        let known = Vec::from_iter(countable.iter().map(|named| named.name.as_str()));
        let names = Facet::check_names(address.scheme().facet_key(), query.facets.clone(), &known)?;
        let start = self.without_bookmark(address).at_start();
        let asked = names
            .iter()
            .filter_map(|name| countable.iter().find(|named| named.name == *name));
        asked
            .map(|named| Ok((named.clone(), self.facet(plan, query, named, &start)?)))
            .collect()
    }

    fn facet(
        &mut self,
        plan: &ReportPlan,
        query: &ReportQuery,
        named: &NamedTerm,
        start: &Address,
    ) -> Result<Facet> {
        let counting = plan.counts_of(self.names(), named);
        let rows = self
            .rows(&counting)?
            .fetch(Window::new(0, Facet::MAX_VALUES as u64 + 1))?;
        let mut counts = Vec::from_iter(
            rows.iter()
                .map(|raw| counting.row(raw).values)
                .map(|row| (row[0].clone(), row[1].to_count())),
        );
        // Databases differ on where they put null.
        counts.sort_by_key(|(value, count)| (Reverse(*count), *value != Value::Null));

        // A plan has the query's filters in their order.
        let own = query
            .filters
            .iter()
            .zip(&plan.filters)
            .filter(|(_, filter)| filter.named.term == named.term);
        let own = Vec::from_iter(own.map(|(asked, _)| asked));
        let chosen = Vec::from_iter(own.iter().filter_map(|asked| {
            let operator = Filter::parse(target(self.names(), asked).1, Filter::ALL).ok()?;
            let kind = if operator == Filter::Null {
                ValueKind::Bool
            } else {
                named.term.kind()
            };
            Some((
                operator,
                Vec::from_iter(
                    asked
                        .parameter
                        .values()
                        .iter()
                        .filter_map(|text| kind.parse(text).ok()),
                ),
            ))
        }));
        let allowed = named
            .term
            .field()
            .map(|field| field.operators())
            .unwrap_or_default();
        let others = start.without(|name| own.iter().any(|asked| asked.name == name));
        let link = |operator: Filter, texts: Vec<String>| {
            let name =
                FilterParameter::name_for(start.scheme().filter_key(), &named.name, operator);
            let address = texts
                .iter()
                .fold(others.clone(), |address, text| address.and(&name, text));
            (texts.is_empty() || allowed.contains(&operator)).then(|| address.to_string())
        };
        Ok(Facet::new(
            &named.name,
            counts,
            chosen
                .iter()
                .map(|(operator, values)| (*operator, &values[..])),
            link,
        ))
    }
}
