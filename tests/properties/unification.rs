//! A unifier unifies, and every other unifier is an instance of it.

use fastrand::Rng;
use microcaml::engine::unify;

const VARIABLES: [&str; 3] = ["x", "y", "z"];

fn random_term(random: &mut Rng, depth: u32) -> String {
    match random.u8(..if depth == 0 { 4 } else { 9 }) {
        index @ 0..3 => VARIABLES[usize::from(index)].to_owned(),
        3 => "a".to_owned(),
        4 => format!("g({})", random_term(random, depth - 1)),
        _ => format!("f({}, {})", random_term(random, depth - 1), random_term(random, depth - 1)),
    }
}

/// Replaces all variables at once. Each name in a term is one letter.
fn substitute(term: &str, substitution: &[(String, String)]) -> String {
    let replace = |letter: char| {
        let binding = substitution.iter().find(|binding| binding.0.starts_with(letter));
        binding.map_or(letter.to_string(), |binding| binding.1.clone())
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
    let (mut random, others, mut instances) = (Rng::with_seed(0), closed_substitutions(), 0);
    for _ in 0..1000 {
        let (left, right) = (random_term(&mut random, 2), random_term(&mut random, 2));
        let unifies = |it: &[(String, String)]| substitute(&left, it) == substitute(&right, it);
        let unification = unify(&left, &right).unwrap();
        let mut others = others.iter().filter(|other| unifies(other));
        let Ok(unifier) = unification.unifier() else {
            assert_eq!(others.next(), None, "{left} and {right} unify");
            continue;
        };
        assert!(unifies(unifier), "{unifier:?} does not unify {left} and {right}");
        for other in others {
            instances += 1;
            for variable in VARIABLES {
                let through_unifier = substitute(&substitute(variable, unifier), other);
                assert_eq!(through_unifier, substitute(variable, other), "{left} and {right}");
            }
        }
    }
    assert!(instances > 1000, "{instances}");
}
