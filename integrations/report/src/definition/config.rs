//! Reports in config, and the checks that need no source.

use std::sync::Arc;
use std::time::Duration;

use pagerkit_core::message::{quoted, unknown};
use pagerkit_core::{Config, Error, Pagers, Result};
use pagerkit_html::Style;
use serde::de::value::MapDeserializer;
use serde::{Deserialize, Deserializer};
use serde_untagged::UntaggedEnumVisitor;

use super::{Definition, Report};
use crate::{misdefined, words};

pagerkit_core::register!(ConfigEntry for Report {
    key: "reports",
    summary: "The reports, by name. They need the report feature.",
});

impl Report {
    /// The report with this name in a config's `reports`, with its pager and what it is `like`.
    ///
    /// `config.entries::<Report>()` has all their names.
    ///
    /// ```
    /// # use pagerkit_report::Report;
    /// let config = toml::from_str(r#"reports.tracks = { table = "Track", sort = "Name" }"#)?;
    /// let report = Report::from_config(&config, "tracks")?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_config(config: &Config, name: &str) -> Result<Self> {
        let at = |key: &str, error: Error| {
            misdefined(format!("reports.{}.{key}: {error}", name.escape_debug()))
        };
        let mut definition = find(config, name)?.clone();
        let mut seen = vec![name.to_owned()];
        while let Some(like) = definition.like.take() {
            if seen.contains(&like) {
                return Err(at(
                    "like",
                    misdefined(format!("{} ends up being like itself", quoted(&like))),
                ));
            }
            definition = definition.inheriting(
                find(config, &like)
                    .map_err(|error| at("like", error))?
                    .clone(),
            );
            seen.push(like);
        }
        let pagers = Pagers::from(config);
        let pager = pagers.get(
            &definition
                .pager_name
                .take()
                .unwrap_or(pagers.default_name().into()),
        );
        definition.pager = Some(pager.map_err(|error| at("pager", error))?.clone());
        definition.title.get_or_insert_with(|| name.into());
        if definition.select.is_none() && definition.from.is_none() {
            definition.table.get_or_insert_with(|| name.into());
        }
        Ok(Self(Arc::new(definition)))
    }
}

fn find<'a>(config: &'a Config, name: &str) -> Result<&'a Definition> {
    let found = config.entries::<Report>().find(|(known, _)| *known == name);
    let names = config.entries::<Report>().map(|(name, _)| name);
    (found.map(|(_, report)| &*report.0)).ok_or_else(|| misdefined(unknown("report", name, names)))
}

/// Reads a table of settings, or the text that stands for a simple one.
pub(super) fn text_or_table<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    deserializer: D,
    of_text: impl FnOnce(&str) -> T,
) -> Result<T, D::Error> {
    (UntaggedEnumVisitor::new().expecting("text or a table"))
        .string(|text| Ok(of_text(text)))
        .map(|table| table.deserialize())
        .deserialize(deserializer)
}

/// Refuses the tags that a style does, such as that of a translation that is not linked.
pub(super) fn language_tag<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<String>, D::Error> {
    let tag = String::deserialize(deserializer)?;
    let style = MapDeserializer::new([("lang", tag.as_str())].into_iter());
    Style::deserialize(style).map(|_| Some(tag.clone()))
}

pub(super) fn seconds<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<Duration>, D::Error> {
    let seconds = Duration::try_from_secs_f64(f64::deserialize(deserializer)?);
    seconds
        .map(Some)
        .map_err(|_| serde::de::Error::custom("expected a number of seconds, 0 or more"))
}

impl Definition {
    fn inheriting(mut self, other: Self) -> Self {
        macro_rules! inherit {
            ($($setting:ident)*) => {$(self.$setting = self.$setting.or(other.$setting);)*};
        }

        if self.table.is_none() && self.select.is_none() && self.from.is_none() {
            inherit!(table select from binds alias);
        } else {
            self.alias = self.alias.or(other.alias).or(other.table);
        }
        // Deleting is never inherited: each report must ask for it.
        inherit!(like key columns columns_from dimensions foreign_keys infer_aggregates sort search ignore_accents facets around pager_name per_page paged);
        inherit!(header footer stylesheet lang words row_classes groups whole_groups grand_total export timeout offer_builder show_sql);
        inherit!(sortable csv show_errors);
        self
    }

    /// What a report from code can still get wrong, or one that was read outside a `Config`.
    pub(crate) fn check_resolved(&self) -> Result<()> {
        if self.like.is_some() || self.pager_name.is_some() {
            return Err(misdefined(
                "like and pager name other parts of a config; use Report::from_config",
            ));
        }
        self.check()
    }

    fn check(&self) -> Result<()> {
        let refuse = |key: &str, reason: &str| Err(Error::invalid_setting(key, reason));
        match (&self.table, &self.select, &self.from) {
            (Some(_), Some(_), _) => {
                return refuse("select", "table is also set; remove one of them");
            }
            (Some(_), _, Some(_)) | (_, Some(_), Some(_)) => {
                return refuse("from", "table or select is also set; remove one of them");
            }
            (Some(_), ..) if self.binds.is_some() => {
                return refuse("binds", "a table has no placeholders; use select");
            }
            _ if self.per_page == Some(0) => {
                return refuse("per_page", "must be at least 1, not 0");
            }
            _ if self.key.as_ref().is_some_and(Vec::is_empty) => {
                return refuse("key", "must name a column");
            }
            _ => {}
        }
        let mut keys: Vec<&str> = Vec::new();
        for column in self.columns.iter().flatten() {
            column.0.check().map_err(|error| {
                Error::invalid_setting("columns", format!("{}: {error}", quoted(&column.0.key)))
            })?;
            if keys.contains(&&*column.0.key) {
                return refuse(
                    "columns",
                    &format!("{} is there twice", quoted(&column.0.key)),
                );
            }
            keys.push(&column.0.key);
        }
        for group in self.groups.iter().flatten() {
            group
                .check()
                .map_err(|error| Error::invalid_setting("groups", error))?;
        }
        match self
            .words
            .iter()
            .flatten()
            .find(|(name, _)| words::names().all(|known| known != *name))
        {
            Some((name, _)) => refuse("words", &unknown("word", name, words::names())),
            None => Ok(()),
        }
    }
}

impl TryFrom<Definition> for Report {
    type Error = Error;

    fn try_from(definition: Definition) -> Result<Self> {
        definition.check().map(|()| Self(Arc::new(definition)))
    }
}
