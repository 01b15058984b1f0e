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
        ("languages.tlh.messages.all = 'Hoch'", "tlh", "No results"),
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

#[test]
fn the_harder_plurals_agree_with_their_counts() {
    let cases = [
        ("bg", 0, "Няма резултати"),
        ("bg", 5, "Общо 5 резултата"),
        ("bn", 12, "মোট ১২টি ফলাফল"),
        ("cs", 1, "Pouze 1 výsledek"),
        ("cs", 4, "Celkem 4 výsledky"),
        ("cs", 22, "Celkem 22 výsledků"),
        ("cs", 67, "Výsledky 1–50 z 67 (Stránka 1 z 2)"),
        ("et", 0, "Pole ühtegi tulemust"),
        ("fa", 12, "در مجموع ۱۲ نتیجه"),
        ("fi", 2, "Yhteensä 2 tulosta"),
        ("fi", 67, "Tulokset 1–50 / 67 (Sivu 1 / 2)"),
        ("he", 0, "אין תוצאות"),
        ("he", 1, "תוצאה 1 בלבד"),
        ("he", 2, "2 תוצאות בסך הכול"),
        ("hr", 0, "Nema rezultata"),
        ("hr", 21, "Ukupno 21 rezultat"),
        ("hu", 5, "Összesen 5 találat"),
        ("lt", 0, "Rezultatų nėra"),
        ("lt", 9, "Iš viso 9 rezultatai"),
        ("lt", 11, "Iš viso 11 rezultatų"),
        ("lt", 21, "Iš viso 21 rezultatas"),
        ("lv", 0, "Nav rezultātu"),
        ("lv", 2, "Kopā 2 rezultāti"),
        ("lv", 11, "Kopā 11 rezultātu"),
        ("lv", 21, "Kopā 21 rezultāts"),
        ("no", 1, "Bare 1 resultat"),
        ("ro", 19, "19 rezultate în total"),
        ("ro", 20, "20 de rezultate în total"),
        ("sk", 3, "Spolu 3 výsledky"),
        ("sk", 5, "Spolu 5 výsledkov"),
        ("sl", 0, "Ni rezultatov"),
        ("sl", 2, "Skupaj 2 rezultata"),
        ("sl", 3, "Skupaj 3 rezultati"),
        ("sl", 5, "Skupaj 5 rezultatov"),
        ("sr", 21, "Укупно 21 резултат"),
        ("sr-Latn", 21, "Ukupno 21 rezultat"),
        ("sr-ME", 21, "Ukupno 21 rezultat"),
        ("zh-TW", 5, "共 5 筆結果"),
    ];
    for (lang, total, expected) in cases {
        assert_eq!(summary("", lang, total), expected, "{lang}");
    }
}

#[test]
fn a_tag_reaches_its_script_and_direction() {
    let cases = [
        ("zh-TW", "zh-Hant", false),
        ("zh_hk.UTF-8", "zh-Hant", false),
        ("zh-MO", "zh-Hant", false),
        ("zh-Hant-CN", "zh-Hant", false),
        ("zh-Hans-HK", "zh", false),
        ("zh-CN", "zh", false),
        ("en-HK", "en", false),
        ("sr-RS", "sr", false),
        ("sr-Latn-RS", "sr-Latn", false),
        ("sr-Cyrl-ME", "sr", false),
        ("no-NO", "nb", false),
        ("he-IL", "he", true),
        ("fa", "fa", true),
    ];
    let pager = pager("");
    for (wanted, tag, is_rtl) in cases {
        let locale = html::Locale::of(&pager, Some(wanted));
        assert_eq!((locale.tag(), locale.is_rtl()), (tag, is_rtl), "{wanted}");
    }
}

#[test]
fn a_users_words_win_and_the_built_in_ones_fill_the_rest() {
    let cases = [
        ("languages.sv.messages.none = 'Tomt'", "sv-FI", "Tomt"),
        ("languages.sv.messages.all = 'Alla'", "sv", "Inga resultat"),
        ("languages.sv.noun = 'katter'", "sv", "Inga katter"),
        ("lang = 'sv'\nmessages.none = 'Tomt'", "sv", "Tomt"),
        ("languages.no.noun = 'katter'", "nb-NO, no", "Ingen katter"),
        ("languages.nb.noun = 'katter'", "no", "Ingen katter"),
        ("lang = 'no'\nnoun = 'katter'", "nb", "Ingen katter"),
        ("lang = 'no'\nnoun = 'katter'", "tlh", "Ingen katter"),
        ("languages.zh-TW.noun = '貓'", "zh-TW", "沒有貓"),
        ("languages.zh-Hant.noun = '貓'", "zh-HK", "沒有貓"),
        ("languages.zh.noun = '猫'", "zh-TW", "没有猫"),
    ];
    for (settings, lang, expected) in cases {
        assert_eq!(summary(settings, lang, 0), expected, "{settings}");
    }
}
