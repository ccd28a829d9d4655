//! What the paper on the module calculi claims of them.

use std::collections::BTreeMap;
use std::rc::Rc;

use microcaml::engine::{Host, Language, Script};
use microcaml_compiler::Compiler;
use microcaml_compiler::source::Source;
use microcaml_generated_tests::{Choices, check};
use proptest::prelude::*;

use crate::calculus::{NAMES, Term, Type};

fn is_accepted(text: &str) -> bool {
    Compiler::new(Language::Modules).check(Source::new("", text)).is_ok()
}

/// Every tree of up to `largest` nodes.
fn all_trees<T: Clone>(
    largest: usize,
    leaves: Vec<T>,
    unary: impl Fn(&T) -> Vec<T>,
    binary: impl Fn(&T, &T) -> Vec<T>,
) -> Vec<T> {
    let mut by_size = vec![Vec::new(), leaves];
    for size in 2..=largest {
        let mut trees: Vec<T> = by_size[size - 1].iter().flat_map(&unary).collect();
        for left_size in 1..size - 1 {
            for left in &by_size[left_size] {
                let rights = by_size[size - 1 - left_size].iter();
                trees.extend(rights.flat_map(|right| binary(left, right)));
            }
        }
        by_size.push(trees);
    }
    by_size.concat()
}

fn leaves() -> Vec<Term> {
    [Term::Unit, Term::Empty].into_iter().chain(NAMES.map(Term::Name)).collect()
}

fn functions(body: &Term) -> Vec<Term> {
    NAMES.map(|name| Term::Function(name, body.clone().into())).into()
}

fn pairs(left: &Term, right: &Term) -> Vec<Term> {
    let left = || Rc::new(left.clone());
    let right = || Rc::new(right.clone());
    let binds = NAMES.map(|name| Term::Bind(name, left(), right()));
    let binds = binds.into_iter().filter(|_| right().is_module());
    binds.chain([Term::Apply(left(), right()), Term::Link(left(), right())]).collect()
}

fn term(choices: &mut Choices, size: usize) -> Term {
    let mut options = match size {
        0 | 1 => leaves(),
        _ if size == 2 || choices.below(3) == 0 => functions(&term(choices, size - 1)),
        _ => {
            let left_size = 1 + choices.below(size - 2);
            pairs(&term(choices, left_size), &term(choices, size - 1 - left_size))
        }
    };
    options.swap_remove(choices.below(options.len()))
}

fn terms(sizes: impl Strategy<Value = usize>) -> impl Strategy<Value = Term> {
    (sizes, any::<[u8; 32]>()).prop_map(|(size, choices)| term(&mut Choices(&choices), size))
}

fn modules() -> impl Strategy<Value = Term> {
    any::<[u8; 16]>().prop_map(|choices| {
        let mut choices = Choices(&choices);
        let bind = |rest, name| Term::Bind(name, term(&mut choices, 3).into(), Rc::new(rest));
        NAMES.into_iter().fold(Term::Empty, bind)
    })
}

#[test]
#[ignore = "slow"]
fn the_solver_agrees_with_a_search_of_the_rules_on_all_small_terms() {
    // No term of five nodes needs a parameter whose type has more than five.
    let module = |members: &[(char, &Type)]| {
        Type::Module(members.iter().map(|(name, ty)| (*name, (*ty).clone())).collect())
    };
    let guesses = all_trees(
        5,
        vec![Type::Unit, module(&[])],
        |member| NAMES.map(|name| module(&[(name, member)])).into(),
        |left, right| {
            let function = Type::Function(left.clone().into(), right.clone().into());
            vec![function, module(&[(NAMES[0], left), (NAMES[1], right)])]
        },
    );
    let mut terms = all_trees(5, leaves(), functions, pairs);
    // A function around a closed term only repeats that term's search for each guess.
    let is_repeat = |term: &Term| matches!(term, Term::Function(_, body) if body.is_closed(&[]));
    terms.retain(|term| term.is_closed(&[]) && !is_repeat(term));
    assert!(terms.len() > 500);
    for term in terms {
        let has_type = term.has_type(&BTreeMap::new(), &guesses, &|_| true);
        assert_eq!(is_accepted(&term.to_string()), has_type, "{term}");
    }
}

#[test]
fn an_accepted_closed_program_never_gets_stuck() {
    let accepted = check(16_000, terms(6..16_usize), |term| {
        if !term.is_closed(&[]) || !is_accepted(&term.to_string()) {
            return 0;
        }
        assert!(term.value(&BTreeMap::new()).is_some());
        let script = Script::compile_as(Language::Modules, "", &term.to_string()).unwrap();
        assert_eq!(script.link(&Host::new()).unwrap().run(), Ok(()));
        1
    });
    assert!(accepted > 200, "{accepted}");
}

#[test]
fn inferring_in_advance_agrees_with_inferring_after_linking() {
    let linked = check(8_000, (terms(2..9_usize), modules()), |(program, environment)| {
        if program.is_closed(&[]) || !environment.is_closed(&[]) {
            return 0;
        }
        let source = |term: &Term| Source::new("", &term.to_string());
        let in_advance =
            Compiler::new(Language::Modules).check_linked(source(&program), source(&environment));
        assert_eq!(in_advance.is_ok(), is_accepted(&format!("link {environment} in {program}")));
        in_advance.is_ok().into()
    });
    assert!(linked > 80, "{linked}");
}
