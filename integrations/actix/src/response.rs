//! Pages and errors as responses.

use actix_web::body::BoxBody;
use actix_web::http::StatusCode;
use actix_web::http::header::{ContentType, LINK, LOCATION, VARY};
use actix_web::{HttpRequest, HttpResponse, Responder, ResponseError};
use pagerkit_core::Problem;
use serde::Serialize;

use crate::{Error, Paged, PagedHtml};

impl<T: Serialize> Responder for Paged<T> {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        if let Some(error) = self.refusal() {
            return error.error_response();
        }
        // `json` would send the serialiser's message to the client.
        match serde_json::to_vec(&self.0) {
            Ok(body) => HttpResponse::Ok()
                .content_type(ContentType::json())
                .insert_header((LINK, self.0.link_header()))
                .body(body),
            Err(error) => Error::from(error).error_response(),
        }
    }
}

impl Responder for PagedHtml {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        HttpResponse::build(if self.is_refused {
            StatusCode::BAD_REQUEST
        } else {
            StatusCode::OK
        })
        .content_type(ContentType::html())
        .insert_header((LINK, self.link))
        .insert_header((VARY, pagerkit_web::VARY))
        .body(self.body)
    }
}

impl ResponseError for Error {
    fn status_code(&self) -> StatusCode {
        StatusCode::from_u16(self.0.problem().status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    fn error_response(&self) -> HttpResponse {
        let (problem, mut response) = (
            self.logged_problem(),
            HttpResponse::build(self.status_code()),
        );
        match problem.location() {
            Some(url) => response.insert_header((LOCATION, url)).finish(),
            None => response.content_type(Problem::CONTENT_TYPE).json(problem),
        }
    }
}
