//! SQL for reports, whose columns and conditions are known only at run time.
//!
//! It is for `pagerkit-report`, and can change in any release.

#![allow(missing_docs)]

mod aggregate;
mod condition;
mod describe;
mod expression;
mod flavor;
mod key_value;
mod kind;
mod paged;
mod relation;
mod schema;
mod session;
mod sqlite_dates;
mod text;
mod value;

pub use aggregate::Function;
pub use condition::{Comparison, Condition};
pub use describe::Undescribed;
pub use expression::{Bucket, Expression};
pub use flavor::Flavor;
pub use key_value::KeyValue;
pub use kind::{Kind, moment};
pub use paged::{OrderTerm, Paged};
pub use relation::Relation;
pub use schema::{ForeignKey, Table, TableColumn, TableName};
pub use session::{Described, Driver, Session, Step, Watch};
pub use text::Sql;
pub use value::Value;
