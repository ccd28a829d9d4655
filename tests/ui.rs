//! What rustc prints for each mistake. `TRYBUILD=overwrite` rewrites the `.stderr` files.

#[test]
fn mistakes_are_reported_on_their_tokens() {
    trybuild::TestCases::new().compile_fail("tests/ui/*/*.rs");
}

#[test]
fn the_readme_shows_a_real_error() {
    let shown =
        include_str!("../README.md").split("```").find_map(|block| block.strip_prefix("text\n"));
    let printed = include_str!("ui/typing/float_with_int_operator.stderr");
    let without_place = printed.lines().filter(|line| !line.contains(" --> "));
    assert!(shown.is_some_and(|shown| shown.lines().eq(without_place)), "{printed}");
}
