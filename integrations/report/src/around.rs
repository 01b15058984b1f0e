//! Finding the row that `around` names. Its key is read as a filter's value is, so it can be typed as it is shown.

use pagerkit_core::message::quoted;
use pagerkit_core::{Error, ErrorKind, Request, Result, Window};

use crate::Filter;
use crate::plan::{Condition, FieldTerm, NamedTerm, ReportPlan};
use crate::rows::RawRow;
use crate::run::ReportRun;
use crate::sql::KeyValue;

pub(crate) fn no_such_row(texts: &[String]) -> Error {
    let key = Vec::from_iter(texts.iter().map(|text| quoted(text).to_string())).join(", ");
    Error::new(
        ErrorKind::NoSuchItem,
        format!("no row here has the key {key}"),
    )
}

impl ReportRun {
    /// A row's key, as [`around`](Self::around) reads it.
    pub(crate) fn key_texts(&self, plan: &ReportPlan, raw: &RawRow) -> Vec<String> {
        let places = self.shape.unique().filter_map(|field| {
            let term = FieldTerm::value(self.shape.converted(field).unwrap_or(field));
            plan.terms.iter().position(|known| *known == term)
        });
        places
            .map(|at| plan.present(at, &raw[at]).to_string())
            .collect()
    }

    /// Aims a request at the row whose key has these values, unless they are blank.
    pub(crate) fn around(
        &mut self,
        plan: &ReportPlan,
        parameter: &str,
        texts: &[String],
        request: Request,
    ) -> Result<Request> {
        if texts.iter().all(|text| text.trim().is_empty()) {
            return Ok(request);
        }
        let refuse = |reason: String| Error::invalid_parameter(parameter, reason);
        if plan.key.is_empty() {
            return Err(refuse(
                "these rows have no unique key, since they are groups or their source has none"
                    .into(),
            ));
        }
        if texts.len() != plan.key.len() {
            return Err(refuse(format!(
                "give one value for each column of the key, which has {}",
                plan.key.len()
            )));
        }
        let mut only = plan.clone();
        for (field, text) in self.shape.unique().zip(texts) {
            let named = NamedTerm::of(self.shape.converted(field).unwrap_or(field));
            only.filters.push(Condition::new(
                parameter,
                named,
                Filter::Eq,
                std::slice::from_ref(text),
            )?);
        }
        self.check(&only)?;
        let row = self
            .rows(&only)?
            .fetch(Window::new(0, 1))?
            .pop()
            .ok_or_else(|| no_such_row(texts))?;
        // The pager's unique key may have more than the report's, such as a rowid.
        let mut unique = plan.order.iter().filter(|sorted| sorted.is_unique);
        unique.try_fold(request, |request, sorted| {
            Ok(request.around(KeyValue(row[sorted.at].clone()).to_text()?))
        })
    }
}
