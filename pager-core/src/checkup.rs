//! What a check-up finds: sort keys that would lose rows, and orders that have no index.
//!
//! Run one in a test, or as the program starts, to hear of such a mistake before a visitor does. Start at
//! `Pager::check_up`, which needs the `cursor` feature and gives a [`Checkup`].
//!
//! ```
//! # #[cfg(feature = "cursor")] {
//! # use pagerkit_core::{Pager, PagingKind, checkup::FindingKind};
//! // Cursors need sort keys, and a plain `Vec` has none.
//! let pager = Pager::builder().paging(PagingKind::Cursor).build()?;
//! let checkup = pager.check_up(vec![1, 2, 3]);
//!
//! assert!(checkup.has_faults());
//! assert_eq!(checkup.findings()[0].kind(), FindingKind::Fails);
//! # }
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

use std::error::Error as _;
use std::fmt;

use crate::Error;
use crate::sort::KeyError;

/// All that a check-up found. It displays as a list for a person to read.
#[derive(Debug, Clone, Default)]
#[must_use = "a check-up only reports; assert on it, or log it"]
pub struct Checkup {
    findings: Vec<Finding>,
}

/// One thing that is wrong, and the orders that it was seen in.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Finding {
    kind: FindingKind,
    message: String,
    index: Option<String>,
    orders: Vec<String>,
}

/// What a [`Finding`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// A page is an error, for a reason that has no kind of its own.
    Fails,
    /// A key names a column that several tables have.
    Ambiguous,
    /// Two rows have the same unique key.
    NotUnique,
    /// A key can be null, but is not declared so.
    Nullable,
    /// A key's value is not exactly the one that the source sorts by.
    Inexact,
    /// Each page sorts all the rows. The pages are right, but slow.
    Unindexed,
}

impl Checkup {
    /// Each finding, once.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether nothing was found.
    pub fn is_clean(&self) -> bool {
        self.findings.is_empty()
    }

    /// Whether a page can fail or be wrong, and not only be slow.
    pub fn has_faults(&self) -> bool {
        (self.findings.iter()).any(|finding| finding.kind != FindingKind::Unindexed)
    }
}

/// Findings that differ only in their orders become one.
impl FromIterator<Finding> for Checkup {
    fn from_iter<I: IntoIterator<Item = Finding>>(all: I) -> Self {
        let mut findings: Vec<Finding> = Vec::new();
        for new in all {
            let is_same = |known: &&mut Finding| {
                (known.kind, &known.message, &known.index) == (new.kind, &new.message, &new.index)
            };
            match findings.iter_mut().find(is_same) {
                Some(known) => known.orders.extend(new.orders),
                None => findings.push(new),
            }
        }
        Self { findings }
    }
}

impl Finding {
    /// A finding, for [`Adapter::diagnose`](crate::Adapter::diagnose). The check-up adds the order.
    pub fn new(kind: FindingKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            index: None,
            orders: Vec::new(),
        }
    }

    /// Gives the statement that would make the missing index.
    pub fn with_index_statement(mut self, statement: impl Into<String>) -> Self {
        self.index = Some(statement.into());
        self
    }

    /// Says that it was seen in this order alone, such as `-date,-id`.
    pub fn in_order(mut self, order: impl Into<String>) -> Self {
        self.orders = vec![order.into()];
        self
    }

    /// What it is about.
    pub fn kind(&self) -> FindingKind {
        self.kind
    }

    /// The statement that would make the missing index, such as `CREATE INDEX …`.
    pub fn index_statement(&self) -> Option<&str> {
        self.index.as_deref()
    }

    /// The orders that it was seen in, as values of `sort`. With none, it holds for all.
    pub fn orders(&self) -> &[String] {
        &self.orders
    }
}

/// It keeps the database's own message, since a developer reads it.
impl From<Error> for Finding {
    fn from(error: Error) -> Self {
        let kind = match error.source().and_then(|source| source.downcast_ref()) {
            Some(KeyError::NotUnique) => return Self::new(FindingKind::NotUnique, NOT_UNIQUE),
            Some(KeyError::Inexact) => return Self::new(FindingKind::Inexact, INEXACT),
            _ => FindingKind::Fails,
        };
        let mut message = error.to_string();
        for cause in std::iter::successors(error.source(), |&cause| cause.source()) {
            let cause = cause.to_string();
            if !message.contains(&cause) {
                message.extend([": ", &cause]);
            }
        }
        Self::new(kind, message)
    }
}

const NOT_UNIQUE: &str = "two rows have the same unique key, so pages can lose or repeat them; \
    after a join that repeats rows, add the other table's key";

const INEXACT: &str = "a seek from a row's key misses the rows beside it; \
    each key must read the exact value of its own column, such as an f64 and not an f32, \
    and on SQLite a timestamp must be stored just as its driver writes it";

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_fault = self.kind != FindingKind::Unindexed;
        write!(
            f,
            "{}: {}",
            if is_fault { "fault" } else { "slow" },
            self.message
        )?;
        if !self.orders.is_empty() {
            write!(f, "\n  sort={}", self.orders.join("  sort="))?;
        }
        self.index
            .iter()
            .try_for_each(|index| write!(f, "\n  {index};"))
    }
}

impl fmt::Display for Checkup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.findings.split_first() else {
            return f.write_str("nothing was found");
        };
        write!(f, "{first}")?;
        rest.iter().try_for_each(|finding| write!(f, "\n{finding}"))
    }
}
