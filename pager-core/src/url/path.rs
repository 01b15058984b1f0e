//! A position at the end of the path.

use std::fmt::{self, Write};

use super::encoding::{PATH, encode};
use crate::message::quoted;

const PLACEHOLDER: &str = "{page}";

/// The encoded text on either side of `{page}`.
#[derive(Debug, Clone)]
pub(super) struct PathTemplate {
    prefix: String,
    suffix: String,
}

impl PathTemplate {
    pub(super) fn parse(template: &str) -> Result<Self, String> {
        let refuse = |reason: &str| Err(format!("{} {reason}", quoted(template)));
        let Some((prefix, suffix)) = template.split_once(PLACEHOLDER) else {
            return refuse(r#"has no {page}; write, for example, "/page/{page}""#);
        };
        if suffix.contains(PLACEHOLDER) {
            return refuse("has {page} more than once");
        }
        if template.contains(['?', '#']) || template.contains("//") {
            return refuse("is the end of a path, so it cannot hold ?, # or //");
        }
        if prefix.ends_with(|last: char| last.is_ascii_digit()) {
            return refuse("has a digit before {page}, which would be read as part of the number");
        }
        // With nothing before it, the number would join any digits that the path ends in.
        let prefix = if prefix.is_empty() { "/" } else { prefix };
        Ok(Self {
            prefix: encode(prefix, PATH),
            suffix: encode(suffix, PATH),
        })
    }

    /// The path before the template, and the digits in it, if the path ends in the template.
    pub(super) fn split<'a>(&self, path: &'a str) -> Option<(&'a str, &'a str)> {
        // People add a slash. But without a literal, `/users/42/` is how a route tells an id from a page.
        let forgives_slash = self.prefix != "/" && !self.suffix.ends_with('/');
        let path = path
            .strip_suffix('/')
            .filter(|_| forgives_slash)
            .unwrap_or(path);
        let rest = path.strip_suffix(&self.suffix)?;
        let mut at = rest.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        // The digits of an escape, as in `%C3%A9`, are no part of the number.
        if let Some(escape) = rest[..at].rfind('%')
            && let Some(hex) = rest.get(escape + 1..escape + 3)
            && hex.bytes().all(|byte| byte.is_ascii_hexdigit())
        {
            at = at.max(escape + 3);
        }
        let (before, digits) = rest.split_at(at);
        let stem = before.strip_suffix(&self.prefix)?;
        (!digits.is_empty()).then_some((stem, digits))
    }

    /// Whether the path would still end in the template with its position taken off.
    pub(super) fn is_doubled(&self, path: &str) -> bool {
        self.split(path).is_some_and(|(stem, _)| {
            let with_slash =
                self.suffix.ends_with('/') && self.split(&format!("{stem}/")).is_some();
            with_slash || self.split(stem).is_some()
        })
    }

    pub(super) fn write(
        &self,
        out: &mut dyn Write,
        path: &str,
        position: Option<impl fmt::Display>,
    ) -> fmt::Result {
        let stem = self.split(path).map(|(stem, _)| stem);
        match (stem, position) {
            (None, None) => out.write_str(path),
            (Some(stem), None) => {
                let wants_slash = stem.is_empty() || self.suffix.ends_with('/');
                let slash = wants_slash && !stem.ends_with('/');
                write!(out, "{stem}{}", if slash { "/" } else { "" })
            }
            (stem, Some(position)) => {
                let mut stem = stem.unwrap_or(path);
                if self.prefix.starts_with('/') {
                    stem = stem.trim_end_matches('/');
                }
                write!(out, "{stem}{}{position}{}", self.prefix, self.suffix)
            }
        }
    }
}
