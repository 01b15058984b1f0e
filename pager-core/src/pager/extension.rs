//! Settings that other pagerkit crates own, such as `html`.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use serde::de::DeserializeOwned;

use crate::config::Node;
use crate::plugin::Shape;
use crate::{Pager, Result};

/// A group of settings that a pager carries for another crate.
#[doc(hidden)]
pub trait Extension: Any + Debug + Send + Sync {}

/// Gives an extension its key in a pager's table. Submit it to `inventory`.
#[doc(hidden)]
#[derive(Debug)]
pub struct ExtensionKey {
    pub key: &'static str,
    pub summary: &'static str,
    pub shape: fn() -> Shape,
    pub(crate) read: fn(&Node<'_>) -> Result<Arc<dyn Extension>>,
}

inventory::collect!(ExtensionKey);

impl ExtensionKey {
    /// The keys of all our extensions, linked or not. Each is listed with its feature.
    pub(crate) const OURS: [(&str, &str); 4] = [
        ("cache", "landmarks"),
        ("cursor", "cursor"),
        ("html", "html"),
        ("landmarks", "landmarks"),
    ];

    pub const fn new<T: Extension + DeserializeOwned>(
        key: &'static str,
        summary: &'static str,
    ) -> Self {
        Self {
            key,
            summary,
            shape: Shape::of::<T>,
            read: |node| Ok(Arc::new(node.read::<T>()?)),
        }
    }

    pub fn linked() -> impl Iterator<Item = &'static Self> {
        inventory::iter::<Self>()
    }
}

/// The pager's settings of this type. The latest that were given count.
#[doc(hidden)]
pub fn extension<T: Extension>(pager: &Pager) -> Option<&T> {
    latest(&pager.settings.extensions)
}

pub(crate) fn latest<T: Extension>(extensions: &[Arc<dyn Extension>]) -> Option<&T> {
    let mut latest_first = extensions.iter().rev();
    latest_first.find_map(|each| (&**each as &dyn Any).downcast_ref())
}
