//! A report's own columns: those that it lists, and those that its other settings name.

use crate::definition::{ColumnSettings, Definition, LinkTemplate};
use crate::plan::sorted_name;
use crate::{Column, Group};

impl Definition {
    /// `names` are the source's columns. A loaded column replaces any with its key, but not its roles.
    pub(super) fn columns_among(
        &self,
        names: &[String],
        loaded: Option<Vec<ColumnSettings>>,
    ) -> Vec<ColumnSettings> {
        let mut columns: Vec<ColumnSettings> = match (&self.columns, &loaded) {
            (None, None) => return names.iter().map(|name| Column::new(name).0).collect(),
            (declared, _) => declared
                .iter()
                .flatten()
                .map(|column| column.0.clone())
                .collect(),
        };
        for mut column in loaded.iter().flatten().cloned() {
            let declared = self
                .columns
                .iter()
                .flatten()
                .find(|own| own.0.key == column.key);
            if let Some(Column(declared)) = declared {
                columns.retain(|own| own.key != column.key);
                column.roles = declared.roles.clone().or(column.roles);
            }
            columns.push(column);
        }
        let groups = Vec::from_iter(
            self.groups
                .iter()
                .flatten()
                .map(|group| group.0.by.as_str()),
        );
        let links = Vec::from_iter(
            columns
                .iter()
                .filter_map(|column| LinkTemplate::parse(column.link.as_ref()?).ok()),
        );
        let sorted = self
            .sort
            .iter()
            .flat_map(|sort| sort.split(','))
            .map(sorted_name);
        let dated = groups.iter().filter_map(|by| Some(by.rsplit_once(':')?.0));
        let captioned = Vec::from_iter(self.groups.iter().flatten().flat_map(Group::placeholders));
        let figured = captioned
            .iter()
            .filter_map(|name| Some(name.split_once(':')?.1));
        let unseen = Vec::from_iter(
            links
                .iter()
                .flat_map(LinkTemplate::names)
                .chain(sorted)
                .chain(dated)
                .chain(figured),
        );
        let missing = Vec::from_iter(
            names
                .iter()
                .filter(|name| columns.iter().all(|column| column.key != **name)),
        );
        let (leading, others): (Vec<&String>, Vec<&String>) = missing
            .into_iter()
            .partition(|name| groups.contains(&name.as_str()));
        let hidden = others
            .into_iter()
            .filter(|name| unseen.contains(&name.as_str()))
            .map(|name| Column::new(name).hidden(true).0);
        leading
            .into_iter()
            .map(|name| Column::new(name).0)
            .chain(columns)
            .chain(hidden)
            .collect()
    }
}
