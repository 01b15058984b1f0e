//! Tells the engines that compile their templates that a widget is HTML already.

/// Each type displays as escaped HTML.
macro_rules! trusted {
    ($(<$($parameter:ident)?> $type:ty),*) => {$(
        #[cfg(feature = "askama-016")]
        impl<$($parameter)?> askama::filters::HtmlSafe for $type {}

        #[cfg(feature = "maud-027")]
        impl<$($parameter)?> maud::Render for $type {
            fn render(&self) -> maud::Markup {
                maud::PreEscaped(self.to_string())
            }
        }
    )*};
}

trusted!(<> crate::Nav<'_>, <> crate::Widget<'_>);
#[cfg(feature = "cursor")]
trusted!(<> crate::NeighbourLinks<'_>);
#[cfg(feature = "list")]
trusted!(<Row> crate::ListTable<'_, Row>);

/// So that `html!` can give a table's cell.
#[cfg(feature = "maud-027")]
impl From<maud::Markup> for crate::Content {
    fn from(markup: maud::Markup) -> Self {
        crate::Markup::trusted(markup.into_string()).into()
    }
}
