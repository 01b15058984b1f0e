//! The flags that choose rows, as a query.

use anyhow::{anyhow, ensure};
use pagerkit::message::unknown;
use pagerkit::report::Filter;
use pagerkit::report::table::{QueryFilter, ReportQuery};

use super::template::spelled;
use super::{Flags, Templates};

/// The query, and the column that splits its rows, if one does.
pub(super) fn query(
    flags: &Flags,
    templates: &Templates,
    fields: &[String],
) -> anyhow::Result<(ReportQuery, Option<String>)> {
    let given = flags.query.as_deref().unwrap_or_default();
    let url = given
        .split_once('?')
        .filter(|(start, _)| !start.contains('='));
    let mut query = ReportQuery::parse(&format!("/?{}", url.map_or(given, |(_, query)| query)))
        .distinct(flags.distinct);
    let column = |flag: &str, name: &str| {
        let found = spelled(name, fields.iter()).cloned();
        found.ok_or_else(|| {
            anyhow!(
                "--{flag}: {}",
                unknown("column", name, fields.iter().map(String::as_str))
            )
        })
    };
    let switched = |flag: &str, switches: &[(String, bool)]| {
        let on = switches
            .iter()
            .filter(|(_, is_on)| *is_on)
            .map(|(name, _)| column(flag, name));
        on.collect::<anyhow::Result<Vec<String>>>()
    };
    let (inverted, reversed) = (
        switched("not_where", &flags.not_where)?,
        switched("sort_reversed", &flags.sort_reversed)?,
    );
    switched("force_show", &flags.force_show)?;
    for name in &flags.show {
        query = query.show(column("show", name)?);
    }
    for (name, pattern) in &flags.r#where {
        let name = column("where", name)?;
        let (operator, value) = match pattern.as_str() {
            "NULL" => (Filter::Null, "true"),
            "''" => (Filter::Glob, ""),
            pattern => (Filter::Glob, pattern),
        };
        let filter = QueryFilter::new(&name, operator, value).inverted(inverted.contains(&name));
        query = query.filter(filter.named(format!("--where {name}")));
    }
    for name in &inverted {
        ensure!(
            flags
                .r#where
                .iter()
                .any(|(given, _)| given.eq_ignore_ascii_case(name)),
            "--not_where {name}=1 needs a --where for that column"
        );
    }
    for word in &flags.sort_by {
        let unsigned = word
            .strip_prefix('-')
            .filter(|_| spelled(word, fields.iter()).is_none());
        let name = column("sort_by", unsigned.unwrap_or(word))?;
        ensure!(
            !flags.distinct || flags.show.is_empty() || query.shown().contains(&name),
            "with --distinct, --sort_by {name} needs --show {name}"
        );
        query = query.sort_by(&name, unsigned.is_some() || reversed.contains(&name));
    }
    for (_, name) in flags.row_ids.iter().filter(|(table, _)| {
        flags
            .table
            .as_ref()
            .is_some_and(|own| own.eq_ignore_ascii_case(table))
    }) {
        // SQLite's own number settles ties anyway.
        let is_own = name == "rowid" && spelled(name, fields.iter()).is_none();
        if !is_own && !flags.distinct {
            query = query.break_ties_by(column("row_ids", name)?);
        }
    }
    let split = flags
        .split_col
        .as_ref()
        .map(|name| column("split_col", name))
        .transpose()?;
    if let Some(name) = &split {
        query = query.split_by(name, Some(flags.split_alpha).filter(|letters| *letters > 0));
    }
    let named = templates
        .of_rows()
        .flat_map(|template| template.names())
        .filter_map(|name| spelled(name, fields.iter()));
    Ok((named.chain(&split).fold(query, ReportQuery::fetch), split))
}
