//! The extractor.

use std::convert::Infallible;

use axum::extract::{FromRef, FromRequestParts, OriginalUri};
use axum::http::request::Parts;
use pagerkit_core::{AsyncAdapter, Pager, Pagers, Request};

use crate::{Error, Paged};

/// Extracts the request's URL, and the default pager from the [`Pagers`] in the router's state.
///
/// The state is `Pagers` itself, or any type that `Pagers` is [`FromRef`] for. Links keep the
/// prefix of a nested router.
#[derive(Debug, Clone)]
pub struct Paging {
    pagers: Pagers,
    pager: Pager,
    request: Request,
}

impl Paging {
    /// What the extractor gives for a request to `url`, for calling a handler in a test.
    ///
    /// ```
    /// # use {pagerkit_axum::Paging, pagerkit_core::Pagers};
    /// let paging = Paging::new(Pagers::default(), "/items?page=3");
    /// assert_eq!(paging.pager().window(paging.request())?.offset(), 50);
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn new(pagers: Pagers, url: impl Into<Request>) -> Self {
        Self {
            pager: pagers.default_pager().clone(),
            pagers,
            request: url.into(),
        }
    }

    /// The same request, for the pager with this name. An unknown name is a 500.
    pub fn named(&self, name: &str) -> Result<Self, Error> {
        Ok(Self {
            pager: self.pagers.get(name)?.clone(),
            ..self.clone()
        })
    }

    /// Overrides the request's page number.
    #[must_use]
    pub fn page(mut self, number: u64) -> Self {
        self.request = self.request.page(number);
        self
    }

    /// Overrides the page size.
    #[must_use]
    pub fn per_page(mut self, size: u64) -> Self {
        self.request = self.request.per_page(size);
        self
    }

    /// Gives the requested page of `source`, ready to be returned from the handler.
    pub fn paginate<A: AsyncAdapter>(
        &self,
        source: A,
    ) -> impl Future<Output = Result<Paged<A::Item>, Error>> + Send + use<A> {
        let page = self.pager.paginate_async(source, self.request.clone());
        async move { Ok(page.await?.into()) }
    }

    /// The pager, for its other entry points.
    pub fn pager(&self) -> &Pager {
        &self.pager
    }

    /// The request, to pass to the pager's other entry points.
    pub fn request(&self) -> &Request {
        &self.request
    }
}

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
        Ok(Self::new(Pagers::from_ref(state), url))
    }
}
