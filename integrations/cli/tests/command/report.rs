//! Each flag of `pagerkit report` that makes one page.

use std::process::Stdio;

use crate::folder::{BOOKS, Folder, select};

#[test]
fn flags_choose_rows() {
    let folder = Folder::with(BOOKS);
    folder.write(
        "flags",
        "\u{feff}# The dear ones\r\n--sort_by -price\r\n--where 'author_name=*, *' @more\r\n",
    );
    folder.write("more", "--limit 2");
    for (flags, wanted) in [
        ("--show id", "1 2 3 4 5"),
        ("--show ID --show price --limit 1", "1 7.5"),
        (
            "--show genre --distinct --where genre=?*",
            "fantasy sci fi sci-fi",
        ),
        (
            "--show genre --distinct --nodistinct --where genre=f*",
            "fantasy fantasy",
        ),
        ("--show id --where genre=sci?fi --where book_title=D*", "2"),
        ("--show id --where author_name=NULL", "3"),
        ("--show id --where author_name=", "5"),
        ("--show id --where genre=sci* --not_where genre=1", "1 4"),
        (
            "--show id --where genre=NULL --not-where genre=1",
            "1 2 3 4",
        ),
        ("--show id --where genre=sci* --not_where genre=0", "2 3"),
        ("--show id --sort_by genre --sort-by -price", "5 1 4 2 3"),
        (
            "--show id --sort_by price --sort_reversed price=1",
            "3 1 5 4 2",
        ),
        (
            "--show id --sort_by genre --row_ids books=price",
            "5 4 1 2 3",
        ),
        ("--show id --limit 2 --page 3", "5"),
        ("--show id --limit 2 --limit=0", "1 2 3 4 5"),
        ("--total --limit 2 --where price=*.*", "5"),
        ("--total --show genre --distinct", "4"),
        ("--show id @flags", "1 4"),
        ("--show id --options flags --page 2", "2"),
        (
            "--query 'group=genre&show=count&sort=-count&limit=1' --timeout 9",
            "fantasy 2",
        ),
    ] {
        assert_eq!(
            folder
                .report(&format!("--layout none {flags}"))
                .trim()
                .replace('\n', " "),
            wanted,
            "{flags}"
        );
    }
}

#[test]
fn flags_choose_the_layout() {
    let folder = Folder::with(BOOKS);
    for (flags, selector, attribute, wanted) in [
        (
            "",
            "title, th, td, p",
            "",
            &[
                "books Select result (3)",
                "Book Title",
                "Author Name",
                "<b>Bold & \"co\"",
                "\u{a0}",
                "1 rows displayed of 5.",
                "Page 3 of 5.",
            ][..],
        ),
        (
            "--report_style medium",
            "th, p",
            "",
            &["Book Title", "Author Name", "1 rows displayed of 5."],
        ),
        (
            "--report_style compact",
            "th, p",
            "",
            &["Book Titl", "Auth Name"],
        ),
        ("--report_style bare", "table, th, p", "border", &["0"]),
        ("--truncate_colnames 1", "th", "", &["B T", "A N"]),
        ("--table_border 4", "table", "border", &["4"]),
        (
            "--table_header '<thead><tr><th>Mine</thead>'",
            "th",
            "",
            &["Mine"],
        ),
        ("--title '@A <i>'", "h1", "", &["@A <i> (3)"]),
        (
            "--layout para --report_style compact",
            "p",
            "",
            &["Book Titl:| <b>Bold & \"co\"|\n"],
        ),
        ("--layout list", "ul > li", "", &["<b>Bold & \"co\""]),
        (
            "--default_format books+book_title=upper:trunc7",
            "td:first-child",
            "",
            &["<B>BOLD"],
        ),
    ] {
        let html = folder.report(&format!(
            "--show book_title --show author_name --limit 1 --page 3 {flags}"
        ));
        assert_eq!(select(&html, selector, attribute), wanted, "{flags}");
    }
    let third = "--show id --show book_title --where id=3";
    assert_eq!(
        folder.report(&format!("{third} --layout fieldval")),
        "id:3\nbook_title:<b>Bold & \"co\"\n=\n"
    );
    assert_eq!(
        folder.report(&format!("{third} --layout none --format html")),
        "3\n&lt;b&gt;Bold &amp; &quot;co&quot;\n"
    );
    assert_eq!(
        folder.report(&format!("{third} --format csv")),
        "id,book_title\r\n3,\"<b>Bold & \"\"co\"\"\"\r\n"
    );
    assert_eq!(
        folder.report(&format!("{third} --format text --no_pager")),
        "Id  Book title\n--  --------------\n 3  <b>Bold & \"co\"\n"
    );
    let json: serde_json::Value =
        serde_json::from_str(&folder.report("--format json --limit 2 --page 2")).unwrap();
    assert_eq!(
        (&json["items"][0]["id"], &json["page"]["total"]),
        (&3.into(), &5.into())
    );
    assert_eq!(
        folder.report("--format xlsx --outfile a.xlsx --verbose"),
        "wrote a.xlsx\n"
    );
    assert!(
        std::fs::read(folder.path("a.xlsx"))
            .unwrap()
            .starts_with(b"PK")
    );
    assert!(
        folder
            .run("report --version")
            .unwrap()
            .contains(env!("CARGO_PKG_VERSION"))
    );
}

#[test]
fn the_manual_has_each_flag() {
    let folder = Folder::with("");
    let (help, manual) = (
        folder.run("report --help").unwrap(),
        folder.run("report --manpage").unwrap().replace('_', "-"),
    );
    for flag in help
        .split_whitespace()
        .filter(|word| word.starts_with("--") && *word != "--help")
    {
        assert!(manual.contains(flag.trim_end_matches([',', '.'])), "{flag}");
    }
}

#[test]
fn formats_mean_what_they_do_in_sqlreport() {
    let cases = [
        ("upper", "straße", "STRASSE"),
        ("LOWER", "ÆB", "æb"),
        ("proper", "it's a mcCoy-man", "It's A McCoy-Man"),
        ("trunc3:upper", "æbcd", "ÆBC"),
        ("truncate0", "a", ""),
        ("words2", " a  b c", "a b"),
        ("title", "Hobbit, The", "The Hobbit"),
        ("title", "Yes, Minister", "Yes, Minister"),
        ("comma_front", "Smith, John", "John Smith"),
        ("alpha", "a-b c_1", "abc1"),
        ("alphadash", " AC/DC: a-b  c ", "AC_DC_a-b_c"),
        ("alphahyphen", "a b", "a-b"),
        ("namedalpha", "sci fi", "v_scifi"),
        ("int", "7.9", "7"),
        ("float", "1.5", "1.500000"),
        ("dollars", "2.675", "2.68"),
        ("dollars", "free", "free"),
        ("percent", "0.125", "12.5%"),
        ("percent", "0.29", "29%"),
        ("month", "03", "March"),
        ("month", "13", "13"),
        ("nth", "22", "22nd"),
        ("nth", "111", "111th"),
        (
            "url:trunc8",
            "http://a.invalid/?b&c",
            r#"<a href="http://a.invalid/?b&amp;c">http://a</a>"#,
        ),
        ("url", "javascript:x", "javascript:x"),
        (
            "email",
            "a@b.invalid",
            r#"<a href="mailto:a@b.invalid">a@b.invalid</a>"#,
        ),
        ("string", "<", "&lt;"),
    ];
    let folder = Folder::with("CREATE TABLE books (v TEXT)");
    for (at, (format, value, wanted)) in cases.iter().enumerate() {
        folder
            .database()
            .execute("INSERT INTO books VALUES (?)", [value])
            .unwrap();
        let filled = folder.report(&format!(
            "--layout none --format html --row_template '{{$v:{format}}}' --limit 1 --page {}",
            at + 1
        ));
        assert_eq!(
            filled.replace("&#39;", "'"),
            format!("{wanted}\n"),
            "{format}"
        );
    }
}

#[test]
fn templates_are_strings_or_files() {
    let folder = Folder::with(BOOKS);
    folder.write(
        "frame.html",
        "<style>a {b: c}</style><i><!--sqlr_title--></i><!--sqlr_contents--><u>end</u>",
    );
    folder.write("row.txt", "<li>{$_page}/{$_num_pages} {?author_name by [$author_name:comma_front]{?price , $[$price]}!!unknown}</li>\n");
    let html = folder.report("--layout list --title '<!--sqlr_contents-->' --report_template frame.html --row_template row.txt --limit 3");
    assert_eq!(
        select(&html, "i, li, u", ""),
        [
            "<!--sqlr_contents--> (1)",
            "1/2 by John Tolkien, $7.5",
            "1/2 by Frank Herbert, $0",
            "1/2 unknown",
            "end"
        ]
    );
}

#[test]
fn headings_return_when_they_change_and_on_each_page() {
    let folder = Folder::with(BOOKS);
    let flags = "--show id --show genre --sort_by genre --headers '{$genre:upper}' --groups 'All {$genre}' --headers '{$author_name}' --header_start 2 --report_style bare";
    let lines = |more: &str| {
        select(
            &folder.report(&format!("{flags} {more}")),
            "h2, h3, p, tr",
            "",
        )
        .join("; ")
    };
    assert_eq!(
        lines("--limit 3"),
        "(none); All; (none); 5; FANTASY; All fantasy; Tolkien, John; 1; 4"
    );
    assert_eq!(
        lines("--limit 2 --page 2 --force_show genre=1"),
        "FANTASY; All fantasy; Tolkien, John; 4|fantasy; SCI FI; All sci fi; Herbert, Frank; 2|sci fi"
    );
}

#[test]
fn a_configured_report_keeps_its_groups() {
    let folder = Folder::with(BOOKS);
    folder.write("c.toml", "[reports.r]\ntable = 'books'\ngroups = ['genre']\ncolumns = ['id', { key = 'price', aggregate = 'sum', format = 'money' }]");
    let run = |flags: &str| {
        folder
            .run(&format!(
                "report --database db --config c.toml --report r {flags}"
            ))
            .unwrap()
    };
    let third = [
        "Genre: fantasy |(continued)",
        "4|0.13",
        "Subtotal: fantasy|7.63",
        "Genre: sci fi",
        "2|0.00",
        "Subtotal: sci fi|0.00",
    ];
    assert_eq!(select(&run("--limit 2 --page 2"), "tbody tr", ""), third);
    run("--limit 2 --all_pages --outfile site/r.html");
    assert_eq!(select(&folder.site()["r_2.html"], "tbody tr", ""), third);
    assert!(run("--format text").ends_with("Total              22.63\n"));
    assert_eq!(
        folder.run("check c.toml").unwrap(),
        "OK. Pagers: default (default). Reports: r\n"
    );
}

#[test]
fn bad_input_is_an_error_before_anything_is_written() {
    let folder = Folder::with(BOOKS);
    folder.write("loop", "@loop");
    folder.write("row.txt", "fine\n  {$id:uper}");
    for (flags, wanted) in [
        ("--database gone.db", "cannot open gone.db: No such file"),
        ("--database loop", "not a database"),
        (
            "--table boks",
            r#"unknown table "boks"; did you mean "books"?"#,
        ),
        (
            "--sort_by -gnre",
            r#"--sort_by: unknown column "gnre"; did you mean "genre"?"#,
        ),
        (
            "--row_template row.txt",
            r#"row.txt: line 2, column 3: unknown format "uper"; did you mean "upper"?"#,
        ),
        (
            "--row_template 'a {?id [$id]'",
            "--row_template: line 1, column 3: this {? has no }",
        ),
        (
            "--headers '{$gnre}'",
            r#"--headers: line 1, column 1: unknown column "gnre""#,
        ),
        (
            "--row_template '{&f([$id])}'",
            "Functions are registered from Rust",
        ),
        ("--row_template gone.html", "cannot read gone.html"),
        (
            "--index_template '<p>'",
            "it must have <!--sqlr_contents--> once",
        ),
        (
            "--prev_next_template '{$prev}'",
            r#"unknown variable "prev""#,
        ),
        ("--use_package My::Funcs", "this is not Perl"),
        ("--not_where id=1", "needs a --where"),
        ("--all_pages --format csv", "take no --format"),
        ("--limit 2 --page 4", "there is no page 4: the last is 3"),
        ("--outfile ./db", "the database itself"),
        ("@loop", "over 8 deep"),
    ] {
        let error = folder
            .run(&format!(
                "report --database db --table books --outfile site/out.html {flags}"
            ))
            .unwrap_err();
        assert!(error.contains(wanted), "{flags}: {error}");
    }
    assert!(folder.site().is_empty() && !folder.path("gone.db").exists());
}

#[test]
fn a_reader_that_leaves_early_is_no_error() {
    let folder = Folder::with(
        "CREATE TABLE books AS WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t LIMIT 30000) SELECT n FROM t",
    );
    for format in ["html", "csv", "json", "text"] {
        let mut command = folder.command(&format!(
            "report --database db --table books --format {format}"
        ));
        let mut child = command
            .env("PAGER", "false")
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{format}: {output:?}"
        );
    }
}

#[test]
fn text_takes_the_title_and_the_style_and_names_what_it_ignores() {
    let folder = Folder::with(BOOKS);
    let text = |flags: &str| {
        folder.report(&format!(
            "--show book_title --limit 1 --format text {flags}"
        ))
    };
    assert_eq!(text("--report_style bare --title T"), "T\n\nHobbit, The\n");
    assert_eq!(
        text("--report_style compact --truncate_colnames 2"),
        "Bo ti\n-----------\nHobbit, The\n"
    );
    assert!(text("--headers x").ends_with("--headers is ignored, since it is only for html\n"));
}

#[test]
fn the_outfile_names_the_format_unless_a_template_does() {
    let folder = Folder::with(BOOKS);
    folder.report("--show id --limit 1 --default_format other+x=upper --outfile site/a.CSV");
    folder.report("--limit 1 --layout none --row_template '{$id};x' --outfile site/b.csv");
    assert_eq!(
        Vec::from_iter(folder.site().into_values()),
        ["id\r\n1\r\n", "1;x\n"]
    );
}

#[test]
fn likely_slips_are_refused() {
    let folder = Folder::with(BOOKS);
    for (flags, reason) in [
        ("--split_col genre --outfile site", "not a folder"),
        (
            "--split_col genre --query group=price --outfile site/o.html",
            "must group by it too",
        ),
        ("--outfile new/", "not a folder"),
        (
            "--row_template 'my templates/row'",
            "cannot read my templates/row",
        ),
        ("--default_format books+gnere=upper", "genre"),
        ("--show genre --distinct --sort_by id", "needs --show id"),
    ] {
        let message = folder
            .run(&format!("report --database db --table books {flags}"))
            .unwrap_err();
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn a_direction_is_never_read_as_part_of_a_name() {
    let folder = Folder::with(
        r#"CREATE TABLE books (n, "n desc", "-n"); INSERT INTO books VALUES (1, 1, 1), (2, 2, 2)"#,
    );
    let flags = "--layout none --show n --sort_by n --sort_reversed n=1";
    assert_eq!(folder.report(flags), "2\n1\n");
}
