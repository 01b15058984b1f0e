use pagerkit::strategy::{Layout, Span, Strategy};

/// Each page is longer than the one before, for readers who keep going.
#[derive(Debug, serde::Deserialize)]
pub struct Growing {
    /// How many more items each page has.
    pub step: u64,
}

impl Strategy for Growing {
    fn span(&self, index: u64, layout: &Layout) -> Option<Span> {
        // The index comes from a request, so the arithmetic is checked.
        let steps_before = index.checked_mul(index.saturating_sub(1))? / 2;
        let grown = steps_before.checked_mul(self.step)?;
        let start = index.checked_mul(layout.per_page())?.checked_add(grown)?;
        let len = index
            .checked_mul(self.step)?
            .checked_add(layout.per_page())?;
        Some(Span::new(start, len))
    }
}

pagerkit::register!(Strategy for Growing {
    name: "acme.growing",
    summary: "Each page has step more items than the one before.",
    example: r#"{ type = "acme.growing", step = 5 }"#,
});
