//! Turning the item or the value that a request names into a position.

use std::sync::Arc;

use super::Run;
use super::cursor::Wanted;
use crate::adapter::{AnyAdapter, Fetched, OffsetCertainty, count_seek, keys, look_up, seek};
use crate::cursor::{Checkpoint, CursorPosition};
use crate::message::quoted;
use crate::request::Anchor;
use crate::sort::{Found, Key, Order, Seek, Term};
use crate::strategy::RequestedPosition;
use crate::url::pairs;
use crate::{Error, ErrorKind, Result, Window};

const LONGEST_VALUE: usize = 2000;

/// The item that a numbered page must hold.
#[derive(Debug)]
pub(super) struct HeldItem {
    key: Key,
    offset: u64,
    certainty: OffsetCertainty,
    /// Whether it is the one that was asked for, and is known to be at `offset`.
    is_marked: bool,
}

impl HeldItem {
    pub(super) fn index_in(&self, window: Window) -> Option<usize> {
        let index = self.offset.checked_sub(window.offset())?;
        (self.is_marked && index < window.len()).then_some(index as usize)
    }
}

pub(super) fn cannot_seek() -> Error {
    let message = "around and start_from need a source that has sort keys and can seek both ways";
    Error::new(ErrorKind::Config, message)
}

impl Run {
    pub(super) fn around_key(&self) -> Option<&str> {
        #[cfg(feature = "list")]
        let is_list = self.narrowing.is_some();
        #[cfg(not(feature = "list"))]
        let is_list = false;
        self.pager.settings.url.around_key(is_list)
    }

    fn parameter_of(&self, anchor: &Anchor) -> &str {
        match anchor {
            Anchor::Item(_) => self.around_key().unwrap_or("around"),
            Anchor::Value(_) => self
                .pager
                .settings
                .url
                .start_from_key()
                .unwrap_or("start_from"),
        }
    }

    /// The call's anchor, or else the URL's. Links never carry that one, so it leaves the URL.
    pub(super) fn take_anchor(&mut self) -> Result<Option<Arc<Anchor>>> {
        let (settings, request) = (&self.pager.settings, &self.request);
        let names = [self.around_key(), settings.url.start_from_key()];
        let is_read = settings.decorators.iter().any(|each| each.reads_request());
        let [item, mut value] = names.map(|name| match name.filter(|_| is_read) {
            Some(name) => (pairs(&request.url().query, settings.url.separator()))
                .filter(|pair| pair.name() == name)
                .map(|pair| pair.value().into_owned())
                .collect(),
            None => Vec::new(),
        });
        let is_overridden = request.has_position() || request.cursor.is_some();
        let url = (!item.is_empty() || !value.is_empty())
            .then(|| request.url().changed(&settings.url, &names, &[]));
        let is_blank = |text: &String| text.trim().is_empty();
        let from_url = match item.iter().all(is_blank) {
            _ if is_overridden => None,
            true => value
                .pop()
                .filter(|text| !is_blank(text))
                .map(Anchor::Value),
            false => Some(Anchor::Item(item)),
        };
        self.request.url = url.map(Arc::new).or(self.request.url.take());
        // So a job can start from a value the first time, and from its saved cursor afterwards.
        let resumes = self
            .request
            .cursor
            .iter()
            .any(|cursor| !cursor.token.is_empty());
        let Some(anchor) = self
            .request
            .anchor
            .take()
            .filter(|_| !resumes)
            .or(from_url.map(Arc::new))
        else {
            return Ok(None);
        };
        let texts = match &*anchor {
            Anchor::Item(texts) => &texts[..],
            Anchor::Value(text) => std::slice::from_ref(text),
        };
        if texts
            .iter()
            .any(|text| text.len() > LONGEST_VALUE || text.contains('\0'))
        {
            let reason =
                format!("a value can have at most {LONGEST_VALUE} bytes, and no NUL character");
            return Err(Error::invalid_parameter(self.parameter_of(&anchor), reason));
        }
        Ok(Some(anchor))
    }

    /// The item with these unique values, and then up to `before` that precede it, the nearest first.
    pub(super) async fn item_and_earlier<S: AnyAdapter>(
        &self,
        source: &mut S,
        order: &Order,
        texts: &[String],
        before: u64,
    ) -> Result<Found<S::Item>> {
        if !order.goes_backward() {
            return Err(cannot_seek());
        }
        let parameter = self.around_key().unwrap_or("around");
        // A request gives the parts in the order of their declaration, whatever the sort.
        let mut parts = Vec::from_iter(order.terms().filter(Term::is_unique));
        parts.sort_by_key(Term::key);
        let joined = |texts: Vec<&str>| {
            Vec::from_iter(texts.into_iter().map(quoted).map(|text| text.to_string())).join(", ")
        };
        let names = || joined(parts.iter().map(Term::name).collect());
        let given = || joined(texts.iter().map(String::as_str).collect());
        if parts.len() != texts.len() {
            let reason = format!(
                "give one value for each part of the unique key: {}",
                names()
            );
            return Err(Error::invalid_parameter(parameter, reason));
        }
        let text_of =
            |term: Term<'_>| Some(&*texts[parts.iter().position(|part| part.key() == term.key())?]);
        let key = Key::of_texts(order.terms().map(text_of))?;
        let wanted =
            Seek::new(order, Some(key), Window::new(0, before.saturating_add(1))).reversed();
        let mut found =
            look_up(source, wanted.clone())
                .await
                .map_err(|error| match error.kind() {
                    ErrorKind::InvalidCursor => Error::invalid_parameter(
                        parameter,
                        format!(
                            "cannot read {} as a value of the unique key {}",
                            given(),
                            names()
                        ),
                    ),
                    _ => error,
                })?;
        match &found.items[..] {
            [] => {
                let message = format!("no item here has the key {}", given());
                return Err(Error::new(ErrorKind::NoSuchItem, message).of_parameter(parameter));
            }
            [(_, key)] if before > 0 => {
                let earlier =
                    (wanted.with_window(Window::new(0, before))).with_after(Some(key.clone()));
                found.items.extend(seek(source, &earlier).await?.items);
            }
            _ => {}
        }
        Ok(found)
    }

    /// The key of the last item that the order puts before a value of its first key.
    async fn key_before_value<S: AnyAdapter>(
        &self,
        source: &mut S,
        order: &Order,
        text: &str,
    ) -> Result<Option<Key>> {
        let first = order
            .terms()
            .next()
            .filter(|_| order.goes_backward())
            .ok_or_else(cannot_seek)?;
        if !order.has_lookup && order.terms().len() > 1 {
            let message = format!("this source cannot start from a value in the order {order}");
            return Err(Error::new(ErrorKind::Config, message));
        }
        for text in spellings(order, first, text) {
            let before = Seek::new(
                order,
                Some(Key::of_texts([Some(&*text)])?),
                Window::new(0, 1),
            );
            match keys(source, &before.by_value().reversed()).await {
                Err(error) if error.kind() == ErrorKind::InvalidCursor => {}
                found => return Ok(found?.pop()),
            }
        }
        Err(Error::invalid_parameter(
            self.parameter_of(&Anchor::Value(String::new())),
            why_unreadable(order, first, text),
        ))
    }

    /// Where the cursor page starts that has an anchor's item in its middle, or its value at the top.
    pub(super) async fn position_at<S: AnyAdapter>(
        &self,
        source: &mut S,
        order: &Order,
        anchor: &Anchor,
    ) -> Result<(CursorPosition, Option<Wanted>)> {
        let mut position = CursorPosition::default();
        let wanted = match anchor {
            Anchor::Value(text) => {
                position.key = self.key_before_value(source, order, text).await?;
                position.checkpoint = Some(Checkpoint::default());
                Some(Wanted::First)
            }
            Anchor::Item(texts) => {
                let before = (self.per_page - 1) / 2 + 1;
                let found = self.item_and_earlier(source, order, texts, before).await?;
                let mut keys = found.items.into_iter().map(|(_, key)| key);
                let own = keys.next();
                (position.key, position.snapshot) = (keys.nth(before as usize - 1), found.snapshot);
                own.map(Wanted::Key)
            }
        };
        Ok((position, wanted))
    }

    /// Aims a numbered page at the request's anchor, if it has one.
    pub(super) async fn hold_anchor<S: AnyAdapter>(&mut self, source: &mut S) -> Result<()> {
        let Some(anchor) = self.take_anchor()? else {
            return Ok(());
        };
        let order = self.order.clone().ok_or_else(cannot_seek)?;
        (self.target, self.below_first, self.section) = (RequestedPosition::FIRST, false, None);
        self.forget_route();
        let (own, last) = match &*anchor {
            Anchor::Item(texts) => {
                let mut found = self.item_and_earlier(source, &order, texts, 0).await?;
                (found.items.pop().map(|(_, key)| key), None)
            }
            Anchor::Value(text) => {
                let before = self.key_before_value(source, &order, text).await?;
                let first = Seek::new(&order, before.clone(), Window::new(0, 1));
                (keys(source, &first).await?.pop(), before)
            }
        };
        let is_marked = own.is_some();
        let Some(key) = own.or(last) else {
            return Ok(());
        };
        let max_items = self.pager.settings.max_items;
        let (offset, certainty) = self.offset_of(source, &order, &key, max_items).await?;
        if offset >= max_items {
            let message =
                format!("the item lies past the first {max_items}, which are all that have pages");
            return Err(
                Error::new(ErrorKind::NoSuchItem, message).of_parameter(self.parameter_of(&anchor))
            );
        }
        self.target = match self.pager.settings.strategy.starts_anywhere() {
            true => RequestedPosition::Index(offset / self.per_page),
            false => RequestedPosition::Offset(offset),
        };
        self.held = Some(HeldItem {
            key,
            offset,
            certainty,
            is_marked,
        });
        Ok(())
    }

    /// How many items come before a key, counted up to `most`.
    pub(super) async fn offset_of<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        order: &Order,
        key: &Key,
        most: u64,
    ) -> Result<(u64, OffsetCertainty)> {
        #[cfg(feature = "landmarks")]
        if let Some(found) = self
            .session(source)
            .await?
            .offset_by_landmarks(source, key)
            .await?
        {
            return Ok(found);
        }
        let before = Seek::new(order, Some(key.clone()), Window::new(0, most)).reversed();
        Ok((count_seek(source, &before).await?, OffsetCertainty::Certain))
    }

    /// Reads a window by seeking from the held item, so that the page has it whatever is written meanwhile.
    pub(super) async fn read_around_held<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        window: Window,
    ) -> Result<Option<Fetched<S::Item>>> {
        let (Some(held), Some(order)) = (&mut self.held, &self.order) else {
            return Ok(None);
        };
        let is_marked = std::mem::take(&mut held.is_marked);
        if !(window.offset()..window.end()).contains(&held.offset) {
            return Ok(None);
        }
        let mut start = None;
        if window.offset() > 0 {
            let before = held.offset - window.offset();
            let back = Seek::new(order, Some(held.key.clone()), Window::new(0, before + 1));
            start = keys(source, &back.reversed())
                .await?
                .into_iter()
                .nth(before as usize);
            if start.is_none() {
                return Ok(None);
            }
        }
        let found = seek(
            source,
            &Seek::new(order, start, Window::new(0, window.len())),
        )
        .await?;
        let (items, keys): (Vec<S::Item>, Vec<Key>) = found.items.into_iter().unzip();
        if let Some(index) = keys.iter().position(|key| *key == held.key) {
            (held.offset, held.is_marked) = (window.offset() + index as u64, is_marked);
        }
        Ok(Some(Fetched {
            items,
            keys,
            snapshot: found.snapshot,
            position: held.certainty,
        }))
    }
}

/// Why a text cannot be a value of the order's first key. A list can say what it expects.
#[cfg_attr(
    not(feature = "list"),
    expect(unused_variables, reason = "only a list knows its kinds")
)]
fn why_unreadable(order: &Order, first: Term<'_>, text: &str) -> String {
    let name = quoted(first.name());
    #[cfg(feature = "list")]
    if let Some(field) = order.keys().fields().and_then(|all| all.get(first.name()))
        && let Err(reason) = field.kind().parse(text)
    {
        return format!("for the sort key {name}, {reason}");
    }
    format!(
        "cannot read {} as a value of the sort key {name}",
        quoted(text)
    )
}

/// The ways to write a value, to be tried in turn. For a key that has times, a day stands for the first that the order reaches.
#[cfg_attr(
    not(feature = "list"),
    expect(unused_variables, reason = "only a list knows its kinds")
)]
fn spellings(order: &Order, first: Term<'_>, text: &str) -> Vec<String> {
    let day = text.trim();
    let fits = |(byte, form): (u8, u8)| byte == form || (form == b'0' && byte.is_ascii_digit());
    if day.len() != 10 || !day.bytes().zip("0000-00-00".bytes()).all(fits) {
        return vec![text.into()];
    }
    let time = format!(
        "{day}T{}",
        if first.descends() {
            "23:59:59.999999"
        } else {
            "00:00:00"
        }
    );
    #[cfg(feature = "list")]
    if let Some(field) = order
        .keys()
        .fields()
        .and_then(|fields| fields.get(first.name()))
    {
        let has_times = field.kind() == crate::list::ValueKind::Timestamp;
        return vec![if has_times { time } else { text.into() }];
    }
    vec![text.into(), format!("{time}Z"), time]
}
