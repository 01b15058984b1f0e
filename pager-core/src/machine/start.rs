//! Reading where a run of cursor pages starts.

use std::sync::Arc;

use super::Run;
use super::cursor::Progress;
use crate::adapter::{AnyAdapter, keys, look_up, skip};
use crate::cursor::{Checkpoint, CursorPosition, QueryDigest, TokenCodec};
use crate::request::RequestedCursor;
use crate::sort::Order;
use crate::{Error, ErrorKind, Result};

/// Gives a position the whole key of the item that its unique values name.
async fn with_whole_key<S: AnyAdapter>(
    source: &mut S,
    order: &Order,
    position: CursorPosition,
) -> Result<CursorPosition> {
    let found = look_up(source, position.seek(order, 1)).await?.items;
    // From a changed item, the page would start somewhere else in the order.
    let Some((_, key)) = found.into_iter().find(|(_, key)| position.is_on(key)) else {
        let message = "its item has changed or gone; start again from the first page";
        return Err(Error::new(ErrorKind::ExpiredCursor, message));
    };
    Ok(CursorPosition {
        key: Some(key),
        key_digest: None,
        ..position
    })
}

/// A token's position as one that a plain seek can start from.
pub(super) async fn settled<S: AnyAdapter>(
    source: &mut S,
    order: &Order,
    mut position: CursorPosition,
) -> Result<CursorPosition> {
    if position.key_digest.is_some() {
        position = with_whole_key(source, order, position).await?;
    }
    let is_inclusive = |checkpoint: &mut Checkpoint| std::mem::take(&mut checkpoint.is_inclusive);
    if position.checkpoint.as_mut().is_some_and(is_inclusive) {
        position.key = keys(source, &position.seek(order, 1).reversed())
            .await?
            .pop();
    }
    Ok(position)
}

impl Run {
    /// The order that the request's checkpoint names, if the request itself names none.
    pub(super) fn order_of_cursor(&self) -> Option<String> {
        let cursor = self.cursor.as_ref().filter(|_| self.sort.is_none())?;
        let named = TokenCodec::order_in(&self.pager.settings.sections, &cursor.token)?;
        (named != self.order.as_ref()?.to_string()).then_some(named)
    }

    /// Sorts as a checkpoint says. One whose keys the source has lost is refused later, as from another sort.
    pub(super) async fn take_order_of_cursor<S: AnyAdapter>(
        &mut self,
        source: &mut S,
    ) -> Result<()> {
        let is_known = |named: &String| {
            self.order
                .iter()
                .any(|order| order.keys().order(Some(named)).is_ok())
        };
        let Some(named) = self.order_of_cursor().filter(is_known) else {
            return Ok(());
        };
        let scheme = &self.pager.settings.url;
        let sort = Vec::from_iter(
            scheme
                .sort_key()
                .map(|key| (key.to_owned(), named.as_str())),
        );
        self.request.url = Some(Arc::new(self.request.url().changed(scheme, &[], &sort)));
        self.sort = Some(named.into());
        self.choose_order(source).await
    }

    /// Finds where the first page starts.
    pub(super) async fn open_cursor<S: AnyAdapter>(&mut self, source: &mut S) -> Result<()> {
        let order = self.seeking_order("cursor paging")?;
        let query_digest = self.query_digest(source, &order).await?;
        let (mut position, wanted) = match self.take_anchor()? {
            Some(anchor) => self.position_at(source, &order, &anchor).await?,
            None => {
                let position = self.read_cursor(&order, query_digest)?;
                let position = settled(source, &order, position).await;
                (position.map_err(|error| self.blame_cursor(error))?, None)
            }
        };
        if self.skip > 0 {
            if position.last().is_some() {
                let message = "items cannot be skipped within a range of a split";
                return Err(Error::new(ErrorKind::InvalidRequest, message));
            }
            position.key = skip(source, position.seek(&order, 1), self.skip).await?;
        }
        let is_range = self
            .open_range(source, &order, query_digest, &position)
            .await?;
        self.progress = Some(Progress {
            query_digest,
            position,
            wanted,
            is_range,
        });
        Ok(())
    }

    pub(super) fn read_cursor(
        &self,
        order: &Order,
        query_digest: QueryDigest,
    ) -> Result<CursorPosition> {
        if self.request.page.is_some_and(|number| number > 1) {
            let message = "cursor pages have no numbers, so only page 1 can be asked for";
            return Err(Error::new(ErrorKind::InvalidRequest, message));
        }
        let mut position = CursorPosition::default();
        if let Some(RequestedCursor {
            token, is_backward, ..
        }) = &self.cursor
        {
            if !token.is_empty() {
                let read =
                    TokenCodec::new(&self.pager.settings.sections, order, query_digest).read(token);
                position = read.map_err(|error| self.blame_cursor(error))?;
            }
            // A `start_cursor` is sent as the cursor, even where that parameter otherwise leads forwards.
            let is_start_cursor = position.is_backward && position.checkpoint.is_some();
            if *is_backward == Some(!position.is_backward) && !is_start_cursor {
                position.is_backward = !position.is_backward;
                position.checkpoint = position.checkpoint.map(|_| Checkpoint::default());
            }
        }
        let is_inclusive = position
            .checkpoint
            .iter()
            .any(|checkpoint| checkpoint.is_inclusive);
        if (position.is_backward || is_inclusive) && !order.goes_backward() {
            let message = "this source can be read only forwards";
            return Err(self.blame_cursor(Error::new(ErrorKind::InvalidCursor, message)));
        }
        Ok(position)
    }

    /// What this request's tokens are good for.
    pub(super) async fn query_digest<S: AnyAdapter>(
        &self,
        source: &mut S,
        order: &Order,
    ) -> Result<QueryDigest> {
        Ok(self.within_filters(self.source_digest(source, order).await?))
    }

    pub(super) async fn source_digest<S: AnyAdapter>(
        &self,
        source: &mut S,
        order: &Order,
    ) -> Result<QueryDigest> {
        Ok(match &self.request.identity {
            Some(name) => QueryDigest::new(order, name),
            None => QueryDigest::of_identity(order, &source.identity().await?.unwrap_or_default()),
        })
    }

    pub(super) fn within_filters(&self, digest: QueryDigest) -> QueryDigest {
        #[cfg(feature = "list")]
        if let Some(filters) = self.filters_identity() {
            return digest.within(&filters);
        }
        digest
    }
}
