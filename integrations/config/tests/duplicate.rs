//! A binary of its own, since two plugins with one name spoil every config in it.

use pagerkit_core::decorator::Decorator;

macro_rules! twins {
    ($($module:ident)*) => {$(
        mod $module {
            #[derive(Debug, serde::Deserialize)]
            struct Twin {}

            impl super::Decorator for Twin {}

            pagerkit_core::register!(Decorator for Twin { name: "acme.twin", summary: "", example: "" });
        }
    )*};
}

twins!(one other);

#[test]
fn a_repeated_name_is_found_when_config_is_loaded() {
    assert_eq!(
        pagerkit_config::from_toml("").unwrap_err().to_string(),
        r#"config: the decorator "acme.twin" is registered twice, by duplicate::one and by duplicate::other"#,
    );
}
