//! Errors as HTML, for browsers.

use std::io::Cursor;

use pagerkit_core::Pagers;
use pagerkit_web::{ErrorPage, ResponseParts};
use rocket::fairing::{AdHoc, Fairing};

/// Shows a browser an HTML page with a way back, where an [`Error`](crate::Error) would answer with a problem. Other
/// clients still get the problem's JSON.
///
/// ```
/// # use pagerkit_rocket::html_errors;
/// let app = rocket::build().attach(html_errors());
/// ```
pub fn html_errors() -> impl Fairing {
    AdHoc::on_response("pagerkit's HTML errors", |request, response| {
        Box::pin(async move {
            let Some(problem) = request.local_cache(|| None::<ResponseParts>) else {
                return;
            };
            response.adjoin_raw_header("vary", ErrorPage::VARY);
            let query = request.uri().query().map_or("", |query| query.as_str());
            if let Some(page) =
                ErrorPage::for_request(query, |name| request.headers().get_one(name))
            {
                let pagers: Option<&Pagers> = request.rocket().state();
                let html = page.html(problem, &pagers.cloned().unwrap_or_default());
                response.set_raw_header("content-type", ErrorPage::CONTENT_TYPE);
                response.set_sized_body(html.len(), Cursor::new(html));
            }
        })
    })
}
