//! The values of a request that only the database can judge.

use pagerkit_core::Result;
use pagerkit_core::list::Comparison;

use crate::Value;
use crate::mistake::Mistake;
use crate::plan::{Condition, ReportPlan, refusal};
use crate::run::ReportRun;
use crate::source::OpenSource;
use crate::sql::Test;

impl ReportRun {
    /// Has the database look at the values that a plan cannot check by itself.
    pub(crate) fn check(&mut self, plan: &ReportPlan) -> Result<()> {
        plan.conditions()
            .try_for_each(|condition| self.check_values(condition))
    }

    fn check_values(
        &mut self,
        Condition {
            parameter,
            named,
            test,
        }: &Condition,
    ) -> Result<()> {
        let column = self
            .shape
            .flavor()
            .and_then(|flavor| named.term.expression(flavor));
        if let (OpenSource::Sql(session), Some(column)) = (&mut self.connection, column) {
            let refuse = |(text, reason): (&str, String)| {
                Mistake::new("wrong_value", reason)
                    .field(&named.label)
                    .value(text, None)
            };
            column
                .check(session, test)
                .map_err(|wrong| refuse(wrong).into_error(parameter))?;
        }
        // A text that is no value of its kind is a slip, unless a row that the viewer can see has it.
        for value in test
            .values()
            .into_iter()
            .filter(|value| matches!(value, Value::RawText(_)))
        {
            let mut holders = ReportPlan::sample(self.names(), [named.term.clone()].into_iter());
            let test = Test::Compare(Comparison::Eq, value.clone());
            holders.filters.push(Condition {
                parameter: parameter.clone(),
                named: named.clone(),
                test,
            });
            if let Some(mistake) = refusal(named, &value.to_string())
                && self.values(&holders, 1)?.is_empty()
            {
                return Err(mistake.into_error(parameter));
            }
        }
        Ok(())
    }
}
