//! Builder methods that only store a setting, and the users' functions that settings hold.

use std::fmt;
use std::sync::Arc;

/// Each method sets the field of its name, in what `self.edit()` gives.
macro_rules! setters {
    ($($(#[$doc:meta])* $form:ident $name:ident: $type:ty;)*) => {$(
        $crate::definition::setters::setters!(@$form $(#[$doc])* $name: $type);
    )*};
    (@plain $(#[$doc:meta])* $name:ident: $type:ty) => {
        $(#[$doc])*
        pub fn $name(mut self, $name: $type) -> Self {
            self.edit().$name = Some($name);
            self
        }
    };
    (@into $(#[$doc:meta])* $name:ident: $type:ty) => {
        $(#[$doc])*
        pub fn $name(mut self, $name: impl Into<$type>) -> Self {
            self.edit().$name = Some($name.into());
            self
        }
    };
    (@list $(#[$doc:meta])* $name:ident: $type:ty) => {
        $(#[$doc])*
        pub fn $name(mut self, $name: impl IntoIterator<Item = impl Into<$type>>) -> Self {
            self.edit().$name = Some($name.into_iter().map(Into::into).collect());
            self
        }
    };
}

pub(super) use setters;

/// A user's function, in a struct that derives `Debug`.
pub(crate) struct Callback<F: ?Sized>(pub(crate) Arc<F>);

impl<F: ?Sized> Clone for Callback<F> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<F: ?Sized> fmt::Debug for Callback<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a function")
    }
}
