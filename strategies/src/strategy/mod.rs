//! Strategies assign items to pages.
//!
//! By default every page but the last has the same size. Choose another strategy to avoid a nearly empty last page
//! ([`LastPageMerged`], [`Balanced`]), or to cut pages by what the items hold ([`Sections`], [`WholeGroups`], [`ByWeight`]).
//! For a rule of your own, implement [`Strategy`].
//!
//! ```
//! # use pagerkit_core::Pager;
//! # use pagerkit_strategies::strategy::Balanced;
//! let sizes = |pager: Pager| Vec::from_iter(pager.pages(vec![0; 21]).map(|page| page.unwrap().len()));
//!
//! assert_eq!(sizes(Pager::new(10)?), [10, 10, 1]);
//! assert_eq!(sizes(Pager::new(10)?.with_strategy(Balanced::new())), [7, 7, 7]);
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

mod balanced;
mod breaks;
mod by_weight;
mod fixed_count;
mod last_page_merged;
mod per_size;
mod sections;
mod sizes;
mod unpaged;
mod whole_groups;

pub use balanced::Balanced;
pub use by_weight::ByWeight;
pub use fixed_count::FixedCount;
pub use last_page_merged::LastPageMerged;
pub use pagerkit_core::strategy::{EquallyPaged, Layout, Section, Span, Strategy};
pub use sections::Sections;
pub use sizes::Sizes;
pub use unpaged::Unpaged;
pub use whole_groups::WholeGroups;

use pagerkit_core::{Error, Result};

fn at_least_one(key: &str, value: u64) -> Result<u64> {
    match value {
        0 => Err(Error::invalid_setting(key, "must be at least 1, not 0")),
        _ => Ok(value),
    }
}
