use pagerkit::html::{Language, Markup, Style, nav};
use pagerkit::list::Listed;
use pagerkit::url::UrlScheme;
use pagerkit::{Page, Pager, Pagers, PagingKind, Request, adapter, templates};
use scraper::{Html, Selector};

use super::{Tea, get, plain, teas};

fn select(html: &impl ToString, selector: &str, attribute: &str) -> Vec<String> {
    let found = |element: scraper::ElementRef| {
        element
            .attr(attribute)
            .map_or_else(|| element.text().collect(), plain)
    };
    Html::parse_document(&html.to_string())
        .select(&Selector::parse(selector).unwrap())
        .map(found)
        .collect()
}

/// What a browser sends for a form that is left as it is.
fn submitted(form: &impl ToString) -> String {
    let (html, inputs) = (
        Html::parse_document(&form.to_string()),
        Selector::parse("input:not([type=checkbox]), [checked], select").unwrap(),
    );
    let pairs = html.select(&inputs).map(|input| {
        let chosen = input.select(&Selector::parse("[selected]").unwrap()).next();
        format!(
            "{}={}",
            input.attr("name").unwrap(),
            chosen.unwrap_or(input).attr("value").unwrap_or("")
        )
    });
    format!("/?{}", Vec::from_iter(pairs).join("&"))
}

fn shown(url: &str) -> Page<Tea> {
    get(&Pager::default(), Request::from(url).for_form()).unwrap()
}

#[test]
fn a_table_has_sortable_headings_formatted_cells_and_cells_of_your_own() {
    let page = shown("/?sort=-unitPrice&filter[id][in]=2&filter[id][in]=3");
    let table = nav(&page)
        .table(page.iter())
        .cell("id", |tea| Markup::trusted(format!("<a>#{}</a>", tea.id)))
        .cell("Note", |_| "<i>");
    assert_eq!(
        select(&table, "th", ""),
        ["Id", "Name", "Kind", "Unit price\u{a0}↓", "Packed", "Note"]
    );
    assert_eq!(select(&table, "th a", "href").len(), 4);
    assert_eq!(
        select(&table, "tr:first-child td", ""),
        ["#2", "Sencha", "Green", "1,200", "2025-03-02", "<i>"]
    );
    assert_eq!(
        select(&table, "tr:last-child td", "")[1..4],
        ["<b>Red</b> bush", "Rooibos & co", ""]
    );
    assert_eq!(select(&table, "td.pk-amount a", ""), ["#2", "#3"]);
}

#[test]
fn each_control_suits_its_type() {
    let page = shown("/");
    let form = nav(&page).filters();
    assert_eq!(
        select(&form, "input", "type"),
        [
            "number", "text", "checkbox", "checkbox", "checkbox", "number", "number", "date",
            "date"
        ]
    );
    assert_eq!(
        select(&form, "select[name='filter[cheap]'] option", ""),
        ["Any", "Yes", "No"]
    );
    assert_eq!(
        select(&form, "legend", ""),
        ["Id", "Name", "Kind", "Unit price", "Packed", "Under 10"]
    );
}

#[test]
fn a_form_that_is_sent_as_it_is_changes_nothing_but_the_page() {
    let (teas, sort) = (
        teas(),
        Tea::list().default_filter("filter[kind]=green").build(),
    );
    for paging in [PagingKind::Numbered, PagingKind::Cursor] {
        let pager = Pager::builder()
            .paging(paging)
            .url(UrlScheme::query().size_key("n"))
            .build()
            .unwrap();
        let get = |url: &str| pager.paginate(adapter::sorted(&teas, &sort), url).unwrap();
        for query in [
            "",
            "filter[kind]=",
            "filter[kind][ne]=other&q=a&own=1",
            "filter[kind][in]=green&filter[kind][in]=other&filter[cheap]=0",
            "filter[name][contains]=a&filter[name][contains]=c&filter[id][in]=2&filter[id][in]=4&filter[unitPrice][ge]=1e1",
        ] {
            let first = get(&format!("/?sort=-name&n=1&{query}"));
            let second = get(&first.next_link().unwrap().url());
            for form in [
                nav(&second).filters(),
                nav(&second).search(),
                nav(&second).hidden_inputs(&["other"]),
            ] {
                let again = get(&submitted(&form));
                assert_eq!(
                    (again.items(), again.total(), again.is_first()),
                    (first.items(), first.total(), true),
                    "{form}"
                );
            }
        }
        let unchecked = submitted(&nav(&get("/")).filters().to_string().replace(" checked", ""));
        assert_eq!(get(&unchecked).len(), 5);
    }
}

#[test]
fn a_refused_value_is_kept_with_its_message_and_the_page_is_empty() {
    let page = shown(
        "/?page=3&filter[unitPrice][ge]=%22%3Ecost&filter[packed][le]=x&filter[name][contains]=a&filter[%3Cb%3E]=1",
    );
    let screen = nav(&page).table(page.iter()).screen();
    assert_eq!(
        select(&screen, "[aria-invalid][type=text]", "value"),
        ["\">cost", "x"]
    );
    assert_eq!(
        select(&screen, "[role=alert]", ""),
        [
            "The filter filter[<b>] cannot be used.",
            "Enter a number.",
            "Enter a date, such as 2025-03-01."
        ]
    );
    assert_eq!(
        select(&screen, "[aria-invalid]", "aria-describedby"),
        select(&screen, "fieldset [role=alert]", "id")
    );
    assert_eq!(
        select(&screen, ".pk-notice, .pk-summary, table", ""),
        ["Correct the marked values to see results."]
    );

    let status = |response: axum::response::Response| response.status().as_u16();
    let paged = pagerkit::axum::Paged::from(page.clone());
    assert_eq!(
        status(axum::response::IntoResponse::into_response(paged.html(""))),
        400
    );
    assert_eq!(
        status(axum::response::IntoResponse::into_response(paged)),
        400
    );
    let request = actix_web::test::TestRequest::default().to_http_request();
    let paged = pagerkit::actix::Paged::from(page.clone());
    assert_eq!(
        actix_web::Responder::respond_to(paged.html(""), &request).status(),
        400
    );
    assert_eq!(
        actix_web::Responder::respond_to(paged, &request).status(),
        400
    );
}

#[test]
fn each_active_filter_has_a_link_that_removes_only_it() {
    let page = shown("/?q=zz&filter[kind][not_in]=other&filter[unitPrice][null]=false&sort=id");
    let chips = nav(&page).active_filters();
    assert_eq!(
        select(&chips, "a", "aria-label"),
        [
            "Remove Search: zz",
            "Remove Kind: not Rooibos & co",
            "Remove Unit price has a value",
            "Clear all"
        ]
    );
    let links = select(&chips, "a", "href");
    assert_eq!(
        [&links[1], &links[3]],
        [
            "/?sort=id&q=zz&filter[unitPrice][null]=false&page=1",
            "/?sort=id&page=1"
        ]
    );
    assert_eq!(select(&nav(&page).empty(), "p", ""), ["No results match."]);
}

#[test]
fn widgets_and_labels_are_translated() {
    let style = Style::new().language(
        "de",
        Language::new()
            .field("kind", "Sorte")
            .field("kind.green", "Grün"),
    );
    let page = shown("/?filter[kind]=green&facet=unitPrice");
    let nav = nav(&page).style(&style).lang("de");
    assert_eq!(
        select(&nav.active_filters(), "a", "aria-label"),
        ["Sorte: Grün entfernen"]
    );
    assert_eq!(
        select(&nav.facets(), "a", ""),
        ["30\u{a0}(2)", "1.200\u{a0}(1)"]
    );
}

#[test]
fn each_template_engine_draws_the_same_screen() {
    #[derive(askama::Template)]
    #[template(
        source = "{{ pagerkit::html::nav(page).table(page.iter()).screen() }}",
        ext = "html"
    )]
    struct Screen<'a> {
        page: &'a Page<Tea>,
    }

    let page = shown("/?facet=kind&q=a");
    let drawn = nav(&page).table(page.iter()).screen().to_string();
    let with_cell = nav(&page)
        .table(page.iter())
        .cell("name", |tea| format!("<{}>", tea.id))
        .to_string();
    let expected = format!("{drawn}|{with_cell}|{}", nav(&page).hidden_inputs(&["q"]));
    assert_eq!(
        askama::Template::render(&Screen { page: &page }).unwrap(),
        drawn
    );

    let mut env = minijinja::Environment::new();
    templates::minijinja::register(&mut env, Pagers::default());
    let template = "{% macro name(tea) %}&lt;{{ tea.id }}&gt;{% endmacro %}\
        {{ pager_screen(page) }}|{{ pager_table(page, cells={'name': name}) }}|{{ pager_hidden_inputs(page, ['q']) }}";
    let context = minijinja::context!(page => templates::minijinja::value(&page));
    assert_eq!(
        env.render_named_str("a.html", template, context).unwrap(),
        expected
    );

    let (mut tera, mut context) = (tera::Tera::default(), tera::Context::new());
    templates::tera::register(&mut tera, Pagers::default());
    templates::tera::insert(&mut context, "page", &page).unwrap();
    let template = "{% set names = ['<' ~ tea.id ~ '>' for tea in page.items] %}\
        {{ pager_screen(page=page) }}|{{ pager_table(page=page, cells={'name': names}) }}|{{ pager_hidden_inputs(page=page, inputs=['q']) }}";
    assert_eq!(tera.render_str(template, &context, true).unwrap(), expected);
}

#[test]
fn checkboxes_show_a_filter_against_some_choices_by_ticking_the_others() {
    let page = shown("/?filter[kind][ne]=green");
    let form = nav(&page).filters();
    assert_eq!(select(&form, "[checked]", "value"), ["black_leaf", "other"]);
    assert_eq!(shown(&submitted(&form)).items(), page.items());
}
