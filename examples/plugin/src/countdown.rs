use pagerkit::{Adapter, Result, Window};

/// The numbers from this one down to 1. An adapter is passed in code, so it needs no registration.
#[derive(Debug)]
pub struct Countdown(pub u64);

impl Adapter for Countdown {
    type Item = u64;

    fn fetch(&mut self, window: Window) -> Result<Vec<u64>> {
        let offsets = window.offset()..window.end().min(self.0);
        Ok(offsets.map(|offset| self.0 - offset).collect())
    }

    fn total(&mut self) -> Result<Option<u64>> {
        Ok(Some(self.0))
    }
}
