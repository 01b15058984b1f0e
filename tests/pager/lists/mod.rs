//! Lists, on items in memory. The system tests run the same model on each other source.

mod apis;
mod grids;
mod requests;
mod widgets;

use pagerkit::list::{Condition, FieldValue, Operator};
use pagerkit::{Page, Pager, Request, Result, adapter};
use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, FieldValue, utoipa::ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Green,
    BlackLeaf,
    #[list(label = "Rooibos & co")]
    Other,
}

#[derive(Debug, Clone, PartialEq, Serialize, pagerkit::List, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
#[list(sort = "name", filter(name = "cheap", with = cheap, label = "Under 10"))]
pub struct Tea {
    #[list(unique, filter(eq, in))]
    id: u32,
    #[list(sort, filter, search)]
    name: String,
    #[list(sort, filter, facet)]
    kind: Kind,
    #[list(sort, nulls_last, filter, facet)]
    unit_price: Option<f64>,
    #[list(filter)]
    #[schema(value_type = String)]
    packed: chrono::NaiveDate,
    secret: u32,
}

fn cheap(is_wanted: bool) -> Condition {
    let cheap = Condition::new("unitPrice", Operator::Lt, 10.0);
    if is_wanted { cheap } else { !cheap }
}

pub fn teas() -> Vec<Tea> {
    let all = [
        ("Assam", Kind::BlackLeaf, Some(8.5)),
        ("Sencha", Kind::Green, Some(1200.0)),
        ("<b>Red</b> bush", Kind::Other, None),
        ("Matcha, fine", Kind::Green, Some(30.0)),
        ("Gyokuro", Kind::Green, Some(30.0)),
    ];
    let tea = |((name, kind, unit_price), id): ((&str, _, _), u32)| Tea {
        id,
        name: name.into(),
        kind,
        unit_price,
        packed: chrono::NaiveDate::from_ymd_opt(2025, 3, id).unwrap(),
        secret: id,
    };
    all.into_iter().zip(1..).map(tea).collect()
}

pub fn get(pager: &Pager, request: impl Into<Request>) -> Result<Page<Tea>> {
    Ok(pager
        .paginate(adapter::listed(&teas()), request)?
        .map(Tea::clone))
}

pub fn ids(pager: &Pager, request: impl Into<Request>) -> Vec<u32> {
    get(pager, request).unwrap().map(|tea| tea.id).into_items()
}

/// A link as people write it.
fn plain(url: &str) -> String {
    url.replace("%5B", "[").replace("%5D", "]")
}
