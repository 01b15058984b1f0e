//! Reading a `{ type = "…" }` table.

use crate::document::{ConfigValue, Node, TypeShape};
use crate::message::{nearest, quoted, unknown};
use crate::plugin::{Plugin, PluginKind};
use crate::{PagerBuilder, Result};

/// Gives the pager the plugin that `node` describes.
pub(super) fn configure(
    pager: PagerBuilder,
    node: &Node<'_>,
    kind: PluginKind,
) -> Result<PagerBuilder> {
    let plugin = find_linked(node, kind, &type_name(node)?)?.0;
    let shape = (plugin.shape)();
    if let TypeShape::Struct(fields) = &shape {
        let keys = fields.iter().map(|(key, _)| *key).chain(["type"]);
        node.table(&keys.collect::<Vec<&str>>())?;
    }
    let settings = match shape {
        TypeShape::Struct(_) | TypeShape::Map | TypeShape::Enum(_) | TypeShape::Any => {
            let others = node
                .entries()?
                .into_iter()
                .filter(|(key, _)| *key != "type");
            ConfigValue::Table(
                others
                    .map(|(key, node)| (key.into(), node.value.clone()))
                    .collect(),
            )
        }
        // A plugin that is no table, such as `struct Size(u64)`, stands under the key `value`.
        _ => match node.table(&["type", "value"])?.get("value") {
            Some(value) => return (plugin.configure)(pager, value),
            None if matches!(shape, TypeShape::Optional(_)) => ConfigValue::Null,
            None => return Err(node.error(r#"the key "value" is required"#)),
        },
    };
    (plugin.configure)(pager, &node.with_value(&settings))
}

pub(super) fn type_name(node: &Node<'_>) -> Result<String> {
    if let ConfigValue::Text(name) = node.value {
        return Err(node.expected(&format!("a table, as in {{ type = {} }}", quoted(name))));
    }
    let entries = node.entries()?;
    let tag = entries.iter().find(|(key, _)| *key == "type");
    let (_, tag) = tag.ok_or_else(|| node.error(r#"the key "type" is required"#))?;
    tag.read()
}

fn find_linked(node: &Node<'_>, kind: PluginKind, name: &str) -> Result<Plugin> {
    let linked = Plugin::all();
    let of_kind = linked.iter().filter(|plugin| plugin.kind() == kind);
    if let Some(plugin) = of_kind.clone().find(|plugin| plugin.name() == name) {
        return Ok(*plugin);
    }
    let known: Vec<&str> = of_kind.map(Plugin::name).collect();
    if let Some(other) = linked.iter().find(|plugin| plugin.name() == name) {
        return Err(node.error(format!(
            "{} is a {}, not a {kind}",
            quoted(name),
            other.kind()
        )));
    }
    let mut message = unknown("type", name, known.iter().copied());
    if name.contains('.') || nearest(name, &known).is_none() {
        message += if message.ends_with('?') { " " } else { ". " };
        message += "A plugin from another crate is linked only if the program names that crate, \
                    as with `use their_crate as _;`";
    }
    Err(node.error(message))
}
