//! A section of another crate is read, checked and described as pagerkit's own are.

use acme_pager_plugins::Audit;
use pagerkit::Pagers;
use pagerkit::config;

#[test]
fn a_pager_carries_its_section() {
    let text = "[pagers.feed.acme-audit]\nfrom_page = 3";
    let pagers = Pagers::from(config::from_toml(text).unwrap());
    let pager = pagers.default_pager();
    let is_recorded = |number: u64| Audit::records(pager, &pager.locate(100, number).unwrap());
    assert_eq!([2, 3].map(is_recorded), [false, true]);
}

#[test]
fn mistakes_are_named_and_the_schema_has_it() {
    for (text, wanted) in [
        (
            "pagers.feed.acme-audi.from_page = 3",
            r#"did you mean "acme-audit""#,
        ),
        (
            "pagers.feed.acme-audit.from_pag = 3",
            r#"did you mean "from_page""#,
        ),
        (
            "pagers.feed.acme-audit.from_page = 'x'",
            "pagers.feed.acme-audit.from_page",
        ),
    ] {
        let error = config::from_toml(text).unwrap_err().to_string();
        assert!(error.contains(wanted), "{error}");
    }
    assert!(config::schema().contains("Which page views are recorded."));
}
