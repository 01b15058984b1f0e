//! react-admin's simple REST provider, and the json-server style. Their parameters differ, so one route reads both.

use std::collections::BTreeMap;

use pagerkit_core::list::{FilterExpression, Operator};
use pagerkit_core::message::quoted;
use pagerkit_core::{AsyncAdapter, Error, Pager, Request, Result};
use pagerkit_web::ResponseParts;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use super::query::{GridQuery, one, read_position, scalar, up_to};
use super::{json_response, logged};

/// The offset of some rows, and their number unless all are wanted.
type RowRange = (u64, Option<u64>);

/// What may follow a field's name: json-server's endings, and those of react-admin's fake servers.
const ENDINGS: [(&str, Operator); 11] = [
    ("_eq", Operator::Eq),
    ("_eq_any", Operator::Eq),
    ("_ne", Operator::Ne),
    ("_neq", Operator::Ne),
    ("_neq_any", Operator::Ne),
    ("_lt", Operator::Lt),
    ("_lte", Operator::Le),
    ("_gt", Operator::Gt),
    ("_gte", Operator::Ge),
    ("_like", Operator::Contains),
    ("_q", Operator::Contains),
];

pub(super) async fn respond<A: AsyncAdapter<Item: Serialize>>(
    pager: &Pager,
    source: A,
    request: Request,
) -> ResponseParts {
    answer(pager, source, request)
        .await
        .unwrap_or_else(|error| {
            let (status, message) = logged(&error);
            ResponseParts::new(
                status,
                "application/json",
                json!({ "message": message }).to_string(),
            )
        })
}

async fn answer<A: AsyncAdapter<Item: Serialize>>(
    pager: &Pager,
    mut source: A,
    request: Request,
) -> Result<ResponseParts> {
    let mut parameters = Parameters::of(&request);
    let mut query = GridQuery::new(pager, &mut source, &request).await?;
    let (parameter, (start, len)) = parameters.take_window(pager)?;
    parameters.take_order(&mut query)?;
    parameters.take_filters(pager, &mut query)?;
    let rows = query
        .rows(pager, &mut source, parameter, (start, len))
        .await?;
    let (mut response, total) = (json_response(200, &rows.items)?, rows.total.value());
    let range = match rows.items.len() as u64 {
        0 => format!("items */{total}"),
        len => format!("items {start}-{}/{total}", start + len - 1),
    };
    response.headers.extend([
        ("content-range", range),
        ("x-total-count", total.to_string()),
        (
            "access-control-expose-headers",
            "Content-Range, X-Total-Count".into(),
        ),
    ]);
    Ok(response)
}

/// The values of each parameter that is still to be read. A blank one is left out.
struct Parameters(BTreeMap<String, Vec<String>>);

impl Parameters {
    fn of(request: &Request) -> Self {
        let mut all: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for (name, value) in form_urlencoded::parse(request.query().as_bytes()).into_owned() {
            if !value.trim().is_empty() {
                all.entry(name).or_default().push(value);
            }
        }
        Self(all)
    }

    fn take(&mut self, name: &str) -> Option<String> {
        self.0.remove(name)?.pop()
    }

    fn take_json<T: DeserializeOwned>(&mut self, name: &str, expected: &str) -> Result<Option<T>> {
        let json = self
            .take(name)
            .map(|text| serde_json::from_str(&text))
            .transpose();
        json.map_err(|_| {
            Error::invalid_parameter(name, format!("expected JSON, such as {expected}"))
        })
    }

    /// The parameter that gives the number of rows, if one does, and the rows.
    fn take_window(&mut self, pager: &Pager) -> Result<(Option<&'static str>, RowRange)> {
        if let Some([first, last]) = self.take_json::<[u64; 2]>("range", "[0,24]")? {
            return Ok((
                Some("range"),
                up_to("range", first, last.saturating_add(1))?,
            ));
        }
        let [start, end, page, limit] = ["_start", "_end", "_page", "_limit"].map(|name| {
            self.take(name)
                .map(|text| read_position(name, &text))
                .transpose()
        });
        Ok(match (start?, end?, page?, limit?) {
            (start, Some(end), None, None) => {
                (Some("_end"), up_to("_end", start.unwrap_or(0), end)?)
            }
            (start, None, None, limit) => (limit.map(|_| "_limit"), (start.unwrap_or(0), limit)),
            (None, None, Some(0), _) => {
                return Err(Error::invalid_parameter("_page", "pages count from 1"));
            }
            (None, None, Some(page), limit) => {
                let len = limit.unwrap_or(pager.per_page());
                (
                    limit.map(|_| "_limit"),
                    ((page - 1).saturating_mul(len), Some(len)),
                )
            }
            (start, ..) => {
                return Err(Error::invalid_parameter(
                    start.map_or("_end", |_| "_start"),
                    "expected _start with _end or _limit, or else a _page from 1 with _limit",
                ));
            }
        })
    }

    fn take_order(&mut self, query: &mut GridQuery) -> Result<()> {
        // The provider sends one pair. More may follow it.
        let pairs: Vec<String> = self
            .take_json("sort", r#"["name","ASC"]"#)?
            .unwrap_or_default();
        for pair in pairs.chunks(2) {
            query.sort("sort", &pair[0], pair.get(1).map_or("asc", String::as_str))?;
        }
        let [names, directions] =
            ["_sort", "_order"].map(|name| self.0.remove(name).unwrap_or_default());
        let mut directions = directions.iter().flat_map(|all| all.split(','));
        for name in names.iter().flat_map(|all| all.split(',')) {
            query.sort("_sort", name, directions.next().unwrap_or("asc"))?;
        }
        Ok(())
    }

    /// In the json-server style any other name is a filter, so one that we passed over would give wrong rows.
    fn take_filters(mut self, pager: &Pager, query: &mut GridQuery) -> Result<()> {
        if let Some(name) = ["embed", "_embed", "_expand"]
            .into_iter()
            .find(|name| self.0.contains_key(*name))
        {
            return Err(Error::invalid_parameter(
                name,
                "related records cannot be embedded",
            ));
        }
        let filter: Map<String, Value> = self
            .take_json("filter", r#"{"country":"NO"}"#)?
            .unwrap_or_default();
        for (name, value) in &filter {
            read_filter(query, "filter", name, value)?;
        }
        let own = format!("{}[", pager.url_scheme().filter_key());
        for (name, values) in self
            .0
            .into_iter()
            .filter(|(name, _)| !name.starts_with(&own))
        {
            read_filter(query, &name, &name, &values.into())?;
        }
        Ok(())
    }
}

fn read_filter(query: &mut GridQuery, parameter: &str, name: &str, value: &Value) -> Result<()> {
    let all = match value {
        Value::String(text) if text.trim().is_empty() => return Ok(()),
        Value::Array(values) => &values[..],
        value => std::slice::from_ref(value),
    };
    let present = all.iter().filter(|value| !value.is_null());
    let values: Vec<String> = present.map(scalar).collect::<Option<_>>().ok_or_else(|| {
        let reason = format!(
            "the value of {} must be a text, a number, a boolean, null, or a list of those",
            quoted(name)
        );
        Error::invalid_parameter(parameter, reason)
    })?;
    let has_null = values.len() < all.len();
    if name == "q" {
        query.search(parameter, values.join(" "));
        return Ok(());
    }
    let mut endings = ENDINGS.iter().filter(|_| !query.has_field(name));
    let split =
        endings.find_map(|(ending, operator)| Some((name.strip_suffix(ending)?, *operator)));
    let (field_name, operator) = split.unwrap_or((name, Operator::Eq));
    let field = query.field(parameter, field_name)?;
    // The list's own refusal would name an operator, and this grammar has none.
    let test = |operator: Operator, values: Vec<String>| {
        if field.operators().contains(&operator) {
            return Ok(one(parameter, field, operator, values));
        }
        let asked = match (operator, &name[field_name.len()..]) {
            (Operator::In, _) => "several values".into(),
            (Operator::Null, _) => "null".into(),
            (_, "") => "an exact value".into(),
            (_, ending) => quoted(ending).to_string(),
        };
        let reason = format!("{} cannot be filtered by {asked}", quoted(field_name));
        Err(Error::invalid_parameter(parameter, reason))
    };
    let mut tests = match operator {
        Operator::Eq if values.len() > 1 => vec![test(Operator::In, values)?],
        _ => Result::from_iter(values.into_iter().map(|value| test(operator, vec![value])))?,
    };
    match operator {
        _ if !has_null => {}
        Operator::Eq | Operator::Ne => tests.push(test(
            Operator::Null,
            vec![(operator == Operator::Eq).to_string()],
        )?),
        // A form sends null for a bound that was cleared.
        _ if tests.is_empty() => return Ok(()),
        _ => {}
    }
    query.filter(match operator {
        Operator::Ne => FilterExpression::All(tests),
        _ => FilterExpression::Any(tests),
    });
    Ok(())
}
