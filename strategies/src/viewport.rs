//! A window that scrolls by items, not by pages.

use std::ops::Range;

use pagerkit_core::{Adapter, AsyncAdapter, Result, Window};

/// A window over `len` items that scrolls by any number of them and tracks a current one, for
/// terminals and virtual lists.
///
/// Items count from 0. The window never leaves the data and, unless it is empty, holds the current
/// item. With no items, the range is `0..0` and the current item is 0.
///
/// ```
/// # use pagerkit_strategies::Viewport;
/// let mut view = Viewport::new(100, 10);
/// view.scroll(9);
/// assert_eq!((view.range(), view.current()), (0..10, 9));
/// view.scroll(1);
/// assert_eq!((view.range(), view.current()), (1..11, 10));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Viewport {
    len: u64,
    height: u64,
    start: u64,
    current: u64,
    pinned: bool,
}

impl Viewport {
    /// Shows the first `height` of `len` items. The window stays still until the current item
    /// would leave it.
    pub fn new(len: u64, height: u64) -> Self {
        Self {
            len,
            height,
            start: 0,
            current: 0,
            pinned: false,
        }
    }

    /// Makes the window move with every scroll.
    #[must_use]
    pub fn pinned(mut self) -> Self {
        self.pinned = true;
        self
    }

    /// The items in view.
    pub fn range(&self) -> Range<u64> {
        self.start..self.start + self.height.min(self.len)
    }

    /// The current item.
    pub fn current(&self) -> u64 {
        self.current
    }

    /// How many items there are, in view or not.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// How many items the window has room for.
    pub fn height(&self) -> u64 {
        self.height
    }

    /// Moves the current item by `by`, which is negative to go back.
    pub fn scroll(&mut self, by: i64) {
        self.shift(by.into());
    }

    /// Scrolls to an item, or to the last if there are not that many.
    pub fn go_to(&mut self, item: u64) {
        self.shift(i128::from(item) - i128::from(self.current));
    }

    /// Goes to the first item.
    pub fn go_to_start(&mut self) {
        self.go_to(0);
    }

    /// Goes to the last item.
    pub fn go_to_end(&mut self) {
        self.go_to(u64::MAX);
    }

    /// Changes the window's height, and moves it as little as keeps the current item in view.
    pub fn resize(&mut self, height: u64) {
        self.height = height;
        self.settle();
    }

    /// Changes the number of items, as when the data grew or shrank.
    pub fn set_len(&mut self, len: u64) {
        self.len = len;
        self.settle();
    }

    /// The items in view, from any adapter. They are fewer if the source has shrunk.
    ///
    /// ```
    /// # use pagerkit_strategies::Viewport;
    /// let mut view = Viewport::new(5, 2);
    /// view.go_to_end();
    /// assert_eq!(view.fetch(vec!['a', 'b', 'c', 'd', 'e'])?, ['d', 'e']);
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn fetch<A: Adapter>(&self, mut source: A) -> Result<Vec<A::Item>> {
        match self.window() {
            Some(window) => window.check_fetched(source.fetch(window)?),
            None => Ok(Vec::new()),
        }
    }

    /// [`fetch`](Self::fetch), for an async source.
    pub fn fetch_async<A: AsyncAdapter>(
        &self,
        mut source: A,
    ) -> impl Future<Output = Result<Vec<A::Item>>> + Send + use<A> {
        let window = self.window();
        async move {
            match window {
                Some(window) => window.check_fetched(source.fetch(window).await?),
                None => Ok(Vec::new()),
            }
        }
    }

    fn window(&self) -> Option<Window> {
        let window = Window::new(self.start, self.height.min(self.len));
        (!window.is_empty()).then_some(window)
    }

    fn shift(&mut self, by: i128) {
        let moved = |from: u64| (i128::from(from) + by).clamp(0, u64::MAX.into()) as u64;
        self.current = moved(self.current).min(self.len.saturating_sub(1));
        if self.pinned || !self.range().contains(&self.current) {
            self.start = moved(self.start);
        }
        self.settle();
    }

    /// Brings the current item within the data, and the window around it.
    fn settle(&mut self) {
        self.current = self.current.min(self.len.saturating_sub(1));
        let lowest = self.current.saturating_sub(self.height.saturating_sub(1));
        let highest = self.current.min(self.len.saturating_sub(self.height));
        self.start = self.start.max(lowest).min(highest);
    }
}
