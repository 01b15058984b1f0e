//! Cuts a stream into batches, holding one at a time. A short last batch joins the one before.

use futures::{TryStreamExt, stream};
use pagerkit::strategy::LastPageMerged;
use pagerkit::{Pager, Result, adapter};

#[tokio::main]
async fn main() -> Result<()> {
    let events = stream::iter(1..=32);
    let pager = Pager::builder()
        .per_page(10)
        .strategy(LastPageMerged::new(3)?)
        .build()?;

    let mut batches = pager.page_stream(adapter::from_stream(events));
    while let Some(batch) = batches.try_next().await? {
        println!("{} events: {:?}", batch.len(), batch.items());
    }
    Ok(())
}
