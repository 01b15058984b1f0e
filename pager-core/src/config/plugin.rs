//! Reading a `{ type = "…" }` table.

use serde::de::DeserializeOwned;

use super::suggest::nearest;
use super::{Node, Value, unknown};
use crate::Result;
use crate::error::quoted;
use crate::plugin::{Plugin, PluginKind, Shape};

pub(super) fn read<T: DeserializeOwned>(node: &Node<'_>, kind: PluginKind) -> Result<T> {
    let plugin = find_linked(node, kind, &type_name(node)?)?;
    // typetag hides the plugin's fields from the reader, which could suggest none of them.
    if let Shape::Struct(fields) = plugin.__shape() {
        let keys = fields.iter().map(|(key, _)| *key).chain(["type"]);
        node.table(&keys.collect::<Vec<&str>>())?;
    }
    node.read()
}

pub(super) fn type_name(node: &Node<'_>) -> Result<String> {
    if let Value::Text(name) = node.value {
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
