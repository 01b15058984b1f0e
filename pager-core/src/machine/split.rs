//! Cutting a source into ranges of keys.

use super::Run;
use crate::adapter::{AnyAdapter, count_seek, keys, skips_exactly};
use crate::cursor::{Checkpoint, TokenCodec};
use crate::sort::{Key, Seek};
use crate::walk::KeyRange;
use crate::{Error, ErrorKind, Result, Window};

/// Each costs a statement.
const MOST_RANGES: u64 = 10_000;

impl Run {
    pub(crate) async fn split<S: AnyAdapter>(
        mut self,
        source: &mut S,
        ranges: u64,
    ) -> Result<Vec<KeyRange>> {
        self.check_has_cursors("split")?;
        if !(1..=MOST_RANGES).contains(&ranges) {
            let message =
                format!("a source can be split into 1 to {MOST_RANGES} ranges, not {ranges}");
            return Err(Error::new(ErrorKind::Config, message));
        }
        self.choose_order(source).await?;
        let order = self.seeking_order("split")?;
        // Such a source's keys are an API's tokens, which need not be the same twice.
        if !order.goes_backward() {
            return Err(Error::new(
                ErrorKind::Config,
                "a source that can be read only forwards cannot be split",
            ));
        }
        if self.take_anchor()?.is_some()
            || self
                .cursor
                .as_ref()
                .is_some_and(|cursor| !cursor.token.is_empty())
        {
            let message = "split covers all the items, so its request can have no cursor, around or start_from";
            return Err(Error::new(ErrorKind::Config, message));
        }
        let query_digest = self.query_digest(source, &order).await?;
        self.count_exactly(source).await?;
        let total = match self.counted.total() {
            Some(total) => total.value(),
            None => count_seek(source, &Seek::new(&order, None, Window::new(0, u64::MAX))).await?,
        };
        let mut left = total;
        let (mut after, mut found): (Option<Key>, Vec<KeyRange>) = (None, Vec::new());
        for to_come in (1..=ranges.min(left).max(1)).rev() {
            let len = left / to_come;
            // The last range has no end, so that it has whatever is added later.
            let last = match to_come {
                1 => None,
                _ => {
                    let mut hop = Seek::new(&order, after.clone(), Window::new(len - 1, 1));
                    // A skip from a key that is not exact can land on that key's own item.
                    if after.is_some() && !skips_exactly(source, &hop).await.unwrap_or(false) {
                        hop = Seek::new(&order, None, Window::new(total - left + len - 1, 1));
                    }
                    keys(source, &hop).await?.pop()
                }
            };
            let checkpoint = Checkpoint {
                last,
                is_inclusive: false,
            };
            let codec = TokenCodec::new(&self.pager.settings.sections, &order, query_digest);
            let token = codec
                .at_checkpoint(Some(&checkpoint))
                .write(after.as_ref(), false)?;
            found.push(KeyRange { token, size: len });
            (after, left) = (checkpoint.last, left - len);
            if after.is_none() {
                break;
            }
        }
        Ok(found)
    }
}
