//! Trying each order of a source, before its visitors do.

use crate::adapter::{AnyAdapter, Asynchronous, Synchronous, fetch, poll_once, seek};
use crate::checkup::{Checkup, Finding, FindingKind};
use crate::sort::{Key, KeyError, Order, Seek};
use crate::{Adapter, AsyncAdapter, Count, Error, ErrorKind, Pager, PagingKind, Result, Window};

/// Past this, a deep page is planned as any deeper one is.
const DEEPEST: u64 = 5000;

/// A key to seek from, with a row to step to and a row to skip to on each side.
const NEIGHBOURS: u64 = 5;

impl Pager {
    /// Tries the source's default order, and each sort key in both directions: the first page, a deep page and
    /// a seek each way. Of a list, it tries each filter's field and each facet. A SQL source also looks at its tables and its plans. Nothing is changed.
    ///
    /// Call it in a test or as the program starts. It judges the rows that are there, so give it realistic ones.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// let checkup = Pager::new(20)?.check_up(vec![1, 2, 3]);
    /// assert!(checkup.is_clean(), "{checkup}");
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn check_up<A: Adapter>(&self, source: A) -> Checkup {
        poll_once(Trial::of(self).all(&mut Synchronous(source)))
    }

    /// [`check_up`](Self::check_up), for an async source.
    pub fn check_up_async<A: AsyncAdapter>(
        &self,
        source: A,
    ) -> impl Future<Output = Checkup> + Send + use<A> {
        let trial = Trial::of(self);
        async move { trial.all(&mut Asynchronous(source)).await }
    }
}

struct Trial {
    per_page: u64,
    /// Otherwise a source that cannot seek is at no fault.
    must_seek: bool,
    deep_offset: Option<u64>,
    findings: Vec<Finding>,
}

impl Trial {
    fn of(pager: &Pager) -> Self {
        Self {
            per_page: pager.per_page(),
            must_seek: pager.paging() == PagingKind::Cursor || pager.has_bookmarks(),
            deep_offset: None,
            findings: Vec::new(),
        }
    }

    async fn all<S: AnyAdapter>(mut self, source: &mut S) -> Checkup {
        if let Err(error) = self.each_order(source).await {
            self.findings.push(error.into());
        }
        Checkup::from_iter(self.findings)
    }

    async fn each_order<S: AnyAdapter>(&mut self, source: &mut S) -> Result<()> {
        let Some(default) = source.choose_order(None).await? else {
            if self.must_seek {
                let message = "cursors and bookmarks need a source that has sort keys and can seek";
                return Err(Error::new(ErrorKind::Config, message));
            }
            return self.one_order(source, None).await;
        };
        let mut requests: Vec<Option<String>> = vec![None];
        for name in default.keys().names() {
            requests.extend([Some(name.to_owned()), Some(format!("-{name}"))]);
        }
        let mut tried: Vec<Order> = Vec::new();
        for requested in requests {
            let order = source.choose_order(requested.as_deref()).await?;
            let Some(order) = order.filter(|order| !tried.contains(order)) else {
                continue;
            };
            let earlier = self.findings.len();
            if let Err(error) = self.one_order(source, Some(&order)).await {
                self.findings.push(error.into());
            }
            let own = self.findings.split_off(earlier);
            let own = Checkup::from_iter(own).findings().to_vec();
            let named = own.into_iter().map(|finding| match finding.kind() {
                // It spoils every order, whichever showed it.
                FindingKind::NotUnique => finding,
                _ => finding.in_order(order.to_string()),
            });
            self.findings.extend(named);
            tried.push(order);
        }
        #[cfg(feature = "list")]
        for field in default
            .keys()
            .fields()
            .into_iter()
            .flat_map(|fields| fields.iter())
        {
            if let Err(error) = one_field(source, field).await {
                let message = format!(
                    "the list's field {} fails: {error}",
                    crate::message::quoted(field.name())
                );
                self.findings.push(Error::new(error.kind(), message).into());
            }
        }
        Ok(())
    }

    async fn one_order<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        order: Option<&Order>,
    ) -> Result<()> {
        let found = source.diagnose().await?;
        let is_explained = (found.iter()).any(|finding| finding.kind() == FindingKind::Ambiguous);
        self.findings.extend(found);
        if is_explained {
            return Ok(());
        }
        let deep = self.deep_offset(source).await?;
        // A source that is read once cannot go back into the first page.
        for (start, offset) in [(0, 0), (deep.max(self.per_page), deep)] {
            fetch(source, Window::new(start, self.per_page)).await?;
            let Some(order) = order else { continue };
            match seeks_at(source, order, offset).await {
                Err(error) if error.kind() == ErrorKind::Config && !self.must_seek => {}
                sought => sought?,
            }
        }
        Ok(())
    }

    async fn deep_offset<S: AnyAdapter>(&mut self, source: &mut S) -> Result<u64> {
        if let Some(offset) = self.deep_offset {
            return Ok(offset);
        }
        let total = source.total_for(Count::Capped(2 * DEEPEST)).await?;
        let offset = total.map_or(DEEPEST, |total| DEEPEST.min(total.value() / 2));
        Ok(*self.deep_offset.insert(offset))
    }
}

/// A mistake in the expression of a filter would show only when a visitor used it.
#[cfg(feature = "list")]
async fn one_field<S: AnyAdapter>(source: &mut S, field: &crate::list::FieldInfo) -> Result<()> {
    use crate::list::{Condition, FacetQuery, Test};

    if field.is_custom() || (field.operators().is_empty() && !field.is_searchable()) {
        return Ok(());
    }
    source.choose_order(None).await?;
    source
        .narrow(&Condition::Field(field.name().into(), Test::Null(false)))
        .await?;
    fetch(source, Window::new(0, 1)).await?;
    if field.is_facet() {
        source.count_facet(&FacetQuery::new(field, None)).await?;
    }
    source.choose_order(None).await.map(drop)
}

/// Reads a few rows by their offset, and then seeks from the middle one to each of the others.
async fn seeks_at<S: AnyAdapter>(source: &mut S, order: &Order, offset: u64) -> Result<()> {
    let by_offset = Seek::new(order, None, Window::new(offset, NEIGHBOURS));
    let keys: Vec<Key> = (seek(source, &by_offset).await?.items.into_iter())
        .map(|(_, key)| key)
        .collect();
    let middle = keys.len() / 2;
    for (at, expected) in keys.iter().enumerate() {
        if at == middle || (at < middle && !order.goes_backward()) {
            continue;
        }
        let window = Window::new(at.abs_diff(middle) as u64 - 1, 1);
        let ahead = Seek::new(order, Some(keys[middle].clone()), window);
        let toward = if at < middle { ahead.reversed() } else { ahead };
        let found = source.seek(&toward).await?.items;
        if found.first().is_none_or(|(_, key)| key != expected) {
            return Err(Error::adapter(KeyError::Inexact));
        }
    }
    Ok(())
}
