//! Runs of pages that have a label.

use std::ops::Range;

use super::{Cut, PagePlacement};

/// A run of pages under one label, such as a first letter or a month.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Section<'a> {
    label: &'a str,
    pages: Range<u64>,
}

impl<'a> Section<'a> {
    /// The section of the pages with these indexes, counted from 0.
    pub fn new(label: &'a str, pages: Range<u64>) -> Self {
        Self { label, pages }
    }

    /// What navigation shows, and the `section` parameter holds.
    pub fn label(&self) -> &'a str {
        self.label
    }

    /// The indexes of its pages, counted from 0.
    pub fn pages(&self) -> Range<u64> {
        self.pages.clone()
    }
}

impl<'a> Cut<'a> {
    pub(crate) fn section(self, index: u64) -> Option<Section<'a>> {
        let section = self.strategy.section(index, &self.layout);
        section.filter(|section| section.pages.contains(&index))
    }

    pub(crate) fn sections(self) -> impl Iterator<Item = Section<'a>> {
        std::iter::successors(self.section(0), move |before| {
            self.section(before.pages.end)
        })
    }

    /// The page at `place` if it lies in the section with this label, or else that section's first.
    pub(crate) fn within_section(self, label: &str, place: PagePlacement) -> Option<u64> {
        let pages = self
            .sections()
            .find(|section| section.label == label)?
            .pages;
        Some(if pages.contains(&place.index) {
            place.index
        } else {
            pages.start
        })
    }
}
