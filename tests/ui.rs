//! What rustc prints for each mistake. `TRYBUILD=overwrite` rewrites the `.stderr` files.

#[test]
fn mistakes_are_reported_on_their_tokens() {
    trybuild::TestCases::new().compile_fail("tests/ui/*/*.rs");
}
