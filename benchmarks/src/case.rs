//! What is measured.

use std::fmt;

use crate::table::{Database, Item, ROWS};

pub const PER_PAGE: u64 = 25;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Case {
    /// `code` is unique, `grade` has ties and NULLs, and `id` is the primary key.
    pub key: &'static str,
    /// Whether only the quarter of the rows with `kind = 1` is paged. That column has no index.
    pub is_filtered: bool,
}

impl Case {
    pub const ALL: [Self; 5] = [
        Self {
            key: "code",
            is_filtered: false,
        },
        Self {
            key: "grade",
            is_filtered: false,
        },
        Self {
            key: "id",
            is_filtered: false,
        },
        Self {
            key: "code",
            is_filtered: true,
        },
        Self {
            key: "grade",
            is_filtered: true,
        },
    ];

    pub fn last_page(self) -> u64 {
        ROWS / PER_PAGE / if self.is_filtered { 4 } else { 1 }
    }

    pub fn middle_page(self) -> u64 {
        self.last_page() / 2 + 1
    }

    /// The first case has more depths, for the plot.
    pub fn depths(self) -> Vec<u64> {
        let between: &[u64] = if self == Self::ALL[0] {
            &[41, 401, 4001]
        } else {
            &[]
        };
        [&[1], between, &[self.middle_page(), self.last_page()]].concat()
    }

    pub fn order_by(self) -> &'static str {
        if self.key == "grade" {
            "grade, id"
        } else {
            self.key
        }
    }

    pub fn condition(self) -> &'static str {
        if self.is_filtered {
            "WHERE kind = 1"
        } else {
            ""
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let key = match self.key {
            "code" => "unique key",
            "grade" => "ties and NULLs",
            _ => "primary key",
        };
        write!(
            f,
            "{key}{}",
            if self.is_filtered { ", filtered" } else { "" }
        )
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    CountOver,
    SeaOrm,
    PaginatorSqlx,
    Cold,
    Landmarks,
    Cursor,
    HandSeek,
    Build,
}

impl Method {
    pub const PAGING: [Self; 7] = [
        Self::CountOver,
        Self::SeaOrm,
        Self::PaginatorSqlx,
        Self::Cold,
        Self::Landmarks,
        Self::Cursor,
        Self::HandSeek,
    ];
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::CountOver => "COUNT(*) OVER ()",
            Self::SeaOrm => "SeaORM",
            Self::PaginatorSqlx => "paginator-sqlx",
            Self::Cold => "pagerkit, cold",
            Self::Landmarks => "pagerkit, warm",
            Self::Cursor => "pagerkit, cursor",
            Self::HandSeek => "Hand-written seek",
            Self::Build => "Building landmarks",
        })
    }
}

pub struct Sample {
    pub database: Database,
    pub case: Case,
    pub method: Method,
    pub page: u64,
    pub ms: f64,
    /// The size of the case's landmark index.
    pub bytes: u64,
}

/// A page as one plain query gives it, the row before it, and its URL by cursor.
pub struct Expected {
    pub number: u64,
    pub ids: Vec<i64>,
    pub before: Option<Item>,
    pub cursor_url: String,
}
