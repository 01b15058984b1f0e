//! A source of your own is one method. It needs no total.

use pagerkit::{Adapter, Pager, Result, Window};

struct LeapYears {
    from: u64,
    to: u64,
}

impl Adapter for LeapYears {
    type Item = u64;

    fn fetch(&mut self, window: Window) -> Result<Vec<u64>> {
        let is_leap =
            |year: &u64| year.is_multiple_of(if year.is_multiple_of(100) { 400 } else { 4 });
        let years = (self.from..=self.to).filter(is_leap);
        Ok(years
            .skip(window.offset() as usize)
            .take(window.len() as usize)
            .collect())
    }
}

fn main() -> Result<()> {
    for page in Pager::new(10)?.pages(LeapYears {
        from: 1880,
        to: 2030,
    }) {
        println!("{:?}", page?.items());
    }
    Ok(())
}
