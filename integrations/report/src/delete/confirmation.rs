//! What a confirmation shows, and how a delete is held to it: the same rows, and only once.

use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::sync::{Arc, Mutex, PoisonError};

use pagerkit_core::Result;

use super::DeleteForm;
use crate::address::Address;
use crate::http::random_token;
use crate::lines::Line;
use crate::plan::ReportPlan;
use crate::rows::RawRow;
use crate::run::ReportRun;
use crate::sql::Consequence;
use crate::table::Table;
use crate::view::{Block, HtmlTable, Question, RowsForm, View};

const MOST_REMEMBERED: usize = 1024;

/// The rows that a delete is for, and what it does to others.
pub(super) struct Doomed {
    pub(super) rows: Vec<RawRow>,
    pub(super) consequences: Vec<Consequence>,
}

/// It is the same on each server, unlike a `RandomState`'s.
fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

impl Doomed {
    /// A digest of what is shown, and a token that tells this confirmation from a later one of the same rows.
    pub(super) fn receipt(&self, plan: &ReportPlan) -> Result<String> {
        Ok(format!("{}.{}", self.digest(plan), random_token()?))
    }

    pub(super) fn is_as(&self, plan: &ReportPlan, receipt: &str) -> bool {
        receipt.split('.').next() == Some(&self.digest(plan))
    }

    /// A computed column is left out, since one such as an age changes by itself.
    fn digest(&self, plan: &ReportPlan) -> String {
        let cells = plan
            .cells
            .iter()
            .enumerate()
            .filter(|(at, cell)| cell.is_shown || plan.level_of(*at).is_some());
        let stored =
            cells.filter(|(_, cell)| cell.term.plain_field().is_some_and(|field| field.is_stored));
        let places = Vec::from_iter(
            stored
                .map(|(_, cell)| cell.at)
                .chain(plan.key.iter().copied()),
        );
        let rows = self.rows.iter().map(|raw| {
            hash(Vec::from_iter(
                places.iter().map(|at| format!("{:?}", raw[*at])),
            ))
        });
        format!(
            "{:016x}",
            rows.fold(hash(&self.consequences), u64::wrapping_add)
        )
    }
}

/// The latest confirmations that were posted, each with whether it has been carried out.
#[derive(Clone, Default)]
pub(crate) struct Confirmations(Arc<Mutex<VecDeque<(u64, IsDone)>>>);

type IsDone = Arc<Mutex<bool>>;

impl Confirmations {
    /// A second click waits for the first, and then has its success.
    pub(super) fn once(
        &self,
        posted: &DeleteForm,
        delete: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        if posted.shown.is_none() {
            return delete();
        }
        let entry = self.entry(hash((&posted.shown, &posted.tokens)));
        let mut is_done = entry.lock().unwrap_or_else(PoisonError::into_inner);
        if !*is_done {
            delete()?;
            *is_done = true;
        }
        Ok(())
    }

    fn entry(&self, key: u64) -> IsDone {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, entry)) = all.iter().find(|(known, _)| *known == key) {
            return entry.clone();
        }
        let entry = IsDone::default();
        all.truncate(MOST_REMEMBERED - 1);
        all.push_front((key, entry.clone()));
        entry
    }
}

impl ReportRun {
    pub(super) fn confirmation(
        &self,
        mut plan: ReportPlan,
        doomed: Doomed,
        posted: &DeleteForm,
        address: &Address,
    ) -> Result<View> {
        let receipt = doomed.receipt(&plan)?;
        let lines = Vec::from_iter(doomed.rows.iter().map(|raw| Line::ungrouped(plan.row(raw))));
        plan.levels
            .iter()
            .for_each(|level| plan.cells[level.cell].is_shown = true);
        let (table, mut view) = (Table::new(self, plan).ungrouped(), self.report.empty_view());
        let warnings = doomed.consequences.iter().map(
            |Consequence {
                 table: name,
                 is_deleted,
                 rows,
             }| {
                let count = rows.map_or("?".into(), |rows| {
                    self.definition().locale().decimal(&rows.to_string())
                });
                let word = if *is_deleted {
                    "also_deletes"
                } else {
                    "also_changes"
                };
                table
                    .words()
                    .fill(word, &[("count", &count), ("table", name)])
            },
        );
        let question = Some(Question {
            tokens: &posted.tokens,
            receipt,
            warnings: warnings.collect(),
        });
        let html = HtmlTable::new(&table, view.title(), &lines, 0);
        view.set(
            Block::Table,
            RowsForm {
                html,
                address,
                csrf: &posted.csrf,
                question,
            },
        );
        Ok(view)
    }
}
