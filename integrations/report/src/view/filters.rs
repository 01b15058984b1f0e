//! The filter form, and the same controls in the builder.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use pagerkit_adapters::sql::report::Kind;
use pagerkit_core::__private::Address;
use pagerkit_core::Window;
use pagerkit_html::__private::Escaped;

use super::controls::{Control, open_form, options};
use super::put;
use crate::plan::{MOST_FILTERS, Named, Plan, target};
use crate::question::{Question, is_filter};
use crate::visit::Visit;
use crate::words::Words;
use crate::{Filter, Value};

/// A field with more values than this has a text box.
const MOST_CHOICES: usize = 50;

/// Most fields show in their first rows that they have too many, which saves reading the rest.
const SAMPLE: u64 = 1000;

/// After this long, the fields that are left have text boxes.
const TIME_FOR_CHOICES: Duration = Duration::from_secs(3);

/// A field, and each of its controls.
pub(super) struct Offer {
    pub(super) named: Named,
    /// An operator and its values.
    controls: Vec<(Filter, Vec<String>)>,
    choices: Option<Vec<String>>,
}

impl Offer {
    pub(super) fn is_active(&self) -> bool {
        self.controls.iter().any(|(_, values)| !values.is_empty())
    }

    fn is_declared(&self) -> bool {
        self.named
            .term
            .plain_field()
            .is_some_and(|field| field.column.filters.is_some())
    }

    fn wants_choices(&self, is_builder: bool) -> bool {
        let is_listable = matches!(
            self.named.term.kind(),
            Kind::Text | Kind::Integer | Kind::Any
        );
        let picks = |(operator, _): &(Filter, Vec<String>)| {
            *operator == Filter::In || (*operator == Filter::Eq && is_listable)
        };
        if self.is_declared() {
            self.controls.iter().any(picks)
        } else {
            is_builder && is_listable
        }
    }

    pub(super) fn draw(&self, words: &Words<'_>, refused: Option<&str>) -> String {
        let Named { name, label, term } = &self.named;
        let mut html = format!(
            r#"<fieldset class="pk-filter"><legend>{}</legend>"#,
            Escaped(label)
        );
        for (operator, values) in &self.controls {
            let parameter = if *operator == Filter::Eq {
                format!("filter[{name}]")
            } else {
                format!("filter[{name}][{}]", operator.name())
            };
            let word = operator_word(*operator, words);
            let control = Control {
                name: &parameter,
                spoken: &format!("{label} {word}"),
                refused,
            };
            put!(
                html,
                r#"<label><span>{}</span>{}</label>"#,
                Escaped(word),
                self.widget(control, *operator, term.kind(), values, words)
            );
        }
        html + "</fieldset>"
    }

    fn widget(
        &self,
        control: Control<'_>,
        operator: Filter,
        kind: Kind,
        values: &[String],
        words: &Words<'_>,
    ) -> String {
        let values = Vec::from_iter(values.iter().map(String::as_str));
        let listed = |known: Vec<(String, String)>| {
            let others = values
                .iter()
                .filter(|value| known.iter().all(|(known, _)| known != *value));
            let others = Vec::from_iter(others.map(|value| (value.to_string(), value.to_string())));
            let blank = options(if operator == Filter::In {
                &[]
            } else {
                &[("", "")]
            })
            .into_iter()
            .map(|(value, _)| (value, words.say("any").into()));
            control.select(
                &Vec::from_iter(blank.chain(known).chain(others)),
                &values,
                operator == Filter::In,
            )
        };
        let input = |value: &str| match kind {
            _ if matches!(operator, Filter::Contains | Filter::Glob) => {
                control.input(r#"type="text""#, value)
            }
            // A date picker would drop a time, or a mistake that must be shown.
            _ if kind.is_date()
                && (value.is_empty()
                    || Kind::Date.parse(value) == Ok(Value::Date(value.into()))) =>
            {
                control.input(r#"type="date""#, value)
            }
            _ => control.input(r#"type="text""#, value),
        };
        match (operator, &self.choices) {
            (Filter::Null, _) => listed(options(&[
                ("true", words.say("yes")),
                ("false", words.say("no")),
            ])),
            (Filter::Eq, _) if kind == Kind::Bool => listed(options(&[
                ("true", words.say("yes")),
                ("false", words.say("no")),
            ])),
            (Filter::Eq | Filter::In, Some(choices)) => listed(
                choices
                    .iter()
                    .map(|choice| (choice.clone(), choice.clone()))
                    .collect(),
            ),
            (Filter::In, None) => values.iter().copied().chain([""]).map(input).collect(),
            _ => input(values.first().unwrap_or(&"")),
        }
    }
}

pub(super) fn operator_word<'a>(operator: Filter, words: &Words<'a>) -> &'a str {
    match operator {
        Filter::Eq => "=",
        Filter::Ne => "≠",
        Filter::Lt => "<",
        Filter::Gt => ">",
        Filter::Le => words.say("to"),
        Filter::Ge => words.say("from"),
        _ => words.say(operator.name()),
    }
}

pub(super) fn form(
    visit: &mut Visit,
    question: &Question,
    start: &Address,
    refused: Option<&str>,
) -> String {
    let offers = offers(visit, question, false);
    if offers.is_empty() {
        return String::new();
    }
    let (words, cleared) = (Words::of(visit.definition()), start.without(is_filter));
    let is_open = !question.filters.is_empty() || offers.iter().any(Offer::is_declared);
    let mut html = format!(
        r#"<details class="pk-panel"{}><summary>{}</summary>"#,
        if is_open { " open" } else { "" },
        Escaped(words.say("filters"))
    );
    html += &open_form("pk-filters", &cleared.without(|name| Some(name) == refused));
    put!(
        html,
        r#"<div class="pk-grid">{}</div>"#,
        String::from_iter(offers.iter().map(|offer| offer.draw(&words, refused)))
    );
    put!(
        html,
        r#"<p class="pk-buttons"><button class="pk-link pk-button pk-primary">{}</button>"#,
        Escaped(words.say("apply"))
    );
    if !question.filters.is_empty() {
        put!(
            html,
            r#"<a class="pk-link" href="{}">{}</a>"#,
            Escaped(&cleared),
            Escaped(words.say("clear"))
        );
    }
    html + "</p></form></details>"
}

/// The declared filters or, if there are none, one for each field. The builder has both. Any that is in use is added.
pub(super) fn offers(visit: &mut Visit, question: &Question, is_builder: bool) -> Vec<Offer> {
    let names = visit.names();
    let has_declared = names.shape.fields.iter().any(|field| {
        field
            .column
            .filters
            .as_ref()
            .is_some_and(|filters| !filters.is_empty())
    });
    let fields = names
        .shape
        .fields
        .iter()
        .filter(|field| !field.column.is_aggregate() && !field.operators().is_empty());
    let fields = fields.filter(|field| {
        field.column.filters.is_some() || is_builder || (!has_declared && field.is_listed())
    });
    let mut offers = Vec::from_iter(fields.map(|field| {
        let operators = match field.kind {
            _ if field.column.filters.is_some() => field.operators(),
            Kind::Text | Kind::Any => vec![Filter::Contains],
            Kind::Bool => vec![Filter::Eq],
            Kind::Bytes => vec![Filter::Null],
            Kind::Integer if is_identifier(&field.key) => vec![Filter::Eq],
            _ => Filter::Range.operators(),
        };
        Offer {
            named: Named::of(field),
            controls: operators
                .into_iter()
                .map(|operator| (operator, Vec::new()))
                .collect(),
            choices: None,
        }
    }));
    add_choices(visit, &mut offers, is_builder);
    let names = visit.names();
    for asked in question.filters.iter().take(MOST_FILTERS) {
        let (name, operator) = target(names, asked);
        let known = offers.iter().position(|offer| offer.named.name == name);
        let named = known.map_or_else(
            || names.value(name).ok(),
            |at| Some(offers[at].named.clone()),
        );
        let is_allowed = |named: &Named, operator: &Filter| {
            named
                .term
                .field()
                .is_some_and(|field| field.operators().contains(operator))
        };
        let Some((named, operator)) = named
            .zip(Filter::named(operator))
            .filter(|(named, operator)| is_allowed(named, operator))
        else {
            continue;
        };
        offers.extend(known.is_none().then_some(Offer {
            named,
            controls: Vec::new(),
            choices: None,
        }));
        let last = offers.len() - 1;
        let controls = &mut offers[known.unwrap_or(last)].controls;
        match controls
            .iter_mut()
            .find(|(offered, values)| *offered == operator && values.is_empty())
        {
            Some((_, values)) => values.clone_from(&asked.values),
            None => controls.push((operator, asked.values.clone())),
        }
    }
    offers
}

/// Nobody wants a range of these.
fn is_identifier(key: &str) -> bool {
    key.ends_with("Id")
        || key.ends_with("ID")
        || key.ends_with("_id")
        || key.ends_with(".id")
        || key == "id"
}

/// A failure here, such as the time limit, leaves a text box.
fn add_choices(visit: &mut Visit, offers: &mut [Offer], is_builder: bool) {
    let (started, wanting) = (
        Instant::now(),
        Vec::from_iter(
            offers
                .iter_mut()
                .filter(|offer| offer.wants_choices(is_builder)),
        ),
    );
    if wanting.is_empty() {
        return;
    }
    let sample = Plan::sample(
        visit.names(),
        wanting.iter().map(|offer| offer.named.term.clone()),
    );
    let sample = visit
        .rows(&sample)
        .and_then(|mut rows| rows.fetch(Window::new(0, SAMPLE)))
        .unwrap_or_default();
    for (at, offer) in wanting.into_iter().enumerate() {
        let seen: HashSet<String> = sample.iter().map(|raw| raw[at].to_string()).collect();
        if seen.len() > MOST_CHOICES + 1 || started.elapsed() > TIME_FOR_CHOICES {
            continue;
        }
        let plan = Plan::values_of(visit.names(), &offer.named.term, Vec::new());
        let values = visit
            .values(&plan, MOST_CHOICES as u64 + 3)
            .unwrap_or_default();
        let choices = Vec::from_iter(
            values
                .iter()
                .map(|raw| plan.present(0, raw).to_string())
                .filter(|text| !text.trim().is_empty()),
        );
        offer.choices = Some(choices).filter(|choices| {
            (1..=MOST_CHOICES).contains(&choices.len()) && values.len() <= MOST_CHOICES + 2
        });
        let is_measure =
            offer.named.term.kind() == Kind::Integer && !is_identifier(&offer.named.name);
        if offer.choices.is_some() && !offer.is_declared() {
            offer.controls.retain(|_| is_measure);
            offer.controls.insert(0, (Filter::Eq, Vec::new()));
        }
    }
}
