//! A total order.

use std::fmt;
use std::sync::Arc;

use super::keys::DeclaredKey;
use super::{Nulls, SortKeys};

/// Sort keys with their directions. It ends with the unique key, so no two items tie.
///
/// It displays as a `sort` parameter, such as `-date,-id`.
#[derive(Clone, Eq)]
pub struct Order {
    keys: SortKeys,
    terms: Vec<(usize, bool)>,
    is_reversed: bool,
    pub(crate) allows_far_end: bool,
    pub(crate) has_lookup: bool,
    pub(super) has_inclusive_seeks: bool,
    pub(crate) projection: Option<Arc<str>>,
    /// A part of the identity, what cursors are bound to in its place, and what they once were.
    pub(crate) cursor_identity: Option<Arc<[String; 3]>>,
}

/// One key of an [`Order`].
#[derive(Debug, Clone, Copy)]
pub struct Term<'a> {
    declared: &'a DeclaredKey,
    key: usize,
    descends: bool,
    is_reversed: bool,
}

impl Order {
    pub(super) fn new(keys: SortKeys, mut terms: Vec<(usize, bool)>) -> Self {
        // The tie-breaker runs the way of the last key, so that one plain index serves both.
        let descends = terms.last().is_some_and(|(_, descends)| *descends);
        let mut end = 0;
        for (key, _) in keys
            .declared()
            .iter()
            .enumerate()
            .filter(|(_, key)| key.is_unique)
        {
            let at = terms
                .iter()
                .position(|(chosen, _)| *chosen == key)
                .unwrap_or_else(|| {
                    terms.push((key, descends));
                    terms.len() - 1
                });
            end = end.max(at + 1);
        }
        terms.truncate(end);
        Self {
            keys,
            terms,
            is_reversed: false,
            allows_far_end: true,
            has_lookup: false,
            has_inclusive_seeks: false,
            projection: None,
            cursor_identity: None,
        }
    }

    /// The keys, the most significant first.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = Term<'_>> + Clone {
        self.terms.iter().map(|&(key, descends)| Term {
            declared: &self.keys.declared()[key],
            key,
            descends,
            is_reversed: self.is_reversed,
        })
    }

    /// All that the source can be sorted by.
    pub fn keys(&self) -> &SortKeys {
        &self.keys
    }

    /// Has a pager without bookmarks fetch every numbered page by its offset.
    ///
    /// Otherwise it seeks backwards from the end when the total is exact and the end is nearer. Use
    /// this if the adapter's total may differ from its number of items, or if a seek does more than
    /// a fetch.
    #[must_use]
    pub fn without_far_end(mut self) -> Self {
        self.allows_far_end = false;
        self
    }

    /// Keeps cursors valid when a column is added. `projection` is the end of the adapter's
    /// [`identity`](crate::Adapter::identity) that says only what each item holds, such as a select list. Cursors are bound
    /// only to what stands before it.
    #[must_use]
    pub fn with_projection(mut self, projection: impl Into<Arc<str>>) -> Self {
        self.projection = Some(projection.into());
        self
    }

    /// Keeps cursors valid when the adapter's [`identity`](crate::Adapter::identity) changes harmlessly, as when SQL is
    /// reformatted.
    ///
    /// `part` is a piece of that identity. New cursors are bound to the identity with `current` in its place. Old ones,
    /// which were bound to it with `former` there, are still accepted.
    #[must_use]
    pub fn with_cursor_identity(mut self, part: String, current: String, former: String) -> Self {
        self.cursor_identity = Some(Arc::new([part, current, former]));
        self
    }

    /// Says that the adapter answers a [lookup](super::Seek::is_lookup), and a seek [from a first value](super::Seek::is_by_value).
    ///
    /// `around` and `start_from` then work in any order, and not only in that of the unique key. An item's unique key
    /// can also stand in for values that are too long for a cursor.
    #[must_use]
    pub fn with_lookup(mut self) -> Self {
        self.has_lookup = true;
        self
    }

    /// Says that the adapter obeys [`Seek::is_inclusive`](super::Seek::is_inclusive). Without this, a merge needs one more
    /// seek of this source.
    #[must_use]
    pub fn with_inclusive_seeks(mut self) -> Self {
        self.has_inclusive_seeks = true;
        self
    }

    /// Whether it is [`with_lookup`](Self::with_lookup).
    pub fn has_lookup(&self) -> bool {
        self.has_lookup
    }

    /// Bytes that differ whenever the order does. Tokens and caches store their digest.
    #[cfg(feature = "cursor")]
    pub(crate) fn identity(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(32);
        for term in self.terms() {
            let nulls = term
                .nulls()
                .map_or(0, |nulls| 1 + u8::from(nulls == Nulls::Last));
            bytes.extend(
                term.name()
                    .bytes()
                    .chain([b',', term.descends().into(), nulls]),
            );
        }
        bytes
    }

    #[cfg(any(feature = "cursor", feature = "testing"))]
    pub(crate) fn goes_backward(&self) -> bool {
        !self.keys.is_forward_only()
    }

    pub(crate) fn reversed(&self) -> Self {
        let is_reversed = !self.is_reversed;
        Self {
            is_reversed,
            ..self.clone()
        }
    }
}

impl<'a> Term<'a> {
    /// The key's place among the declared ones, from 0.
    pub fn key(&self) -> usize {
        self.key
    }

    /// The key's public name.
    pub fn name(&self) -> &'a str {
        &self.declared.name
    }

    /// Whether larger values come first.
    pub fn descends(&self) -> bool {
        self.descends != self.is_reversed
    }

    /// Where nulls go, or `None` for wherever the source puts them.
    pub fn nulls(&self) -> Option<Nulls> {
        let is_first = (self.declared.nulls? == Nulls::First) != self.is_reversed;
        Some(if is_first { Nulls::First } else { Nulls::Last })
    }

    /// Whether it is the unique key, or a part of it.
    pub fn is_unique(&self) -> bool {
        self.declared.is_unique
    }
}

/// Two orders are equal if they sort alike, however their pages are read.
impl PartialEq for Order {
    fn eq(&self, other: &Self) -> bool {
        (&self.keys, &self.terms, self.is_reversed)
            == (&other.keys, &other.terms, other.is_reversed)
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, term) in self.terms().enumerate() {
            f.write_str(if at > 0 { "," } else { "" })?;
            f.write_str(if term.descends() { "-" } else { "" })?;
            f.write_str(term.name())?;
        }
        Ok(())
    }
}

impl fmt::Debug for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Order({self})")
    }
}
