//! Pagers from any serde format.
//!
//! The input is first read into a plain tree, [`Value`]. That gives every error its key path, and
//! lets a number arrive as a string, whichever format or config crate it came through.

mod key_path;
mod node;
mod pager;
mod plugin;
mod reader;
mod suggest;
mod url;
mod value;

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

pub use key_path::{KeyPath, Step};
pub(crate) use node::Node;
pub use suggest::unknown;
#[cfg(feature = "cursor")]
pub(crate) use value::REDACTED;
use value::Value;

use crate::error::quoted;
use crate::pager::{DEFAULT_NAME, Extension, ExtensionKey};
use crate::{Error, Pager, Pagers, Plugin, Result};

/// Named pagers, from any self-describing serde format or as a field of your own config.
///
/// All of it is checked as it is read, and it serialises to what loads the same, but for its
/// secrets. Turn it into
/// [`Pagers`] to use it.
///
/// ```
/// # use pagerkit_core::{Config, Pagers};
/// let config: Config = toml::from_str(r#"
///     default = "articles"
///     pagers.articles = { per_page = 10 }
///     pagers.comments = { key = "comments", redirect = true }
/// "#)?;
/// let pagers = Pagers::from(config);
/// assert_eq!(pagers.get("comments")?.window("/post?comments=3")?.offset(), 50);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Config {
    document: Value,
    pagers: Pagers,
    reports: Reports,
}

type Reports = Vec<(String, Arc<dyn Extension>)>;

impl Config {
    fn from_document(document: Value) -> Result<Self> {
        Plugin::check_distinct()?;
        let document = document.with_empty_tables();
        let root = Node::root(&document).table(&["$schema", "default", "pagers", "reports"])?;
        let mut named: Vec<(&str, Pager)> = Vec::new();
        if let Some(pagers) = root.get("pagers") {
            for (name, node) in pagers.entries()? {
                named.push((name, pager::read(&node)?));
            }
        }
        if named.is_empty() {
            named.push((DEFAULT_NAME, Pager::default()));
        }
        let (name, default) = choose_default(&named, root.read("default")?)?;
        let pagers = Pagers::new(name, default.clone());
        let pagers = (named.into_iter()).fold(pagers, |all, (name, pager)| all.with(name, pager));
        let reports = root
            .get("reports")
            .map(read_reports)
            .transpose()?
            .unwrap_or_default();
        let document = document.without_nulls().without_secrets();
        Ok(Self {
            document,
            pagers,
            reports,
        })
    }
}

fn read_reports(node: &Node<'_>) -> Result<Reports> {
    let Some(report) = ExtensionKey::linked().find(|linked| linked.key == "reports") else {
        return Err(node.error(r#"this needs pagerkit's "report" feature"#));
    };
    let entries = node.entries()?.into_iter();
    entries
        .map(|(name, node)| Ok((name.to_owned(), (report.read)(&node)?)))
        .collect()
}

#[doc(hidden)]
pub fn reports(config: &Config) -> &[(String, Arc<dyn Extension>)] {
    &config.reports
}

/// A config that is parsed but not checked. Checking it apart keeps the error's key path.
#[derive(Debug, Deserialize)]
#[serde(transparent)]
pub struct Document(Value);

#[doc(hidden)]
pub fn read_config(document: Document) -> Result<Config> {
    Config::from_document(document.0)
}

#[doc(hidden)]
pub fn key_of(error: &Error) -> &KeyPath {
    error.key()
}

fn choose_default<'a>(
    named: &'a [(&'a str, Pager)],
    chosen: Option<String>,
) -> Result<&'a (&'a str, Pager)> {
    let find = |wanted: &str| named.iter().find(|(name, _)| *name == wanted);
    let names = named.iter().map(|(name, _)| *name);
    match (chosen, named) {
        (Some(name), _) => {
            find(&name).ok_or_else(|| Error::config("default", unknown("pager", &name, names)))
        }
        (None, [only]) => Ok(only),
        (None, _) => find(DEFAULT_NAME).ok_or_else(|| {
            let reason = format!(
                "there are {} pagers and no default; add default = {} at the top",
                named.len(),
                quoted(named[0].0),
            );
            Error::config("pagers", reason)
        }),
    }
}

/// One pager with the default settings, as an empty file gives.
impl Default for Config {
    fn default() -> Self {
        Self {
            document: Value::Table(Vec::new()),
            pagers: Pagers::default(),
            reports: Vec::new(),
        }
    }
}

impl From<Config> for Pagers {
    fn from(config: Config) -> Self {
        config.pagers
    }
}

impl From<&Config> for Pagers {
    fn from(config: &Config) -> Self {
        config.pagers.clone()
    }
}

impl<'de> Deserialize<'de> for Config {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let document = Value::deserialize(deserializer)?;
        Self::from_document(document).map_err(de::Error::custom)
    }
}

impl Serialize for Config {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.document.serialize(serializer)
    }
}
