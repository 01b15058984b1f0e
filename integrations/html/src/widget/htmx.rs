//! The attributes that htmx and `pagerkit.js` read. Without [`Style::htmx`](crate::Style::htmx), there are none.

use std::fmt::{self, Display, Write};

use super::RenderContext;
use crate::escape::Escaped;
use crate::{Element, Message};

/// htmx 4 would swap in an error's body, and push its URL. htmx 2 does neither.
const IGNORE_ERRORS: &str = r#" hx-status:4xx="swap:none push:false replace:false" hx-status:5xx="swap:none push:false replace:false""#;

/// A link whose page joins the ones that are shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Load {
    Prev,
    Next,
    NextOnSight,
}

impl RenderContext<'_> {
    /// Has htmx show the page at `url` in this one's place.
    pub(crate) fn swap_by_htmx(&self, out: &mut String, url: impl Display) -> fmt::Result {
        let Some(target) = self.style.htmx.as_ref().map(Escaped) else {
            return Ok(());
        };
        // As with plain links, a fragment says where to scroll to, and a later click cancels an earlier one.
        let url = url.to_string();
        let show = if url.contains('#') { "" } else { " show:top" };
        write!(
            out,
            r#" hx-get="{}" hx-target="{target}" hx-select="{target}" hx-swap="outerHTML{show}" hx-push-url="true"{IGNORE_ERRORS}"#,
            Escaped(url),
        )?;
        // htmx 2 would cut this selector at a colon.
        match target.0.contains(':') {
            true => Ok(()),
            false => write!(out, r#" hx-sync="{target}:replace""#),
        }
    }

    /// After a swap, htmx gives the focus to the element that has the id of the one that had it.
    pub(super) fn focus_id(&self, out: &mut String, name: impl Display) -> fmt::Result {
        match self.style.htmx {
            Some(_) => write!(out, r#" id="{}""#, self.id(&name.to_string())),
            None => Ok(()),
        }
    }

    /// The same for what is a link on other pages, such as Next on the last. Tab passes it by.
    pub(super) fn focus_id_of_text(&self, out: &mut String, name: impl Display) -> fmt::Result {
        self.focus_id(out, name)?;
        out.write_str(self.style.htmx.as_ref().map_or("", |_| r#" tabindex="-1""#))
    }

    /// Marks a widget for the script, and gives it the words that it may need.
    pub(super) fn data_for_script(&self, out: &mut String) -> fmt::Result {
        if self.style.htmx.is_none() {
            return Ok(());
        }
        let key = self.page.pager().url_scheme().query_key();
        let [failed, retry] =
            [Message::Failed, Message::Retry].map(|message| Escaped(self.words.text(message, &[])));
        write!(
            out,
            r#" data-pk="{}" data-pk-shown="{}" data-pk-failed="{failed}" data-pk-retry="{retry}" data-pk-class="{}""#,
            Escaped(key.unwrap_or_default()),
            Escaped(self.summary_text()),
            self.theme.of_element(Element::Error),
        )
    }

    pub(super) fn load(&self, out: &mut String, load: Load) -> fmt::Result {
        let (link, relation, opposite, message) = match load {
            Load::Prev => (self.page.prev_link(), "prev", "next", Message::LoadPrev),
            _ => (self.page.next_link(), "next", "prev", Message::More),
        };
        let Some(url) = link.map(Escaped) else {
            return Ok(());
        };
        self.open_outer(out, "<a", Element::Button)?;
        write!(out, r#" href="{url}" rel="{relation}""#)?;
        if let Some(container) = self.style.htmx.as_ref().map(Escaped) {
            // The URL is replaced, so that Back leaves the list. The new page's link to this one is left out.
            let on_sight = if load == Load::NextOnSight {
                ", intersect once"
            } else {
                ""
            };
            write!(
                out,
                r#" data-pk-load="{relation}" hx-get="{url}" hx-target="this" hx-select="{container} &gt; :not([data-pk-load={opposite}])" hx-swap="outerHTML" hx-replace-url="true" hx-sync="this:drop" hx-trigger="click, pk-load{on_sight}"{IGNORE_ERRORS}"#,
            )?;
        }
        out.write_str(">")?;
        self.say(out, message, &[])?;
        out.write_str("</a>")
    }
}
