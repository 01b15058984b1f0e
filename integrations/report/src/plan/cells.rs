//! The columns of a result.

use pagerkit_adapters::sql::report::Kind;
use pagerkit_core::Result;

use super::{Named, Names, Plan, Term, refuse};
use crate::Format;
use crate::definition::Template;
use crate::question::Question;

const MOST_GROUPS: usize = 16;
const MOST_SHOWN: usize = 500;

#[derive(Debug, Clone)]
pub struct Cell {
    /// Its key in JSON.
    pub name: String,
    pub label: String,
    /// Whether the label is the application's own, which exports then use in place of the name.
    pub has_label: bool,
    /// Whether tables have a column for it.
    pub is_shown: bool,
    pub is_sortable: bool,
    pub(crate) is_in_json: bool,
    pub(crate) is_exported: bool,
    pub(crate) term: Term,
    /// Where fetched rows hold it.
    pub(crate) at: usize,
    pub(crate) format: Option<Format>,
    /// Which of the plan's figures stands under it.
    pub(crate) figure: Option<usize>,
    /// For a pivot's column, the label of its value.
    pub(crate) pivoted: Option<String>,
}

impl Cell {
    pub fn is_number(&self) -> bool {
        self.term.kind().is_number() || (self.term.is_figure() && self.can_be_number())
    }

    /// The CSS classes that its column declares.
    pub fn class(&self) -> &str {
        let own = self
            .term
            .field()
            .and_then(|field| field.column.class.as_deref());
        own.unwrap_or_default()
    }

    pub(super) fn can_be_number(&self) -> bool {
        self.term.kind().is_number() || self.term.kind() == Kind::Any
    }
}

impl Plan {
    /// Adds a cell, unless it has one for that term by that name, and gives its place.
    pub(super) fn add_cell(&mut self, mut named: Named, is_shown: bool) -> usize {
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
        self.cells.push(Cell {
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
            pivoted: None,
            name: named.name,
            label: named.label,
            term: named.term,
            at,
        });
        self.cells.len() - 1
    }

    pub(super) fn choose_cells(&mut self, names: Names<'_>, question: &Question) -> Result<()> {
        for (parameter, len, most) in [
            ("group", question.group.len(), MOST_GROUPS),
            ("show", question.show.len(), MOST_SHOWN),
        ] {
            if len > most {
                return Err(refuse(parameter)(format!(
                    "it can name at most {most} fields"
                )));
            }
        }
        let is_grouped =
            !question.group.is_empty() || !question.pivot.is_empty() || !question.having.is_empty();
        let shown = question.show.iter().map(|name| {
            if is_grouped && name == "count" {
                Ok(Named::count())
            } else {
                names.any(name)
            }
        });
        let mut shown = shown
            .collect::<Result<Vec<Named>, String>>()
            .map_err(refuse("show"))?;
        if is_grouped || shown.iter().any(|named| named.term.is_figure()) {
            return self.summarise(names, question, shown);
        }
        let listed = names.shape.fields.iter().filter(|field| field.is_listed());
        if shown.is_empty() {
            shown.extend(
                listed
                    .filter(|field| !field.column.is_hidden() || field.column.export == Some(true))
                    .map(Named::of),
            );
        }
        for named in shown {
            let is_hidden = named
                .term
                .field()
                .is_some_and(|field| field.column.is_hidden());
            self.add_cell(named, !is_hidden);
        }
        if self.cells.is_empty() && names.shape.flavor().is_some() {
            return Err(refuse("show")("this report has no column to show".into()));
        }
        for name in &question.also {
            self.add_cell(names.value(name).map_err(refuse("show"))?, false);
        }
        self.is_summary = question.is_distinct;
        if !self.is_summary {
            self.add_unseen(names);
        }
        Ok(())
    }

    /// What links and functions need.
    fn add_unseen(&mut self, names: Names<'_>) {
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
                .flat_map(Template::names),
        );
        for field in names
            .shape
            .fields
            .iter()
            .filter(|field| !field.column.is_aggregate())
        {
            if linked.contains(&&*field.key) || (needs_all && field.is_listed()) {
                self.add_cell(Named::of(field), false);
            }
        }
    }

    fn summarise(
        &mut self,
        names: Names<'_>,
        question: &Question,
        shown: Vec<Named>,
    ) -> Result<()> {
        self.is_summary = true;
        let groups = question.group.iter().map(|name| names.value(name));
        let mut groups = groups
            .collect::<Result<Vec<Named>, String>>()
            .map_err(refuse("group"))?;
        let mut figures: Vec<Named> = Vec::new();
        for named in shown {
            match named.term.plain_field() {
                _ if named.term.is_figure() => figures.push(named),
                _ if groups.iter().any(|group| group.term == named.term) => {}
                Some(field) if field.needs_choice || field.column.aggregate.is_some() => {
                    figures.push(names.figure(&named.name).map_err(refuse("show"))?)
                }
                _ => groups.push(named),
            }
        }
        if figures.is_empty() && question.show.is_empty() {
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
        if figures.is_empty() && (question.show.is_empty() || !question.pivot.is_empty()) {
            figures.push(Named::count());
        }
        let needs = figures
            .iter()
            .filter_map(|figure| figure.term.field()?.column.needs.as_ref())
            .flatten();
        groups.extend(
            needs
                .filter_map(|key| names.shape.field(key))
                .map(Named::of),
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
