//! Reads `sort`, and the report's default order, against what a result can be sorted by.

use pagerkit_core::Result;
use pagerkit_core::message::quoted;

use super::{
    Aggregate, FieldTerm, NameResolver, NamedTerm, PlannedColumn, Projection, Reducer, ReportPlan,
    refuse,
};
use crate::misdefined;
use crate::mistake::Mistake;
use crate::query::{BY_SUBTOTAL, ReportQuery};
use crate::shape::url_name;

const MOST_UNSHOWN: usize = 16;

/// Each term, and whether it descends.
pub(super) type Chosen = Vec<(NamedTerm, bool)>;

/// A word of `sort`, without its direction.
pub(crate) fn sorted_name(word: &str) -> &str {
    let name = word.trim().trim_start_matches('-');
    name.trim_end_matches(" desc").trim_end_matches(" asc")
}

impl NameResolver<'_> {
    /// Each name in `sort`, and whether it descends. A field's own name may start with `-`, unless another has the rest of it.
    pub(crate) fn sort_words<'t>(&self, text: &'t str) -> Vec<(&'t str, bool)> {
        let is_field = |name: &str| self.shape.field(name).is_some();
        let mut words: Vec<(&str, bool)> = Vec::new();
        for word in text
            .split(',')
            .map(str::trim)
            .filter(|word| !word.is_empty())
        {
            let (start, end) = word.rsplit_once(' ').unwrap_or(("", word));
            let direction = ["asc", "desc"]
                .iter()
                .position(|known| end.eq_ignore_ascii_case(known));
            match (word.strip_prefix('-'), direction, words.last_mut()) {
                (Some(name), ..) if is_field(name) => words.push((name, true)),
                _ if is_field(word) => words.push((word, false)),
                (Some(name), ..) => words.push((name, true)),
                (_, Some(at), _) if !start.is_empty() => words.push((start.trim_end(), at == 1)),
                (_, Some(at), Some((_, descends))) => *descends |= at == 1,
                _ => words.push((word.trim_start_matches('+'), false)),
            }
        }
        words
    }
}

impl ReportPlan {
    /// What the result can be sorted by. A list can also be sorted by fields that it does not show.
    fn sortable(&self, names: NameResolver<'_>) -> Vec<NamedTerm> {
        let cells = self
            .cells
            .iter()
            .filter(|cell| cell.is_sortable || names.is_trusted);
        let mut all = Vec::from_iter(cells.map(PlannedColumn::named));
        let fields = names
            .shape
            .fields
            .iter()
            .filter(|field| !self.is_summary && !field.column.is_aggregate());
        let fields = fields.filter(|field| {
            (field.is_sortable() || names.is_trusted)
                && self.cells.iter().all(|cell| cell.name != field.key)
        });
        all.extend(fields.map(NamedTerm::of));
        all
    }

    /// Groups can also be sorted by the field of just one of their columns, or by a figure that is not shown.
    /// A list can be by a period or by arithmetic, and either by its subtotals.
    fn meant_by(
        &self,
        names: NameResolver<'_>,
        name: &str,
        shown: &[NamedTerm],
    ) -> Option<NamedTerm> {
        if let Some(figure) = name.strip_prefix(BY_SUBTOTAL) {
            return self.by_subtotal(names, name, names.figure(figure).ok()?);
        }
        let named = names.any(name).ok().filter(|_| !self.is_distinct)?;
        let is_its_column = |own: &&NamedTerm| {
            let is_pivoted =
                matches!(&own.term, FieldTerm::Aggregate(figure) if figure.only.is_some());
            !is_pivoted && own.term.field() == named.term.plain_field()
        };
        match (
            &named.term,
            &Vec::from_iter(shown.iter().filter(is_its_column))[..],
        ) {
            _ if named.term.field().is_some_and(|field| !field.is_sortable()) => None,
            (FieldTerm::Aggregate(_), _) if !self.is_summary => {
                self.by_subtotal(names, name, named)
            }
            _ if !self.is_summary => Some(named),
            (FieldTerm::Aggregate(figure), _) => {
                figure.suits(&Vec::from_iter(&self.terms)).then_some(named)
            }
            (FieldTerm::Of(_, Projection::Value), [only]) => Some(NamedTerm {
                name: named.name,
                ..(*only).clone()
            }),
            _ => None,
        }
    }

    fn by_subtotal(
        &self,
        names: NameResolver<'_>,
        name: &str,
        named: NamedTerm,
    ) -> Option<NamedTerm> {
        let FieldTerm::Aggregate(
            figure @ Aggregate {
                reducer: Reducer::Builtin(_),
                ..
            },
        ) = named.term
        else {
            return None;
        };
        let is_allowed =
            !self.levels.is_empty() && figure.of.iter().all(|field| field.is_sortable());
        is_allowed.then(|| NamedTerm {
            name: name.into(),
            label: format!("{} ({})", named.label, names.words().say("subtotal")),
            // Each level fills this in.
            term: FieldTerm::Aggregate(Aggregate {
                within: Some(Vec::new()),
                ..figure
            }),
        })
    }

    fn read_order(&self, names: NameResolver<'_>, text: &str) -> Result<Chosen, Mistake> {
        let (sortable, mut chosen, mut unshown) =
            (self.sortable(names), Chosen::new(), 0..MOST_UNSHOWN);
        let known = Vec::from_iter(sortable.iter().map(|named| url_name(&named.name)));
        for (name, descends) in names.sort_words(text) {
            let by_name = |name: &str| {
                sortable
                    .iter()
                    .zip(&known)
                    .find(|(named, known)| *known == name || named.name == name)
            };
            // The form spells a figure by its field's name in URLs.
            let found = by_name(name)
                .or_else(|| by_name(&names.any(name).ok()?.name))
                .map(|(named, _)| named.clone());
            let named = found.or_else(|| {
                unshown
                    .next()
                    .and_then(|_| self.meant_by(names, name, &sortable))
            });
            let named = named.ok_or_else(|| self.unsortable(names, name, &known).about(name))?;
            if chosen.iter().all(|(earlier, _)| earlier.name != named.name) {
                chosen.push((named, descends));
            }
        }
        Ok(chosen)
    }

    fn unsortable(&self, names: NameResolver<'_>, name: &str, known: &[String]) -> Mistake {
        let known = Vec::from_iter(known.iter().map(|name| quoted(name))).join(", ");
        let reason = format!("cannot sort by {}; the keys are {known}", quoted(name));
        let found = match name.strip_prefix(BY_SUBTOTAL) {
            Some(_) if self.levels.is_empty() => {
                return Mistake::new("no_subtotals", "there are no subtotals to sort by");
            }
            Some(figure) => names.figure(figure),
            None => names.any(name),
        };
        match found {
            Ok(named) => Mistake::new("not_sortable", reason).field(&named.label),
            Err(mistake) => mistake.for_reason(reason),
        }
    }

    pub(super) fn asked_order(
        &self,
        names: NameResolver<'_>,
        query: &ReportQuery,
    ) -> Result<Chosen> {
        let key = names.definition.keys().sort;
        if names.definition.sortable == Some(false)
            && !(query.sort.trim().is_empty() && query.further_sorts.is_empty())
        {
            return Err(refuse(key)("this report cannot be sorted".to_owned()));
        }
        let read = |text: &str| self.read_order(names, text).map_err(refuse(key));
        let mut chosen = read(&query.sort)?;
        for (field, descends) in &query.further_sorts {
            for (named, is_signed) in read(&url_name(field))? {
                if chosen.iter().all(|(earlier, _)| earlier.name != named.name) {
                    chosen.push((named, *descends || is_signed));
                }
            }
        }
        Ok(chosen)
    }

    pub(super) fn default_order(&self, names: NameResolver<'_>) -> Result<Chosen> {
        let declared = names
            .definition
            .sort
            .as_deref()
            .filter(|_| !self.is_summary)
            .unwrap_or_default();
        let allowed = Vec::from_iter(
            declared
                .split(',')
                .filter(|word| !names.shape.forbids(word.trim())),
        );
        let mut chosen = self
            .read_order(names.trusted(), &allowed.join(","))
            .map_err(|reason| misdefined(format!("sort: {reason}")))?;
        if chosen.is_empty() {
            let takes_part = |named: &NamedTerm| {
                named
                    .term
                    .plain_field()
                    .is_some_and(|field| field.column.in_default_order == Some(true))
            };
            chosen.extend(
                self.sortable(names.trusted())
                    .into_iter()
                    .filter(takes_part)
                    .map(|named| (named, false)),
            );
        }
        Ok(chosen)
    }
}
