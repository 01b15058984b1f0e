//! One call's use of the cache. Whatever goes wrong with it, pages come from true offsets.

use std::time::Duration;

use super::marks::Marks;
use super::store::Caller;
use super::{Cache, Landmarks, entries};
use crate::machine::{Source, fetch, seek};
use crate::pager::extension;
use crate::sort::{Order, Seek};
use crate::{Count, Error, ErrorKind, Pager, Request, Result, Total, Window};

/// A smaller total is cheap to count, and so stays exact.
const SMALLEST_CACHED_TOTAL: u64 = 1000;

#[derive(Debug, Default)]
pub(crate) struct Session {
    open: Option<Box<Open>>,
    /// Whether the latest fetch started from a landmark, so that its offset is only the index's word.
    is_by_landmark: bool,
}

#[derive(Debug)]
struct Open {
    store: Caller,
    max_age: Duration,
    source_key: String,
    landmarks: Option<Marks>,
}

impl Session {
    pub(crate) async fn open<S: Source>(
        pager: &Pager,
        request: &Request,
        order: Option<&Order>,
        source: &mut S,
    ) -> Result<Self> {
        let Some(cache) = Cache::of(pager).filter(|_| source.exact_len().is_none()) else {
            return Ok(Self::default());
        };
        let refuse = |message: &str| Err(Error::new(ErrorKind::Config, message));
        let Some(scope) = request.scope.as_deref().or(cache.scope.as_deref()) else {
            return refuse(
                "a cache needs a scope that names the database and the tenant; \
                 give it with the request's scope method, or set cache.scope",
            );
        };
        let (identity, filter) = (source.identity().await?, request.identity.as_deref());
        if identity.is_none() && filter.is_none() {
            return refuse(
                "a cache cannot tell this source from others; name it with the request's identity method",
            );
        }
        let store = cache.caller(S::IS_ASYNC);
        let Some(generation) =
            unless_failed(entries::generation(&store, scope, cache.max_age).await)
        else {
            return Ok(Self::default());
        };
        let parts = [
            scope,
            identity.as_deref().unwrap_or(""),
            filter.unwrap_or(""),
        ]
        .map(str::as_bytes);
        let source_key = entries::key(&[&generation, parts[0], parts[1], parts[2]]);
        let landmarks = extension::<Landmarks>(pager)
            .zip(order)
            .map(|(landmarks, order)| Marks {
                key: entries::key(&[
                    source_key.as_bytes(),
                    &order.identity(),
                    &landmarks.every.to_le_bytes(),
                ]),
                order: order.clone(),
                every: landmarks.every,
                rebuild_after: landmarks.rebuild_after,
                max_items: pager.settings.max_items,
                index: None,
            });
        let open = Open {
            store,
            max_age: cache.max_age,
            source_key,
            landmarks,
        };
        Ok(Self {
            open: Some(Box::new(open)),
            is_by_landmark: false,
        })
    }

    pub(crate) fn is_by_landmark(&self) -> bool {
        self.is_by_landmark
    }

    pub(crate) async fn fetch<S: Source>(
        &mut self,
        source: &mut S,
        window: Window,
    ) -> Result<Vec<S::Item>> {
        self.is_by_landmark = false;
        let Some(Open {
            store,
            max_age,
            landmarks: Some(marks),
            ..
        }) = self.open.as_deref_mut()
        else {
            return fetch(source, window).await;
        };
        if marks.index.is_none() && !window.is_empty() {
            marks.index =
                unless_failed(marks.load(store, *max_age, source, window).await).flatten();
        }
        let Some(index) = marks.index.clone().filter(|_| !window.is_empty()) else {
            return fetch(source, window).await;
        };
        // Only a true offset can say that a page is past the end.
        if index.total.is_some_and(|total| window.offset() >= total) {
            let items = fetch(source, window).await?;
            if !items.is_empty() {
                marks.drop_index(store, *max_age).await;
            }
            return Ok(items);
        }
        if let Some((landmark, rest)) = index.approach(window) {
            let is_by_landmark = landmark.is_some();
            match seek(source, &Seek::new(&marks.order, landmark, rest)).await {
                Ok(found) if index.agrees(window, &found.items) => {
                    tracing::debug!(target: "pagerkit", path = "landmark", offset = window.offset(), "fetching items");
                    self.is_by_landmark = is_by_landmark;
                    return Ok(found.items.into_iter().map(|(item, _)| item).collect());
                }
                Err(error)
                    if !matches!(
                        error.kind(),
                        ErrorKind::InvalidCursor | ErrorKind::ExpiredCursor
                    ) =>
                {
                    return Err(error);
                }
                _ => {}
            }
        }
        marks.drop_index(store, *max_age).await;
        fetch(source, window).await
    }

    /// The total that the pager's count setting asks for.
    pub(crate) async fn total<S: Source>(
        &mut self,
        source: &mut S,
        kind: Count,
    ) -> Result<Option<Total>> {
        let Some(open) = &self.open else {
            return source.total_for(kind).await;
        };
        if let Some(total) = open
            .landmarks
            .as_ref()
            .and_then(|marks| marks.index.as_ref()?.total)
        {
            return Ok(Some(Total::Estimated(total)));
        }
        let key = match kind {
            Count::Capped(cap) => format!("{}:total:{cap}", open.source_key),
            Count::Estimated => format!("{}:total:estimated", open.source_key),
            _ => format!("{}:total:exact", open.source_key),
        };
        let cached = unless_failed(open.store.get(&key).await).flatten();
        if let Some(total) = cached.as_deref().and_then(entries::read_total) {
            tracing::debug!(target: "pagerkit", path = "cached_total", "counting items");
            return Ok(Some(total));
        }
        let total = source.total_for(kind).await?;
        if let Some(total) = total.filter(|total| total.value() >= SMALLEST_CACHED_TOTAL) {
            unless_failed(
                open.store
                    .set(&key, entries::write_total(total), open.max_age)
                    .await,
            );
        }
        Ok(total)
    }
}

pub(super) fn unless_failed<T>(result: Result<T>) -> Option<T> {
    let warn =
        |error: &Error| tracing::warn!(target: "pagerkit", %error, "serving without the cache");
    result.inspect_err(warn).ok()
}
