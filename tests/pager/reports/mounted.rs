use std::sync::{Arc, Mutex};

use actix_web::{App, HttpMessage, test as actix, web};
use axum::body::Body;
use pagerkit::report::{Report, Source, Viewer};
use pagerkit::{Error, adapter};
use serde_json::json;
use tower::ServiceExt;

use super::{sales, select};

#[derive(Debug, PartialEq)]
struct Answer {
    status: u16,
    headers: Vec<(String, String)>,
    /// It is `None` if the response was broken off.
    body: Option<String>,
}

impl Answer {
    fn header(&self, name: &str) -> &str {
        self.headers
            .iter()
            .find(|(known, _)| known == name)
            .map_or("", |(_, value)| value)
    }

    fn body(&self) -> &str {
        self.body.as_ref().unwrap()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Framework {
    Axum,
    Actix,
    Poem,
    Rocket,
}

const FRAMEWORKS: [Framework; 4] = [
    Framework::Axum,
    Framework::Actix,
    Framework::Poem,
    Framework::Rocket,
];

struct User(&'static str);

/// Asks a report that each framework has under `/app`. A form makes it a `POST`.
fn ask(
    framework: Framework,
    (report, source): (&Report, &Source),
    query: &str,
    headers: &[(&str, &str)],
    form: &str,
) -> Answer {
    let (url, method) = (
        format!("/app/r?{query}"),
        if form.is_empty() { "GET" } else { "POST" },
    );
    let viewer = Viewer::new().with(User("admin"));
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    actix_web::rt::System::new().block_on(async {
        if framework == Framework::Poem {
            let app = poem::Route::new().nest(
                "/app",
                poem::Route::new().at("/r", pagerkit::poem::report(report.clone(), source.clone())),
            );
            let request = headers.iter().fold(
                http::Request::builder().uri(url).method(method),
                |request, (name, value)| request.header(*name, *value),
            );
            let head = request.extension(viewer).body(()).unwrap().into_parts().0;
            let parts = (
                head,
                Default::default(),
                Default::default(),
                http::uri::Scheme::HTTP,
            );
            let request = poem::Request::from_parts(parts.into(), form.to_owned().into());
            let (head, body) = poem::Endpoint::get_response(&app, request)
                .await
                .into_parts();
            return Answer {
                status: head.status.as_u16(),
                headers: head
                    .headers
                    .iter()
                    .map(|(name, value)| (name.to_string(), text(value.as_bytes())))
                    .collect(),
                body: body.into_vec().await.ok().map(|body| text(&body)),
            };
        }
        if framework == Framework::Rocket {
            let config = rocket::Config {
                log_level: rocket::config::LogLevel::Off,
                ..rocket::Config::debug_default()
            };
            let app = rocket::custom(config).mount(
                "/app/r",
                pagerkit::rocket::report(report.clone(), source.clone()),
            );
            let client = rocket::local::asynchronous::Client::untracked(app)
                .await
                .unwrap();
            let request = headers.iter().fold(
                client.req(method.parse().unwrap(), &url),
                |request, (name, value)| {
                    request.header(rocket::http::Header::new(
                        name.to_string(),
                        value.to_string(),
                    ))
                },
            );
            request.local_cache(|| viewer);
            let response = request.body(form).dispatch().await;
            return Answer {
                status: response.status().code,
                headers: response
                    .headers()
                    .iter()
                    .map(|header| {
                        (
                            header.name.as_str().to_lowercase(),
                            header.value.into_owned(),
                        )
                    })
                    .collect(),
                body: response.into_bytes().await.map(|body| text(&body)),
            };
        }
        if framework == Framework::Axum {
            let app = axum::Router::new().nest(
                "/app",
                axum::Router::new()
                    .route("/r", pagerkit::axum::report(report.clone(), source.clone())),
            );
            let request = headers.iter().fold(
                http::Request::builder().uri(url).method(method),
                |request, (name, value)| request.header(*name, *value),
            );
            let request = request.extension(viewer);
            let (head, body) = app
                .oneshot(request.body(Body::from(form.to_owned())).unwrap())
                .await
                .unwrap()
                .into_parts();
            let headers = head
                .headers
                .iter()
                .map(|(name, value)| (name.to_string(), text(value.as_bytes())))
                .collect();
            return Answer {
                status: head.status.as_u16(),
                headers,
                body: axum::body::to_bytes(body, usize::MAX)
                    .await
                    .ok()
                    .map(|body| text(&body)),
            };
        }
        let app = actix::init_service(App::new().service(web::scope("/app").route(
            "/r",
            pagerkit::actix::report(report.clone(), source.clone()),
        )))
        .await;
        let request = headers.iter().fold(
            actix::TestRequest::with_uri(&url).method(method.parse().unwrap()),
            |request, header| request.append_header(*header),
        );
        let request = request.set_payload(form.to_owned()).to_request();
        request.extensions_mut().insert(viewer);
        let response = actix::call_service(&app, request).await;
        let headers = response
            .headers()
            .iter()
            .map(|(name, value)| (name.to_string(), text(value.as_bytes())))
            .collect();
        Answer {
            status: response.status().as_u16(),
            headers,
            body: actix::try_read_body(response)
                .await
                .ok()
                .map(|body| text(&body)),
        }
    })
}

#[test]
fn one_call_mounts_pages_styles_and_exports() {
    for framework in FRAMEWORKS {
        let report = Report::new().title("Ærø \"sales\"\r\n/..").per_page(2);
        let get = |query: &str, headers: &[(&str, &str)]| {
            ask(framework, (&report, &sales()), query, headers, "")
        };
        let page = get("sort=-id", &[]);
        assert_eq!(
            select(page.body(), "link, a[rel=next]", "href"),
            ["/app/r?format=css", "/app/r?sort=-id&page=2"]
        );
        assert!(
            page.header("link").contains("</app/r?sort=-id&page=2>")
                && page.header("vary").contains("HX-Request")
        );
        assert!(
            get("", &[("hx-request", "true")])
                .body()
                .starts_with("<div")
        );
        assert!(get("format=css", &[]).body().contains(".pk-table"));
        assert_eq!(
            get("format=csv", &[]).header("content-disposition"),
            r#"attachment; filename="_r_-sales.csv"; filename*=UTF-8''%C3%86r%C3%B8-sales.csv"#
        );
        let long = ask(
            framework,
            (&report, &sales()),
            "",
            &[],
            &"x".repeat(2 << 20),
        );
        assert_eq!(
            (long.status, long.body()),
            (413, "a form can have at most 1 MiB")
        );
        let followed = get("sort=x&format=csv", &[("accept", "text/html,*/*")]);
        assert_eq!(
            (
                followed.status,
                select(followed.body(), ".pk-error", "").len()
            ),
            (400, 1)
        );
        for (query, kind) in [
            ("sort=x", "text/html; charset=utf-8"),
            ("sort=x&format=csv", "application/problem+json"),
            ("format=pdf", "application/problem+json"),
        ] {
            let answer = get(query, &[]);
            assert_eq!(
                (
                    answer.status,
                    answer.header("content-type"),
                    answer.header("content-disposition")
                ),
                (400, kind, "")
            );
        }
        assert_eq!(
            ask(framework, (&report, &sales()), "", &[], "row=x").status,
            405
        );
    }
}

#[test]
fn a_long_export_is_whole_and_a_page_can_have_a_total_header() {
    let source = Source::adapter(|| Ok(vec![json!({ "a": "a row of some length" }); 15_000]));
    let report = Report::new().pager(
        pagerkit::Pager::builder()
            .total_header(true)
            .build()
            .unwrap(),
    );
    for framework in FRAMEWORKS {
        let get = |query: &str| ask(framework, (&report, &source), query, &[], "");
        assert_eq!(get("format=csv").body().lines().count(), 15_001);
        assert_eq!(
            [
                get("").header("x-total-count"),
                get("format=json").header("x-total-count")
            ],
            ["15000"; 2]
        );
    }
}

#[test]
fn a_failure_is_never_a_whole_export_and_never_tells_its_cause() {
    let failing_from = |offset: u64| {
        Source::async_adapter(move || {
            Ok(adapter::from_async_fn(move |window| async move {
                let rows = vec![json!({ "a": "a row of some length" }); window.len() as usize];
                if window.offset() < offset {
                    Ok(rows)
                } else {
                    Err(Error::adapter("secret"))
                }
            }))
        })
    };
    for framework in FRAMEWORKS {
        let get =
            |source: Source, query: &str| ask(framework, (&Report::new(), &source), query, &[], "");
        let long = get(failing_from(15_000), "format=csv");
        match framework {
            Framework::Rocket => {
                assert_eq!((long.status, long.body().contains("a row")), (500, false))
            }
            _ => assert_eq!(long.body, None),
        }
        for answer in [
            get(failing_from(15_000), "format=xlsx"),
            get(failing_from(0), "format=csv"),
            get(failing_from(0), ""),
        ] {
            assert!(
                answer.status == 500 && !answer.body().contains("secret"),
                "{answer:?}"
            );
        }
    }
}

#[test]
fn a_delete_needs_the_token_and_a_confirmation() {
    for framework in FRAMEWORKS {
        let deleted = Arc::new(Mutex::new(Vec::new()));
        let seen = deleted.clone();
        let report =
            Report::new()
                .columns(["city"])
                .key(["id"])
                .delete_with(move |rows, viewer| {
                    let user = viewer.get::<User>().unwrap().0;
                    seen.lock().unwrap().extend(
                        rows.iter()
                            .map(|row| format!("{} {} by {user}", row["id"], row["city"])),
                    );
                    Ok(())
                });
        let page = ask(framework, (&report, &sales()), "", &[], "");
        let cookie = (
            "cookie",
            page.header("set-cookie").split(';').next().unwrap(),
        );
        let form = format!(
            "csrf={}&row={}",
            select(page.body(), "[name=csrf]", "value")[0],
            select(page.body(), "[name=row]", "value")[2]
        );
        let post = |headers: &[(&str, &str)], rest: &str| {
            ask(
                framework,
                (&report, &sales()),
                "sort=city",
                headers,
                &format!("{form}{rest}"),
            )
        };
        assert_eq!(post(&[], "&confirm=true").status, 403);
        assert_eq!(
            post(&[cookie, ("sec-fetch-site", "same-site")], "&confirm=true").status,
            403
        );
        assert_eq!(select(post(&[cookie], "").body(), "td", ""), ["Bergen"]);
        assert!(deleted.lock().unwrap().is_empty());
        for (kind, status, shown) in [
            (pagerkit::ErrorKind::InvalidRequest, 400, "on loan"),
            (pagerkit::ErrorKind::Adapter, 500, "the delete failed"),
        ] {
            let failing = report
                .clone()
                .delete_with(move |_, _| Err(Error::new(kind, "on loan").into()));
            let answer = ask(
                framework,
                (&failing, &sales()),
                "",
                &[cookie],
                &format!("{form}&confirm=true"),
            );
            assert_eq!(answer.status, status);
            assert!(select(answer.body(), ".pk-error", "")[0].starts_with(shown));
        }
        assert_eq!(
            post(&[cookie], "&confirm=true").header("location"),
            "/app/r?sort=city"
        );
        assert_eq!(*deleted.lock().unwrap(), ["3 Bergen by admin"]);
    }
}
