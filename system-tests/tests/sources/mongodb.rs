use futures::TryStreamExt;
use mongodb::bson::oid::ObjectId;
use mongodb::bson::spec::BinarySubtype;
use mongodb::bson::{Binary, Bson, DateTime, Decimal128, Document, Timestamp, bson, doc};
use mongodb::options::{AggregateOptions, Collation, CollationStrength};
use mongodb::{Client, Collection, Database, IndexModel};
use pagerkit::mongodb::{Sort, aggregate, find};
use pagerkit::sort::{Key, Seek};
use pagerkit::{AsyncAdapter, Count, ErrorKind, Pager, Total, Window};
use pagerkit_system_tests::{Written, bookmarks, both_ways, cursors, under_writes};

use crate::suite::{Cell, Nulls, cells, own_name, page, passes, url, wait};

fn with(documents: impl IntoIterator<Item = Document>) -> (Database, Collection<Document>) {
    let database = wait(Client::with_uri_str(url("MONGODB_URL")))
        .unwrap()
        .database(&own_name());
    let collection = database.collection("things");
    wait(collection.insert_many(documents).into_future()).unwrap();
    (database, collection)
}

fn by_value() -> Sort {
    Sort::new().key("v", "in.v").unique("id", "_id")
}

fn id(document: Document) -> i32 {
    document.get_i32("_id").unwrap()
}

#[test]
#[ignore = "needs MongoDB: see scripts/with-servers"]
fn a_filter_and_a_pipeline_pass_the_suite() {
    let documents = cells().into_iter().map(
        |Cell {
             id,
             tier,
             word,
             score,
         }| {
            // Half of the nulls are missing fields.
            let document = doc! { "id": id, "tier": tier, "word": word, "score": score };
            document
                .into_iter()
                .filter(|(_, value)| id % 2 == 0 || *value != Bson::Null)
                .collect()
        },
    );
    let (_, stored) = with(documents.chain([doc! { "id": 0 }]));
    let sort = Sort::new()
        .key("tier", "tier")
        .key("word", "word")
        .key("score", "score")
        .unique("id", "id");
    let filter = doc! { "id": { "$gt": 0 } };
    passes(
        || find(&stored.clone_with_type::<Cell>(), filter.clone()).sorted(&sort),
        Nulls::Smallest,
    );

    let pipeline = [
        doc! { "$match": filter },
        doc! { "$group": { "_id": "$id", "cell": { "$first": "$$ROOT" } } },
        doc! { "$replaceWith": "$cell" },
    ];
    passes(
        || aggregate(&stored, pipeline.clone()).sorted(&sort),
        Nulls::Smallest,
    );
}

#[test]
#[ignore = "needs MongoDB: see scripts/with-servers"]
fn values_of_every_type_are_walked_as_the_server_sorts_them() {
    let decimal = |text: &str| Bson::from(text.parse::<Decimal128>().unwrap());
    let values = [
        Bson::Null,
        f64::NAN.into(),
        decimal("NaN"),
        f64::NEG_INFINITY.into(),
        f64::INFINITY.into(),
        (-0.0).into(),
        0.into(),
        1.into(),
        1.0.into(),
        decimal("1.00"),
        i64::MAX.into(),
        (i64::MAX - 1).into(),
        0.1.into(),
        decimal("0.1"),
        "".into(),
        "$v".into(),
        "é".into(),
        Bson::Symbol("a".into()),
        bson!({}),
        bson!({ "a": 1 }),
        bson!({ "$gt": 1 }),
        bson!({ "a": [1] }),
        Binary {
            subtype: BinarySubtype::Generic,
            bytes: vec![0xff],
        }
        .into(),
        ObjectId::from_bytes([7; 12]).into(),
        false.into(),
        true.into(),
        DateTime::from_millis(-1).into(),
        DateTime::MAX.into(),
        Timestamp {
            time: 1,
            increment: 2,
        }
        .into(),
    ];
    let holders = values
        .into_iter()
        .map(|value| bson!({ "v": value }))
        .chain([bson!({}), Bson::Null, 5.into()]);
    let holders = Vec::from_iter(holders);
    let (_, things) = with(
        (0..)
            .zip(holders.iter().chain(&holders))
            .map(|(id, holder)| doc! { "_id": id, "in": holder }),
    );
    for is_indexed in [false, true] {
        if is_indexed {
            wait(
                things
                    .create_index(
                        IndexModel::builder()
                            .keys(doc! { "in.v": 1, "_id": 1 })
                            .build(),
                    )
                    .into_future(),
            )
            .unwrap();
        }
        for (order, value, tie) in [("v", 1, 1), ("-v", -1, -1), ("v,-id", 1, -1)] {
            let single = wait(async {
                things
                    .find(doc! {})
                    .sort(doc! { "in.v": value, "_id": tie })
                    .await?
                    .map_ok(id)
                    .try_collect::<Vec<_>>()
                    .await
            });
            let get = |url: &str| {
                page(&cursors(1), find(&things, doc! {}).sorted(&by_value()), url)
                    .unwrap()
                    .map(id)
            };
            assert_eq!(
                both_ways(&format!("/?sort={order}"), get),
                single.unwrap(),
                "{order}"
            );
        }
    }
}

#[test]
#[ignore = "needs MongoDB: see scripts/with-servers"]
fn an_array_ends_a_walk_with_an_error_and_is_never_passed_over() {
    for holder in [
        bson!({ "v": [] }),
        bson!({ "v": [0, 9] }),
        bson!({ "v": ["a"] }),
        bson!([{ "v": 2 }]),
        bson!([]),
        bson!({ "v": Bson::MinKey }),
        bson!({ "v": Bson::MaxKey }),
    ] {
        let plain = (1..=4).map(|id| doc! { "_id": id, "in": { "v": id } });
        let (_, things) = with(plain.chain([
            doc! { "_id": 5, "in": &holder },
            doc! { "_id": 6 },
            doc! { "_id": 7 },
            doc! { "_id": 8 },
        ]));
        for order in ["v", "-v"] {
            let mut url = format!("/?sort={order}");
            let error = loop {
                match page(
                    &cursors(1),
                    find(&things, doc! {}).sorted(&by_value()),
                    &url,
                ) {
                    Ok(found) => {
                        url = found
                            .next_link()
                            .unwrap_or_else(|| panic!("{holder} by {order} ended quietly"))
                            .url()
                    }
                    Err(error) => break error,
                }
            };
            assert!(
                error
                    .to_string()
                    .starts_with("the sort key \"v\" has a value of the type"),
                "{error}"
            );
        }
    }
}

#[test]
#[ignore = "needs MongoDB: see scripts/with-servers"]
fn a_deep_cursor_among_ties_reads_only_its_page() {
    let (database, things) =
        with((0..20_000).map(|id| doc! { "_id": id, "v": (id % 3 > 0).then_some(id % 2) }));
    wait(
        things
            .create_index(
                IndexModel::builder()
                    .keys(doc! { "v": 1, "_id": 1 })
                    .build(),
            )
            .into_future(),
    )
    .unwrap();
    let get = |size, url: &str| {
        page(
            &cursors(size),
            find(&things, doc! {}).sorted(&Sort::new().key("v", "v").unique("id", "_id")),
            url,
        )
        .unwrap()
    };
    let urls =
        [("v", 3000), ("v", 10_000), ("-v", 10_000), ("-v", 17_000)].map(|(order, depth)| {
            get(depth, &format!("/?sort={order}"))
                .next_link()
                .unwrap()
                .url()
        });
    wait(database.run_command(doc! { "profile": 2 }).into_future()).unwrap();
    urls.iter()
        .for_each(|url| assert_eq!(get(25, url).len(), 25));
    let profile = database.collection::<Document>("system.profile");
    let runs: Vec<Document> = wait(async {
        profile
            .find(doc! { "command.aggregate": "things" })
            .await?
            .try_collect()
            .await
    })
    .unwrap();
    let examined = Vec::from_iter(runs.iter().map(|run| run.get_i32("keysExamined").unwrap()));
    assert!(
        examined.len() >= 4 && examined.iter().all(|keys| (1..100).contains(keys)),
        "{examined:?}"
    );
}

#[test]
#[ignore = "needs MongoDB: see scripts/with-servers"]
fn a_unique_key_that_a_pipeline_repeats_is_an_error() {
    let (_, things) = with([doc! { "_id": 1, "tags": ["a", "b", "c"] }]);
    let unwound = || {
        aggregate::<Document, _>(
            &things,
            [doc! { "$unwind": { "path": "$tags", "includeArrayIndex": "at" } }],
        )
    };
    for pager in [Pager::new(1).unwrap(), cursors(1)] {
        let error = page(&pager, unwound(), "/").unwrap_err();
        assert!(error.to_string().contains("the same unique key"), "{error}");
        let sort = Sort::new().unique("id", "_id").unique("at", "at");
        let tags = both_ways("/", |url| {
            let found = page(&pager, unwound().sorted(&sort), url).unwrap();
            found.map(|tag| tag.get_str("tags").unwrap().to_owned())
        });
        assert_eq!(tags, ["a", "b", "c"]);
    }
}

#[test]
#[ignore = "needs MongoDB: see scripts/with-servers"]
fn items_are_read_as_the_driver_wrote_them() {
    #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    struct Host {
        // Its form depends on whether a format is for people to read.
        address: std::net::IpAddr,
    }

    let (database, host) = (
        with([doc! {}]).0,
        Host {
            address: [127, 0, 0, 1].into(),
        },
    );
    let hosts = database.collection::<Host>("hosts");
    wait(hosts.insert_one(&host).into_future()).unwrap();
    assert_eq!(
        page(&cursors(1), find(&hosts, doc! {}), "/")
            .unwrap()
            .items(),
        [host]
    );
}

#[test]
#[ignore = "needs MongoDB: see scripts/with-servers"]
fn options_counts_and_refusals() {
    let (_, things) = with(
        (1..)
            .zip(["b", "A", "a", "B"])
            .map(|(id, word)| doc! { "_id": id, "in": { "v": word } }),
    );
    let collation = Collation::builder()
        .locale("en")
        .strength(CollationStrength::Secondary)
        .build();
    let folded = || {
        find(&things, doc! {}).sorted(&by_value()).options(
            AggregateOptions::builder()
                .collation(collation.clone())
                .build(),
        )
    };
    assert_eq!(
        both_ways("/?sort=v", |url| page(&cursors(1), folded(), url)
            .unwrap()
            .map(id)),
        [2, 3, 1, 4]
    );

    let next = page(&cursors(1), folded(), "/?sort=v")
        .unwrap()
        .next_link()
        .unwrap()
        .url();
    let unfolded = page(
        &cursors(1),
        find(&things, doc! {}).sorted(&by_value()),
        next,
    );
    assert_eq!(unfolded.unwrap_err().kind(), ErrorKind::MismatchedCursor);

    let estimated = Pager::builder()
        .per_page(1)
        .count(Count::Estimated)
        .build()
        .unwrap();
    assert_eq!(
        page(&estimated, find(&things, doc! {}), 1).unwrap().total(),
        Some(Total::Estimated(4))
    );
    let sampled = page(
        &estimated,
        aggregate::<Document, _>(&things, [doc! { "$sample": { "size": 2 } }]),
        1,
    );
    assert!(sampled.unwrap_err().to_string().contains("$sample"));
}

#[test]
#[ignore = "needs MongoDB: see scripts/with-servers"]
fn a_forged_key_is_data_or_invalid() {
    struct Raw(Vec<u8>);

    impl serde::Serialize for Raw {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_bytes(&self.0)
        }
    }

    let (_, things) = with([doc! { "_id": 1 }, doc! { "_id": true }]);
    let after = |bytes: Vec<u8>| {
        let (mut source, mut key) = (find(&things, doc! {}), Key::new());
        key.push(&Raw(bytes)).unwrap();
        let order = wait(source.choose_order(None)).unwrap().unwrap();
        wait(source.seek(&Seek::new(&order, Some(key), Window::new(0, 9))))
            .map(|found| found.into_items().len())
    };
    let holding = |value: Bson| mongodb::bson::to_vec(&doc! { "": value }).unwrap();
    assert_eq!(after(holding(bson!({ "$ne": null }))).unwrap(), 1);
    let deep = (0..100).fold(bson!(1), |inner, _| bson!({ "": inner }));
    for forged in [
        vec![],
        vec![0xff, 0xff, 0xff, 0x7f, 0],
        vec![5, 0, 0, 0, 0],
        holding(deep),
        holding(bson!([1])),
    ] {
        assert_eq!(after(forged).unwrap_err().kind(), ErrorKind::InvalidCursor);
    }
}

#[test]
#[ignore = "needs MongoDB: see scripts/with-servers"]
fn bookmarks_lose_and_repeat_nothing_under_writes() {
    struct Things(Collection<Document>);

    impl Written for Things {
        fn page(&mut self, url: &str) -> pagerkit::Page<i32> {
            let source = find(&self.0, doc! { "_id": { "$gte": 0 } }).sorted(&by_value());
            page(&bookmarks(4), source, url).unwrap().map(id)
        }

        fn insert(&mut self, id: i32) {
            let document = doc! { "_id": id, "in": { "v": (id % 5 > 0).then_some(id % 3) } };
            wait(self.0.insert_one(document).into_future()).unwrap();
        }

        fn delete(&mut self, id: i32) {
            wait(self.0.delete_one(doc! { "_id": id }).into_future()).unwrap();
        }
    }

    under_writes("/?sort=-v", &mut Things(with([doc! { "_id": -1 }]).1));
}

#[test]
#[ignore = "needs MongoDB: see scripts/with-servers"]
fn a_unique_key_that_a_collation_folds_is_an_error() {
    let (_, things) = with(["a", "A", "b", "B"].map(|code| doc! { "code": code }));
    let sort = Sort::new().unique("code", "code");
    let get = |strength: CollationStrength, url: &str| {
        let collation = Collation::builder().locale("en").strength(strength).build();
        let options = AggregateOptions::builder().collation(collation).build();
        page(
            &cursors(1),
            find(&things, doc! {}).sorted(&sort).options(options),
            url,
        )
    };
    assert_eq!(
        both_ways("/", |url| get(CollationStrength::Tertiary, url).unwrap()).len(),
        4
    );
    let next = get(CollationStrength::Secondary, "/")
        .unwrap()
        .next_link()
        .unwrap()
        .url();
    let error = get(CollationStrength::Secondary, &next).unwrap_err();
    assert!(error.to_string().contains("the same unique key"), "{error}");
}

#[test]
#[ignore = "needs MongoDB: see scripts/with-servers"]
fn near_is_refused_with_advice_that_works() {
    let (_, things) = with([3, 1, 2].map(|id| doc! { "_id": id, "at": [id, 0] }));
    wait(
        things
            .create_index(IndexModel::builder().keys(doc! { "at": "2d" }).build())
            .into_future(),
    )
    .unwrap();
    let error = page(
        &cursors(1),
        find(&things, doc! { "at": { "$near": [9, 0] } }),
        "/",
    )
    .unwrap_err();
    assert!(error.to_string().contains("$geoNear"), "{error}");

    let near = doc! { "$geoNear": { "near": [9, 0], "distanceField": "distance" } };
    let sort = Sort::new().key("distance", "distance").unique("id", "_id");
    let get = |url: &str| {
        page(
            &cursors(1),
            aggregate(&things, [near.clone()]).sorted(&sort),
            url,
        )
        .unwrap()
        .map(id)
    };
    assert_eq!(both_ways("/?sort=distance", get), [3, 2, 1]);
}
