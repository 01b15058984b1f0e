//! The builder's form, filled in from a question. Each list has spare slots, so it needs no script.

use pagerkit_adapters::sql::report::{Bucket, Function};
use pagerkit_core::__private::Address;
use pagerkit_html::__private::Escaped;

use super::controls::{Control, open_form, options};
use super::filters::{Offer, offers, operator_word};
use super::put;
use crate::Filter;
use crate::plan::{Names, target};
use crate::question::{Question, SLOTTED, is_built};
use crate::shape::url_name;
use crate::visit::Visit;
use crate::words::Words;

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

type Options = Vec<(String, String)>;

struct Form<'a> {
    names: Names<'a>,
    question: &'a Question,
    refused: Option<&'a str>,
    words: Words<'a>,
    /// Each field, and each period of each date.
    values: Options,
    html: String,
}

pub(super) fn form(
    visit: &mut Visit,
    question: &Question,
    start: &Address,
    refused: Option<&str>,
) -> String {
    let offers = offers(visit, question, true);
    let (names, kept) = (visit.names(), start.without(is_built));
    let named = names.fields().flat_map(|field| {
        let periods = Bucket::ALL
            .iter()
            .filter_map(|(period, _)| names.value(&format!("{}:{period}", field.name)).ok());
        [(field.name.clone(), field.label.clone())]
            .into_iter()
            .chain(periods.map(|named| (url_name(&named.name), named.label)))
    });
    let values = options(&[("", "–")]).into_iter().chain(named).collect();
    let html = open_form("pk-panel pk-builder", &kept).replacen(
        "<form ",
        r#"<form lang="en" aria-label="Report builder" "#,
        1,
    );
    let mut form = Form {
        names,
        question,
        refused,
        words: Words::of(names.definition),
        values,
        html,
    };
    form.html += r#"<div class="pk-parts">"#;
    form.groups();
    form.shown();
    form.order();
    form.conditions();
    form.pivot();
    form.presentation();
    form.html += "</div>";
    form.filters(&offers);
    form.html +=
        r#"<p class="pk-buttons"><button class="pk-link pk-button pk-primary">Run</button>"#;
    form.html += r#"<button class="pk-link pk-button" name="builder" value="true">Run and keep editing</button>"#;
    put!(
        form.html,
        r#"<a class="pk-link" href="{}">Reset</a></p></form>"#,
        Escaped(kept.and("builder", "true"))
    );
    form.html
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

impl Form<'_> {
    fn part(&mut self, legend: &str, rows: impl IntoIterator<Item = String>) {
        let rows = String::from_iter(
            rows.into_iter()
                .map(|row| format!(r#"<div class="pk-slot">{row}</div>"#)),
        );
        put!(
            self.html,
            "<fieldset><legend>{legend}</legend>{rows}</fieldset>"
        );
    }

    fn select(
        &self,
        (list, at, part): (&str, usize, &str),
        options: &Options,
        chosen: &str,
    ) -> String {
        let (name, spoken) = (
            format!("{SLOTTED}{list}][{at}][{part}]"),
            format!("{list} {}: {part}", at + 1),
        );
        Control {
            name: &name,
            spoken: &spoken,
            refused: None,
        }
        .select(options, &[chosen], false)
    }

    /// The two drop-downs for a name such as `sum:Total`. One that they lack, such as a pivot's column, is added.
    fn figure(&self, list: &str, at: usize, name: &str) -> String {
        let split = name.split_once(':').filter(|(function, _)| {
            Function::named(function).is_some() && self.names.shape.field(name).is_none()
        });
        let (function, field) = split.unwrap_or(if name == "count" {
            ("count", "")
        } else {
            ("", name)
        });
        let mut values = self.values.clone();
        let is_pivoted =
            !self.question.pivot.is_empty() && list != "show" && self.refused.is_none();
        values.extend(
            (is_pivoted && values.iter().all(|(known, _)| known != field))
                .then(|| (field.to_owned(), field.to_owned())),
        );
        self.select((list, at, "function"), &options(&FUNCTIONS), function)
            + &self.select((list, at, "field"), &values, field)
    }

    fn groups(&mut self) {
        let question = self.question;
        let rows = slots(&question.group, 3).map(|(at, name)| {
            let checked = if question.subtotal.iter().any(|subtotal| subtotal == name) { " checked" } else { "" };
            let subtotal = format!(r#"<label><input type="checkbox" name="{SLOTTED}group][{at}][subtotal]" value="true"{checked}> subtotal</label>"#);
            self.select(("group", at, "field"), &self.values, name) + &subtotal
        });
        let ungrouped = Vec::from_iter(
            question
                .subtotal
                .iter()
                .filter(|name| !question.group.contains(name))
                .cloned(),
        );
        let others = slots(&ungrouped, 1).map(|(at, name)| {
            format!(
                "<span>Or list rows, with subtotals by</span>{}",
                self.select(("subtotal", at, "field"), &self.values, name)
            )
        });
        self.part(
            "Group by",
            Vec::from_iter(
                rows.chain(others.filter(|_| question.group.is_empty() || !ungrouped.is_empty())),
            ),
        );
    }

    fn shown(&mut self) {
        let rows = Vec::from_iter(
            slots(&self.question.show, 4).map(|(at, name)| self.figure("show", at, name)),
        );
        self.part("Show", rows);
    }

    fn order(&mut self) {
        let words = self
            .question
            .sort
            .split(',')
            .map(str::trim)
            .filter(|word| !word.is_empty());
        let words = Vec::from_iter(words.map(|word| match word.rsplit_once(' ') {
            Some((name, direction)) if direction.eq_ignore_ascii_case("desc") => format!("-{name}"),
            Some((name, direction)) if direction.eq_ignore_ascii_case("asc") => name.to_owned(),
            _ => word.to_owned(),
        }));
        let rows = Vec::from_iter(slots(&words, 2).map(|(at, word)| {
            let (direction, name) = word.split_at(usize::from(
                word.starts_with('-') && self.names.shape.field(word).is_none(),
            ));
            self.figure("sort", at, name)
                + &self.select(
                    ("sort", at, "direction"),
                    &options(&[("", "↑"), ("-", "↓")]),
                    direction,
                )
        }));
        self.part("Order by", rows);
    }

    fn test(&self, list: &str, at: usize, operator: &str, value: &str) -> String {
        let operators = Filter::OPERATORS.map(|operator| {
            let word = match operator {
                Filter::Le => "≤",
                Filter::Ge => "≥",
                _ => operator_word(operator, &self.words),
            };
            (operator.name(), word)
        });
        let (name, spoken) = (
            format!("{SLOTTED}{list}][{at}][value]"),
            format!("{list} {}: value", at + 1),
        );
        self.select((list, at, "operator"), &options(&operators), operator)
            + &Control {
                name: &name,
                spoken: &spoken,
                refused: None,
            }
            .input(r#"type="text""#, value)
    }

    fn conditions(&mut self) {
        let filled = self.question.having.iter().flat_map(|asked| {
            asked
                .values
                .iter()
                .map(|value| (target(self.names, asked), value.as_str()))
        });
        let rows = filled
            .take(MOST_SLOTS)
            .chain([(("", "gt"), "")])
            .enumerate();
        let rows = Vec::from_iter(rows.map(|(at, ((name, operator), value))| {
            self.figure("having", at, name) + &self.test("having", at, operator, value)
        }));
        self.part("Only groups where", rows);
    }

    fn labelled(&self, label: &str, name: &str, draw: impl Fn(Control<'_>) -> String) -> String {
        format!(
            "<label><span>{label}</span>{}</label>",
            draw(Control {
                name,
                spoken: label,
                refused: self.refused
            })
        )
    }

    fn pivot(&mut self) {
        let question = self.question;
        let by = self.labelled("A column for each", "pivot", |control| {
            control.select(&self.values, &[&question.pivot], false)
        });
        let values = slots(&question.pivot_values, 2).map(|(_, value)| {
            Control {
                name: "pivot_value",
                spoken: "Only the value",
                refused: self.refused,
            }
            .input(r#"type="text""#, value)
        });
        let checked = if ["true", "1"].contains(&question.pivot_null.as_str()) {
            " checked"
        } else {
            ""
        };
        let null = format!(
            r#"<label><input type="checkbox" name="pivot_null" value="true"{checked}> none</label>"#
        );
        let rows = [
            by,
            format!("<span>Only</span>{}{null}", String::from_iter(values)),
        ];
        self.part("Pivot", rows);
    }

    fn presentation(&mut self) {
        let (question, number) = (self.question, r#"type="number" min="1""#);
        let charts = options(&[("", "–"), ("bar", "Bars"), ("line", "Lines")]);
        let rows = [
            self.labelled("Title", "title", |control| {
                control.input(r#"type="text" maxlength="200""#, &question.title)
            }) + &self.labelled("Chart", "chart", |control| {
                control.select(&charts, &[&question.chart], false)
            }),
            self.labelled("Row limit", "limit", |control| {
                control.input(number, &question.limit)
            }),
            self.labelled("Repeat headings every", "repeat", |control| {
                control.input(number, &question.repeat)
            }),
        ];
        self.part("Presentation", rows);
    }

    fn filters(&mut self, offers: &[Offer]) {
        let dimension = |offer: &Offer| {
            offer
                .named
                .term
                .field()
                .and_then(|field| field.dimension.clone())
        };
        for section in offers.chunk_by(|one, next| dimension(one) == dimension(next)) {
            let name = dimension(&section[0]);
            let open = if name.is_none() || section.iter().any(Offer::is_active) {
                " open"
            } else {
                ""
            };
            let controls = String::from_iter(
                section
                    .iter()
                    .map(|offer| offer.draw(&self.words, self.refused)),
            );
            let summary =
                Escaped(name.map_or("Filters".into(), |name| format!("Filters on {name}")));
            put!(
                self.html,
                r#"<details{open}><summary>{summary}</summary><div class="pk-grid">{controls}</div></details>"#
            );
        }
        let other = self.select(("filter", 0, "field"), &self.values, "")
            + &self.test("filter", 0, "eq", "");
        self.part("Another filter", [other]);
    }
}
