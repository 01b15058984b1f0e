//! A tera value holds only data, and the widgets need the page itself.
//!
//! So the page waits here, and the value holds its id as a map key. tera keeps that key as an
//! `Arc<str>`, whose count tells when the last copy of the value is gone.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use pagerkit_core::PageInfo;
use tera::value::Key;
use tera::{Map, Value};

struct PageRegistry {
    pages: BTreeMap<Arc<str>, PageInfo>,
    next_id: u64,
    /// Sweeping only when the table has doubled keeps the cost per page constant.
    sweep_at: usize,
}

static HELD: Mutex<PageRegistry> = Mutex::new(PageRegistry {
    pages: BTreeMap::new(),
    next_id: 0,
    sweep_at: 0,
});

pub(super) fn hold(page: PageInfo) -> Value {
    let mut held = HELD.lock().unwrap_or_else(PoisonError::into_inner);
    if held.pages.len() >= held.sweep_at {
        held.pages.retain(|id, _| Arc::strong_count(id) > 1);
        held.sweep_at = 2 * held.pages.len() + 16;
    }
    held.next_id += 1;
    let id: Arc<str> = held.next_id.to_string().into();
    held.pages.insert(id.clone(), page);
    Map::from_iter([(Key::String(id), Value::none())]).into()
}

/// Only the very key that was handed out finds a page, so no data can pose as another request's.
pub(super) fn find(handle: &Value) -> Option<PageInfo> {
    let Key::String(id) = handle.as_map()?.keys().next()? else {
        return None;
    };
    let held = HELD.lock().unwrap_or_else(PoisonError::into_inner);
    let (ours, page) = held.pages.get_key_value(id)?;
    Arc::ptr_eq(ours, id).then(|| page.clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_is_held_for_as_long_as_its_value() {
        let page = pagerkit_core::Pager::default().locate(99, 2).unwrap();
        let kept = hold(page.clone()).clone();
        (0..1000).for_each(|_| drop(hold(page.clone())));
        assert!(HELD.lock().unwrap().pages.len() < 50);
        assert_eq!(find(&kept).unwrap().number(), Some(2));
        let forged = Map::from_iter([(Key::String("1".into()), Value::none())]);
        assert!(find(&forged.into()).is_none());
    }
}
