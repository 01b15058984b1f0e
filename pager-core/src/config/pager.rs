//! Reading one pager's table.

use std::sync::Arc;

use serde::Deserialize;

use super::node::Table;
use super::{KeyPath, Node, Value, plugin, url};
use crate::decorator::{Bounds, Decorator};
use crate::pager::{Extension, ExtensionKey};
use crate::plugin::{DecoratorPlugin, PluginKind, SeriesPlugin, StrategyPlugin};
use crate::series::Series;
use crate::strategy::Strategy;
use crate::{Count, Error, Pager, PagerBuilder, Result};

const KEYS: &[&str] = &[
    "per_page",
    "max_per_page",
    "max_items",
    "paging",
    "bookmarks",
    "count",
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
    let table = node.table(&[KEYS, &ExtensionKey::OURS.map(|(key, _)| key)].concat())?;
    let mut builder = Pager::builder().url(url::read(table.get("url"), table.get("key"))?);
    builder = table.apply(builder, "per_page", PagerBuilder::per_page)?;
    builder = table.apply(builder, "max_per_page", PagerBuilder::max_per_page)?;
    builder = table.apply(builder, "max_items", PagerBuilder::max_items)?;
    builder = table.apply(builder, "paging", PagerBuilder::paging)?;
    builder = table.apply(builder, "bookmarks", PagerBuilder::bookmarks)?;
    builder = table.apply(builder, "read_request", PagerBuilder::read_request)?;
    if let Some(count) = table.get("count") {
        builder = builder.count(read_count(count)?);
    }
    if let Some(strategy) = read_strategy(&table)? {
        builder = builder.strategy(strategy as Box<dyn Strategy>);
    }
    if let Some(series) = table.get("series") {
        let series: Box<dyn SeriesPlugin> = plugin::read(series, PluginKind::Series)?;
        builder = builder.series(series as Box<dyn Series>);
    }
    for (key, feature) in ExtensionKey::OURS {
        builder.extensions.extend(
            table
                .get(key)
                .map(|node| read_extension(node, key, feature))
                .transpose()?
                .flatten(),
        );
    }
    let builder = (read_decorators(&table)?.into_iter()).fold(builder, PagerBuilder::decorator);
    builder.build().map_err(|error| match table.get("key") {
        Some(shorthand) if *error.key() == KeyPath::from("url").key("key") => {
            error.moved_to(shorthand.path.clone())
        }
        _ => error.under(&node.path),
    })
}

pub(super) fn conflict(shorthand: &Node<'_>, long_form: &str) -> Error {
    shorthand.error(format!(
        "this shorthand conflicts with {long_form}, which is also set; remove one of them"
    ))
}

/// `true` is an empty table, and `false` is no table at all.
fn read_extension(node: &Node<'_>, key: &str, feature: &str) -> Result<Option<Arc<dyn Extension>>> {
    let defaults = Value::Table(Vec::new());
    let value = match node.value {
        Value::Table(_) => node.value,
        // The value is not quoted, since it could be a misplaced secret.
        _ if node
            .read()
            .map_err(|_| node.error("expected true, false or a table"))? =>
        {
            &defaults
        }
        _ => return Ok(None),
    };
    let Some(extension) = ExtensionKey::linked().find(|linked| linked.key == key) else {
        return Err(node.error(format!("this needs pagerkit's {feature:?} feature")));
    };
    (extension.read)(&Node {
        value,
        path: node.path.clone(),
    })
    .map(Some)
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
        Value::Text(name) if name != "capped" => {}
        Value::Table(entries) if entries.len() == 1 => drop(node.table(&["capped"])?),
        _ => return Err(node.expected(r#""exact", "none", "estimated" or { capped = 10000 }"#)),
    }
    Ok(match node.read()? {
        Setting::Exact => Count::Exact,
        Setting::None => Count::None,
        Setting::Estimated => Count::Estimated,
        Setting::Capped(cap) => Count::Capped(cap),
    })
}

fn read_strategy(table: &Table<'_>) -> Result<Option<Box<dyn StrategyPlugin>>> {
    let read = |node: &Node<'_>| plugin::read(node, PluginKind::Strategy).map(Some);
    match (table.get("strategy"), table.get("merge")) {
        (None, None) => Ok(None),
        (Some(strategy), None) => read(strategy),
        (Some(_), Some(merge)) => Err(conflict(merge, "strategy")),
        (None, Some(merge)) => {
            let long_form = Value::Table(vec![
                ("type".into(), Value::Text("last_page_merged".into())),
                ("threshold".into(), merge.value.clone()),
            ]);
            read(&Node::root(&long_form)).map_err(|error| error.moved_to(merge.path.clone()))
        }
    }
}

fn read_decorators(table: &Table<'_>) -> Result<Vec<Box<dyn Decorator>>> {
    let listed = table.get("decorators").map(Node::items).transpose()?;
    let redirect = table.read("redirect")?.unwrap_or(false);
    let mut decorators: Vec<Box<dyn Decorator>> = Vec::new();
    for node in listed.unwrap_or_default() {
        let decorator: Box<dyn DecoratorPlugin> = plugin::read(&node, PluginKind::Decorator)?;
        if let Some(shorthand) = table.get("redirect")
            && redirect
            && plugin::type_name(&node)? == "bounds"
        {
            return Err(conflict(shorthand, "the bounds decorator"));
        }
        decorators.push(decorator);
    }
    if redirect {
        decorators.push(Box::new(Bounds::redirect()));
    }
    Ok(decorators)
}
