//! What the paper on the module calculi claims of them.

use std::collections::BTreeMap;
use std::rc::Rc;

use fastrand::Rng;
use microcaml::engine::{Host, Language, Script};
use microcaml_compiler::Compiler;
use microcaml_compiler::source::Source;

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
    let (left, right) = (|| Rc::new(left.clone()), || Rc::new(right.clone()));
    let binds = NAMES.map(|name| Term::Bind(name, left(), right()));
    let binds = binds.into_iter().filter(|_| right().is_module());
    binds.chain([Term::Apply(left(), right()), Term::Link(left(), right())]).collect()
}

fn random_term(random: &mut Rng, size: usize) -> Term {
    let choices = match size {
        0 | 1 => leaves(),
        _ if size == 2 || random.u8(..3) == 0 => functions(&random_term(random, size - 1)),
        _ => {
            let left_size = random.usize(1..size - 1);
            pairs(&random_term(random, left_size), &random_term(random, size - 1 - left_size))
        }
    };
    random.choice(choices).unwrap()
}

fn random_module(random: &mut Rng) -> Term {
    let bind = |rest, name| Term::Bind(name, random_term(random, 3).into(), Rc::new(rest));
    NAMES.into_iter().fold(Term::Empty, bind)
}

#[test]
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
    let mut random = Rng::with_seed(0);
    let terms = (0..16_000).map(|index| random_term(&mut random, 6 + index % 10));
    let accepted: Vec<Term> =
        terms.filter(|term| term.is_closed(&[]) && is_accepted(&term.to_string())).collect();
    assert!(accepted.len() > 200, "{}", accepted.len());
    for term in accepted {
        assert!(term.value(&BTreeMap::new()).is_some(), "{term}");
        let script = Script::compile_as(Language::Modules, "", &term.to_string()).unwrap();
        assert_eq!(script.link(&Host::new()).unwrap().run(), Ok(()), "{term}");
    }
}

#[test]
fn inferring_in_advance_agrees_with_inferring_after_linking() {
    let (mut random, mut linked) = (Rng::with_seed(0), 0);
    for index in 0..8_000 {
        let (program, environment) =
            (random_term(&mut random, 2 + index % 7), random_module(&mut random));
        if program.is_closed(&[]) || !environment.is_closed(&[]) {
            continue;
        }
        let source = |term: &Term| Source::new("", &term.to_string());
        let in_advance =
            Compiler::new(Language::Modules).check_linked(source(&program), source(&environment));
        let whole = format!("link {environment} in {program}");
        assert_eq!(in_advance.is_ok(), is_accepted(&whole), "{whole}");
        linked += usize::from(in_advance.is_ok());
    }
    assert!(linked > 80, "{linked}");
}
