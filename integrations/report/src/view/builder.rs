//! The builder's form, filled in from a draft. Each list has spare slots, so it needs no script.

use askama::Template;
use pagerkit_core::Error;

use super::controls::{Choice, Control, TEXT, choices};
use super::filters::{FieldFilter, FilterField, offers, operator_word};
use crate::Filter;
use crate::address::Address;
use crate::mistake::Mistake;
use crate::plan::NameResolver;
use crate::query::{Draft, ReportQuery, Slot, SlotList};
use crate::run::ReportRun;
use crate::shape::url_name;
use crate::sql::{Arithmetic, Bucket, SqlAggregate, ValueKind};
use crate::words::ReportWords;

/// A query with more is refused, and the form of that refusal must stay small.
const MOST_PIVOT_VALUES: usize = 201;

const NOTHING: (&str, &str) = ("", "–");

#[derive(Template)]
#[template(path = "builder.html")]
struct BuilderForm<'a> {
    names: NameResolver<'a>,
    words: ReportWords<'a>,
    query: &'a ReportQuery,
    draft: Draft,
    /// The control that the request was refused for.
    refused: Option<String>,
    kept: Address,
    offers: Vec<FilterField>,
    /// Each field, each period of each date, and the arithmetic that is shown.
    values: Vec<Choice>,
    /// The fields that hold numbers.
    numbers: Vec<Choice>,
}

/// A slot's controls, and its checkbox for subtotals if it has one.
struct SlotControls {
    controls: Vec<Control>,
    subtotal: Option<(String, bool)>,
}

/// The form, and a refusal in the form's own words if it is about one of the controls.
pub(super) fn form(
    run: &mut ReportRun,
    query: &ReportQuery,
    submitted: Option<Draft>,
    start: &Address,
    refusal: Option<&Error>,
) -> (String, Option<String>) {
    let (offers, unoffered) = offers(run, query, true);
    let (names, words) = (run.names(), ReportWords::of(run.definition()));
    let draft = submitted.unwrap_or_else(|| Draft::of(names, query, &unoffered));
    let (refused, legend) = refusal.and_then(|error| draft.locate(error, start)).unzip();
    let reason = legend.map(|legend| {
        let said = refusal
            .and_then(Mistake::of)
            .map(|mistake| mistake.said(&words));
        format!(
            "{}: {}",
            words.say(legend),
            said.as_deref().unwrap_or(words.say("not_here"))
        )
    });
    let choice = |name: &str| {
        names
            .value(name)
            .ok()
            .map(|named| (url_name(&named.name), named.label))
    };
    let fields = names.fields().flat_map(|field| {
        let periods = Bucket::ALL.iter().filter(|_| field.has_periods());
        let periods = periods.filter_map(|(period, _)| choice(&format!("{}:{period}", field.name)));
        [(field.name.clone(), field.label.clone())]
            .into_iter()
            .chain(periods)
    });
    let arithmetic = draft
        .filled(SlotList::Show)
        .filter(|(_, slot)| !slot.other.is_empty());
    let arithmetic = arithmetic.filter_map(|(_, slot)| {
        choice(&format!("{}{}{}", slot.field, slot.arithmetic, slot.other))
    });
    let mut values = Vec::from_iter(
        choices(&[NOTHING])
            .into_iter()
            .chain(fields)
            .chain(arithmetic),
    );
    values.dedup();
    let numbers = names
        .fields()
        .filter_map(|field| field.as_numbers())
        .map(|field| (field.name.clone(), field.label.clone()));
    let form = BuilderForm {
        names,
        words,
        query,
        refused,
        kept: start
            .without(|name| start.keys().is_built(name))
            .without_filters(),
        offers,
        values,
        numbers: choices(&[NOTHING]).into_iter().chain(numbers).collect(),
        draft,
    };
    (form.to_string(), reason)
}

impl BuilderForm<'_> {
    fn control(&self, name: &str, word: &str) -> Control {
        Control::new(name, self.words.say(word), self.refused.as_deref())
    }

    fn slots(&self, list: SlotList, least: usize) -> Vec<SlotControls> {
        let slots = self.draft.slots(list, least).into_iter().enumerate();
        let has_checkbox = matches!(list, SlotList::Group | SlotList::Sort);
        Vec::from_iter(slots.map(|(at, slot)| SlotControls {
            controls: self.controls_of(list, at, &slot),
            subtotal: has_checkbox.then(|| (list.control(at, "subtotal"), slot.subtotal)),
        }))
    }

    fn controls_of(&self, list: SlotList, at: usize, slot: &Slot) -> Vec<Control> {
        let part = |part: &str| {
            let word = if part == "other" { "field" } else { part };
            let spoken = format!(
                "{} {}: {}",
                self.words.say(list.legend()),
                at + 1,
                self.words.say(word)
            );
            Control::new(&list.control(at, part), &spoken, self.refused.as_deref())
        };
        let mut all = vec![part("field").select(self.values.clone(), &slot.field)];
        if matches!(list, SlotList::Show | SlotList::Sort | SlotList::Having) {
            all.insert(0, part("function").select(self.functions(), &slot.function));
        }
        match list {
            SlotList::Show if self.numbers.len() > 1 || !slot.other.is_empty() => {
                let signs = Arithmetic::ALL.map(|(_, sign, symbol)| (sign, symbol));
                all.push(part("arithmetic").select(
                    choices(&[&[("", "")], &signs[..]].concat()),
                    &slot.arithmetic,
                ));
                all.push(part("other").select(self.numbers.clone(), &slot.other));
            }
            SlotList::Sort => all.push(part("direction").select(
                choices(&[("", "↑"), ("-", "↓")]),
                if slot.descends { "-" } else { "" },
            )),
            SlotList::Having | SlotList::Filter => {
                all.push(part("operator").select(self.operators(), slot.operator_in(list)));
                all.push(part("value").input(TEXT, &slot.value));
            }
            _ => {}
        }
        all
    }

    fn functions(&self) -> Vec<Choice> {
        let label = |name: &str| self.words.fill(&format!("{name}_of"), &[("field", "…")]);
        let functions = SqlAggregate::ALL.map(|(name, _)| (name.to_owned(), label(name)));
        [(String::new(), self.words.say("value").to_owned())]
            .into_iter()
            .chain(functions)
            .collect()
    }

    fn operators(&self) -> Vec<Choice> {
        let label = |operator: Filter| match operator {
            Filter::Le => "≤".to_owned(),
            Filter::Ge => "≥".to_owned(),
            Filter::In | Filter::NotIn => {
                format!("{} (a, b)", operator_word(operator, &self.words))
            }
            _ => operator_word(operator, &self.words).to_owned(),
        };
        Filter::ALL
            .iter()
            .map(|operator| (operator.name().to_owned(), label(*operator)))
            .collect()
    }

    /// Those of a list whose rows are not grouped.
    fn subtotals(&self) -> Vec<SlotControls> {
        let has = |list: SlotList| self.draft.filled(list).next().is_some();
        if has(SlotList::Subtotal) || !has(SlotList::Group) {
            self.slots(SlotList::Subtotal, 1)
        } else {
            Vec::new()
        }
    }

    fn is_sortable(&self) -> bool {
        self.names.definition.sortable != Some(false)
            || self.draft.filled(SlotList::Sort).next().is_some()
    }

    fn pivot(&self) -> Control {
        self.control("pivot", "pivot_by")
            .select(self.values.clone(), &self.query.pivot)
    }

    fn pivot_values(&self) -> Vec<Control> {
        let mut values = self.query.pivot_values.clone();
        values.resize(
            (values.len() + 1).clamp(2, MOST_PIVOT_VALUES),
            String::new(),
        );
        Vec::from_iter(
            values
                .iter()
                .map(|value| self.control("pivot_value", "only").input(TEXT, value)),
        )
    }

    fn pivots_null(&self) -> bool {
        ValueKind::Bool.parse(&self.query.pivot_null) == Ok(true.into())
    }

    fn presentation(&self) -> [Vec<Control>; 3] {
        // A box for numbers would not show a mistake.
        let number = |name: &str, text: &str| {
            let is_number = text.bytes().all(|byte| byte.is_ascii_digit());
            self.control(name, name).input(
                if is_number {
                    r#"type="number" min="1""#
                } else {
                    TEXT
                },
                text,
            )
        };
        let charts = choices(&[
            NOTHING,
            ("bar", self.words.say("bars")),
            ("line", self.words.say("lines")),
        ]);
        let title = self
            .control("title", "title")
            .input(r#"type="text" maxlength="200""#, &self.query.title);
        [
            vec![
                title,
                self.control("chart", "chart")
                    .select(charts, &self.query.chart),
            ],
            vec![number("limit", &self.query.limit)],
            vec![number("repeat", &self.query.repeat)],
        ]
    }

    /// The filters of the report's own fields, and then of each dimension, with whether they start open.
    fn filters(&self) -> impl Iterator<Item = (Option<String>, bool, Vec<FieldFilter>)> {
        let dimension = |offer: &FilterField| offer.named.term.field()?.dimension.clone();
        let sections = self
            .offers
            .chunk_by(move |one, next| dimension(one) == dimension(next));
        sections.map(move |section| {
            let name = dimension(&section[0]);
            let is_open = name.is_none() || section.iter().any(FilterField::is_active);
            let fields = section
                .iter()
                .map(|offer| offer.draw(&self.words, self.refused.as_deref()));
            (name, is_open, fields.collect())
        })
    }
}
