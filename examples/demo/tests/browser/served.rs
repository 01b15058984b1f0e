//! The demo's report on a database server, through `pagerkit serve`.

use std::io::Write;
use std::process::{Command, Stdio};

use pagerkit_system_tests::Server;

fn execute(url: &str, sql: &str) {
    let (port, database) = url.rsplit_once(':').unwrap().1.split_once('/').unwrap();
    let (client, arguments) = match url.starts_with("postgres") {
        true => ("psql", vec![url, "-qv", "ON_ERROR_STOP=1"]),
        false => (
            "mariadb",
            vec![
                "--no-defaults",
                "--default-character-set=utf8mb4",
                "-h127.0.0.1",
                "-uroot",
                "-P",
                port,
                database,
            ],
        ),
    };
    let mut client = Command::new(client)
        .args(arguments)
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    client
        .stdin
        .take()
        .unwrap()
        .write_all(sql.as_bytes())
        .unwrap();
    assert!(client.wait().unwrap().success());
}

/// Serves a copy of the airports at `/report`, from a new database on the server that a variable names.
pub fn served(variable: &str) -> Server {
    let (server, name) = (
        std::env::var(variable).unwrap(),
        format!("browser_{}", std::process::id()),
    );
    let options = if variable == "POSTGRES_URL" {
        ""
    } else {
        "COLLATE utf8mb4_bin"
    };
    execute(&server, &format!("CREATE DATABASE {name} {options}"));
    let url = format!("{}/{name}", server.rsplit_once('/').unwrap().0);

    let demo = crate::driver::demo();
    let pages = std::iter::successors(
        Some(demo.json("/report?format=json&per_page=1000")),
        |page| Some(demo.json(page["links"]["next"].as_str()?)),
    );
    let items = pages.flat_map(|page| page["items"].as_array().unwrap().clone());
    let rows = items.enumerate().map(|(id, item)| {
        let values = ["country", "name", "iata", "icao", "elevation_ft"].map(|key| {
            match item[key].as_str() {
                Some(text) => format!("'{}'", text.replace('\'', "''").replace('\\', "")),
                None => item[key].to_string(),
            }
        });
        format!("({id}, {})", values.join(", "))
    });
    execute(&url, &format!(
        "CREATE TABLE airports (id INTEGER PRIMARY KEY, country VARCHAR(9), name VARCHAR(200), iata VARCHAR(9), icao VARCHAR(9), elevation_ft INTEGER);
        INSERT INTO airports VALUES {};",
        Vec::from_iter(rows).join(", ")
    ));

    let config =
        std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}_{variable}.toml"));
    let own = "[reports.report]\nlike = 'airports'\ntable = 'airports'\ndelete = true\n";
    std::fs::write(&config, [include_str!("../../pagers.toml"), own].join("\n")).unwrap();
    // A test of the whole workspace builds it.
    let command =
        std::path::Path::new(env!("CARGO_BIN_EXE_pagerkit-demo")).with_file_name("pagerkit");
    Server::listening(
        Command::new(command)
            .args(["serve", &url, "--listen", "127.0.0.1:0", "--config"])
            .arg(config),
    )
}
