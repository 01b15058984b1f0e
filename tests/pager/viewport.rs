//! The viewport. `cases.rs` has the rule for scrolling.

use futures::executor::block_on;
use pagerkit::{Viewport, Window};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::fixture::{seeded, table};

#[test]
fn it_jumps_resizes_and_follows_the_length() {
    type Step = fn(&mut Viewport);
    let steps: [(Step, _, _); 8] = [
        (|view| view.go_to(4), 0..10, 4),
        (|view| view.go_to(50), 46..56, 50),
        (|view| view.resize(3), 48..51, 50),
        (|view| view.resize(70), 30..100, 50),
        (|view| view.set_len(20), 0..20, 19),
        (|view| view.set_len(0), 0..0, 0),
        (|view| view.set_len(90), 0..70, 0),
        (|view| view.go_to_end(), 20..90, 89),
    ];
    let mut view = Viewport::new(100, 10);
    for (step, range, current) in steps {
        step(&mut view);
        assert_eq!((view.range(), view.current()), (range, current));
    }
}

#[test]
fn it_fetches_only_what_it_shows() {
    let (mut view, mut source) = (Viewport::new(100, 2).pinned(), table(100));
    view.scroll(7);
    assert_eq!(view.fetch(&mut source).unwrap(), [8, 9]);
    assert_eq!(block_on(view.fetch_async(&mut source)).unwrap(), [8, 9]);
    assert!(Viewport::new(0, 2).fetch(&mut source).unwrap().is_empty());
    assert_eq!(source.fetches(), [Window::new(7, 2); 2]);
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn it_never_leaves_the_data_or_its_current_item(
        pinned: bool,
        steps in vec((0..5, prop_oneof![0..12_u64, u64::MAX - 12.., Just(1 << 63)]), 0..20),
    ) {
        let mut view = if pinned { Viewport::new(9, 3).pinned() } else { Viewport::new(9, 3) };
        for (step, by) in steps {
            match step {
                0 => view.scroll(by as i64),
                1 => view.go_to(by),
                2 => view.resize(by),
                3 => view.set_len(by),
                _ => view.go_to_start(),
            }
            let range = view.range();
            assert!(range.end <= view.len() && view.current() < view.len().max(1));
            assert_eq!(range.end - range.start, view.height().min(view.len()));
            assert!(range.is_empty() || range.contains(&view.current()));
        }
    }
}
