//! Sources that are Diesel connections.

use std::error::Error as StdError;
use std::sync::Arc;

use diesel::connection::LoadConnection;
use pagerkit_adapters::diesel::report::{ReportBackend, SyncDriver};
use pagerkit_core::Error;

use super::{Opener, Source};

impl Source {
    /// A Diesel connection for each request, as in `Source::diesel(move || pool.get())`.
    pub fn diesel<C, E>(connect: impl Fn() -> Result<C, E> + Send + Sync + 'static) -> Self
    where
        C: LoadConnection<Backend: ReportBackend> + 'static,
        E: Into<Box<dyn StdError + Send + Sync>>,
    {
        Self::new(Opener::Sql(Arc::new(move || {
            Ok(Box::new(SyncDriver(connect().map_err(Error::adapter)?)))
        })))
    }

    /// The same for diesel-async, as in `Source::diesel_async(async move || pool.get().await)`.
    ///
    /// Use it in a mounted report, or with [`Report::view_async`](crate::Report::view_async).
    #[cfg(feature = "diesel-async-010")]
    pub fn diesel_async<C, E>(
        connect: impl AsyncFn() -> Result<C, E> + Send + Sync + 'static,
    ) -> Self
    where
        C: diesel_async::AsyncConnection<Backend: ReportBackend> + 'static,
        E: Into<Box<dyn StdError + Send + Sync>>,
    {
        use pagerkit_adapters::diesel::report::AsyncDriver;

        Self::new(Opener::Sql(Arc::new(move || {
            Ok(Box::new(AsyncDriver(
                pollster::block_on(connect()).map_err(Error::adapter)?,
            )))
        })))
    }
}
