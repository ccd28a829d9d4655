//! A unifier unifies, and every other unifier is an instance of it.

use microcaml::engine::unify;
use microcaml_generated_tests::check;
use proptest::prelude::*;

const VARIABLES: [&str; 3] = ["x", "y", "z"];

fn terms() -> impl Strategy<Value = String> {
    let leaves = proptest::sample::select(&["a", "x", "y", "z"][..]).prop_map(str::to_owned);
    leaves.prop_recursive(2, 7, 2, |part| {
        prop_oneof![
            1 => part.clone().prop_map(|only| format!("g({only})")),
            4 => (part.clone(), part).prop_map(|(left, right)| format!("f({left}, {right})")),
        ]
    })
}

/// Replaces all variables at once. Each name in a term is one letter.
fn substitute(term: &str, substitution: &[(String, String)]) -> String {
    let replace = |letter: char| {
        let binding = substitution.iter().find(|(variable, _)| variable.starts_with(letter));
        binding.map_or(letter.to_string(), |(_, term)| term.clone())
    };
    term.chars().map(replace).collect()
}

/// Every way to give each variable one of a few closed terms.
fn closed_substitutions() -> Vec<Vec<(String, String)>> {
    const TERMS: [&str; 5] = ["a", "b", "g(a)", "f(a, a)", "f(a, g(a))"];
    VARIABLES.iter().fold(vec![Vec::new()], |partial, variable| {
        let extend = |earlier: &Vec<_>| {
            TERMS.map(|term| {
                [earlier.clone(), vec![(variable.to_string(), term.to_owned())]].concat()
            })
        };
        partial.iter().flat_map(extend).collect()
    })
}

#[test]
fn a_unifier_unifies_and_is_most_general() {
    let others = closed_substitutions();
    let instances = check(2000, (terms(), terms()), |(left, right)| {
        let unifies = |bindings: &[(String, String)]| {
            substitute(&left, bindings) == substitute(&right, bindings)
        };
        let unification = unify(&left, &right).unwrap();
        let mut others = others.iter().filter(|other| unifies(other));
        let Ok(unifier) = unification.unifier() else {
            assert_eq!(others.next(), None, "{left} and {right} unify");
            return 0;
        };
        assert!(unifies(unifier), "{unifier:?} does not unify {left} and {right}");
        let others: Vec<_> = others.collect();
        for other in &others {
            for variable in VARIABLES {
                let through_unifier = substitute(&substitute(variable, unifier), other);
                assert_eq!(through_unifier, substitute(variable, other), "{left} and {right}");
            }
        }
        others.len()
    });
    assert!(instances > 1000, "{instances}");
}
