//! DataTables' server-side processing.

use std::collections::BTreeMap;

use pagerkit_core::list::Operator;
use pagerkit_core::{AsyncAdapter, Error, Pager, Request, Result};
use pagerkit_web::ResponseParts;
use serde::Serialize;
use serde_json::{Value, json};

use super::query::{GridQuery, one, read_position, scalar, total_of};
use super::{check_len, json_response, logged};

/// Parts of a name that carry a filter which we do not read: extensions, and a search of some columns only.
const UNSUPPORTED: [&str; 5] = [
    "searchBuilder",
    "searchPanes",
    "[columnControl]",
    "search[groups]",
    "search[groupsFixed]",
];

/// A column takes about seven.
const MOST_PARAMETERS: usize = 10_000;

/// A longer name is none of DataTables'.
const LONGEST_NAME: usize = 200;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Answer<T> {
    draw: u64,
    records_total: u64,
    records_filtered: u64,
    data: Vec<T>,
}

pub(super) async fn respond<A: AsyncAdapter<Item: Serialize>>(
    pager: &Pager,
    source: A,
    request: Request,
    body: &[u8],
) -> ResponseParts {
    let parameters = Parameters::read(&request, body);
    // It is echoed, so it must be a number. DataTables drops an answer whose number is behind its own.
    let draw = parameters
        .iter()
        .find_map(|all| all.get("draw").parse::<u64>().ok());
    let answer = async { answer(pager, source, request, parameters?, draw.unwrap_or(0)).await };
    answer.await.unwrap_or_else(|error| {
        let (status, words) = logged(&error);
        let mut body =
            json!({ "recordsTotal": 0, "recordsFiltered": 0, "data": [], "error": words });
        if let Some(draw) = draw {
            body["draw"] = draw.into();
        }
        // DataTables shows `error` only from a response that succeeded.
        ResponseParts::new(
            if status < 500 { 200 } else { status },
            "application/json",
            body.to_string(),
        )
    })
}

async fn answer<A: AsyncAdapter<Item: Serialize>>(
    pager: &Pager,
    mut source: A,
    request: Request,
    parameters: Parameters,
    draw: u64,
) -> Result<ResponseParts> {
    let mut query = GridQuery::new(pager, &mut source, &request).await?;
    parameters.check_supported()?;
    parameters.read_order(&mut query)?;
    parameters.read_filters(&mut query)?;
    query.search("search", parameters.terms("search")?.join(" "));
    let start = match parameters.get("start") {
        "" => 0,
        start => read_position("start", start)?,
    };
    let len = match parameters.get("length") {
        "" => Some(pager.per_page()),
        "-1" => None,
        len => Some(read_position("length", len)?),
    };
    let is_narrowed = query.is_narrowed;
    let rows = query
        .rows(pager, &mut source, Some("length"), (start, len))
        .await?;
    let records_filtered = rows.total.value();
    let records_total = match is_narrowed {
        true => total_of(pager, &mut source, request)
            .await?
            .value()
            .max(records_filtered),
        false => records_filtered,
    };
    json_response(
        200,
        &Answer {
            draw,
            records_total,
            records_filtered,
            data: rows.items,
        },
    )
}

/// The values by their names in a form, such as `order[0][dir]`.
struct Parameters(BTreeMap<String, String>);

impl Parameters {
    fn read(request: &Request, body: &[u8]) -> Result<Self> {
        check_len(body)?;
        let mut all = Self(
            form_urlencoded::parse(request.query().as_bytes())
                .into_owned()
                .collect(),
        );
        if body.trim_ascii_start().starts_with(b"{") {
            let json = serde_json::from_slice(body)
                .map_err(|error| Error::invalid_parameter("body", error))?;
            all.add_json("", &json);
        } else {
            for (name, value) in form_urlencoded::parse(body) {
                all.add(&name, value.into());
            }
        }
        if all.0.len() > MOST_PARAMETERS {
            return Err(Error::invalid_parameter(
                "body",
                format!("it can have at most {MOST_PARAMETERS} values"),
            ));
        }
        Ok(all)
    }

    fn add_json(&mut self, name: &str, value: &Value) {
        let mut add = |key: &str, value: &Value| match name {
            "" => self.add_json(key, value),
            _ => self.add_json(&format!("{name}[{key}]"), value),
        };
        match value {
            _ if name.len() > LONGEST_NAME => {}
            Value::Object(entries) => entries.iter().for_each(|(key, value)| add(key, value)),
            Value::Array(values) => (0_usize..)
                .zip(values)
                .for_each(|(at, value)| add(&at.to_string(), value)),
            value => scalar(value)
                .into_iter()
                .for_each(|text| self.add(name, text)),
        }
    }

    /// Past the limit they are refused anyway, so no more are kept.
    fn add(&mut self, name: &str, value: String) {
        if self.0.len() <= MOST_PARAMETERS {
            self.0.insert(name.into(), value);
        }
    }

    fn get(&self, name: &str) -> &str {
        self.0.get(name).map_or("", String::as_str)
    }

    /// The names of a list's entries, such as `order[0]`, in their order.
    fn entries(&self, list: &str) -> Vec<String> {
        let start = format!("{list}[");
        let inside = self
            .0
            .range(start.clone()..)
            .map_while(|(name, _)| name.strip_prefix(&start));
        let indexes = inside.filter_map(|rest| rest.split_once(']')?.0.parse::<u64>().ok());
        let indexes = std::collections::BTreeSet::from_iter(indexes);
        indexes.iter().map(|at| format!("{list}[{at}]")).collect()
    }

    /// An extension sends its settings even while it filters nothing, so only a value counts.
    fn check_supported(&self) -> Result<()> {
        let is_setting = |name: &str| {
            ["[logic]", "[type]", "[mask]"]
                .iter()
                .any(|end| name.ends_with(end))
                || name.contains("[columns]")
        };
        let asks = |name: &str, value: &str| match name.ends_with("[logic]") {
            true => ["empty", "notEmpty"].contains(&value),
            // A blank choice of a list asks for the empty cells.
            false if name.starts_with("searchPanes[") || name.contains("[columnControl][list]") => {
                true
            }
            false => !value.is_empty() && !is_setting(name) && !name.starts_with("searchPanes_"),
        };
        let mut given = self.0.iter().filter(|(name, value)| asks(name, value));
        match given.find(|(name, _)| UNSUPPORTED.iter().any(|part| name.contains(part))) {
            Some((name, _)) => Err(Error::invalid_parameter(
                name,
                "this kind of search is not supported",
            )),
            None => Ok(()),
        }
    }

    /// A column's field is its `name`, or else its `data`.
    fn field_of(&self, column: &str) -> &str {
        match self.get(&format!("{column}[name]")) {
            "" => self.get(&format!("{column}[data]")),
            name => name,
        }
    }

    fn read_order(&self, query: &mut GridQuery) -> Result<()> {
        let columns = self.entries("columns");
        for entry in self.entries("order") {
            let column = format!("columns[{}]", self.get(&format!("{entry}[column]")));
            match self.get(&format!("{entry}[dir]")) {
                // A third click on a heading takes its order away.
                "" => {}
                _ if !columns.contains(&column) => {
                    return Err(Error::invalid_parameter(
                        &entry,
                        "its column is not among those of the request",
                    ));
                }
                // It orders by the first column unless told otherwise, even if that holds only buttons.
                _ if self.field_of(&column).is_empty()
                    && self.get(&format!("{column}[orderable]")) == "false" => {}
                direction => query.sort(&entry, self.field_of(&column), direction)?,
            }
        }
        Ok(())
    }

    fn read_filters(&self, query: &mut GridQuery) -> Result<()> {
        for column in self.entries("columns") {
            let parameter = format!("{column}[search]");
            for term in self.terms(&parameter)? {
                let field = query.field(&parameter, self.field_of(&column))?;
                let operator = if field.operators().contains(&Operator::Contains) {
                    Operator::Contains
                } else {
                    Operator::Eq
                };
                query.filter(one(&parameter, field, operator, [term]));
            }
        }
        Ok(())
    }

    /// What is typed in a search box, and its fixed searches.
    fn terms(&self, search: &str) -> Result<Vec<&str>> {
        let typed = self.get(&format!("{search}[value]")).trim();
        if !typed.is_empty() && self.get(&format!("{search}[regex]")) == "true" {
            return Err(Error::invalid_parameter(
                search,
                "regular expressions are not supported",
            ));
        }
        let fixed = self.entries(&format!("{search}[fixed]"));
        let fixed = Vec::from_iter(
            fixed
                .iter()
                .map(|entry| self.get(&format!("{entry}[term]")).trim()),
        );
        // DataTables sends a function as this word, and a regular expression as it is written.
        let is_code = |term: &&str| {
            *term == "function"
                || (term.starts_with('/')
                    && term[1..]
                        .trim_end_matches(['g', 'i', 'm', 's', 'u'])
                        .ends_with('/'))
        };
        if fixed.iter().any(is_code) {
            return Err(Error::invalid_parameter(
                search,
                "a fixed search must be a text, and no function or regular expression",
            ));
        }
        Ok([typed]
            .into_iter()
            .chain(fixed)
            .filter(|term| !term.is_empty())
            .collect())
    }
}
