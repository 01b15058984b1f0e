//! Every kind of source, against the real thing. `suite` is what each one that can seek must pass.

mod by_hand;
mod check_up;
mod grammar;
mod identity;
mod jobs;
mod lists;
mod local;
mod long_values;
mod queries;
mod rusqlite;
mod statements;
mod suite;

#[cfg(feature = "servers")]
mod client;
#[cfg(feature = "servers")]
mod failover;
#[cfg(feature = "servers")]
mod mongodb;
#[cfg(feature = "servers")]
mod proxies;
#[cfg(feature = "servers")]
mod redis;
#[cfg(feature = "servers")]
mod replica;
#[cfg(feature = "servers")]
mod sea_orm;
#[cfg(feature = "servers")]
mod search;
#[cfg(feature = "servers")]
mod sqlx;
#[cfg(feature = "servers")]
mod sqlx_built;
#[cfg(feature = "servers")]
mod tokio_postgres;
