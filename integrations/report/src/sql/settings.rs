//! What a report sets on a connection that it has borrowed, and how it gives the connection's own settings back.

use std::time::Duration;

use super::Flavor;
use super::cancellation::server_name;

const MARIADB: &str = "/*M!";
const MYSQL: &str = "/*!80000";

/// One statement for a transaction that has begun. Its first values are the connection's number and its server's name.
///
/// Each setting ends with the transaction, since a pooler may then give the connection to another client.
pub(super) fn on_postgres(limit: Option<Duration>, is_read_only: bool) -> String {
    // The first would leave out rows, and the second the digits of a float in an array.
    let mut settings = vec![
        ("gin_fuzzy_search_limit", "0".to_owned()),
        ("extra_float_digits", "3".into()),
    ];
    settings.extend(limit.map(|limit| ("statement_timeout", limit.as_millis().to_string())));
    settings.extend(is_read_only.then(|| ("transaction_read_only", "on".into())));
    let calls = settings
        .iter()
        .map(|(name, value)| format!(", set_config('{name}', '{value}', true)"));
    format!(
        "SELECT pg_backend_pid(), {}{}",
        server_name(Flavor::Postgres),
        String::from_iter(calls)
    )
}

/// A variable of MySQL's session, and the comment that shows it to only one of the two servers, if need be.
struct Variable {
    only_on: Option<&'static str>,
    name: &'static str,
    value: String,
}

fn variable(only_on: Option<&'static str>, name: &'static str, value: impl ToString) -> Variable {
    Variable {
        only_on,
        name,
        value: value.to_string(),
    }
}

/// The statement that changes the session, and the one that changes it back.
pub(super) fn on_mysql(limit: Option<Duration>, is_read_only: bool) -> (String, String) {
    // These would cut a result short, and give no error.
    let mut all = vec![
        variable(None, "sql_select_limit", u64::MAX),
        variable(
            None,
            "group_concat_max_len",
            "CAST(GREATEST(@@group_concat_max_len, 1048576) AS UNSIGNED)",
        ),
        variable(Some(MARIADB), "max_recursive_iterations", u32::MAX),
    ];
    if let Some(limit) = limit {
        // A statement's limit does not cover a delete on MySQL, and an export has a longer one.
        let seconds = limit.as_secs_f64().ceil();
        all.extend(
            ["lock_wait_timeout", "innodb_lock_wait_timeout"]
                .map(|name| variable(None, name, seconds)),
        );
        all.extend(time_limits(limit));
    }
    if is_read_only {
        all.extend([
            variable(Some(MARIADB), "tx_read_only", 1),
            variable(Some(MYSQL), "transaction_read_only", 1),
        ]);
    }
    (
        set(&all, |Variable { name, value, .. }| {
            format!("@pagerkit_{name} = @@{name}, {name} = {value}")
        }),
        set(&all, |Variable { name, .. }| {
            format!("{name} = @pagerkit_{name}, @pagerkit_{name} = NULL")
        }),
    )
}

/// Changes the time limit of a session that [`on_mysql`] has given one.
pub(super) fn mysql_limit(limit: Duration) -> String {
    set(&time_limits(limit), |Variable { name, value, .. }| {
        format!("{name} = {value}")
    })
}

fn time_limits(limit: Duration) -> [Variable; 2] {
    [
        variable(Some(MARIADB), "max_statement_time", limit.as_secs_f64()),
        variable(
            Some(MYSQL),
            "max_execution_time",
            limit.as_millis().min(u32::MAX.into()),
        ),
    ]
}

/// The last assignment does nothing but follow the comma.
fn set(all: &[Variable], assign: impl Fn(&Variable) -> String) -> String {
    let each = all.iter().map(|variable| match variable.only_on {
        Some(comment) => format!("{comment} {}, */ ", assign(variable)),
        None => format!("{}, ", assign(variable)),
    });
    format!("SET {}@pagerkit = NULL", String::from_iter(each))
}
