//! The JSON Schema: the core's keys from `schema.json`, and a branch for each linked plugin.

use pagerkit_core::{Config, Plugin, PluginKind};
use serde::Deserialize;
use serde_json::{Map, Value, json};

/// The JSON Schema (draft 7) of a config, with every plugin that is linked into this program.
///
/// It is for editors. It describes each value's plain form, although a quoted number loads too.
///
/// ```
/// assert!(pagerkit_config::schema().contains(r#""const": "bounds""#));
/// ```
pub fn schema() -> String {
    let mut schema: Value = serde_json::from_str(include_str!("schema.json")).expect("it is JSON");
    for kind in [
        PluginKind::Strategy,
        PluginKind::Series,
        PluginKind::Decorator,
    ] {
        let plugins = Plugin::all()
            .into_iter()
            .filter(|plugin| plugin.kind() == kind);
        let branches: Vec<Value> = plugins.map(of_plugin).collect();
        schema["definitions"][kind.to_string()] = json!({ "oneOf": branches });
    }
    merge(&mut schema, json!(Config::registered_schema()));
    format!("{schema:#}")
}

fn merge(schema: &mut Value, more: Value) {
    match more {
        Value::Object(entries) if schema.is_object() => {
            (entries.into_iter()).for_each(|(key, value)| merge(&mut schema[key], value))
        }
        value => *schema = value,
    }
}

fn of_plugin(plugin: Plugin) -> Value {
    let mut schema = json!(plugin.schema());
    schema["description"] = plugin.summary().into();
    schema["properties"]["type"] = json!({ "const": plugin.name() });
    schema["required"] = json!(["type"]);
    if let Some(example) = parse_example(plugin).filter(|example| loads(plugin, example)) {
        let is_required = |key: &&String| {
            let mut without = example.clone();
            without.remove(*key);
            !loads(plugin, &without)
        };
        schema["required"] = json!(example.keys().filter(is_required).collect::<Vec<_>>());
        schema["examples"] = json!([example]);
    }
    schema
}

fn parse_example(plugin: Plugin) -> Option<Map<String, Value>> {
    Map::deserialize(toml::de::ValueDeserializer::parse(plugin.example()).ok()?).ok()
}

fn loads(plugin: Plugin, settings: &Map<String, Value>) -> bool {
    let pager = match plugin.kind() {
        PluginKind::Decorator => json!({ "decorators": [settings] }),
        kind => json!({ kind.to_string(): settings }),
    };
    Config::deserialize(json!({ "pagers": { "example": pager } })).is_ok()
}
