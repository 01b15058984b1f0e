//! Paging and navigation in tera 2 templates. Start at [`register`], and pass a handler's page through [`insert`].
//!
//! tera's functions take only named arguments.
//!
//! ```
//! # use pagerkit_templates as templates;
//! let mut tera = tera::Tera::default();
//! templates::tera::register(&mut tera, pagerkit_core::Pagers::default());
//!
//! let template = "{% set page = paged(items=['a', 'b', 'c'], per_page=2, page=2) %}{{ page.items[0] }}";
//! assert_eq!(tera.render_str(template, &tera::Context::new(), false)?, "c");
//! # Ok::<(), tera::Error>(())
//! ```

mod handle;

use std::cell::Cell;

use pagerkit_core::message::unknown;
use pagerkit_core::{Page, PageInfo, Pagers};
use pagerkit_html::Nav;
use serde::Serialize;
use tera::{ArgFromValue, Context, Error, Kwargs, State, Tera, TeraResult, Value};

use crate::functions::{PagedArguments, SORT_WIDGETS, URL_VARIABLE, WIDGETS, draw, not_a_page};
use crate::values::PageValues;

/// Adds `paged`, `page_url` and the `pager_…` widgets. `paged` uses these pagers.
///
/// Call it before you add templates, since tera checks their functions then.
pub fn register(tera: &mut Tera, pagers: Pagers) {
    tera.register_function("paged", move |named: Kwargs, state: &State<'_>| {
        check_names(&named, &["items", "per_page", "page", "url", "pager"])?;
        let request_url: Option<Value> = state.get(URL_VARIABLE)?;
        let paged = PagedArguments {
            per_page: optional::<u64>(&named, "per_page")?,
            page: optional::<u64>(&named, "page")?,
            url: optional::<&str>(&named, "url")?.or(request_url.as_ref().and_then(Value::as_str)),
            pager: optional::<&str>(&named, "pager")?,
        };
        let items = named.must_get::<&Value>("items")?;
        let not_a_list = || Error::message(format!("paged needs a list, not {}", items.name()));
        let (items, info) = paged
            .cut(&pagers, items.as_array().ok_or_else(not_a_list)?)
            .map_err(failed)?;
        page_value(items.to_vec().into(), info)
    });
    tera.register_function("page_url", |named: Kwargs, _: &State<'_>| {
        check_names(&named, &["page", "number"])?;
        TeraResult::Ok(
            page_of(&named, "page_url")?
                .link(named.must_get::<u64>("number")?)
                .url(),
        )
    });
    for (name, pick) in WIDGETS {
        tera.register_function(*name, |named: Kwargs, _: &State<'_>| {
            check_names(&named, &["page", "lang", "theme", "id"])?;
            widget(name, &named, |nav| pick(nav).to_string())
        });
    }
    tera.register_function("pager_hidden_inputs", |named: Kwargs, _: &State<'_>| {
        check_names(&named, &["page", "inputs"])?;
        let inputs = named.must_get::<&Value>("inputs")?.as_array();
        let inputs: Option<Vec<&str>> =
            inputs.and_then(|inputs| inputs.iter().map(Value::as_str).collect());
        let inputs = inputs.ok_or_else(|| Error::message("inputs must be a list of names"))?;
        widget("pager_hidden_inputs", &named, |nav| {
            nav.hidden_inputs(&inputs).to_string()
        })
    });
    #[cfg(feature = "list")]
    for (name, is_screen) in crate::table::TABLES {
        tera.register_function(name, move |named: Kwargs, _: &State<'_>| {
            table(name, is_screen, &named)
        });
    }
    for (name, pick) in SORT_WIDGETS {
        tera.register_function(*name, |named: Kwargs, _: &State<'_>| {
            check_names(&named, &["page", "key", "label", "lang", "theme", "id"])?;
            let (key, label) = (
                named.must_get::<&str>("key")?,
                named.must_get::<&str>("label")?,
            );
            widget(name, &named, |nav| pick(nav, key, label).to_string())
        });
    }
}

/// `cells` maps a field or a heading to a list, which has that column's cell for each row.
#[cfg(feature = "list")]
fn table(name: &str, is_screen: bool, named: &Kwargs) -> TeraResult<Value> {
    use pagerkit_html::{Content, Markup};

    check_names(named, &["page", "cells", "lang", "theme", "id"])?;
    let rows = named
        .must_get::<&Value>("page")?
        .get_from_path("items")
        .and_then(Value::as_array);
    let rows = rows.ok_or_else(|| Error::message(not_a_page(name)))?;
    let content = |cell: &Value| {
        if cell.is_safe() {
            Markup::trusted(cell.to_string()).into()
        } else {
            Content::from(cell.to_string())
        }
    };
    let column = |(key, own): (&tera::value::Key<'_>, &Value)| {
        let own = own.as_array().filter(|own| own.len() == rows.len())?;
        Some((key.as_str()?.to_owned(), own.iter().map(content).collect()))
    };
    let cells: Option<Vec<crate::table::OwnCells>> = match optional::<&Value>(named, "cells")? {
        Some(cells) => cells
            .as_map()
            .and_then(|cells| cells.iter().map(column).collect()),
        None => Some(Vec::new()),
    };
    let mut cells = cells.ok_or_else(|| {
        Error::message("cells must map each name to a list that has a cell for each row")
    })?;
    // A map of tera's has no order.
    cells.sort_by(|(one, _), (other, _)| one.cmp(other));
    let text = |row: &Value, field: &str| {
        row.get_from_path(field)
            .filter(|value| !value.is_none())
            .map(Value::to_string)
    };
    widget(name, named, |nav| {
        crate::table::draw(nav, rows, text, &cells, is_screen)
    })
}

fn widget(name: &str, named: &Kwargs, write: impl FnOnce(Nav<'_>) -> String) -> TeraResult<Value> {
    let [lang, theme, id] = ["lang", "theme", "id"].map(|name| optional::<&str>(named, name));
    let html = draw(write, &page_of(named, name)?, [lang?, theme?, id?]);
    html.map(|html| Value::safe_string(&html)).map_err(failed)
}

thread_local! {
    /// tera keeps only the text of a function's error, so the error itself waits here.
    static LATEST_CAUSE: Cell<Option<pagerkit_core::Error>> = const { Cell::new(None) };
}

/// Runs a render, and gives its error the pager's own as its source, which tera leaves out.
///
/// `?` in a handler then turns a pager's redirect, 400 or 404 into that response. Any other error is unchanged.
///
/// ```
/// # use pagerkit_core::{Error, Pager, decorator::Bounds};
/// # use pagerkit_templates as templates;
/// let mut tera = tera::Tera::default();
/// templates::tera::register(&mut tera, Pager::builder().decorator(Bounds::redirect()).build()?.into());
///
/// let (template, context) = ("{{ paged(items=[1], url='/a?page=9') }}", tera::Context::new());
/// let error = templates::tera::with_cause(|| tera.render_str(template, &context, true)).unwrap_err();
/// assert_eq!(Error::callback(error).nearest_url(), Some("/a?page=1"));
/// # Ok::<(), Error>(())
/// ```
pub fn with_cause<T>(render: impl FnOnce() -> TeraResult<T>) -> TeraResult<T> {
    LATEST_CAUSE.set(None);
    let rendered = render();
    match (rendered, LATEST_CAUSE.take()) {
        // A function of the application's may have got over the pager's error, and something else failed later.
        (Err(error), Some(cause)) if error.to_string().contains(&cause.to_string()) => {
            Err(Error::chain(error, cause))
        }
        (rendered, _) => rendered,
    }
}

/// Puts a page from a handler into `context`, as the value that `paged` would give.
///
/// It fails if the items cannot be serialised.
pub fn insert<T: Serialize, S: AsRef<[T]>>(
    context: &mut Context,
    name: &str,
    page: &Page<T, S>,
) -> TeraResult<()> {
    let value = page_value(
        Value::try_from_serializable(page.items())?,
        page.info().clone(),
    )?;
    context.insert_value(name.to_owned(), value);
    Ok(())
}

fn page_value(items: Value, info: PageInfo) -> TeraResult<Value> {
    let mut values = Value::try_from_serializable(&PageValues::of(&info))?
        .into_map()
        .unwrap_or_default();
    values.insert("items".into(), items);
    values.insert("_handle".into(), handle::hold(info));
    Ok(values.into())
}

fn page_of(named: &Kwargs, function: &str) -> TeraResult<PageInfo> {
    let handle = named.must_get::<&Value>("page")?.get_from_path("_handle");
    handle
        .and_then(handle::find)
        .ok_or_else(|| Error::message(not_a_page(function)))
}

/// An argument that is `none` counts as left out.
fn optional<'k, T>(named: &'k Kwargs, name: &'k str) -> TeraResult<Option<T>>
where
    T: ArgFromValue<'k, Output = T>,
{
    match named.get::<&Value>(name)? {
        Some(value) if value.is_none() => Ok(None),
        _ => named.get(name),
    }
}

fn check_names(named: &Kwargs, known: &[&str]) -> TeraResult<()> {
    match named
        .iter()
        .filter_map(|(key, _)| key.as_str())
        .find(|name| !known.contains(name))
    {
        Some(name) => Err(Error::message(unknown(
            "argument",
            name,
            known.iter().copied(),
        ))),
        None => Ok(()),
    }
}

fn failed(error: pagerkit_core::Error) -> Error {
    let message = Error::message(&error);
    LATEST_CAUSE.set(Some(error));
    message
}
