//! The search box and the facets.

use askama::Template;
use pagerkit_core::list::Facet;

use super::controls::Control;
use crate::Value;
use crate::address::Address;
use crate::plan::NamedTerm;
use crate::query::ReportQuery;
use crate::run::ReportRun;
use crate::table::Table;
use crate::words::ReportWords;

#[derive(Template)]
#[template(path = "search.html")]
struct SearchForm<'a> {
    words: ReportWords<'a>,
    kept: Address,
    control: Control,
}

#[derive(Template)]
#[template(path = "facets.html")]
struct Facets<'a> {
    words: ReportWords<'a>,
    /// A link for each field, which shows or hides its facet.
    fields: Vec<Chip>,
    /// Each one's label, its values, and whether it has more.
    facets: Vec<(&'a str, Vec<Chip>, bool)>,
}

struct Chip {
    label: String,
    count: Option<String>,
    url: Option<String>,
    is_chosen: bool,
}

pub(super) fn search_form(
    run: &ReportRun,
    query: &ReportQuery,
    start: &Address,
    refused: Option<&str>,
) -> String {
    if run.names().searched().is_empty() {
        return String::new();
    }
    let (words, key) = (
        ReportWords::of(run.definition()),
        start.scheme().search_key(),
    );
    let form = SearchForm {
        words,
        kept: start.without(|name| name == key),
        control: Control::new(key, words.say("search"), refused)
            .input(r#"class="pk-control" type="search""#, &query.search),
    };
    form.to_string()
}

pub(super) fn draw(
    run: &ReportRun,
    table: &Table,
    counted: &[(NamedTerm, Facet)],
    address: &Address,
) -> String {
    let (words, key, locale) = (
        table.words(),
        address.scheme().facet_key(),
        run.definition().locale(),
    );
    let is_counted = |named: &NamedTerm| counted.iter().any(|(own, _)| own.name == named.name);
    let is_offered = |named: &NamedTerm| {
        is_counted(named) || named.term.field().is_some_and(|field| field.is_listed())
    };
    let fields = run
        .names()
        .countable()
        .into_iter()
        .filter(is_offered)
        .map(|named| {
            let others = counted
                .iter()
                .map(|(own, _)| &own.name)
                .filter(|name| **name != named.name);
            let wanted = others.chain((!is_counted(&named)).then_some(&named.name));
            let url = wanted.fold(address.without(|name| name == key), |address, name| {
                address.and(key, name)
            });
            Chip {
                is_chosen: is_counted(&named),
                url: Some(url.to_string()),
                count: None,
                label: named.label,
            }
        });
    let facets = counted.iter().map(|(named, facet)| {
        let values = facet.values().iter().map(|value| Chip {
            label: match value.value() {
                Value::Null => words.say("none").into(),
                Value::Text(text) if text.trim().is_empty() => words.say("blank").into(),
                value => table.formatted(value, named.term.format().as_ref()),
            },
            count: Some(locale.decimal(&value.count().to_string())),
            url: value.link().map(String::from),
            is_chosen: value.is_selected(),
        });
        (named.label.as_str(), values.collect(), facet.is_truncated())
    });
    let (fields, facets) = (Vec::from_iter(fields), facets.collect());
    match fields.is_empty() {
        true => String::new(),
        false => Facets {
            words,
            fields,
            facets,
        }
        .to_string(),
    }
}
