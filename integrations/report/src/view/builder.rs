//! The builder's form, filled in from a query. Each list has spare slots, so it needs no script.

use crate::address::Address;
use crate::sql::{Bucket, SqlAggregate};
use askama::Template;

use super::controls::{Choice, Control, TEXT, choices};
use super::filters::{FieldFilter, FilterField, offers, operator_word};
use crate::Filter;
use crate::plan::{NameResolver, target};
use crate::query::{ReportQuery, SLOTTED, is_built};
use crate::run::ReportRun;
use crate::shape::url_name;
use crate::words::ReportWords;

/// A list is refused long before it has this many, and the form of that refusal must stay small.
const MOST_SLOTS: usize = 100;

const FUNCTIONS: [(&str, &str); 7] = [
    ("", "value of"),
    ("count", "count of"),
    ("sum", "sum of"),
    ("avg", "average of"),
    ("min", "least"),
    ("max", "greatest"),
    ("distinct", "distinct count of"),
];

#[derive(Template)]
#[template(path = "builder.html")]
struct BuilderForm<'a> {
    names: NameResolver<'a>,
    query: &'a ReportQuery,
    refused: Option<&'a str>,
    kept: Address,
    offers: Vec<FilterField>,
    /// Each field, and each period of each date.
    values: Vec<Choice>,
}

/// A list's name, an index in it, and which part of that slot a control is.
type SlotPart<'a> = (&'a str, usize, &'a str);

pub(super) fn form(
    run: &mut ReportRun,
    query: &ReportQuery,
    start: &Address,
    refused: Option<&str>,
) -> String {
    let offers = offers(run, query, true);
    let (names, kept) = (run.names(), start.without(is_built).without_filters());
    let named = names.fields().flat_map(|field| {
        let periods = Bucket::ALL
            .iter()
            .filter_map(|(period, _)| names.value(&format!("{}:{period}", field.name)).ok());
        [(field.name.clone(), field.label.clone())]
            .into_iter()
            .chain(periods.map(|named| (url_name(&named.name), named.label)))
    });
    let values = choices(&[("", "–")]).into_iter().chain(named).collect();
    BuilderForm {
        names,
        query,
        refused,
        kept,
        offers,
        values,
    }
    .to_string()
}

/// What is filled in, and then some blanks.
fn slots(filled: &[String], least: usize) -> impl Iterator<Item = (usize, &str)> {
    let len = (filled.len() + 1).clamp(least, MOST_SLOTS);
    filled
        .iter()
        .map(String::as_str)
        .chain(std::iter::repeat(""))
        .take(len)
        .enumerate()
}

fn in_slot((list, at, part): SlotPart<'_>) -> Control {
    Control::new(
        &format!("{SLOTTED}{list}][{at}][{part}]"),
        &format!("{list} {}: {part}", at + 1),
        None,
    )
}

impl BuilderForm<'_> {
    fn field(&self, list: &str, at: usize, name: &str) -> Control {
        in_slot((list, at, "field")).select(self.values.clone(), name)
    }

    /// The two drop-downs for a name such as `sum:Total`. One that they lack, such as a pivot's column, is added.
    fn aggregate(&self, list: &str, at: usize, name: &str) -> Vec<Control> {
        let (function, field) = match name.split_once(':') {
            Some(parts)
                if SqlAggregate::named(parts.0).is_some()
                    && self.names.shape.field(name).is_none() =>
            {
                parts
            }
            _ if name == "count" => ("count", ""),
            _ => ("", name),
        };
        let mut values = self.values.clone();
        let is_pivoted = !self.query.pivot.is_empty() && list != "show" && self.refused.is_none();
        if is_pivoted && values.iter().all(|(known, _)| known != field) {
            values.push((field.into(), field.into()));
        }
        let function = in_slot((list, at, "function")).select(choices(&FUNCTIONS), function);
        vec![function, in_slot((list, at, "field")).select(values, field)]
    }

    /// The operator and the value of a condition.
    fn test(&self, list: &str, at: usize, operator: &str, value: &str) -> Vec<Control> {
        let operators = Filter::ALL.iter().map(|&operator| match operator {
            Filter::Le => (operator.name(), "≤"),
            Filter::Ge => (operator.name(), "≥"),
            _ => (
                operator.name(),
                operator_word(operator, &ReportWords::of(self.names.definition)),
            ),
        });
        let operator =
            in_slot((list, at, "operator")).select(choices(&Vec::from_iter(operators)), operator);
        vec![operator, in_slot((list, at, "value")).input(TEXT, value)]
    }

    /// Each group's field, and whether it has a subtotal.
    fn groups(&self) -> impl Iterator<Item = (Control, bool)> {
        let has_subtotal = |name: &str| self.query.subtotal.iter().any(|subtotal| subtotal == name);
        slots(&self.query.group, 3)
            .map(move |(at, name)| (self.field("group", at, name), has_subtotal(name)))
    }

    /// The subtotals of a list whose rows are not grouped.
    fn subtotals(&self) -> Vec<Control> {
        let ReportQuery {
            group, subtotal, ..
        } = self.query;
        let ungrouped = Vec::from_iter(
            subtotal
                .iter()
                .filter(|name| !group.contains(name))
                .cloned(),
        );
        let slots = slots(&ungrouped, 1).filter(|_| group.is_empty() || !ungrouped.is_empty());
        Vec::from_iter(slots.map(|(at, name)| self.field("subtotal", at, name)))
    }

    fn shown(&self) -> Vec<Vec<Control>> {
        Vec::from_iter(
            slots(&self.query.show, 4).map(|(at, name)| self.aggregate("show", at, name)),
        )
    }

    fn order(&self) -> Vec<Vec<Control>> {
        let words = self
            .query
            .sort
            .split(',')
            .map(str::trim)
            .filter(|word| !word.is_empty());
        let words = Vec::from_iter(words.map(|word| match word.rsplit_once(' ') {
            Some((name, direction)) if direction.eq_ignore_ascii_case("desc") => format!("-{name}"),
            Some((name, direction)) if direction.eq_ignore_ascii_case("asc") => name.to_owned(),
            _ => word.to_owned(),
        }));
        Vec::from_iter(slots(&words, 2).map(|(at, word)| {
            let descends = word.starts_with('-') && self.names.shape.field(word).is_none();
            let (direction, name) = word.split_at(descends.into());
            let direction = in_slot(("sort", at, "direction"))
                .select(choices(&[("", "↑"), ("-", "↓")]), direction);
            [self.aggregate("sort", at, name), vec![direction]].concat()
        }))
    }

    fn conditions(&self) -> Vec<Vec<Control>> {
        let filled = self.query.having.iter().flat_map(|asked| {
            (asked.parameter.values().iter())
                .map(|value| (target(self.names, asked), value.as_str()))
        });
        let rows = filled
            .take(MOST_SLOTS)
            .chain([(("", "gt"), "")])
            .enumerate();
        Vec::from_iter(rows.map(|(at, ((name, operator), value))| {
            [
                self.aggregate("having", at, name),
                self.test("having", at, operator, value),
            ]
            .concat()
        }))
    }

    fn pivot(&self) -> Control {
        Control::new("pivot", "A column for each", self.refused)
            .select(self.values.clone(), &self.query.pivot)
    }

    fn pivot_values(&self) -> Vec<Control> {
        let control = Control::new("pivot_value", "Only the value", self.refused);
        Vec::from_iter(
            slots(&self.query.pivot_values, 2).map(|(_, value)| control.clone().input(TEXT, value)),
        )
    }

    fn pivots_null(&self) -> bool {
        ["true", "1"].contains(&self.query.pivot_null.as_str())
    }

    fn presentation(&self) -> [Vec<Control>; 3] {
        let (query, number) = (self.query, r#"type="number" min="1""#);
        let control = |name: &str, label: &str| Control::new(name, label, self.refused);
        let charts = choices(&[("", "–"), ("bar", "Bars"), ("line", "Lines")]);
        let title = control("title", "Title").input(r#"type="text" maxlength="200""#, &query.title);
        [
            vec![
                title,
                control("chart", "Chart").select(charts, &query.chart),
            ],
            vec![control("limit", "Row limit").input(number, &query.limit)],
            vec![control("repeat", "Repeat headings every").input(number, &query.repeat)],
        ]
    }

    /// The filters of the report's own fields, and then of each dimension, with whether they start open.
    fn filters(&self) -> impl Iterator<Item = (Option<String>, bool, Vec<FieldFilter>)> {
        let dimension = |offer: &FilterField| offer.named.term.field()?.dimension.clone();
        let words = ReportWords::of(self.names.definition);
        let sections = self
            .offers
            .chunk_by(move |one, next| dimension(one) == dimension(next));
        sections.map(move |section| {
            let name = dimension(&section[0]);
            let is_open = name.is_none() || section.iter().any(FilterField::is_active);
            let fields = section.iter().map(|offer| offer.draw(&words, self.refused));
            (name, is_open, fields.collect())
        })
    }

    fn another_filter(&self) -> Vec<Control> {
        [
            vec![self.field("filter", 0, "")],
            self.test("filter", 0, "eq", ""),
        ]
        .concat()
    }
}
