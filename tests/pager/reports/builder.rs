use pagerkit::report::{Report, Viewer};

use super::{get, sales, select};

fn report() -> Report {
    Report::new().offer_builder(true)
}

/// The request that a browser would send from the builder, as it is filled in.
fn submitted(html: &str) -> String {
    let document = scraper::Html::parse_document(html);
    let [controls, chosen] = [
        ".pk-builder :is(select, input:not([type=checkbox]), [checked])",
        "[selected]",
    ]
    .map(|selector| scraper::Selector::parse(selector).unwrap());
    let pairs = document.select(&controls).map(|control| {
        let value = control
            .select(&chosen)
            .chain(control.child_elements())
            .next()
            .unwrap_or(control)
            .attr("value")
            .unwrap();
        format!(
            "{}={}",
            control.attr("name").unwrap(),
            value.replace('&', "%26")
        )
    });
    format!("/r?{}", Vec::from_iter(pairs).join("&"))
}

#[test]
fn the_form_reopens_as_it_was_filled() {
    for query in [
        "group=land,day:year&show=count,avg:total&subtotal=land&sort=-avg:total&having%5Bcount%5D%5Bge%5D=1&title=A%20%26%20B&chart=line&limit=9&repeat=2",
        "show=id,city&subtotal=land&sort=city,-id&filter%5Bland%5D=no&filter%5Bcity%5D%5Bglob%5D=O%2A&filter%5Bday:year%5D=2024",
        "group=city&show=sum:total&sort=sum:total%3Dno&pivot=land&pivot_value=no&pivot_null=true",
    ] {
        let customise = &select(&get(&report(), query), "[href*=builder]", "href")[0];
        let redirect = report()
            .view(
                &sales(),
                &submitted(&get(&report(), customise)),
                &Viewer::new(),
            )
            .unwrap_err();
        assert_eq!(redirect.nearest_url().unwrap(), format!("/r?{query}"));
    }
}

#[test]
fn few_values_have_a_drop_down_and_many_a_text_box() {
    let source = pagerkit::report::Source::adapter(|| {
        Ok(Vec::from_iter((0..2000).map(|n| serde_json::json!({ "few": format!("f{}", n % 2), "late": format!("l{}", n.max(1900)) }))))
    });
    let html = report()
        .view(&source, "/?builder=true", &Viewer::new())
        .unwrap()
        .to_string();
    assert_eq!(select(&html, "[name='filter[few]']", ""), ["Any|f0|f1"]);
    assert_eq!(
        select(&html, "input[name^=filter]", "name"),
        ["filter[late][contains]"]
    );
}

#[test]
fn a_field_that_has_gone_is_named_and_the_builder_offered() {
    let view = report()
        .view(
            &sales(),
            "/?group=land,region&show=sum:total",
            &Viewer::new(),
        )
        .unwrap();
    assert_eq!(view.status(), 400);
    assert!(
        select(&view.to_string(), "[role=alert]", "")[0]
            .starts_with("Group by: This report has no field “region”. Choose another.")
    );
    assert_eq!(
        select(
            &view.to_string(),
            ".pk-builder [selected]:not([value=''])",
            "value"
        )[..4],
        ["land", "region", "sum", "total"]
    );
}

#[test]
fn results_have_totals_headings_and_charts() {
    let html = get(
        &report(),
        "group=land,city&show=avg:total&subtotal=land&repeat=2&filter[id][gt]=2&chart=bar",
    );
    assert_eq!(
        select(&html, ".pk-repeat, tfoot tr", ""),
        ["Land|City|Average Total", "Total|2"]
    );
    assert_eq!(
        select(&html, "svg rect", ""),
        [
            "(none) · ../x?y, Average Total: 5",
            "no · Bergen, Average Total: -3",
            "pe · <b>Lima & \"co\", Average Total: 4"
        ]
    );
    let widths = Vec::from_iter(
        select(&html, "svg rect", "width")
            .iter()
            .map(|width| width.parse::<f64>().unwrap()),
    );
    assert!((widths[0] / widths[1] - 5.0 / 3.0).abs() < 0.01);
    let lines = get(&report(), "group=day:year&pivot=land&chart=line");
    assert_eq!(
        (
            select(&lines, "figcaption span", ""),
            select(&lines, "svg circle", "").len()
        ),
        (vec!["no".into(), "pe".into(), "(none)".into()], 6)
    );
}

#[test]
fn each_limit_is_a_quick_refusal() {
    let many = |each: &str, times: usize| each.repeat(times);
    for (query, reason) in [
        (
            many("&filter[id]=1", 101),
            "filter: there can be at most 100",
        ),
        (
            many("&filter[id][in]=1", 1001),
            "filter: they can have at most 1000 values in all",
        ),
        (
            format!("filter[city]={}", many("x", 2001)),
            "filter[city]: a value can have at most 2000 bytes",
        ),
        (
            many("&group=id", 17),
            "group: it can name at most 16 fields",
        ),
        (
            many("&show=id", 501),
            "show: it can name at most 500 fields",
        ),
        (
            many("&pivot=id&pivot_value=1", 201),
            r#"pivot: "id" would give more than 200 columns; add a filter, or choose its values with pivot_value"#,
        ),
        (
            "limit=0".into(),
            r#"limit: expected a whole number, 1 or more, not "0""#,
        ),
        (
            "show=sum:city".into(),
            r#"show: the values of "city" have no sum"#,
        ),
        (
            "group=city:year".into(),
            r#"group: "city" is no date, so it has no year"#,
        ),
        (
            "group=city&subtotal=land".into(),
            r#"subtotal: "land" must also be grouped by"#,
        ),
    ] {
        assert_eq!(
            report()
                .write(
                    &sales(),
                    &format!("/?format=json&{query}"),
                    &Viewer::new(),
                    Vec::new()
                )
                .unwrap_err()
                .to_string(),
            reason
        );
    }
}

#[test]
fn a_line_spaces_periods_by_time_and_breaks_between_groups() {
    let html = get(&report(), "group=day:month&show=count&chart=line");
    let places = select(&html, "circle", "cx");
    let places = Vec::from_iter(places.iter().map(|x| x.parse::<f64>().unwrap()));
    let share = (places[1] - places[0]) / (places[2] - places[0]);
    assert!((share - 31.0 / 366.0).abs() < 0.001, "{places:?}");

    let html = get(&report(), "group=land,day:year&show=count&chart=line");
    let path = &select(&html, "g path", "d")[0];
    assert_eq!(path.replace(|c: char| !c.is_alphabetic(), ""), "MMLM");
}

#[test]
fn a_table_serves_only_the_roles_and_the_source_that_it_was_made_for() {
    use pagerkit::report::Viewer;
    use pagerkit::report::table::{ReportQuery, ReportRun};

    let report = super::defined("columns = ['id', { key = 'total', roles = ['hr'] }]");
    let (source, hr) = (super::sales(), Viewer::new().role("hr"));
    let open = |source, viewer: &Viewer| ReportRun::open(&report, source, viewer).unwrap();
    let table = open(&source, &hr).table(&ReportQuery::default()).unwrap();
    assert_eq!(open(&source, &hr).count(&table).unwrap(), Some(5));
    assert!(open(&source, &Viewer::new()).count(&table).is_err());
    assert!(open(&super::sales(), &hr).count(&table).is_err());
}

#[test]
fn a_pivot_s_chart_has_its_largest_eight_and_the_rest_together() {
    let source = pagerkit::report::Source::adapter(|| {
        Ok(Vec::from_iter((0..11).map(
            |n| serde_json::json!({ "all": "all", "kind": n, "n": (n - 4_i32).abs() }),
        )))
    });
    let chart = |figure: &str| {
        report()
            .view(
                &source,
                &format!("/?group=all&pivot=kind&show={figure}:n&chart=bar"),
                &Viewer::new(),
            )
            .unwrap()
            .to_string()
    };
    assert_eq!(
        select(&chart("sum"), "figcaption", ""),
        ["0|1|2|6|7|8|9|10|Others (3)"]
    );
    assert_eq!(select(&chart("sum"), "rect", "")[8], "all, Others (3): 2");
    assert_eq!(
        select(&chart("avg"), "figcaption", ""),
        ["0|1|2|6|7|8|9|10|and 3 more, in the table"]
    );
}
