//! A cursor page for each of many parents. Each has a run of its own, and those that are alike seek together.

use std::collections::HashSet;

use super::Run;
use super::cursor::Progress;
use crate::adapter::AnyAdapter;
use crate::cursor::QueryDigest;
use crate::list::{ListState, Operator, SeekBatch, Value};
use crate::sort::{Order, Seek};
use crate::{Page, Pager, Request, Result};

/// A statement has a part for each. Databases limit those, and take long to plan many.
const LARGEST_BATCH: usize = 100;

/// A run that is ready for its one seek.
struct Member {
    /// Its place among the parents.
    at: usize,
    run: Run,
    parent: Value,
    seek: Seek,
}

pub(crate) async fn children<S: AnyAdapter>(
    pager: &Pager,
    source: &mut S,
    field: &str,
    parents: Vec<(String, Request)>,
) -> Result<Vec<Page<S::Item>>> {
    let requests = parents
        .into_iter()
        .map(|(parent, request)| request.filter(field, Operator::Eq, [parent]));
    let (mut waiting, mut pages) = (Vec::from_iter(requests.enumerate()), Vec::new());
    while let Some((at, request)) = waiting.first().cloned() {
        let mut leader = Run::start(pager, request.clone())?;
        leader.check_has_cursors("children")?;
        leader.choose_order(source).await?;
        let order = leader.seeking_order("children")?;
        let digest = leader.source_digest(source, &order).await?;
        let (members, rest) = gather(&leader, &order, digest, waiting)?;
        waiting = rest;
        if members.is_empty() {
            waiting.remove(0);
            pages.push((at, Run::start(pager, request)?.page(source).await?));
            continue;
        }
        let mut found = Vec::new();
        if let ([_, _, ..], Some(fields), Some(state)) =
            (&members[..], order.keys().fields(), leader.list_state())
        {
            match state.condition_of_siblings() {
                Some(condition) => source.narrow(&condition).await?,
                None => drop(source.choose_order(leader.sort.as_deref()).await?),
            }
            let batch = SeekBatch {
                field: fields.column(field)?.clone(),
                seeks: members
                    .iter()
                    .map(|member| (member.parent.clone(), member.seek.clone()))
                    .collect(),
            };
            found = source.seek_batch(&batch).await?;
        }
        let mut found = found.into_iter();
        for Member {
            at, mut run, seek, ..
        } in members
        {
            let found = found
                .next()
                .flatten()
                .map(|found| crate::adapter::checked(&seek, found))
                .transpose()?;
            run.narrow_again(source).await?;
            let page = run.cursor_page(source, found).await?;
            pages.push((at, run.with_extras(source, page).await?));
        }
    }
    pages.sort_by_key(|(at, _)| *at);
    Ok(pages.into_iter().map(|(_, page)| page).collect())
}

/// The requests that can seek together with the first, and then the rest. If the first needs more than a seek, there are none.
#[allow(clippy::type_complexity, reason = "it is one list, parted in two")]
fn gather(
    leader: &Run,
    order: &Order,
    digest: QueryDigest,
    waiting: Vec<(usize, Request)>,
) -> Result<(Vec<Member>, Vec<(usize, Request)>)> {
    let (mut members, mut rest, mut parents): (Vec<Member>, _, _) =
        (Vec::new(), Vec::new(), HashSet::new());
    let filters = leader.list_state().map(ListState::identity_of_siblings);
    for (at, request) in waiting {
        let has_room = members.len() < LARGEST_BATCH && (rest.is_empty() || !members.is_empty());
        let run = has_room
            .then(|| Run::start(&leader.pager, request.clone()))
            .transpose()?;
        let is_alike = |run: &Run| {
            (&run.sort, &run.request.identity, run.per_page)
                == (&leader.sort, &leader.request.identity, leader.per_page)
        };
        let member = run
            .filter(is_alike)
            .map(|run| run.into_member(at, order, digest))
            .transpose()?
            .flatten();
        let fits = |member: &Member| {
            member.run.list_state().map(ListState::identity_of_siblings) == filters
                && members.first().is_none_or(|first| first.seek.is_backward() == member.seek.is_backward())
                // To a database, texts that differ in case may be one parent.
                && parents.insert(member.parent.to_string().trim_end().to_lowercase())
        };
        match member.filter(fits) {
            Some(member) => members.push(member),
            None => rest.push((at, request)),
        }
    }
    Ok((members, rest))
}

impl Run {
    fn list_state(&self) -> Option<&ListState> {
        Some(
            &self
                .narrowing
                .as_ref()
                .filter(|narrowing| !narrowing.is_refused)?
                .state,
        )
    }

    /// Opens it with what another run has learnt of the source, unless it needs to ask more.
    fn into_member(
        mut self,
        at: usize,
        order: &Order,
        digest: QueryDigest,
    ) -> Result<Option<Member>> {
        self.order = Some(order.clone());
        self.read_list()?;
        let parent = self.list_state().and_then(ListState::parent).cloned();
        // A database may take `é` for `e`, and then only it can say whose a row is.
        let parent = parent.filter(|parent| parent.as_str().is_none_or(str::is_ascii));
        let is_plain = self.take_anchor()?.is_none()
            && self.order_of_cursor().is_none()
            && self.skip == 0
            && self.cursor.iter().all(|cursor| cursor.until.is_none());
        let Some(parent) = parent.filter(|_| is_plain) else {
            return Ok(None);
        };
        let query_digest = self.within_filters(digest);
        let position = self.read_cursor(order, query_digest)?;
        let is_settled = position.key_digest.is_none()
            && position
                .checkpoint
                .iter()
                .all(|each| *each == Default::default());
        let seek = position.seek(order, self.per_page.saturating_add(1));
        self.progress = Some(Progress {
            query_digest,
            position,
            wanted: None,
            is_range: false,
        });
        Ok(is_settled.then_some(Member {
            at,
            run: self,
            parent,
            seek,
        }))
    }
}
