//! The page JSON, written as its rows arrive.

use std::collections::BTreeMap;
use std::io::Write;

use pagerkit_core::{Error, PageInfo, Pager, Result};
use serde::{Deserialize, Serialize, Serializer};
use serde_json::value::RawValue;

use super::Feed;
use crate::lines::Line;
use crate::table::Table;
use crate::{Row, Value};

const NO_LINKS: &str = r#"{"first":null,"prev":null,"self":null,"next":null,"last":null}"#;

struct Object<'a>(Vec<(&'a str, &'a Value)>);

impl Serialize for Object<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied())
    }
}

#[derive(Serialize)]
struct Subtotal<'a> {
    level: usize,
    key: Object<'a>,
    figures: Object<'a>,
}

#[derive(Deserialize)]
struct PageAndLinks<'a> {
    #[serde(borrow)]
    page: &'a RawValue,
    links: &'a RawValue,
}

pub(super) fn write(
    table: &Table,
    feed: Feed<'_>,
    page: Option<&PageInfo>,
    out: &mut dyn Write,
) -> Result<()> {
    let plan = &table.plan;
    let (mut items, mut groups, mut total): (u64, Vec<(usize, Row)>, Option<Row>) =
        (0, Vec::new(), None);
    out.write_all(br#"{"items":["#)?;
    feed(&mut |line| {
        match line {
            Line::Row { row, .. } => {
                let values = row
                    .iter()
                    .zip(&plan.cells)
                    .filter(|(_, cell)| cell.is_in_json);
                write!(
                    out,
                    "{}{}",
                    if items > 0 { "," } else { "" },
                    json(&Object(values.map(|(entry, _)| entry).collect()))?
                )?;
                items += 1;
            }
            Line::Head { level, group, .. } => groups.push((level + 1, group)),
            Line::Foot { .. } => {}
            Line::Total { group } => total = Some(group),
        }
        Ok(())
    })?;
    let page = page
        .cloned()
        .map_or_else(|| Pager::new(items.max(1))?.locate(items, 1), Ok)?;
    let whole = json(&page.with_items(vec![(); items as usize])?)?;
    let PageAndLinks { page, links } = serde_json::from_str(&whole).map_err(Error::adapter)?;
    let links = if table.has_links {
        links.get()
    } else {
        NO_LINKS
    };
    write!(out, r#"],"page":{page},"links":{links}"#)?;
    if !table.facets.is_empty() {
        let facets = BTreeMap::from_iter(table.facets.iter().map(|facet| (facet.field(), facet)));
        write!(out, r#","facets":{}"#, json(&facets)?)?;
    }
    if !plan.levels.is_empty() {
        let groups = groups.iter().map(|(level, group)| {
            let (key, figures) = (group.iter().take(*level), group.iter().skip(*level));
            Subtotal {
                level: *level,
                key: Object(key.collect()),
                figures: Object(figures.collect()),
            }
        });
        write!(out, r#","subtotals":{}"#, json(&Vec::from_iter(groups))?)?;
    }
    if plan.has_total {
        write!(
            out,
            r#","grand_total":{}"#,
            json(&total.as_ref().map(|total| Object(total.iter().collect())))?
        )?;
    }
    Ok(writeln!(out, "}}")?)
}

fn json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(Error::adapter)
}
