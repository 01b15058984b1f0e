//! The labels of a table's heads, feet and total.

use super::{Cell, Line, Table};
use crate::definition::Caption;
use crate::{GroupStyle, Row};

impl Table {
    /// The label of a head, a foot or the total. A head or a foot that has none is not drawn.
    pub fn label(&self, line: &Line) -> Option<Cell> {
        match line {
            Line::Head {
                level,
                group,
                is_continued,
            } => {
                let mut head = self.head(*level, group)?;
                head.0.note = is_continued.then(|| self.words().say("continued").into());
                Some(head)
            }
            Line::Row { .. } => None,
            Line::Foot { level, group } => self.foot(*level, group),
            Line::Total { group } if self.plan.counts_rows => Some(
                format!(
                    "{} ({})",
                    self.words().say("total"),
                    self.named(group, "count")
                )
                .into(),
            ),
            Line::Total { .. } => Some(self.words().say("total").to_owned().into()),
        }
    }

    fn head(&self, level: usize, group: &Row) -> Option<Cell> {
        let own = self.plan.levels.get(level)?;
        if let Some(caption) = &own.head {
            return Some(self.caption(caption, group));
        }
        let (label, value) = (
            &self.plan.cells[own.cell].label,
            self.value(own.cell, &group.values[level]),
        );
        (own.style == GroupStyle::Heading).then(|| format!("{label}: {value}").into())
    }

    fn foot(&self, level: usize, group: &Row) -> Option<Cell> {
        let own = self.plan.levels.get(level).filter(|own| own.has_foot)?;
        if let Some(caption) = &own.foot {
            return Some(self.caption(caption, group));
        }
        let value = self.value(own.cell, &group.values[level]);
        let mut label = format!("{}: {value}", self.words().say("subtotal"));
        if self.plan.counts_rows || self.plan.cells.iter().all(|cell| cell.figure.is_none()) {
            label += &format!(" ({})", self.named(group, "count"));
        }
        Some(label.into())
    }

    fn caption(&self, caption: &Caption, group: &Row) -> Cell {
        match caption {
            Caption::Template(template) => template
                .fill(|name| Some(self.named(group, name)))
                .unwrap_or_default()
                .into(),
            Caption::Drawn(draw) => (draw.0)(group).into(),
        }
    }

    /// A group's value or aggregate. It is blank if the viewer lacks that field.
    fn named(&self, group: &Row, name: &str) -> String {
        let keys = group.values.len() - self.plan.figures.len();
        match group.names.iter().position(|known| known == name) {
            Some(level) if level < keys => {
                self.value(self.plan.levels[level].cell, &group.values[level])
            }
            Some(at) => self.aggregate(at - keys, group),
            None => String::new(),
        }
    }
}
