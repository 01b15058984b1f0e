//! Pages authors with Diesel, and loads the books of each page with one more query.
//!
//! Paging the join instead would count books, and split an author between two pages.

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use pagerkit::diesel::PagedDsl;
use pagerkit::{Page, Pager};
use schema::{authors, books};

mod schema {
    diesel::table!(authors { id -> Integer, name -> Text });
    diesel::table!(books { id -> Integer, author_id -> Integer, title -> Text });
}

#[derive(Queryable, Identifiable)]
struct Author {
    id: i32,
    name: String,
}

#[derive(Queryable, Identifiable, Associations)]
#[diesel(belongs_to(Author))]
struct Book {
    id: i32,
    author_id: i32,
    title: String,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut conn = SqliteConnection::establish(":memory:")?;
    conn.batch_execute(
        "CREATE TABLE authors (id INTEGER PRIMARY KEY, name TEXT);
         CREATE TABLE books (id INTEGER PRIMARY KEY, author_id INTEGER, title TEXT);
         INSERT INTO authors VALUES (1, 'Austen'), (2, 'Melville'), (3, 'Shelley');
         INSERT INTO books VALUES (1, 1, 'Emma'), (2, 1, 'Persuasion'), (3, 1, 'Mansfield Park'),
                                  (4, 2, 'Moby-Dick'), (5, 3, 'Frankenstein');",
    )?;

    let query = authors::table.order((authors::name, authors::id));
    let page: Page<Author> = Pager::new(2)?.paginate(query.paged(&mut conn), "/authors")?;
    let page = page.try_transform(|authors| {
        let books: Vec<Book> = Book::belonging_to(&authors).load(&mut conn)?;
        QueryResult::Ok(
            books
                .grouped_by(&authors)
                .into_iter()
                .zip(authors)
                .collect(),
        )
    })?;

    for (books, author) in &page {
        let titles: Vec<&str> = books.iter().map(|book| book.title.as_str()).collect();
        println!("{}: {}", author.name, titles.join(", "));
    }
    println!("Link: {}", page.link_header());
    Ok(())
}
