//! Two pagers from config share one URL, and each keeps the other's position.

use pagerkit::Pagers;

const CONFIG: &str = r#"
    default = "articles"

    [pagers.articles]
    per_page = 5

    [pagers.comments]
    per_page = 10
    key = "comments"
    merge = 3
"#;

fn main() -> pagerkit::Result<()> {
    let pagers = Pagers::from(pagerkit::config::from_toml(CONFIG)?);
    let rows: Vec<u32> = (1..=42).collect();

    for name in pagers.names() {
        let page = pagers
            .get(name)?
            .paginate_slice(&rows, "/blog?page=2&comments=3")?;
        println!("{name}: {:?}", page.items());
        if let Some(next) = page.next_link() {
            println!("  next: {next}");
        }
    }
    Ok(())
}
