//! One call's use of the cache. Whatever goes wrong with it, pages come from true offsets.

use std::time::Duration;

use super::index::Index;
use super::landmarks::{LandmarkState, StoredIndex};
use super::store::StoreClient;
use super::totals::{SMALLEST_CACHED, Totals};
use super::{Cache, Landmarks, entries};
use crate::adapter::{AnyAdapter, OffsetCertainty, fetch, keys, seek};
use crate::sort::{Key, Order, Seek};
use crate::total::CountState;
use crate::total::DatedTotal;
use crate::{Count, Error, ErrorKind, Pager, Request, Result, Total, Window};

/// To meet a landmark, items are read back this many at a time. Past the most, a count is cheaper.
const READ_BACK: u64 = 250;
const MOST_READ_BACK: u64 = 5000;

#[derive(Debug)]
pub(crate) struct CacheSession {
    open: Option<Box<OpenSession>>,
}

#[derive(Debug)]
struct OpenSession {
    store: StoreClient,
    max_age: Duration,
    source_key: String,
    has_bookmarks: bool,
    landmarks: Option<LandmarkState>,
}

impl OpenSession {
    /// An error is a mistake in the settings, or the source's. An inner one is the store's.
    async fn new<S: AnyAdapter>(
        cache: &Cache,
        pager: &Pager,
        request: &Request,
        order: Option<&Order>,
        condition: Option<String>,
        source: &mut S,
    ) -> Result<Result<Self>> {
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
        let has_bookmarks = pager.has_bookmarks();
        let checked_for = (!has_bookmarks).then_some(cache.max_age);
        let generation = match entries::generation(&store, scope, checked_for).await {
            Ok(generation) => generation,
            Err(error) => return Ok(Err(error)),
        };
        let parts = [
            scope,
            identity.as_deref().unwrap_or(""),
            filter.unwrap_or(""),
        ]
        .map(str::as_bytes);
        let mut source_key = entries::key(&[&generation, parts[0], parts[1], parts[2]]);
        if let Some(condition) = condition {
            source_key = entries::key(&[source_key.as_bytes(), condition.as_bytes()]);
        }
        let landmarks = pager
            .config_section::<Landmarks>()
            .zip(order)
            .map(|(landmarks, order)| LandmarkState {
                key: entries::key(&[
                    source_key.as_bytes(),
                    &order.identity(),
                    &landmarks.spacing(pager).to_le_bytes(),
                ]),
                order: order.clone(),
                every: landmarks.spacing(pager),
                rebuild_after: landmarks.rebuild_after,
                max_items: pager.settings.max_items,
                is_beside_bookmarks: has_bookmarks,
                index: None,
            });
        Ok(Ok(Self {
            store,
            max_age: cache.max_age,
            source_key,
            has_bookmarks,
            landmarks,
        }))
    }

    fn totals(&self, kind: Count) -> Totals<'_> {
        Totals {
            store: &self.store,
            key: match kind {
                Count::Capped(cap) => format!("{}:total:{cap}", self.source_key),
                Count::Estimated => [&self.source_key, ":total:estimated"].concat(),
                _ => [&self.source_key, ":total:exact"].concat(),
            },
            max_age: self.max_age,
            smallest: match self.has_bookmarks {
                true => DatedTotal::SMALLEST_CARRIED,
                false => SMALLEST_CACHED,
            },
        }
    }

    /// The stored index, or a new one if it is time to build it.
    async fn index<S: AnyAdapter>(&self, source: &mut S, skip: u64) -> Option<Index> {
        let landmarks = self.landmarks.as_ref()?;
        match unless_failed(landmarks.load(&self.store, self.max_age, skip).await)? {
            StoredIndex::Build(old) => unless_failed(self.renew(landmarks, source).await).or(old),
            StoredIndex::Use(stored) => stored,
        }
    }

    async fn renew<S: AnyAdapter>(
        &self,
        landmarks: &LandmarkState,
        source: &mut S,
    ) -> Result<Index> {
        let index = landmarks.renew(&self.store, self.max_age, source).await?;
        // Without bookmarks, the index itself gives the total, for as long as it lasts.
        if let Some(total) = index.total.filter(|_| self.has_bookmarks) {
            self.totals(Count::Exact).set(Total::Exact(total)).await?;
        }
        Ok(index)
    }
}

impl CacheSession {
    pub(crate) async fn open<S: AnyAdapter>(
        pager: &Pager,
        request: &Request,
        order: Option<&Order>,
        condition: Option<String>,
        source: &mut S,
    ) -> Result<Self> {
        let open = match cache_for(pager, source) {
            Some(cache) => unless_failed(
                OpenSession::new(cache, pager, request, order, condition, source).await?,
            ),
            None => None,
        };
        let open = open.map(Box::new);
        Ok(Self { open })
    }

    /// Builds an index now. Unlike a page, this fails if the store does.
    pub(crate) async fn warm<S: AnyAdapter>(
        pager: &Pager,
        request: &Request,
        order: Option<&Order>,
        condition: Option<String>,
        source: &mut S,
    ) -> Result<()> {
        let Some(cache) = cache_for(pager, source) else {
            return Ok(());
        };
        let open = OpenSession::new(cache, pager, request, order, condition, source).await??;
        if let Some(landmarks) = &open.landmarks {
            landmarks.lock(&open.store).await?;
            open.renew(landmarks, source).await?;
        }
        Ok(())
    }

    /// With bookmarks: the landmarks on each side of a window that is `skip` items away.
    pub(crate) async fn landmarks_around<S: AnyAdapter>(
        &self,
        source: &mut S,
        window: Window,
        skip: u64,
    ) -> Vec<(Key, u64)> {
        let Some(open) = &self.open else {
            return Vec::new();
        };
        let index = open.index(source, skip).await;
        index.map_or_else(Vec::new, |index| index.around(window))
    }

    /// Without bookmarks: the window's items if there is an index to check them against.
    pub(crate) async fn fetch_by_index<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        window: Window,
    ) -> Result<Option<(Vec<S::Item>, OffsetCertainty)>> {
        let Some(open) = self.open.as_deref_mut() else {
            return Ok(None);
        };
        let index = match open
            .landmarks
            .as_ref()
            .and_then(|landmarks| landmarks.index.clone())
        {
            None => open.index(source, window.offset()).await,
            held => held,
        };
        let (Some(index), Some(landmarks)) = (index, &mut open.landmarks) else {
            return Ok(None);
        };
        landmarks.index = Some(index.clone());
        let (store, max_age) = (&open.store, open.max_age);
        // Only a true offset can say that a page is past the end.
        if index.total.is_some_and(|total| window.offset() >= total) {
            let items = fetch(source, window).await?;
            if !items.is_empty() {
                landmarks.drop_index(store, max_age).await;
            }
            return Ok(Some((items, OffsetCertainty::Certain)));
        }
        if let Some((landmark, rest)) = index.plan(window) {
            let position = landmark
                .as_ref()
                .map_or(OffsetCertainty::Certain, |_| OffsetCertainty::ByLandmark);
            match seek(source, &Seek::new(&landmarks.order, landmark, rest)).await {
                Ok(found) if index.agrees(window, &found.items) => {
                    tracing::debug!(target: "pagerkit", path = "landmark", offset = window.offset(), "fetching items");
                    let items = found.items.into_iter().map(|(item, _)| item);
                    return Ok(Some((items.collect(), position)));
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
        landmarks.drop_index(store, max_age).await;
        Ok(None)
    }

    /// An item's offset, by the nearest landmark before it, if there is an index and it has one near.
    pub(crate) async fn offset_by_landmarks<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        key: &Key,
    ) -> Result<Option<(u64, OffsetCertainty)>> {
        let Some(open) = self.open.as_deref_mut() else {
            return Ok(None);
        };
        let (Some(index), Some(landmarks)) = (open.index(source, 0).await, &mut open.landmarks)
        else {
            return Ok(None);
        };
        let (mut earlier, mut passed) = (vec![key.clone()], 0);
        while passed <= landmarks.every.saturating_mul(2).min(MOST_READ_BACK) {
            if let Some((at, offset)) = index.first_among(&earlier) {
                let certainty = match open.has_bookmarks {
                    true => OffsetCertainty::Believed,
                    false => OffsetCertainty::ByLandmark,
                };
                landmarks.index = (!open.has_bookmarks).then_some(index);
                return Ok(Some((offset + passed + at as u64, certainty)));
            }
            passed += earlier.len() as u64;
            let back = Seek::new(&landmarks.order, earlier.pop(), Window::new(0, READ_BACK));
            earlier = keys(source, &back.reversed()).await?;
            if earlier.is_empty() {
                return Ok(Some((passed - 1, OffsetCertainty::Certain)));
            }
        }
        Ok(None)
    }

    /// Puts a new exact count in the place of one that proved too small.
    pub(crate) async fn keep_total(&self, total: u64) {
        if let Some(open) = &self.open {
            unless_failed(open.totals(Count::Exact).set(Total::Exact(total)).await);
        }
    }

    /// The total that the pager's count setting asks for.
    pub(crate) async fn total<S: AnyAdapter>(
        &self,
        source: &mut S,
        kind: Count,
    ) -> Result<CountState> {
        let Some(open) = &self.open else {
            return Ok(CountState::new(source.total_for(kind).await?, kind));
        };
        match (open.landmarks.as_ref()).and_then(|landmarks| landmarks.index.as_ref()?.total) {
            Some(total) => Ok(CountState::Roughly(Some(Total::Estimated(total)))),
            None => open.totals(kind).get(source, kind).await,
        }
    }
}

/// A source that knows its length has nothing to gain from a cache.
fn cache_for<'a, S: AnyAdapter>(pager: &'a Pager, source: &S) -> Option<&'a Cache> {
    Cache::of(pager).filter(|_| source.exact_len().is_none())
}

pub(super) fn unless_failed<T>(result: Result<T>) -> Option<T> {
    let warn =
        |error: &Error| tracing::warn!(target: "pagerkit", %error, "serving without the cache");
    result.inspect_err(warn).ok()
}
