//! A strategy whose pages have labels, which links and the sections widget use.

use std::collections::HashSet;
use std::fmt;

use pagerkit_core::message::quoted;
use pagerkit_core::{Error, ErrorKind, Result};

use super::breaks::PageBreaks;
use super::per_size::PerSize;
use super::whole_groups::runs;
use super::{Layout, Section, Span, Strategy};

/// Pages cut by a key, such as a first letter or a month. A long section runs on over further pages.
///
/// Links name the section: `?section=B` is its first page.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_strategies::strategy::Sections;
/// let trees = ["Alder", "Ash", "Aspen", "Birch"];
/// let by_letter = Sections::new(trees.iter().map(|tree| &tree[..1]))?;
/// let page = Pager::new(2)?.with_strategy(by_letter).paginate_slice(&trees, "/?section=B")?;
/// assert_eq!((page.items(), page.section()), (&["Birch"][..], Some("B")));
/// assert_eq!(page.prev_link().unwrap().url(), "/?section=A&page=2");
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Sections {
    labels: Vec<String>,
    /// Each section's items.
    items: PageBreaks,
    /// Each section's pages.
    pages: PerSize,
}

impl Sections {
    /// Takes each item's key, in order. A key displays as its label.
    ///
    /// It is an error if a label comes back after another, since the items must be ordered by it.
    pub fn new<K: PartialEq + fmt::Display>(keys: impl IntoIterator<Item = K>) -> Result<Self> {
        Self::from_counts(runs(keys.into_iter().map(|key| (key, 1))))
    }

    /// Takes each section's key and number of items, in order, as a `GROUP BY` query gives them.
    ///
    /// A count can be any integer type. A negative one is an error.
    pub fn from_counts<K: fmt::Display, N: TryInto<u64>>(
        counts: impl IntoIterator<Item = (K, N)>,
    ) -> Result<Self> {
        let refuse = |label: &str, fault: &str| {
            Error::new(
                ErrorKind::Adapter,
                format!("the section {} {fault}", quoted(label)),
            )
        };
        let mut checked = Vec::new();
        for (key, count) in counts {
            let label = key.to_string();
            let count = count
                .try_into()
                .map_err(|_| refuse(&label, "has a negative count"))?;
            checked.push((label, count));
        }
        let (labels, counts): (Vec<String>, Vec<u64>) = runs(checked.into_iter()).unzip();
        let mut seen = HashSet::new();
        if let Some(label) = labels.iter().find(|label| !seen.insert(label.as_str())) {
            return Err(refuse(
                label,
                "comes twice; order the items by their section first",
            ));
        }
        Ok(Self {
            labels,
            items: PageBreaks::from_lens(counts),
            pages: PerSize::default(),
        })
    }

    /// The index of the section that holds page `index`, and that section's pages.
    fn find(&self, index: u64, layout: &Layout) -> Option<(u64, Span)> {
        let count_pages = |per_page: u64| {
            let sections = (0..).map_while(|section| self.items.span(section));
            PageBreaks::from_lens(sections.map(|items| items.len().div_ceil(per_page)))
        };
        self.pages.with(layout, count_pages, |pages| {
            let section = pages.find(index);
            Some((section, pages.span(section)?))
        })
    }
}

impl Strategy for Sections {
    fn span(&self, index: u64, layout: &Layout) -> Option<Span> {
        let (section, pages) = self.find(index, layout)?;
        let items = self.items.span(section)?;
        let skipped = (index - pages.start()) * layout.per_page();
        let len = layout.per_page().min(items.len() - skipped);
        Some(Span::new(items.start() + skipped, len))
    }

    fn section(&self, index: u64, layout: &Layout) -> Option<Section<'_>> {
        let (section, pages) = self.find(index, layout)?;
        let label = &self.labels[section as usize];
        Some(Section::new(
            label,
            pages.start()..pages.start() + pages.len(),
        ))
    }
}

impl fmt::Debug for Sections {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Sections").field(&self.items).finish()
    }
}
