//! Finding an item and the one on each side of it.

use super::Run;
use crate::adapter::{AnyAdapter, seek};
use crate::request::Anchor;
use crate::sort::Seek;
use crate::{Count, Error, ErrorKind, Neighbours, Result, Total, Window};

impl Run {
    pub(crate) async fn neighbours<S: AnyAdapter>(
        mut self,
        source: &mut S,
    ) -> Result<Neighbours<S::Item>> {
        self.choose_order(source).await?;
        let order = self.seeking_order("neighbours")?;
        let anchor = self.take_anchor()?;
        let Some(Anchor::Item(texts)) = anchor.as_deref() else {
            let message = "neighbours needs a request that names an item, by around";
            return Err(match self.around_key() {
                Some(key) => Error::invalid_parameter(key, "give the item's unique key"),
                None => Error::new(ErrorKind::Config, message),
            });
        };
        let mut found = self
            .item_and_earlier(source, &order, texts, 1)
            .await?
            .items
            .into_iter();
        let ((item, key), prev) = (
            found.next().expect("a missing item is an error"),
            found.next(),
        );
        let after = Seek::new(&order, Some(key.clone()), Window::new(0, 1));
        let next = seek(source, &after).await?.items.pop();
        let (mut position, mut total) = (None, None);
        if self.request.wants_position {
            let (offset, _) = self.offset_of(source, &order, &key, u64::MAX).await?;
            if self.count == Count::None {
                self.count = Count::Exact;
            }
            self.count_as_set(source).await?;
            // Rows can change between the two counts, and "18 of 17" would be absurd.
            let at_least = offset + 1 + u64::from(next.is_some());
            total = self
                .counted
                .total()
                .map(|total| match total.value() < at_least {
                    true => Total::AtLeast(at_least),
                    false => total,
                });
            position = Some(offset + 1);
        }
        let around = texts
            .iter()
            .filter_map(|text| Some((self.around_key()?.to_owned(), text.clone())));
        let around = around.collect();
        Ok(Neighbours {
            item,
            prev: prev.map(|(item, _)| item),
            next: next.map(|(item, _)| item),
            position,
            total,
            around,
            pager: self.pager,
            request: self.request,
        })
    }
}
