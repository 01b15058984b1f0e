//! Each program in `mistakes` must fail with the message beside it. `TRYBUILD=overwrite` writes those anew.

#[test]
#[ignore = "compiles sqlx, so it runs with the servers"]
fn each_mistake_gets_the_right_advice() {
    trybuild::TestCases::new().compile_fail("mistakes/*.rs");
}
