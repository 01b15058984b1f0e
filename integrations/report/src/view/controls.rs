//! The elements that forms are made of.

use pagerkit_core::__private::Address;
use pagerkit_html::__private::Escaped;

use super::put;

/// One input or drop-down.
#[derive(Clone, Copy)]
pub(super) struct Control<'a> {
    pub(super) name: &'a str,
    /// What a screen reader calls it.
    pub(super) spoken: &'a str,
    /// The parameter that the request was refused for.
    pub(super) refused: Option<&'a str>,
}

impl Control<'_> {
    fn attributes(&self) -> String {
        let invalid = if self.refused == Some(self.name) {
            r#" aria-invalid="true" aria-describedby="pk-error""#
        } else {
            ""
        };
        format!(
            r#"name="{}" aria-label="{}"{invalid}"#,
            Escaped(self.name),
            Escaped(self.spoken)
        )
    }

    /// `kind` is the attributes that give its type.
    pub(super) fn input(&self, kind: &str, value: &str) -> String {
        format!(
            r#"<input {kind} {} value="{}">"#,
            self.attributes(),
            Escaped(value)
        )
    }

    /// Each option is a value and its label.
    pub(super) fn select(
        &self,
        options: &[(String, String)],
        chosen: &[&str],
        is_multiple: bool,
    ) -> String {
        let mut html = format!(
            "<select {}{}>",
            self.attributes(),
            if is_multiple { " multiple" } else { "" }
        );
        let option = |(value, label): &(String, String)| {
            let selected = if chosen.contains(&value.as_str()) {
                " selected"
            } else {
                ""
            };
            format!(
                r#"<option value="{}"{selected}>{}</option>"#,
                Escaped(value),
                Escaped(label)
            )
        };
        for run in options.chunk_by(|one, next| dimension(one) == dimension(next)) {
            let own = String::from_iter(run.iter().map(option));
            match dimension(&run[0]) {
                Some(name) => put!(
                    html,
                    r#"<optgroup label="{}">{own}</optgroup>"#,
                    Escaped(name)
                ),
                None => html += &own,
            }
        }
        html + "</select>"
    }
}

/// What the default label of a dimension's field starts with.
fn dimension((_, label): &(String, String)) -> Option<&str> {
    label.split_once(" › ").map(|(dimension, _)| dimension)
}

pub(super) fn options(pairs: &[(&str, &str)]) -> Vec<(String, String)> {
    pairs
        .iter()
        .map(|(value, label)| (value.to_string(), label.to_string()))
        .collect()
}

/// The start of a form that sends the address's parameters again.
pub(super) fn open_form(class: &str, kept: &Address) -> String {
    let mut html = format!(
        r#"<form class="{class}" method="get" action="{}">"#,
        Escaped(kept.without(|_| true))
    );
    kept.pairs().for_each(|(name, value)| {
        put!(
            html,
            r#"<input type="hidden" name="{}" value="{}">"#,
            Escaped(name),
            Escaped(value)
        )
    });
    html
}
