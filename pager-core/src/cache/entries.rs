//! The keys and values in a store. Stores outlive programs, so a change needs a new version.
//!
//! ```text
//! pagerkit:1:SCOPE                   the scope's generation: 24 random bytes
//! pagerkit:1:SOURCE:total:COUNT      2, the total's kind, the total, the Unix time of its count
//! pagerkit:1:SOURCE:total:COUNT:old  the same, for twice as long, to use during a count
//! pagerkit:1:SOURCE:total:COUNT:lock there during a count
//! pagerkit:1:ORDER:index             an index (see `index.rs`), or nothing once it was found stale
//! pagerkit:1:ORDER:kept              an index beside bookmarks, which is never found stale
//! pagerkit:1:ORDER:fresh             there until that index is due to be built again
//! pagerkit:1:ORDER:wanted            there while a second deep request would start a build
//! pagerkit:1:ORDER:lock              there during a build, and for a while after it
//! pagerkit:1:ORDER:rest              there for a while after an index was found stale
//! pagerkit:1:ORDER:strikes           1, how many indexes in a row were found stale
//! ```
//!
//! Each name in capitals is a SHA-256 digest. `SOURCE` covers the generation, so a new generation
//! leaves all the old entries to expire unread. A total and a time take 8 bytes each, little-endian.
//! A total of version 1 is: 1, whether it is a lower bound, the total.

use std::sync::Arc;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use chacha20poly1305::XNonce;
use chacha20poly1305::aead::Generate;
use sha2::{Digest, Sha256};

use super::store::StoreClient;
use crate::clock::unix_time;
use crate::total::DatedTotal;
use crate::{Error, Result, Total};

const VERSION: u8 = 1;
const DATED_TOTAL: u8 = 2;

const GENERATION_LIFETIME: Duration = Duration::from_secs(30 * 24 * 3600);

/// Each part has its length before it, so no two lists of parts give the same bytes.
pub(super) fn key(parts: &[&[u8]]) -> String {
    let digest = parts.iter().fold(Sha256::new(), |digest, part| {
        digest
            .chain_update((part.len() as u64).to_le_bytes())
            .chain_update(part)
    });
    let mut key = String::with_capacity(80);
    key.push_str("pagerkit:1:");
    BASE64.encode_string(digest.finalize(), &mut key);
    key
}

/// A lost generation is replaced by a new one, so that it cannot bring old entries back. So is
/// one from before an outage, if `checked_for` says how long an index that walks rely on lasts.
pub(super) async fn generation(
    store: &StoreClient,
    scope: &str,
    checked_for: Option<Duration>,
) -> Result<Arc<[u8]>> {
    let key = key(&[scope.as_bytes()]);
    let mut stored = store.get(&key).await?;
    if let Some(failed_at) =
        checked_for.and_then(|max_age| store.outage.pending_failure(scope, max_age))
    {
        invalidate(store, scope).await?;
        store.outage.note_renewal(scope, failed_at);
        stored = store.get(&key).await?;
    }
    if let Some(generation) = stored {
        return Ok(generation);
    }
    let ours = new_generation()?;
    if store.add(&key, ours.clone(), GENERATION_LIFETIME).await? {
        return Ok(ours);
    }
    Ok(store.get(&key).await?.unwrap_or(ours))
}

pub(super) async fn invalidate(store: &StoreClient, scope: &str) -> Result<()> {
    store
        .set(
            &key(&[scope.as_bytes()]),
            new_generation()?,
            GENERATION_LIFETIME,
        )
        .await
}

fn new_generation() -> Result<Arc<[u8]>> {
    let random =
        XNonce::try_generate().map_err(|_| Error::adapter("the system gave no random bytes"))?;
    Ok(random[..].into())
}

pub(super) fn write_total(dated: DatedTotal) -> Arc<[u8]> {
    let [total, at] = [dated.total.value(), dated.at].map(u64::to_le_bytes);
    [&[DATED_TOTAL, dated.kind_code()][..], &total, &at]
        .concat()
        .into()
}

pub(super) fn read_total(bytes: &[u8]) -> Option<DatedTotal> {
    let ([version, kind], rest) = bytes.split_first_chunk()?;
    let (total, rest) = rest.split_first_chunk()?;
    let total = u64::from_le_bytes(*total);
    let total = match (*version, kind, rest) {
        (DATED_TOTAL, ..) => {
            return DatedTotal::from_code(*kind, total, u64::from_le_bytes(rest.try_into().ok()?));
        }
        // Version 1 does not say whether it was exact.
        (VERSION, 0, []) => Total::Estimated(total),
        (VERSION, 1, []) => Total::AtLeast(total),
        _ => return None,
    };
    let at = unix_time();
    Some(DatedTotal { total, at })
}

pub(super) fn write_strikes(strikes: u8) -> Arc<[u8]> {
    [VERSION, strikes].into()
}

pub(super) fn read_strikes(bytes: Option<&[u8]>) -> u8 {
    match bytes {
        Some([VERSION, strikes]) => *strikes,
        _ => 0,
    }
}
