//! What the tests against real servers share.

mod html;
mod proxy;
mod redis;
mod server;
mod walk;

pub use html::select;
pub use proxy::Proxy;
pub use redis::Redis;
pub use server::{Server, free_port, until};
pub use walk::{Written, bookmarks, both_ways, cursors, under_writes};

/// The pages of the manual whose code needs a heavy driver or a server.
#[cfg(all(doctest, feature = "servers"))]
mod manual {
    macro_rules! pages {
        ($folder:literal: $($page:ident)*) => {$(
            #[doc = include_str!(concat!("../../", $folder, "/", stringify!($page), ".md"))]
            mod $page {}
        )*};
    }

    pages!("docs": feeds mongodb scale search sqlx);
    // `tenants` reads `POSTGRES_URL`, so run these under `scripts/with-servers`.
    pages!("docs/recipes": driver feed migrating resumable_job slow_page tenants);
}
