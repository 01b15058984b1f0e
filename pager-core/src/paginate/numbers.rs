//! Paging from numbers alone, for callers who fetch the rows themselves.

use crate::machine::Run;
use crate::strategy::Layout;
use crate::{Count, Error, ErrorKind, PageInfo, Pager, Request, Result, Window};

impl Pager {
    /// The offset and limit for a request.
    ///
    /// It is an error if they depend on the total, as they do when the last page can be merged.
    /// Use [`locate`](Self::locate) then.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// let window = Pager::new(10)?.window("/items?page=3")?;
    /// assert_eq!((window.offset(), window.len()), (20, 10));
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn window(&self, request: impl Into<Request>) -> Result<Window> {
        let mut run = Run::start(self, request.into())?;
        run.check_numbered()?;
        let cut = self.settings.cut(Layout::new(run.per_page, None));
        if !cut.strategy.needs_total() {
            run.enter_section(cut.layout)?;
        }
        let span = (!cut.strategy.needs_total()).then(|| cut.place(run.target).span);
        let Some(span) = span.filter(|span| span.absorb() == 0) else {
            return Err(self.needs_total("the offset and limit"));
        };
        let room = self.settings.max_items.saturating_sub(span.start());
        Ok(Window::new(span.start(), span.len().min(room)))
    }

    /// The page that a request names among `total` items, with its window and navigation.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// let page = Pager::new(10)?.locate(65, "/items?page=7")?;
    /// assert_eq!((page.window().offset(), page.window().len()), (60, 5));
    /// assert_eq!(page.link(2).url(), "/items?page=2");
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn locate(&self, total: u64, request: impl Into<Request>) -> Result<PageInfo> {
        let mut run = Run::start(self, request.into())?;
        run.count = Count::Exact;
        run.locate(total)
    }

    /// Like [`locate`](Self::locate), when you know only how many pages there are.
    ///
    /// The total is then unknown, and so is the last item of the last page.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// let page = Pager::new(10)?.locate_in_pages(7, "/items?page=2")?;
    /// assert_eq!(page.last_link().unwrap().url(), "/items?page=7");
    /// assert_eq!(page.total(), None);
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn locate_in_pages(
        &self,
        page_count: u64,
        request: impl Into<Request>,
    ) -> Result<PageInfo> {
        if self.settings.strategy.needs_total() {
            return Err(self.needs_total("the pages"));
        }
        let mut run = Run::start(self, request.into())?;
        run.count = Count::Exact;
        let cut = self.settings.cut(Layout::new(run.per_page, None));
        let last = page_count.checked_sub(1).map(|index| cut.page(index).span);
        let most_items = last.map_or(0, |span| span.start().saturating_add(span.capacity()));

        let mut info = run.locate(most_items)?;
        if page_count > 0 {
            info.total = None;
            if info.is_last() && most_items <= self.settings.max_items {
                info.len = None;
            }
        }
        Ok(info)
    }

    fn needs_total(&self, what: &str) -> Error {
        let strategy = &self.settings.strategy;
        let message = format!(
            "with {strategy:?}, {what} depend on the total; count first, then call Pager::locate"
        );
        Error::new(ErrorKind::NoTotal, message)
    }
}
