//! Named pagers from serde.

use pagerkit::strategy::LastPageMerged;
use pagerkit::url::UrlScheme;
use pagerkit::{Config, ErrorKind, Pager, Pagers};

use crate::fixture::{pager, table};

fn load(text: &str) -> Result<Pagers, String> {
    let config: Result<Config, _> = toml::from_str(text);
    config
        .map(Pagers::from)
        .map_err(|error| error.message().to_owned())
}

#[test]
fn the_default_is_named_or_obvious() {
    let cases = [
        ("", 25),
        ("pagers.a.per_page = 3", 3),
        ("pagers = { a.per_page = 3, default.per_page = 4 }", 4),
        (
            "default = 'b'\npagers = { a.per_page = 3, b.per_page = 5 }",
            5,
        ),
    ];
    for (text, size) in cases {
        assert_eq!(
            load(text).unwrap().default_pager().window(1).unwrap().len(),
            size
        );
    }
}

#[test]
fn an_unknown_name_suggests_another() {
    let error = load("[pagers.comments]")
        .unwrap()
        .get("coments")
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"unknown pager "coments"; did you mean "comments"?"#
    );
}

#[test]
fn shorthands_and_defaults_equal_their_long_forms() {
    let cases = [
        ("key = 'c'", "url.key = 'c'"),
        (
            "merge = 3",
            "strategy = { type = 'last_page_merged', threshold = 3 }",
        ),
        (
            "redirect = true",
            "decorators = [{ type = 'bounds', action = 'redirect' }]",
        ),
        ("redirect = false", ""),
        (
            "",
            "per_page = 25\nmax_per_page = 100\ncount = 'exact'\ndecorators = []
             strategy.type = 'equally_paged'\nseries = { type = 'slots', size = 7 }
             url = { mode = 'query', key = 'page', unit = 'page', omit_first = false }",
        ),
    ];
    for (short, long) in cases {
        for url in ["/?page=2&c=3", "/?page=11", "/?page=99"] {
            let json = |settings| match pager(settings).paginate(table(252), url) {
                Ok(page) => serde_json::to_string(&page).unwrap(),
                Err(error) => error.to_string(),
            };
            assert_eq!(json(short), json(long));
        }
    }
}

#[test]
fn a_wrong_setting_is_named() {
    let cases = [
        ("per_page = 0", "per_page: must be at least 1, not 0"),
        ("per_page = -1", "per_page: cannot be negative"),
        (
            "per_page = 2.5",
            "per_page: expected a whole number, not 2.5",
        ),
        (
            "perpage = 2",
            r#"perpage: unknown key "perpage"; did you mean "per_page"?"#,
        ),
        (
            "max_per_page = 5",
            "max_per_page: must be at least per_page",
        ),
        ("merge = -1", "merge: must be a number of items or a share"),
        ("merge = nan", "merge: must be a number of items or a share"),
        ("url.base = 'example.com'", "url.base: must start with /"),
        ("count = 'all'", r#"count: unknown value "all""#),
        ("count.capped = 0", "count.capped: must be at least 1"),
        (
            "url = { mode = 'path', template = '/p' }",
            r#"url.template: "/p" has no {page}"#,
        ),
        (
            "url.size_key = 'page'",
            r#"url.size_key: "page" is already the key"#,
        ),
        (
            "series = { type = 'slots', size = 0 }",
            "series.size: must be from 1",
        ),
        (
            "strategy.type = 'last_page_merged'",
            r#"strategy: the key "threshold" is required"#,
        ),
        (
            "strategy.type = 'last_page_merge'",
            r#"strategy: unknown type "last_page_merge"; did you mean "last_page_merged"?"#,
        ),
        (
            "decorators = [{ type = 'bounds', action = 'x' }]",
            "decorators[0].action: unknown value",
        ),
        (
            "key = 'a'\nurl.key = 'b'",
            "key: this shorthand conflicts with url.key",
        ),
        (
            "merge = 1\nstrategy.type = 'equally_paged'",
            "merge: this shorthand conflicts",
        ),
        (
            "redirect = true\ndecorators = [{ type = 'bounds' }]",
            "redirect: this shorthand conflicts",
        ),
    ];
    for (settings, start) in cases {
        let message = load(&format!("[pagers.blog]\n{settings}")).unwrap_err();
        assert!(
            message.starts_with(&format!("pagers.blog.{start}")),
            "{message}"
        );
    }
}

#[test]
fn code_is_checked_as_config_is() {
    let errors = [
        Pager::new(0).unwrap_err(),
        LastPageMerged::new(-0.5).unwrap_err(),
        LastPageMerged::new(f64::NAN).unwrap_err(),
        Pager::builder()
            .url(UrlScheme::path("/page"))
            .build()
            .unwrap_err(),
    ];
    assert_eq!(errors.map(|error| error.kind()), [ErrorKind::Config; 4]);
}
