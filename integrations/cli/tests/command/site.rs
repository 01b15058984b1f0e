//! `--all_pages` and `--split_col`.

use crate::folder::{BOOKS, Folder, select};

fn names(folder: &Folder) -> String {
    Vec::from_iter(folder.site().into_keys()).join(" ")
}

#[test]
fn all_pages_are_linked_and_indexed() {
    let folder = Folder::with(BOOKS);
    folder.report("--all_pages --limit 5 --outfile site/out.html");
    assert_eq!(
        (names(&folder), folder.crawl("out.html")),
        ("out.html".into(), vec![1, 2, 3, 4, 5])
    );
    folder.report("--all-pages --limit 2 --outfile site/out.html --title T");
    assert_eq!(
        (names(&folder), folder.crawl("out.html")),
        (
            "out.html out_1.html out_2.html out_3.html".into(),
            vec![1, 2, 3, 4, 5]
        )
    );
    assert_eq!(
        select(&folder.site()["out_2.html"], "h1, p, a", ""),
        [
            "T (2)",
            "2 rows displayed of 5.",
            "Page 2 of 3.",
            "T (1)",
            "T (3)"
        ]
    );

    let folder = Folder::with(&format!(
        "{BOOKS}; INSERT INTO books (id) SELECT id + 5 FROM books"
    ));
    let templates = "--index_template '<main><!--sqlr_contents-->' --multi_page_template '<li>{$page}={$outfile_link}' --prev_next_template '<i>{$prev_file}>{$next_label}</i>'";
    folder.report(&format!(
        "--all_pages --limit 1 --outfile site/p.html --title T --link_suffix '' {templates}"
    ));
    assert!(
        names(&folder).starts_with("p.html p_01.html p_02.html")
            && names(&folder).ends_with("p_10.html")
    );
    assert_eq!(
        (
            select(&folder.site()["p.html"], "main li", "")[9].trim(),
            select(&folder.site()["p_02.html"], "i", "")
        ),
        ("10=p_10", vec!["p_01>T (3)".into()])
    );
}

#[test]
fn each_value_has_its_own_pages() {
    let folder = Folder::with(BOOKS);
    folder.report("--split_col genre --limit 1 --outfile site/out.html --split_ind_template '<a href=\"{$link}\">{$label:upper}</a>'");
    let wanted = "outgenre.html outgenre_NONE.html outgenre_fantasy.html outgenre_fantasy_1.html outgenre_fantasy_2.html outgenre_scifi-2.html outgenre_scifi.html";
    assert_eq!(
        (names(&folder), folder.crawl("outgenre.html")),
        (wanted.into(), vec![1, 2, 3, 4, 5])
    );
    assert_eq!(
        select(&folder.site()["outgenre.html"], "h1, a", ""),
        ["books genre", "GENRE (NONE)", "FANTASY", "SCI FI", "SCI-FI"]
    );

    let folder = Folder::with(BOOKS);
    folder.report(
        "--split_col genre --split_alpha 1 --filename_format lower --outfile site/by_.html",
    );
    assert_eq!(
        (names(&folder), folder.crawl("by_genre.html")),
        (
            "by_f.html by_genre.html by_none.html by_s.html".into(),
            vec![1, 2, 3, 4, 5]
        )
    );
}

#[test]
fn awkward_values_lose_no_row_and_stay_in_the_folder() {
    let values = "NULL), (0), ('0'), (0.5), (''), (' '), ('NONE'), ('a'), ('A'), ('a'), ('a'), ('a_1'), ('a-2'), ('v'), ('sci fi'), ('sci-fi'), ('../../x'), ('/etc/x'),
        ('..'), ('a\\b'), ('<script>x</script>'), ('\"#?%'), ('é'), ('e' || char(769)), ('日本'), (char(0, 27)), (x'ff00'), (CAST(x'ff' AS TEXT)), (hex(zeroblob(900))";
    for flags in [
        "",
        "--filename_format string",
        "--filename_format alphadash --limit 2",
        "--split_alpha 1 --limit 1",
        "--split_alpha 3 --filename_format string",
    ] {
        let folder = Folder::with(&format!(
            "CREATE TABLE books (id INTEGER PRIMARY KEY, v COLLATE NOCASE); INSERT INTO books (v) VALUES ({values})"
        ));
        let write = || {
            (
                folder.report(&format!("--split_col v --outfile site/o.html {flags}")),
                folder.site(),
            )
                .1
        };
        let first = write();
        assert_eq!(folder.crawl("ov.html"), Vec::from_iter(1..=29), "{flags}");
        assert!(first.iter().all(|(name, html)| name.is_ascii()
            && name.len() < 200
            && select(html, "script", "").is_empty()));
        assert_eq!(
            (write(), std::fs::read_dir(&folder.0).unwrap().count()),
            (first, 2)
        );
    }
}

#[test]
fn equal_numbers_share_a_page() {
    let folder = Folder::with(
        "CREATE TABLE books (id INTEGER PRIMARY KEY, v); INSERT INTO books (v) VALUES (1), (1.0), (1), ('1')",
    );
    folder.report("--split_col v --outfile site/o.html");
    assert_eq!(names(&folder), "ov.html ov_1-2.html ov_1.html");
}

#[cfg(unix)]
#[test]
fn a_file_is_replaced_and_never_written_through() {
    let folder = Folder::with(BOOKS);
    folder.write("precious", "kept");
    std::os::unix::fs::symlink("../precious", folder.path("site/out.html")).unwrap();
    folder.report("--outfile site/out.html");
    assert_eq!(
        (
            std::fs::read_to_string(folder.path("precious")).unwrap(),
            folder.crawl("out.html").len()
        ),
        ("kept".into(), 5)
    );
}

#[test]
fn a_name_in_another_script_stays_when_values_are_added() {
    let folder = Folder::with(
        "CREATE TABLE books (id INTEGER PRIMARY KEY, v); INSERT INTO books (v) VALUES ('東京'), ('大阪')",
    );
    folder.report("--split_col v --outfile site/o.html");
    assert_eq!(
        names(&folder),
        "ov.html ov_u5927u962a.html ov_u6771u4eac.html"
    );
    assert_eq!(
        select(&folder.site()["ov_u6771u4eac.html"], "a", "href"),
        ["ov_u5927u962a.html", "ov.html"]
    );
}

#[test]
fn a_split_report_keeps_its_groups_and_its_look() {
    let folder = Folder::with(BOOKS);
    folder.write(
        "c.toml",
        "[reports.shelf]\ntable = 'books'\ntitle = 'T'\nheader = 'Above'\nfooter = 'Below'\nstylesheet = '/s.css'\ngroups = ['author_name']
        columns = [{ key = 'book_title', class = 'name' }, { key = 'id', aggregate = 'sum' }, 'genre']",
    );
    let flags = "--split_col genre --limit 1 --default_format shelf+book_title=upper --outfile new/folder/o.html";
    folder
        .run(&format!(
            "report --database db --config c.toml --report shelf {flags}"
        ))
        .unwrap();
    let page = |name: &str| {
        std::fs::read_to_string(folder.path(&format!("new/folder/ogenre_{name}.html"))).unwrap()
    };
    let last = page("fantasy_2");
    assert_eq!(
        select(
            &last,
            ".pk-header, .pk-continued, tr:not([class]) > td.name, .pk-foot .number, .pk-footer",
            ""
        ),
        ["Above", "(continued)", "SILMARILLION, THE", "5", "Below"]
    );
    assert_eq!(select(&last, "link", "href"), ["/s.css"]);
    assert_eq!(
        select(&page("scifi-2"), ".pk-foot .number, .pk-total", ""),
        ["3"]
    );
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_no_draft() {
    let folder = Folder::with(
        "CREATE VIEW books AS WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < 1e9) SELECT 1 AS id FROM s WHERE n = 1e9",
    );
    let mut run = folder
        .command("report --database db --table books --outfile site/o.html")
        .spawn()
        .unwrap();
    let has_draft = (0..600).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(50));
        !folder.site().is_empty()
    });
    let signal = format!("kill -TERM {}", run.id());
    std::process::Command::new("sh")
        .args(["-c", &signal])
        .status()
        .unwrap();
    assert!(!run.wait().unwrap().success() && has_draft);
    assert_eq!(names(&folder), "");
}

#[test]
fn first_letters_are_filed_together_whatever_their_case() {
    let folder = Folder::with(
        "CREATE TABLE books (id INTEGER PRIMARY KEY, name); INSERT INTO books (name) VALUES ('été'), ('Émile'), ('ñu'), ('Ølen'), ('éa'), (char(39) || 's')",
    );
    folder.report("--split_col name --split_alpha 1 --outfile site/o.html");
    assert_eq!(
        select(&folder.site()["oname.html"], "li", ""),
        ["'", "É", "Ñ", "Ø"]
    );
    assert_eq!(folder.crawl("oname.html"), Vec::from_iter(1..=6));
}
