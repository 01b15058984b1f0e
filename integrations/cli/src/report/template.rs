//! The templates of sqlreport: `{$col}`, `{?col yes!!no}` and `{&function(args)}`. Other braces are text.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::anyhow;
use pagerkit::html::Content;
use pagerkit::message::unknown;
use pagerkit::report::table::{Cell, escape_controls};

use super::formats::ValueFormat;

const DEEPEST: usize = 16;

type TemplateFunction = Arc<dyn Fn(&[String]) -> Content + Send + Sync>;
pub type Functions = BTreeMap<String, TemplateFunction>;

#[derive(Clone)]
pub(super) struct RowTemplate {
    /// The flag or the file that it is from.
    origin: String,
    source: String,
    parts: Vec<TemplatePart>,
    /// Each name that it mentions, and where.
    names: Vec<(String, usize)>,
}

#[derive(Clone)]
enum TemplatePart {
    Text(String),
    /// These two have an index into the names.
    Value(usize, Vec<ValueFormat>),
    If(usize, Vec<TemplatePart>, Vec<TemplatePart>),
    Call(TemplateFunction, Vec<Vec<TemplatePart>>),
}

struct Parser<'a> {
    source: &'a str,
    at: usize,
    functions: &'a Functions,
    names: Vec<(String, usize)>,
}

/// What is wrong, and at which byte.
type TemplateError = (String, usize);

impl RowTemplate {
    pub(super) fn parse(
        origin: String,
        source: String,
        functions: &Functions,
    ) -> anyhow::Result<Self> {
        let mut parser = Parser {
            source: &source,
            at: 0,
            functions,
            names: Vec::new(),
        };
        let (parts, names) = (parser.parts(&[], 0), parser.names);
        let template = Self {
            origin,
            source,
            parts: Vec::new(),
            names,
        };
        Ok(Self {
            parts: parts.map_err(|fault| template.error(fault))?,
            ..template
        })
    }

    fn error(&self, (reason, at): TemplateError) -> anyhow::Error {
        let before = &self.source[..at];
        let column = before
            .rsplit('\n')
            .next()
            .unwrap_or_default()
            .chars()
            .count()
            + 1;
        anyhow!(
            "{}: line {}, column {column}: {reason}",
            self.origin,
            before.matches('\n').count() + 1
        )
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &String> {
        self.names.iter().map(|(name, _)| name)
    }

    /// Checks its names, and spells them as `known` does.
    pub(super) fn bind(&mut self, what: &str, known: &[String]) -> anyhow::Result<()> {
        for at in 0..self.names.len() {
            let (name, position) = &self.names[at];
            let refuse = || {
                self.error((
                    unknown(what, name, known.iter().map(String::as_str)),
                    *position,
                ))
            };
            self.names[at].0 = spelled(name, known.iter()).ok_or_else(refuse)?.clone();
        }
        Ok(())
    }

    pub(super) fn fill(&self, is_markup: bool, value: &dyn Fn(&str) -> String) -> String {
        self.filled(&self.parts, &|cell| finished(cell, is_markup), value)
    }

    fn filled(
        &self,
        parts: &[TemplatePart],
        finish: &dyn Fn(Cell) -> String,
        value: &dyn Fn(&str) -> String,
    ) -> String {
        let name = |at: &usize| self.names[*at].0.as_str();
        let filled = parts.iter().map(|part| match part {
            TemplatePart::Text(text) => text.clone(),
            TemplatePart::Value(at, formats) => {
                finish(ValueFormat::apply(formats, name(at), &value(name(at))))
            }
            TemplatePart::If(at, yes, no) => {
                // As in Perl, page 0 is no page. A column's 0 is a value like any other.
                let is_empty = matches!(
                    (name(at), value(name(at)).as_str()),
                    (_, "") | ("_page", "0")
                );
                self.filled(if is_empty { no } else { yes }, finish, value)
            }
            TemplatePart::Call(function, arguments) => {
                let arguments = Vec::from_iter(
                    arguments
                        .iter()
                        .map(|parts| self.filled(parts, &Cell::into_text, value)),
                );
                finish(function(&arguments).into())
            }
        });
        filled.collect()
    }
}

/// The name as the source spells it, if only its case differs.
pub(super) fn spelled<'a>(
    name: &str,
    known: impl Iterator<Item = &'a String> + Clone,
) -> Option<&'a String> {
    known
        .clone()
        .find(|known| *known == name)
        .or_else(|| { known }.find(|known| known.eq_ignore_ascii_case(name)))
}

/// Text whose only control characters are tabs and line breaks.
pub fn tamed(text: &str) -> String {
    let tame = |line: &str| Vec::from_iter(line.split('\t').map(escape_controls)).join("\t");
    let lines = text
        .split("\r\n")
        .map(|part| Vec::from_iter(part.split('\n').map(tame)).join("\n"));
    Vec::from_iter(lines).join("\r\n")
}

pub(super) fn finished(cell: Cell, is_markup: bool) -> String {
    if is_markup {
        cell.to_string()
    } else {
        tamed(&cell.into_text())
    }
}

impl Parser<'_> {
    fn rest(&self) -> &str {
        &self.source[self.at..]
    }

    fn take(&mut self, text: &str) -> bool {
        let is_there = self.rest().starts_with(text);
        self.at += if is_there { text.len() } else { 0 };
        is_there
    }

    fn until(&mut self, is_end: impl Fn(char) -> bool) -> String {
        let start = self.at;
        self.at += self.rest().find(is_end).unwrap_or(self.rest().len());
        self.source[start..self.at].into()
    }

    fn expect(&mut self, end: &str, start: usize) -> Result<(), TemplateError> {
        self.take(end).then_some(()).ok_or_else(|| {
            (
                format!("this {} has no {end}", &self.source[start..start + 2]),
                start,
            )
        })
    }

    fn name(
        &mut self,
        is_end: impl Fn(char) -> bool,
        start: usize,
    ) -> Result<usize, TemplateError> {
        let name = self.until(is_end);
        if name.is_empty() {
            return Err((
                format!("expected a name after {}", &self.source[start..start + 2]),
                start,
            ));
        }
        self.names.push((name, start));
        Ok(self.names.len() - 1)
    }

    /// Reads up to one of `ends`. Inside braces, a value can also be written `[$col]`.
    fn parts(&mut self, ends: &[&str], depth: usize) -> Result<Vec<TemplatePart>, TemplateError> {
        if depth > DEEPEST {
            return Err((format!("templates nest at most {DEEPEST} deep"), self.at));
        }
        let mut parts = Vec::new();
        while let Some(c) = self
            .rest()
            .chars()
            .next()
            .filter(|_| !ends.iter().any(|end| self.rest().starts_with(end)))
        {
            let start = self.at;
            let part = match () {
                () if self.take("{$") => self.value("}", start)?,
                () if depth > 0 && self.take("[$") => self.value("]", start)?,
                () if self.take("{?") => self.condition(start, depth)?,
                () if self.take("{&") => self.call(start, depth)?,
                () => {
                    self.at += c.len_utf8();
                    TemplatePart::Text(c.into())
                }
            };
            match (parts.last_mut(), part) {
                (Some(TemplatePart::Text(text)), TemplatePart::Text(more)) => *text += &more,
                (_, part) => parts.push(part),
            }
        }
        Ok(parts)
    }

    fn value(&mut self, end: &str, start: usize) -> Result<TemplatePart, TemplateError> {
        let is_end = |c: char| end.contains(c) || ['\n', '{', '}', '<'].contains(&c);
        let (name, formats) = (
            self.name(|c| c == ':' || is_end(c), start)?,
            self.until(is_end),
        );
        self.expect(end, start)?;
        Ok(TemplatePart::Value(
            name,
            ValueFormat::chain(&formats).map_err(|reason| (reason, start))?,
        ))
    }

    fn condition(&mut self, start: usize, depth: usize) -> Result<TemplatePart, TemplateError> {
        let name = self.name(|c| c.is_whitespace() || c == '}', start)?;
        let _ = ["\r\n", " ", "\n", "\t"]
            .iter()
            .any(|space| self.take(space));
        let yes = self.parts(&["!!", "}"], depth + 1)?;
        let no = if self.take("!!") {
            self.parts(&["}"], depth + 1)?
        } else {
            Vec::new()
        };
        self.expect("}", start)
            .map(|()| TemplatePart::If(name, yes, no))
    }

    fn call(&mut self, start: usize, depth: usize) -> Result<TemplatePart, TemplateError> {
        let (name, functions) = (
            self.until(|c| c == '(' || c == '}' || c.is_whitespace()),
            self.functions,
        );
        let Some(function) = functions.get(&name).cloned() else {
            let reason = unknown("function", &name, functions.keys().map(String::as_str));
            return Err((
                format!("{reason}. Functions are registered from Rust; --manpage shows how"),
                start,
            ));
        };
        self.expect("(", start)?;
        let mut arguments = Vec::new();
        while !self.rest().starts_with(")}") && (arguments.is_empty() || self.take(",")) {
            arguments.push(self.parts(&[",", ")}", "}"], depth + 1)?);
        }
        self.expect(")}", start)
            .map(|()| TemplatePart::Call(function, arguments))
    }
}

#[cfg(test)]
mod tests {
    use pagerkit::html::Markup;

    use super::*;

    #[test]
    fn a_function_is_given_text_and_what_it_gives_is_escaped() {
        let program = crate::Program::new()
            .function("join", |args| args.join("|"))
            .function("rule", |args| {
                Markup::trusted(format!("<hr>{}", args.len()))
            });
        let template = RowTemplate::parse(
            "t".into(),
            "{&join([$a:upper],(b),{?a c})} {&rule()}".into(),
            &program.functions,
        )
        .unwrap();
        assert_eq!(
            template.fill(true, &|_| "<x>, {$a}".into()),
            "&lt;X&gt;, {$A}|(b)|c <hr>0"
        );
    }
}
