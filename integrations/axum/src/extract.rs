//! The extractor.

use std::convert::Infallible;

use axum::extract::{FromRef, FromRequestParts, OriginalUri};
use axum::http::request::Parts;
use pagerkit_core::Pagers;

use crate::Paging;

impl<S: Sync> FromRequestParts<S> for Paging
where
    Pagers: FromRef<S>,
{
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Infallible> {
        // A nested router strips its prefix from `parts.uri`.
        let original = parts.extensions.get::<OriginalUri>();
        let uri = original.map_or(&parts.uri, |original| &original.0);
        let url = uri.path_and_query().map_or("/", |url| url.as_str());
        let is_true = |name: &str| parts.headers.get(name).is_some_and(|value| value == "true");
        Ok(Self::for_request(Pagers::from_ref(state), url, is_true))
    }
}
