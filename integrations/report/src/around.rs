//! Finding the row that `around` names. Its key is read as a filter's value is, so it can be typed as it is shown.

use pagerkit_core::message::quoted;
use pagerkit_core::{Error, ErrorKind, Request, Result, Window};

use crate::Filter;
use crate::plan::{ReportPlan, test_of};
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
    /// Aims a request at the row whose key has these values, unless they are blank.
    pub(crate) fn around(
        &mut self,
        plan: &ReportPlan,
        texts: &[String],
        request: Request,
    ) -> Result<Request> {
        if texts.iter().all(|text| text.trim().is_empty()) {
            return Ok(request);
        }
        let parameter = self
            .definition()
            .around_key()
            .unwrap_or_default()
            .to_owned();
        let refuse = |reason: String| Error::invalid_parameter(&parameter, reason);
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
        for (at, text) in plan.key.iter().zip(texts) {
            let test = test_of(&plan.terms[*at], Filter::Eq, std::slice::from_ref(text))
                .map_err(refuse)?;
            only.filters.push((plan.terms[*at].clone(), test));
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
