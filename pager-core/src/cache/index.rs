//! A landmark index, read in place so that a page costs the same however large it is.
//!
//! ```text
//! 1, total (8 bytes; all ones if unknown), landmarks (4), where each key ends (4 each), the keys
//! ```
//!
//! Numbers are little-endian. Landmark *j*, from 1, is the key of the item at offset *j* × `every` − 1.

use std::collections::HashMap;
use std::sync::Arc;

use crate::Window;
use crate::sort::Key;

const VERSION: u8 = 1;
const HEADER: usize = 13;

#[derive(Debug, Clone)]
pub(super) struct Index {
    pub(super) bytes: Arc<[u8]>,
    every: u64,
    /// `None` if the index stops short of the source's end.
    pub(super) total: Option<u64>,
    landmarks: u64,
}

impl Index {
    pub(super) fn new(keys: &[Key], total: Option<u64>, every: u64) -> Option<Self> {
        let mut bytes = vec![VERSION];
        bytes.extend(total.unwrap_or(u64::MAX).to_le_bytes());
        bytes.extend(u32::try_from(keys.len()).ok()?.to_le_bytes());
        let mut end = 0;
        for key in keys {
            end += key.bytes.len();
            bytes.extend(u32::try_from(end).ok()?.to_le_bytes());
        }
        bytes.extend(keys.iter().flat_map(|key| &key.bytes));
        Self::read(bytes.into(), every)
    }

    pub(super) fn read(bytes: Arc<[u8]>, every: u64) -> Option<Self> {
        let (total, rest) = bytes.strip_prefix(&[VERSION])?.split_first_chunk()?;
        let total = Some(u64::from_le_bytes(*total)).filter(|total| *total != u64::MAX);
        let landmarks = u32::from_le_bytes(*rest.first_chunk()?).into();
        let index = Self {
            bytes,
            every,
            total,
            landmarks,
        };
        let is_whole = index.end_of(landmarks)? == index.bytes.len();
        (is_whole && total.is_none_or(|total| total / every == landmarks)).then_some(index)
    }

    /// The landmark to seek from, unless the window starts before the first, and the window from there.
    pub(super) fn plan(&self, window: Window) -> Option<(Option<Key>, Window)> {
        let landmark = (window.offset() / self.every).min(self.landmarks);
        let rest = Window::new(window.offset() - landmark * self.every, window.len());
        match landmark {
            0 => Some((None, rest)),
            _ => Some((
                Some(Key {
                    bytes: self.key(landmark)?.to_vec(),
                }),
                rest,
            )),
        }
    }

    /// The last landmark before the window and the first after it, each with its item's offset.
    pub(super) fn around(&self, window: Window) -> Vec<(Key, u64)> {
        let before = (window.offset() / self.every).min(self.landmarks);
        let nearest = [before, window.end() / self.every + 1].into_iter();
        let held = nearest.filter(|landmark| (1..=self.landmarks).contains(landmark));
        held.filter_map(|landmark| {
            let bytes = self.key(landmark)?.to_vec();
            Some((Key { bytes }, landmark * self.every - 1))
        })
        .collect()
    }

    /// The first of these keys that is a landmark: its place among them, and its item's offset.
    pub(super) fn first_among(&self, keys: &[Key]) -> Option<(usize, u64)> {
        let places: HashMap<&[u8], usize> =
            keys.iter().map(|key| &key.bytes[..]).zip(0..).collect();
        let found = (1..=self.landmarks).filter_map(|landmark| {
            Some((*places.get(self.key(landmark)?)?, landmark * self.every - 1))
        });
        found.min()
    }

    /// Whether the items that were found for `window` have their landmarks, and the end, where the
    /// index has them.
    pub(super) fn agrees<T>(&self, window: Window, found: &[(T, Key)]) -> bool {
        let end = window.offset() + found.len() as u64;
        let ends_right = match self.total {
            Some(total) if end < window.end() => end == total,
            Some(total) => end <= total,
            None => end == window.end() || end >= self.landmarks * self.every,
        };
        let mut covered = window.offset() / self.every + 1..=(end / self.every).min(self.landmarks);
        ends_right
            && covered.all(|landmark| {
                let (_, key) = &found[(landmark * self.every - 1 - window.offset()) as usize];
                self.key(landmark) == Some(&key.bytes)
            })
    }

    fn key(&self, landmark: u64) -> Option<&[u8]> {
        self.bytes
            .get(self.end_of(landmark - 1)?..self.end_of(landmark)?)
    }

    /// Where a landmark's key ends in the bytes. For 0, where the keys start.
    fn end_of(&self, landmark: u64) -> Option<usize> {
        let keys = HEADER.checked_add(usize::try_from(self.landmarks * 4).ok()?)?;
        let Some(before) = (landmark as usize).checked_sub(1) else {
            return Some(keys);
        };
        let end = self.bytes.get(HEADER + before * 4..)?.first_chunk()?;
        keys.checked_add(u32::from_le_bytes(*end) as usize)
    }
}
