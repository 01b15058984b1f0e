//! Errors as HTML, for browsers.

use actix_web::body::MessageBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::header::{CONTENT_TYPE, HeaderValue, VARY};
use actix_web::middleware::Next;
use pagerkit_web::{ErrorPage, ResponseParts};

use crate::extract::pagers_of;

/// Shows a browser an HTML page with a way back, where an [`Error`](crate::Error) would answer with a problem. Other
/// clients still get the problem's JSON.
///
/// Add it before a middleware that compresses.
///
/// ```
/// # use pagerkit_actix::html_errors;
/// let app = actix_web::App::new().wrap(actix_web::middleware::from_fn(html_errors));
/// ```
pub async fn html_errors(
    request: ServiceRequest,
    next: Next<impl MessageBody + 'static>,
) -> actix_web::Result<ServiceResponse> {
    let page = ErrorPage::for_request(request.query_string(), |name| {
        request.headers().get(name)?.to_str().ok()
    });
    let mut response = next.call(request).await?.map_into_boxed_body();
    let Some(problem) = response
        .response_mut()
        .extensions_mut()
        .remove::<ResponseParts>()
    else {
        return Ok(response);
    };
    let headers = response.headers_mut();
    headers.append(VARY, HeaderValue::from_static(ErrorPage::VARY));
    let Some(page) = page else {
        return Ok(response);
    };
    headers.insert(
        CONTENT_TYPE,
        HeaderValue::from_static(ErrorPage::CONTENT_TYPE),
    );
    let html = page.html(
        &problem,
        &pagers_of(response.request()).cloned().unwrap_or_default(),
    );
    Ok(response.map_body(|_, _| html.boxed()))
}
