//! Errors as HTML, for browsers.

use axum::extract::{Request, State};
use axum::http::HeaderValue;
use axum::http::header::{CONTENT_LENGTH, CONTENT_TYPE, VARY};
use axum::middleware::Next;
use axum::response::Response;
use pagerkit_core::Pagers;
use pagerkit_web::{ErrorPage, ResponseParts};

/// Shows a browser an HTML page with a way back, where an [`Error`](crate::Error) would answer with a problem. Other
/// clients still get the problem's JSON.
///
/// Add it before a layer that compresses.
///
/// ```
/// # use {pagerkit_axum::html_errors, pagerkit_core::Pagers};
/// use axum::{Router, middleware::from_fn_with_state};
///
/// let pagers = Pagers::default();
/// let app: Router = Router::new().layer(from_fn_with_state(pagers.clone(), html_errors)).with_state(pagers);
/// ```
pub async fn html_errors(State(pagers): State<Pagers>, request: Request, next: Next) -> Response {
    let query = request.uri().query().unwrap_or_default();
    let page = ErrorPage::for_request(query, |name| request.headers().get(name)?.to_str().ok());
    let mut response = next.run(request).await;
    let Some(problem) = response.extensions_mut().remove::<ResponseParts>() else {
        return response;
    };
    let headers = response.headers_mut();
    headers.append(VARY, HeaderValue::from_static(ErrorPage::VARY));
    if let Some(page) = page {
        headers.insert(
            CONTENT_TYPE,
            HeaderValue::from_static(ErrorPage::CONTENT_TYPE),
        );
        headers.remove(CONTENT_LENGTH);
        *response.body_mut() = page.html(&problem, &pagers).into();
    }
    response
}
