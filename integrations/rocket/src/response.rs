//! Pages and errors as responses.

use std::io::Cursor;

use pagerkit_web::ResponseParts;
use rocket::http::Status;
use rocket::response::{self, Responder};
use rocket::{Request, Response};
use serde::Serialize;

use crate::{Error, Paged, PagedHtml, Reply};

impl<'r, T: Serialize> Responder<'r, 'static> for Paged<T> {
    fn respond_to(self, request: &'r Request<'_>) -> response::Result<'static> {
        translated(request, self.into_response_parts())
    }
}

impl<'r> Responder<'r, 'static> for PagedHtml {
    fn respond_to(self, request: &'r Request<'_>) -> response::Result<'static> {
        translated(request, self.into_response_parts())
    }
}

impl<'r> Responder<'r, 'static> for Reply {
    fn respond_to(self, request: &'r Request<'_>) -> response::Result<'static> {
        translated(request, self.into_response_parts())
    }
}

impl<'r> Responder<'r, 'static> for Error {
    fn respond_to(self, request: &'r Request<'_>) -> response::Result<'static> {
        translated(request, self.to_response_parts())
    }
}

fn translated(request: &Request<'_>, parts: ResponseParts) -> response::Result<'static> {
    if parts.is_problem() {
        // `html_errors` looks for it.
        request.local_cache(|| Some(parts.clone()));
    }
    let mut response = Response::build();
    for (name, value) in parts.headers {
        response.raw_header_adjoin(name, value);
    }
    response
        .status(Status::new(parts.status))
        .sized_body(parts.body.len(), Cursor::new(parts.body))
        .ok()
}
