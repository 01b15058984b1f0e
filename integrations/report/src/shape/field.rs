//! A column, with what its source says of it.

use std::sync::Arc;

use crate::address::url_component;
use crate::sql::{Arithmetic, Expression, SqlAggregate, ValueKind};
use pagerkit_core::message::unknown;

use crate::definition::{ColumnSettings, Definition, LinkTemplate};
use crate::{Filter, Viewer};

/// The aggregates that suffixes imply. The figures of those with none cannot be combined.
const SUFFIXES: [(&str, Option<&str>); 11] = [
    ("sum", Some("sum")),
    ("cnt", Some("sum")),
    ("avg", Some("avg")),
    ("min", Some("min")),
    ("max", Some("max")),
    ("median", None),
    ("mode", None),
    ("stddev", None),
    ("variance", None),
    ("distinct", None),
    ("pct", None),
];

#[derive(Debug, Clone)]
pub(crate) struct Field {
    pub(crate) key: String,
    /// The key, as a list in a URL can hold it.
    pub(crate) name: String,
    pub(crate) label: String,
    pub(crate) column: ColumnSettings,
    pub(crate) link: Option<LinkTemplate>,
    pub(crate) kind: ValueKind,
    /// The dimension that it is from.
    pub(crate) dimension: Option<String>,
    /// Whether its suffix says that it holds figures which cannot be combined.
    pub(crate) needs_choice: bool,
    /// These are `None` for an adapter.
    pub(crate) value: Option<Expression>,
    pub(crate) sort_value: Option<Expression>,
    /// The joins that its SQL names.
    pub(crate) joins: Vec<usize>,
    /// Whether it is a column of a table or of an item, and so changes only by a write.
    pub(crate) is_stored: bool,
    /// The two fields that a request has made it from.
    pub(crate) operands: Option<(Arc<Field>, Arithmetic, Arc<Field>)>,
}

impl Field {
    pub(super) fn new(
        definition: &Definition,
        mut column: ColumnSettings,
        kind: ValueKind,
    ) -> Self {
        let suffix = column
            .key
            .rsplit_once('_')
            .map(|(_, suffix)| suffix.to_lowercase());
        let suffix = suffix
            .filter(|_| definition.infer_aggregates == Some(true) && column.aggregate.is_none());
        // Without the `p`, a year is no percentile.
        let is_percentile = |suffix: &str| match suffix.strip_prefix('p') {
            Some(digits) => digits.len() > 1 && digits.parse::<u16>().is_ok(),
            None => suffix == "999" || (suffix.len() == 2 && suffix.parse::<u8>().is_ok()),
        };
        let implied =
            suffix.and_then(
                |suffix| match SUFFIXES.iter().find(|(known, _)| *known == suffix) {
                    Some((_, aggregate)) => Some(*aggregate),
                    None => is_percentile(&suffix).then_some(None),
                },
            );
        let suits = |name: &&str| {
            !column.is_aggregate()
                && SqlAggregate::named(name).is_some_and(|function| function.takes(kind))
        };
        column.aggregate = implied
            .flatten()
            .filter(suits)
            .map(String::from)
            .or(column.aggregate);
        Self {
            key: column.key.clone(),
            name: url_name(&column.key),
            label: column
                .label
                .clone()
                .unwrap_or_else(|| label_of(&column.key)),
            link: column
                .link
                .as_deref()
                .and_then(|link| LinkTemplate::parse(link).ok()),
            is_stored: column.compute.is_none(),
            operands: None,
            column,
            kind,
            dimension: None,
            needs_choice: implied == Some(None),
            value: None,
            sort_value: None,
            joins: Vec::new(),
        }
    }

    pub(super) fn check_aggregate(&self, definition: &Definition) -> Result<(), String> {
        let Some(name) = self
            .column
            .aggregate
            .as_ref()
            .filter(|name| !definition.aggregates.contains_key(*name))
        else {
            return Ok(());
        };
        let known = SqlAggregate::ALL
            .iter()
            .map(|(name, _)| *name)
            .chain(definition.aggregates.keys().map(String::as_str));
        match SqlAggregate::named(name) {
            None => Err(unknown("aggregate", name, known)),
            Some(function) if !function.takes(self.kind) => {
                Err(format!("its values have no {name}"))
            }
            Some(_) => Ok(()),
        }
    }

    pub(super) fn is_for(&self, viewer: &Viewer) -> bool {
        self.column
            .roles
            .as_ref()
            .is_none_or(|roles| roles.iter().any(|role| viewer.roles.contains(role)))
    }

    pub(super) fn labelled_for(self: &Arc<Self>, viewer: &Viewer) -> Arc<Self> {
        let mut field = self.clone();
        if let Some(label) = viewer
            .roles
            .iter()
            .find_map(|role| self.column.role_labels.get(role))
        {
            let relabelled = Arc::make_mut(&mut field);
            (relabelled.label, relabelled.column.label) = (label.clone(), Some(label.clone()));
        }
        field
    }

    /// A field for the product, sum, difference or ratio of two. It allows no more than both of them do.
    pub(crate) fn combined(
        definition: &Definition,
        one: Arc<Self>,
        arithmetic: Arithmetic,
        other: Arc<Self>,
    ) -> Self {
        let (ours, theirs) = (&one.column, &other.column);
        let column = ColumnSettings {
            key: format!("{}{}{}", one.key, arithmetic.sign(), other.key),
            sortable: Some(one.is_sortable() && other.is_sortable()),
            export: (ours.export == Some(false) || theirs.export == Some(false)).then_some(false),
            filters: (ours.filters.is_some() || theirs.filters.is_some()).then(Vec::new),
            format: match (arithmetic, &ours.format, &theirs.format) {
                (Arithmetic::Ratio, ..) | (Arithmetic::Product, Some(_), Some(_)) => None,
                _ => ours.format.clone().or(theirs.format.clone()),
            },
            ..ColumnSettings::default()
        };
        let mut field = Self::new(definition, column, arithmetic.gives(one.kind, other.kind));
        (field.column.aggregate, field.needs_choice) = (None, false);
        Self {
            label: format!("{} {} {}", one.label, arithmetic.symbol(), other.label),
            value: one
                .value
                .as_ref()
                .zip(other.value.as_ref())
                .map(|(ours, theirs)| ours.combined(arithmetic, theirs)),
            joins: [&one.joins[..], &other.joins].concat(),
            operands: Some((one, arithmetic, other)),
            ..field
        }
    }

    /// The field as one of numbers, if it holds those.
    pub(crate) fn as_numbers(self: &Arc<Self>) -> Option<Arc<Self>> {
        if SqlAggregate::Sum.takes(self.kind) {
            return Some(self.clone()).filter(|_| !self.column.is_aggregate());
        }
        let value = self.value.as_ref()?.as_numbers()?;
        Some(Arc::new(Self {
            kind: value.kind,
            value: Some(value),
            ..(**self).clone()
        }))
    }

    /// Whether it holds dates that can be grouped by their periods.
    pub(crate) fn has_periods(&self) -> bool {
        !self.column.is_aggregate()
            && self
                .value
                .as_ref()
                .map_or(self.kind.is_date(), Expression::has_periods)
    }

    /// Whether a plain list has it.
    pub(crate) fn is_listed(&self) -> bool {
        !self.column.is_aggregate() && self.column.listed.unwrap_or(self.dimension.is_none())
    }

    pub(crate) fn is_sortable(&self) -> bool {
        self.column.sortable.unwrap_or(!self.column.is_hidden())
    }

    /// The operators that a request may use on it.
    pub(crate) fn operators(&self) -> Vec<Filter> {
        match &self.column.filters {
            Some(declared) => declared
                .iter()
                .flat_map(|filter| filter.expanded())
                .collect(),
            None if self.column.is_hidden() => Vec::new(),
            None if self.kind == ValueKind::Bytes => {
                vec![
                    Filter::Eq,
                    Filter::Ne,
                    Filter::In,
                    Filter::NotIn,
                    Filter::Null,
                ]
            }
            None => Filter::ALL.to_vec(),
        }
    }
}

/// Fields are of one shape, in which keys are distinct. Text that is read as numbers keeps its key.
impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key && self.kind == other.kind
    }
}

/// A list is split at commas and trimmed, a sign gives a direction, and a form changes line breaks.
/// So a key with any of those is percent-encoded once more.
pub(crate) fn url_name(key: &str) -> String {
    match key.strip_prefix('-') {
        _ if key.is_empty() => "%".into(),
        Some(rest) => format!("%2D{}", url_component(rest)),
        None if key.contains(|c: char| c == ',' || c.is_control()) || key.trim() != key => {
            url_component(key)
        }
        None => key.into(),
    }
}

/// `unit_price` is "Unit price", and `Album.ArtistId` is "Album › Artist Id".
fn label_of(key: &str) -> String {
    let mut label = String::new();
    for (c, before) in key.chars().zip([' '].into_iter().chain(key.chars())) {
        match c {
            _ if label.is_empty() => label.extend(c.to_uppercase()),
            '_' => label.push(' '),
            '.' => label += " › ",
            _ if c.is_uppercase() && before.is_lowercase() => label.extend([' ', c]),
            _ => label.push(c),
        }
    }
    if label.trim().is_empty() {
        format!("{key:?}")
    } else {
        label
    }
}
