use std::sync::atomic::{AtomicU32, Ordering};

use diesel::prelude::*;

table! {
    things (id) {
        id -> Integer,
        colour -> Text,
        city -> Nullable<Text>,
    }
}

table! {
    numbers (id) {
        id -> Integer,
    }
}

table! {
    authors (id) {
        id -> Integer,
        name -> Text,
    }
}

table! {
    books (id) {
        id -> Integer,
        author_id -> Integer,
        name -> Text,
    }
}

joinable!(books -> authors (author_id));
allow_tables_to_appear_in_same_query!(authors, books, things);

#[derive(
    Debug, PartialEq, Queryable, QueryableByName, Selectable, Identifiable, serde::Serialize,
)]
#[diesel(table_name = authors)]
pub struct Author {
    pub id: i32,
    pub name: String,
}

#[derive(Debug, PartialEq, Queryable, Selectable, Identifiable, Associations)]
#[diesel(table_name = books, belongs_to(Author))]
pub struct Book {
    pub id: i32,
    pub author_id: i32,
    pub name: String,
}

pub const NUMBERS: i32 = 60;

/// Gives a connection tables of its own, so that tests share a server and nothing else.
pub fn own_space(variable: &str) -> String {
    static MADE: AtomicU32 = AtomicU32::new(0);
    let name = format!(
        "test_{}_{}",
        std::process::id(),
        MADE.fetch_add(1, Ordering::Relaxed)
    );
    match variable {
        "" => String::new(),
        "POSTGRES_URL" => "SET search_path TO pg_temp;".into(),
        // MySQL cannot read a temporary table twice in one statement.
        _ => format!("DROP DATABASE IF EXISTS {name}; CREATE DATABASE {name}; USE {name};"),
    }
}

pub fn fixture() -> String {
    // Stored backwards, so that a lost ORDER BY shows.
    let numbers: Vec<String> = (1..=NUMBERS).rev().map(|id| format!("({id})")).collect();
    format!(
        "CREATE TABLE numbers (id INTEGER NOT NULL);
         INSERT INTO numbers VALUES {};
         CREATE TABLE things (id INTEGER PRIMARY KEY, colour VARCHAR(9), city VARCHAR(9));
         INSERT INTO things VALUES (1, 'a', 'a'), (2, 'a', 'a'), (3, 'a', 'b'), (4, 'a', 'b'),
                                   (5, 'b', NULL), (6, 'c', NULL);
         CREATE TABLE authors (id INTEGER PRIMARY KEY, name VARCHAR(9));
         INSERT INTO authors VALUES (1, 'Ann'), (2, 'Bo'), (3, 'Cy');
         CREATE TABLE books (id INTEGER PRIMARY KEY, author_id INTEGER, name VARCHAR(9));
         INSERT INTO books VALUES (1, 1, 'v'), (2, 1, 'w'), (3, 1, 'x'), (4, 2, 'y'), (5, 3, 'z');",
        numbers.join(", ")
    )
}
