//! Errors as HTML, for browsers.

use pagerkit_core::Pagers;
use pagerkit_web::{ErrorPage, ResponseParts};
use poem::http::HeaderValue;
use poem::http::header::{CONTENT_TYPE, VARY};
use poem::{Endpoint, IntoResponse, Request, Response};

/// Shows a browser an HTML page with a way back, where an [`Error`](crate::Error) would answer with a problem. Other
/// clients still get the problem's JSON.
///
/// Add it before the `data` that gives the `Pagers`, and before a middleware that compresses.
///
/// ```
/// # use {pagerkit_poem::html_errors, poem::EndpointExt};
/// let app = poem::Route::new().around(html_errors);
/// ```
pub async fn html_errors(next: impl Endpoint, request: Request) -> poem::Result<Response> {
    let page = ErrorPage::for_request(request.uri().query().unwrap_or_default(), |name| {
        request.header(name)
    });
    let pagers: Option<Pagers> = request.data().cloned();
    let mut response = match next.call(request).await {
        Ok(output) => output.into_response(),
        Err(error) if error.data::<ResponseParts>().is_some() => error.into_response(),
        Err(error) => return Err(error),
    };
    let Some(problem) = response.extensions_mut().remove::<ResponseParts>() else {
        return Ok(response);
    };
    let headers = response.headers_mut();
    headers.append(VARY, HeaderValue::from_static(ErrorPage::VARY));
    if let Some(page) = page {
        headers.insert(
            CONTENT_TYPE,
            HeaderValue::from_static(ErrorPage::CONTENT_TYPE),
        );
        response.set_body(page.html(&problem, &pagers.unwrap_or_default()));
    }
    Ok(response)
}
