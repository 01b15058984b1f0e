//! The nested groups of a result's rows, and the figures that they show.

use pagerkit_core::Result;
use pagerkit_core::message::quoted;

use super::{FieldTerm, NameResolver, NamedTerm, Reducer, ReportPlan, refuse};
use crate::definition::Caption;
use crate::mistake::Mistake;
use crate::query::ReportQuery;
use crate::{Group, GroupStyle, misdefined};

const MOST_LEVELS: usize = 16;

#[derive(Debug, Clone)]
pub(crate) struct Level {
    pub(crate) cell: usize,
    /// How many of the order's terms its rows agree on.
    pub(crate) depth: usize,
    pub(crate) style: GroupStyle,
    pub(crate) head: Option<Caption>,
    pub(crate) foot: Option<Caption>,
    pub(crate) has_foot: bool,
}

impl ReportPlan {
    pub(super) fn add_levels(
        &mut self,
        names: NameResolver<'_>,
        query: &ReportQuery,
    ) -> Result<()> {
        if query.subtotal.len() > MOST_LEVELS {
            return Err(Mistake::new(
                "too_many",
                format!("it can name at most {MOST_LEVELS} fields"),
            )
            .into_error("subtotal"));
        }
        self.figures.push(names.count());
        self.add_column_figures(names);
        for name in &query.subtotal {
            let named = names.value(name).map_err(refuse("subtotal"))?;
            if self.is_summary && !self.terms.contains(&named.term) {
                let mistake = Mistake::new(
                    "not_grouped",
                    format!("{} must also be grouped by", quoted(name)),
                );
                return Err(mistake
                    .field(&named.label)
                    .about(name)
                    .into_error("subtotal"));
            }
            self.add_level(named, GroupStyle::Blank, [None, None], true);
        }
        let is_plain = !self.is_summary && self.levels.is_empty();
        for group in names
            .definition
            .groups
            .iter()
            .flatten()
            .filter(|group| is_plain && !names.shape.forbids(&group.0.by))
        {
            self.add_declared(names.trusted(), group)
                .map_err(|reason| {
                    misdefined(format!("the group by {}: {reason}", quoted(&group.0.by)))
                })?;
        }
        let has_groups = self.is_summary
            && !query.is_distinct
            && self.terms.iter().any(|term| !term.is_aggregate());
        let has_figures = self.counts_rows || self.cells.iter().any(|cell| cell.figure.is_some());
        let is_wanted = names
            .definition
            .grand_total
            .unwrap_or(has_groups || !self.levels.is_empty());
        // On the last value's page, it would be taken for that value's own.
        let has_one_end = query.split.is_none();
        self.has_total =
            has_figures && is_wanted && has_one_end && (has_groups || !self.is_summary);
        Ok(())
    }

    fn add_column_figures(&mut self, names: NameResolver<'_>) {
        for at in 0..self.cells.len() {
            let cell = &self.cells[at];
            let figure = match (&cell.term, cell.term.plain_field()) {
                _ if !cell.is_shown => None,
                _ if cell.asked_figure.is_some() => cell.asked_figure.clone(),
                (FieldTerm::Aggregate(_), _) => Some(cell.named()),
                (_, Some(field)) if !self.is_summary => names.trusted().own_aggregate(field),
                _ => None,
            };
            self.cells[at].figure = figure.map(|figure| self.add_figure(figure));
        }
    }

    fn add_figure(&mut self, named: NamedTerm) -> usize {
        self.place_operand(&named.term);
        self.figures
            .iter()
            .position(|known| known.name == named.name)
            .unwrap_or_else(|| {
                self.figures.push(named);
                self.figures.len() - 1
            })
    }

    /// Under a limit, a list's figures come from its own rows.
    pub(super) fn place_operand(&mut self, term: &FieldTerm) {
        if let FieldTerm::Aggregate(figure) = term
            && let Some(operand) = figure
                .operand()
                .filter(|_| !self.is_summary && figure.reducer != Reducer::Own)
        {
            self.place(&operand);
        }
    }

    fn add_declared(&mut self, names: NameResolver<'_>, group: &Group) -> Result<(), Mistake> {
        let [head, foot] = group.captions()?;
        let wanted = group.placeholders();
        let has_foot = foot.is_some() || self.cells.iter().any(|cell| cell.figure.is_some());
        self.add_level(
            names.value(&group.0.by)?,
            group.0.style.unwrap_or_default(),
            [head, foot],
            has_foot,
        );
        for name in wanted.iter().filter(|name| !names.shape.forbids(name)) {
            if self
                .levels
                .iter()
                .all(|level| self.cells[level.cell].name != *name)
            {
                self.add_figure(names.figure(name)?);
            }
        }
        Ok(())
    }

    fn add_level(
        &mut self,
        named: NamedTerm,
        style: GroupStyle,
        [head, foot]: [Option<Caption>; 2],
        has_foot: bool,
    ) {
        let known = self.cells.iter().position(|cell| cell.term == named.term);
        let cell = known.unwrap_or_else(|| self.add_cell(named, false));
        if self.levels.iter().all(|level| level.cell != cell) {
            self.cells[cell].is_shown = style != GroupStyle::Heading;
            self.levels.push(Level {
                cell,
                depth: 0,
                style,
                head,
                foot,
                has_foot,
            });
        }
    }
}
