//! The public API, as an application sees it.

mod bounds;
mod cases;
mod config;
mod conformance;
mod counts;
mod end_to_end;
mod fixture;
mod links;
mod numbers;
mod page;
mod requests;
mod sources;
mod strategies;
mod viewport;
mod walks;
