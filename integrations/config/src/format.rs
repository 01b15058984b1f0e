//! The three parsers, behind one face.

use std::marker::PhantomData;
use std::path::Path;

use pagerkit_core::UncheckedConfig;
use serde::Deserialize;
use serde::de::DeserializeSeed;

use crate::ParseError;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FileFormat {
    Toml,
    Json,
    Yaml,
}

impl FileFormat {
    pub(crate) fn of(path: &Path) -> Result<Self, ParseError> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("toml") => Ok(Self::Toml),
            Some("json") => Ok(Self::Json),
            Some("yaml" | "yml") => Ok(Self::Yaml),
            _ => Err(ParseError::new(
                None,
                "its name must end in .toml, .json, .yaml or .yml",
            )),
        }
    }

    pub(crate) fn parse(self, text: &str) -> Result<UncheckedConfig, ParseError> {
        if self != Self::Yaml {
            return self.read(text, PhantomData);
        }
        check_nesting(text)?;
        // Only YAML's own tree can apply `<<: *defaults`.
        let mut tree: yaml_serde::Value = self.read(text, PhantomData)?;
        tree.apply_merge().map_err(yaml_fault)?;
        UncheckedConfig::deserialize(tree).map_err(yaml_fault)
    }

    pub(crate) fn read<'de, S: DeserializeSeed<'de>>(
        self,
        text: &'de str,
        seed: S,
    ) -> Result<S::Value, ParseError> {
        match self {
            Self::Toml => {
                let read = toml::Deserializer::parse(text).and_then(|toml| seed.deserialize(toml));
                read.map_err(|error| toml_fault(&error, text))
            }
            Self::Json => {
                let mut json = serde_json::Deserializer::from_str(text);
                let read = seed
                    .deserialize(&mut json)
                    .and_then(|value| json.end().map(|()| value));
                read.map_err(|error| {
                    ParseError::new(Some(error.line()), format!("invalid JSON: {error}"))
                })
            }
            Self::Yaml => seed
                .deserialize(yaml_serde::Deserializer::from_str(text))
                .map_err(yaml_fault),
        }
    }
}

/// The parser of YAML refuses deep nesting only after a scan whose time is its square. Brackets in
/// text are counted too, so this allows far more than the parser does.
fn check_nesting(text: &str) -> Result<(), ParseError> {
    const DEEPEST: usize = 2000;

    let mut depth: usize = 0;
    for (number, line) in (1..).zip(text.lines()) {
        for byte in line.bytes() {
            match byte {
                b'[' | b'{' if depth == DEEPEST => {
                    return Err(ParseError::new(
                        Some(number),
                        "invalid YAML: it is nested past the limit",
                    ));
                }
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
    }
    Ok(())
}

fn toml_fault(error: &toml::de::Error, text: &str) -> ParseError {
    let before = error.span().and_then(|span| text.get(..span.start));
    let line = before.map(|before| before.matches('\n').count() + 1);
    ParseError::new(line, format!("invalid TOML: {}", error.message()))
}

fn yaml_fault(error: yaml_serde::Error) -> ParseError {
    let line = error.location().map(|location| location.line());
    ParseError::new(line, format!("invalid YAML: {error}"))
}
