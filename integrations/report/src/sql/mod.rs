//! The SQL that only reports write: conditions, aggregates, and questions about the schema.
//!
//! Their columns are known only at run time. A `SqlSession` runs them, and `PagedRelation` hands a relation to the
//! planner that every SQL driver shares.

mod aggregate;
mod arithmetic;
mod cancellation;
mod condition;
mod describe;
mod expression;
mod fingerprint;
mod flavor;
mod key_value;
mod kind;
mod mysql_enum;
mod paged;
mod present;
mod referrers;
mod relation;
mod scan;
mod schema;
mod session;
mod settings;
mod size;
mod sqlite_dates;
mod text;

pub(crate) use crate::driver::DescribedValue;
pub(crate) use aggregate::SqlAggregate;
pub(crate) use arithmetic::Arithmetic;
pub(crate) use cancellation::Cancellation;
pub(crate) use describe::Undescribed;
pub(crate) use expression::{Bucket, Expression};
pub use flavor::Flavor;
pub(crate) use key_value::KeyValue;
pub(crate) use kind::{FromCatalog, kind_of, moment};
pub(crate) use paged::{OrderTerm, PagedRelation};
pub(crate) use pagerkit_core::list::{Test, Value, ValueKind};
pub(crate) use referrers::{Consequence, TargetRows};
pub(crate) use relation::Relation;
pub use schema::TableName;
pub(crate) use schema::{ForeignKey, SchemaColumn, SchemaTable};
pub(crate) use session::SqlSession;
pub(crate) use size::{BATCH_BYTES, BatchSize, size_of_row};
pub(crate) use text::Sql;
