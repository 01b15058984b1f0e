//! Each style's own way to write a list's filters. Each is a translation into the core's one model.

pub(crate) mod aip160;
pub(crate) mod django;
pub(crate) mod json_api;
