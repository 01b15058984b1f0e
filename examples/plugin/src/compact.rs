use pagerkit::decorator::{Decorator, Selection};

/// Gives `?view=compact` a page size of its own.
#[derive(Debug, serde::Deserialize)]
pub struct Compact {
    /// That size.
    pub per_page: u64,
}

impl Decorator for Compact {
    fn before(&self, selection: &mut Selection<'_>) -> pagerkit::Result<()> {
        if selection.param("view").as_deref() == Some("compact") {
            selection.set_per_page(self.per_page);
        }
        Ok(())
    }
}

pagerkit::register!(Decorator for Compact {
    name: "acme.compact",
    summary: "Gives ?view=compact a page size of its own.",
    example: r#"{ type = "acme.compact", per_page = 10 }"#,
});
