//! The URL that a cell links to. No value of a row can make it run a script.

use crate::address::url_component;
use crate::definition::LinkTemplate;
use crate::{Row, Value};

/// A link that is one value and nothing more is that value, if it is a URL that can run no script.
pub(super) fn link(template: &LinkTemplate, row: &Row) -> Option<String> {
    let value = |name: &str| {
        row.get(name)
            .filter(|value| **value != Value::Null)
            .map(Value::to_string)
    };
    match template.sole_name() {
        Some(name) => value(name).filter(|url| is_safe_url(url)),
        None => template
            .fill(|name| Some(url_component(&value(name)?)))
            .filter(|url| is_safe_url(url) || !starts_with_value(template)),
    }
}

/// Then the row could choose the scheme, as in `{kind}:{id}`.
fn starts_with_value(template: &LinkTemplate) -> bool {
    template.fill(|_| Some("\0".into())).is_some_and(|url| {
        url.split_once(':')
            .is_some_and(|(scheme, _)| scheme.contains('\0') && !scheme.contains(['/', '?', '#']))
    })
}

pub(super) fn is_safe_url(url: &str) -> bool {
    ["http://", "https://", "mailto:", "/"].iter().any(|start| {
        url.get(..start.len())
            .is_some_and(|own| own.eq_ignore_ascii_case(start))
    })
}
