use pagerkit::series::{Entry, Position, Series};

/// Links to the pages 1, 2, 4, 8 and so on away from the current one.
#[derive(Debug, serde::Deserialize)]
pub struct Doubling {}

impl Series for Doubling {
    fn visit(&self, position: &Position, each: &mut dyn FnMut(Entry)) {
        let (current, distances) = (position.current(), (0..64).map(|power| 1_u64 << power));
        let before = distances
            .clone()
            .rev()
            .filter_map(|by| current.checked_sub(by));
        let after = distances.filter_map(|by| current.checked_add(by));
        let numbers = before.chain([current]).chain(after);
        let real = numbers.filter(|number| (1..=position.last()).contains(number));
        real.map(Entry::Page).for_each(each);
    }
}

pagerkit::register!(Series for Doubling {
    name: "acme.doubling",
    summary: "The pages 1, 2, 4, 8 and so on away from the current one.",
    example: r#"{ type = "acme.doubling" }"#,
});
