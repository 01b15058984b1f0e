//! Reading a `{ type = "…" }` table.

use serde::de::DeserializeOwned;

use super::suggest::nearest;
use super::{Node, Value, unknown};
use crate::Result;
use crate::error::quoted;
use crate::plugin::{Plugin, PluginKind};

pub(super) fn read<T: DeserializeOwned>(node: &Node<'_>, kind: PluginKind) -> Result<T> {
    check_linked(node, kind, &type_name(node)?)?;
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

fn check_linked(node: &Node<'_>, kind: PluginKind, name: &str) -> Result<()> {
    let linked = Plugin::all();
    let (named, others): (Vec<&Plugin>, Vec<&Plugin>) =
        linked.iter().partition(|plugin| plugin.name() == name);
    let matching = named.iter().filter(|plugin| plugin.kind() == kind);
    let modules: Vec<&str> = matching.map(|plugin| plugin.module()).collect();
    let message = match (modules.as_slice(), named.first()) {
        ([_], _) => return Ok(()),
        ([], Some(other)) => format!("{} is a {}, not a {kind}", quoted(name), other.kind()),
        ([], None) => {
            let known = others.iter().filter(|plugin| plugin.kind() == kind);
            let known: Vec<&str> = known.map(|plugin| plugin.name()).collect();
            let mut message = unknown("type", name, known.iter().copied());
            if name.contains('.') || nearest(name, &known).is_none() {
                message += if message.ends_with('?') { " " } else { ". " };
                message += "A plugin from another crate is linked only if the program names that \
                            crate, as with `use their_crate as _;`";
            }
            message
        }
        _ => format!(
            "the {kind} {} is registered more than once, by {}",
            quoted(name),
            modules.join(" and "),
        ),
    };
    Err(node.error(message))
}
