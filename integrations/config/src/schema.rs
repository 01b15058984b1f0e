//! The JSON Schema: the core's keys from `schema.json`, and a branch for each linked plugin.

use pagerkit_core::__private::{ExtensionKey, Shape};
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
    for extension in ExtensionKey::linked() {
        if extension.key == "reports" {
            schema["properties"]["reports"]["additionalProperties"] =
                of_shape(&(extension.shape)());
            continue;
        }
        let settings = &mut schema["definitions"]["pager"]["properties"][extension.key];
        *settings = of_shape(&(extension.shape)());
        settings["type"] = json!(["object", "boolean"]);
        settings["description"] = extension.summary.into();
    }
    format!("{schema:#}")
}

fn of_plugin(plugin: Plugin) -> Value {
    let mut schema = match plugin.__shape() {
        shape @ Shape::Struct(_) => of_shape(&shape),
        _ => of_shape(&Shape::Map),
    };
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

fn of_shape(shape: &Shape) -> Value {
    match shape {
        Shape::Any => json!({}),
        Shape::Bool => json!({ "type": "boolean" }),
        Shape::Unsigned => json!({ "type": "integer", "minimum": 0 }),
        Shape::Signed => json!({ "type": "integer" }),
        Shape::Number => json!({ "type": "number" }),
        Shape::Text => json!({ "type": "string" }),
        Shape::Optional(inner) => of_shape(inner),
        Shape::List(item) => json!({ "type": "array", "items": of_shape(item) }),
        Shape::Map => json!({ "type": "object" }),
        Shape::Struct(fields) => {
            let fields = fields
                .iter()
                .map(|(name, shape)| ((*name).to_owned(), of_shape(shape)));
            let properties: Map<String, Value> = fields.collect();
            json!({ "type": "object", "additionalProperties": false, "properties": properties })
        }
        // A variant that has settings is a table under its name.
        Shape::Enum(names) => json!({ "anyOf": [
            { "enum": names },
            { "type": "object", "minProperties": 1, "maxProperties": 1, "propertyNames": { "enum": names } },
        ] }),
    }
}
