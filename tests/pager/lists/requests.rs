use pagerkit::list::{Field, List, Listed, Operator};
use pagerkit::url::UrlScheme;
use pagerkit::{ErrorKind, Pager, PagingKind, Request, adapter};
use serde_json::json;

use super::{Tea, get, ids, plain, teas};

#[test]
fn the_json_has_facets_only_when_they_are_asked_for() {
    let pager = Pager::new(1).unwrap();
    assert!(json!(get(&pager, "/t").unwrap()).get("facets").is_none());
    let page = json!(
        get(
            &pager,
            "/t?page=2&sort=-id&filter[kind]=green&filter[id]=&facet=kind,unitPrice&x=1"
        )
        .unwrap()
    );
    let link = |filters: &str| {
        format!("/t?page=1&sort=-id&facet=kind,unitPrice&x=1{filters}")
            .replace('[', "%5B")
            .replace(']', "%5D")
    };
    let with_green = |kind: &str| link(&format!("&filter[kind][in]=green&filter[kind][in]={kind}"));
    let expected = json!({
        "kind": { "truncated": false, "values": [
            { "value": "green", "count": 3, "selected": true, "link": link("") },
            { "value": "black_leaf", "count": 1, "selected": false, "link": with_green("black_leaf") },
            { "value": "other", "count": 1, "selected": false, "link": with_green("other") },
        ] },
        "unitPrice": { "truncated": false, "values": [
            { "value": 30.0, "count": 2, "selected": false, "link": link("&filter[kind]=green&filter[unitPrice]=30") },
            { "value": 1200.0, "count": 1, "selected": false, "link": link("&filter[kind]=green&filter[unitPrice]=1200") },
        ] },
    });
    assert_eq!(page["facets"], expected);
    assert_eq!(
        page["links"]["next"],
        "/t?page=3&sort=-id&filter[kind]=green&facet=kind,unitPrice&x=1"
    );
}

#[test]
fn a_refusal_names_its_parameter_and_its_cause() {
    let words = ["w"; 17].join("+");
    for (query, expected) in [
        (
            "filter[secret]=1",
            r#"filter[secret]: unknown field "secret"; expected one of "id", "name", "kind", "unitPrice", "packed", "cheap""#,
        ),
        (
            "filter[unit_price]=1",
            r#"filter[unit_price]: unknown field "unit_price"; did you mean "unitPrice"?"#,
        ),
        (
            "filter[id][gt]=1",
            r#"filter[id][gt]: unknown operator "gt"; expected one of "eq", "in""#,
        ),
        (
            "filter[id]=-1",
            r#"filter[id]: "-1" is out of this field's range"#,
        ),
        (
            "filter[kind]=gren",
            r#"filter[kind]: unknown value "gren"; did you mean "green"?"#,
        ),
        (
            "filter[packed][ge]=3/1/2025",
            r#"filter[packed][ge]: expected a date, such as 2025-03-01, not "3/1/2025""#,
        ),
        (
            "filter[cheap]=very",
            r#"filter[cheap]: expected true or false, not "very""#,
        ),
        (
            "facet=name",
            r#"facet: unknown facet "name"; expected one of "kind", "unitPrice""#,
        ),
        (
            "q=a%00",
            r#"q: expected text without a NUL character, not "a\0""#,
        ),
        (
            &format!("q={words}"),
            "q: a search can have at most 16 words and phrases",
        ),
        (
            &format!("q={}", "é".repeat(257)),
            "q: a search can have at most 256 characters",
        ),
        (
            &"filter[id]=1&".repeat(101),
            "filter: there can be at most 100",
        ),
        (
            &"filter[id][in]=1&".repeat(1001),
            "filter: they can have at most 1000 values in all",
        ),
    ] {
        let error = get(&Pager::default(), format!("/?{query}")).unwrap_err();
        assert_eq!(
            (error.problem().status(), error.to_string().as_str()),
            (400, expected)
        );
    }
}

#[test]
fn the_names_are_the_application_s_own_on_a_source_that_is_no_list() {
    let url = "/?filter[x]=&q=a&facet=b&page=2";
    let page = Pager::new(1).unwrap().paginate(vec![1, 2], url).unwrap();
    assert!(page.listing().is_none() && page.self_link().url() == url);
    let error = Pager::default()
        .paginate(vec![1], Request::new().search("a"))
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Config);
}

#[test]
fn each_name_can_be_changed_and_links_keep_them_whatever_else_they_drop() {
    let config = r#"pagers.default = { per_page = 1, url = { filter_key = "f", search_key = "find", facet_key = "by", keep = [] } }"#;
    let pagers = pagerkit::Pagers::from(pagerkit::config::from_toml(config).unwrap());
    let page = get(
        pagers.default_pager(),
        "/?f[kind]=green&find=cha&by=kind&q=zz&filter[id]=1",
    )
    .unwrap();
    assert_eq!(
        page.next_link().unwrap().url(),
        "/?f[kind]=green&find=cha&by=kind&page=2"
    );
    assert_eq!(
        plain(
            page.listing().unwrap().facets()[0].values()[0]
                .link()
                .unwrap()
        ),
        "/?by=kind&find=cha&page=1"
    );

    let taken = Pager::builder()
        .url(UrlScheme::query().key("q"))
        .build()
        .unwrap();
    assert!(
        get(&taken, 1)
            .unwrap_err()
            .to_string()
            .ends_with("needs url.search_key")
    );
}

#[test]
fn a_cursor_is_bound_to_what_was_asked_and_not_to_how() {
    let pager = Pager::builder()
        .paging(PagingKind::Cursor)
        .per_page(1)
        .build()
        .unwrap();
    let first = get(
        &pager,
        "/?filter[id][in]=2&filter[id][in]=4&q=a&filter[cheap]=false",
    )
    .unwrap();
    let with = |query: &str| {
        get(
            &pager,
            format!("/?{query}&cursor={}", first.next_cursor().unwrap()),
        )
    };
    assert_eq!(
        with("filter[cheap]=0&q=a+&filter[id][in]=4&filter[id][in]=2&facet=kind")
            .unwrap()
            .items()[0]
            .id,
        2
    );
    for other in [
        "",
        "q=a&filter[cheap]=false",
        "filter[id][in]=2&filter[id][in]=4&q=A+b&filter[cheap]=false",
    ] {
        assert_eq!(
            with(other).unwrap_err().kind(),
            ErrorKind::MismatchedCursor,
            "{other}"
        );
    }
}

#[test]
fn a_default_holds_until_a_request_names_its_field() {
    let (teas, sort) = (
        teas(),
        Tea::list().default_filter("filter[kind][ne]=green").build(),
    );
    let get = |url: &str| {
        Pager::new(2)
            .unwrap()
            .paginate(adapter::sorted(&teas, &sort), url)
            .unwrap()
            .map(|tea| tea.id)
    };
    assert_eq!(get("/").items(), [3, 1]);
    assert_eq!(get("/?filter[kind]=green").items(), [5, 4]);
    let lifted = get("/").listing().unwrap().url(|_| false, true);
    assert_eq!(plain(&lifted), "/?filter[kind]=&page=1");
    assert_eq!(
        get(&get(&lifted).next_link().unwrap().url()).items(),
        [5, 4]
    );
}

#[test]
fn a_call_s_own_filter_is_in_no_link_and_every_facet_obeys_it() {
    let request = Request::from("/?filter[kind]=green")
        .filter("kind", Operator::In, ["green", "other"])
        .facet("kind");
    let page = get(&Pager::default(), request).unwrap();
    let values = page.listing().unwrap().facets()[0].values();
    assert_eq!((values.len(), values[0].link()), (2, Some("/?page=1")));
    assert_eq!(
        ids(&Pager::default(), Request::from("/?q=assam").search("cha")),
        [4, 2]
    );
}

#[test]
fn a_walk_and_a_source_that_is_used_again_get_their_own_filters() {
    let (teas, pager) = (teas(), Pager::new(1).unwrap());
    let mut source = adapter::listed(&teas);
    let green = pager
        .items(&mut source)
        .starting_at("/?filter[kind]=green&sort=unitPrice");
    assert_eq!(Vec::from_iter(green.map(|tea| tea.unwrap().id)), [4, 5, 2]);
    assert_eq!(
        pager.paginate(&mut source, 1).unwrap().page_count(),
        Some(5)
    );
}

#[test]
fn a_wrapper_that_does_not_forward_a_filter_is_an_error_and_not_all_the_rows() {
    struct Old<A>(A);

    impl<A: pagerkit::Adapter> pagerkit::Adapter for Old<A> {
        type Item = A::Item;

        fn fetch(&mut self, window: pagerkit::Window) -> pagerkit::Result<Vec<A::Item>> {
            self.0.fetch(window)
        }

        fn choose_order(
            &mut self,
            requested: Option<&str>,
        ) -> pagerkit::Result<Option<pagerkit::sort::Order>> {
            self.0.choose_order(requested)
        }
    }

    let error = Pager::default()
        .paginate(Old(adapter::listed(&teas())), "/?q=a")
        .unwrap_err();
    assert!(error.to_string().contains("no `narrow`"), "{error}");
}

#[test]
fn a_mistake_in_a_builder_fails_the_first_page() {
    let id = || Field::new("id", |tea: &Tea| &tea.id).unique();
    for (list, expected) in [
        (
            List::new().field(id().search()),
            "is not text, so it cannot be searched",
        ),
        (List::new().field(id()).field(id()), "is declared twice"),
        (
            List::new()
                .field(id().filter())
                .default_filter("filter[id]=x"),
            "default filter is wrong: filter[id]: expected a whole",
        ),
        (
            List::new().field(id()).default_filter("id=1"),
            "is written as filter[field]=value",
        ),
        (
            List::new().field(Field::new("id", |tea: &Tea| &tea.id)),
            "no unique key",
        ),
    ] {
        let error = Pager::default()
            .paginate(adapter::sorted(&teas(), &list.build()), 1)
            .unwrap_err();
        assert!(
            error.kind() == ErrorKind::Config && error.to_string().contains(expected),
            "{error}"
        );
    }
}

#[test]
fn a_bookmark_that_the_source_refuses_leaves_the_filters_in_force() {
    use pagerkit::list::Condition;
    use pagerkit::sort::{Found, Order, Seek};
    use pagerkit::{Adapter, Error, Result, Window};

    struct Forgetful<A>(A, bool);

    impl<A: Adapter> Adapter for Forgetful<A> {
        type Item = A::Item;

        fn fetch(&mut self, window: Window) -> Result<Vec<A::Item>> {
            self.0.fetch(window)
        }

        fn total(&mut self) -> Result<Option<u64>> {
            self.0.total()
        }

        fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
            self.0.choose_order(requested)
        }

        fn narrow(&mut self, condition: &Condition) -> Result<()> {
            self.0.narrow(condition)
        }

        fn seek(&mut self, seek: &Seek) -> Result<Found<A::Item>> {
            match std::mem::take(&mut self.1) {
                true => Err(Error::new(ErrorKind::InvalidCursor, "it has expired")),
                false => self.0.seek(seek),
            }
        }
    }

    let (pager, teas) = (
        Pager::builder()
            .per_page(1)
            .bookmarks(true)
            .build()
            .unwrap(),
        teas(),
    );
    let get = |url: &str, refuses: bool| {
        let request = Request::from(url).filter("kind", Operator::Eq, ["green"]);
        pager
            .paginate(Forgetful(adapter::listed(&teas), refuses), request)
            .unwrap()
    };
    let next = get("/?sort=id", false).next_link().unwrap().url();
    assert_eq!(get(&next, true).items()[0].id, 4);
}

#[test]
fn text_finds_itself_however_its_accents_were_stored() {
    let mut teas = teas();
    (teas[0].name, teas[1].name) = ("The\u{301} vert".into(), "Thé noir".into());
    for url in ["/?q=the%CC%81", "/?filter[name][starts_with]=THE%CC%81"] {
        let page = Pager::default()
            .paginate(adapter::listed(&teas), url)
            .unwrap();
        assert_eq!(page.items().len(), 2, "{url}");
    }
}

#[test]
fn a_custom_filter_treats_days_and_accents_as_the_list_does() {
    use pagerkit::list::Condition;

    #[derive(pagerkit::List)]
    #[list(ignore_accents, filter(name = "known", with = known))]
    struct Visit {
        #[list(unique)]
        at: chrono::NaiveDateTime,
        #[list]
        city: String,
    }

    fn known(_: bool) -> Condition {
        let day = chrono::NaiveDate::from_ymd_opt(2025, 3, 1).unwrap();
        Condition::new("at", Operator::Eq, day).and(Condition::new(
            "city",
            Operator::Contains,
            String::from("sao"),
        ))
    }

    let times = [
        "2025-03-01T00:00:00",
        "2025-03-01T00:00:00.5",
        "2025-03-01T23:59:59",
        "2025-03-02T00:00:00",
    ];
    let visits = times.map(|at| Visit {
        at: at.parse().unwrap(),
        city: "São Paulo".into(),
    });
    let page = Pager::default()
        .paginate(adapter::listed(&visits), "/?filter[known]=true&sort=-at")
        .unwrap();
    assert!(
        page.iter()
            .map(|visit| visit.at)
            .eq(visits[..3].iter().rev().map(|visit| visit.at))
    );
}

#[test]
fn a_path_is_the_name_that_serde_reads() {
    #[derive(serde::Serialize, pagerkit::List)]
    #[serde(rename_all(serialize = "camelCase"))]
    struct Document {
        #[serde(rename(serialize = "id", deserialize = "_id"))]
        #[list(unique)]
        key: i64,
        #[list(filter)]
        unit_price: i64,
    }

    let fields = pagerkit::list::Fields::of::<Document>();
    let names = Vec::from_iter(fields.iter().map(|field| (field.name(), field.path())));
    assert_eq!(names, [("id", "_id"), ("unitPrice", "unit_price")]);
}

#[test]
fn a_chain_of_lists_is_refused_on_its_first_page() {
    let teas = teas();
    let chain = adapter::chain(adapter::listed(&teas), adapter::listed(&teas));
    let error = Pager::default().paginate(chain, "/").unwrap_err();
    assert!(
        error.to_string().starts_with("a chain cannot be a list"),
        "{error}"
    );
}
