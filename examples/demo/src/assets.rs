//! The stylesheets and the scripts, built into the binary.

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;

const FILES: [(&str, &str); 9] = [
    ("demo.css", include_str!("../assets/demo.css")),
    ("report.css", pagerkit::report::STYLESHEET),
    ("plain.css", pagerkit::html::STYLESHEET),
    (
        "bootstrap5.css",
        include_str!("../assets/vendor/bootstrap.min.css"),
    ),
    (
        "bootstrap5.rtl.css",
        include_str!("../assets/vendor/bootstrap.rtl.min.css"),
    ),
    ("bulma.css", include_str!("../assets/vendor/bulma.min.css")),
    (
        "tailwind.css",
        include_str!("../assets/vendor/tailwind.min.css"),
    ),
    ("pagerkit.js", pagerkit::html::SCRIPT),
    ("htmx.js", include_str!("../assets/vendor/htmx.min.js")),
];

pub fn router<S: Clone + Send + Sync + 'static>() -> Router<S> {
    FILES
        .into_iter()
        .fold(Router::new(), |router, (name, text)| {
            let kind = match name.ends_with(".js") {
                true => "text/javascript; charset=utf-8",
                false => "text/css; charset=utf-8",
            };
            router.route(&format!("/{name}"), get(([(CONTENT_TYPE, kind)], text)))
        })
}
