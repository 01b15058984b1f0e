//! A pager's `cursor` settings.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use chacha20poly1305::{KeyInit, XChaCha20Poly1305};
use serde::Deserialize;
use sha2::{Digest, Sha256};

use crate::config_section::{ConfigSection, latest};
use crate::message::REDACTED;
use crate::message::unset;
use crate::{Error, Result};

const SHORTEST_SECRET: usize = 16;

/// Encrypts and authenticates a pager's cursors and bookmarks. Pass it to [`PagerBuilder::with`](crate::PagerBuilder::with).
///
/// Without it, a token has only a checksum, and a client that decodes it can read its sort keys.
///
/// ```
/// # use std::time::Duration;
/// # use pagerkit_core::{Cursors, Pager, PagingKind};
/// let cursors = Cursors::with_secret("32 random bytes from your vault")?
///     .old_secret("the secret before the rotation")?
///     .expires_after(Duration::from_secs(3600));
/// let pager = Pager::builder().paging(PagingKind::Cursor).with(cursors).build()?;
/// assert!(!format!("{pager:?}").contains("vault"));
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Clone, Deserialize)]
#[serde(try_from = "CursorSettings")]
#[must_use]
pub struct Cursors {
    /// The first seals, and any may open. With none, tokens are plain.
    pub(super) ciphers: Vec<XChaCha20Poly1305>,
    /// From the first secret. A bookmark's nonce is a digest under this key.
    pub(super) nonce_key: [u8; 32],
    pub(super) lifetime: Option<Duration>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CursorSettings {
    secret: Option<String>,
    secret_env: Option<String>,
    #[serde(default)]
    old_secrets: Vec<String>,
    expires_after: Option<u64>,
}

impl ConfigSection for Cursors {}

impl Cursors {
    pub(super) const PLAIN: &Self = &Self {
        ciphers: Vec::new(),
        nonce_key: [0; 32],
        lifetime: None,
    };

    /// The ones among a pager's settings.
    pub(crate) fn among(sections: &[Arc<dyn ConfigSection>]) -> &Self {
        latest(sections).unwrap_or(Self::PLAIN)
    }

    pub(crate) fn seals(&self) -> bool {
        !self.ciphers.is_empty()
    }

    /// Seals tokens with this secret. It should be random, and must have at least 16 bytes.
    pub fn with_secret(secret: impl AsRef<[u8]>) -> Result<Self> {
        Self::PLAIN.clone().add("secret", secret.as_ref())
    }

    /// Still opens tokens that an earlier secret sealed.
    pub fn old_secret(self, secret: impl AsRef<[u8]>) -> Result<Self> {
        self.add("old_secrets", secret.as_ref())
    }

    /// Refuses tokens that are older than this.
    pub fn expires_after(mut self, lifetime: Duration) -> Self {
        self.lifetime = Some(lifetime);
        self
    }

    fn add(mut self, setting: &str, secret: &[u8]) -> Result<Self> {
        if secret == REDACTED.as_bytes() {
            let reason = "it was left out when this config was saved; set it again";
            return Err(Error::invalid_setting(setting, reason));
        }
        if secret.len() < SHORTEST_SECRET {
            let reason = format!("a secret must have at least {SHORTEST_SECRET} bytes");
            return Err(Error::invalid_setting(setting, reason));
        }
        let derive = |purpose: &str| {
            Sha256::new_with_prefix(purpose)
                .chain_update(secret)
                .finalize()
        };
        if !self.seals() {
            self.nonce_key = derive("pagerkit nonce\0").into();
        }
        self.ciphers
            .push(XChaCha20Poly1305::new(&derive("pagerkit cursor\0")));
        Ok(self)
    }
}

impl TryFrom<CursorSettings> for Cursors {
    type Error = Error;

    fn try_from(settings: CursorSettings) -> Result<Self> {
        let refuse = |key: &str, reason: &str| Err(Error::invalid_setting(key, reason));
        let mut cursors = match (settings.secret, settings.secret_env) {
            (Some(secret), None) => Self::with_secret(secret)?,
            (None, Some(name)) => match std::env::var_os(&name) {
                Some(secret) => Self::PLAIN
                    .clone()
                    .add("secret_env", secret.as_encoded_bytes())?,
                None => return refuse("secret_env", &unset(&name)),
            },
            (Some(_), Some(_)) => {
                return refuse("secret_env", "secret is also set; remove one of them");
            }
            _ if !settings.old_secrets.is_empty() => {
                return refuse("old_secrets", "this needs a secret");
            }
            _ if settings.expires_after.is_some() => {
                return refuse("expires_after", "this needs a secret");
            }
            _ => Self::PLAIN.clone(),
        };
        if settings.expires_after == Some(0) {
            return refuse("expires_after", "must be at least 1 second, not 0");
        }
        cursors.lifetime = settings.expires_after.map(Duration::from_secs);
        settings
            .old_secrets
            .iter()
            .try_fold(cursors, Self::old_secret)
    }
}

impl fmt::Debug for Cursors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut cursors = f.debug_struct("Cursors");
        cursors
            .field("secrets", &self.ciphers.len())
            .field("lifetime", &self.lifetime)
            .finish()
    }
}
