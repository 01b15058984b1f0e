//! The same reports on each database and driver.

mod access;
mod around;
mod check_up;
mod database;
mod deletes;
mod groups;
mod guest;
mod measures;
mod model;
mod sources;
mod sqlite_types;
mod tables;
mod types;
mod values;

macro_rules! on {
    ($(#[$attribute:meta])* $name:ident: $open:expr) => {
        mod $name {
            use crate::database::Database;

            on!(@each [$(#[$attribute])*] $open;
                model::random_questions_equal_the_model
                groups::figures_cover_whole_groups_at_any_page_size
                groups::decimals_sum_exactly
                groups::groups_follow_the_collation
                sources::each_kind_of_source_gives_the_same_rows
                values::filters_take_text_as_text
                values::each_type_is_shown_sorted_and_filtered
                around::a_row_is_found_by_its_key_as_that_is_shown
                values::odd_names_and_keys_work
                sources::rows_with_no_key_are_paged_once_and_refuse_cursors
                sources::a_key_is_unique_under_its_own_collation
                sources::a_cursor_is_bound_to_the_rows_and_not_to_their_look
                sources::a_key_that_repeats_refuses_cursors
                sources::sql_means_what_it_says_or_is_refused
                sources::only_needed_joins_are_made
                sources::a_table_that_is_reached_twice_is_named_by_the_way
                access::forbidden_fields_do_not_exist
                groups::aggregates_are_declared_inferred_or_loaded
                sources::a_slow_query_is_refused_and_frees_its_connection
                access::roles_follow_a_column_however_it_is_reached
                groups::the_top_groups_are_the_same_everywhere
                access::deletes_stay_within_the_report
                check_up::each_sortable_column_is_given_an_index_that_serves_it
                check_up::a_key_that_repeats_is_a_fault
                sources::a_long_export_has_each_row_once
                types::a_shown_value_finds_its_row_and_sorts_as_the_database_does
                types::keys_of_the_database_s_own_types_keep_their_order_and_their_index
                types::columns_with_odd_names_and_very_many_columns_are_reachable
                guest::a_connection_is_left_as_it_was_found
                guest::a_changed_schema_is_noticed_at_once
                guest::a_statement_ends_with_its_client
                guest::a_lock_is_waited_for_only_until_the_time_limit
                guest::wide_rows_are_exported_but_too_large_a_page_is_refused
                measures::arithmetic_equals_the_model
                measures::groups_can_stand_in_the_order_of_their_subtotals
                measures::a_dimension_joins_by_using_and_its_sums_are_explained
                deletes::a_delete_does_what_its_confirmation_showed_once
            );
        }
    };
    (@each $attributes:tt $open:expr; $($module:ident::$test:ident)*) => {$(
        on!(@one $attributes $open; $module $test);
    )*};
    (@one [$(#[$attribute:meta])*] $open:expr; $module:ident $test:ident) => {
        #[test]
        $(#[$attribute])*
        fn $test() {
            let _entered = crate::database::RUNTIME.enter();
            crate::$module::$test(&$open);
        }
    };
}

on!(sqlite: Database::sqlite(false));
on!(sqlite_async: Database::sqlite(true));
on!(rusqlite: Database::rusqlite());

#[cfg(feature = "servers")]
mod servers {
    on!(#[ignore = "needs PostgreSQL: see scripts/with-servers"] postgres: Database::postgres(false));
    on!(#[ignore = "needs PostgreSQL: see scripts/with-servers"] postgres_async: Database::postgres(true));
    on!(#[ignore = "needs MariaDB: see scripts/with-servers"] mariadb: Database::mariadb(false));
    on!(#[ignore = "needs MariaDB: see scripts/with-servers"] mariadb_async: Database::mariadb(true));
    on!(#[ignore = "needs MySQL: see scripts/with-servers"] mysql: Database::mysql(false));
    on!(#[ignore = "needs MySQL: see scripts/with-servers"] mysql_async: Database::mysql(true));
    on!(#[ignore = "compiles sqlx, so it runs with the servers"] sqlite_sqlx: Database::sqlite(false).through_sqlx());
    on!(#[ignore = "needs PostgreSQL: see scripts/with-servers"] postgres_sqlx: Database::postgres(false).through_sqlx());
    on!(#[ignore = "needs MariaDB: see scripts/with-servers"] mariadb_sqlx: Database::mariadb(false).through_sqlx());
    on!(#[ignore = "needs MySQL: see scripts/with-servers"] mysql_sqlx: Database::mysql(false).through_sqlx());
    on!(#[ignore = "needs PostgreSQL: see scripts/with-servers"] sea_orm: Database::sea_orm());
    on!(#[ignore = "needs PostgreSQL: see scripts/with-servers"] tokio_postgres: Database::tokio_postgres());
}

#[cfg(feature = "servers")]
#[tokio::test]
#[ignore = "needs PostgreSQL: see scripts/with-servers"]
async fn blocking_the_runtime_of_an_async_source_is_an_error_and_not_a_hang() {
    use pagerkit::report::{Report, Source};

    let url = std::env::var("POSTGRES_URL").unwrap();
    let pool = sqlx::PgPool::connect(&url).await.unwrap();
    let connect = async move || {
        let (client, connection) = tokio_postgres::connect(&url, tokio_postgres::NoTls).await?;
        tokio::spawn(connection);
        Ok::<_, tokio_postgres::Error>(client)
    };
    let report = Report::select("SELECT 1 AS n");
    for source in [Source::sqlx(pool), Source::tokio_postgres(connect)] {
        let error = report.check(&source).unwrap_err().to_string();
        assert!(error.contains("check_async"), "{error}");
        report.check_async(&source).await.unwrap();
    }
}
