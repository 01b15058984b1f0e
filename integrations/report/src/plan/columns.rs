//! The columns of a result.

use crate::mistake::Mistake;
use crate::sql::{SqlAggregate, ValueKind};
use pagerkit_core::Result;

use super::{FieldTerm, NameResolver, NamedTerm, Reducer, ReportPlan, refuse};
use crate::Format;
use crate::definition::LinkTemplate;
use crate::query::ReportQuery;

const MOST_GROUPS: usize = 16;
pub(crate) const MOST_SHOWN: usize = 500;

#[derive(Debug, Clone)]
pub(crate) struct PlannedColumn {
    /// Its key in JSON.
    pub(crate) name: String,
    pub(crate) label: String,
    /// Whether the label is the application's own, which exports then use in place of the name.
    pub(crate) has_label: bool,
    /// Whether tables have a column for it.
    pub(crate) is_shown: bool,
    pub(crate) is_sortable: bool,
    pub(crate) is_in_json: bool,
    pub(crate) is_exported: bool,
    pub(crate) term: FieldTerm,
    /// Where fetched rows hold it.
    pub(crate) at: usize,
    pub(crate) format: Option<Format>,
    /// Which of the plan's figures stands under it.
    pub(crate) figure: Option<usize>,
    /// In a list, what the request wants there in place of its own aggregate.
    pub(super) asked_figure: Option<NamedTerm>,
    /// For a pivot's column, the label of its value.
    pub(crate) pivoted: Option<String>,
}

impl PlannedColumn {
    pub(super) fn named(&self) -> NamedTerm {
        NamedTerm {
            name: self.name.clone(),
            label: self.label.clone(),
            term: self.term.clone(),
        }
    }

    pub(crate) fn is_number(&self) -> bool {
        self.term.kind().is_number() || (self.term.is_aggregate() && self.can_be_number())
    }

    /// The CSS classes that its column declares.
    pub(crate) fn class(&self) -> &str {
        let own = self
            .term
            .field()
            .and_then(|field| field.column.class.as_deref());
        own.unwrap_or_default()
    }

    pub(super) fn can_be_number(&self) -> bool {
        self.term.kind().is_number() || self.term.kind() == ValueKind::Any
    }
}

impl ReportPlan {
    /// Adds a cell, unless it has one for that term by that name, and gives its place.
    pub(super) fn add_cell(&mut self, mut named: NamedTerm, is_shown: bool) -> usize {
        if let Some(at) = self
            .cells
            .iter()
            .position(|cell| cell.name == named.name && cell.term == named.term)
        {
            return at;
        }
        // A field may be called `count`.
        while self.cells.iter().any(|cell| cell.name == named.name) {
            named.name.push('_');
        }
        let (at, field) = (self.place(&named.term), named.term.field());
        let own = field.filter(|field| field.key == named.name);
        let is_hidden = field.is_some_and(|field| field.column.is_hidden());
        self.cells.push(PlannedColumn {
            has_label: own.is_some_and(|field| field.column.label.is_some()),
            is_sortable: own.is_none_or(|field| field.is_sortable())
                && field.is_none_or(|field| !is_hidden || field.is_sortable()),
            is_exported: field
                .and_then(|field| field.column.export)
                .unwrap_or(is_shown)
                && (is_shown || is_hidden),
            is_in_json: is_shown,
            is_shown,
            format: named.term.format(),
            figure: None,
            asked_figure: None,
            pivoted: None,
            name: named.name,
            label: named.label,
            term: named.term,
            at,
        });
        self.cells.len() - 1
    }

    pub(super) fn choose_cells(
        &mut self,
        names: NameResolver<'_>,
        query: &ReportQuery,
    ) -> Result<()> {
        for (parameter, len, most) in [
            ("group", query.group.len(), MOST_GROUPS),
            ("show", query.show.len(), MOST_SHOWN),
        ] {
            if len > most {
                return Err(
                    Mistake::new("too_many", format!("it can name at most {most} fields"))
                        .into_error(parameter),
                );
            }
        }
        let shown = query
            .show
            .iter()
            .map(|name| match query.is_grouped() && name == "count" {
                true => Ok(names.count()),
                false => names.any(name),
            });
        let shown = shown
            .collect::<Result<Vec<NamedTerm>, Mistake>>()
            .map_err(refuse("show"))?;
        if query.is_grouped() || names.groups_by_shown(query) {
            return self.summarise(names, query, shown);
        }
        let (figures, mut shown): (Vec<NamedTerm>, Vec<NamedTerm>) = shown
            .into_iter()
            .partition(|named| named.term.is_aggregate());
        let listed = names.shape.fields.iter().filter(|field| field.is_listed());
        // A figure of a field brings that field's column.
        if shown.is_empty() && !figures.iter().any(|figure| figure.name.contains(':')) {
            shown.extend(
                listed
                    .filter(|field| !field.column.is_hidden() || field.column.export == Some(true))
                    .map(NamedTerm::of),
            );
        }
        for named in shown {
            let is_hidden = named
                .term
                .field()
                .is_some_and(|field| field.column.is_hidden());
            self.add_cell(named, !is_hidden);
        }
        figures
            .into_iter()
            .for_each(|figure| self.add_subtotal(names, figure));
        if self.cells.is_empty() && names.shape.flavor().is_some() {
            return Err(refuse("show")(
                "this report has no column to show".to_owned(),
            ));
        }
        for name in &query.also {
            self.add_cell(names.value(name).map_err(refuse("show"))?, false);
        }
        self.is_summary = query.is_distinct;
        if !self.is_summary {
            self.add_unseen(names);
        }
        Ok(())
    }

    /// A sum stands under its field's column. Any other figure has a column of that field, whose heading names it.
    fn add_subtotal(&mut self, names: NameResolver<'_>, figure: NamedTerm) {
        let Some((function, Ok(mut column))) = figure
            .name
            .split_once(':')
            .map(|(function, field)| (function, names.any(field)))
        else {
            self.counts_rows = true;
            return;
        };
        let is_sum = function == SqlAggregate::Sum.name();
        if !is_sum {
            (column.name, column.label) =
                (format!("{}:{function}", column.name), figure.label.clone());
        }
        let at = self.add_cell(column, true);
        self.cells[at].is_sortable &= is_sum;
        self.cells[at].asked_figure = Some(figure);
    }

    /// What links and functions need.
    fn add_unseen(&mut self, names: NameResolver<'_>) {
        let fields = Vec::from_iter(
            self.cells
                .iter()
                .filter_map(|cell| cell.term.plain_field().cloned()),
        );
        let needs_all = names.definition.delete_with.is_some()
            || fields.iter().any(|field| field.column.draw.is_some());
        let linked = Vec::from_iter(
            fields
                .iter()
                .flat_map(|field| &field.link)
                .flat_map(LinkTemplate::names),
        );
        for field in names
            .shape
            .fields
            .iter()
            .filter(|field| !field.column.is_aggregate())
        {
            if linked.contains(&&*field.key) || (needs_all && field.is_listed()) {
                self.add_cell(NamedTerm::of(field), false);
            }
        }
    }

    fn summarise(
        &mut self,
        names: NameResolver<'_>,
        query: &ReportQuery,
        shown: Vec<NamedTerm>,
    ) -> Result<()> {
        self.is_summary = true;
        let groups = query.group.iter().map(|name| names.value(name));
        let mut groups = groups
            .collect::<Result<Vec<NamedTerm>, Mistake>>()
            .map_err(refuse("group"))?;
        let mut figures: Vec<NamedTerm> = Vec::new();
        for named in shown {
            match named.term.plain_field() {
                _ if named.term.is_aggregate() => figures.push(named),
                _ if groups.iter().any(|group| group.term == named.term) => {}
                Some(field) if field.needs_choice || field.column.aggregate.is_some() => {
                    figures.push(names.figure(&named.name).map_err(refuse("show"))?)
                }
                _ => groups.push(named),
            }
        }
        if figures.is_empty() && query.show.is_empty() {
            let ungrouped = names.fields().filter(|field| {
                field.is_listed() && groups.iter().all(|group| group.term.field() != Some(field))
            });
            figures.extend(ungrouped.filter_map(|field| {
                names
                    .figure(&field.key)
                    .ok()
                    .filter(|named| named.term.field().is_some())
            }));
        }
        if figures.is_empty() && (query.show.is_empty() || !query.pivot.is_empty()) {
            figures.push(names.count());
        }
        let needs = figures
            .iter()
            .filter_map(|figure| figure.term.field()?.column.needs.as_ref())
            .flatten();
        groups.extend(
            needs
                .filter_map(|key| names.shape.field(key))
                .map(NamedTerm::of),
        );
        for mut named in groups {
            // The figure keeps its name, since that is fixed.
            if named.name == "count" && figures.iter().any(|figure| figure.name == "count") {
                named.name.push('_');
            }
            let is_hidden = named
                .term
                .field()
                .is_some_and(|field| field.column.is_hidden());
            self.add_cell(named, !is_hidden);
        }
        figures
            .into_iter()
            .for_each(|named| _ = self.add_cell(named, true));
        Ok(())
    }
}

impl ReportQuery {
    fn is_grouped(&self) -> bool {
        !self.group.is_empty() || !self.pivot.is_empty() || !self.having.is_empty()
    }
}

impl NameResolver<'_> {
    /// A figure in `show` groups rows by the other fields there. But subtotals by any further field keep them a list.
    pub(crate) fn groups_by_shown(&self, query: &ReportQuery) -> bool {
        let terms = |names: &[String]| {
            Vec::from_iter(
                names
                    .iter()
                    .take(MOST_SHOWN)
                    .filter_map(|name| Some(self.any(name).ok()?.term)),
            )
        };
        let shown = terms(&query.show);
        let is_list = terms(&query.subtotal)
            .iter()
            .any(|term| !shown.contains(term));
        let needs_groups = |term: &FieldTerm| matches!(term, FieldTerm::Aggregate(figure) if !is_list || figure.reducer == Reducer::Own);
        shown.iter().any(needs_groups)
    }
}
