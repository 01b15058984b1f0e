//! The JSON response.

use std::ops::Deref;

use axum::http::header::{CONTENT_TYPE, LINK};
use axum::response::{IntoResponse, Response};
use pagerkit_core::Page;
use serde::Serialize;

use crate::Error;

/// A page as a response: the page JSON, with an RFC 8288 `Link` header.
///
/// It dereferences to its [`Page`], and any page converts into it.
#[derive(Debug, Clone)]
pub struct Paged<T>(Page<T>);

impl<T> Paged<T> {
    /// Changes each item, as from a database row to what the API shows.
    pub fn map<U>(self, change: impl FnMut(T) -> U) -> Paged<U> {
        Paged(self.0.map(change))
    }

    /// The page itself, for its other callbacks or for a template.
    pub fn into_page(self) -> Page<T> {
        self.0
    }
}

impl<T> From<Page<T>> for Paged<T> {
    fn from(page: Page<T>) -> Self {
        Self(page)
    }
}

impl<T> Deref for Paged<T> {
    type Target = Page<T>;

    fn deref(&self) -> &Page<T> {
        &self.0
    }
}

impl<T: Serialize> IntoResponse for Paged<T> {
    fn into_response(self) -> Response {
        // `Json` would send the serialiser's message to the client.
        match serde_json::to_vec(&self.0) {
            Ok(body) => {
                let json = (CONTENT_TYPE, "application/json".to_owned());
                ([json, (LINK, self.0.link_header())], body).into_response()
            }
            Err(error) => Error::from(error).into_response(),
        }
    }
}
