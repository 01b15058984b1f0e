//! A problem as a page for a person.

use pagerkit_core::Pagers;
use pagerkit_html::{Content, Locale, Message};
use serde_json::Value;

use crate::ResponseParts;

/// The manual gives its hash, for a Content Security Policy.
const STYLE: &str = ":root{color-scheme:light dark;background:Canvas}body{max-width:36rem;margin:15vh auto;padding:0 1rem;font:1rem/1.5 system-ui,sans-serif}\
    h1{font-size:1.5rem;line-height:1.25}p{overflow-wrap:anywhere}a{margin-inline-end:1.5rem}";

/// Turns a problem into an HTML page with a way back. Each integration's `html_errors` is built on it.
///
/// ```
/// # use {pagerkit_core::Error, pagerkit_web::{ErrorPage, ResponseParts}};
/// let page = ErrorPage::for_request("q=tea&sort=height", |name| (name == "accept").then_some("text/html"));
/// let problem = ResponseParts::from_error(&Error::invalid_parameter("sort", "there is no such key"));
/// assert!(page.unwrap().html(&problem, &Default::default()).contains(r#"<a href="?q=tea">Back to the list</a>"#));
/// ```
#[derive(Debug, Clone)]
pub struct ErrorPage {
    query: String,
    languages: Option<String>,
    /// The page of this site that linked here.
    referrer: Option<String>,
}

impl ErrorPage {
    /// The page's media type.
    pub const CONTENT_TYPE: &'static str = "text/html; charset=utf-8";

    /// The `Vary` header of a response that is a problem for one client and a page for another.
    pub const VARY: &'static str = "Accept, Accept-Language, Referer, Sec-Fetch-Site";

    /// The page for a request with this query, or `None` if the client would rather have something else than HTML.
    /// `header` gives a header of the request by its name in lower case.
    pub fn for_request<'a>(query: &str, header: impl Fn(&str) -> Option<&'a str>) -> Option<Self> {
        // Browsers name HTML first and with no weight. Other clients send `*/*` or JSON.
        let preferred = header("accept")?.split(',').next()?.trim();
        let is_ours =
            |url: &&str| header("sec-fetch-site") == Some("same-origin") && url.starts_with("http");
        preferred.eq_ignore_ascii_case("text/html").then(|| Self {
            query: query.to_owned(),
            languages: header("accept-language").map(str::to_owned),
            referrer: header("referer").filter(is_ours).map(str::to_owned),
        })
    }

    /// The whole document, for a response that [is a problem](ResponseParts::is_problem). It has the languages and
    /// the messages of the default pager.
    pub fn html(&self, response: &ResponseParts, pagers: &Pagers) -> String {
        let problem: Value = serde_json::from_slice(&response.body).unwrap_or_default();
        let locale = Locale::of(pagers.default_pager(), self.languages.as_deref());
        let say = |message: Message| escaped(&locale.message(message));
        let link = |url: &str, message: Message| {
            format!(r#"<a href="{}">{}</a>"#, escaped(url), say(message))
        };

        let (heading, retry) = match response.status {
            404 => (say(Message::NoSuchPage), String::new()),
            ..500 => (say(Message::BadAddress), String::new()),
            _ => (say(Message::Failed), link("", Message::Retry)),
        };
        let detail = problem["detail"]
            .as_str()
            .map(|text| format!(r#"<p lang="en" dir="ltr">{}</p>"#, escaped(text)));
        let (detail, back) = (
            detail.unwrap_or_default(),
            link(&self.way_back(&problem), Message::Back),
        );
        let (lang, dir) = (
            escaped(locale.tag()),
            if locale.is_rtl() { "rtl" } else { "ltr" },
        );
        format!(
            r#"<!doctype html>
<html lang="{lang}" dir="{dir}">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>{heading}</title><style>{STYLE}</style></head>
<body><main><h1>{heading}</h1>{detail}<p>{retry}{back}</p></main></body>
</html>
"#
        )
    }

    /// A link that is only a query keeps the browser's own path, whatever a proxy has taken off it.
    fn way_back(&self, problem: &Value) -> String {
        if let Some(url) = problem["nearest_url"].as_str() {
            return url.to_owned();
        }
        let is_refused = |pair: &&str| {
            let name = form_urlencoded::parse(pair.as_bytes())
                .next()
                .map(|(name, _)| name);
            name.is_some() && name.as_deref() == problem["parameter"].as_str()
        };
        let (refused, kept): (Vec<&str>, Vec<&str>) = self.query.split('&').partition(is_refused);
        match &self.referrer {
            _ if !refused.is_empty() => format!("?{}", kept.join("&")),
            Some(url) => url.clone(),
            None if problem["status"] == 400 && !self.query.is_empty() => "?".into(),
            None => "/".into(),
        }
    }
}

fn escaped(text: &str) -> String {
    Content::from(text).html().to_owned()
}
