//! Real data: Chinook's tracks, of which 977 have no composer.

use diesel::prelude::*;
use pagerkit::diesel::{PagedDsl, Sort};

use crate::cursors::{both_ways, cursors};

table! {
    #[sql_name = "Track"]
    tracks (id) {
        #[sql_name = "TrackId"]
        id -> Integer,
        #[sql_name = "Name"]
        name -> Text,
        #[sql_name = "Composer"]
        composer -> Nullable<Text>,
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_track_comes_once_in_each_direction() {
    let file = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../shared/data/chinook/chinook.sqlite"
    );
    let mut conn = SqliteConnection::establish(&format!("file:{file}?mode=ro")).unwrap();
    let sort = Sort::new()
        .key(
            "name",
            tracks::name,
            |track: &(i32, String, Option<String>)| track.1.clone(),
        )
        .key("composer", tracks::composer, |track| track.2.clone())
        .unique("id", tracks::id, |track| track.0);
    let found = both_ways("/?sort=-composer,name", |url| {
        let source = tracks::table.paged(&mut conn).sorted(&sort);
        cursors(50)
            .paginate(source, url)
            .unwrap()
            .map(|track| track.0)
    });
    let single =
        tracks::table
            .select(tracks::id)
            .order((tracks::composer.desc(), tracks::name, tracks::id));
    assert_eq!(
        (found.len(), &found),
        (3503, &single.load(&mut conn).unwrap())
    );
}
