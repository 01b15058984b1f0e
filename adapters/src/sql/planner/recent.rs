//! The queries that a sort was last used with, so that each is read once and not for each request.

use std::collections::VecDeque;
use std::sync::{Arc, PoisonError, RwLock};

use pagerkit_core::Result;

use super::{Dialect, KeyColumn, Select};

/// Optional filters give a list a few texts, and `IN` lists can give it any number.
const MOST: usize = 16;

const LONGEST_TEXT: usize = 16 << 10;

#[derive(Debug, Default)]
pub(crate) struct RecentSelects {
    selects: RwLock<VecDeque<Arc<Select>>>,
    /// Digests of the texts of a list's conditions.
    #[cfg(feature = "list")]
    shapes: RwLock<Vec<u64>>,
}

impl RecentSelects {
    /// Whether a list's condition of this shape may go in statement caches. Requests can make any number of
    /// shapes, and Diesel's cache has no bound, so only the first few may.
    #[cfg(feature = "list")]
    pub(super) fn admits(&self, shape: u64) -> bool {
        const MOST_SHAPES: usize = 32;

        if self
            .shapes
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .contains(&shape)
        {
            return true;
        }
        let mut shapes = self.shapes.write().unwrap_or_else(PoisonError::into_inner);
        let has_room = shapes.len() < MOST_SHAPES;
        shapes.extend(has_room.then_some(shape));
        has_room
    }

    /// [`Select::new`]. A query has `keys` exactly if it has these, and they are always the same.
    pub(crate) fn read<'a>(
        recent: Option<&Self>,
        sql: &str,
        dialect: Dialect,
        has_opaque_binds: bool,
        keys: impl Iterator<Item = &'a KeyColumn>,
    ) -> Result<Arc<Select>> {
        let new =
            || Select::new(sql, dialect, has_opaque_binds, &Vec::from_iter(keys)).map(Arc::new);
        let Some(Self {
            selects: recent, ..
        }) = recent.filter(|_| sql.len() <= LONGEST_TEXT)
        else {
            return new();
        };
        let held = recent.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(select) = held.iter().find(|held| {
            held.sql == sql && held.dialect == dialect && held.has_opaque_binds == has_opaque_binds
        }) {
            return Ok(select.clone());
        }
        drop(held);
        let select = new()?;
        let mut held = recent.write().unwrap_or_else(PoisonError::into_inner);
        held.truncate(MOST - 1);
        held.push_front(select.clone());
        Ok(select)
    }
}
