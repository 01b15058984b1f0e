//! A page for each thing that navigation can do. The settings are in `pagers.toml`.

use askama::Template;
use axum::Router;
use axum::extract::{Query, State};
use axum::routing::get;
use pagerkit::Page;
use pagerkit::axum::{Error, PagedHtml, Paging};
use pagerkit::html::{self, Locale, Nav, Theme};
use pagerkit::strategy::Sections;
use serde::Deserialize;

use crate::App;
use crate::airports::{self, Airport, Db};
use crate::list::find;

const THEMES: [(&str, &str); 4] = [
    ("plain", "Plain"),
    ("bootstrap5", "Bootstrap 5"),
    ("bulma", "Bulma"),
    ("tailwind", "Tailwind"),
];

#[rustfmt::skip]
const LANGUAGES: [(&str, &str); 42] = [
    ("en", "English"), ("ar", "العربية"), ("bg", "Български"), ("bn", "বাংলা"), ("ca", "Català"),
    ("cs", "Čeština"), ("da", "Dansk"), ("de", "Deutsch"), ("el", "Ελληνικά"), ("es", "Español"),
    ("et", "Eesti"), ("fa", "فارسی"), ("fi", "Suomi"), ("fr", "Français"), ("he", "עברית"),
    ("hi", "हिन्दी"), ("hr", "Hrvatski"), ("hu", "Magyar"), ("id", "Indonesia"), ("it", "Italiano"),
    ("ja", "日本語"), ("ko", "한국어"), ("lt", "Lietuvių"), ("lv", "Latviešu"), ("ms", "Melayu"),
    ("nb", "Norsk bokmål"), ("nl", "Nederlands"), ("pl", "Polski"), ("pt", "Português"), ("ro", "Română"),
    ("ru", "Русский"), ("sk", "Slovenčina"), ("sl", "Slovenščina"), ("sr", "Српски"), ("sr-Latn", "Srpski"),
    ("sv", "Svenska"), ("th", "ไทย"), ("tr", "Türkçe"), ("uk", "Українська"), ("vi", "Tiếng Việt"),
    ("zh", "简体中文"), ("zh-Hant", "繁體中文"),
];

pub fn router() -> Router<App> {
    Router::new()
        .route("/themes", get(themes))
        .route("/two", get(two))
        .route("/path", get(path))
        .route("/path/page/{page}", get(path))
        .route("/path/page/{page}/", get(path))
        .route("/letters", get(letters))
        .route("/scroll", get(scroll))
        .route("/cursors", get(cursors))
}

#[derive(Deserialize)]
struct Look {
    theme: Option<String>,
    #[serde(default)]
    lang: String,
}

#[derive(Template)]
#[template(path = "themes.html")]
struct Themes<'a> {
    page: &'a Page<Airport>,
    nav: Nav<'a>,
    theme: &'a str,
    stylesheet: &'a str,
    lang: &'a str,
}

async fn themes(
    State(db): State<Db>,
    Query(look): Query<Look>,
    paging: Paging,
) -> Result<PagedHtml, Error> {
    let page = &find(db, airports::all(), &paging.named("themes")?.for_form()).await?;
    let known = THEMES
        .iter()
        .find(|(name, _)| Some(*name) == look.theme.as_deref());
    let (theme, lang) = (known.unwrap_or(&THEMES[0]).0, &look.lang);
    let classes: Theme = theme.parse()?;
    let nav = html::nav(page).theme(&classes).lang(lang);
    // Bootstrap alone has a second stylesheet for right-to-left text.
    let is_mirrored = theme == "bootstrap5" && Locale::of(page.pager(), Some(lang)).is_rtl();
    let stylesheet = if is_mirrored { "bootstrap5.rtl" } else { theme };
    Ok(page.html(
        Themes {
            page,
            nav,
            theme,
            stylesheet,
            lang,
        }
        .render()?,
    ))
}

#[derive(Template)]
#[template(path = "two.html", blocks = ["content"])]
struct Two<'a> {
    lists: [(&'a str, &'a str, &'a Page<Airport>); 2],
}

async fn two(State(db): State<Db>, paging: Paging) -> Result<PagedHtml, Error> {
    let north = find(
        db.clone(),
        airports::in_country("NO"),
        &paging.named("north")?,
    )
    .await?;
    let south = find(db, airports::in_country("CL"), &paging.named("south")?).await?;
    let view = Two {
        lists: [("north", "Norway", &north), ("south", "Chile", &south)],
    };
    Ok(north.html(match paging.wants_fragment() {
        true => view.as_content().render()?,
        false => view.render()?,
    }))
}

#[derive(Template)]
#[template(path = "plain.html")]
struct Plain<'a> {
    title: &'a str,
    page: &'a Page<Airport>,
}

async fn path(State(db): State<Db>, paging: Paging) -> Result<PagedHtml, Error> {
    let page = &find(db, airports::in_country("IS"), &paging.named("path")?).await?;
    let title = "Iceland, paged in the path";
    Ok(page.html(Plain { title, page }.render()?))
}

async fn letters(State(db): State<Db>, paging: Paging) -> Result<PagedHtml, Error> {
    let pool = db.clone();
    let counts = tokio::task::spawn_blocking(move || airports::initials(&pool, "GB")).await??;
    let pager = paging
        .named("letters")?
        .pager()
        .with_strategy(Sections::from_counts(counts)?);
    let page = &find(
        db,
        airports::in_country("GB"),
        &paging.with_pager(pager).sort("name"),
    )
    .await?;
    let title = "The United Kingdom, from A to Z";
    Ok(page.html(Plain { title, page }.render()?))
}

#[derive(Template)]
#[template(path = "scroll.html", blocks = ["content"])]
struct Scroll<'a> {
    page: &'a Page<Airport>,
}

async fn scroll(State(db): State<Db>, paging: Paging) -> Result<PagedHtml, Error> {
    let page = &find(db, airports::all(), &paging.named("scroll")?).await?;
    Ok(page.html(match paging.wants_fragment() {
        true => Scroll { page }.as_content().render()?,
        false => Scroll { page }.render()?,
    }))
}

#[derive(Template)]
#[template(path = "cursors.html")]
struct Cursors<'a> {
    page: &'a Page<Airport>,
}

async fn cursors(State(db): State<Db>, paging: Paging) -> Result<PagedHtml, Error> {
    let page = &find(db, airports::all(), &paging.named("cursors")?).await?;
    Ok(page.html(Cursors { page }.render()?))
}
