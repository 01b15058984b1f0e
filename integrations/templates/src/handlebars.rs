//! Paging and navigation in handlebars 6 templates. Start at [`register`], and pass a handler's page through [`value`].
//!
//! handlebars holds only JSON data. So a page's value has its widgets already drawn, and the helpers write them out.
//!
//! ```
//! # use pagerkit_templates as templates;
//! let mut handlebars = handlebars::Handlebars::new();
//! templates::handlebars::register(&mut handlebars, pagerkit_core::Pagers::default());
//!
//! let page = pagerkit_core::Pager::new(2)?.paginate(vec!['a', 'b', 'c'], "/letters?page=2")?;
//! let data = serde_json::json!({ "page": templates::handlebars::value(&page)? });
//! let html = handlebars.render_template("{{#each page.items}}{{this}}{{/each}}{{pager_bar page}}", &data)?;
//! assert!(html.starts_with("c<nav"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use handlebars::{
    Context, Handlebars, Helper, HelperDef, HelperResult, Output, RenderContext, RenderError,
    RenderErrorReason, ScopedJson,
};
use pagerkit_core::message::unknown;
use pagerkit_core::{Page, PageInfo, Pagers};
use pagerkit_html::{Content, Nav};
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::functions::{PagedArguments, SORT_WIDGETS, URL_VARIABLE, WIDGETS, draw, not_a_page};
use crate::values::PageValues;

/// Where a page's value has its HTML. No client can guess it, so no client's data can pose as a page.
static DRAWN: LazyLock<String> = LazyLock::new(|| format!("_{:x}", RandomState::new().hash_one(0)));

/// Stands for a sort link's label, which only the template knows.
const LABEL: &str = "\u{e000}";

/// Adds `paged` and the `pager_…` widgets. `paged` uses these pagers.
pub fn register(handlebars: &mut Handlebars<'_>, pagers: Pagers) {
    handlebars.register_helper("paged", Box::new(Paged(pagers)));
    let names = WIDGETS.iter().map(|(name, _)| *name);
    #[cfg(feature = "list")]
    let names = names.chain(crate::table::TABLES.map(|(name, _)| name));
    for name in names.chain(SORT_WIDGETS.iter().map(|(name, _)| *name)) {
        handlebars.register_helper(name, Box::new(Widget(name)));
    }
}

/// A page from a handler, as the value that `paged` would give. It fails if the items cannot be serialised.
pub fn value<T: Serialize, S: AsRef<[T]>>(page: &Page<T, S>) -> serde_json::Result<Value> {
    value_with(page, pagerkit_html::nav(page))
}

/// The same, with the language or the theme of `nav`, which is that page's.
pub fn value_with<T: Serialize, S: AsRef<[T]>>(
    page: &Page<T, S>,
    nav: Nav<'_>,
) -> serde_json::Result<Value> {
    let items = page.items().iter().map(serde_json::to_value);
    Ok(page_value(items.collect::<Result<_, _>>()?, page, nav))
}

fn page_value(items: Vec<Value>, page: &PageInfo, nav: Nav<'_>) -> Value {
    let mut drawn = Map::new();
    for (name, pick) in WIDGETS {
        drawn.insert((*name).into(), pick(nav).to_string().into());
    }
    for (name, pick) in SORT_WIDGETS {
        let keys = page
            .order()
            .into_iter()
            .flat_map(|order| order.keys().names());
        // The blank one is for any other key, which has no link.
        let by_key = keys
            .chain([""])
            .map(|key| (key, pick(nav, key, LABEL).to_string()));
        drawn.insert((*name).into(), by_key.collect());
    }
    #[cfg(feature = "list")]
    for (name, is_screen) in crate::table::TABLES {
        let text = |row: &Value, field: &str| match field
            .split('.')
            .try_fold(row, |value, key| value.get(key))?
        {
            Value::Null => None,
            Value::String(text) => Some(text.clone()),
            other => Some(other.to_string()),
        };
        drawn.insert(
            name.into(),
            crate::table::draw(nav, &items, text, &[], is_screen).into(),
        );
    }
    let mut value = json!(PageValues::of(page));
    value["items"] = items.into();
    value[&*DRAWN] = drawn.into();
    value
}

struct Widget(&'static str);

impl HelperDef for Widget {
    fn call<'reg: 'rc, 'rc>(
        &self,
        helper: &Helper<'rc>,
        _: &'reg Handlebars<'reg>,
        _: &'rc Context,
        _: &mut RenderContext<'reg, 'rc>,
        out: &mut dyn Output,
    ) -> HelperResult {
        let (Self(name), argument) = (self, |at: usize| {
            helper.param(at).map(|given| given.value())
        });
        if let Some(other) = helper.hash().keys().next() {
            return Err(failed(format!(
                "{name} takes no {other}; give a lang or a theme to paged or value_with"
            )));
        }
        let drawn = argument(0).and_then(|page| page.get(&*DRAWN)?.get(name));
        let html = match drawn.ok_or_else(|| failed(not_a_page(name)))? {
            Value::Object(by_key) => {
                let [key, label] = [1, 2].map(|at| argument(at).and_then(Value::as_str));
                let (key, label) = key
                    .zip(label)
                    .ok_or_else(|| failed(format!("{name} needs a page, a key and a label")))?;
                let html = by_key.get(key).or(by_key.get("")).and_then(Value::as_str);
                &html
                    .unwrap_or_default()
                    .replace(LABEL, Content::from(label).html())
            }
            html => html.as_str().unwrap_or_default(),
        };
        Ok(out.write(html)?)
    }
}

struct Paged(Pagers);

impl HelperDef for Paged {
    fn call_inner<'reg: 'rc, 'rc>(
        &self,
        helper: &Helper<'rc>,
        _: &'reg Handlebars<'reg>,
        context: &'rc Context,
        _: &mut RenderContext<'reg, 'rc>,
    ) -> Result<ScopedJson<'rc>, RenderError> {
        const NAMES: [&str; 7] = ["per_page", "page", "url", "pager", "lang", "theme", "id"];
        if let Some(name) = helper.hash().keys().find(|name| !NAMES.contains(name)) {
            return Err(failed(unknown("argument", name, NAMES)));
        }
        let ([items], url) = (&helper.params()[..], context.data()[URL_VARIABLE].as_str()) else {
            return Err(failed(
                "paged needs a list, and takes the rest by name, as in per_page=10".into(),
            ));
        };
        let items = items
            .value()
            .as_array()
            .ok_or_else(|| failed("paged needs a list".into()))?;
        let (number, text) = (
            |name: &str| named(helper, name, "a whole number", Value::as_u64),
            |name: &str| named(helper, name, "a text", Value::as_str),
        );
        let paged = PagedArguments {
            per_page: number("per_page")?,
            page: number("page")?,
            url: text("url")?.or(url),
            pager: text("pager")?,
        };
        let nested = |error: pagerkit_core::Error| RenderErrorReason::NestedError(Box::new(error));
        let (items, page) = paged.cut(&self.0, items).map_err(nested)?;
        let value = draw(
            |nav| page_value(items.to_vec(), &page, nav),
            &page,
            [text("lang")?, text("theme")?, text("id")?],
        );
        Ok(ScopedJson::Derived(value.map_err(nested)?))
    }
}

/// An argument that is null counts as left out.
fn named<'a, T>(
    helper: &'a Helper<'_>,
    name: &str,
    kind: &str,
    read: fn(&'a Value) -> Option<T>,
) -> Result<Option<T>, RenderError> {
    let given = helper
        .hash_get(name)
        .map(|given| given.value())
        .filter(|value| !value.is_null());
    given
        .map(|value| {
            read(value).ok_or_else(|| failed(format!("{name} must be {kind}, not {value}")))
        })
        .transpose()
}

fn failed(message: String) -> RenderError {
    RenderErrorReason::Other(message).into()
}
