//! Named pagers from any serde format: what each key of a config means.
//!
//! It reads the tree of `document`, looks plugins up in `plugin`, and calls the pager's builder.

mod pager;
mod plugin;
mod tables;
mod url;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use tables::{NamedEntry, Registered};

use crate::document::{ConfigValue, Node};
use crate::message::{quoted, unknown};
use crate::pager::DEFAULT_NAME;
use crate::{Error, Pager, Pagers, Plugin, Result};

/// Named pagers, from any self-describing serde format or as a field of your own config.
///
/// All of it is checked as it is read, and it serialises to what loads the same, but for its
/// secrets. Turn it into [`Pagers`] to use it.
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
    document: ConfigValue,
    pagers: Pagers,
    entries: Vec<NamedEntry>,
}

/// A config that is parsed but not yet checked, for a loader that reports the two kinds of error apart.
///
/// [`Config::try_from`] checks it, and its error has the [`setting`](Error::setting).
#[derive(Debug, Deserialize)]
#[serde(transparent)]
pub struct UncheckedConfig(ConfigValue);

impl Config {
    /// The entries of the table that [`register!`](crate::register) has named for `T`, each with its name.
    ///
    /// ```
    /// # use pagerkit_core::Config;
    /// #[derive(serde::Deserialize)]
    /// struct Feed { url: String }
    ///
    /// pagerkit_core::register!(ConfigEntry for Feed { key: "acme-feeds", summary: "Feeds, by name." });
    ///
    /// let config: Config = toml::from_str("acme-feeds.news.url = '/news.xml'")?;
    /// assert!(config.entries::<Feed>().map(|(name, feed)| (name, &*feed.url)).eq([("news", "/news.xml")]));
    /// # Ok::<(), toml::de::Error>(())
    /// ```
    pub fn entries<T: 'static>(&self) -> impl Iterator<Item = (&str, &T)> {
        let entries = self.entries.iter();
        entries.filter_map(|(name, entry)| Some((name.as_str(), entry.downcast_ref()?)))
    }

    /// The part of the JSON Schema that registered sections and entries add. `config::schema` has the whole.
    pub fn registered_schema() -> impl Serialize {
        tables::schema()
    }
}

impl TryFrom<UncheckedConfig> for Config {
    type Error = Error;

    fn try_from(UncheckedConfig(document): UncheckedConfig) -> Result<Self> {
        Plugin::check_distinct()?;
        let document = document.with_empty_tables();
        let registered = Registered::in_root(&["$schema", "default", "pagers"])?;
        let root = Node::root(&document).table(&registered.keys)?;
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
        let entries = registered.entries(&root)?;
        let document = document.without_nulls().without_secrets();
        Ok(Self {
            document,
            pagers,
            entries,
        })
    }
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
            document: ConfigValue::Table(Vec::new()),
            pagers: Pagers::default(),
            entries: Vec::new(),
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
        Self::try_from(UncheckedConfig::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

impl Serialize for Config {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.document.serialize(serializer)
    }
}
