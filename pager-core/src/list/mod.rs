//! Lists: filters, search and facets on a source's declared fields. Reports use the same model.
//!
//! Declare the fields with `#[derive(List)]`, or with the [`List`] builder that it calls. Either gives a source's own
//! `Sort`, and a pager then reads `filter[…]`, `q` and `facet` for that source.
//!
//! Data flows one way. A URL gives [`FilterParameter`]s. With the [`Fields`], those give one [`Condition`], which
//! the source applies. The page's [`Listing`] says what was asked, and has the links and the [`Facet`]s.
//!
//! ```
//! # use pagerkit_core::list::{Field, List, Value};
//! struct Tea { id: i64, name: String }
//!
//! let teas: List<Tea> = List::new()
//!     .field(Field::new("id", |tea: &Tea| &tea.id).unique())
//!     .field(Field::new("name", |tea: &Tea| &tea.name).filter());
//! let readers = teas.build();
//!
//! assert!(readers.fields().get("name").unwrap().is_filter());
//! assert_eq!(readers.get(&Tea { id: 1, name: "Assam".into() }, "name"), Value::from("Assam"));
//! ```

mod batch;
mod builder;
#[cfg(feature = "calendar")]
mod calendar;
mod condition;
mod expression;
mod facet;
mod field;
mod field_value;
mod fields;
mod fold;
mod kind;
mod listing;
mod operator;
mod parameters;
mod pattern;
mod reader;
mod search;
mod state;
mod test;
mod types;
mod value;
mod values;

pub use batch::SeekBatch;
pub use builder::{BindField, FromList, List, Listed, ReadValue};
#[cfg(feature = "calendar")]
pub use calendar::{Calendar, CalendarUnit, Period};
#[cfg(feature = "calendar")]
pub(crate) use calendar::{CalendarPage, Days};
pub use condition::{Condition, NativeCondition};
pub use expression::FilterExpression;
pub use facet::{Facet, FacetQuery, FacetValue};
pub use field::{Field, TypedColumn};
pub use field_value::{FieldValue, MaybeNull};
pub use fields::{FieldInfo, Fields};
pub use kind::{Choice, ValueKind};
pub use listing::Listing;
pub use operator::Operator;
pub use parameters::FilterParameter;
pub use pattern::Pattern;
pub use reader::FilterReader;
pub(crate) use reader::ListRequest;
pub use search::SearchText;
pub use state::ActiveFilter;
pub(crate) use state::ListState;
pub use test::{Comparison, Test};
pub use value::Value;
pub use values::FieldReaders;
