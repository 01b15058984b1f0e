//! The part of [AIP-160](https://google.aip.dev/160) that a list can answer: comparisons, joined by `AND`.

use pagerkit_core::list::{FilterParameter, FilterReader, Operator};
use pagerkit_core::message::quoted;
use pagerkit_core::{Error, Result};

pub(crate) const PARAMETER: &str = "filter";

/// The longer come first.
pub(crate) const SIGNS: [(&str, Operator); 6] = [
    ("<=", Operator::Le),
    (">=", Operator::Ge),
    ("!=", Operator::Ne),
    ("<", Operator::Lt),
    (">", Operator::Gt),
    ("=", Operator::Eq),
];

pub(crate) fn read(reader: &mut FilterReader<'_>) -> Result<()> {
    for (_, text) in reader.parameters().filter(|(name, _)| name == PARAMETER) {
        for (field, operator, value) in parse(&text)? {
            reader.filter(PARAMETER, field, operator, [value]);
        }
    }
    Ok(())
}

/// Each comparison's field, operator and value.
pub(crate) fn parse(text: &str) -> Result<Vec<(&str, Operator, String)>> {
    let (mut rest, mut all) = (text.trim_start(), Vec::new());
    while !rest.is_empty() && all.len() <= FilterParameter::MAX_FILTERS {
        if !all.is_empty() {
            let joined = rest
                .strip_prefix("AND")
                .filter(|after| after.starts_with(char::is_whitespace));
            rest = joined.ok_or_else(|| unsupported(rest, "AND"))?.trim_start();
        }
        all.push(comparison(&mut rest)?);
        rest = rest.trim_start();
    }
    Ok(all)
}

fn comparison<'a>(rest: &mut &'a str) -> Result<(&'a str, Operator, String)> {
    let start = *rest;
    let (field, after) = start.split_at(
        start
            .find(|c: char| !(c.is_alphanumeric() || "_.".contains(c)))
            .unwrap_or(start.len()),
    );
    let after = after.trim_start();
    if field.is_empty() || ["NOT", "AND", "OR"].contains(&field) {
        return Err(unsupported(start, "a field's name"));
    }
    if let Some(after) = after.strip_prefix(":*") {
        *rest = after;
        return Ok((field, Operator::Null, "false".into()));
    }
    let signed = SIGNS
        .iter()
        .find_map(|(sign, operator)| Some((*operator, after.strip_prefix(sign)?)));
    let (operator, after) =
        signed.ok_or_else(|| unsupported(start, "a comparison, such as `price >= 5`"))?;
    *rest = after.trim_start();
    let is_quoted = rest.starts_with(['"', '\'']);
    let (value, has_wildcard) = if is_quoted {
        string(rest)?
    } else {
        word(rest)?
    };
    let refuse = |reason: &str| {
        Err(Error::invalid_parameter(
            PARAMETER,
            format!("{}: {reason}", quoted(field)),
        ))
    };
    match (operator, value.as_str()) {
        (Operator::Eq | Operator::Ne, "null") if !is_quoted => Ok((
            field,
            Operator::Null,
            (operator == Operator::Eq).to_string(),
        )),
        (Operator::Eq | Operator::Ne, _) if has_wildcard => {
            refuse(r"wildcards are not supported; write \* for the character")
        }
        _ if value.trim().is_empty() => refuse("a blank value cannot be compared with"),
        _ => Ok((field, operator, value)),
    }
}

/// A value, and whether it has a bare `*`.
fn word(rest: &mut &str) -> Result<(String, bool)> {
    let (word, after) = rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
    if word.is_empty() || word.contains(['(', ')', '=', '<', '>', '"']) {
        return Err(unsupported(rest, "a value"));
    }
    *rest = after;
    Ok((word.into(), word.contains('*')))
}

fn string(rest: &mut &str) -> Result<(String, bool)> {
    let (mut chars, mut value, mut has_wildcard) = (rest.chars(), String::new(), false);
    let quote = chars.next();
    while let Some(c) = chars.next() {
        has_wildcard |= c == '*';
        match c {
            _ if Some(c) == quote => {
                *rest = chars.as_str();
                return Ok((value, has_wildcard));
            }
            '\\' => match chars.next() {
                Some(escaped @ ('\\' | '"' | '\'' | '*')) => value.push(escaped),
                _ => {
                    return Err(Error::invalid_parameter(
                        PARAMETER,
                        r#"only \\, \", \' and \* can be escaped"#,
                    ));
                }
            },
            _ => value.push(c),
        }
    }
    Err(Error::invalid_parameter(
        PARAMETER,
        format!("the quote at {} is never closed", quoted(rest)),
    ))
}

fn unsupported(at: &str, expected: &str) -> Error {
    let reason = format!(
        "expected {expected} at {}; only comparisons joined by AND are supported, and not OR, NOT, brackets, functions or bare words",
        quoted(at),
    );
    Error::invalid_parameter(PARAMETER, reason)
}
