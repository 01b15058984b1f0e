//! The schema agrees with the loader.

use pagerkit_config::{from_toml, schema};
use pagerkit_core::{Plugin, PluginKind};
use pagerkit_strategies as _;
use serde_json::Value;

fn parsed_schema() -> Value {
    serde_json::from_str(&schema()).unwrap()
}

#[test]
fn it_accepts_what_loads_and_refuses_what_does_not() {
    let validator = jsonschema::validator_for(&parsed_schema()).unwrap();
    let examples = Plugin::all().into_iter().map(|plugin| match plugin.kind() {
        PluginKind::Decorator => (format!("decorators = [{}]", plugin.example()), true),
        kind => (format!("{kind} = {}", plugin.example()), true),
    });
    let cases = [
        (
            "count.capped = 5\nurl = { mode = 'path', template = '/{page}', extra.v = 2 }",
            true,
        ),
        ("strategy.type = 'unpaged'\nseries.type = 'slots'", true),
        ("per_page = 0", false),
        ("perpage = 1", false),
        ("strategy.type = 'fixed_count'", false),
        ("strategy.type = 'slots'", false),
        ("strategy = { type = 'sizes', first = [-1] }", false),
        ("strategy = { type = 'balanced', x = 1 }", false),
        ("decorators = [{ type = 'bounds', action = 'x' }]", false),
    ];
    for (settings, valid) in examples.chain(cases.map(|(settings, valid)| (settings.into(), valid)))
    {
        let text = format!("[pagers.a]\n{settings}");
        assert_eq!(from_toml(&text).is_ok(), valid, "{text}");
        assert_eq!(
            validator.is_valid(&toml::from_str(&text).unwrap()),
            valid,
            "{text}"
        );
    }
}

#[test]
fn it_has_the_keys_that_the_loader_has() {
    let tables = [
        ("", ""),
        ("pagers.a.", "/definitions/pager"),
        ("pagers.a.url.", "/definitions/url"),
    ];
    for (table, pointer) in tables {
        let error = from_toml(&format!("{table}zzzzzz = 1"))
            .unwrap_err()
            .to_string();
        let (_, listed) = error.split_once("expected one of ").unwrap();
        let mut loaded: Vec<&str> = listed
            .split(", ")
            .map(|key| key.trim_matches('"'))
            .collect();
        let schema = parsed_schema();
        let described = schema.pointer(pointer).unwrap()["properties"]
            .as_object()
            .unwrap();
        let mut described: Vec<&String> = described.keys().collect();
        loaded.sort();
        described.sort();
        assert_eq!(described, loaded);
    }
}
