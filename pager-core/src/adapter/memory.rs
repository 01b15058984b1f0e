//! Vectors and slices as sources. The orphan rule keeps these impls beside the traits.

use crate::{Adapter, AsyncAdapter, Result, Window};

macro_rules! in_memory {
    ($(#[$doc:meta])* [$($generics:tt)*] $source:ty => $item:ty, $take:expr) => {
        $(#[$doc])*
        impl<$($generics)*> Adapter for $source {
            type Item = $item;

            fn fetch(&mut self, window: Window) -> Result<Vec<$item>> {
                Ok(window.slice(self).iter().map($take).collect())
            }

            fn total(&mut self) -> Result<Option<u64>> {
                Ok(Adapter::exact_len(self))
            }

            fn exact_len(&self) -> Option<u64> {
                Some(self.len() as u64)
            }
        }

        impl<$($generics)*> AsyncAdapter for $source
        where
            $item: Send,
            Self: Send,
        {
            crate::ready_adapter_methods!();
        }
    };
}

in_memory! {
    /// Pages hold clones of the items.
    [T: Clone] Vec<T> => T, T::clone
}

in_memory! {
    /// Pages hold references to the items.
    ['a, T] &'a [T] => &'a T, std::convert::identity
}

in_memory! {
    /// Pages hold references to the items.
    ['a, T] &'a Vec<T> => &'a T, std::convert::identity
}
