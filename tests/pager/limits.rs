//! The limits of `docs/limits.md` that no other module has.

use pagerkit::report::{Report, Source, Viewer};
use pagerkit::{Pager, config};

#[test]
fn a_url_past_its_limit_is_refused() {
    let url = |len: usize| format!("/?format=csv&q={}", "x".repeat(len - 13));
    assert!(Pager::default().window(url(65_536)).is_ok());
    let export = Report::new().write(
        &Source::adapter(move || Ok(Vec::<()>::new())),
        &url(65_537),
        &Viewer::new(),
        Vec::new(),
    );
    for error in [
        Pager::default().window(url(65_537)).unwrap_err(),
        export.unwrap_err(),
    ] {
        assert_eq!(
            (error.problem().status(), error.to_string().as_str()),
            (400, "the URL is longer than 64 KiB")
        );
    }
}

#[test]
fn deep_nesting_and_repeated_aliases_are_errors() {
    let nested = "[".repeat(100_000) + &"]".repeat(100_000);
    let laughs = String::from_iter((0..12).map(|level| {
        format!(
            "a{}: &a{0} [{}]\n",
            level + 1,
            format!("*a{level},").repeat(9)
        )
    }));
    for error in [
        config::from_toml(&format!("pagers = {nested}")),
        config::from_toml(&format!("{}a = 1", "a.".repeat(100_000))),
        config::from_json(&nested),
        config::from_yaml(&nested[99_000..101_000]),
        config::from_yaml(&nested),
        config::from_yaml(&format!("a0: &a0 x\n{laughs}")),
    ] {
        let error = error.unwrap_err().to_string();
        assert!(
            ["limit", "recurs"].iter().any(|word| error.contains(word)),
            "{error}"
        );
    }
}
