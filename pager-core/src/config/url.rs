//! Reading a pager's `url` table.

use serde::Deserialize;

use crate::Result;
use crate::document::{ConfigTable, Node};
use crate::url::UrlScheme;

const KEYS: &[&str] = &[
    "mode",
    "template",
    "key",
    "unit",
    "size_key",
    "section_key",
    "sort_key",
    "sort_keeps_position",
    "before_key",
    "bookmark_key",
    "filter_key",
    "search_key",
    "facet_key",
    "around_key",
    "start_from_key",
    "omit_first",
    "keep",
    "drop",
    "extra",
    "base",
    "fragment",
    "separator",
];

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum UrlMode {
    Query,
    Path,
}

pub(super) fn read(url: Option<&Node<'_>>, key_shorthand: Option<&Node<'_>>) -> Result<UrlScheme> {
    let table = url.map(|url| url.table(KEYS)).transpose()?;
    let table = table.unwrap_or_default();
    let mut scheme = read_mode(&table)?;
    match (table.get("key"), key_shorthand) {
        (Some(_), Some(shorthand)) => return Err(shorthand.conflicts_with("url.key")),
        (Some(key), None) | (None, Some(key)) => scheme = scheme.key(key.read::<String>()?),
        (None, None) => {}
    }
    scheme = table.apply(scheme, "unit", UrlScheme::unit)?;
    scheme = table.apply(scheme, "omit_first", UrlScheme::omit_first)?;
    scheme = table.apply(scheme, "separator", UrlScheme::separator)?;
    scheme = table.apply::<_, String>(scheme, "size_key", UrlScheme::size_key)?;
    scheme = table.apply::<_, String>(scheme, "section_key", UrlScheme::section_key)?;
    scheme = table.apply::<_, String>(scheme, "sort_key", UrlScheme::sort_key)?;
    scheme = table.apply(
        scheme,
        "sort_keeps_position",
        UrlScheme::sort_keeps_position,
    )?;
    scheme = table.apply::<_, String>(scheme, "before_key", UrlScheme::before_key)?;
    scheme = table.apply::<_, String>(scheme, "bookmark_key", UrlScheme::bookmark_key)?;
    scheme = table.apply::<_, String>(scheme, "filter_key", UrlScheme::filter_key)?;
    scheme = table.apply::<_, String>(scheme, "search_key", UrlScheme::search_key)?;
    scheme = table.apply::<_, String>(scheme, "facet_key", UrlScheme::facet_key)?;
    scheme = table.apply::<_, String>(scheme, "around_key", UrlScheme::around_key)?;
    scheme = table.apply::<_, String>(scheme, "start_from_key", UrlScheme::start_from_key)?;
    scheme = table.apply::<_, String>(scheme, "base", UrlScheme::base)?;
    scheme = table.apply::<_, String>(scheme, "fragment", UrlScheme::fragment)?;
    scheme = table.apply::<_, Vec<String>>(scheme, "keep", UrlScheme::keep)?;
    scheme = table.apply::<_, Vec<String>>(scheme, "drop", UrlScheme::drop)?;
    if let Some(extra) = table.get("extra") {
        for (name, value) in extra.entries()? {
            scheme = scheme.extra(name, value.read::<String>()?);
        }
    }
    Ok(scheme)
}

fn read_mode(table: &ConfigTable<'_>) -> Result<UrlScheme> {
    match (table.read("mode")?, table.get("template")) {
        (Some(UrlMode::Query) | None, None) => Ok(UrlScheme::query()),
        (Some(UrlMode::Path), None) => Ok(UrlScheme::path("/{page}")),
        (Some(UrlMode::Path) | None, Some(template)) => {
            Ok(UrlScheme::path(template.read::<String>()?))
        }
        (Some(UrlMode::Query), Some(template)) => Err(template.error(r#"needs mode = "path""#)),
    }
}
