//! The extractor.

use pagerkit_core::{ErrorKind, Pagers};
use poem::{FromRequest, Request, RequestBody};

use crate::{Error, Paging};

impl<'a> FromRequest<'a> for Paging {
    async fn from_request(request: &'a Request, _: &mut RequestBody) -> poem::Result<Self> {
        let Some(pagers) = request.data::<Pagers>() else {
            let message = "the endpoint has no Pagers; add them with EndpointExt::data";
            return Err(Error::from(pagerkit_core::Error::new(ErrorKind::Config, message)).into());
        };
        let is_true = |name: &str| request.header(name) == Some("true");
        Ok(Self::for_request(pagers.clone(), url_of(request), is_true))
    }
}

/// A nested route strips its prefix from `uri`. But a request that a test builds has only `/` as its original one.
pub(crate) fn url_of(request: &Request) -> &str {
    let uri = Some(request.original_uri())
        .filter(|original| *original != "/" || original.query().is_some());
    uri.unwrap_or(request.uri())
        .path_and_query()
        .map_or("/", |url| url.as_str())
}
