//! The inputs and drop-downs that forms are made of.

use askama::Template;

pub(super) const TEXT: &str = r#"type="text""#;

/// An option's value and its label.
pub(super) type Choice = (String, String);

#[derive(Clone, Template)]
#[template(path = "control.html")]
pub(super) struct Control {
    name: String,
    /// What a screen reader calls it.
    spoken: String,
    is_invalid: bool,
    kind: ControlKind,
}

#[derive(Clone)]
enum ControlKind {
    /// The attributes that give its type, and its value.
    Input(&'static str, String),
    Select {
        choices: Vec<Choice>,
        chosen: Vec<String>,
        is_multiple: bool,
    },
}

impl Control {
    /// An empty text box. `refused` is the parameter that the request was refused for.
    pub(super) fn new(name: &str, spoken: &str, refused: Option<&str>) -> Self {
        let (is_invalid, kind) = (
            refused == Some(name),
            ControlKind::Input(TEXT, String::new()),
        );
        Self {
            name: name.into(),
            spoken: spoken.into(),
            is_invalid,
            kind,
        }
    }

    pub(super) fn input(self, type_attributes: &'static str, value: &str) -> Self {
        Self {
            kind: ControlKind::Input(type_attributes, value.into()),
            ..self
        }
    }

    pub(super) fn marked(self, is_invalid: bool) -> Self {
        Self {
            is_invalid: self.is_invalid || is_invalid,
            ..self
        }
    }

    /// What is chosen is kept, even if it is no choice that is offered.
    pub(super) fn select(self, mut choices: Vec<Choice>, chosen: &str) -> Self {
        if choices.iter().all(|(known, _)| known != chosen) {
            choices.push((chosen.into(), chosen.into()));
        }
        self.select_among(choices, vec![chosen.into()], false)
    }

    pub(super) fn select_among(
        self,
        choices: Vec<Choice>,
        chosen: Vec<String>,
        is_multiple: bool,
    ) -> Self {
        Self {
            kind: ControlKind::Select {
                choices,
                chosen,
                is_multiple,
            },
            ..self
        }
    }

    pub(super) fn spoken(&self) -> &str {
        &self.spoken
    }
}

/// Groups choices by their dimension, which a field's default label starts with.
fn by_dimension(choices: &[Choice]) -> impl Iterator<Item = (Option<&str>, &[Choice])> {
    fn dimension((_, label): &Choice) -> Option<&str> {
        label.split_once(" › ").map(|(dimension, _)| dimension)
    }

    let groups = choices.chunk_by(|one, next| dimension(one) == dimension(next));
    groups.map(|group| (dimension(&group[0]), group))
}

pub(super) fn choices(pairs: &[(&str, &str)]) -> Vec<Choice> {
    Vec::from_iter(
        pairs
            .iter()
            .map(|(value, label)| (value.to_string(), label.to_string())),
    )
}
