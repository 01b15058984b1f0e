//! Pages a `Vec`, and prints the page JSON.

use pagerkit::Pager;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rows: Vec<u32> = (1..=65).collect();
    let page = Pager::new(10)?.paginate_slice(&rows, "/items?bar=123&page=3")?;
    println!("{}", serde_json::to_string_pretty(&page)?);
    Ok(())
}
