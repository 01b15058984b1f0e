//! The builder never drops or changes a choice silently.

use std::collections::BTreeMap;

use pagerkit::report::{Report, View, Viewer};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use scraper::{Html, Selector};

use super::{defined, get, sales, select};

const TYPED: [&str; 9] = [
    "1",
    "2024",
    "2025-01-05",
    "no",
    "no, pe",
    "x y",
    "0.125",
    "true",
    "\"a,b\", Oslo",
];

/// Each control's name, its value as a browser would send it, and the values that it offers.
type Form = Vec<(String, String, Vec<String>)>;

fn report() -> Report {
    defined(
        "offer_builder = true\ncolumns = ['id', 'land', { key = 'city', filters = ['eq'] }, 'day', 'total']",
    )
}

fn form_of(html: &str) -> Form {
    let [controls, chosen] = [".pk-builder :is(select, input)", "[selected]"]
        .map(|selector| Selector::parse(selector).unwrap());
    let value_of = |element: scraper::ElementRef| element.attr("value").unwrap().to_owned();
    let read = |control: scraper::ElementRef| {
        let (value, offered) = match (control.value().name(), control.attr("type")) {
            ("select", _) => {
                let offered = Vec::from_iter(control.child_elements().map(value_of));
                (
                    control
                        .select(&chosen)
                        .next()
                        .map_or(offered[0].clone(), value_of),
                    offered,
                )
            }
            (_, Some("checkbox")) => (
                control
                    .attr("checked")
                    .map(|_| value_of(control))
                    .unwrap_or_default(),
                vec![value_of(control)],
            ),
            _ => (value_of(control), TYPED.map(String::from).into()),
        };
        (control.attr("name").unwrap().to_owned(), value, offered)
    };
    Html::parse_document(html)
        .select(&controls)
        .map(read)
        .collect()
}

/// The page that comes back, or else the URL that it leads to.
fn submit(
    report: &Report,
    pairs: impl IntoIterator<Item = (String, String)>,
) -> Result<String, Box<View>> {
    let encoded = |text: &str| String::from_iter(text.bytes().map(|byte| format!("%{byte:02x}")));
    let query = String::from_iter(
        pairs
            .into_iter()
            .map(|(name, value)| format!("{}={}&", encoded(&name), encoded(&value))),
    );
    match report.view(&sales(), &format!("/r?{query}"), &Viewer::new()) {
        Ok(view) => Err(Box::new(view)),
        Err(redirect) => Ok(redirect
            .nearest_url()
            .unwrap_or_else(|| panic!("{redirect}"))
            .into()),
    }
}

fn filled(report: &Report, choices: &[(&str, &str)]) -> Result<String, Box<View>> {
    let slots = [("slot[group][0][field]", "")].iter().chain(choices);
    submit(
        report,
        slots.map(|(name, value)| (name.to_string(), value.to_string())),
    )
}

fn pairs(form: &Form) -> Vec<(String, String)> {
    Vec::from_iter(
        form.iter()
            .map(|(name, value, _)| (name.clone(), value.clone())),
    )
}

/// What differs from a blank form.
fn choices(form: &Form) -> Vec<(String, String)> {
    let is_default = |name: &str, value: &str| {
        name.ends_with("[operator]") && value == if name.contains("having") { "gt" } else { "eq" }
    };
    let mut all = pairs(form);
    all.retain(|(name, value)| !value.is_empty() && !is_default(name, value));
    all.sort();
    all
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_submission_works_or_comes_back_as_it_was(edits in prop::collection::vec((any::<Index>(), any::<[Index; 5]>(), 0..32_u8), 1..4)) {
        let mut form = form_of(&get(&report(), "builder=true"));
        // An edit fills in some of the controls of one slot, or one control.
        let mut slots: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (at, (name, ..)) in form.iter().enumerate() {
            let slot = name.rsplit_once("][").filter(|_| name.starts_with("slot")).map_or(name.as_str(), |(slot, _)| slot);
            slots.entry(slot.into()).or_default().push(at);
        }
        let slots = Vec::from_iter(slots.into_values());
        for (slot, values, skipped) in edits {
            for (part, (at, value)) in slot.get(&slots).iter().zip(values).enumerate() {
                let (name, _, offered) = &form[*at];
                let is_rare = ["[arithmetic]", "[other]", "[subtotal]"].iter().any(|end| name.ends_with(end));
                if skipped != part as u8 && (!is_rare || skipped > 20) {
                    form[*at].1 = value.get(offered).clone();
                }
            }
        }
        match submit(&report(), pairs(&form)) {
            Err(view) => {
                let html = view.to_string();
                let message = select(&html, "[role=alert]", "").remove(0);
                prop_assert_eq!((view.status(), choices(&form_of(&html))), (400, choices(&form)));
                prop_assert!(!select(&html, ".pk-builder [aria-invalid]", "name").is_empty(), "{}", message);
                prop_assert!(!message.contains(['[', '{']) && !message.contains("sum:"), "{}", message);
            }
            Ok(url) => {
                let html = get(&report(), &format!("{}&builder=true", url.trim_start_matches("/r").trim_start_matches('?')));
                prop_assert_eq!(select(&html, "[role=alert]", ""), [""; 0], "{}", url);
                // Each choice is in the URL, and the form for that URL stands for the same report.
                let spelled = |text: &str| String::from_iter(url_pairs(text).into_iter().map(|(name, value)| format!("{name}={value}&")));
                for (name, value) in choices(&form) {
                    let first = value.split(',').next().unwrap().trim_matches('"');
                    let sign = if name.ends_with("[subtotal]") { "subtotal" } else { first };
                    prop_assert!(spelled(&url).contains(sign), "{}={} is not in {}", name, value, url);
                }
                let again = submit(&report(), pairs(&form_of(&html))).map_err(|view| TestCaseError::fail(view.to_string()))?;
                let rows = |url: &str| select(&get(&report(), url.trim_start_matches("/r").trim_start_matches('?')), "table, .pk-sorted, svg, h1", "");
                prop_assert_eq!(rows(&again), rows(&url), "{} became {}", url, again);
            }
        }
    }
}

fn url_pairs(url: &str) -> Vec<(String, String)> {
    axum::extract::Query::try_from_uri(&url.parse().unwrap())
        .unwrap()
        .0
}

#[test]
fn a_mistake_is_said_in_the_form_s_words_and_its_control_is_marked() {
    for (choices, control, message) in [
        (
            &[("slot[show][1][function]", "sum")][..],
            "slot[show][0][field]",
            "Show: Choose a field.",
        ),
        (
            &[("slot[filter][0][value]", "x")],
            "slot[filter][0][field]",
            "Another filter: Choose a field.",
        ),
        (
            &[("slot[sort][0][direction]", "-")],
            "slot[sort][0][field]",
            "Order by: Choose a field.",
        ),
        (
            &[("slot[filter][0][field]", "land")],
            "slot[filter][0][value]",
            "Another filter: Enter a value.",
        ),
        (&[("pivot_value", "no")], "pivot", "Pivot: Choose a field."),
        (
            &[
                ("slot[show][0][field]", "id"),
                ("slot[show][0][other]", "total"),
            ],
            "slot[show][0][arithmetic]",
            "Show: Choose how to combine the two fields.",
        ),
        (
            &[
                ("slot[show][0][function]", "sum"),
                ("slot[show][0][field]", "land"),
            ],
            "slot[show][0][function]",
            "Show: This function does not work on Land. Choose another.",
        ),
        (
            &[
                ("slot[having][0][function]", "sum"),
                ("slot[having][0][field]", "total"),
                ("slot[having][0][value]", "lots"),
            ],
            "slot[having][0][value]",
            "Only groups where: “lots” is no value of Sum of Total. Enter one such as 12.5.",
        ),
        (
            &[("filter[day][ge]", "soon")],
            "filter[day][ge]",
            "Filters: “soon” is no value of Day. Enter one such as 2025-03-01.",
        ),
        (
            &[
                ("slot[group][1][field]", "land"),
                ("slot[sort][0][field]", "city"),
            ],
            "slot[sort][0][field]",
            "Order by: The rows cannot be sorted by City. Choose something that the report shows.",
        ),
    ] {
        let html = filled(&report(), choices).unwrap_err().to_string();
        assert_eq!(
            (
                select(&html, "[aria-invalid]", "name"),
                select(&html, "[role=alert]", "")
            ),
            (
                vec![control.into()],
                vec![format!("{message} |Start again")]
            )
        );
    }
    let german = filled(&report().lang("de"), &[("slot[show][0][function]", "sum")])
        .unwrap_err()
        .to_string();
    assert_eq!(
        select(&german, "[role=alert], .pk-primary", ""),
        ["Anzeigen: Wählen Sie ein Feld. |Neu beginnen", "Ausführen"]
    );
    assert_eq!(
        select(
            &get(&report().lang("de"), "group=day:year&show=count,sum:total"),
            "thead th",
            ""
        ),
        ["Day (Jahr)", "Anzahl", "Summe von Total"]
    );
}

#[test]
fn what_the_form_offers_works() {
    let filter = |operator, value| {
        [
            ("slot[filter][0][field]", "land"),
            ("slot[filter][0][operator]", operator),
            ("slot[filter][0][value]", value),
        ]
    };
    let shown = |function, field| {
        [
            ("slot[show][0][function]", function),
            ("slot[show][0][field]", field),
        ]
    };
    let listed = [
        ("slot[subtotal][0][field]", "land"),
        ("slot[show][1][field]", "land"),
        ("slot[show][2][field]", "id"),
    ];
    for (choices, selector, wanted) in [
        (filter("null", "").to_vec(), "td:first-child", &["5"][..]),
        (
            filter("in", "pe, \"no\" ,").to_vec(),
            "td:first-child",
            &["1", "2", "3", "4"],
        ),
        (
            shown("max", "day:year").to_vec(),
            "th, td",
            &["Greatest Day (year)", "2025"],
        ),
        (
            [
                &shown("sum", "total")[..],
                &[
                    ("slot[show][0][arithmetic]", "*"),
                    ("slot[show][0][other]", "id"),
                ],
            ]
            .concat(),
            "th, td",
            &["Sum of Total × Id", "1266.75"],
        ),
        (
            [&shown("sum", "total")[..], &listed].concat(),
            ".pk-foot",
            &[
                "Subtotal: (none)|5",
                "Subtotal: no|1231.625",
                "Subtotal: pe|4",
            ],
        ),
        (
            [&shown("sum", "total")[..], &listed[..listed.len() - 1]].concat(),
            "thead th",
            &["Land", "Total"],
        ),
    ] {
        let url = filled(&report(), &choices).unwrap();
        assert_eq!(select(&get(&report(), &url), selector, ""), wanted, "{url}");
    }
}

#[test]
fn the_form_keeps_every_column_that_a_url_may_show() {
    let page = get(
        &report(),
        &format!("builder=true&show={}", ["id"; 150].join(",")),
    );
    let kept = select(
        &page,
        "[name^='slot[show]'][name$='[field]'] [selected][value=id]",
        "value",
    );
    assert_eq!(kept.len(), 150);
}

#[test]
fn an_export_refuses_the_form_s_own_parameters() {
    let url = "/r?slot[group][0][field]=land&format=csv";
    let error = report()
        .write(&sales(), url, &Viewer::new(), Vec::new())
        .unwrap_err();
    assert!(error.to_string().contains("only for a page"), "{error}");
}
