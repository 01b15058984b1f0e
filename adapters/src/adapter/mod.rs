//! Ready-made sources for iterators, streams, closures and files, and wrappers that change or join other sources.
//!
//! A `Vec` or a slice needs none: pass it to the pager as it is. Start at [`from_fn`] if you can fetch by an offset and
//! a limit, at [`from_iter`] if you can only read from the start, or at [`prefetched`] if you have the rows already.
//!
//! ```
//! # use pagerkit_core::Pager;
//! # use pagerkit_adapters::adapter;
//! fn names(offset: u64, limit: u64) -> Vec<&'static str> {
//!     ["Ann", "Bo", "Cy"].into_iter().skip(offset as usize).take(limit as usize).collect()
//! }
//!
//! let source = adapter::from_fn(|window| Ok(names(window.offset(), window.len())));
//! assert_eq!(Pager::new(2)?.paginate(source, "/names?page=2")?.items(), ["Cy"]);
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

#[cfg(feature = "tokio-1")]
mod blocking;
mod closure;
mod iter;
#[cfg(feature = "lines")]
mod lines;
#[cfg(feature = "list")]
mod list;
mod prefetched;
mod read_once;
#[cfg(feature = "cursor")]
mod sort;
#[cfg(feature = "cursor")]
mod sorted;
mod stream;
#[cfg(feature = "remote")]
mod tokens;
#[cfg(feature = "wrappers")]
mod wrap;

#[cfg(feature = "tokio-1")]
pub use blocking::{Blocking, blocking};
pub use closure::{FromAsyncFn, FromFn, from_async_fn, from_fn};
pub use iter::{FromIter, from_iter, try_from_iter};
#[cfg(feature = "lines")]
pub use lines::{LineIndex, Lines, byte_lines, lines};
#[cfg(feature = "list")]
pub use list::{Predicate, listed};
pub use prefetched::{Prefetched, prefetched};
pub use stream::{FromStream, from_stream, try_from_stream};
#[cfg(feature = "remote")]
pub use tokens::{FromAsyncTokens, FromTokens, from_async_tokens, from_tokens};
#[cfg(feature = "wrappers")]
pub use wrap::{Cached, Chain, Map, WindowCache, WithTotal, cached, chain, map, with_total};
#[cfg(all(feature = "wrappers", feature = "cursor"))]
pub use wrap::{Merge, merge};
#[cfg(feature = "cursor")]
pub use {
    sort::Sort,
    sorted::{Sorted, sorted},
};

/// `Debug` for a type that holds closures or the user's items.
macro_rules! opaque_debug {
    ($name:ident<$($lifetime:lifetime,)? $($parameter:ident $(: $bound:path)?),*>) => {
        impl<$($lifetime,)? $($parameter $(: $bound)?),*> std::fmt::Debug
            for $name<$($lifetime,)? $($parameter),*>
        {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

pub(crate) use opaque_debug;
