//! A model and its controller. This is the part to copy.

use axum::extract::FromRef;
use loco_rs::prelude::{AppContext, Routes, State, get};
use pagerkit::axum::{Error, Paged, PagedHtml, Paging};
use pagerkit::sea_orm::PagedDsl;
use pagerkit::{Pagers, html};
use sea_orm::entity::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel, serde::Serialize, pagerkit::List)]
#[sea_orm(table_name = "articles")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[list(unique)]
    id: i64,
    #[list(sort, filter, search)]
    title: String,
    #[list(filter, facet)]
    published: bool,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}

/// Loco's own state has no place for the pagers, so these routes have one that holds both.
#[derive(Clone, FromRef)]
struct WithPagers {
    context: AppContext,
    pagers: Pagers,
}

pub fn routes(context: AppContext, pagers: Pagers) -> Routes {
    let state = WithPagers { context, pagers };
    Routes::new()
        .add("/articles", get(screen).with_state(state.clone()))
        .add("/api/articles", get(json).with_state(state))
}

async fn json(State(context): State<AppContext>, paging: Paging) -> Result<Paged<Model>, Error> {
    paging
        .paginate(Entity::find().paged(&context.db).listed())
        .await
}

async fn screen(context: State<AppContext>, paging: Paging) -> Result<PagedHtml, Error> {
    let page = json(context, paging.for_form().all_facets()).await?;
    Ok(page.html(html::nav(&page).table(page.iter()).screen().to_string()))
}
