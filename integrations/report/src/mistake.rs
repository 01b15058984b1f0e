//! Why a choice was refused: in the URL's names for a program, and by a word of the page for the builder.

use std::error::Error as StdError;
use std::fmt;

use pagerkit_core::Error;

use crate::words::ReportWords;

/// It is the source of the [`Error`] that refuses a parameter.
#[derive(Debug, Clone)]
pub(crate) struct Mistake {
    reason: String,
    pub(crate) word: &'static str,
    /// The name in the parameter's list that it is about, such as `sum:Total`.
    pub(crate) name: Option<String>,
    /// What stands for `{field}` and for `{value}`.
    field: Box<str>,
    value: Box<str>,
    example: Option<&'static str>,
}

impl Mistake {
    pub(crate) fn new(word: &'static str, reason: impl Into<String>) -> Self {
        Self {
            reason: reason.into(),
            word,
            name: None,
            field: "".into(),
            value: "".into(),
            example: None,
        }
    }

    pub(crate) fn for_reason(self, reason: String) -> Self {
        Self { reason, ..self }
    }

    pub(crate) fn about(self, name: &str) -> Self {
        Self {
            name: Some(name.into()),
            ..self
        }
    }

    pub(crate) fn field(self, label: &str) -> Self {
        Self {
            field: label.into(),
            ..self
        }
    }

    pub(crate) fn value(self, value: &str, example: Option<&'static str>) -> Self {
        Self {
            value: value.chars().take(60).collect(),
            example,
            ..self
        }
    }

    pub(crate) fn of(error: &Error) -> Option<&Self> {
        error.source()?.downcast_ref()
    }

    pub(crate) fn into_error(self, parameter: &str) -> Error {
        Error::invalid_parameter(parameter, &self).with_source(self)
    }

    /// What is wrong and what to change, in the page's language.
    pub(crate) fn said(&self, words: &ReportWords<'_>) -> String {
        let said = words.fill(self.word, &[("field", &self.field), ("value", &self.value)]);
        match self.example {
            Some(example) => format!("{said} {}", words.fill("example", &[("value", example)])),
            None => said,
        }
    }
}

impl From<String> for Mistake {
    fn from(reason: String) -> Self {
        Self::new("not_here", reason)
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)
    }
}

impl StdError for Mistake {}
