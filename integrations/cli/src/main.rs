//! The `pagerkit` command.

fn main() -> std::process::ExitCode {
    pagerkit_cli::Program::new().run()
}
