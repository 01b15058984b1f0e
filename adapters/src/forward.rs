//! Methods that an adapter leaves to the one inside it.

/// `forward!(sync inner: total choose_order)` writes those methods of `Adapter` as calls on `self.inner`,
/// and `async` writes those of `AsyncAdapter`.
macro_rules! forward {
    ($kind:ident $field:tt: $($method:ident)*) => {
        $($crate::forward::forward!(@method $kind $field $method);)*
    };
    (@method $kind:ident $field:tt exact_len) => {
        fn exact_len(&self) -> Option<u64> {
            self.$field.exact_len()
        }
    };
    (@method $kind:ident $field:tt put_back) => {
        fn put_back(&mut self, unused: Vec<Self::Item>) {
            self.$field.put_back(unused);
        }
    };
    (@method $kind:ident $field:tt fetch) => {
        $crate::forward::forward!(@$kind $field 'f fetch(window: pagerkit_core::Window) Vec<Self::Item>);
    };
    (@method $kind:ident $field:tt total) => {
        $crate::forward::forward!(@$kind $field 'f total() Option<u64>);
    };
    (@method $kind:ident $field:tt total_for) => {
        $crate::forward::forward!(@$kind $field 'f total_for(count: pagerkit_core::Count) Option<pagerkit_core::Total>);
    };
    (@method $kind:ident $field:tt choose_order) => {
        $crate::forward::forward!(@$kind $field 'f choose_order(requested: Option<&'f str>) Option<pagerkit_core::sort::Order>);
    };
    (@method $kind:ident $field:tt seek) => {
        $crate::forward::forward!(@$kind $field 'f seek(seek: &'f pagerkit_core::sort::Seek) pagerkit_core::sort::Found<Self::Item>);
    };
    (@method $kind:ident $field:tt count_seek) => {
        $crate::forward::forward!(@$kind $field 'f count_seek(seek: &'f pagerkit_core::sort::Seek) Option<u64>);
    };
    (@method $kind:ident $field:tt seek_batch) => {
        #[cfg(feature = "list")]
        $crate::forward::forward!(@$kind $field 'f seek_batch(batch: &'f pagerkit_core::list::SeekBatch) Vec<Option<pagerkit_core::sort::Found<Self::Item>>>);
    };
    (@method $kind:ident $field:tt identity) => {
        $crate::forward::forward!(@$kind $field 'f identity() Option<String>);
    };
    (@method $kind:ident $field:tt diagnose) => {
        $crate::forward::forward!(@$kind $field 'f diagnose() Vec<pagerkit_core::checkup::Finding>);
    };
    (@method $kind:ident $field:tt narrow) => {
        #[cfg(feature = "list")]
        $crate::forward::forward!(@$kind $field 'f narrow(condition: &'f pagerkit_core::list::Condition) ());
    };
    (@method $kind:ident $field:tt count_facet) => {
        #[cfg(feature = "list")]
        $crate::forward::forward!(@$kind $field 'f count_facet(query: &'f pagerkit_core::list::FacetQuery) Vec<(pagerkit_core::list::Value, u64)>);
    };
    (@sync $field:tt $life:lifetime $method:ident($($argument:ident: $type:ty)?) $output:ty) => {
        #[allow(clippy::extra_unused_lifetimes, reason = "some arguments name it")]
        fn $method<$life>(&mut self, $($argument: $type)?) -> pagerkit_core::Result<$output> {
            self.$field.$method($($argument)?)
        }
    };
    (@async $field:tt $life:lifetime $method:ident($($argument:ident: $type:ty)?) $output:ty) => {
        fn $method<$life>(&$life mut self, $($argument: $type)?) -> pagerkit_core::BoxFuture<$life, pagerkit_core::Result<$output>> {
            self.$field.$method($($argument)?)
        }
    };
}

pub(crate) use forward;
