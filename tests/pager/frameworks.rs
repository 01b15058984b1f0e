//! One suite, through each framework's router.

use std::collections::HashMap;

use pagerkit::{Pagers, config};
use serde_json::{Value, json};

const CONFIG: &str = r#"
    pagers.default = { per_page = 10, total_header = true, html.messages.no_such_page = "Gone & lost" }
    pagers.strict.decorators = [{ type = "request", strict = true }, { type = "bounds" }]
    pagers.redirect.redirect = true
    pagers.proxied = { redirect = true, url.base = "/outer" }
"#;

fn pagers() -> Pagers {
    config::from_toml(CONFIG).unwrap().into()
}

struct Answer {
    status: u16,
    headers: HashMap<String, String>,
    body: String,
}

impl Answer {
    fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap()
    }
}

/// The handlers and tests. The module that calls it has a `send`.
macro_rules! suite {
    ($framework:ident) => {
        use pagerkit::$framework::{Error, Paged, PagedHtml, Paging, Reply};

        use super::*;

        async fn numbers(paging: Paging, name: &str, total: u32) -> Result<Paged<u32>, Error> {
            paging.named(name)?.paginate(Vec::from_iter(1..=total)).await
        }

        async fn items(paging: Paging) -> Result<Paged<u32>, Error> {
            paging.paginate(Vec::from_iter(1..=65)).await
        }

        async fn html(paging: Paging) -> Result<PagedHtml, Error> {
            let body = if paging.wants_fragment() { "fragment" } else { "whole" };
            Ok(items(paging).await?.html(body))
        }

        async fn grid(paging: Paging) -> Reply {
            let teas = crate::lists::teas();
            let source = pagerkit::adapter::listed(&teas);
            pagerkit::api::Grid::ReactAdmin.respond(paging.pager(), source, paging.request(), b"").await.into()
        }

        async fn broken(paging: Paging) -> Result<Paged<u32>, Error> {
            let fail = |_| async { Err(pagerkit::Error::adapter("no such table: secrets")) };
            paging.paginate(pagerkit::adapter::from_async_fn(fail)).await
        }

        #[tokio::test]
        async fn a_nested_route_gives_json_and_a_link_header_with_its_prefix() {
            let answer = send("/shop/items?ids=4,5&page=7", &[("host", "other.invalid")]).await;
            assert_eq!((answer.status, &answer.json()["items"]), (200, &json!([61, 62, 63, 64, 65])));
            assert_eq!(answer.json()["links"]["prev"], "/shop/items?ids=4,5&page=6");
            assert_eq!(answer.headers["content-type"], "application/json");
            let link = |number, rel| format!("</shop/items?ids=4%2C5&page={number}>; rel=\"{rel}\"");
            let links = [link(1, "first"), link(6, "prev"), link(7, "last")];
            assert_eq!(answer.headers["link"], links.join(", "));
            assert_eq!(answer.headers["x-total-count"], "65");
        }

        #[tokio::test]
        async fn a_grid_s_reply_keeps_its_status_and_headers() {
            let answer = send("/grid?_start=1&_end=3", &[]).await;
            assert_eq!((answer.status, &*answer.headers["content-range"]), (200, "items 1-2/5"));
            assert_eq!(send("/grid?_start=x", &[]).await.status, 400);
        }

        #[tokio::test]
        async fn a_proxys_prefix_comes_from_config_and_never_from_a_header() {
            let forged = [("x-forwarded-prefix", "//other.invalid")];
            let answer = send("/shop/proxied", &forged).await;
            assert_eq!(answer.json()["links"]["next"], "/outer/shop/proxied?page=2");
            let answer = send("/shop/proxied?page=9", &forged).await;
            assert_eq!(answer.headers["location"], "/outer/shop/proxied?page=3");
        }

        #[tokio::test]
        async fn a_browser_gets_an_error_page_and_other_clients_the_problem() {
            let browser = ("accept", "text/html,application/xhtml+xml,*/*;q=0.8");
            for (url, status, links) in [
                ("/strict?q=a%26b&page=%3Cb%3E", 400, vec!["?q=a%26b"]),
                ("/strict?page=9", 404, vec!["/strict?page=3"]),
                ("/broken?page=2", 500, vec!["", "/"]),
            ] {
                let page = send(url, &[browser]).await;
                assert_eq!((page.status, &*page.headers["content-type"]), (status, "text/html; charset=utf-8"));
                assert_eq!(crate::html::select(&page.body, "a", "href"), links);
                assert!(!page.body.contains("<b>") && !page.body.contains("secrets"));
                assert!(page.headers.get("content-length").is_none_or(|len| *len == page.body.len().to_string()));
                for accept in ["*/*", "application/json, text/html", "text/html;q=0.1, application/json"] {
                    let problem = send(url, &[("accept", accept)]).await;
                    assert_eq!(problem.json()["status"], status);
                    assert_eq!(problem.headers["vary"], page.headers["vary"]);
                }
            }

            let own_words = send("/strict?page=9", &[browser]).await;
            assert_eq!(crate::html::select(&own_words.body, "h1", ""), ["Gone & lost"]);
            let arabic = send("/strict?page=9", &[browser, ("accept-language", "ar, en;q=0.5")]).await;
            assert!(arabic.body.contains(r#"<html lang="ar" dir="rtl">"#));
            for (site, back) in [("same-origin", "http://127.0.0.1/shop"), ("cross-site", "/")] {
                let page = send("/broken", &[browser, ("referer", "http://127.0.0.1/shop"), ("sec-fetch-site", site)]).await;
                assert_eq!(crate::html::select(&page.body, "a", "href"), ["", back]);
            }
            assert_eq!(send("/empty?page=2", &[browser]).await.status, 302);
            assert_eq!(send("/strict", &[browser]).await.json()["page"]["total"], 65);
        }

        #[tokio::test]
        async fn a_mapped_request_keeps_the_rest_of_its_url() {
            let paging = Paging::new(pagers(), "/items?bar=1&page=2").map_request(|request| request.page(7));
            let page = items(paging).await.unwrap();
            assert_eq!((page.items()[0], page.prev_link().unwrap().url()), (61, "/items?bar=1&page=6".into()));
        }

        #[tokio::test]
        async fn html_is_a_fragment_only_for_an_htmx_swap() {
            let swap = ("hx-request", "true");
            let cases = [
                (vec![], "whole"),
                (vec![swap], "fragment"),
                (vec![swap, ("hx-history-restore-request", "true")], "whole"),
                (vec![swap, ("hx-boosted", "true")], "whole"),
            ];
            for (headers, body) in cases {
                let answer = send("/html", &headers).await;
                assert_eq!(answer.body, body);
                assert_eq!(answer.headers["content-type"], "text/html; charset=utf-8");
                assert!(answer.headers["vary"].starts_with("HX-Request"));
                assert!(answer.headers["link"].contains("</html?page=2>"));
            }
        }

        #[tokio::test]
        async fn the_clients_mistakes_are_problems_that_say_what_is_wrong() {
            let answer = send("/strict?page=abc", &[]).await;
            assert_eq!((answer.status, &answer.json()["parameter"]), (400, &json!("page")));
            assert_eq!(answer.headers["content-type"], "application/problem+json");

            let answer = send("/strict?page=9", &[]).await;
            assert_eq!((answer.status, &answer.json()["nearest_url"]), (404, &json!("/strict?page=3")));
        }

        #[tokio::test]
        async fn the_servers_failures_say_nothing_of_their_cause() {
            for url in ["/broken", "/misnamed"] {
                let answer = send(url, &[]).await;
                let silent = json!({ "type": "about:blank", "title": "Internal Server Error", "status": 500 });
                assert_eq!((answer.status, answer.json()), (500, silent));
            }
        }

        #[tokio::test]
        async fn a_redirect_stays_on_the_origin_and_takes_one_hop() {
            let cases = [
                ("/empty?page=4", "/empty?page=1"),
                ("//other.invalid/items?page=4", "/other.invalid/items?page=1"),
                ("/\\other.invalid/items?page=4", "/%5Cother.invalid/items?page=1"),
            ];
            for (from, to) in cases {
                let answer = send(from, &[]).await;
                assert_eq!((answer.status, &*answer.headers["location"]), (302, to));
                assert_eq!(send(to, &[]).await.status, 200);
            }
        }
    };
}

macro_rules! headers_of {
    ($response:expr) => {
        ($response.headers().iter())
            .map(|(name, value)| (name.to_string(), value.to_str().unwrap().to_owned()))
            .collect()
    };
}

mod in_axum {
    use axum::Router;
    use axum::body::{Body, to_bytes};
    use axum::routing::get;
    use tower::ServiceExt;

    suite!(axum);

    async fn send(url: &str, headers: &[(&str, &str)]) -> Answer {
        let shop = Router::new()
            .route("/items", get(items))
            .route("/proxied", get(|paging| numbers(paging, "proxied", 65)));
        let app = Router::new()
            .nest("/shop", shop)
            .route("/html", get(html))
            .route("/strict", get(|paging| numbers(paging, "strict", 65)))
            .route("/empty", get(|paging| numbers(paging, "redirect", 0)))
            .route("/misnamed", get(|paging| numbers(paging, "secrets", 1)))
            .route("/broken", get(broken))
            .route("/grid", get(grid))
            .fallback(|paging| numbers(paging, "redirect", 1))
            .layer(axum::middleware::from_fn_with_state(
                pagers(),
                pagerkit::axum::html_errors,
            ))
            .with_state(pagers());
        let request = http::Request::get(url);
        let request = headers.iter().fold(request, |request, (name, value)| {
            request.header(*name, *value)
        });
        let response = app
            .oneshot(request.body(Body::empty()).unwrap())
            .await
            .unwrap();
        let (status, headers) = (response.status().as_u16(), headers_of!(response));
        let body = to_bytes(response.into_body(), usize::MAX).await.unwrap();
        Answer {
            status,
            headers,
            body: String::from_utf8(body.into()).unwrap(),
        }
    }
}

mod in_actix {
    use actix_web::App;
    use actix_web::test::{TestRequest, call_service, init_service, read_body};
    use actix_web::web::{Data, scope, to};

    suite!(actix);

    async fn send(url: &str, headers: &[(&str, &str)]) -> Answer {
        let shop = scope("/shop")
            .route("/items", to(items))
            .route("/proxied", to(|paging| numbers(paging, "proxied", 65)));
        let app = App::new()
            .app_data(Data::new(pagers()))
            .wrap(actix_web::middleware::from_fn(pagerkit::actix::html_errors))
            .service(shop)
            .route("/html", to(html))
            .route("/strict", to(|paging| numbers(paging, "strict", 65)))
            .route("/empty", to(|paging| numbers(paging, "redirect", 0)))
            .route("/misnamed", to(|paging| numbers(paging, "secrets", 1)))
            .route("/broken", to(broken))
            .route("/grid", to(grid))
            .default_service(to(|paging| numbers(paging, "redirect", 1)));
        let request = headers
            .iter()
            .copied()
            .fold(TestRequest::with_uri(url), TestRequest::insert_header);
        let response = call_service(&init_service(app).await, request.to_request()).await;
        let (status, headers) = (response.status().as_u16(), headers_of!(response));
        let body = String::from_utf8(read_body(response).await.into()).unwrap();
        Answer {
            status,
            headers,
            body,
        }
    }

    #[tokio::test]
    async fn an_app_without_pagers_answers_500() {
        let app = init_service(App::new().default_service(to(items))).await;
        assert_eq!(
            call_service(&app, TestRequest::get().to_request())
                .await
                .status(),
            500
        );
    }
}

mod in_poem {
    use poem::web::{LocalAddr, RemoteAddr};
    use poem::{Endpoint, EndpointExt, FromRequest, IntoResponse, Request, Route, endpoint};

    suite!(poem);

    /// Unlike those of `to`, its error reaches the middleware as an `Err`.
    #[poem::handler]
    async fn raised(paging: Paging) -> Result<Paged<u32>, Error> {
        numbers(paging, "strict", 65).await
    }

    #[tokio::test]
    async fn a_handler_s_error_is_a_page_too() {
        let answer = send("/raised?page=x", &[("accept", "text/html")]).await;
        assert_eq!(
            (answer.status, &answer.body[..15]),
            (400, "<!doctype html>")
        );
    }

    fn to<T: IntoResponse + Sync, F: Future<Output = Result<T, Error>> + Send>(
        handler: fn(Paging) -> F,
    ) -> impl Endpoint {
        endpoint::make(move |request| async move {
            let answer = async {
                poem::Result::Ok(handler(Paging::from_request_without_body(&request).await?).await?)
            };
            answer
                .await
                .map_or_else(poem::Error::into_response, T::into_response)
        })
    }

    async fn send(url: &str, headers: &[(&str, &str)]) -> Answer {
        let shop = Route::new()
            .at("/items", to(items))
            .at("/proxied", to(|paging| numbers(paging, "proxied", 65)));
        let app = Route::new()
            .nest("/shop", shop)
            .at("/html", to(html))
            .at("/strict", to(|paging| numbers(paging, "strict", 65)))
            .at("/empty", to(|paging| numbers(paging, "redirect", 0)))
            .at("/misnamed", to(|paging| numbers(paging, "secrets", 1)))
            .at("/broken", to(broken))
            .at("/grid", to(|paging| async { Ok(grid(paging).await) }))
            .at("/*rest", to(|paging| numbers(paging, "redirect", 1)))
            .at("/raised", raised)
            .around(pagerkit::poem::html_errors)
            .data(pagers());
        let request = headers
            .iter()
            .fold(http::Request::get(url), |request, (name, value)| {
                request.header(*name, *value)
            });
        // As its server makes one.
        let parts = (
            request.body(()).unwrap().into_parts().0,
            LocalAddr::default(),
            RemoteAddr::default(),
            http::uri::Scheme::HTTP,
        );
        let response = app
            .get_response(Request::from_parts(parts.into(), poem::Body::empty()))
            .await;
        let (status, headers) = (response.status().as_u16(), headers_of!(response));
        Answer {
            status,
            headers,
            body: response.into_body().into_string().await.unwrap(),
        }
    }

    #[tokio::test]
    async fn a_request_that_a_test_builds_is_paged_and_without_pagers_is_a_500() {
        let request = || Request::builder().uri_str("/?page=7").finish();
        let body = to(items)
            .data(pagers())
            .get_response(request())
            .await
            .into_body();
        assert!(
            body.into_string()
                .await
                .unwrap()
                .starts_with(r#"{"items":[61,"#)
        );
        assert_eq!(to(items).get_response(request()).await.status(), 500);
    }
}

mod in_rocket {
    use rocket::error::ErrorKind;
    use rocket::http::Header;
    use rocket::local::asynchronous::Client;
    use rocket::{get, routes};

    suite!(rocket);

    #[get("/<path..>")]
    async fn json(
        path: rocket::http::uri::Segments<'_, rocket::http::uri::fmt::Path>,
        paging: Paging,
    ) -> Result<Paged<u32>, Error> {
        match &*Vec::from_iter(path).join("/") {
            "proxied" => numbers(paging, "proxied", 65).await,
            "strict" => numbers(paging, "strict", 65).await,
            "empty" => numbers(paging, "redirect", 0).await,
            "misnamed" => numbers(paging, "secrets", 1).await,
            "broken" => broken(paging).await,
            "items" => items(paging).await,
            _ => numbers(paging, "redirect", 1).await,
        }
    }

    #[get("/html")]
    async fn screen(paging: Paging) -> Result<PagedHtml, Error> {
        html(paging).await
    }

    #[get("/grid")]
    async fn rows(paging: Paging) -> Reply {
        grid(paging).await
    }

    fn app() -> rocket::Rocket<rocket::Build> {
        let config = rocket::Config {
            log_level: rocket::config::LogLevel::Off,
            ..rocket::Config::debug_default()
        };
        let mut in_shop = routes![json];
        in_shop[0].rank = -20;
        rocket::custom(config)
            .attach(pagerkit::rocket::html_errors())
            .mount("/shop", in_shop)
            .mount("/", routes![json, screen, rows])
    }

    async fn send(url: &str, headers: &[(&str, &str)]) -> Answer {
        let client = Client::untracked(app().manage(pagers())).await.unwrap();
        let header =
            |(name, value): &(&str, &str)| Header::new(name.to_string(), value.to_string());
        // Its client parses a URL more strictly than its server does.
        let request = headers
            .iter()
            .map(header)
            .fold(client.get(url.replace('\\', "%5C")), |request, header| {
                request.header(header)
            });
        let response = request.dispatch().await;
        let headers = response.headers().iter().map(|header| {
            (
                header.name.as_str().to_lowercase(),
                header.value.into_owned(),
            )
        });
        Answer {
            status: response.status().code,
            headers: headers.collect(),
            body: response.into_string().await.unwrap_or_default(),
        }
    }

    #[tokio::test]
    async fn an_app_without_pagers_does_not_launch() {
        assert!(matches!(
            app().ignite().await.unwrap_err().kind(),
            ErrorKind::SentinelAborts(_)
        ));
    }
}
