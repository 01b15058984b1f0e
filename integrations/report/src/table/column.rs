//! A column of a table, as every output needs it.

use crate::plan::ReportPlan;
use crate::shape::url_name;

/// One of the columns that a [`Table`](super::Table) shows.
#[derive(Debug, Clone)]
pub struct TableColumn {
    /// Where a row and the plan have it.
    pub(crate) at: usize,
    key: String,
    pub(super) label: String,
    has_label: bool,
    is_number: bool,
    class: String,
    level: Option<usize>,
    descends: Option<bool>,
}

impl TableColumn {
    pub(super) fn all_of(plan: &ReportPlan) -> Vec<Self> {
        let leading = plan.sorted_by.as_ref();
        let columns = plan.shown().map(|(at, planned)| Self {
            at,
            key: planned.name.clone(),
            label: planned.label.clone(),
            has_label: planned.has_label,
            is_number: planned.is_number(),
            class: planned.class().into(),
            level: plan.level_of(at),
            descends: (leading.filter(|(name, ..)| *name == url_name(&planned.name)))
                .map(|(.., descends)| *descends),
        });
        columns.collect()
    }

    /// Its key in a [`Row`](crate::Row), and its name in a query.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// Its heading.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Whether the report gave it that label. If not, the label is made from the key.
    pub fn has_label(&self) -> bool {
        self.has_label
    }

    /// Whether it holds numbers, which are aligned at their ends.
    pub fn is_number(&self) -> bool {
        self.is_number
    }

    /// The CSS classes that the report gave it.
    pub fn class(&self) -> &str {
        &self.class
    }

    /// The level of groups whose value it shows.
    pub fn level(&self) -> Option<usize> {
        self.level
    }

    /// If the rows are sorted by it first, whether they descend.
    pub fn descends(&self) -> Option<bool> {
        self.descends
    }
}
