//! A form must repeat a cookie, which another site can neither read nor send with a `POST`.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use pagerkit_core::{Error, Result};

use super::ReportRequest;

const COOKIE: &str = "pagerkit_csrf";
const BYTES: usize = 24;

pub(super) struct CsrfToken {
    pub(super) value: String,
    /// The header that sets it, if the client lacks it.
    pub(super) cookie: Option<String>,
}

impl CsrfToken {
    pub(super) fn of(request: &ReportRequest) -> Result<Self> {
        if let Some(value) = cookie(request) {
            return Ok(Self {
                value: value.into(),
                cookie: None,
            });
        }
        let value = random_token()?;
        Ok(Self {
            cookie: Some(format!("{COOKIE}={value}; Path=/; HttpOnly; SameSite=Lax")),
            value,
        })
    }
}

pub(crate) fn random_token() -> Result<String> {
    let mut bytes = [0; BYTES];
    getrandom::fill(&mut bytes).map_err(|_| Error::adapter("the system gave no random bytes"))?;
    Ok(BASE64.encode(bytes))
}

fn cookie(request: &ReportRequest) -> Option<&str> {
    let value = request.cookie(COOKIE)?;
    BASE64
        .decode(value)
        .is_ok_and(|bytes| bytes.len() == BYTES)
        .then_some(value)
}

/// A sibling domain or port can set the cookie, so the browser's word on the origin counts too.
pub(super) fn is_own(request: &ReportRequest, posted: &str) -> bool {
    let is_foreign = request
        .values_of("sec-fetch-site")
        .any(|site| site != "same-origin");
    // It takes as long wherever they differ.
    let differs = |own: &str| {
        own.bytes()
            .zip(posted.bytes())
            .fold(0, |bits, (own, posted)| bits | (own ^ posted))
            != 0
    };
    !is_foreign && cookie(request).is_some_and(|own| own.len() == posted.len() && !differs(own))
}
