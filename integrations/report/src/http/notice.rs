//! Carries "3 rows deleted" across the redirect. In the URL it would be said again at each reload, and could be linked to.

use super::ReportRequest;
use crate::address::{Address, url_component};

const COOKIE: &str = "pagerkit_deleted";

/// The header that has the report at `address` say it.
pub(super) fn set(address: &Address, count: usize) -> String {
    header(&format!("{count}{}", report_of(address)), 60)
}

/// How many rows were deleted from this report, and the header that has it said only once.
pub(super) fn take(request: &ReportRequest, address: &Address) -> Option<(usize, String)> {
    let count = request
        .cookie(COOKIE)?
        .strip_suffix(&report_of(address))?
        .parse()
        .ok()?;
    Some((count, header("", 0)))
}

fn report_of(address: &Address) -> String {
    url_component(&format!(" {}", address.bare()))
}

fn header(value: &str, seconds: u32) -> String {
    format!("{COOKIE}={value}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax")
}
