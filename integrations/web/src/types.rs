//! The types that each integration has, written once.

/// Defines `Paging`, `Paged`, `PagedHtml`, `Reply` and `Error`. The orphan rule makes each integration own
/// the types for which it implements its framework's traits.
///
/// Its argument is the doc comment of `Paging`. Within the crate that calls it:
///
/// - `Paging::for_request(pagers, url, is_true)` makes the extractor's value. `is_true` is as for [`wants_fragment`](crate::wants_fragment).
/// - `into_response_parts()` gives the [`ResponseParts`](crate::ResponseParts) of a `Paged`, a `PagedHtml` or a `Reply`, and `to_response_parts()` those of an `Error`.
///
/// ```
/// pagerkit_web::integration_types! {
///     /// The request, in my framework.
/// }
///
/// let paging = Paging::for_request(Default::default(), "/letters?page=2", |_| false);
/// let page = Paged::from(paging.pager().paginate(Vec::from_iter('a'..='z'), paging.request())?);
/// assert!(page.into_response_parts().body.starts_with(br#"{"items":["z"]"#));
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[macro_export]
macro_rules! integration_types {
    ($(#[$paging_doc:meta])*) => {
        $(#[$paging_doc])*
        #[derive(Debug, Clone)]
        pub struct Paging {
            pagers: $crate::__private::core::Pagers,
            pager: $crate::__private::core::Pager,
            request: $crate::__private::core::Request,
            wants_fragment: bool,
        }

        impl Paging {
            /// What the extractor gives for a request to `url`, for calling a handler in a test.
            pub fn new(pagers: $crate::__private::core::Pagers, url: impl Into<$crate::__private::core::Request>) -> Self {
                Self {
                    pager: pagers.default_pager().clone(),
                    pagers,
                    request: url.into(),
                    wants_fragment: false,
                }
            }

            pub(crate) fn for_request(pagers: $crate::__private::core::Pagers, url: &str, is_true: impl Fn(&str) -> bool) -> Self {
                Self { wants_fragment: $crate::wants_fragment(is_true), ..Self::new(pagers, url) }
            }

            /// The same request, for the pager with this name. An unknown name is a 500.
            pub fn named(&self, name: &str) -> Result<Self, Error> {
                Ok(self.with_pager(self.pagers.get(name)?.clone()))
            }

            /// The same request, for a pager that has no name, such as one with sections.
            #[must_use]
            pub fn with_pager(&self, pager: $crate::__private::core::Pager) -> Self {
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

            /// Changes the request in any other way, as in `paging.map_request(|request| request.start_from("M"))`.
            #[must_use]
            pub fn map_request(mut self, change: impl FnOnce($crate::__private::core::Request) -> $crate::__private::core::Request) -> Self {
                self.request = change(self.request);
                self
            }

            /// Gives the requested page of `source`, ready to be returned from the handler.
            pub fn paginate<A: $crate::__private::core::AsyncAdapter>(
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
            pub fn pager(&self) -> &$crate::__private::core::Pager {
                &self.pager
            }

            /// The request, to pass to the pager's other entry points.
            pub fn request(&self) -> &$crate::__private::core::Request {
                &self.request
            }
        }

        $crate::__if_cursor! { impl Paging {
            /// Asks for the item with this unique key. If that key has several parts, call it for each.
            #[must_use]
            pub fn around(mut self, value: impl std::fmt::Display) -> Self {
                self.request = self.request.around(value);
                self
            }

            /// Has [`neighbours`](Self::neighbours) also find the item's position and the total.
            #[must_use]
            pub fn with_position(mut self) -> Self {
                self.request = self.request.with_position();
                self
            }

            /// The item that [`around`](Self::around) names, with the previous and the next.
            pub fn neighbours<A: $crate::__private::core::AsyncAdapter>(
                &self,
                source: A,
            ) -> impl Future<Output = Result<$crate::__private::core::Neighbours<A::Item>, Error>> + Send + use<A> {
                let found = self.pager.neighbours_async(source, self.request.clone());
                async move { Ok(found.await?) }
            }
        } }

        $crate::__if_list! { impl Paging {
            /// Asks a list for every facet that it declares. Each costs a statement.
            #[must_use]
            pub fn all_facets(mut self) -> Self {
                self.request = self.request.all_facets();
                self
            }

            /// Says that the page will be shown with its form. A refused filter or search then gives an empty page,
            /// whose form keeps the input and marks it. The response is still a 400.
            #[must_use]
            pub fn for_form(mut self) -> Self {
                self.request = self.request.for_form();
                self
            }
        } }

        /// A page as a response: the page JSON, with an RFC 8288 `Link` header.
        ///
        /// It dereferences to its `Page`, and any page converts into it.
        #[derive(Debug, Clone)]
        pub struct Paged<T>(
            $crate::__private::core::Page<T>,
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
                PagedHtml($crate::__private::html(&self.0, body.into(), self.1))
            }

            pub(crate) fn into_response_parts(self) -> $crate::ResponseParts
            where
                T: $crate::__private::Serialize,
            {
                $crate::ResponseParts::from_page(&self.0)
            }

            /// The page itself, for its other callbacks.
            pub fn into_page(self) -> $crate::__private::core::Page<T> {
                self.0
            }
        }

        impl<T> From<$crate::__private::core::Page<T>> for Paged<T> {
            fn from(page: $crate::__private::core::Page<T>) -> Self {
                Self(page, false)
            }
        }

        impl<T> std::ops::Deref for Paged<T> {
            type Target = $crate::__private::core::Page<T>;

            fn deref(&self) -> &$crate::__private::core::Page<T> {
                &self.0
            }
        }

        /// The response of [`Paged::html`]. It has the `Link` header, and a `Vary` header that keeps
        /// caches from showing an htmx fragment as the whole page.
        #[derive(Debug, Clone)]
        pub struct PagedHtml($crate::ResponseParts);

        impl PagedHtml {
            pub(crate) fn into_response_parts(self) -> $crate::ResponseParts {
                self.0
            }
        }

        /// A response that is already made, such as a data grid's. `ResponseParts` convert into it.
        #[derive(Debug, Clone)]
        pub struct Reply($crate::ResponseParts);

        impl Reply {
            pub(crate) fn into_response_parts(self) -> $crate::ResponseParts {
                self.0
            }
        }

        impl From<$crate::ResponseParts> for Reply {
            fn from(parts: $crate::ResponseParts) -> Self {
                Self(parts)
            }
        }

        /// A handler's error, as a redirect or an RFC 9457 problem.
        ///
        /// Any error converts into it with `?`. A refused parameter is a 400, a page out of bounds a
        /// 404 and a redirect a 302. All else is a 500, whose cause is logged through `tracing` and
        /// never sent.
        #[derive(Debug)]
        pub struct Error($crate::__private::core::Error);

        impl Error {
            /// The pagerkit error, to answer in a way of your own. Any other error is its source.
            pub fn into_inner(self) -> $crate::__private::core::Error {
                self.0
            }

            pub(crate) fn to_response_parts(&self) -> $crate::ResponseParts {
                $crate::ResponseParts::from_error(&self.0)
            }
        }

        // This impl is why the type cannot be a `std::error::Error` itself.
        impl<E: Into<Box<dyn std::error::Error + Send + Sync>>> From<E> for Error {
            fn from(error: E) -> Self {
                Self($crate::__private::core::Error::adapter(error))
            }
        }

        impl std::fmt::Display for Error {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

/// Keeps its items if this crate has a feature, which the crate that calls it need not have.
macro_rules! feature_gate {
    ($name:ident, $feature:literal, $dollar:tt) => {
        #[cfg(feature = $feature)]
        #[doc(hidden)]
        #[macro_export]
        macro_rules! $name { ($dollar($dollar item:item)*) => { $dollar($dollar item)* }; }

        #[cfg(not(feature = $feature))]
        #[doc(hidden)]
        #[macro_export]
        macro_rules! $name {
            ($dollar($dollar item:item)*) => {};
        }
    };
}

feature_gate!(__if_cursor, "cursor", $);
feature_gate!(__if_list, "list", $);
