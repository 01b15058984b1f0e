//! `pagerkit audit`, against servers on loopback with planted faults.

use std::collections::HashMap;
use std::net::TcpListener;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::time::Duration;

use axum::extract::Query;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Redirect, Response};
use axum::{Json, Router};
use serde_json::{Value, json};

use crate::folder::Folder;

/// Serves until the runtime is dropped. `answer` is given the page's number, which is `page` or else 1.
fn serve(
    answer: impl Fn(u64, &HeaderMap) -> Response + Clone + Send + Sync + 'static,
) -> (tokio::runtime::Runtime, String) {
    let handler = move |Query(query): Query<HashMap<String, String>>, headers: HeaderMap| async move {
        answer(
            query.get("page").map_or(1, |page| page.parse().unwrap()),
            &headers,
        )
    };
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let listener = runtime
        .block_on(tokio::net::TcpListener::bind("127.0.0.1:0"))
        .unwrap();
    let origin = format!("http://{}", listener.local_addr().unwrap());
    runtime.spawn(axum::serve(listener, Router::new().fallback(handler)).into_future());
    (runtime, origin)
}

/// The exit code, and all that it prints.
fn run(arguments: &str) -> (i32, String) {
    let folder = Folder::with("");
    let output = folder
        .command(&format!("audit {arguments}"))
        .env("NO_PROXY", "*")
        .env("no_proxy", "*")
        .output()
        .unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

fn audit(flags: &str, answer: impl Fn(u64) -> Response + Clone + Send + Sync + 'static) -> Value {
    let (_server, origin) = serve(move |page, _| answer(page));
    let (code, printed) = run(&format!("{origin}/a --format json {flags}"));
    let json: Value = serde_json::from_str(&printed).unwrap_or_else(|_| panic!("{printed}"));
    assert_eq!(code, if json["faults"] == json!([]) { 0 } else { 3 });
    json
}

fn kinds(result: &Value) -> Vec<&str> {
    result["faults"]
        .as_array()
        .unwrap()
        .iter()
        .map(|fault| fault["kind"].as_str().unwrap())
        .collect()
}

/// One of six right pages of three items, which a test then spoils.
fn right(page: u64) -> Value {
    let link = |to: u64| (1..=6).contains(&to).then(|| format!("?page={to}"));
    let items = Vec::from_iter((1..=3).map(|at| json!({ "id": page * 3 - 3 + at })));
    json!({ "results": items, "count": 18, "next": link(page + 1), "previous": link(page - 1) })
}

fn spoiled(at: u64, pointer: &'static str, value: Value) -> impl Fn(u64) -> Response + Clone {
    move |page| {
        let mut body = right(page);
        if page == at || at == 0 {
            *body.pointer_mut(pointer).unwrap() = value.clone();
        }
        Json(body).into_response()
    }
}

#[test]
fn each_planted_fault_is_found_and_named() {
    let cases = [
        (9, "", json!(null), vec![], ""),
        (
            3,
            "/results/0/id",
            json!(6),
            vec!["repeated", "total", "repeated"],
            "6 on page 2, and again on page 3",
        ),
        (
            0,
            "/count",
            json!(19),
            vec!["total"],
            "the total is 19, but the forward walk found 18 different items",
        ),
        (0, "/count", json!(17), vec!["total"], "the total is 17"),
        (
            2,
            "/next",
            json!("?page=4"),
            vec!["total", "backward"],
            "7 only backward",
        ),
        (
            5,
            "/previous",
            json!("?page=3"),
            vec!["backward"],
            "10 only forward",
        ),
        (
            4,
            "/previous",
            json!(null),
            vec!["backward"],
            "9 items came only forward",
        ),
        (
            5,
            "/next",
            json!("?page=2"),
            vec!["loop"],
            "page 5 leads back to page 2",
        ),
        (
            5,
            "/next",
            json!("?page=2&nonce=1"),
            vec!["loop"],
            "page 5 leads back to page 2",
        ),
        (
            3,
            "/previous",
            json!("?page=3"),
            vec!["loop"],
            "on the backward walk",
        ),
        (
            4,
            "/results",
            json!("oops"),
            vec!["failed"],
            "page 4 of the forward walk could not be read",
        ),
    ];
    for (at, pointer, value, expected, words) in cases {
        let result = audit("", spoiled(at, pointer, value));
        assert!(
            kinds(&result) == expected && result.to_string().contains(words),
            "{pointer}: {result}"
        );
    }
}

#[test]
fn an_order_that_differs_backwards_is_a_fault() {
    static IS_BACK: AtomicBool = AtomicBool::new(false);
    let result = audit("", |page| {
        let mut body = right(page);
        if IS_BACK.fetch_or(page == 6, Ordering::Relaxed) && page == 2 {
            body["results"].as_array_mut().unwrap().reverse();
        }
        Json(body).into_response()
    });
    assert_eq!(
        result["faults"][0]["examples"][0],
        "item 4 is 4 forward, and 6 backward"
    );
}

#[test]
fn it_follows_a_link_header_a_given_path_or_a_token() {
    let by_header = |page: u64| {
        let next = format!(
            r#"</a?page={}>; rel="{}""#,
            page + 1,
            if page < 6 { "next" } else { "other" }
        );
        (
            [("link", next), ("x-total-count", "18".into())],
            Json(right(page)["results"].clone()),
        )
            .into_response()
    };
    let nested = |page: u64| {
        let (body, token) = (right(page), (page < 6).then(|| (page + 1).to_string()));
        Json(json!({ "hits": { "all": body["results"], "n": "18" }, "paging": { "on": { "href": body["next"] } }, "token": token })).into_response()
    };
    for result in [
        audit("", by_header),
        audit(
            "--next paging.on --items hits.all --total /hits/n --id id",
            nested,
        ),
        audit(
            "--next token --token-parameter page --items hits.all --total hits.n",
            nested,
        ),
    ] {
        assert_eq!(
            (&result["forward"], &result["total"]),
            (
                &json!({ "pages": 6, "items": 18, "reached_end": true }),
                &json!(18)
            )
        );
        assert!(kinds(&result).is_empty() && result["backward"].is_null());
    }
}

#[test]
fn a_page_limit_or_a_start_midway_is_no_fault_and_is_said() {
    let result = audit("--max-pages 4", spoiled(9, "", json!(null)));
    assert!(kinds(&result).is_empty() && result["notes"].to_string().contains("--max-pages"));
    assert_eq!(
        (&result["forward"]["pages"], &result["backward"]["pages"]),
        (&json!(4), &json!(4))
    );
    let (_server, origin) = serve(|page, _| Json(right(page)).into_response());
    let (code, printed) = run(&format!("{origin}/a?page=3"));
    assert!(
        code == 0
            && printed.contains("Items come before")
            && printed.ends_with("No fault was found.\n"),
        "{printed}"
    );
}

#[test]
fn pages_that_slow_down_are_a_fault_past_the_given_ratio() {
    let result = audit("--max-slowdown 2", |page| {
        std::thread::sleep(Duration::from_millis(if page > 3 { 400 } else { 0 }));
        let mut body = right(page);
        body["previous"] = Value::Null;
        Json(body).into_response()
    });
    assert_eq!(
        (kinds(&result), &result["times"][1]["first_page"]),
        (vec!["slow"], &json!(4))
    );
}

#[test]
fn it_asks_no_other_origin() {
    let other = TcpListener::bind("127.0.0.1:0").unwrap();
    let away = format!("http://{}/a", other.local_addr().unwrap());
    let by_link = audit("", spoiled(2, "/next", json!(away)));
    let by_redirect = audit("", move |page| {
        if page == 3 {
            Redirect::to(&away).into_response()
        } else {
            Json(right(page)).into_response()
        }
    });
    for result in [by_link, by_redirect] {
        assert!(
            kinds(&result) == ["failed"] && result.to_string().contains("another origin"),
            "{result}"
        );
    }
    other.set_nonblocking(true).unwrap();
    assert!(other.accept().is_err());
}

#[test]
fn it_sends_credentials_shows_none_and_waits_when_it_is_told_to() {
    static ASKED: AtomicU32 = AtomicU32::new(0);
    let (_server, origin) = serve(|page, headers| {
        match page {
        _ if headers["authorization"] != "Basic YW5uOnNlY3JldA==" || headers["x-key"] != "k" => {
            StatusCode::UNAUTHORIZED.into_response()
        }
        2 if ASKED.fetch_add(1, Ordering::Relaxed) == 0 => {
            (StatusCode::TOO_MANY_REQUESTS, [("retry-after", "0")]).into_response()
        }
        3 => Json(
            json!({ "results": [{ "id": "\u{9b}2J" }, { "id": "\u{9b}2J" }], "next": "?key=secret&page=4" }),
        )
        .into_response(),
        4 => StatusCode::BAD_GATEWAY.into_response(),
        _ => Json(right(page)).into_response(),
    }
    });
    let (code, printed) = run(&format!(
        "{}/a?key=secret -H 'X-Key: k' --delay 1",
        origin.replace("//", "//ann:secret@")
    ));
    assert!(
        code == 3 && printed.contains("?key=***&page=4: it answered 502") && printed.contains("2J"),
        "{printed}"
    );
    assert!(
        !printed.contains("secret") && !printed.contains('\u{9b}'),
        "{printed}"
    );
}

#[test]
fn an_audit_that_cannot_start_says_why() {
    let (_server, origin) = serve(|page, _| {
        if page == 2 {
            "<html>".into_response()
        } else if page == 77 {
            (
                StatusCode::BAD_REQUEST,
                Json(json!({ "detail": "no key is s3cret-key" })),
            )
                .into_response()
        } else if page == 78 {
            Json(json!({ "items": [1], "token": "AQAj" })).into_response()
        } else {
            Json(right(page)).into_response()
        }
    });
    for (arguments, words) in [
        (
            format!("{origin}/?page=77&key=s3cret-key"),
            "400 Bad Request: no key is ***",
        ),
        (
            format!("{origin}/?page=78 --next token"),
            "add --token-parameter",
        ),
        (format!("{origin}/?page=2"), "it is not JSON"),
        (format!("{origin} --next nxt"), r#"nothing at --next "nxt""#),
        (format!("{origin} --next count"), "is no link"),
        (
            format!("{origin}/?page=3 --prev back"),
            "the path of --prev",
        ),
        (
            format!("{origin} --items rows"),
            r#"no list at --items "rows""#,
        ),
        (format!("{origin} --id key"), r#"nothing at --id "key""#),
        (
            format!("{origin} --total all"),
            r#"no number at --total "all""#,
        ),
        (format!("{origin} -H token"), "--header must be"),
        (origin.replace("http://", ""), "must start with http"),
    ] {
        let (code, printed) = run(&arguments);
        assert!(
            code == 1 && printed.contains(words),
            "{arguments}: {printed}"
        );
    }
}

#[test]
fn our_own_pages_have_no_fault() {
    let folder = Folder::with(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, n); WITH RECURSIVE s(i) AS (SELECT 1 UNION SELECT i + 1 FROM s LIMIT 500) INSERT INTO t SELECT i, nullif(i % 5, 0) FROM s",
    );
    let server = folder.serve("db");
    for query in ["", "&cursor="] {
        let (code, printed) = run(&format!("'{}/t?format=json&sort=-n{query}'", server.origin));
        assert!(
            code == 0 && printed.contains("Backward  500 items"),
            "{printed}"
        );
    }
}

#[test]
fn lost_items_are_found_behind_links_that_never_end_and_errors_that_answer_200() {
    let endless = audit("", |page| {
        let items = if (1..=3).contains(&page) {
            right(page)["results"].clone()
        } else {
            json!([])
        };
        let links = json!({ "next": format!("?page={}", page + 1), "prev": page.checked_sub(1).map(|page| format!("?page={page}")) });
        (
            [("x-total-count", "18")],
            Json(json!({ "data": items, "links": links })),
        )
            .into_response()
    });
    assert_eq!(
        (kinds(&endless), &endless["forward"]["pages"]),
        (vec!["total"], &json!(3))
    );
    for body in [json!({ "errors": [{ "message": "boom" }] }), json!({})] {
        assert_eq!(kinds(&audit("", spoiled(2, "", body))), ["failed"]);
    }
}

#[test]
fn a_scroll_with_one_link_and_ids_past_64_bits_is_sound() {
    static ASKED: AtomicU32 = AtomicU32::new(0);
    let result = audit("", |_| {
        let at = ASKED.fetch_add(1, Ordering::Relaxed);
        let next = if at < 3 { r#""/scroll""# } else { "null" };
        format!(r#"{{"items":[{{"id":10000000000000000000{at},"n":{at}}}],"next":{next}}}"#)
            .into_response()
    });
    assert_eq!(
        (kinds(&result), &result["forward"]["items"]),
        (vec![], &json!(4))
    );
}

#[test]
#[ignore = "needs the demo, which a test of the whole workspace builds"]
fn the_demo_has_no_fault_by_numbers_or_by_cursors() {
    let program =
        std::path::Path::new(env!("CARGO_BIN_EXE_pagerkit")).with_file_name("pagerkit-demo");
    let demo = pagerkit_system_tests::Server::listening(
        std::process::Command::new(program).args(["--listen", "127.0.0.1:0"]),
    );
    for query in ["", "&cursor="] {
        let url = format!(
            "{}/api/airports?sort=country&filter[country][in]=NO&filter[country][in]=SE{query}",
            demo.origin
        );
        let (code, printed) = run(&format!("{url} --format json"));
        let result: Value = serde_json::from_str(&printed).unwrap();
        assert_eq!((code, &result["faults"]), (0, &json!([])), "{printed}");
        assert!(result["forward"]["pages"].as_u64() > Some(2), "{printed}");
    }
}
