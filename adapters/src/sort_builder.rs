//! The methods that every adapter's `Sort` has.

/// For a type whose `keys` field is its `SortKeys`. `fixed_nulls` is for a source that cannot move them.
macro_rules! sort_modifiers {
    () => {
        /// Puts the latest key's nulls first, in both directions.
        pub fn nulls_first(mut self) -> Self {
            self.keys = self.keys.nulls(pagerkit_core::sort::Nulls::First);
            self
        }

        /// Puts the latest key's nulls last, in both directions.
        pub fn nulls_last(mut self) -> Self {
            self.keys = self.keys.nulls(pagerkit_core::sort::Nulls::Last);
            self
        }

        $crate::sort_builder::sort_modifiers!(fixed_nulls);
    };
    (fixed_nulls) => {
        /// The order of a request that names none, such as `-date,name`. By default it is the unique key.
        pub fn default_order(mut self, order: &str) -> Self {
            self.keys = self.keys.default_order(order);
            self
        }

        /// The keys' public names.
        pub fn names(&self) -> impl Iterator<Item = &str> {
            self.keys.names()
        }
    };
}

pub(crate) use sort_modifiers;
