//! All of pagerkit's SQL text. Drivers supply a query and run what is planned here.

mod dialect;
mod outline;
mod plan;
mod tokens;

pub use dialect::Dialect;
pub(crate) use plan::{Frame, Select};
