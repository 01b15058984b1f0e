//! A query's own placeholders, which ours must follow without taking their places.

use std::sync::Arc;

use pagerkit_core::{Error, ErrorKind, Result};

use crate::sql::planner::{Dialect, RecentSelects, Select};

/// The query, if its database is known and each of its placeholders has a bind.
pub(super) fn checked(
    sql: &str,
    dialect: &Result<Dialect, String>,
    recent: Option<&RecentSelects>,
    binds: usize,
) -> Result<Arc<Select>> {
    let unknown = |name: &String| {
        Error::new(
            ErrorKind::Config,
            format!("cannot write SQL for the database {name}"),
        )
    };
    let select = RecentSelects::read(recent, sql, *dialect.as_ref().map_err(unknown)?)?;
    let places = select.outline.binds.iter().map(|at| &sql[*at..]);
    let wanted = match select.dialect.numbered_binds {
        true => places
            .filter_map(|text| leading_number(&text[1..]))
            .max()
            .unwrap_or(0),
        false => places.filter(|text| text.starts_with('?')).count(),
    };
    if wanted != binds {
        let message =
            format!("the query's placeholders take {wanted} values, but it was given {binds}");
        return Err(Error::new(ErrorKind::Config, message));
    }
    Ok(select)
}

/// Writes SQLite's `?` and `?2` as `$1` and `$2`, numbering them as sqlx does.
#[cfg(feature = "sqlx-09")]
pub(crate) fn numbered(sql: &str) -> String {
    let (mut written, mut copied, mut anonymous) = (String::new(), 0, 0);
    for token in crate::sql::planner::tokens::tokens(sql, Dialect::SQLITE)
        .iter()
        .filter(|token| token.is("?"))
    {
        // SQLite would read `LIKE$1` as one word, and `$1AND` too.
        written += &sql[copied..token.at];
        written += " $";
        copied = token.at + 1;
        if leading_number(&sql[copied..]).is_none() {
            anonymous += 1;
            written += &format!("{anonymous} ");
        }
    }
    written + &sql[copied..]
}

fn leading_number(text: &str) -> Option<usize> {
    text.split(|c: char| !c.is_ascii_digit())
        .next()?
        .parse()
        .ok()
}
