//! PostgreSQL, with libpq's `sslmode` and `sslrootcert`. No statement is prepared, so any pooler will do.

use std::error::Error;
use std::sync::Arc;

use anyhow::{anyhow, bail};
use deadpool_postgres::{
    Hook, HookError, Manager, ManagerConfig, Pool, PoolError, RecyclingMethod, Runtime,
};
use pagerkit::report::Source;
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::crypto::{WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::{ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme};
use tokio_postgres::config::SslMode;
use tokio_postgres_rustls::MakeRustlsConnect;

use super::{LONGEST_CONNECT, LONGEST_WAIT, ask_password, take_parameter};

pub(super) struct PostgresSettings {
    config: tokio_postgres::Config,
    tls: MakeRustlsConnect,
}

impl PostgresSettings {
    pub(super) fn parse(rest: &str) -> anyhow::Result<Self> {
        let mut url = format!("postgres://{rest}");
        let (mode, roots) = (
            take_parameter(&mut url, "sslmode"),
            take_parameter(&mut url, "sslrootcert"),
        );
        let mut config: tokio_postgres::Config = url
            .parse()
            .map_err(|error| anyhow!("{:#}", anyhow::Error::new(error)))?;
        let (mode, verifies) = match mode.as_deref() {
            Some("disable") => (SslMode::Disable, false),
            None | Some("allow" | "prefer") if roots.is_none() => (SslMode::Prefer, false),
            None | Some("allow" | "prefer" | "require") => (SslMode::Require, roots.is_some()),
            Some("verify-ca" | "verify-full") => (SslMode::Require, true),
            Some(_) => bail!("sslmode must be disable, prefer, require, verify-ca or verify-full"),
        };
        config.ssl_mode(mode);
        if let (None, Ok(password)) = (config.get_password(), std::env::var("PGPASSWORD")) {
            config.password(password);
        }
        let provider = Arc::new(super::cryptography());
        let builder = ClientConfig::builder_with_provider(provider.clone())
            .with_safe_default_protocol_versions()?;
        let builder = match verifies {
            true => builder.with_root_certificates(trusted(roots.as_deref())?),
            false => builder
                .dangerous()
                .with_custom_certificate_verifier(Arc::new(AnyCertificate(
                    provider.signature_verification_algorithms,
                ))),
        };
        Ok(Self {
            config,
            tls: MakeRustlsConnect::new(builder.with_no_client_auth()),
        })
    }

    pub(super) fn with_password(mut self, location: &str) -> anyhow::Result<Self> {
        // The driver has no code for this, only these words.
        let is_wanted = async {
            let is_missing = |cause: &dyn Error| cause.to_string() == "password missing";
            self.config.get_password().is_none()
                && (self.config.connect(self.tls.clone()).await)
                    .is_err_and(|error| error.source().is_some_and(is_missing))
        };
        if let Some(password) = ask_password(location, is_wanted)? {
            self.config.password(password);
        }
        Ok(self)
    }

    pub(super) fn source(&self, connections: usize) -> anyhow::Result<Source> {
        let config = ManagerConfig {
            recycling_method: RecyclingMethod::Verified,
        };
        // A pooler keeps this one setting apart for each of its clients.
        let in_utc = Hook::async_fn(|client, _| {
            Box::pin(async {
                client
                    .batch_execute("SET TIME ZONE 'UTC'")
                    .await
                    .map_err(HookError::Backend)
            })
        });
        let pool = Pool::builder(Manager::from_config(
            self.config.clone(),
            self.tls.clone(),
            config,
        ))
        .max_size(connections)
        .post_create(in_utc)
        .runtime(Runtime::Tokio1)
        .create_timeout(Some(LONGEST_CONNECT))
        .wait_timeout(Some(LONGEST_WAIT))
        .build()?;
        Ok(Source::tokio_postgres(async move || {
            pool.get().await.map_err(|error| match error {
                PoolError::Backend(cause) => anyhow!("{:#}", anyhow::Error::new(cause)),
                PoolError::Timeout(_) => anyhow!("the server did not answer"),
                _ => anyhow!("{error}"),
            })
        }))
    }
}

fn trusted(file: Option<&str>) -> anyhow::Result<RootCertStore> {
    let certificates = match file.filter(|file| *file != "system") {
        Some(file) => CertificateDer::pem_file_iter(file)
            .and_then(Iterator::collect)
            .map_err(|error| anyhow!("sslrootcert: {error}"))?,
        None => rustls_native_certs::load_native_certs().certs,
    };
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(certificates);
    Ok(roots)
}

/// `prefer` and `require` encrypt, but do not ask who the server is.
#[derive(Debug)]
struct AnyCertificate(WebPkiSupportedAlgorithms);

impl ServerCertVerifier for AnyCertificate {
    fn verify_server_cert(
        &self,
        _: &CertificateDer<'_>,
        _: &[CertificateDer<'_>],
        _: &ServerName<'_>,
        _: &[u8],
        _: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        verify_tls12_signature(message, certificate, signed, &self.0)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        verify_tls13_signature(message, certificate, signed, &self.0)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.0.supported_schemes()
    }
}
