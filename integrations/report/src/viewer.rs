//! Who is looking at a report.

use std::any::Any;
use std::sync::Arc;

use crate::Value;

/// What the application knows of a request's user. A mounted report finds it in the request's
/// extensions, and without one the viewer has no roles.
///
/// ```
/// # use pagerkit_report::Viewer;
/// let viewer = Viewer::new().role("manager").condition("Invoice.shop = ?", [7]);
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Viewer {
    pub(crate) roles: Vec<String>,
    pub(crate) conditions: Vec<(String, Vec<Value>)>,
    pub(crate) scope: Option<String>,
    own: Vec<Arc<dyn Any + Send + Sync>>,
}

impl Viewer {
    /// A viewer with no roles, who sees every row.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a role.
    pub fn role(mut self, role: impl Into<String>) -> Self {
        self.roles.push(role.into());
        self
    }

    /// Adds an SQL condition that all rows must meet, in pages, figures, drop-downs, exports and deletes.
    pub fn condition(
        mut self,
        sql: impl Into<String>,
        binds: impl IntoIterator<Item = impl Into<Value>>,
    ) -> Self {
        self.conditions
            .push((sql.into(), binds.into_iter().map(Into::into).collect()));
        self
    }

    /// Carries a value of your own, such as the user, to [`Report::delete_with`](crate::Report::delete_with).
    pub fn with<T: Any + Send + Sync>(mut self, value: T) -> Self {
        self.own.push(Arc::new(value));
        self
    }

    /// The latest value of this type that [`with`](Self::with) was given.
    ///
    /// ```
    /// # use pagerkit_report::Viewer;
    /// struct UserId(u32);
    /// assert_eq!(Viewer::new().with(UserId(7)).get::<UserId>().unwrap().0, 7);
    /// ```
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.own.iter().rev().find_map(|value| value.downcast_ref())
    }

    /// Names the database and the tenant, for cached totals and landmarks.
    pub fn scope(mut self, scope: impl Into<String>) -> Self {
        self.scope = Some(scope.into());
        self
    }
}
