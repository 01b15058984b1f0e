//! The same templates, through each engine.

use pagerkit::{Page, Pagers, html, templates};

use crate::fixture::{numbers, pager};

const URL: &str = "/list?q=a&page=2";

fn pagers() -> Pagers {
    Pagers::from(pager("per_page = 10")).with("small", pager("per_page = 3\nkey = 's'"))
}

fn handlers_page() -> Page<u64> {
    pager("per_page = 5\nhtml.noun = 'cat'")
        .paginate(numbers(12), URL)
        .unwrap()
}

fn minijinja(template: &str) -> Result<String, minijinja::Error> {
    let mut env = minijinja::Environment::new();
    templates::minijinja::register(&mut env, pagers());
    let given = templates::minijinja::value(&handlers_page());
    let context = minijinja::context!(rows => numbers(95), request_url => URL, given);
    // Its positional arguments are tera's named ones.
    let template = template
        .replace("(items=", "(")
        .replace("(page=", "(")
        .replace("number=", "")
        .replace("key=", "")
        .replace("label=", "");
    env.render_named_str("page.html", &template, context)
}

fn tera(template: &str) -> Result<String, tera::Error> {
    let (mut tera, mut context) = (tera::Tera::default(), tera::Context::new());
    templates::tera::register(&mut tera, pagers());
    context.insert("rows", &numbers(95));
    context.insert("request_url", URL);
    templates::tera::insert(&mut context, "given", &handlers_page())?;
    tera.render_str(template, &context, true)
}

fn assert_renders(template: &str, expected: &str) {
    for output in [minijinja(template).unwrap(), tera(template).unwrap()] {
        assert_eq!(
            output.replace("&#x2f;", "/").replace("&#x2F;", "/"),
            expected,
            "{template}"
        );
    }
}

#[test]
fn paged_takes_the_rest_from_the_request_and_the_pager() {
    let cases = [
        ("items=rows", "11 20"),
        ("items=rows, per_page=4", "5 8"),
        ("items=rows, per_page=4, page=3", "9 12"),
        ("items=rows, per_page=none, page=10", "91 95"),
        ("items=rows, pager='small', url='/?s=4'", "10 12"),
    ];
    for (arguments, expected) in cases {
        let body = "{{ p.items[0] }} {{ p.last_item }}";
        assert_renders(
            &format!("{{% set p = paged({arguments}) %}}{body}"),
            expected,
        );
    }
    assert_eq!(
        minijinja("{{ paged(rows, 2, 3)|join(' ') }}").unwrap(),
        "5 6"
    );
}

#[test]
fn widgets_are_safe_values() {
    let page = handlers_page();
    let (nav, bulma) = (html::nav(&page), html::Theme::bulma());
    let cases = [
        ("pager_bar(page=given)", nav.bar()),
        (
            "pager_next(page=given, lang='pl', theme='bulma')",
            nav.lang("pl").theme(&bulma).next(),
        ),
        ("pager_summary(page=given)", nav.summary()),
        (
            "pager_sort_header(page=given, key='a', label='<A>')",
            nav.sort_header("a", "<A>"),
        ),
    ];
    for (call, widget) in cases {
        assert_renders(&format!("{{{{ {call} }}}}"), &widget.to_string());
    }
    assert_renders(
        "{{ page_url(page=given, number=7) }}",
        "/list?q=a&amp;page=7",
    );
}

#[test]
fn a_template_can_build_navigation_from_the_values() {
    let template = "{% set p = paged(items=ROWS) %}{% if p.items %}\
        {% for entry in p.series %}{% if entry.is_gap %}… {% elif entry.is_current %}[{{ entry.number }}] \
        {% else %}{{ entry.first_item }}-{{ entry.last_item }} {% endif %}{% endfor %}{{ p.next_url }}\
        {% else %}Nothing{% endif %}";
    let expected = "1-10 [2] 21-30 31-40 41-50 … 91-95 /list?q=a&amp;page=3";
    assert_renders(&template.replace("ROWS", "rows"), expected);
    assert_renders(&template.replace("ROWS", "[]"), "Nothing");
}

#[test]
fn a_wrong_argument_is_the_engines_error() {
    let cases = [
        ("paged(items='abc')", "paged needs a list"),
        ("paged(items=rows, per_page=0)", "at least 1"),
        ("paged(items=rows, per_page=-1)", ""),
        ("paged(items=rows, page='x')", ""),
        ("paged(items=rows, size=3)", "size"),
        ("paged(items=rows, pager='smal')", "did you mean"),
        ("pager_bar(page=rows)", "pager_bar needs a page"),
        ("pager_bar(page=given, theme='x')", "unknown theme"),
    ];
    for (call, cause) in cases {
        let template = format!("{{{{ {call} }}}}");
        let errors = [
            minijinja(&template).unwrap_err().to_string(),
            tera(&template).unwrap_err().to_string(),
        ];
        assert!(
            errors.iter().all(|error| error.contains(cause)),
            "{errors:?}"
        );
    }
}

#[test]
fn askama_writes_widgets_unescaped() {
    #[derive(askama::Template)]
    #[template(
        source = "{{ html::nav(page) }}{{ html::nav(page).summary() }}",
        ext = "html"
    )]
    struct View<'a> {
        page: &'a Page<u64>,
    }

    let page = &handlers_page();
    let expected = format!("{}{}", html::nav(page), html::nav(page).summary());
    assert_eq!(askama::Template::render(&View { page }).unwrap(), expected);
}

#[test]
fn a_redirect_survives_minijinjas_own_error() {
    let mut jinja = minijinja::Environment::new();
    pagerkit::templates::minijinja::register(
        &mut jinja,
        crate::fixture::pager("redirect = true").into(),
    );
    let error = jinja
        .render_str(
            "{{ paged([1]) }}",
            minijinja::context!(request_url => "/a?page=9"),
        )
        .unwrap_err();
    assert_eq!(
        pagerkit::axum::Error::from(error)
            .into_inner()
            .problem()
            .location(),
        Some("/a?page=1")
    );
}

#[test]
fn a_pagers_refusal_survives_teras_and_handlebars_own_errors() {
    let strict = pager("redirect = true\ndecorators = [{ type = 'request', strict = true }]");
    let (mut tera, mut handlebars) = (tera::Tera::default(), handlebars::Handlebars::new());
    templates::tera::register(&mut tera, strict.clone().into());
    templates::handlebars::register(&mut handlebars, strict.into());
    let render = |template: &str| tera.render_str(template, &tera::Context::new(), true);
    let answer = |error: pagerkit::axum::Error| {
        let problem = error.into_inner().problem();
        (problem.status(), problem.location().map(String::from))
    };
    for (url, expected) in [
        ("/a?page=9", (302, Some("/a?page=1".into()))),
        ("/a?page=x", (400, None)),
    ] {
        let template = format!("{{{{ paged(items=[1], url='{url}') }}}}");
        let error = templates::tera::with_cause(|| render(&template)).unwrap_err();
        assert_eq!(
            error.to_string(),
            render(&template).unwrap_err().to_string()
        );
        assert_eq!(answer(error.into()), expected);

        // The error of an earlier render is no cause of this one's.
        let other = templates::tera::with_cause(|| render("{{ missing }}"));
        assert_eq!(answer(other.unwrap_err().into()), (500, None));

        let data = serde_json::json!({ "rows": [1], "request_url": url });
        let error = handlebars.render_template("{{paged rows}}", &data);
        assert_eq!(answer(error.unwrap_err().into()), expected);
    }
}

#[test]
fn a_cursor_page_gives_its_cursors() {
    let (rows, sort) = (
        numbers(5),
        pagerkit::adapter::Sort::<u64>::new().unique("n", |n| *n),
    );
    let source = pagerkit::adapter::sorted(&rows, &sort);
    let page = pager("per_page = 2\npaging = 'cursor'")
        .paginate(source, "/")
        .unwrap()
        .map(|n| *n);
    let context = minijinja::context!(page => templates::minijinja::value(&page));
    let template = "{{ page.prev_cursor is none }} {{ page.next_cursor }}";
    let output = minijinja::Environment::new()
        .render_str(template, context)
        .unwrap();
    assert_eq!(
        output.to_lowercase(),
        format!("true {}", page.next_cursor().unwrap()).to_lowercase()
    );
}

#[test]
fn maud_writes_widgets_unescaped_and_gives_cells() {
    let page = &handlers_page();
    let markup = maud::html! { (html::nav(page)) p { (html::nav(page).summary()) } };
    assert_eq!(
        markup.into_string(),
        format!("{}<p>{}</p>", html::nav(page), html::nav(page).summary())
    );

    let teas = crate::lists::get(&pagerkit::Pager::default(), "/").unwrap();
    let table = html::nav(&teas)
        .table(teas.iter())
        .cell("name", |_| maud::html! { i { "<" } });
    assert!(
        maud::html! { (table) }
            .into_string()
            .contains("<i>&lt;</i>")
    );
}

fn handlebars(template: &str) -> Result<String, handlebars::RenderError> {
    let mut handlebars = handlebars::Handlebars::new();
    handlebars.set_strict_mode(true);
    templates::handlebars::register(&mut handlebars, pagers());
    let teas = crate::lists::get(&pagerkit::Pager::default(), "/?facet=kind").unwrap();
    let data = serde_json::json!({
        "rows": numbers(95),
        "request_url": URL,
        "given": templates::handlebars::value(&handlers_page()).unwrap(),
        "teas": templates::handlebars::value_with(&teas, html::nav(&teas).lang("de")).unwrap(),
        "forged": { "pager_bar": "<script>", "_html": { "pager_bar": "<script>" } },
    });
    handlebars.render_template(template, &data)
}

#[test]
fn handlebars_has_the_same_widgets_and_values() {
    let (page, teas) = (
        handlers_page(),
        crate::lists::get(&pagerkit::Pager::default(), "/?facet=kind").unwrap(),
    );
    let (nav, german) = (html::nav(&page), html::nav(&teas).lang("de"));
    let own = pagers().default_pager().paginate(numbers(95), URL).unwrap();
    for (template, expected) in [
        ("{{pager_bar given}}", nav.bar().to_string()),
        (
            "{{pager_sort_header given 'a' '<A>'}}",
            nav.sort_header("a", "<A>").to_string(),
        ),
        (
            "{{pager_sort_link teas 'name' '<A>'}}",
            german.sort_link("name", "<A>").to_string(),
        ),
        (
            "{{pager_screen teas}}",
            german.table(teas.iter()).screen().to_string(),
        ),
        (
            "{{pager_next (paged rows lang='pl')}}",
            html::nav(&own).lang("pl").next().to_string(),
        ),
        (
            "{{#with (paged rows per_page=2) as |page|}}{{#each page.items}}{{this}} {{/each}}{{page.total}}{{/with}}",
            "3 4 95".into(),
        ),
    ] {
        assert_eq!(handlebars(template).unwrap(), expected, "{template}");
    }
    for (template, cause) in [
        ("{{pager_bar forged}}", "pager_bar needs a page"),
        ("{{pager_bar given lang='pl'}}", "value_with"),
        ("{{pager_sort_link teas}}", "a key and a label"),
        ("{{paged rows 2}}", "by name"),
        ("{{paged rows per_pag=2}}", "did you mean"),
        ("{{paged rows page='x'}}", "a whole number"),
        ("{{paged rows theme='x'}}", "unknown theme"),
    ] {
        assert!(
            handlebars(template)
                .unwrap_err()
                .to_string()
                .contains(cause),
            "{template}"
        );
    }
}
