//! The names of a site's files.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::escape::path_segment;
use anyhow::anyhow;

/// With a prefix and a page number, a name stays under the usual 255 bytes.
const LONGEST_PART: usize = 100;

/// A *stem* is a file's name without its extension.
pub(super) struct FileNames {
    folder: PathBuf,
    pub(super) prefix: String,
    extension: String,
    link_suffix: String,
    /// In lower case, since some file systems take `a` for `A`.
    taken: HashSet<String>,
    /// How many stems have had to make way for each.
    clashes: HashMap<String, u64>,
}

impl FileNames {
    pub(super) fn new(outfile: &Path, link_suffix: Option<&str>) -> anyhow::Result<Self> {
        let prefix = outfile
            .file_stem()
            .and_then(|stem| stem.to_str())
            .ok_or_else(|| anyhow!("--outfile must name a file, in UTF-8"))?;
        let extension = outfile
            .extension()
            .map(|extension| format!(".{}", extension.to_string_lossy()))
            .unwrap_or_default();
        Ok(Self {
            folder: outfile.parent().unwrap_or(Path::new("")).into(),
            prefix: prefix.into(),
            link_suffix: link_suffix.map_or_else(|| path_segment(&extension), String::from),
            extension,
            taken: HashSet::new(),
            clashes: HashMap::new(),
        })
    }

    pub(super) fn path(&self, stem: &str) -> PathBuf {
        self.folder.join(format!("{stem}{}", self.extension))
    }

    pub(super) fn link(&self, stem: &str) -> String {
        path_segment(stem) + &self.link_suffix
    }

    /// A stem that ends in `part`, and that no other file has; nor has any those of its pages.
    pub(super) fn reserve(&mut self, part: &str, pages: u64) -> String {
        let wanted = format!("{}{}", self.prefix, safe(part));
        let all = |stem: &str| {
            Vec::from_iter(
                (1..=pages)
                    .filter(|_| pages > 1)
                    .map(|number| page_stem(stem, number, pages))
                    .chain([stem.into()])
                    .map(|stem| stem.to_lowercase()),
            )
        };
        let mut stem = wanted.clone();
        while all(&stem).iter().any(|name| self.taken.contains(name)) {
            let clashes = self.clashes.entry(wanted.to_lowercase()).or_insert(1);
            *clashes += 1;
            stem = format!("{wanted}-{clashes}");
        }
        self.taken.extend(all(&stem));
        stem
    }
}

pub(super) fn page_stem(stem: &str, number: u64, pages: u64) -> String {
    format!("{stem}_{number:0width$}", width = pages.to_string().len())
}

/// A value with no ASCII letter, spelled so that a format which keeps only those leaves it a name of its own.
pub(super) fn spelled_out(value: &str) -> String {
    let has_ascii_letter = value.contains(|c: char| c.is_ascii_alphabetic());
    let spelled = value
        .chars()
        .map(|c| match has_ascii_letter || c.is_ascii() {
            true => c.to_string(),
            false => safe(&c.to_string()),
        });
    spelled.collect()
}

/// Only what every file system takes, and tells apart in the same way.
fn safe(part: &str) -> String {
    let safe = part.chars().map(|c| match c {
        _ if c.is_ascii_alphanumeric() || c == '-' => c.to_string(),
        _ if c.is_ascii() => "_".into(),
        _ => format!("u{:04x}", u32::from(c)),
    });
    String::from_iter(safe).chars().take(LONGEST_PART).collect()
}
