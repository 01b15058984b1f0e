//! One table of orders, and what each filter means for it in plain Rust.

use chrono::{Datelike, NaiveDate, NaiveDateTime, TimeDelta};
use pagerkit::list::{Condition, FieldValue, Operator};
use serde::{Deserialize, Serialize};

/// It is stored as a number, which no URL shows.
#[derive(Debug, Clone, Copy, PartialEq, FieldValue, Serialize, Deserialize)]
#[cfg_attr(
    feature = "servers",
    derive(sea_orm::EnumIter, sea_orm::DeriveActiveEnum),
    sea_orm(rs_type = "i32", db_type = "Integer")
)]
#[serde(rename_all = "snake_case", from = "i32", into = "i32")]
#[repr(i32)]
pub enum Status {
    Open = 0,
    OnHold = 1,
    Closed = 2,
}

impl From<i32> for Status {
    fn from(number: i32) -> Self {
        [Self::Open, Self::OnHold, Self::Closed][number as usize]
    }
}

impl From<Status> for i32 {
    fn from(status: Status) -> Self {
        status as Self
    }
}

diesel::table! {
    orders {
        id -> Integer,
        name -> Nullable<Text>,
        user -> Text,
        status -> Integer,
        quantity -> Nullable<Integer>,
        price -> Double,
        paid -> Bool,
        placed_at -> Nullable<Timestamp>,
        due -> Date,
        tenant -> Integer,
    }
}

/// `user` is a reserved word on PostgreSQL, and `tenant` is not declared.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, diesel::Queryable, pagerkit::List)]
#[cfg_attr(feature = "servers", derive(sqlx::FromRow))]
#[list(table = orders, filter(name = "overdue", with = overdue))]
pub struct Order {
    #[list(unique, filter)]
    pub id: i32,
    #[list(sort, filter, filter(glob), search, facet)]
    pub name: Option<String>,
    #[list(search, facet)]
    pub user: String,
    #[list(sort, filter, facet, bind = i32)]
    #[diesel(deserialize_as = i32)]
    #[cfg_attr(feature = "servers", sqlx(try_from = "i32"))]
    pub status: Status,
    #[list(sort, filter, facet)]
    pub quantity: Option<i32>,
    #[list(sort, filter, facet)]
    pub price: f64,
    #[list(filter, facet)]
    pub paid: bool,
    #[list(sort, filter, facet)]
    pub placed_at: Option<NaiveDateTime>,
    #[list(sort, filter, facet)]
    pub due: NaiveDate,
    pub tenant: i32,
}

pub fn overdue(is_wanted: bool) -> Condition {
    let late = Condition::new("placed_at", Operator::Lt, day(3).and_hms_opt(12, 0, 0));
    let overdue = late.and(Condition::new("status", Operator::Ne, Status::Closed));
    if is_wanted { overdue } else { !overdue }
}

fn day(number: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(2025, 3, number).unwrap()
}

const NAMES: [Option<&str>; 11] = [
    None,
    Some("Émile's tea pot"),
    Some("red tea"),
    Some("ΟΔΟΣ"),
    Some("100% [wool]"),
    Some("a_b\\c.d*"),
    Some("Ёлка pot"),
    Some("emu"),
    Some("5\" $pipe"),
    Some("two\nlines"),
    Some(""),
];

/// Every fifth is another tenant's.
pub fn stored() -> Vec<Order> {
    let order = |id: i32| Order {
        id,
        name: NAMES[(id * 7 % 11) as usize].map(String::from),
        user: ["Ann", "Bob", "Fred"][(id % 7 % 3) as usize].into(),
        status: (id * id % 7 % 3).into(),
        quantity: (id % 6 != 0).then_some(id * 13 % 41 - 3),
        price: f64::from(id % 9) * 1.25,
        paid: id % 4 == 0,
        placed_at: (id % 8 != 0).then(|| {
            let millis = [0, 500, 43_200_000, 86_399_999][(id % 13 % 4) as usize];
            day(1 + id as u32 % 17 % 4).and_hms_opt(0, 0, 0).unwrap()
                + TimeDelta::milliseconds(millis)
        }),
        due: day(1 + id as u32 % 19),
        tenant: if id % 5 == 0 { 2 } else { 1 },
    };
    (1..=190).map(order).collect()
}

pub fn visible() -> Vec<Order> {
    stored()
        .into_iter()
        .filter(|order| order.tenant == 1)
        .collect()
}

/// `quote` is what goes around a name, and `backslash` how a string holds one.
pub fn create_orders(quote: &str, timestamp: &str, backslash: &str) -> String {
    let text = |text: Option<String>| {
        text.map_or("NULL".into(), |text| {
            format!("'{}'", text.replace('\'', "''").replace('\\', backslash))
        })
    };
    let rows = stored().into_iter().map(|order| {
        let Order { id, user, price, paid, due, tenant, .. } = &order;
        let (name, placed_at) = (text(order.name.clone()), text(order.placed_at.map(|time| time.to_string())));
        let (status, quantity) = (order.status as i32, order.quantity.map_or("NULL".into(), |number| number.to_string()));
        format!("({id}, {name}, '{user}', {status}, {quantity}, {price}, {paid}, {placed_at}, '{due}', {tenant})")
    });
    format!(
        "CREATE TABLE orders (id INTEGER PRIMARY KEY, name VARCHAR(40), {quote}user{quote} VARCHAR(9) NOT NULL, status INTEGER NOT NULL,
         quantity INTEGER, price DOUBLE PRECISION NOT NULL, paid BOOLEAN NOT NULL, placed_at {timestamp}, due DATE NOT NULL,
         tenant INTEGER NOT NULL){}; INSERT INTO orders VALUES {}",
        if quote == "`" { " CHARACTER SET utf8mb4" } else { "" },
        Vec::from_iter(rows).join(", "),
    )
}

pub type Meaning = fn(&Order) -> bool;

fn named(order: &Order, passes: fn(&str) -> bool) -> bool {
    order.name.as_deref().is_some_and(passes)
}

fn placed(order: &Order, passes: fn(&str) -> bool) -> bool {
    order
        .placed_at
        .is_some_and(|time| passes(&time.format("%d %T%.3f").to_string()))
}

fn is_overdue(order: &Order) -> bool {
    order.status != Status::Closed && placed(order, |time| time < "03 12")
}

pub const FILTERS: &[(&str, Meaning)] = &[
    ("filter[id][gt]=40", |o| o.id > 40),
    ("filter[id][in]=5&filter[id][in]=6&filter[id][in]=7", |o| {
        (5..=7).contains(&o.id)
    }),
    ("filter[name]=red+tea", |o| {
        named(o, |name| name == "red tea")
    }),
    ("filter[name][ne]=emu", |o| named(o, |name| name != "emu")),
    (
        "filter[name][not_in][]=emu&filter[name][not_in][]=red+tea",
        |o| named(o, |name| name != "emu" && name != "red tea"),
    ),
    ("filter[name][null]=true", |o| o.name.is_none()),
    ("filter[name][contains]=éMILE'", |o| {
        named(o, |name| name.starts_with('É'))
    }),
    ("filter[name][contains]=%25", |o| {
        named(o, |name| name.contains('%'))
    }),
    ("filter[name][contains]=_B\\C.", |o| {
        named(o, |name| name.contains('_'))
    }),
    ("filter[name][contains]=[W", |o| {
        named(o, |name| name.contains('['))
    }),
    ("filter[name][starts_with]=EM", |o| {
        named(o, |name| name == "emu")
    }),
    ("filter[name][starts_with]=ёЛ", |o| {
        named(o, |name| name.starts_with('Ё'))
    }),
    ("filter[name][ends_with]=δος", |o| {
        named(o, |name| name == "ΟΔΟΣ")
    }),
    ("filter[name][ends_with]=O", |_| false),
    ("filter[name][glob]=?*t*s", |_| false),
    ("filter[name][glob]=t?o*s", |o| {
        named(o, |name| name.starts_with("two"))
    }),
    ("filter[name][glob]=*%25+[*", |o| {
        named(o, |name| name.contains('%'))
    }),
    ("filter[user]=Bob", |o| o.user == "Bob"),
    ("filter[status]=on_hold", |o| o.status == Status::OnHold),
    ("filter[status][ne]=OPEN", |o| o.status != Status::Open),
    ("filter[status][in]=open&filter[status][in]=closed", |o| {
        o.status != Status::OnHold
    }),
    ("filter[quantity][lt]=0", |o| {
        o.quantity.is_some_and(|n| n < 0)
    }),
    ("filter[quantity][le]=+10+", |o| {
        o.quantity.is_some_and(|n| n <= 10)
    }),
    ("filter[quantity][ge]=10", |o| {
        o.quantity.is_some_and(|n| n >= 10)
    }),
    ("filter[quantity][ne]=10", |o| {
        o.quantity.is_some_and(|n| n != 10)
    }),
    ("filter[quantity][null]=false", |o| o.quantity.is_some()),
    ("filter[quantity]=", |_| true),
    ("filter[price][gt]=2.5", |o| o.price > 2.5),
    ("filter[price]=3.75", |o| o.price == 3.75),
    ("filter[paid]=true", |o| o.paid),
    ("filter[paid][ne]=1", |o| !o.paid),
    ("filter[placed_at]=2025-03-02", |o| {
        placed(o, |time| time.starts_with("02"))
    }),
    ("filter[placed_at][ne]=2025-03-02", |o| {
        placed(o, |time| !time.starts_with("02"))
    }),
    ("filter[placed_at][le]=2025-03-02", |o| {
        placed(o, |time| time < "03")
    }),
    ("filter[placed_at][gt]=2025-03-02", |o| {
        placed(o, |time| time > "03")
    }),
    ("filter[placed_at][gt]=2025-03-02T00:00", |o| {
        placed(o, |time| time > "02 00:00:00.000")
    }),
    ("filter[placed_at][le]=2025-03-02T13:00%2B01:00", |o| {
        placed(o, |time| time <= "02 12:00:00.000")
    }),
    (
        "filter[placed_at][in]=2025-03-01&filter[placed_at][in]=2025-03-04+00:00:00.5",
        |o| placed(o, |time| time < "02" || time == "04 00:00:00.500"),
    ),
    (
        "filter[due][ge]=2025-03-05&filter[due][lt]=2025-03-15",
        |o| (5..15).contains(&o.due.day()),
    ),
    ("filter[due][not_in]=2025-03-05", |o| o.due.day() != 5),
    ("filter[overdue]=true", is_overdue),
    ("filter[overdue]=false", |o| !is_overdue(o)),
];

pub const SEARCHES: &[(&str, Meaning)] = &[
    ("q=+", |_| true),
    ("q=RED", |o| {
        o.user == "Fred" || named(o, |name| name == "red tea")
    }),
    ("q=pot+ann", |o| {
        o.user == "Ann" && named(o, |name| name.ends_with("pot"))
    }),
    ("q=%22TEA+POT%22", |o| {
        named(o, |name| name.starts_with('É'))
    }),
    ("q=5%22+$", |o| named(o, |name| name.starts_with('5'))),
    ("q=_", |o| named(o, |name| name.contains('_'))),
    ("q=emile", |_| false),
    ("q='+OR+1=1+--", |_| false),
];
