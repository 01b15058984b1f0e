//! One airport's own page, with the previous and the next of the list that led to it.

use askama::Template;
use axum::extract::{Path, State};
use axum::response::Html;
use pagerkit::axum::{Error, Paging};
use pagerkit::diesel::PagedDsl;
use pagerkit::html::{self, Content, Markup, NeighbourLinks};
use pagerkit::{PageInfo, adapter};

use crate::airports::{self, Airport, Db};

#[derive(Template)]
#[template(path = "airport.html")]
struct Screen<'a> {
    airport: &'a Airport,
    links: NeighbourLinks<'a>,
}

pub async fn page(
    State(db): State<Db>,
    Path(id): Path<String>,
    paging: Paging,
) -> Result<Html<String>, Error> {
    let source =
        adapter::blocking(move || Ok(airports::all().paged(db.get()?).sorted(&airports::LIST)));
    let found = paging.around(id).with_position().neighbours(source).await?;
    let (airport, links) = (found.item(), html::neighbours(&found, "/", path_of));
    Ok(Html(Screen { airport, links }.render()?))
}

fn path_of(airport: &Airport) -> String {
    format!("/airports/{}", airport.id)
}

/// An airport's name, as a link from a page of the list.
pub fn link(page: &PageInfo, airport: &Airport) -> Markup {
    let [url, name] =
        [&page.item_url(&path_of(airport)), &airport.name].map(|text| Content::from(text.as_str()));
    Markup::trusted(format!(r#"<a href="{}">{}</a>"#, url.html(), name.html()))
}
