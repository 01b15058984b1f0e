//! A config section: settings that a pager carries for another crate.

use pagerkit::{ConfigSection, PageInfo, Pager};
use serde::Deserialize;

/// Says which pages are deep enough to be recorded.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Audit {
    from_page: u64,
}

impl ConfigSection for Audit {}

pagerkit::register!(ConfigSection for Audit {
    key: "acme-audit",
    summary: "Which page views are recorded.",
});

impl Audit {
    /// Whether `pager` asks for a view of `page` to be recorded.
    pub fn records(pager: &Pager, page: &PageInfo) -> bool {
        let audit = pager.config_section::<Self>();
        audit.is_some_and(|audit| page.number() >= Some(audit.from_page))
    }
}
