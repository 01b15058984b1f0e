//! Config as a field of an application's own, with overrides from the environment.

use figment::providers::{Env, Format, Toml};
use figment::{Figment, Jail};
use pagerkit_core::{Config, Pagers};
use pagerkit_strategies as _;

const FILE: &str = "port = 80\n[paging.pagers.blog]\nper_page = 10\nstrategy.type = 'sizes'";
const ENVIRONMENT: [(&str, &str); 4] = [
    ("APP_PAGING__PAGERS__BLOG__PER_PAGE", "40"),
    ("APP_PAGING__PAGERS__BLOG__REDIRECT", "true"),
    ("APP_PAGING__PAGERS__BLOG__STRATEGY__FIRST", "5,10"),
    ("APP_PAGING__PAGERS__BLOG__URL__KEY", "2"),
];

#[derive(serde::Deserialize)]
struct App {
    port: u16,
    paging: Config,
}

fn check(app: App) {
    let pagers = Pagers::from(app.paging);
    let error = pagers.default_pager().locate(95, "/?2=9").unwrap_err();
    assert_eq!((app.port, error.nearest_url()), (80, Some("/?2=4")));
}

#[test]
#[expect(clippy::result_large_err, reason = "figment's signature")]
fn through_figment() {
    Jail::expect_with(|jail| {
        ENVIRONMENT
            .iter()
            .for_each(|(name, value)| jail.set_env(name, value));
        let figment = Figment::from(Toml::string(FILE)).merge(Env::prefixed("APP_").split("__"));
        figment.extract().map(check)
    });
}

#[test]
fn through_the_config_crate() {
    let variables = ENVIRONMENT.map(|(name, value)| (name.to_owned(), value.to_owned()));
    let environment = config::Environment::with_prefix("APP")
        .prefix_separator("_")
        .separator("__");
    let layers = config::Config::builder()
        .add_source(config::File::from_str(FILE, config::FileFormat::Toml))
        .add_source(environment.source(Some(variables.into())));
    check(layers.build().unwrap().try_deserialize().unwrap());
}
