//! The request guard.

use pagerkit_core::Pagers;
use rocket::request::{FromRequest, Outcome};
use rocket::{Ignite, Request, Rocket, Sentinel, State};

use crate::Paging;

#[rocket::async_trait]
impl<'r> FromRequest<'r> for Paging {
    type Error = ();

    async fn from_request(request: &'r Request<'_>) -> Outcome<Self, ()> {
        let pagers = request.guard::<&State<Pagers>>().await;
        let is_true = |name: &str| request.headers().get_one(name) == Some("true");
        pagers.map(|pagers| {
            Self::for_request(Pagers::clone(pagers), &request.uri().to_string(), is_true)
        })
    }
}

impl Sentinel for Paging {
    fn abort(rocket: &Rocket<Ignite>) -> bool {
        <&State<Pagers>>::abort(rocket)
    }
}
