//! The queries that a sort was last used with, so that each is read once and not for each request.

use std::collections::VecDeque;
use std::sync::{Arc, PoisonError, RwLock};

use pagerkit_core::Result;

use super::{Dialect, KeyColumn, Select};

/// Optional filters give a list a few texts, and `IN` lists can give it any number.
const MOST: usize = 16;

const LONGEST_TEXT: usize = 16 << 10;

#[derive(Debug, Default)]
pub(crate) struct RecentSelects(RwLock<VecDeque<Arc<Select>>>);

impl RecentSelects {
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
        let Some(Self(recent)) = recent.filter(|_| sql.len() <= LONGEST_TEXT) else {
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
