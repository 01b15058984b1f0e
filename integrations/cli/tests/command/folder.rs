//! A folder with a database in it, where the command runs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::process::Command;

use pagerkit_system_tests::Server;
pub use pagerkit_system_tests::select;

pub const BOOKS: &str = "
    CREATE TABLE books (id INTEGER PRIMARY KEY, book_title TEXT, author_name TEXT, genre TEXT, price REAL);
    INSERT INTO books VALUES (1, 'Hobbit, The', 'Tolkien, John', 'fantasy', 7.5), (2, 'Dune', 'Herbert, Frank', 'sci fi', 0),
        (3, '<b>Bold & \"co\"', NULL, 'sci-fi', 12), (4, 'Silmarillion, The', 'Tolkien, John', 'fantasy', 0.125), (5, 'Odes', '', NULL, 3)";

pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn with(sql: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.database().execute_batch(sql).unwrap();
        std::fs::create_dir(folder.path("site")).unwrap();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn database(&self) -> rusqlite::Connection {
        rusqlite::Connection::open(self.path("db")).unwrap()
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), text).unwrap();
    }

    /// The arguments are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pagerkit"));
        command
            .args(shlex::split(arguments).unwrap())
            .current_dir(&self.0);
        command
    }

    pub fn run(&self, arguments: &str) -> Result<String, String> {
        let output = self.command(arguments).output().unwrap();
        let [out, error] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        if output.status.success() {
            Ok(out + &error)
        } else {
            Err(out + &error)
        }
    }

    pub fn report(&self, flags: &str) -> String {
        self.run(&format!("report --database db --table books {flags}"))
            .unwrap()
    }

    pub fn serve(&self, arguments: &str) -> Server {
        Server::listening(&mut self.command(&format!("serve {arguments} --listen 127.0.0.1:0")))
    }

    /// Each file in `site`, with its text.
    pub fn site(&self) -> BTreeMap<String, String> {
        let files = std::fs::read_dir(self.path("site"))
            .unwrap()
            .map(Result::unwrap);
        files
            .map(|file| {
                (
                    file.file_name().into_string().unwrap(),
                    std::fs::read_to_string(file.path()).unwrap(),
                )
            })
            .collect()
    }

    /// The first cell of each row of the site, once it is clear that links from `index` reach each file and no more.
    pub fn crawl(&self, index: &str) -> Vec<u32> {
        let (site, mut seen, mut waiting, mut ids) = (
            self.site(),
            BTreeSet::new(),
            vec![index.to_owned()],
            Vec::new(),
        );
        while let Some(name) = waiting.pop() {
            if seen.insert(name.to_lowercase()) {
                waiting.extend(select(&site[&name], "a:not([href^='#'])", "href"));
                ids.extend(
                    select(&site[&name], "td:first-child", "")
                        .iter()
                        .map(|id| id.parse::<u32>().unwrap()),
                );
            }
        }
        assert_eq!(seen.len(), site.len());
        ids.sort();
        ids
    }
}

/// The status and the body, whatever they are.
pub fn fetch(server: &Server, url: &str, host: Option<&str>) -> (u16, Vec<u8>) {
    let request = host.into_iter().fold(
        ureq::get(format!("{}{url}", server.origin)),
        |request, host| request.header("host", host),
    );
    let mut response = request
        .config()
        .proxy(None)
        .http_status_as_error(false)
        .build()
        .call()
        .unwrap();
    (
        response.status().as_u16(),
        response
            .body_mut()
            .with_config()
            .limit(u64::MAX)
            .read_to_vec()
            .unwrap(),
    )
}
