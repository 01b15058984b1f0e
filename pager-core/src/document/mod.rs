//! A config as a plain tree of values, and the reading of typed settings from it.
//!
//! Any serde format is first read into this tree. That gives every error its key path, and lets a
//! number arrive as a string. `config` and `plugin` say what the keys mean.

mod node;
mod reader;
mod schema;
mod shape;
mod table;
mod value;

pub(crate) use node::Node;
pub(crate) use schema::object;
pub(crate) use shape::TypeShape;
pub(crate) use table::ConfigTable;
pub(crate) use value::ConfigValue;
