//! What a pager asks of an adapter that can seek, and what it gets back.

use std::sync::Arc;

use super::{Key, Order};
use crate::Window;

/// Asks for the items that come after a key.
#[derive(Debug, Clone)]
pub struct Seek {
    order: Order,
    after: Option<Key>,
    window: Window,
    is_backward: bool,
    pub(crate) snapshot: Option<Arc<[u8]>>,
    pub(crate) hops: u64,
    pub(crate) is_lookup: bool,
    is_by_value: bool,
    is_inclusive: bool,
    needs_exact_key: bool,
}

impl Seek {
    /// The items in `window` of those that follow `after` in `order`, or of all if there is no key.
    pub fn new(order: &Order, after: Option<Key>, window: Window) -> Self {
        let order = order.clone();
        Self {
            order,
            after,
            window,
            is_backward: false,
            snapshot: None,
            hops: 1,
            is_lookup: false,
            is_by_value: false,
            is_inclusive: false,
            needs_exact_key: false,
        }
    }

    /// The same, in the reverse order.
    #[must_use]
    pub fn reversed(mut self) -> Self {
        self.order = self.order.reversed();
        self.is_backward = !self.is_backward;
        self
    }

    /// The same, from a key that is [not one of the source's own](Self::is_by_value).
    #[must_use]
    pub fn by_value(mut self) -> Self {
        self.is_by_value = true;
        self
    }

    /// The same seek [by value](Self::by_value), but it also finds the item that has exactly this key. It is `None` unless
    /// the order is [`with_inclusive_seeks`](Order::with_inclusive_seeks).
    pub fn inclusive(self) -> Option<Self> {
        let is_inclusive = self.order.has_inclusive_seeks;
        is_inclusive.then(|| Self {
            is_inclusive,
            ..self.by_value()
        })
    }

    /// The same kind of seek, in the same direction, for one source of a merge. `order` is the one that this source chose.
    /// The new seek [needs an exact key](Self::needs_exact_key).
    #[must_use]
    pub fn for_merged_source(&self, order: &Order, after: Option<Key>, window: Window) -> Self {
        let inner = Self {
            is_lookup: self.is_lookup,
            is_by_value: self.is_by_value,
            needs_exact_key: true,
            ..Self::new(order, after, window)
        };
        if self.is_backward {
            inner.reversed()
        } else {
            inner
        }
    }

    #[cfg(feature = "cursor")]
    pub(crate) fn with_after(self, after: Option<Key>) -> Self {
        Self { after, ..self }
    }

    #[cfg(feature = "cursor")]
    pub(crate) fn with_window(&self, window: Window) -> Self {
        Self {
            window,
            hops: 1,
            ..self.clone()
        }
    }

    /// The order to give the items in. For a backward seek it is already reversed.
    pub fn order(&self) -> &Order {
        &self.order
    }

    /// The items must come strictly after this key, whose own item may be gone.
    pub fn after(&self) -> Option<&Key> {
        self.after.as_ref()
    }

    /// How many of those items to skip, and the most to give.
    pub fn window(&self) -> Window {
        self.window
    }

    /// How many times the adapter may run this seek, each time after the item that it last found,
    /// and give all that it finds together. It may always run it just once.
    ///
    /// It is 1, except while landmarks are built. The window then holds one item.
    pub fn hops(&self) -> u64 {
        self.hops
    }

    /// Whether it asks for the item that has the unique values of [`after`](Self::after), and not for those
    /// that follow. The key's other values are null. Only an order [`with_lookup`](Order::with_lookup) is asked.
    ///
    /// If the window has room, the source may go on with the items that follow that one, as a seek from it would.
    pub fn is_lookup(&self) -> bool {
        self.is_lookup
    }

    /// Whether the key was not read from one of this source's items, but is [text](Key::text) or from another source.
    ///
    /// In an order [`with_lookup`](Order::with_lookup) it may have only the first term's value. The items must then
    /// come after all that have that value.
    pub fn is_by_value(&self) -> bool {
        self.is_by_value
    }

    /// Whether it also asks for the item that has exactly this key, and not only for those after it.
    pub fn is_inclusive(&self) -> bool {
        self.is_inclusive
    }

    /// Whether the seek is part of a merge. Other sources then seek from the same key, so a key that is not exactly the
    /// value that this source sorts by must be an error.
    pub fn needs_exact_key(&self) -> bool {
        self.needs_exact_key
    }

    /// Whether the order is the reverse of the one that the adapter was sorted in.
    pub fn is_backward(&self) -> bool {
        self.is_backward
    }

    /// What [`Found::in_snapshot`] was given for the page that the cursor is from. Like the key, it
    /// comes from the client.
    pub fn snapshot(&self) -> Option<&[u8]> {
        self.snapshot.as_deref()
    }
}

/// The items that a [`Seek`] found, each with its key.
#[derive(Debug, Clone)]
pub struct Found<T> {
    pub(crate) items: Vec<(T, Key)>,
    pub(crate) has_earlier: Option<bool>,
    pub(crate) snapshot: Option<Arc<[u8]>>,
}

impl<T> Found<T> {
    /// These items, in the seek's order. Fewer than its window holds means that the source ends there.
    pub fn new(items: Vec<(T, Key)>) -> Self {
        Self {
            items,
            has_earlier: None,
            snapshot: None,
        }
    }

    /// Says whether any item lies at or before the seek's key, which saves the pager a seek.
    #[must_use]
    pub fn with_earlier(mut self, has_earlier: bool) -> Self {
        self.has_earlier = Some(has_earlier);
        self
    }

    /// Names the frozen view of the source that the items are from. The page's cursors carry it to
    /// the next [`Seek::snapshot`], on any server, so keep it short.
    #[must_use]
    pub fn in_snapshot(mut self, snapshot: &[u8]) -> Self {
        self.snapshot = Some(snapshot.into());
        self
    }

    /// What [`with_earlier`](Self::with_earlier) was given.
    pub fn has_earlier(&self) -> Option<bool> {
        self.has_earlier
    }

    /// The items, each with its key.
    pub fn into_items(self) -> Vec<(T, Key)> {
        self.items
    }

    /// Changes each item, as an adapter that wraps another does.
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Found<U> {
        let items = self
            .items
            .into_iter()
            .map(|(item, key)| (change(item), key));
        Found {
            items: items.collect(),
            has_earlier: self.has_earlier,
            snapshot: self.snapshot,
        }
    }
}
