//! One request's clauses, and the page that their rows make.
//!
//! The pager runs twice: once to learn which rows it wants, and once with those rows. So the caller's
//! driver can be sync or async, and borrow what it likes.

use std::fmt;

use pagerkit_core::sort::Order;
use pagerkit_core::{Adapter, Error, ErrorKind, Page, Pager, Request, Result, Window};

use super::{Limit, Sort};

/// The `ORDER BY` and limit clauses for one request, from [`Sort::clauses`]. It displays as both.
#[derive(Debug, Clone)]
pub struct Clauses {
    pager: Pager,
    request: Request,
    sort: Sort,
    order_by: String,
    limit: String,
    window: Window,
}

impl Clauses {
    pub(super) fn new(sort: &Sort, limit: &Limit, pager: &Pager, request: Request) -> Result<Self> {
        let mut rehearsal = OneWindow::<()>::new(sort, None);
        let outcome = pager.paginate(&mut rehearsal, &request);
        let window = match (rehearsal.asked, outcome) {
            (Some(window), _) => window,
            (None, Err(error))
                if error.kind() != ErrorKind::OutOfBounds
                    && error.kind() != ErrorKind::Redirect =>
            {
                return Err(error);
            }
            // The page is past `max_items`, so no row is used. Not every database takes a limit of 0.
            (None, _) => Window::new(0, 1),
        };
        let order = rehearsal.order.map_or_else(|| sort.0.order(None), Ok)?;
        Ok(Self {
            pager: pager.clone(),
            request,
            sort: sort.clone(),
            order_by: sort.order_by(&order),
            limit: limit.clause(window),
            window,
        })
    }

    /// Such as `ORDER BY name DESC, id DESC`.
    pub fn order_by(&self) -> &str {
        &self.order_by
    }

    /// Such as `LIMIT 26 OFFSET 50`.
    pub fn limit(&self) -> &str {
        &self.limit
    }

    /// The limit's numbers, for binding. It reaches a little past the page, to see if another follows.
    pub fn window(&self) -> Window {
        self.window
    }

    /// Makes the page from all the rows that the statement gave, and the total if you counted.
    ///
    /// It has no other rows, so bounds that would clamp to another page redirect to it.
    pub fn page<T>(&self, rows: Vec<T>, total: Option<u64>) -> Result<Page<T>> {
        let mut source = OneWindow::new(&self.sort, total);
        source.held = Some((self.window, rows));
        self.pager.paginate(source, &self.request)
    }
}

impl fmt::Display for Clauses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.order_by, self.limit)
    }
}

/// Gives the rows of one window, once, and notes what it is asked.
struct OneWindow<'a, T> {
    sort: &'a Sort,
    total: Option<u64>,
    held: Option<(Window, Vec<T>)>,
    order: Option<Order>,
    asked: Option<Window>,
}

impl<'a, T> OneWindow<'a, T> {
    fn new(sort: &'a Sort, total: Option<u64>) -> Self {
        Self {
            sort,
            total,
            held: None,
            order: None,
            asked: None,
        }
    }
}

impl<T> Adapter for OneWindow<'_, T> {
    type Item = T;

    fn fetch(&mut self, window: Window) -> Result<Vec<T>> {
        self.asked.get_or_insert(window);
        let held = self.held.take_if(|(held, _)| *held == window);
        let lacking = || {
            Error::new(
                ErrorKind::CannotRewind,
                "the page needs other rows than the clauses asked for",
            )
        };
        held.map(|(_, rows)| rows).ok_or_else(lacking)
    }

    fn total(&mut self) -> Result<Option<u64>> {
        Ok(self.total)
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        self.order = Some(self.sort.0.order(requested)?.without_far_end());
        Ok(self.order.clone())
    }
}
