//! This names no plugin's type, so under LTO it shows that the linker keeps them.

use acme_pager_plugins as _;
use pagerkit::{Pagers, Plugin, config};

#[test]
fn the_plugins_work_from_toml() {
    let pagers = Pagers::from(config::load("pagers.toml").unwrap());
    let page = pagers
        .default_pager()
        .locate(100, "/?view=compact&page=2")
        .unwrap();
    assert_eq!((page.first_item(), page.last_item()), (Some(3), Some(9)));
    let series = page.series().into_iter().map(|link| link.unwrap().number());
    assert_eq!(Vec::from_iter(series), [1, 2, 3, 4, 6]);
}

#[test]
fn the_listing_and_the_schema_have_ours_and_theirs() {
    let (plugins, schema) = (Plugin::all(), config::schema());
    let ours = [
        "balanced",
        "bounds",
        "equally_paged",
        "fixed_count",
        "last_page_merged",
        "request",
        "sizes",
        "slots",
        "unpaged",
    ];
    for name in ours
        .into_iter()
        .chain(["acme.compact", "acme.doubling", "acme.growing"])
    {
        assert!(plugins.iter().any(|plugin| plugin.name() == name), "{name}");
        assert!(schema.contains(&format!(r#""const": "{name}""#)), "{name}");
    }
    assert!(schema.contains(r#""step""#));
}

#[test]
fn their_settings_are_checked_as_ours_are() {
    let error = config::from_toml("[pagers.a.strategy]\ntype = 'acme.growing'\nstepp = 1");
    let message = r#"line 3: pagers.a.strategy.stepp: unknown key "stepp"; did you mean "step"?"#;
    assert_eq!(error.unwrap_err().to_string(), message);
}
