//! Paging and navigation in minijinja 3 templates. Start at [`register`], and pass a handler's page through [`value`].
//!
//! ```
//! # use pagerkit_templates as templates;
//! let mut env = minijinja::Environment::new();
//! templates::minijinja::register(&mut env, pagerkit_core::Pagers::default());
//!
//! let template = "{% set page = paged(['a', 'b', 'c'], 2, 2) %}{{ page.items[0] }} {{ page_url(page, 1) }}";
//! assert_eq!(env.render_str(template, ())?, "c /?page=1");
//! # Ok::<(), minijinja::Error>(())
//! ```

use std::sync::Arc;

use minijinja::value::{Enumerator, Kwargs, Object, ObjectRepr, Serde, ValueKind};
use minijinja::{Environment, Error, ErrorKind, State, Value};
use pagerkit_core::{Page, PageInfo, Pagers};
use pagerkit_html::Nav;
use serde::Serialize;

use crate::functions::{PagedArguments, SORT_WIDGETS, URL_VARIABLE, WIDGETS, draw, not_a_page};
use crate::values::PageValues;

/// Adds `paged`, `page_url` and the `pager_…` widgets. `paged` uses these pagers.
pub fn register(env: &mut Environment<'_>, pagers: Pagers) {
    env.add_function(
        "paged",
        move |state: &State<'_, '_>,
              items: &Value,
              per_page: Option<u64>,
              page: Option<u64>,
              named: Kwargs| {
            let request_url = state.lookup(URL_VARIABLE).unwrap_or_default();
            let paged = PagedArguments {
                per_page: named.get::<Option<u64>>("per_page")?.or(per_page),
                page: named.get::<Option<u64>>("page")?.or(page),
                url: named.get::<Option<&str>>("url")?.or(request_url.as_str()),
                pager: named.get("pager")?,
            };
            named.assert_all_used()?;
            if !matches!(items.kind(), ValueKind::Seq | ValueKind::Iterable) {
                return Err(refuse(format!("paged needs a list, not {}", items.kind())));
            }
            let items: Vec<Value> = items.try_iter()?.collect();
            let (items, info) = paged.cut(&pagers, &items).map_err(failed)?;
            Ok(PageObject::value(items.to_vec().into(), info))
        },
    );
    env.add_function("page_url", |page: &Value, number: u64| {
        Ok::<_, Error>(PageObject::info(page, "page_url")?.link(number).url())
    });
    for (name, pick) in WIDGETS {
        env.add_function(*name, |page: &Value, named: Kwargs| {
            widget(name, page, &named, |nav| pick(nav).to_string())
        });
    }
    env.add_function(
        "pager_hidden_inputs",
        |page: &Value, inputs: Vec<String>| {
            let (page, inputs) = (
                PageObject::info(page, "pager_hidden_inputs")?,
                Vec::from_iter(inputs.iter().map(String::as_str)),
            );
            Ok::<_, Error>(Value::from_safe_string(
                pagerkit_html::nav(page).hidden_inputs(&inputs).to_string(),
            ))
        },
    );
    #[cfg(feature = "list")]
    for (name, is_screen) in crate::table::TABLES {
        env.add_function(
            name,
            move |state: &mut State<'_, '_>, page: &Value, named: Kwargs| {
                table(state, (name, is_screen), page, &named)
            },
        );
    }
    for (name, pick) in SORT_WIDGETS {
        env.add_function(
            *name,
            |page: &Value, key: &str, label: &str, named: Kwargs| {
                widget(name, page, &named, |nav| pick(nav, key, label).to_string())
            },
        );
    }
}

/// `cells` maps a field or a heading to a macro, which is called with each row.
#[cfg(feature = "list")]
fn table(
    state: &mut State<'_, '_>,
    (name, is_screen): (&str, bool),
    page: &Value,
    named: &Kwargs,
) -> Result<Value, Error> {
    use pagerkit_html::{Content, Markup};

    PageObject::info(page, name)?;
    let (rows, mut cells) = (Vec::from_iter(page.try_iter()?), Vec::new());
    let macros = named.get::<Option<Value>>("cells")?.unwrap_or_default();
    for key in macros.try_iter()? {
        let draw = macros.get_item(&key)?;
        let drawn = rows.iter().map(|row| {
            let cell = draw.call(state, std::slice::from_ref(row))?;
            Ok(if cell.is_safe() {
                Markup::trusted(cell.to_string()).into()
            } else {
                Content::from(cell.to_string())
            })
        });
        cells.push((key.to_string(), drawn.collect::<Result<_, Error>>()?));
    }
    let text = |row: &Value, field: &str| {
        let value = row
            .get_attr(field)
            .ok()
            .filter(|value| !value.is_none() && !value.is_undefined());
        value.map(|value| value.to_string())
    };
    widget(name, page, named, |nav| {
        crate::table::draw(nav, &rows, text, &cells, is_screen)
    })
}

fn widget(
    name: &str,
    page: &Value,
    named: &Kwargs,
    write: impl FnOnce(Nav<'_>) -> String,
) -> Result<Value, Error> {
    let html = draw(
        write,
        PageObject::info(page, name)?,
        [named.get("lang")?, named.get("theme")?, named.get("id")?],
    );
    named.assert_all_used()?;
    html.map(Value::from_safe_string).map_err(failed)
}

/// A page from a handler, as the value that `paged` would give.
pub fn value<T: Serialize, S: AsRef<[T]>>(page: &Page<T, S>) -> Value {
    PageObject::value(Serde(page.items()).into(), page.info().clone())
}

#[derive(Debug)]
struct PageObject {
    items: Value,
    values: Value,
    info: PageInfo,
}

impl PageObject {
    fn value(items: Value, info: PageInfo) -> Value {
        let values = Serde(PageValues::of(&info)).into();
        Value::from_object(Self {
            items,
            values,
            info,
        })
    }

    fn info<'a>(value: &'a Value, function: &str) -> Result<&'a PageInfo, Error> {
        let page = value.downcast_object_ref::<Self>();
        page.map(|page| &page.info)
            .ok_or_else(|| refuse(not_a_page(function)))
    }
}

/// As in Rust, a page iterates over its items.
impl Object for PageObject {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Seq
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        match key.as_str() {
            Some("items") => Some(self.items.clone()),
            Some(_) => self.values.as_object()?.get_value(key),
            None => self.items.as_object()?.get_value(key),
        }
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Seq(self.items.len().unwrap_or(0))
    }
}

fn refuse(message: String) -> Error {
    Error::new(ErrorKind::InvalidOperation, message)
}

fn failed(error: pagerkit_core::Error) -> Error {
    refuse(error.to_string()).with_source(error)
}
