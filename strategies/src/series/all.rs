//! The `all` series, for lists with few pages.

use serde::Deserialize;

use super::{Elided, Entry, LARGEST, Position, Series};

/// Every page. Past 1,000 pages it gives what the default [`Elided`] gives.
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[non_exhaustive]
pub struct All {}

impl All {
    /// The series. It has no settings.
    pub fn new() -> Self {
        Self {}
    }
}

impl Series for All {
    fn visit(&self, position: &Position, each: &mut dyn FnMut(Entry)) {
        match position.last() {
            last @ ..=LARGEST => (1..=last).map(Entry::Page).for_each(each),
            _ => Elided::default().visit(position, each),
        }
    }
}

pagerkit_core::register!(Series for All {
    name: "all",
    summary: "Every page. Past 1,000 pages it elides.",
    example: r#"{ type = "all" }"#,
});
