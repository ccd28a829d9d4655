//! Two first-order terms, a line each.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (left, right) = text.split_once('\n').unwrap_or((text, "x"));
    let unifies = |left, right| {
        microcaml::engine::unify(left, right).map(|unification| unification.unifier().is_ok())
    };
    if let (Ok(forwards), Ok(backwards)) = (unifies(left, right), unifies(right, left)) {
        assert_eq!(forwards, backwards);
    }
});
