//! Plurals, numbers and fallbacks.

use pagerkit::html;

use crate::fixture::pager;

fn summary(settings: &str, lang: &str, total: u64) -> String {
    let page = pager(&format!("per_page = 50\n[pagers.default.html]\n{settings}")).locate(total, 1);
    html::nav(&page.unwrap()).lang(lang).summary_text()
}

#[test]
fn russian_and_polish_take_their_cldr_forms() {
    let forms = "noun = { one = 'one', few = 'few', many = 'many', other = 'other' }
                 messages = { none = '{count} {noun}', only = '{count} {noun}', all = '{count} {noun}' }";
    let cases = [
        ("ru", "1 one, 2 few, 5 many, 11 many, 21 one, 22 few"),
        (
            "pl",
            "0 many, 1 one, 2 few, 5 many, 12 many, 21 many, 22 few",
        ),
    ];
    for (lang, expected) in cases {
        for expected in expected.split(", ") {
            let total = expected.split(' ').next().unwrap().parse().unwrap();
            assert_eq!(
                summary(&format!("lang = '{lang}'\n{forms}"), lang, total),
                expected,
                "{lang}"
            );
        }
    }
}

#[test]
fn the_built_in_languages_inflect_and_group() {
    let cases = [
        ("ru", 21, "Всего 21 результат"),
        ("pl", 0, "Brak wyników"),
        ("pl", 22, "Łącznie 22 wyniki"),
        ("ar", 2, "المجموع: نتيجتان"),
        ("ja", 67, "全67件中 1～50件目の結果（1 / 2ページ）"),
        (
            "de",
            1_234_567,
            "Ergebnisse 1 bis 50 von 1.234.567 (Seite 1 von 24.692)",
        ),
        (
            "en-IN",
            1_234_567,
            "Results 1 to 50 of 12,34,567 (Page 1 of 24,692)",
        ),
    ];
    for (lang, total, expected) in cases {
        assert_eq!(summary("", lang, total), expected);
    }
}

#[test]
fn an_unknown_language_falls_back_by_region_then_to_english() {
    let cases = [
        ("", "pt-BR", "Sem resultados"),
        ("", "PL_pl.UTF-8", "Brak wyników"),
        ("", "sw, de;q=0.5, fr;q=0, nl-BE;q=0.8", "Geen resultaten"),
        ("", "tlh", "No results"),
        ("noun = 'cat'", "de", "Keine Ergebnisse"),
        ("noun = 'cat'", "tlh", "No cats"),
        ("", "\"><-é-", "No results"),
        ("lang = 'de'", "tlh", "Keine Ergebnisse"),
        ("languages.pt-PT.messages.none = 'Nada'", "pt-pt", "Nada"),
        (
            "languages.pt-PT.messages.none = 'Nada'",
            "pt-BR",
            "Sem resultados",
        ),
        ("languages.sv.messages.all = 'Alla'", "sv", "No results"),
        (
            "noun = 'cat'\nlanguages.de.noun = 'Katzen'",
            "de-AT",
            "Keine Katzen",
        ),
    ];
    for (settings, lang, expected) in cases {
        assert_eq!(summary(settings, lang, 0), expected, "{lang}");
    }
}

#[test]
fn english_nouns_take_regular_or_given_plurals() {
    let cases = [
        ("'box'", "boxes"),
        ("'entry'", "entries"),
        ("'day'", "days"),
        ("{ one = 'child', other = 'children' }", "children"),
        ("{ other = 'sheep' }", "sheep"),
    ];
    for (noun, plural) in cases {
        assert_eq!(
            summary(&format!("noun = {noun}"), "en", 5),
            format!("All 5 {plural}")
        );
    }
}

#[test]
fn arabic_is_right_to_left_and_its_urls_keep_ascii_digits() {
    let page = pager("").locate(99, 1).unwrap();
    let bar = html::nav(&page).lang("ar-EG").to_string();
    assert!(bar.contains(r#"lang="ar" dir="rtl""#), "{bar}");
    assert!(
        bar.contains(r#"href="/?page=2" aria-label="الصفحة ٢">٢</a>"#),
        "{bar}"
    );
}
