//! The public API, as an application sees it.

mod api;
mod bounds;
mod cases;
mod config;
mod conformance;
mod counts;
mod cursors;
mod end_to_end;
mod fixture;
mod frameworks;
mod html;
mod landmarks;
mod languages;
mod links;
mod numbers;
mod page;
mod requests;
mod series;
mod sorting;
mod sources;
mod strategies;
mod templates;
mod tokens;
mod viewport;
mod walks;
