//! The types that each integration has, written once.

/// Defines `Paging`, `Paged`, `PagedHtml` and `Error`. The orphan rule makes each integration own
/// the types for which it implements its framework's traits.
#[doc(hidden)]
#[macro_export]
macro_rules! __web_types {
    ($(#[$paging_doc:meta])*) => {
        $(#[$paging_doc])*
        #[derive(Debug, Clone)]
        pub struct Paging {
            pagers: pagerkit_core::Pagers,
            pager: pagerkit_core::Pager,
            request: pagerkit_core::Request,
            wants_fragment: bool,
        }

        impl Paging {
            /// What the extractor gives for a request to `url`, for calling a handler in a test.
            pub fn new(pagers: pagerkit_core::Pagers, url: impl Into<pagerkit_core::Request>) -> Self {
                Self {
                    pager: pagers.default_pager().clone(),
                    pagers,
                    request: url.into(),
                    wants_fragment: false,
                }
            }

            /// The same request, for the pager with this name. An unknown name is a 500.
            pub fn named(&self, name: &str) -> Result<Self, Error> {
                Ok(self.with_pager(self.pagers.get(name)?.clone()))
            }

            /// The same request, for a pager that has no name, such as one with sections.
            #[must_use]
            pub fn with_pager(&self, pager: pagerkit_core::Pager) -> Self {
                Self { pager, ..self.clone() }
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

            /// Overrides the order, which is written as in a URL.
            #[must_use]
            pub fn sort(mut self, order: &str) -> Self {
                self.request = self.request.sort(order);
                self
            }

            /// Asks for the item with this unique key. If that key has several parts, call it for each.
            #[cfg(feature = "cursor")]
            #[must_use]
            pub fn around(mut self, value: impl std::fmt::Display) -> Self {
                self.request = self.request.around(value);
                self
            }

            /// Has [`neighbours`](Self::neighbours) also find the item's position and the total.
            #[cfg(feature = "cursor")]
            #[must_use]
            pub fn with_position(mut self) -> Self {
                self.request = self.request.with_position();
                self
            }

            /// The item that [`around`](Self::around) names, with the previous and the next.
            #[cfg(feature = "cursor")]
            pub fn neighbours<A: pagerkit_core::AsyncAdapter>(
                &self,
                source: A,
            ) -> impl Future<Output = Result<pagerkit_core::Neighbours<A::Item>, Error>> + Send + use<A> {
                let found = self.pager.neighbours_async(source, self.request.clone());
                async move { Ok(found.await?) }
            }

            /// Names the items, for cursors and caches, where the source cannot.
            #[must_use]
            pub fn identity(mut self, name: &str) -> Self {
                self.request = self.request.identity(name);
                self
            }

            /// Names the database and the tenant, for cached totals and landmarks.
            #[must_use]
            pub fn scope(mut self, scope: &str) -> Self {
                self.request = self.request.scope(scope);
                self
            }

            /// Asks a list for every facet that it declares. Each costs a statement.
            #[cfg(feature = "list")]
            #[must_use]
            pub fn all_facets(mut self) -> Self {
                self.request = self.request.all_facets();
                self
            }

            /// Says that the page will be shown with its form. A refused filter or search then gives an empty page,
            /// whose form keeps the input and marks it. The response is still a 400.
            #[cfg(feature = "list")]
            #[must_use]
            pub fn for_form(mut self) -> Self {
                self.request = self.request.for_form();
                self
            }

            /// Gives the requested page of `source`, ready to be returned from the handler.
            pub fn paginate<A: pagerkit_core::AsyncAdapter>(
                &self,
                source: A,
            ) -> impl Future<Output = Result<Paged<A::Item>, Error>> + Send + use<A> {
                let page = self.pager.paginate_async(source, self.request.clone());
                let is_fragment = self.wants_fragment;
                async move { Ok(Paged(page.await?, is_fragment)) }
            }

            /// Whether htmx asks for a part of the page. When it restores history, it does not.
            pub fn wants_fragment(&self) -> bool {
                self.wants_fragment
            }

            /// The pager, for its other entry points.
            pub fn pager(&self) -> &pagerkit_core::Pager {
                &self.pager
            }

            /// The request, to pass to the pager's other entry points.
            pub fn request(&self) -> &pagerkit_core::Request {
                &self.request
            }
        }

        /// A page as a response: the page JSON, with an RFC 8288 `Link` header.
        ///
        /// It dereferences to its `Page`, and any page converts into it.
        #[derive(Debug, Clone)]
        pub struct Paged<T>(
            pagerkit_core::Page<T>,
            /// Whether htmx asked for it.
            bool,
        );

        impl<T> Paged<T> {
            /// Changes each item, as from a database row to what the API shows.
            pub fn map<U>(self, change: impl FnMut(T) -> U) -> Paged<U> {
                Paged(self.0.map(change), self.1)
            }

            /// Answers with this HTML in place of the JSON.
            pub fn html(&self, body: impl Into<String>) -> PagedHtml {
                let (link, body) = (self.0.link_header(), body.into());
                // htmx 2 would not show a 400, and so not the form's message.
                let is_refused = self.refusal().is_some() && !self.1;
                PagedHtml { link, body, is_refused }
            }

            /// The error that a page for a form stands for.
            fn refusal(&self) -> Option<Error> {
                #[cfg(feature = "list")]
                return self.0.listing()?.refusal().map(Error);
                #[cfg(not(feature = "list"))]
                None
            }

            /// The page itself, for its other callbacks.
            pub fn into_page(self) -> pagerkit_core::Page<T> {
                self.0
            }
        }

        impl<T> From<pagerkit_core::Page<T>> for Paged<T> {
            fn from(page: pagerkit_core::Page<T>) -> Self {
                Self(page, false)
            }
        }

        impl<T> std::ops::Deref for Paged<T> {
            type Target = pagerkit_core::Page<T>;

            fn deref(&self) -> &pagerkit_core::Page<T> {
                &self.0
            }
        }

        /// The response of [`Paged::html`]. It has the `Link` header, and a `Vary` header that keeps
        /// caches from showing an htmx fragment as the whole page.
        #[derive(Debug, Clone)]
        pub struct PagedHtml {
            link: String,
            body: String,
            is_refused: bool,
        }

        /// A handler's error, as a redirect or an RFC 9457 problem.
        ///
        /// Any error converts into it with `?`. A refused parameter is a 400, a page out of bounds a
        /// 404 and a redirect a 302. All else is a 500, whose cause is logged through `tracing` and
        /// never sent.
        #[derive(Debug)]
        pub struct Error(pagerkit_core::Error);

        impl Error {
            /// The pagerkit error, to answer in a way of your own. Any other error is its source.
            pub fn into_inner(self) -> pagerkit_core::Error {
                self.0
            }

            fn logged_problem(&self) -> pagerkit_core::Problem {
                let problem = self.0.problem();
                if problem.status() >= 500 {
                    tracing::error!(target: "pagerkit", error = %self.0, "could not serve a page");
                }
                problem
            }
        }

        // This impl is why the type cannot be a `std::error::Error` itself.
        impl<E: Into<Box<dyn std::error::Error + Send + Sync>>> From<E> for Error {
            fn from(error: E) -> Self {
                Self(pagerkit_core::Error::adapter(error))
            }
        }

        impl std::fmt::Display for Error {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}
