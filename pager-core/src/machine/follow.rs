//! What a walk needs of its run in order to follow a source.

use super::Run;
use crate::adapter::{AnyAdapter, keys};
use crate::sort::{Key, Seek};
use crate::{Error, ErrorKind, Result, Window};

impl Run {
    /// Readies a walk that will follow its source, and refuses a start that does not suit that.
    pub(crate) async fn open_to_follow<S: AnyAdapter>(&mut self, source: &mut S) -> Result<()> {
        self.check_has_cursors("following a source")?;
        self.open(source).await?;
        // Finding nothing is no mistake, whatever decorators say.
        self.walking = true;
        let order = self.seeking_order("cursor paging")?;
        let start = self.progress.as_ref().map(|progress| &progress.position);
        let fault = if order.terms().next().is_some_and(|first| first.descends()) {
            format!("to follow a source, sort it so that new items come last, and not by {order}")
        } else if start.is_some_and(|start| start.is_backward || start.last().is_some()) {
            "to follow a source, start at an end_cursor that is not from a range".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::Config, fault))
    }

    /// Lets go of any frozen view of the source, in which nothing new could be found.
    pub(crate) async fn refresh<S: AnyAdapter>(&mut self, source: &mut S) -> Result<()> {
        self.progress
            .iter_mut()
            .for_each(|progress| progress.position.snapshot = None);
        self.take_up(source).await
    }

    pub(crate) async fn last_key<S: AnyAdapter>(&self, source: &mut S) -> Result<Option<Key>> {
        let last = Seek::new(
            &self.seeking_order("cursor paging")?,
            None,
            Window::new(0, 1),
        )
        .reversed();
        Ok(keys(source, &last).await?.pop())
    }
}
