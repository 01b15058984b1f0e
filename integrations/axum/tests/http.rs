//! Requests through a real router.

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::http::{HeaderMap, Request};
use axum::routing::get;
use pagerkit_axum::{Error, Paged, Paging};
use pagerkit_core::{Config, Pagers};
use serde_json::{Value, json};
use tower::ServiceExt;

const CONFIG: &str = r#"
    pagers.default = { per_page = 10 }
    pagers.strict.decorators = [{ type = "request", strict = true }, { type = "bounds" }]
    pagers.redirect.redirect = true
"#;

async fn numbers(paging: Paging, name: &str, total: u32) -> Result<Paged<u32>, Error> {
    paging
        .named(name)?
        .paginate(Vec::from_iter(1..=total))
        .await
}

async fn items(paging: Paging) -> Result<Paged<u32>, Error> {
    paging.paginate(Vec::from_iter(1..=65)).await
}

async fn broken(paging: Paging) -> Result<Paged<u32>, Error> {
    let fail = |_| async { Err(pagerkit_core::Error::adapter("no such table: secrets")) };
    paging
        .paginate(pagerkit_adapters::adapter::from_async_fn(fail))
        .await
}

async fn send(url: &str) -> (u16, HeaderMap, Value) {
    let config: Config = toml::from_str(CONFIG).unwrap();
    let app = Router::new()
        .nest("/shop", Router::new().route("/items", get(items)))
        .route("/strict", get(|paging| numbers(paging, "strict", 65)))
        .route("/empty", get(|paging| numbers(paging, "redirect", 0)))
        .route("/misnamed", get(|paging| numbers(paging, "secrets", 1)))
        .route("/broken", get(broken))
        .fallback(|paging| numbers(paging, "redirect", 1))
        .with_state(Pagers::from(config));
    let request = Request::get(url).header("host", "other.invalid");
    let response = app.oneshot(request.body(Body::empty()).unwrap()).await;
    let (parts, body) = response.unwrap().into_parts();
    let body = to_bytes(body, usize::MAX).await.unwrap();
    (
        parts.status.as_u16(),
        parts.headers,
        serde_json::from_slice(&body).unwrap_or_default(),
    )
}

#[tokio::test]
async fn a_nested_route_gives_json_and_a_link_header_with_its_prefix() {
    let (status, headers, body) = send("/shop/items?ids=4,5&page=7").await;
    assert_eq!(
        (status, &body["items"]),
        (200, &json!([61, 62, 63, 64, 65]))
    );
    assert_eq!(body["links"]["prev"], "/shop/items?ids=4,5&page=6");
    assert_eq!(headers["content-type"], "application/json");
    let link = |number, rel| format!("</shop/items?ids=4%2C5&page={number}>; rel=\"{rel}\"");
    assert_eq!(
        headers["link"],
        [link(1, "first"), link(6, "prev"), link(7, "last")].join(", ")
    );
}

#[tokio::test]
async fn the_clients_mistakes_are_problems_that_say_what_is_wrong() {
    let (status, headers, body) = send("/strict?page=abc").await;
    assert_eq!(
        (status, &body["status"], &body["parameter"]),
        (400, &json!(400), &json!("page"))
    );
    assert_eq!(headers["content-type"], "application/problem+json");

    let (status, _, body) = send("/strict?page=9").await;
    assert_eq!(
        (status, &body["nearest_url"]),
        (404, &json!("/strict?page=3"))
    );
}

#[tokio::test]
async fn the_servers_failures_say_nothing_of_their_cause() {
    for url in ["/broken", "/misnamed"] {
        let (status, _, body) = send(url).await;
        let silent =
            json!({ "type": "about:blank", "title": "Internal Server Error", "status": 500 });
        assert_eq!((status, body), (500, silent));
    }
}

#[tokio::test]
async fn a_redirect_stays_on_the_origin_and_takes_one_hop() {
    let cases = [
        ("/empty?page=4", "/empty?page=1"),
        (
            "//other.invalid/items?page=4",
            "/other.invalid/items?page=1",
        ),
        (
            "/\\other.invalid/items?page=4",
            "/%5Cother.invalid/items?page=1",
        ),
    ];
    for (from, to) in cases {
        let (status, headers, _) = send(from).await;
        assert_eq!((status, headers["location"].to_str().unwrap()), (302, to));
        assert_eq!(send(to).await.0, 200);
    }
}
