//! Settings that a pager carries for a feature or for another crate.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

/// A group of settings that a pager carries, such as an `html::Style`.
///
/// Code adds one by [`PagerBuilder::with`](crate::PagerBuilder::with), and config by the key that
/// [`register!`](crate::register) gives it.
///
/// ```
/// # use pagerkit_core::{Config, ConfigSection, Pagers};
/// #[derive(Debug, serde::Deserialize)]
/// struct Audit { channel: String }
///
/// impl ConfigSection for Audit {}
///
/// pagerkit_core::register!(ConfigSection for Audit {
///     key: "acme-audit",
///     summary: "Where page views are recorded.",
/// });
///
/// let config: Config = toml::from_str("pagers.blog.acme-audit.channel = 'views'")?;
/// let pagers = Pagers::from(config);
/// assert_eq!(pagers.get("blog")?.config_section::<Audit>().unwrap().channel, "views");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait ConfigSection: Any + Debug + Send + Sync {}

pub(crate) fn latest<T: ConfigSection>(sections: &[Arc<dyn ConfigSection>]) -> Option<&T> {
    let mut latest_first = sections.iter().rev();
    latest_first.find_map(|each| (&**each as &dyn Any).downcast_ref())
}
