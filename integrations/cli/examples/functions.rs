//! The command, with a function for its templates: `{&initials([$name])}`.

fn main() -> std::process::ExitCode {
    let initials = |arguments: &[String]| -> String {
        let words = arguments
            .iter()
            .flat_map(|argument| argument.split_whitespace());
        words.filter_map(|word| word.chars().next()).collect()
    };
    pagerkit_cli::Program::new()
        .function("initials", initials)
        .run()
}
