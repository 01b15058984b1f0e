//! SQL text, with advice of our own for what is not.

use sqlx::SqlSafeStr;

/// Whatever is `SqlSafeStr`. It is sealed: this module is private.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not SQL text that sqlx trusts",
    note = "if it is a `QueryBuilder`, or from `query_as` or `query_as!`, import `pagerkit::sqlx::PagedDsl` and call `.paged(&pool)` on it",
    note = "if it is text that is built at run time, make sure that it holds no user's input, and wrap it in `sqlx::AssertSqlSafe`"
)]
pub trait SqlText {
    fn into_string(self) -> String;
}

#[diagnostic::do_not_recommend]
impl<T: SqlSafeStr> SqlText for T {
    fn into_string(self) -> String {
        self.into_sql_str().as_str().to_owned()
    }
}
