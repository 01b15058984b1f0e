//! Seeded random questions, against plain loops over the same rows.

use std::cmp::Ordering;

use pagerkit::report::{Column, Format, Report, Source};
use serde_json::{Value, json};

use crate::database::{Client, Database};

const VALUES: [&str; 7] = [
    "region",
    "units",
    "product.kind",
    "sold:year",
    "sold:month",
    "sold:day",
    "sold:hour",
];
const FIGURES: [&str; 10] = [
    "count",
    "count:region",
    "sum:amount",
    "sum:units",
    "avg:amount",
    "avg:units",
    "min:amount",
    "max:region",
    "min:sold",
    "distinct:product.kind",
];

type Test = fn(&Value) -> bool;

const FILTERS: [(&str, Test); 12] = [
    ("filter[region]=east", |row| row["region"] == "east"),
    ("filter[region][ne]=east", |row| {
        row["region"]
            .as_str()
            .is_some_and(|region| region != "east")
    }),
    ("filter[region][contains]=TH", |row| {
        row["region"]
            .as_str()
            .is_some_and(|region| region.contains("th"))
    }),
    ("filter[region][glob]=?*st", |row| {
        row["region"]
            .as_str()
            .is_some_and(|region| region.ends_with("st"))
    }),
    ("filter[region][null]=false", |row| !row["region"].is_null()),
    ("filter[product.kind][null]=true", |row| {
        row["product.kind"].is_null()
    }),
    ("filter[units][in]=1&filter[units][in]=3", |row| {
        row["units"] == 1 || row["units"] == 3
    }),
    ("filter[units][lt]=4", |row| row["units"].as_i64() < Some(4)),
    ("filter[amount][ge]=0.1", |row| {
        row["amount"].as_f64() >= Some(0.1)
    }),
    ("filter[sold][le]=2024-12-31", |row| {
        row["sold"].as_str().is_some_and(|sold| sold < "2025")
    }),
    ("filter[sold][gt]=2024-12-31", |row| {
        row["sold"].as_str() > Some("2025")
    }),
    ("filter[sold]=2024-02-29", |row| {
        row["sold"]
            .as_str()
            .is_some_and(|sold| sold.starts_with("2024-02-29"))
    }),
];

struct Dice(u64);

impl Dice {
    fn roll(&mut self, sides: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % sides
    }

    fn pick<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.roll(all.len())].clone()
    }

    /// From `least` to `most` different ones.
    fn some<T: Clone>(&mut self, all: &[T], least: usize, most: usize) -> Vec<T> {
        let mut left = all.to_vec();
        (0..least + self.roll(most - least + 1))
            .map(|_| left.remove(self.roll(left.len())))
            .collect()
    }
}

fn rows() -> Vec<Value> {
    let dice = &mut Dice(1);
    let row = |id| {
        let (day, product) = (
            dice.pick(&["2023-07-04", "2024-02-29", "2024-12-31", "2025-01-01"]),
            dice.roll(5),
        );
        json!({
            "id": id,
            "region": dice.pick(&[Some("east"), Some("west"), Some("north"), Some("south"), None]),
            "product_id": (product > 0).then_some(product),
            "product.kind": ([None, Some("tool"), Some("toy"), Some("tool"), None][product]),
            "sold": (dice.roll(9) > 0).then(|| format!("{day} {}", dice.pick(&["00:00:00", "13:30:00", "23:59:59"]))),
            "amount": (dice.roll(7) > 0).then(|| (dice.roll(4000) as f64 - 900.0) / 100.0),
            "units": dice.roll(5),
        })
    };
    (1..=130).map(row).collect()
}

fn value(row: &Value, name: &str) -> Value {
    let period = |len: usize, end: &str| {
        row["sold"]
            .as_str()
            .map(|sold| format!("{}{end}", &sold[..len]))
            .into()
    };
    match name {
        "sold:year" => period(4, ""),
        "sold:month" => period(7, ""),
        "sold:day" => period(10, ""),
        "sold:hour" => period(13, ":00"),
        _ => row[name].clone(),
    }
}

fn compare(one: &Value, other: &Value, nulls_last: bool) -> Ordering {
    let key = |value: &Value| {
        (
            value.is_null() == nulls_last,
            value.as_f64(),
            value.as_str().map(String::from),
        )
    };
    key(one).partial_cmp(&key(other)).unwrap()
}

fn figure(rows: &[&Value], name: &str) -> Value {
    let (function, field) = name.split_once(':').unwrap_or(("count", "id"));
    let mut values = Vec::from_iter(
        rows.iter()
            .map(|row| row[field].clone())
            .filter(|value| !value.is_null()),
    );
    values.sort_by(|one, other| compare(one, other, false));
    let cents: f64 = values
        .iter()
        .filter_map(Value::as_f64)
        .map(|number| (number * 100.0).round())
        .sum();
    match function {
        "count" => values.len().into(),
        "distinct" => values.chunk_by(|one, next| one == next).count().into(),
        _ if values.is_empty() => Value::Null,
        "sum" => (cents / 100.0).into(),
        "avg" => ((cents * 1e4 / values.len() as f64).round() / 1e6).into(),
        "min" => values[0].clone(),
        _ => values.pop().unwrap(),
    }
}

/// Decimals come as text.
fn assert_alike(got: &Value, wanted: &Value, query: &str) {
    let number = |value: &Value| value.as_f64().or_else(|| value.as_str()?.parse().ok());
    assert_eq!(
        got.as_object().unwrap().len(),
        wanted.as_object().unwrap().len(),
        "{query}: {got} {wanted}"
    );
    for (key, value) in wanted.as_object().unwrap() {
        let is_near = value
            .as_f64()
            .zip(number(&got[key]))
            .is_some_and(|(one, other)| (one - other).abs() < 1e-9);
        assert!(
            is_near || got.get(key) == Some(value),
            "{query}: {key} of {got} is not as in {wanted}"
        );
    }
}

fn grouped<'a>(rows: &[&'a Value], by: &[&str]) -> Vec<Vec<&'a Value>> {
    let mut groups: Vec<Vec<&Value>> = if by.is_empty() {
        vec![Vec::new()]
    } else {
        Vec::new()
    };
    for row in rows {
        match groups.iter_mut().find(|group| {
            by.iter()
                .all(|name| value(group[0], name) == value(row, name))
        }) {
            Some(group) => group.push(row),
            None => groups.push(vec![row]),
        }
    }
    groups
}

fn sort<T>(items: &mut [(Value, T)], order: &[(&str, bool)], nulls_last: bool) {
    items.sort_by(|(one, _), (other, _)| {
        let by = |(name, descends): &(&str, bool)| {
            if FIGURES.contains(name) && (one[name].is_null() || other[name].is_null()) {
                one[name].is_null().cmp(&other[name].is_null())
            } else if *descends {
                compare(&other[name], &one[name], nulls_last)
            } else {
                compare(&one[name], &other[name], nulls_last)
            }
        };
        order.iter().map(by).fold(Ordering::Equal, Ordering::then)
    });
}

fn written(order: &[(&str, bool)]) -> String {
    Vec::from_iter(
        order
            .iter()
            .map(|(name, descends)| format!("{}{name}", if *descends { "-" } else { "" })),
    )
    .join(",")
}

fn ask_list(
    client: &Client,
    dice: &mut Dice,
    rows: &[&Value],
    mut query: String,
    nulls_last: bool,
) {
    let shown = ["id", "region", "sold", "amount", "units", "product.kind"];
    let mut order = Vec::from_iter(
        dice.some(&shown[1..], 1, 3)
            .into_iter()
            .map(|name| (name, dice.roll(2) == 0)),
    );
    query += &format!("&show={}&sort={}", shown.join(","), written(&order));
    // An adapter keeps its own order among ties, unless it is paged by cursor.
    query += if order.last().unwrap().1 {
        ",-id"
    } else {
        ",id"
    };
    order.push(("id", order.last().unwrap().1));
    let mut wanted = Vec::from_iter(rows.iter().map(|row| {
        (
            shown
                .iter()
                .map(|name| (*name, row[name].clone()))
                .collect(),
            (),
        )
    }));
    sort(&mut wanted, &order, nulls_last);
    let got = client.items(&query);
    assert_eq!(got.len(), wanted.len(), "{query}");
    got.iter()
        .zip(&wanted)
        .for_each(|(got, (wanted, ()))| assert_alike(got, wanted, &query));
}

fn ask_summary(
    client: &Client,
    dice: &mut Dice,
    rows: &[&Value],
    mut query: String,
    nulls_last: bool,
) {
    let (by, figures) = (dice.some(&VALUES, 0, 3), dice.some(&FIGURES, 1, 3));
    let pivot = (dice.roll(3) == 0).then(|| dice.pick(&VALUES[..4]));
    let subtotal = by.last().filter(|_| dice.roll(2) == 0).copied();
    let mut order = Vec::from_iter(
        dice.some(&[&by[..], &figures].concat(), 0, 1)
            .into_iter()
            .map(|name| (name, dice.roll(2) == 0)),
    );
    query += &format!(
        "&group={}&show={}&pivot={}&subtotal={}&sort={}",
        by.join(","),
        figures.join(","),
        pivot.unwrap_or(""),
        subtotal.unwrap_or(""),
        written(&order)
    );
    let figures_of = |group: &[&Value]| {
        let mut all = Value::from_iter(figures.iter().map(|name| (*name, figure(group, name))));
        for (pivot, column) in pivot.iter().flat_map(|pivot| {
            grouped(rows, &[pivot])
                .into_iter()
                .map(move |group| (pivot, value(group[0], pivot)))
        }) {
            let suffix = if column.is_null() {
                ":null".into()
            } else {
                format!("={}", column.to_string().trim_matches('"'))
            };
            let own = Vec::from_iter(
                group
                    .iter()
                    .copied()
                    .filter(|row| value(row, pivot) == column),
            );
            figures
                .iter()
                .for_each(|name| all[format!("{name}{suffix}")] = figure(&own, name));
        }
        all
    };
    let mut wanted = Vec::from_iter(grouped(rows, &by).into_iter().map(|group| {
        let mut item = figures_of(&group);
        by.iter()
            .for_each(|name| item[name] = value(group[0], name));
        (item, group)
    }));
    if dice.roll(3) == 0 {
        query += "&having[sum:amount][gt]=20.5";
        wanted.retain(|(_, group)| figure(group, "sum:amount").as_f64() > Some(20.5));
    }
    order.extend(by.iter().map(|name| (*name, false)));
    sort(&mut wanted, &order, nulls_last);
    if dice.roll(3) == 0 {
        query += "&limit=7";
        wanted.truncate(7);
    }
    order.splice(
        ..0,
        subtotal.map(|name| (name, order.contains(&(name, true)))),
    );
    sort(&mut wanted, &order, nulls_last);
    let (got, pages) = (client.items(&query), client.pages(&query, "next"));
    assert_eq!(
        (got.len(), &pages[0]["page"]["total"]),
        (wanted.len(), &json!(wanted.len())),
        "{query}"
    );
    got.iter()
        .zip(&wanted)
        .for_each(|(got, (wanted, _))| assert_alike(got, wanted, &query));

    let Some(name) = subtotal.filter(|_| !wanted.is_empty()) else {
        return;
    };
    let underlying = Vec::from_iter(wanted.iter().flat_map(|(_, group)| group.clone()));
    let check = |got: &Value, rows: &[&Value]| {
        let mut wanted = figures_of(rows);
        wanted["count"] = rows.len().into();
        assert_alike(got, &wanted, &query);
    };
    check(&pages.last().unwrap()["grand_total"], &underlying);
    for page in &pages {
        let (subtotals, runs) = (
            page["subtotals"].as_array().unwrap(),
            page["items"]
                .as_array()
                .unwrap()
                .chunk_by(|one, next| one[name] == next[name]),
        );
        assert_eq!(subtotals.len(), runs.count(), "{query}");
        for subtotal in subtotals {
            check(
                &subtotal["figures"],
                &Vec::from_iter(
                    underlying
                        .iter()
                        .copied()
                        .filter(|row| value(row, name) == subtotal["key"][name]),
                ),
            );
        }
    }
}

fn ask(client: &Client, nulls_last: bool) {
    let (all, dice) = (rows(), &mut Dice(7));
    for round in 0..70 {
        let filters = dice.some(&FILTERS, 0, 2);
        let rows = Vec::from_iter(
            all.iter()
                .filter(|row| filters.iter().all(|(_, passes)| passes(row))),
        );
        let query = format!(
            "per_page={}{}",
            dice.pick(&[9, 40, 101]),
            String::from_iter(filters.iter().map(|(filter, _)| format!("&{filter}")))
        );
        [ask_list, ask_summary, ask_summary][round % 3](client, dice, &rows, query, nulls_last);
    }
}

pub fn random_questions_equal_the_model(database: &Database) {
    let literals = |row: &Value| {
        ["id", "region", "product_id", "sold", "amount", "units"]
            .map(|name| row[name].to_string().replace('"', "'"))
            .join(", ")
    };
    database.run(&format!(
        "CREATE TABLE product (id INTEGER PRIMARY KEY, kind VARCHAR(9));
        INSERT INTO product VALUES (1, 'tool'), (2, 'toy'), (3, 'tool'), (4, NULL);
        CREATE TABLE sales (id INTEGER PRIMARY KEY, region VARCHAR(9), product_id INTEGER, sold TIMESTAMP, amount DECIMAL(10, 2),
            units INTEGER NOT NULL, FOREIGN KEY (product_id) REFERENCES product (id));
        INSERT INTO sales VALUES ({})",
        Vec::from_iter(rows().iter().map(literals)).join("), (")
    ));
    ask(
        &Client::new(&database.source, Report::table("sales").foreign_keys(true)),
        database.flavor == "postgres",
    );
}

#[test]
fn an_adapter_equals_the_model_too() {
    let columns = ["id", "region", "sold", "units", "product.kind"]
        .map(Column::new)
        .into_iter()
        .chain([Column::new("amount").format(Format::money(""))]);
    ask(
        &Client::new(
            &Source::adapter(move || Ok(rows())),
            Report::new()
                .columns(columns)
                .key(["id"])
                .offer_builder(true),
        ),
        false,
    );
}
