//! Tools for testing adapters, strategies and the code that uses them.

mod recording;

pub use recording::{Call, Recording};
