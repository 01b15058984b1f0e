//! The manual's samples that are not Rust, and so are no doctests.

use std::path::Path;

use crate::folder::Folder;

/// Each block of a language, after the name of its page.
fn samples(language: &str) -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["../../docs", "../../docs/recipes"].map(|folder| root.join(folder));
    let pages = (folders.iter().flat_map(|folder| folder.read_dir().unwrap()))
        .map(|entry| entry.unwrap().path())
        .chain([root.join("manual.md")]);
    let mut samples = Vec::new();
    for page in pages.filter(|page| page.extension() == Some("md".as_ref())) {
        let text = std::fs::read_to_string(&page).unwrap();
        for block in text.split(&format!("```{language}\n")).skip(1) {
            let name = page.file_name().unwrap().to_str().unwrap();
            samples.push((name.into(), block.split("```").next().unwrap().into()));
        }
    }
    assert!(!samples.is_empty(), "{language}");
    samples
}

fn check(language: &str, config: &str, variable: (&str, &str)) {
    let (folder, file) = (Folder::with(""), format!("config.{language}"));
    folder.write(&file, config);
    let output = folder
        .command(&format!("check {file}"))
        .envs([variable])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{config}{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

#[test]
fn configs_load() {
    for language in ["toml", "yaml"] {
        for (_, config) in samples(language)
            .iter()
            .filter(|(page, text)| page != "scale.md" && !text.contains("dependencies]"))
        {
            check(language, config, ("CURSOR_SECRET", "sixteen bytes or more"));
        }
    }
}

#[test]
#[cfg(feature = "redis-1")]
#[ignore = "needs redis-server"]
fn configs_with_redis_load() {
    let (redis, mut configs) = (pagerkit_system_tests::Redis::start(), samples("toml"));
    configs.retain(|(page, _)| page == "scale.md");
    assert!(!configs.is_empty());
    for (_, config) in configs {
        check("toml", &config, ("REDIS_URL", &redis.url()));
    }
}

#[test]
fn commands_run_and_print_what_is_shown() {
    let folder = Folder::with(
        "CREATE TABLE Track (Name, Composer, Bytes); INSERT INTO Track VALUES ('Love Me', 'Anon', 1)",
    );
    std::fs::rename(folder.path("db"), folder.path("music.db")).unwrap();
    folder.write("reports.toml", "reports.tracks.table = 'Track'");
    let lines = String::from_iter(samples("sh").into_iter().map(|(_, lines)| lines));
    let printed = lines
        .lines()
        .filter_map(|line| line.strip_prefix("pagerkit "))
        .map(|arguments| folder.run(arguments).unwrap());
    assert!(String::from_iter(printed).contains("Love Me"));
    assert!(folder.site().contains_key("tracksComposer_Anon.html"));

    let sessions = samples("console");
    let preview = sessions
        .iter()
        .find_map(|(_, text)| text.strip_prefix("$ pagerkit preview"));
    let (flags, shown) = preview.unwrap().split_once('\n').unwrap();
    assert_eq!(folder.run(&format!("preview {flags}")).unwrap(), shown);
}

#[test]
fn the_page_json_is_as_shown() {
    let folder = Folder::with("");
    folder.write("c.toml", "pagers.items.per_page = 10");
    let printed =
        folder.run("preview --total 95 --config c.toml --url /items?page=3 --format json");
    let [printed, shown] = [printed.unwrap(), samples("json").remove(0).1]
        .map(|text| serde_json::from_str::<serde_json::Value>(&text).unwrap());
    assert_eq!(printed, shown);
}
