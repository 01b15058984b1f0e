//! Reading one pager's table.

use serde::Deserialize;

use super::tables::Registered;
use super::{plugin, url};
use crate::decorator::Bounds;
use crate::document::{ConfigTable, ConfigValue, Node, object};
use crate::key_path::KeyPath;
use crate::{Count, Pager, PagerBuilder, PluginKind, Result};

const KEYS: &[&str] = &[
    "per_page",
    "max_per_page",
    "max_items",
    "paging",
    "bookmarks",
    "count",
    "total_header",
    "strategy",
    "series",
    "url",
    "decorators",
    "read_request",
    "key",
    "merge",
    "redirect",
];

pub(super) fn read(node: &Node<'_>) -> Result<Pager> {
    let sections = Registered::in_pager(KEYS)?;
    let table = node.table(&sections.keys)?;
    let mut builder = Pager::builder().url(url::read(table.get("url"), table.get("key"))?);
    builder = table.apply(builder, "per_page", PagerBuilder::per_page)?;
    builder = table.apply(builder, "max_per_page", PagerBuilder::max_per_page)?;
    builder = table.apply(builder, "max_items", PagerBuilder::max_items)?;
    builder = table.apply(builder, "paging", PagerBuilder::paging)?;
    builder = table.apply(builder, "bookmarks", PagerBuilder::bookmarks)?;
    builder = table.apply(builder, "total_header", PagerBuilder::total_header)?;
    builder = table.apply(builder, "read_request", PagerBuilder::read_request)?;
    if let Some(count) = table.get("count") {
        builder = builder.count(read_count(count)?);
    }
    builder = read_strategy(builder, &table)?;
    if let Some(series) = table.get("series") {
        builder = plugin::configure(builder, series, PluginKind::Series)?;
    }
    builder = read_decorators(sections.configure(builder, &table)?, &table)?;
    builder.build().map_err(|error| match table.get("key") {
        Some(shorthand) if *error.key() == KeyPath::from("url").key("key") => {
            error.moved_to(shorthand.path.clone())
        }
        _ => error.under(&node.path),
    })
}

fn read_count(node: &Node<'_>) -> Result<Count> {
    #[derive(Deserialize)]
    #[serde(rename_all = "snake_case")]
    enum Setting {
        Exact,
        None,
        Estimated,
        Capped(u64),
    }

    match node.value {
        ConfigValue::Text(name) if name != "capped" => {}
        ConfigValue::Table(entries) if entries.len() == 1 => drop(node.table(&["capped"])?),
        _ => return Err(node.expected(r#""exact", "none", "estimated" or { capped = 10000 }"#)),
    }
    Ok(match node.read()? {
        Setting::Exact => Count::Exact,
        Setting::None => Count::None,
        Setting::Estimated => Count::Estimated,
        Setting::Capped(cap) => Count::Capped(cap),
    })
}

fn read_strategy(pager: PagerBuilder, table: &ConfigTable<'_>) -> Result<PagerBuilder> {
    match (table.get("strategy"), table.get("merge")) {
        (None, None) => Ok(pager),
        (Some(strategy), None) => plugin::configure(pager, strategy, PluginKind::Strategy),
        (Some(_), Some(merge)) => Err(merge.conflicts_with("strategy")),
        (None, Some(merge)) => {
            let threshold = ("threshold", merge.value.clone());
            let long_form = object([("type", "last_page_merged".into()), threshold]);
            plugin::configure(pager, &Node::root(&long_form), PluginKind::Strategy)
                .map_err(|error| error.moved_to(merge.path.clone()))
        }
    }
}

fn read_decorators(mut pager: PagerBuilder, table: &ConfigTable<'_>) -> Result<PagerBuilder> {
    let listed = table.get("decorators").map(Node::items).transpose()?;
    let redirect = table.read("redirect")?.unwrap_or(false);
    for node in listed.unwrap_or_default() {
        pager = plugin::configure(pager, &node, PluginKind::Decorator)?;
        if let Some(shorthand) = table.get("redirect")
            && redirect
            && plugin::type_name(&node)? == "bounds"
        {
            return Err(shorthand.conflicts_with("the bounds decorator"));
        }
    }
    Ok(match redirect {
        true => pager.decorator(Bounds::redirect()),
        false => pager,
    })
}
