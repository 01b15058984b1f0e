//! A list screen in Loco, on SeaORM. In this folder, `cargo run` serves <http://127.0.0.1:5150/articles>.

mod articles;

use std::path::Path;

use loco_rs::app::Hooks;
use loco_rs::boot::{self, BootResult, ServeParams, StartMode};
use loco_rs::config::Config;
use loco_rs::controller::AppRoutes;
use loco_rs::environment::Environment;
use loco_rs::prelude::*;
use pagerkit::Pagers;

const ARTICLES: &str = "
    CREATE TABLE articles (id INTEGER PRIMARY KEY, title TEXT NOT NULL, published BOOLEAN NOT NULL);
    WITH RECURSIVE n(id) AS (SELECT 1 UNION SELECT id + 1 FROM n LIMIT 5000)
    INSERT INTO articles SELECT id, 'Article ' || id, id % 2 FROM n";

struct App;

#[async_trait]
impl Hooks for App {
    fn app_name() -> &'static str {
        env!("CARGO_CRATE_NAME")
    }

    async fn boot(
        mode: StartMode,
        environment: &Environment,
        config: Config,
    ) -> Result<BootResult> {
        let context = boot::create_context::<Self>(environment, config).await?;
        context.db.execute_unprepared(ARTICLES).await?;
        boot::run_app::<Self>(&mode, context).await
    }

    /// The pagers are in Loco's own config, under `settings.paging`.
    async fn after_context(context: AppContext) -> Result<AppContext> {
        let settings = context.config.settings.clone().unwrap_or_default();
        let config: pagerkit::Config = serde_json::from_value(settings["paging"].clone())?;
        context.shared_store.insert(Pagers::from(config));
        Ok(context)
    }

    fn routes(context: &AppContext) -> AppRoutes {
        let pagers = context
            .shared_store
            .get()
            .expect("after_context has stored them");
        AppRoutes::with_default_routes().add_route(articles::routes(context.clone(), pagers))
    }

    // Loco asks for these, and this app has no use for them.
    async fn connect_workers(_: &AppContext, _: &Queue) -> Result<()> {
        Ok(())
    }

    fn register_tasks(_: &mut task::Tasks) {}

    async fn truncate(_: &AppContext) -> Result<()> {
        Ok(())
    }

    async fn seed(_: &AppContext, _: &Path) -> Result<()> {
        Ok(())
    }
}

async fn booted() -> Result<BootResult> {
    let environment = Environment::Development;
    App::boot(StartMode::ServerOnly, &environment, environment.load()?).await
}

#[tokio::main]
async fn main() -> Result<()> {
    let app = booted().await?;
    let server = &app.app_context.config.server;
    let address = ServeParams {
        port: server.port,
        binding: server.binding.clone(),
    };
    boot::start::<App>(app, address, false).await
}

#[cfg(test)]
mod tests {
    use axum::body::{Body, to_bytes};
    use tower::ServiceExt;

    #[tokio::test]
    async fn it_serves_a_filtered_page_100_as_json_and_as_a_screen() {
        let router = super::booted().await.unwrap().router.unwrap();
        for (path, shown) in [
            ("/api/articles", r#"{"id":3961,"#),
            ("/articles", ">Article 3961<"),
        ] {
            let request =
                axum::http::Request::get(format!("{path}?filter[published]=true&page=100"));
            let response = router
                .clone()
                .oneshot(request.body(Body::empty()).unwrap())
                .await
                .unwrap();
            assert_eq!(response.headers()["x-total-count"], "2500");
            let body = to_bytes(response.into_body(), usize::MAX).await.unwrap();
            assert!(String::from_utf8_lossy(&body).contains(shown), "{body:?}");
        }
    }
}
