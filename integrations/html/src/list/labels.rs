//! A list's fields, values and filters as people read them. All of it is text, still to be escaped.

use pagerkit_core::list::{ActiveFilter, FieldInfo, Operator, Value, ValueKind};

use crate::Message;
use crate::widget::RenderContext;
use crate::words::Placeholder;

impl RenderContext<'_> {
    pub(super) fn field_label<'f>(&'f self, field: &'f FieldInfo) -> &'f str {
        self.words.field(field.name()).unwrap_or(field.label())
    }

    /// Null is empty.
    pub(super) fn value_label(&self, field: &FieldInfo, value: &Value) -> String {
        let text = value.to_string();
        match value {
            Value::Bool(value) => self
                .words
                .text(if *value { Message::Yes } else { Message::No }, &[]),
            Value::Integer(_) | Value::Float(_) | Value::Decimal(_) if is_amount(field) => {
                self.words.decimal(&text)
            }
            // Parts of a second are noise, and so are seconds that are zero.
            Value::Date(_) => match text.split('.').next().unwrap_or(&text) {
                time if time.len() == "2025-03-01 14:30:00".len() => {
                    time.strip_suffix(":00").unwrap_or(time).into()
                }
                day => day.into(),
            },
            _ => {
                let choice = field
                    .kind()
                    .choices()
                    .iter()
                    .find(|choice| choice.name() == text);
                let translated = self.words.field(&format!("{}.{text}", field.name()));
                translated
                    .or(choice.map(|choice| choice.label()))
                    .map_or(text, str::to_owned)
            }
        }
    }

    /// As in "Country: NO, SE" or "Price ≥ 5". A refused filter has none.
    pub(super) fn filter_label(&self, field: &FieldInfo, filter: &ActiveFilter) -> Option<String> {
        let (label, values) = (self.field_label(field), filter.values().ok()?);
        let value =
            Vec::from_iter(values.iter().map(|value| self.value_label(field, value))).join(", ");
        let say = |message: Message, value: &str| {
            self.words.text(
                message,
                &[
                    Placeholder::Text("field", label),
                    Placeholder::Text("value", value),
                ],
            )
        };
        Some(match filter.operator()? {
            Operator::Ne | Operator::NotIn => say(Message::IsNot, &value),
            Operator::Lt => format!("{label} < {value}"),
            Operator::Le => format!("{label} ≤ {value}"),
            Operator::Gt => format!("{label} > {value}"),
            Operator::Ge => format!("{label} ≥ {value}"),
            Operator::Contains => say(Message::Contains, &value),
            Operator::StartsWith => say(Message::StartsWith, &value),
            Operator::EndsWith => say(Message::EndsWith, &value),
            Operator::Null if values == [true.into()] => {
                say(Message::Is, &self.words.text(Message::NoValue, &[]))
            }
            Operator::Null => say(Message::HasValue, ""),
            _ => say(Message::Is, &value),
        })
    }
}

/// Nobody groups the digits of an id or a year.
fn is_amount(field: &FieldInfo) -> bool {
    let is_named = |word: &str| {
        let (name, capital) = (field.name(), word[..1].to_uppercase() + &word[1..]);
        name == word || name.ends_with(&format!("_{word}")) || name.ends_with(&capital)
    };
    field.kind() != ValueKind::Integer || !(field.is_unique() || is_named("id") || is_named("year"))
}
