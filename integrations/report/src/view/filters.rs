//! The filter form, and the same controls in the builder.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use crate::address::Address;
use crate::sql::ValueKind;
use askama::Template;
use pagerkit_core::Window;
use pagerkit_core::list::FilterParameter;

use super::controls::{Choice, Control, TEXT, choices};
use crate::plan::{NamedTerm, ReportPlan, target};
use crate::query::{QueryFilter, ReportQuery};
use crate::run::ReportRun;
use crate::shape::url_name;
use crate::words::ReportWords;
use crate::{Filter, Value};

/// A field with more values than this has a text box.
const MOST_CHOICES: usize = 50;

/// Most fields show in their first rows that they have too many, which saves reading the rest.
const SAMPLE: u64 = 1000;

/// After this long, the fields that are left have text boxes.
const TIME_FOR_CHOICES: Duration = Duration::from_secs(3);

/// With more fields than this, a form that is open only for its filters shows just those, and folds the rest.
const MOST_UNFOLDED: usize = 6;

/// A field, and each of its controls.
pub(super) struct FilterField {
    pub(super) named: NamedTerm,
    /// An operator and its values.
    controls: Vec<(Filter, Vec<String>)>,
    choices: Option<Vec<String>>,
    /// The parameters that filled its controls, by their places. A URL can spell one in several ways.
    parameters: Vec<(usize, String)>,
}

#[derive(Template)]
#[template(path = "filters.html")]
struct FilterForm<'a> {
    words: ReportWords<'a>,
    is_open: bool,
    kept: Address,
    fields: Vec<FieldFilter>,
    folded: Vec<FieldFilter>,
    /// The link that takes all filters away, if there are any.
    cleared: Option<Address>,
}

#[derive(Template)]
#[template(path = "field_filter.html")]
pub(super) struct FieldFilter {
    label: String,
    /// Each operator's word, and its controls.
    operators: Vec<(String, Vec<Control>)>,
}

impl FilterField {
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
            ValueKind::Text | ValueKind::Integer | ValueKind::Any
        );
        let picks = |(operator, _): &(Filter, Vec<String>)| {
            operator.takes_list() || (*operator == Filter::Eq && is_listable)
        };
        if self.is_declared() {
            self.controls.iter().any(picks)
        } else {
            is_builder && is_listable
        }
    }

    pub(super) fn draw(&self, words: &ReportWords<'_>, refused: Option<&str>) -> FieldFilter {
        let NamedTerm { name, label, .. } = &self.named;
        let operators = self
            .controls
            .iter()
            .enumerate()
            .map(|(at, (operator, values))| {
                let parameter = FilterParameter::name_for(
                    words.definition.filter_key(),
                    &url_name(name),
                    *operator,
                );
                let is_refused = self
                    .parameters
                    .iter()
                    .any(|(own, name)| *own == at && Some(&**name) == refused);
                let word = operator_word(*operator, words);
                let control =
                    Control::new(&parameter, &format!("{label} {word}"), None).marked(is_refused);
                (
                    word.to_owned(),
                    self.filled(&control, *operator, values, words),
                )
            });
        FieldFilter {
            label: label.clone(),
            operators: operators.collect(),
        }
    }

    fn filled(
        &self,
        control: &Control,
        operator: Filter,
        values: &[String],
        words: &ReportWords<'_>,
    ) -> Vec<Control> {
        let (kind, is_list) = (self.named.term.kind(), operator.takes_list());
        let as_choice = |value: &String| (value.clone(), value.clone());
        let listed = |known: Vec<Choice>| {
            let others = values
                .iter()
                .filter(|value| known.iter().all(|(known, _)| known != *value));
            let blank = (!is_list).then(|| (String::new(), words.say("any").to_owned()));
            let all = blank
                .into_iter()
                .chain(known.iter().cloned())
                .chain(others.map(as_choice));
            vec![
                control
                    .clone()
                    .select_among(all.collect(), values.to_vec(), is_list),
            ]
        };
        let input = |value: &str| {
            // A date picker would drop a time, or a mistake that must be shown.
            let is_day =
                value.is_empty() || ValueKind::Date.parse(value) == Ok(Value::Date(value.into()));
            let picks_day = kind.is_date() && is_day && !operator.is_textual();
            control
                .clone()
                .input(if picks_day { r#"type="date""# } else { TEXT }, value)
        };
        match (operator, &self.choices) {
            _ if operator == Filter::Null
                || (operator == Filter::Eq && kind == ValueKind::Bool) =>
            {
                listed(choices(&[
                    ("true", words.say("yes")),
                    ("false", words.say("no")),
                ]))
            }
            (Filter::Eq | Filter::In | Filter::NotIn, Some(choices)) => {
                listed(choices.iter().map(as_choice).collect())
            }
            (Filter::In | Filter::NotIn, None) => values
                .iter()
                .map(String::as_str)
                .chain([""])
                .map(input)
                .collect(),
            _ => vec![input(values.first().map_or("", String::as_str))],
        }
    }
}

pub(super) fn operator_word<'a>(operator: Filter, words: &ReportWords<'a>) -> &'a str {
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
    run: &mut ReportRun,
    query: &ReportQuery,
    start: &Address,
    refused: Option<&str>,
) -> String {
    let (offers, _) = offers(run, query, false);
    if offers.is_empty() {
        return String::new();
    }
    let folds = offers.len() > MOST_UNFOLDED && offers.iter().any(FilterField::is_active);
    let (folded, fields): (Vec<&FilterField>, Vec<&FilterField>) =
        offers.iter().partition(|offer| folds && !offer.is_active());
    let (words, cleared) = (ReportWords::of(run.definition()), start.without_filters());
    let form = FilterForm {
        words,
        is_open: !query.filters.is_empty() || offers.iter().any(FilterField::is_declared),
        kept: cleared.without(|name| Some(name) == refused),
        fields: Vec::from_iter(fields.iter().map(|offer| offer.draw(&words, refused))),
        folded: Vec::from_iter(folded.iter().map(|offer| offer.draw(&words, refused))),
        cleared: (!query.filters.is_empty()).then_some(cleared),
    };
    form.to_string()
}

/// The declared filters or, if there are none, one for each field. The builder has both. Any that is in use is added.
///
/// It also gives the query's filters that can have no control, since they are not allowed.
pub(super) fn offers<'q>(
    run: &mut ReportRun,
    query: &'q ReportQuery,
    is_builder: bool,
) -> (Vec<FilterField>, Vec<&'q QueryFilter>) {
    let names = run.names();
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
            ValueKind::Text | ValueKind::Any => vec![Filter::Contains],
            _ if field.kind.is_date() && !field.has_periods() => vec![Filter::Contains],
            ValueKind::Bool => vec![Filter::Eq],
            ValueKind::Bytes => vec![Filter::Null],
            ValueKind::Integer if is_identifier(&field.key) => vec![Filter::Eq],
            _ => Filter::Range.expanded(),
        };
        FilterField {
            named: NamedTerm::of(field),
            controls: operators
                .into_iter()
                .map(|operator| (operator, Vec::new()))
                .collect(),
            choices: None,
            parameters: Vec::new(),
        }
    }));
    add_choices(run, &mut offers, is_builder);
    let (names, mut unoffered) = (run.names(), Vec::new());
    for asked in query.filters.iter().take(FilterParameter::MAX_FILTERS) {
        let (name, operator) = target(names, asked);
        let key = names.shape.field(name).map_or(name, |field| &field.key);
        let known = offers.iter().position(|offer| offer.named.name == key);
        let named = known.map_or_else(
            || names.value(name).ok(),
            |at| Some(offers[at].named.clone()),
        );
        let is_allowed = |named: &NamedTerm, operator: &Filter| {
            named
                .term
                .field()
                .is_some_and(|field| field.operators().contains(operator))
        };
        let Some((named, operator)) = named
            .zip(Filter::parse(operator, Filter::ALL).ok())
            .filter(|(named, operator)| is_allowed(named, operator))
        else {
            unoffered.push(asked);
            continue;
        };
        offers.extend(known.is_none().then_some(FilterField {
            named,
            controls: Vec::new(),
            choices: None,
            parameters: Vec::new(),
        }));
        let last = offers.len() - 1;
        let FilterField {
            controls,
            parameters,
            ..
        } = &mut offers[known.unwrap_or(last)];
        let free = controls
            .iter()
            .position(|(offered, values)| *offered == operator && values.is_empty());
        controls.extend(free.is_none().then(|| (operator, Vec::new())));
        let at = free.unwrap_or(controls.len() - 1);
        controls[at].1 = asked.parameter.values().into();
        parameters.push((at, asked.name.clone()));
    }
    (offers, unoffered)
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
fn add_choices(run: &mut ReportRun, offers: &mut [FilterField], is_builder: bool) {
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
    let sample = ReportPlan::sample(
        run.names(),
        wanting.iter().map(|offer| offer.named.term.clone()),
    );
    let sample = run
        .rows(&sample)
        .and_then(|mut rows| rows.fetch(Window::new(0, SAMPLE)))
        .unwrap_or_default();
    for (at, offer) in wanting.into_iter().enumerate() {
        let seen: HashSet<String> = sample.iter().map(|raw| raw[at].to_string()).collect();
        if seen.len() > MOST_CHOICES + 1 || started.elapsed() > TIME_FOR_CHOICES {
            continue;
        }
        let plan = ReportPlan::values_of(run.names(), &offer.named.term, Vec::new());
        let values = run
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
            offer.named.term.kind() == ValueKind::Integer && !is_identifier(&offer.named.name);
        if offer.choices.is_some() && !offer.is_declared() {
            offer.controls.retain(|_| is_measure);
            offer.controls.insert(0, (Filter::Eq, Vec::new()));
        }
    }
}
