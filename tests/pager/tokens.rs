//! Which tokens are accepted, and what is said of the others.

use pagerkit::adapter::{self, Sort};
use pagerkit::{Config, ErrorKind, Pager, Request, config};
use serde_json::json;

use crate::fixture::{Row, pager, rows, sorted_page};

const SECRET: &str = "cursor.secret = 'correct horse battery staple'";

fn by(settings: &str) -> Pager {
    pager(&format!(
        "paging = 'cursor'\nper_page = 2\nurl.size_key = 'n'\n{settings}"
    ))
}

fn token(pager: &Pager) -> String {
    sorted_page(pager, &rows(9), "/?sort=rank")
        .unwrap()
        .next_cursor()
        .unwrap()
        .to_owned()
}

fn outcome(pager: &Pager, token: &str) -> Result<Vec<u32>, ErrorKind> {
    let page = sorted_page(pager, &rows(9), Request::new().sort("rank").cursor(token));
    page.map(|page| page.into_items())
        .map_err(|error| error.kind())
}

#[test]
fn tokens_of_version_one_still_open() {
    assert_eq!(token(&by("")), "AQA8dcv8lI4ABL1tdUg");
    assert_eq!(
        outcome(
            &by(SECRET),
            "AhhclggnzNWA3tiXju2r503D-6jXnBFXZLULfCMtmaVX4e3LXaff0PWYBvnKqMxdxoWu4c4gLg"
        ),
        Ok(vec![8, 1])
    );
}

#[test]
fn no_change_of_one_character_is_accepted() {
    let alphabet = ('a'..='z')
        .chain('A'..='Z')
        .chain('0'..='9')
        .chain("-_=+/ é".chars());
    for pager in [by(""), by(SECRET)] {
        let token = token(&pager);
        assert_eq!(outcome(&pager, &token), Ok(vec![8, 1]));
        for at in 0..token.len() {
            let (before, after) = (&token[..at], &token[at + 1..]);
            let replaced = alphabet
                .clone()
                .map(|letter| format!("{before}{letter}{after}"));
            let resized = [
                format!("{before}{after}"),
                format!("{before}A{}", &token[at..]),
                before.into(),
            ];
            for changed in replaced
                .chain(resized)
                .filter(|changed| *changed != token && !changed.is_empty())
            {
                assert_eq!(
                    outcome(&pager, &changed),
                    Err(ErrorKind::InvalidCursor),
                    "{changed}"
                );
            }
        }
    }
}

#[test]
fn junk_forgeries_and_other_types_are_invalid() {
    let other_secret = by("cursor.secret = 'another secret, just as long'");
    for junk in [
        "anVuayBqdW5rIGp1bms",
        &"A".repeat(1 << 20),
        &token(&by("")),
        &token(&other_secret),
    ] {
        assert_eq!(outcome(&by(SECRET), junk), Err(ErrorKind::InvalidCursor));
    }
    let as_text = Sort::new()
        .key("rank", |row: &Row| format!("{:?}", row.1))
        .nulls_last()
        .unique("id", |row| row.0);
    let page = by("")
        .paginate(adapter::sorted(&rows(9), &as_text), "/?sort=rank")
        .unwrap()
        .map(drop);
    assert_eq!(
        outcome(&by(""), page.next_cursor().unwrap()),
        Err(ErrorKind::InvalidCursor)
    );
}

#[test]
fn a_token_is_bound_to_the_sort_and_the_filter_but_not_the_size() {
    let (pager, rows) = (by(""), rows(9));
    let send = |query: &str| Request::from(format!("/?{query}&cursor={}", token(&pager)));
    assert_eq!(
        sorted_page(&pager, &rows, send("sort=rank+asc,id&n=3"))
            .unwrap()
            .items(),
        [8, 1, 5]
    );
    for request in [
        send("sort=score"),
        send("sort=-rank"),
        send("sort=rank").identity("red"),
    ] {
        let problem = json!(sorted_page(&pager, &rows, request).unwrap_err().problem());
        assert_eq!(
            (&problem["status"], &problem["parameter"]),
            (&json!(400), &json!("cursor"))
        );
        assert_eq!(problem["code"], "mismatched_cursor");
    }
}

#[test]
fn an_old_secret_opens_tokens_but_seals_none() {
    let rotated = by(
        "cursor = { secret = 'the new secret of the week', old_secrets = ['correct horse battery staple'] }",
    );
    assert_eq!(outcome(&rotated, &token(&by(SECRET))), Ok(vec![8, 1]));
    assert_eq!(
        outcome(&by(SECRET), &token(&rotated)),
        Err(ErrorKind::InvalidCursor)
    );
}

#[test]
fn an_old_token_is_expired() {
    let [short, long] =
        [1, 3600].map(|seconds| by(&format!("{SECRET}\ncursor.expires_after = {seconds}")));
    let token = token(&short);
    std::thread::sleep(std::time::Duration::from_secs(2));
    assert_eq!(outcome(&short, &token), Err(ErrorKind::ExpiredCursor));
    assert_eq!(outcome(&long, &token), Ok(vec![8, 1]));
}

#[test]
fn no_secret_is_printed_or_saved() {
    let text = "[pagers.a.cursor]\nsecret = 'hunter2 hunter2 hunter2'\nold_secrets = ['hunter1 hunter1 hunter1']";
    let config: Config = config::from_toml(text).unwrap();
    let saved = toml::to_string(&config).unwrap();
    assert!(!format!("{saved}{config:?}").contains("hunter"));
    assert!(
        config::from_toml(&saved)
            .unwrap_err()
            .to_string()
            .ends_with("set it again")
    );
}

#[test]
fn weak_settings_are_refused() {
    let cases = [
        (
            "secret = 'short'",
            "secret: a secret must have at least 16 bytes",
        ),
        ("expires_after = 9", "expires_after: this needs a secret"),
        (
            "secret_env = 'PAGERKIT_UNSET'",
            r#"secret_env: "PAGERKIT_UNSET" is not set"#,
        ),
        (
            "secret_env = 'the secret itself'",
            "secret_env: it must name a variable of the environment that is set",
        ),
    ];
    for (settings, message) in cases {
        let error = config::from_toml(&format!("[pagers.a.cursor]\n{settings}")).unwrap_err();
        assert_eq!(
            error.to_string(),
            format!("line 2: pagers.a.cursor.{message}")
        );
    }
}
