//! The client that streams an API's items, against servers of its own on loopback.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use axum::Router;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use futures::{StreamExt, TryStreamExt};
use pagerkit::adapter::{self, Sort};
use pagerkit::axum::Paged;
use pagerkit::reqwest::RemoteItems;
use pagerkit::{Pager, Result};
use pagerkit_system_tests::cursors;

/// Each request's URL and `x-api-key`.
type Log = Arc<Mutex<Vec<(String, bool)>>>;

/// `answer` is given the URL, and how many requests came before.
async fn serve(
    answer: impl Fn(&str, usize) -> Response + Clone + Send + Sync + 'static,
) -> (String, Log) {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let (origin, log) = (
        format!("http://{}", listener.local_addr().unwrap()),
        Log::default(),
    );
    let own = log.clone();
    let app = Router::new().fallback(move |request: Request| {
        let (url, mut log) = (request.uri().to_string(), own.lock().unwrap());
        let response = answer(&url, log.len());
        log.push((url, request.headers().contains_key("x-api-key")));
        std::future::ready(response)
    });
    tokio::spawn(axum::serve(listener, app).into_future());
    (origin, log)
}

fn items(url: &str) -> RemoteItems<u32> {
    pagerkit::reqwest::items(url)
        .client(reqwest::Client::builder().no_proxy())
        .header("x-api-key", "secret")
}

fn linked(body: &str, next: &str) -> Response {
    (
        [(
            "link",
            format!(r#"</first>; rel="first", <{next}>; rel="next""#),
        )],
        body.to_owned(),
    )
        .into_response()
}

/// The items that came, and the error that ended them.
async fn until_error(items: RemoteItems<u32>) -> (Vec<u32>, String) {
    let mut all: Vec<Result<u32>> = items.collect().await;
    let error = all.pop().unwrap().unwrap_err().to_string();
    (all.into_iter().map(Result::unwrap).collect(), error)
}

#[tokio::test]
#[ignore = "needs reqwest, which is built with the servers' drivers"]
async fn it_reads_our_own_pages_of_each_kind_and_arrays_with_a_link_header() {
    let numbers = Vec::from_iter(1..=95);
    for pager in [Pager::new(10).unwrap(), cursors(10)] {
        let all = numbers.clone();
        let (origin, log) = serve(move |url, _| {
            let page = pager
                .paginate(
                    adapter::sorted(&all, &Sort::new().unique("id", u32::clone)),
                    url,
                )
                .unwrap()
                .map(u32::clone);
            match url.split('?').next() {
                Some("/array") => (
                    [("link", page.link_header())],
                    serde_json::json!(page.items()).to_string(),
                )
                    .into_response(),
                Some("/nested") => (
                    [("link", page.link_header())],
                    serde_json::json!({ "a": { "b": page.items() } }).to_string(),
                )
                    .into_response(),
                _ => Paged::from(page).into_response(),
            }
        })
        .await;
        let at = |path: &str| items(&format!("{origin}{path}"));
        for stream in [
            at("/ours"),
            at("/array").prefetch(2),
            at("/nested").items_at("a.b"),
        ] {
            assert_eq!(stream.try_collect::<Vec<u32>>().await.unwrap(), numbers);
        }
        assert_eq!(
            log.lock()
                .unwrap()
                .iter()
                .filter(|(_, has_key)| *has_key)
                .count(),
            30
        );
        assert!(
            until_error(at("/nested"))
                .await
                .1
                .ends_with(r#"/nested gave no "items"; say where its items are with items_at"#)
        );
    }
}

#[tokio::test]
#[ignore = "needs reqwest, which is built with the servers' drivers"]
async fn it_reads_ahead_only_as_far_as_it_is_told() {
    for (prefetch, requests) in [(0, 1), (3, 4)] {
        let (origin, log) = serve(|_, count| linked("[1, 2]", &format!("?page={count}"))).await;
        let mut stream = items(&origin).prefetch(prefetch);
        stream.try_next().await.unwrap();
        while log.lock().unwrap().len() < requests {
            tokio::task::yield_now().await;
        }
        tokio::time::sleep(Duration::from_millis(100)).await;
        assert_eq!(log.lock().unwrap().len(), requests);
    }
}

#[tokio::test]
#[ignore = "needs reqwest, which is built with the servers' drivers"]
async fn it_waits_as_retry_after_asks_within_its_limits() {
    let busy = |status: u16, wait: &'static str| {
        (
            StatusCode::from_u16(status).unwrap(),
            [
                ("retry-after", wait),
                ("date", "Sun, 06 Nov 1994 08:49:37 GMT"),
            ],
        )
            .into_response()
    };
    let (origin, _) = serve(move |url, count| match (url, count) {
        ("/", 0) => busy(429, "1"),
        ("/", 1) => busy(503, "Sun, 06 Nov 1994 08:49:38 GMT"),
        ("/", _) => "[7]".into_response(),
        ("/long", _) => busy(429, "86400"),
        ("/always", _) => busy(503, "0"),
        _ => busy(500, "0"),
    })
    .await;
    let started = Instant::now();
    assert_eq!(items(&origin).try_collect::<Vec<u32>>().await.unwrap(), [7]);
    assert!(started.elapsed() >= Duration::from_secs(2));
    for (path, fault) in [
        (
            "/long",
            "asks for a wait of 86400 s, which is over max_wait",
        ),
        ("/always", "was still busy after 10 retries"),
        ("/broken", "answered 500 Internal Server Error"),
    ] {
        assert_eq!(
            until_error(items(&format!("{origin}{path}"))).await.1,
            format!("{origin}{path} {fault}")
        );
    }
}

#[tokio::test]
#[ignore = "needs reqwest, which is built with the servers' drivers"]
async fn a_loop_or_another_origin_is_an_error_and_gets_nothing() {
    let (other, others_log) = serve(|_, _| "[9]".into_response()).await;
    let (origin, _) = serve(move |url, count| match url.split('?').next().unwrap() {
        "/a" => linked("[1]", "b"),
        "/b" => linked("[2]", "/a?token=hidden#again"),
        "/away" => linked("[3]", &other),
        "/moved" => (StatusCode::FOUND, [("location", other.clone())]).into_response(),
        "/endless" => linked("[]", &format!("?page={count}")),
        _ => "<html>".into_response(),
    })
    .await;
    for (path, before, fault) in [
        ("/a", &[1, 2][..], "go in a loop"),
        ("/away", &[3], "has a next link to another origin"),
        ("/moved", &[], "redirects to another origin"),
        ("/endless", &[], "1000 empty pages"),
        ("/html", &[], "gave no JSON"),
    ] {
        for prefetch in [0, 2] {
            let (given, error) =
                until_error(items(&format!("{origin}{path}?token=hidden")).prefetch(prefetch))
                    .await;
            assert!(
                given == before && error.contains(fault) && !error.contains("hidden"),
                "{given:?} {error}"
            );
        }
    }
    assert_eq!(*others_log.lock().unwrap(), []);
}
