use pagerkit::{Adapter, Pager, Result, Window};

struct Blocks;

impl Adapter for Blocks {
    type Item = u64;

    fn fetch(&mut self, _: Window) -> Result<Vec<u64>> {
        Ok(Vec::new())
    }
}

fn list(pager: &Pager) {
    let _ = pager.paginate_async(Blocks, 1);
}

fn main() {}
