//! The flags that choose rows, as a question.

use anyhow::{anyhow, ensure};
use pagerkit::Pager;
use pagerkit::report::__private::{Asked, Question, Visit, url_name};
use pagerkit_core::__private::{Address, unknown};

use super::template::spelled;
use super::{Flags, Templates};

pub(super) fn question(
    flags: &Flags,
    templates: &Templates,
    visit: &Visit,
) -> anyhow::Result<Question> {
    let query = flags.query.as_deref().map(|query| {
        query
            .split_once('?')
            .filter(|(start, _)| !start.contains('='))
            .map_or(query, |(_, query)| query)
    });
    let mut question = Question::read(&Address::new(
        &Pager::default(),
        &format!("/?{}", query.unwrap_or_default()),
    ));
    (question.has_cursor, question.is_distinct) = (false, flags.distinct);
    let fields = visit.fields();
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
        question.show.push(column("show", name)?);
    }
    for (name, pattern) in &flags.r#where {
        let name = column("where", name)?;
        let (operator, value) = match pattern.as_str() {
            "NULL" => ("null", "true"),
            "''" => ("glob", ""),
            pattern => ("glob", pattern),
        };
        let (parameter, target) = (format!("--where {name}"), format!("{name}][{operator}"));
        question.filters.push(Asked {
            parameter,
            target,
            values: vec![value.into()],
            is_inverted: inverted.contains(&name),
        });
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
            !flags.distinct || flags.show.is_empty() || question.show.contains(&name),
            "with --distinct, --sort_by {name} needs --show {name}"
        );
        let sign = if unsigned.is_some() || reversed.contains(&name) {
            "-"
        } else {
            ""
        };
        question.sort += &format!(",{sign}{}", url_name(&name));
    }
    for (_, name) in flags.row_ids.iter().filter(|(table, _)| {
        flags
            .table
            .as_ref()
            .is_some_and(|own| own.eq_ignore_ascii_case(table))
    }) {
        // SQLite's own number settles ties anyway.
        let is_own = name == "rowid" && spelled(name, fields.iter()).is_none();
        question.ties.extend(
            (!is_own && !flags.distinct)
                .then(|| column("row_ids", name))
                .transpose()?,
        );
    }
    if let Some(name) = &flags.split_col {
        question.split = Some((
            column("split_col", name)?,
            Some(flags.split_alpha).filter(|letters| *letters > 0),
        ));
    }
    let named = templates
        .of_rows()
        .flat_map(|template| template.names())
        .filter_map(|name| spelled(name, fields.iter()));
    question.also = named
        .chain(question.split.iter().map(|(name, _)| name))
        .cloned()
        .collect();
    Ok(question)
}
