//! AG Grid's infinite row model, with its text, number and date filters.

use pagerkit_core::list::{FieldInfo, FilterExpression, Operator, ValueKind};
use pagerkit_core::message::quoted;
use pagerkit_core::{AsyncAdapter, Error, Pager, Request, Result};
use pagerkit_web::ResponseParts;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::query::{GridQuery, one, scalar, up_to};
use super::{check_len, json_response};

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase", expecting = "an object")]
struct Parameters {
    start_row: u64,
    end_row: Option<u64>,
    sort_model: Option<Vec<SortModel>>,
    filter_model: Option<Map<String, Value>>,
    row_group_cols: Vec<Value>,
    pivot_mode: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an object with colId and sort")]
struct SortModel {
    col_id: String,
    sort: String,
    r#type: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Answer<T> {
    rows: Vec<T>,
    /// The exact total, or -1 to have the grid ask on.
    last_row: i128,
}

pub(super) async fn respond<A: AsyncAdapter<Item: Serialize>>(
    pager: &Pager,
    source: A,
    request: Request,
    body: &[u8],
) -> ResponseParts {
    // The grid has no error form but `failCallback`, for which any failed response will do.
    answer(pager, source, request, body)
        .await
        .unwrap_or_else(|error| ResponseParts::from_error(&error))
}

async fn answer<A: AsyncAdapter<Item: Serialize>>(
    pager: &Pager,
    mut source: A,
    request: Request,
    body: &[u8],
) -> Result<ResponseParts> {
    check_len(body)?;
    let asked: Parameters = match body {
        [] => Parameters::default(),
        body => {
            serde_json::from_slice(body).map_err(|error| Error::invalid_parameter("body", error))?
        }
    };
    if asked.pivot_mode || !asked.row_group_cols.is_empty() {
        return Err(Error::invalid_parameter(
            "body",
            "groups and pivots are not supported",
        ));
    }
    let mut query = GridQuery::new(pager, &mut source, &request).await?;
    for term in asked.sort_model.iter().flatten() {
        if let Some(kind) = term.r#type.as_deref().filter(|kind| *kind != "default") {
            return Err(Error::invalid_parameter(
                "sortModel",
                format!("a sort of type {} is not supported", quoted(kind)),
            ));
        }
        query.sort("sortModel", &term.col_id, &term.sort)?;
    }
    for (column, model) in asked.filter_model.iter().flatten() {
        let field = query.field("filterModel", column)?;
        query.filter(
            ColumnFilter {
                parameter: format!("filterModel.{column}"),
                field,
            }
            .read(model)?,
        );
    }
    let end = asked
        .end_row
        .unwrap_or(asked.start_row.saturating_add(pager.per_page()));
    let rows = query
        .rows(
            pager,
            &mut source,
            asked.end_row.map(|_| "endRow"),
            up_to("endRow", asked.start_row, end)?,
        )
        .await?;
    json_response(
        200,
        &Answer {
            rows: rows.items,
            last_row: rows.total.exact().map_or(-1, i128::from),
        },
    )
}

struct ColumnFilter<'a> {
    parameter: String,
    field: &'a FieldInfo,
}

impl ColumnFilter<'_> {
    fn read(&self, model: &Value) -> Result<FilterExpression> {
        let Some(conditions) = model["conditions"].as_array() else {
            return self.condition(model);
        };
        let conditions = conditions
            .iter()
            .map(|condition| self.condition(condition))
            .collect::<Result<_>>()?;
        match model["operator"].as_str() {
            Some("AND") => Ok(FilterExpression::All(conditions)),
            Some("OR") => Ok(FilterExpression::Any(conditions)),
            _ => Err(self.refuse("its operator must be AND or OR")),
        }
    }

    /// Nulls and the ends of a range pass as they do in the grid's own filters, by default.
    fn condition(&self, model: &Value) -> Result<FilterExpression> {
        use FilterExpression::{All, Any, Not};

        let kind = model["filterType"].as_str().unwrap_or("text");
        let (from, to) = match kind {
            "text" | "number" | "bigint" => ("filter", "filterTo"),
            "date" => ("dateFrom", "dateTo"),
            _ => {
                return Err(self.refuse(&format!(
                    "a filter of type {} is not supported",
                    quoted(kind)
                )));
            }
        };
        let test = |operator: Operator, key: &str| {
            let value = scalar(&model[key])
                .ok_or_else(|| self.refuse(&format!("it needs a value as {key}")))?;
            // Unless it knows that a column has no times, the grid sends a day as its midnight.
            let day = [" 00:00:00", "T00:00:00"]
                .iter()
                .find_map(|time| value.strip_suffix(time));
            Ok::<_, Error>(match (self.field.kind(), model[key].as_f64()) {
                (ValueKind::Integer, Some(number)) if number.fract() != 0.0 => {
                    self.with_fraction(operator, number)
                }
                (ValueKind::Date, _) => self.test(operator, day.unwrap_or(&value)),
                _ => self.test(operator, &value),
            })
        };
        Ok(match model["type"].as_str().unwrap_or_default() {
            "equals" => test(Operator::Eq, from)?,
            "notEqual" if kind == "text" => Any([test(Operator::Ne, from)?]
                .into_iter()
                .chain(self.null())
                .collect()),
            "notEqual" => test(Operator::Ne, from)?,
            "contains" => test(Operator::Contains, from)?,
            "notContains" => Not(test(Operator::Contains, from)?.into()),
            "startsWith" => test(Operator::StartsWith, from)?,
            "endsWith" => test(Operator::EndsWith, from)?,
            "lessThan" => test(Operator::Lt, from)?,
            "lessThanOrEqual" => test(Operator::Le, from)?,
            "greaterThan" => test(Operator::Gt, from)?,
            "greaterThanOrEqual" => test(Operator::Ge, from)?,
            "inRange" => All(vec![test(Operator::Gt, from)?, test(Operator::Lt, to)?]),
            "blank" => self.blank(),
            "notBlank" => Not(self.blank().into()),
            truth @ ("true" | "false") => self.test(Operator::Eq, truth),
            "empty" => All(Vec::new()),
            other => {
                return Err(self.refuse(&format!("the option {} is not supported", quoted(other))));
            }
        })
    }

    /// The grid lets any number be typed, even for a field of whole ones.
    fn with_fraction(&self, operator: Operator, number: f64) -> FilterExpression {
        match operator {
            Operator::Gt | Operator::Le => self.test(operator, &number.floor().to_string()),
            Operator::Ge | Operator::Lt => self.test(operator, &number.ceil().to_string()),
            Operator::Eq => FilterExpression::Any(Vec::new()),
            Operator::Ne => FilterExpression::Not(self.blank().into()),
            _ => self.test(operator, &number.to_string()),
        }
    }

    fn blank(&self) -> FilterExpression {
        let empty = (self.field.kind() == ValueKind::Text).then(|| self.test(Operator::Eq, ""));
        FilterExpression::Any(self.null().into_iter().chain(empty).collect())
    }

    fn null(&self) -> Option<FilterExpression> {
        self.field
            .is_nullable()
            .then(|| self.test(Operator::Null, "true"))
    }

    fn test(&self, operator: Operator, value: &str) -> FilterExpression {
        one(&self.parameter, self.field, operator, [value])
    }

    fn refuse(&self, reason: &str) -> Error {
        Error::invalid_parameter(&self.parameter, reason)
    }
}
