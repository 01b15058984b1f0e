//! An item's place in a merge. Clients store it in tokens, so its form must not change.

use pagerkit_core::Result;
use pagerkit_core::sort::{Key, Order};

/// As a [`Key`] it is null for each term but the last, which has the two fields in turn.
pub(super) struct MergedKey {
    /// The key that its source gave it. Every source seeks from this one.
    pub(super) own: Key,
    pub(super) source: usize,
}

impl MergedKey {
    pub(super) fn read(key: &Key, order: &Order) -> Result<Self> {
        let (own, source): (Key, usize) = key.get(order.terms().len() - 1)?;
        // A key that a client has cut short would pass for a first value.
        own.get::<serde::de::IgnoredAny>(order.terms().len() - 1)?;
        Ok(Self { own, source })
    }

    pub(super) fn write(&self, order: &Order) -> Result<Key> {
        let mut key = Key::new();
        (1..order.terms().len()).try_for_each(|_| key.push(&()))?;
        key.push(&(&self.own, self.source))?;
        Ok(key)
    }
}
