//! Pages and errors as responses.

use actix_web::body::BoxBody;
use actix_web::http::StatusCode;
use actix_web::{HttpRequest, HttpResponse, Responder, ResponseError};
use pagerkit_web::ResponseParts;
use serde::Serialize;

use crate::{Error, Paged, PagedHtml, Reply};

impl<T: Serialize> Responder for Paged<T> {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        translated(self.into_response_parts())
    }
}

impl Responder for PagedHtml {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        translated(self.into_response_parts())
    }
}

impl Responder for Reply {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        translated(self.into_response_parts())
    }
}

impl ResponseError for Error {
    fn status_code(&self) -> StatusCode {
        status_of(self.0.problem().status())
    }

    fn error_response(&self) -> HttpResponse {
        translated(self.to_response_parts())
    }
}

fn translated(parts: ResponseParts) -> HttpResponse {
    let mut response = HttpResponse::build(status_of(parts.status));
    if parts.is_problem() {
        // `html_errors` looks for it.
        response.extensions_mut().insert(parts.clone());
    }
    for header in parts.headers {
        response.append_header(header);
    }
    response.body(parts.body)
}

fn status_of(code: u16) -> StatusCode {
    StatusCode::from_u16(code).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}
