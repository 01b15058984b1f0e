//! A plugin's settings can have any shape that serde derives.

use std::collections::BTreeMap;

use pagerkit::config;
use pagerkit::decorator::Decorator;
use serde::Deserialize;

macro_rules! plugins {
    ($($name:literal $type:ident: $item:item)*) => {$(
        #[derive(Debug, Deserialize)]
        #[allow(dead_code)]
        $item

        impl Decorator for $type {}

        pagerkit::register!(Decorator for $type { name: $name, summary: "", example: "{}" });
    )*};
}

plugins! {
    "t.unit" Unit: struct Unit;
    "t.fields" Fields: #[serde(deny_unknown_fields)] struct Fields { a: u8, b: Option<String> }
    "t.wrapper" Wrapper: struct Wrapper(Fields);
    "t.number" Number: struct Number(u8);
    "t.pair" Pair: struct Pair(u8, String);
    "t.map" Map: struct Map(BTreeMap<String, u8>);
    "t.flat" Flat: struct Flat { c: bool, #[serde(flatten)] rest: BTreeMap<String, u8> }
    "t.tagged" Tagged: #[serde(tag = "mode")] enum Tagged { Fast { a: u8 }, Slow }
    "t.either" Either: #[serde(untagged)] enum Either { A { a: u8 }, B { b: bool } }
    "t.choice" Choice: enum Choice { Left(u8), Right { a: u8 } }
}

#[test]
fn each_shape_is_read() {
    for (settings, wanted) in [
        ("type = 't.unit'", "Unit"),
        ("a = 1, type = 't.fields'", "Fields { a: 1, b: None }"),
        (
            "type = 't.wrapper', a = 2",
            "Wrapper(Fields { a: 2, b: None })",
        ),
        ("type = 't.number', value = 3", "Number(3)"),
        ("type = 't.pair', value = [4, 'x']", r#"Pair(4, "x")"#),
        ("type = 't.map', x = 5", r#"Map({"x": 5})"#),
        (
            "type = 't.flat', c = true, y = 6",
            r#"Flat { c: true, rest: {"y": 6} }"#,
        ),
        ("type = 't.tagged', mode = 'Fast', a = 7", "Fast { a: 7 }"),
        ("type = 't.either', b = true", "B { b: true }"),
        ("type = 't.choice', Left = 8", "Left(8)"),
        ("type = 't.choice', Right = { a = 9 }", "Right { a: 9 }"),
    ] {
        let text = format!("pagers.p.decorators = [{{ {settings} }}]");
        let read = format!("{:?}", config::from_toml(&text));
        assert!(
            read.starts_with("Ok") && read.contains(wanted),
            "{settings}: {read}"
        );
    }
}
