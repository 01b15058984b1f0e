//! Stores that config names by a URL.

use std::sync::Arc;

use super::Store;
use crate::message::REDACTED;
use crate::{Error, Result};

/// Opens the stores whose URL has one of these schemes.
#[allow(missing_docs)]
#[derive(Debug)]
pub struct StoreScheme {
    pub schemes: &'static [&'static str],
    pub open: fn(&str) -> Result<Arc<dyn Store>>,
}

inventory::collect!(StoreScheme);

/// No message repeats the URL, which can hold a password.
pub(super) fn open(setting: &str, url: &str) -> Result<Arc<dyn Store>> {
    let scheme = url.split_once("://").map_or("", |(scheme, _)| scheme);
    let linked = inventory::iter::<StoreScheme>().find(|store| store.schemes.contains(&scheme));
    let reason = match linked {
        Some(store) => {
            return (store.open)(url).map_err(|error| Error::invalid_setting(setting, error));
        }
        None if url == REDACTED => "it was left out when this config was saved; set it again",
        None if scheme.starts_with("redis") || scheme.starts_with("valkey") => {
            "this needs pagerkit's redis-1 feature"
        }
        None => "expected a URL that starts with redis://",
    };
    Err(Error::invalid_setting(setting, reason))
}
