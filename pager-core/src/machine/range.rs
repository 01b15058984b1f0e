//! Ending a cursor page before a second cursor.

use super::Run;
use super::cursor::is_refusal_of_cursor;
use super::start::settled;
use crate::adapter::{AnyAdapter, count_seek, keys};
use crate::cursor::{CursorPosition, QueryDigest, TokenCodec};
use crate::sort::Order;
use crate::window::LAST_OFFSET;
use crate::{Error, ErrorKind, Result};

impl Run {
    /// Has the page that starts at `start` end where the request says, if it does.
    pub(super) async fn open_range<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        order: &Order,
        query_digest: QueryDigest,
        start: &CursorPosition,
    ) -> Result<bool> {
        let Some(token) = self.cursor.as_ref().and_then(|cursor| cursor.until.clone()) else {
            return Ok(false);
        };
        let key = self.pager.settings.url.cursor_key(true);
        let blame = |error: Error| match is_refusal_of_cursor(&error) {
            true => error.of_parameter(key),
            false => error,
        };
        if start.key.is_none()
            || start.is_backward
            || start.last().is_some()
            || !order.goes_backward()
        {
            let message =
                "a range needs the cursors of two items, and a source that can be read backwards";
            return Err(blame(Error::new(ErrorKind::InvalidCursor, message)));
        }
        let end = TokenCodec::new(&self.pager.settings.sections, order, query_digest).read(&token);
        let end = settled(source, order, end.map_err(blame)?)
            .await
            .map_err(blame)?;
        let back = CursorPosition {
            key: end.key,
            is_backward: true,
            ..start.clone()
        };
        let last = keys(source, &back.seek(order, 1))
            .await
            .map_err(blame)?
            .pop();
        let last = CursorPosition {
            key: last,
            ..start.clone()
        };
        let is_in_order = match &last.key {
            None => false,
            Some(key)
                if keys(source, &start.seek(order, self.per_page))
                    .await?
                    .contains(key) =>
            {
                true
            }
            // Only the source can put two keys in order, and it does so by how many items follow each.
            Some(_) => {
                let beyond = count_seek(source, &last.seek(order, LAST_OFFSET)).await?;
                count_seek(source, &start.seek(order, beyond + 1)).await? > beyond
            }
        };
        self.horizon = if is_in_order {
            last.key
        } else {
            start.key.clone()
        };
        Ok(true)
    }
}
