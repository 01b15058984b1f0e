//! The public API, as an application sees it.

mod bounds;
mod cases;
mod config;
mod conformance;
mod counts;
mod end_to_end;
mod fixture;
mod frameworks;
mod html;
mod languages;
mod links;
mod numbers;
mod page;
mod requests;
mod series;
mod sources;
mod strategies;
mod templates;
mod viewport;
mod walks;
