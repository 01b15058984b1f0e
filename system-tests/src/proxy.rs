//! A proxy or a pooler that a test starts, and that ends with it.

use std::net::TcpStream;
use std::process::{Child, Command};

use crate::{free_port, until};

/// A throwaway proxy on loopback.
#[derive(Debug)]
pub struct Proxy {
    process: Child,
    /// The port that it listens on.
    pub port: u16,
    _folder: tempfile::TempDir,
}

impl Proxy {
    /// The path of the config follows the arguments. `config` is given the port and a folder.
    pub fn start(program: &str, arguments: &[&str], config: impl Fn(u16, &str) -> String) -> Self {
        let port = free_port();
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("config");
        std::fs::write(&path, config(port, folder.path().to_str().unwrap())).unwrap();
        let process = Command::new(format!("/usr/sbin/{program}"))
            .args(arguments)
            .arg(path)
            .spawn();
        let proxy = Self {
            process: process.unwrap(),
            port,
            _folder: folder,
        };
        until("the proxy starts", || {
            TcpStream::connect(("127.0.0.1", port)).is_ok()
        });
        proxy
    }

    /// PgBouncer in transaction mode, with so many connections to a URL's database. Also gives that URL through it.
    pub fn pgbouncer(url: &str, connections: u32) -> (Self, String) {
        let (server_port, name) = url.rsplit_once(':').unwrap().1.split_once('/').unwrap();
        // It refuses to run as root.
        let is_root = Command::new("id").arg("-u").output().unwrap().stdout == b"0\n";
        let arguments = if is_root {
            &["-q", "-u", "nobody"][..]
        } else {
            &["-q"]
        };
        let bouncer = Self::start("pgbouncer", arguments, |port, _| {
            format!(
                "[databases]\n{name} = host=127.0.0.1 port={server_port} user=postgres\n[pgbouncer]\nlisten_addr = 127.0.0.1\n\
                 listen_port = {port}\nunix_socket_dir =\nauth_type = any\npool_mode = transaction\n\
                 default_pool_size = {connections}\nserver_round_robin = 1\nignore_startup_parameters = extra_float_digits\n"
            )
        });
        let pooled = format!("postgres://postgres@127.0.0.1:{}/{name}", bouncer.port);
        (bouncer, pooled)
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}
