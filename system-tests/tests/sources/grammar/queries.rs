//! Seeded queries, as people write them. Each selects a unique number, a number and a text, in that order.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(not(feature = "servers"), allow(dead_code))]
pub enum Flavor {
    Sqlite,
    Postgres,
    Mysql,
}

#[derive(Debug, Clone)]
pub struct Case {
    pub sql: String,
    /// The same rows, from a query that only the general plan can page.
    pub general: Option<String>,
    pub binds: Vec<i64>,
    /// The SQL of a sort key for each of the three columns.
    pub keys: [String; 3],
    /// Whether those columns are named `id`, `qty` and `note`, and no other is.
    pub has_usual_names: bool,
    pub order: &'static str,
    pub nulls_last: Option<bool>,
    pub per_page: u64,
}

/// Both tables have an `id`. There are enough orders for a deferred join.
pub fn tables() -> String {
    let or_null = |is_null: bool, value: String| if is_null { "NULL".into() } else { value };
    let orders = (1..=150_i64).map(|at| {
        let qty = or_null(at % 6 == 0, (at * 7 % 5).to_string());
        let note = or_null(
            at % 11 == 0,
            format!("'{}'", ["a", "b", "c", "d"][at as usize * 3 % 4]),
        );
        let customer = or_null(at % 13 == 0, (at % 12 + 1).to_string());
        format!(
            "({}, {qty}, {note}, {customer}, {})",
            at * 37 % 151,
            at * 11 % 127
        )
    });
    let customers =
        (1..=11).map(|id| format!("({id}, '{}', {})", ["ann", "bo", "cy"][id % 3], id % 4));
    format!(
        "CREATE TABLE orders (id BIGINT PRIMARY KEY, qty BIGINT, note VARCHAR(9), customer BIGINT, total BIGINT NOT NULL);
         CREATE INDEX by_qty ON orders (qty, id);
         CREATE TABLE customers (id BIGINT PRIMARY KEY, name VARCHAR(9) NOT NULL, tier BIGINT NOT NULL);
         INSERT INTO orders VALUES {}; INSERT INTO customers VALUES {}",
        Vec::from_iter(orders).join(", "),
        Vec::from_iter(customers).join(", "),
    )
}

pub fn case(flavor: Flavor, seed: u64) -> Case {
    let mut bytes = [7; 32];
    bytes[..8].copy_from_slice(&seed.to_le_bytes());
    Grammar {
        flavor,
        rng: TestRng::from_seed(RngAlgorithm::ChaCha, &bytes),
    }
    .case()
}

/// In what it writes, `~` is a gap between words, `«7»` a bind of 7, and `‹name›` a name that may be quoted.
struct Grammar {
    flavor: Flavor,
    rng: TestRng,
}

struct From {
    with: String,
    text: String,
    has_customers: bool,
}

impl Grammar {
    fn below(&mut self, end: usize) -> usize {
        self.rng.next_u32() as usize % end
    }

    fn one_in(&mut self, many: usize) -> bool {
        self.below(many) == 0
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    /// One of `any`, or of those for this database.
    fn pick_for<'a>(
        &mut self,
        any: &[&'a str],
        [sqlite, postgres, mysql]: [&[&'a str]; 3],
    ) -> &'a str {
        let own = match self.flavor {
            Flavor::Sqlite => sqlite,
            Flavor::Postgres => postgres,
            Flavor::Mysql => mysql,
        };
        self.pick(&[any, own].concat())
    }

    fn from(&mut self) -> From {
        let hint = self.pick_for(
            &["", "", ""],
            [
                &["~NOT INDEXED"],
                &[],
                &["~FORCE INDEX FOR ORDER BY (by_qty)", "~USE INDEX (PRIMARY)"],
            ],
        );
        let (with, orders) = match self.below(7) {
            0 => (
                "WITH~w~AS~(SELECT * FROM orders WHERE total <> «3»)~",
                "w~o".into(),
            ),
            1 => (
                "",
                "(SELECT * FROM orders WHERE id > 2 OR qty = 1)~AS~o".into(),
            ),
            _ => ("", format!("‹orders›~{}o{hint}", self.pick(&["", "AS~"]))),
        };
        let join = self.pick(&[
            "",
            "",
            "~JOIN~customers~c~ON~c.id = o.customer",
            "~LEFT~JOIN~customers~c~ON~c.id = o.customer~AND~(c.tier > «0» OR c.id = 4)",
            "~LEFT OUTER JOIN~‹customers›~AS~c~ON~o.customer = c.id~OR~o.customer IS NULL AND c.id = 1",
            ",~(SELECT * FROM customers WHERE id = 2)~c",
        ]);
        From {
            with: with.into(),
            text: format!("FROM~{orders}{join}"),
            has_customers: !join.is_empty(),
        }
    }

    fn condition(&mut self, keyword: &str) -> String {
        let test = |grammar: &mut Self| {
            grammar.pick_for(
                &[
                    "o.total > «4»",
                    "o.total~>~1.",
                    "o.total < 1.2e2",
                    "o.id~NOT~BETWEEN~«20»~AND~25",
                    "NOT~o.id~IN~(SELECT id FROM customers WHERE tier = «1» ORDER BY name)",
                    "coalesce(o.note, 'image/*')~<>~'it''s ? */ ORDER BY'",
                    "CASE~WHEN~o.qty = 1~OR~o.id = 3~THEN~o.id~ELSE~9~END~> 4",
                    "o.note~IS~NOT~NULL",
                    "o.id % 17 <> 0",
                ],
                [
                    &["[o].`total` NOT NULL", "o.note || 'x' IS NOT 'ax'"],
                    &[
                        "o.note IS DISTINCT FROM $q$ OR ' $q$",
                        "o.id::text || E'\\'' NOT ILIKE '7%'",
                        "o.id <> ALL(ARRAY[1, 2])",
                    ],
                    &[
                        "o.total < 9~||~o.id > 9",
                        "o.id > 3 XOR o.id > 140",
                        "NOT o.note <=> 'a\\' OR \"'",
                        "o.id > 5 /*! OR o.id = 1 */",
                    ],
                ],
            )
        };
        match self.below(5) {
            0 => String::new(),
            1 => format!("~{keyword}~{}", test(self)),
            2 => format!("~{keyword}~{}~AND~{}", test(self), test(self)),
            3 => format!("~{keyword}~({}~OR~{})", test(self), test(self)),
            _ => format!("~{keyword}~{}~OR~{}", test(self), test(self)),
        }
    }

    /// The select list, a key for each column, and whether the names are the usual ones.
    fn list(&mut self, expressions: [&str; 3], must_name: bool) -> (String, [String; 3], bool) {
        let (mut items, mut keys, mut is_usual) = (Vec::new(), Vec::new(), true);
        for (expression, usual) in expressions.into_iter().zip(["id", "qty", "note"]) {
            let column = expression
                .strip_prefix(['o', 'c'])
                .and_then(|rest| rest.strip_prefix('.'));
            let column = column.filter(|name| name.chars().all(char::is_alphabetic));
            let has_bind = expression.contains('«');
            let other = format!("my_{usual}");
            let alias = match self.below(4) {
                0 | 1 if !must_name && !has_bind => None,
                2 => Some(&other[..]),
                _ => Some(usual),
            };
            items.push(match alias {
                Some(alias) => format!("{expression}~{}‹{alias}›", self.pick(&["AS~", "AS~", ""])),
                None => expression.into(),
            });
            let name = alias.or(column);
            is_usual &= name == Some(usual);
            keys.push(match name {
                Some(name) if has_bind || self.one_in(2) => format!("‹{name}›"),
                Some(name)
                    if usual == "note"
                        && self.one_in(3)
                        && (alias != Some(usual) || column == Some(usual)) =>
                {
                    format!("lower({name})")
                }
                _ => expression.into(),
            });
        }
        (items.join(",~"), keys.try_into().unwrap(), is_usual)
    }

    fn case(&mut self) -> Case {
        let From {
            with,
            text: from,
            has_customers,
        } = self.from();
        let (filter, shape) = (self.condition("WHERE"), self.below(12));
        let option = self.pick_for(
            &["", "", "", "/*+ hint */~"],
            [&[], &[], &["SQL_NO_CACHE~", "/*! STRAIGHT_JOIN */~"]],
        );
        let mut number = self.pick(&[
            "o.qty",
            "o.qty",
            "o.qty + «1»",
            "abs(o.qty - 2)",
            "(SELECT max(tier) FROM customers WHERE id < o.qty)",
        ]);
        let mut text = self.pick(&["o.note", "o.note", "coalesce(o.note, 'z')", "lower(o.note)"]);
        if has_customers && self.one_in(2) {
            (number, text) = (
                self.pick(&[number, "c.tier"]),
                self.pick(&["c.name", "lower(c.name)"]),
            );
        }
        let (mut start, mut rest, mut can_extend, mut extra) =
            (option.to_owned(), String::new(), true, "");
        let expressions = match shape {
            0 | 1 => {
                let group = self.pick(&["o.total", "o.total % 31"]);
                rest = format!(
                    "~GROUP~BY~{group}{}",
                    self.pick(&[
                        "",
                        "~HAVING~count(*) > «0»",
                        "~HAVING~count(*) > 1~OR~min(o.id) > 9"
                    ])
                );
                [
                    group,
                    self.pick(&["count(*)", "max(o.qty)", "count(o.qty) + 1"]),
                    "min(o.note)",
                ]
            }
            2 => {
                start += "DISTINCT~";
                [
                    "o.total",
                    "nullif(o.total % 3, 0)",
                    "CASE WHEN o.total > 50 THEN 'p' WHEN o.total > 9 THEN 'q' END",
                ]
            }
            3 => {
                let window = self.pick(&[
                    "rank()~OVER~(ORDER BY o.qty)",
                    "count(*) OVER (PARTITION BY o.note)",
                    "dense_rank() OVER v",
                ]);
                rest = if window.ends_with('v') {
                    "~WINDOW~v~AS~(ORDER BY o.total % 5)"
                } else {
                    ""
                }
                .into();
                ["o.id", window, text]
            }
            4 => {
                rest = self
                    .pick(&[
                        "~UNION~ALL~SELECT id + 500, tier, name FROM customers WHERE id > «2»",
                        "~UNION~SELECT id + 500, NULL, name FROM customers",
                        "~EXCEPT~SELECT id, qty, note FROM orders WHERE total < «30»",
                    ])
                    .into();
                ["o.id", number, text]
            }
            5 if self.flavor == Flavor::Postgres => {
                (start, rest, can_extend) = (
                    "DISTINCT~ON~(o.total)~".into(),
                    "~ORDER~BY~o.total,~o.id~DESC".into(),
                    false,
                );
                ["o.id", number, text]
            }
            6 if self.flavor == Flavor::Postgres => [
                "generate_series(o.id * 2, o.id * 2 + o.id % 3 - 1)",
                number,
                text,
            ],
            _ => {
                extra = match has_customers {
                    true => self.pick(&["", ",~o.total~AS~amount", ",~c.id", ",~upper(c.name)"]),
                    false => {
                        self.pick(&["", ",~o.total~amount", ",~'order by'", ",~«8» + 0 AS eight"])
                    }
                };
                ["o.id", number, text]
            }
        };
        let (mut list, mut keys, mut has_usual_names) = self.list(expressions, false);
        let mut columns = 3 + usize::from(!extra.is_empty());
        if extra == ",~c.id" {
            // With two columns named `id`, that name is no key.
            (keys[0], has_usual_names) = ("o.id".into(), false);
        }
        list += extra;
        if shape == 11 {
            (list, columns, has_usual_names) = ("o.*".into(), 5, true);
            keys = ["id", "qty", "note"].map(|name| format!("{}‹{name}›", self.pick(&["", "o."])));
        }
        let sql = format!(
            "{with}SELECT~{start}{list}~{from}{filter}{rest}{}",
            self.pick(&["", " -- the end"])
        );
        let (sql, binds) = self.finished(&sql);
        let nothing = ["id", "qty", "note", "customer", "total"].map(|name| format!("z.{name}"));
        let can_extend =
            can_extend && (extra.is_empty() || shape == 11 || !extra.contains(['\'', '(']));
        Case {
            general: can_extend.then(|| {
                format!(
                    "{sql}\nUNION ALL SELECT {} FROM orders z WHERE 1 = 0",
                    nothing[..columns].join(", ")
                )
            }),
            sql,
            binds,
            keys: keys.map(|key| self.finished(&key).0),
            has_usual_names,
            order: self.pick(&[
                "id",
                "-id",
                "number",
                "-number",
                "text",
                "-text,number",
                "number,-text,id",
            ]),
            nulls_last: [None, None, Some(true), Some(false)][self.below(4)],
            per_page: 21 + self.below(30) as u64,
        }
    }

    fn finished(&mut self, text: &str) -> (String, Vec<i64>) {
        let (mut sql, mut binds, mut rest) = (String::new(), Vec::new(), text);
        let (is_tidy, is_lower) = (self.one_in(2), self.one_in(4));
        while let Some(next) = rest.chars().next() {
            rest = &rest[next.len_utf8()..];
            let inside;
            match next {
                '~' if is_tidy => sql += " ",
                '~' => {
                    sql += self.pick_for(
                        &[
                            " ",
                            " ",
                            " ",
                            "\n  ",
                            "\t",
                            " /* or ? */ ",
                            " -- limit 1 '\n",
                        ],
                        [&[], &[" /* /* $1 */ */ "], &[" # union\n"]],
                    )
                }
                '«' => {
                    (inside, rest) = rest.split_once('»').unwrap();
                    binds.push(inside.parse().unwrap());
                    sql += &if self.flavor == Flavor::Postgres {
                        format!("${}", binds.len())
                    } else {
                        "?".into()
                    };
                }
                '‹' => {
                    (inside, rest) = rest.split_once('›').unwrap();
                    sql += &self
                        .pick_for(
                            &["_", "_"],
                            [&["\"_\"", "[_]", "`_`"], &["\"_\""], &["`_`"]],
                        )
                        .replace('_', inside);
                }
                _ if is_lower => sql.push(next.to_ascii_lowercase()),
                _ => sql.push(next),
            }
        }
        (sql, binds)
    }
}
