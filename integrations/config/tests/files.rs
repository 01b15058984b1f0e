//! Files, as people save them and get them wrong.

use pagerkit_config::{from_json, from_toml, from_yaml, load};
use pagerkit_core::{Config, Pagers};
use pagerkit_strategies as _;

const TOML: &str = "# é\ndefault = 'b'\n[pagers.a]\n[pagers.b]\nper_page = 7\nmerge = 0.5\n\
                    count.capped = 9\nurl = { key = 'sidé', keep = ['q'] }\n";
const YAML: &str = "default: b\npagers:\n  a: ~\n  b:\n    per_page: 7\n    merge: 0.5\n    \
                    max_items:\n    count: !capped 9\n    url: { key: sidé, keep: [q] }\n";
const JSON: &str = r#"{ "$schema": "pagerkit.json", "default": "b", "pagers": { "a": null, "b": {
    "per_page": "7", "merge": 0.5, "count": { "capped": 9.0 }, "url": { "key": "sidé", "keep": ["q"] } } } }"#;

fn load_bytes(name: &str, bytes: impl AsRef<[u8]>) -> Result<Config, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    let prefix = folder.path().join("").display().to_string();
    load(folder.path().join(name)).map_err(|error| error.to_string().replace(&prefix, ""))
}

/// All that a config's pagers are, for comparing two of them.
fn meaning(config: Config) -> String {
    format!("{:?}", Pagers::from(config))
}

#[test]
fn every_format_encoding_and_line_end_loads_the_same() {
    let expected = meaning(from_toml(TOML).unwrap());
    for (name, text) in [
        ("p.toml", TOML),
        ("P.TOML", TOML),
        ("p.yaml", YAML),
        ("p.Yml", YAML),
        ("p.json", JSON),
    ] {
        for (mark, line_end) in [("", "\n"), ("\u{feff}", "\r\n"), ("", "\r")] {
            let text = format!("{mark}{}", text.replace('\n', line_end));
            let utf16 = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
            for bytes in [
                utf16(u16::to_le_bytes),
                utf16(u16::to_be_bytes),
                Vec::from(&*text),
            ] {
                assert_eq!(
                    meaning(load_bytes(name, bytes).unwrap()),
                    expected,
                    "{name}"
                );
            }
        }
    }
}

#[test]
fn a_config_serialises_to_what_loads_the_same() {
    for config in [
        from_toml(TOML),
        from_yaml(YAML),
        from_json(JSON),
        from_toml(""),
    ] {
        let config = config.unwrap();
        let reloaded = [
            from_toml(&toml::to_string(&config).unwrap()),
            from_yaml(&yaml_serde::to_string(&config).unwrap()),
            from_json(&serde_json::to_string(&config).unwrap()),
        ];
        for again in reloaded {
            assert_eq!(meaning(again.unwrap()), meaning(config.clone()));
        }
    }
}

#[test]
fn an_empty_file_is_one_default_pager() {
    let files = [
        ("p.toml", ""),
        ("p.json", " \n"),
        ("p.json", "\u{feff}"),
        ("p.yml", "# no\n"),
        ("p.yml", "pagers:"),
    ];
    for (name, text) in files {
        assert_eq!(
            meaning(load_bytes(name, text).unwrap()),
            meaning(Config::default())
        );
    }
}

#[test]
fn yaml_pagers_can_share_settings() {
    let shared = "pagers:\n  default: &base { per_page: 7 }\n  b: { <<: *base, key: b }";
    let pagers = Pagers::from(from_yaml(shared).unwrap());
    assert_eq!(
        pagers.get("b").unwrap().window("/?b=3").unwrap().offset(),
        14
    );
}

#[test]
fn an_error_gives_the_file_line_and_key() {
    let cases = [
        (
            "p.toml",
            "\n[pagers.a]\n\nperpage = 1",
            r#"4: pagers.a.perpage: unknown key "perpage"; did you mean "per_page"?"#,
        ),
        (
            "p.toml",
            "[pagers.a.url]\nunit = 'ofset'",
            r#"2: pagers.a.url.unit: unknown value "ofset"; did you mean "offset"?"#,
        ),
        (
            "p.toml",
            "[pagers.a]\nmerge = 1\nstrategy.type = 'balanced'",
            "2: pagers.a.merge: this shorthand conflicts with strategy",
        ),
        (
            "p.toml",
            "\n[pagers.a]\n[pagers.b]",
            r#"2: pagers: there are 2 pagers and no default; add default = "a""#,
        ),
        (
            "p.toml",
            "\ndefault = 'blag'\n[pagers.blog]",
            r#"2: default: unknown pager "blag"; did you mean "blog"?"#,
        ),
        (
            "p.toml",
            "[pagers.a]\n\nkey = ''",
            "3: pagers.a.key: a parameter's name cannot be empty",
        ),
        (
            "p.toml",
            "[pagers.a]\ndefault = 'a'",
            "2: pagers.a.default: unknown key",
        ),
        (
            "p.toml",
            "[[pagers.a.decorators]]\ntype = 'bounds'\n[[pagers.a.decorators]]\ntype = 'request'\nstrct = true",
            r#"5: pagers.a.decorators[1].strct: unknown key "strct"; did you mean "strict"?"#,
        ),
        (
            "p.toml",
            "[pagers.a.strategy]\ntype = 'fixed_count'\npage = 3",
            r#"3: pagers.a.strategy.page: unknown key "page"; did you mean "pages"?"#,
        ),
        (
            "p.toml",
            "[pagers.a.strategy]\ntype = 'fixed_count'\npages = 0",
            "3: pagers.a.strategy.pages: must be at least 1",
        ),
        (
            "p.toml",
            "[pagers.a]\ncount = 'none'\nstrategy.type = 'balanced'",
            r#"2: pagers.a.count: cannot be "none""#,
        ),
        ("p.toml", "[pagers.a]\nper_page = = 1", "2: invalid TOML"),
        (
            "p.yml",
            "pagers:\n  a:\n    strategy:\n      type: balance",
            r#"3: pagers.a.strategy: unknown type "balance"; did you mean "balanced"?"#,
        ),
        (
            "p.yml",
            "pagers:\n  a:\n    decorators:\n      - type: bounds\n      - type: acme.x",
            "5: pagers.a.decorators[1]: unknown type",
        ),
        (
            "p.yml",
            "pagers:\n  a:\n    perpage:",
            "3: pagers.a.perpage: unknown key",
        ),
        ("p.yml", "pagers:\n  a: [", "3: invalid YAML"),
        (
            "p.json",
            "{\"pagers\": {\n\"a\": {\n\"per_page\":\n0}}}",
            "3: pagers.a.per_page: must be at least 1",
        ),
        (
            "p.json",
            "{\"pagers\": {\"a\": {},\n\"a\": {}}}",
            r#"2: invalid JSON: the key "a" is set twice"#,
        ),
        ("p.json", "{}\n{}", "2: invalid JSON: trailing characters"),
        ("p.ini", "", " its name must end in .toml"),
    ];
    for (name, text, start) in cases {
        let message = load_bytes(name, text).unwrap_err();
        assert!(message.starts_with(&format!("{name}:{start}")), "{message}");
    }
}

#[test]
fn a_syntax_error_names_a_cause_that_is_hard_to_see() {
    let cases = [
        (from_toml("default =\u{a0}'a'"), "no-break space"),
        (from_toml("default = “a”"), "curly quotes"),
        (from_yaml("pagers:\n\ta: ~"), "indent with spaces"),
        (from_json("// pagers\n{}"), "no comment here"),
    ];
    for (result, cause) in cases {
        assert!(result.unwrap_err().to_string().ends_with(cause), "{cause}");
    }
}

#[test]
fn the_settings_of_a_crate_that_is_not_linked_name_its_feature() {
    let message = from_toml("[pagers.a.html]").unwrap_err().to_string();
    assert_eq!(
        message,
        r#"line 1: pagers.a.html: this needs pagerkit's "html" feature"#
    );
}

#[test]
fn a_file_that_cannot_be_read_says_why() {
    assert!(
        load("missing.toml")
            .unwrap_err()
            .to_string()
            .starts_with("missing.toml: cannot read it")
    );
    let message = load_bytes("p.toml", b"\n# caf\xe9").unwrap_err();
    assert_eq!(
        message,
        "p.toml:2: this is neither UTF-8 nor UTF-16; save the file as UTF-8"
    );
    let after_a_real_replacement = load_bytes("p.toml", b"# \xef\xbf\xbd\n\n# \xe9");
    assert!(
        after_a_real_replacement
            .unwrap_err()
            .starts_with("p.toml:3:")
    );
    assert!(
        load_bytes("p.toml", vec![b' '; 5 << 20])
            .unwrap_err()
            .ends_with("over 4 MiB")
    );
    for (name, start) in [("p.toml", "a = "), ("p.json", ""), ("p.yml", "")] {
        assert!(load_bytes(name, format!("{start}{}", "[".repeat(2000))).is_err());
    }
}
