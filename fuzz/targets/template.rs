//! No template of `pagerkit report` panics, and no value becomes markup in one.

#![no_main]

// The whole command would bring its drivers, and each run pays for all the code that is linked.
#[path = "../../integrations/cli/src/report/formats.rs"]
mod formats;
#[expect(dead_code, reason = "only the command checks names against columns")]
#[path = "../../integrations/cli/src/report/template.rs"]
mod template;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (source, value) = text.split_once('\n').unwrap_or((text, "<b>1"));
    let mut functions = template::Functions::new();
    functions.insert(
        "f".into(),
        std::sync::Arc::new(|arguments| arguments.concat().into()),
    );
    if let Ok(parsed) = template::RowTemplate::parse(String::new(), source.into(), &functions) {
        let filled = parsed.fill(true, &|_| value.into());
        assert!(source.contains('<') || !filled.contains("<b"), "{filled}");
    }
});
