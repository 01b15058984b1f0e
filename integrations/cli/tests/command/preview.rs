//! `preview`, `check` and the other commands that need no database.

use std::process::{Command, Stdio};

use serde_json::{Value, json};

const CONFIG: &str = "
    default = 'list'
    pagers.list = { per_page = 10, redirect = true }
    pagers.api = { count = 'none', decorators = [{ type = 'request', strict = true }, { type = 'bounds' }] }
    pagers.feed = { paging = 'cursor', per_page = 2 }
    pagers.halves.strategy = { type = 'fixed_count', pages = 2 }
";

/// Runs the command beside `pagers.toml`, and gives its output or its error.
fn run(arguments: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("pagers.toml"), CONFIG).unwrap();
    std::fs::write(
        folder.path().join("bad.yml"),
        "pagers:\n  a:\n    per_page: 0",
    )
    .unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_pagerkit"));
    let output = command
        .args(arguments.split(' '))
        .current_dir(&folder)
        .output()
        .unwrap();
    let [out, error] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(
        (output.status.success(), out.is_empty()),
        (error.is_empty(), !error.is_empty())
    );
    if error.is_empty() {
        Ok(out)
    } else {
        Err(error)
    }
}

fn preview_json(arguments: &str) -> Value {
    let output = run(&format!(
        "preview --config pagers.toml --format json {arguments}"
    ));
    serde_json::from_str(&output.unwrap()).unwrap()
}

#[test]
fn the_text_shows_the_page_and_its_links() {
    let lines = [
        "Page 1 of 40: items 1 to 25 of 1000\n",
        "pages  [1] 2 3 4 5 … 40",
        "first  /?page=1",
        "prev   none",
        "self   /?page=1",
        "next   /?page=2",
        "last   /?page=40\n",
    ];
    assert_eq!(run("preview --total 1000").unwrap(), lines.join("\n"));
}

#[test]
fn the_json_is_the_page_or_a_redirect() {
    let page = preview_json("--total 1000000000000000000 --url /x?page=100000000000000000");
    assert_eq!(page["items"][9], 10_u64.pow(18));
    assert_eq!(
        preview_json("--total 65 --url /x?page=9"),
        json!({ "redirect": "/x?page=7" })
    );
    assert_eq!(
        preview_json("--total 65 --pager api")["page"]["total"],
        json!(null)
    );
}

#[test]
fn the_html_is_in_the_language_asked_for() {
    let html = run("preview --total 21 --format html --lang ru").unwrap();
    assert!(html.contains(">Всего 21 результат</p>\n<nav "), "{html}");
}

#[test]
fn a_cursor_pager_can_be_followed() {
    let follow = |page: &Value, link: &str| {
        preview_json(&format!(
            "--pager feed --total 9 --url {}",
            page["links"][link].as_str().unwrap()
        ))
    };
    let first = preview_json("--pager feed --total 9");
    assert_eq!(follow(&first, "next")["items"], json!([3, 4]));
    assert_eq!(
        follow(&follow(&first, "last"), "prev")["items"],
        json!([6, 7])
    );
}

#[test]
fn each_error_is_a_message_that_names_its_cause() {
    let cases = [
        (
            "check bad.yml",
            "bad.yml:3: pagers.a.per_page: must be at least 1",
        ),
        (
            "check missing\x1b.toml",
            "missing\\u{1b}.toml: cannot read it",
        ),
        ("preview --total -1", "expected a whole number from 0"),
        (
            "preview --config pagers.toml --total 1 --pager apo",
            r#"did you mean "api"?"#,
        ),
        (
            "preview --config pagers.toml --total 1 --pager api --url /?page=x",
            "page: expected",
        ),
        (
            "preview --config pagers.toml --total 1 --pager api --url /?page=2",
            "at /?page=1",
        ),
        (
            "preview --config pagers.toml --total 1000000000000 --pager halves",
            "too many to preview",
        ),
    ];
    for (arguments, cause) in cases {
        let message = run(arguments).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_other_commands_describe_config() {
    assert_eq!(
        run("check pagers.toml").unwrap(),
        "OK. Pagers: api, feed, halves, list (default)\n"
    );
    assert!(
        run("plugins")
            .unwrap()
            .contains(r#"{ type = "sizes", first = [5, 10] }"#)
    );
    assert!(run("schema").unwrap().contains(r#""const": "balanced""#));
    assert!(run("completions bash").unwrap().contains("--total"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    for arguments in [
        "schema",
        "plugins",
        "completions zsh",
        "preview --total 9 --format json",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(env!("CARGO_BIN_EXE_pagerkit"));
        command
            .args(arguments.split(' '))
            .stdout(writer)
            .stderr(Stdio::piped());
        let output = command.output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{arguments}"
        );
    }
}
