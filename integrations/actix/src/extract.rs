//! The extractor.

use std::future::{Ready, ready};

use actix_web::dev::Payload;
use actix_web::web::Data;
use actix_web::{FromRequest, HttpRequest};
use pagerkit_core::{ErrorKind, Pagers};

use crate::{Error, Paging};

impl FromRequest for Paging {
    type Error = Error;
    type Future = Ready<Result<Self, Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let Some(pagers) = pagers_of(request) else {
            let message = "the app has no Pagers; add them with App::app_data";
            return ready(Err(
                pagerkit_core::Error::new(ErrorKind::Config, message).into()
            ));
        };
        let url = request
            .uri()
            .path_and_query()
            .map_or("/", |url| url.as_str());
        let is_true = |name: &str| {
            request
                .headers()
                .get(name)
                .is_some_and(|value| value == "true")
        };
        ready(Ok(Self::for_request(pagers.clone(), url, is_true)))
    }
}

pub(crate) fn pagers_of(request: &HttpRequest) -> Option<&Pagers> {
    let in_data = || request.app_data::<Data<Pagers>>().map(Data::get_ref);
    request.app_data::<Pagers>().or_else(in_data)
}
