//! A program ends alike with and without each pass of the optimizer, and takes no more steps for it.

#![allow(clippy::unwrap_used)]

use std::fs;
use std::sync::Arc;

use microcaml::{Error, ErrorKind, Limits, capture_output};
use microcaml_compiler::meter::{self, Budget};
use microcaml_compiler::source::Source;
use microcaml_compiler::{Compiler, Language, Pass, Passes, emit};
use microcaml_generated_tests::{Flavour, check, programs, with_fuse};
use microcaml_runtime::code::{Code, FunctionId};
use microcaml_runtime::{Program, Session, library};

struct Compiled {
    code: Arc<Code>,
    main: FunctionId,
}

fn compile(text: &str, passes: Passes) -> Compiled {
    meter::run(&Budget::new(), || {
        let mut compiler = Compiler::new(Language::Ml);
        compiler.set_passes(passes);
        let checked = compiler
            .check(Source::new("program.ml", text))
            .unwrap_or_else(|errors| panic!("{errors:?}\n{text}"));
        let lowered = compiler.lower(&checked, &[]).unwrap();
        let (mut code, mut primitives) = (Code::default(), Vec::new());
        emit(&lowered.program, compiler.sources(), &mut code, &mut primitives);
        code.primitives = library::entries(&primitives);
        Compiled { code: Arc::new(code), main: lowered.main }
    })
}

impl Compiled {
    fn run(&self, limits: Limits) -> (Result<(), Error>, String) {
        let session = Session::new(Program::Loaded(self.code.clone()));
        capture_output(|| limits.run(|| session.run(self.main, &mut []).map(drop)))
    }

    /// What it prints, and any error with its whole trace.
    fn ending(&self) -> String {
        let (result, output) = self.run(Limits::new());
        output + &result.err().map_or(String::new(), |error| format!("{error:#}"))
    }

    fn is_stopped(&self, limits: Limits, kind: ErrorKind) -> bool {
        self.run(limits).0.is_err_and(|error| error.kind() == kind)
    }

    fn steps(&self) -> u64 {
        least(|steps| !self.is_stopped(Limits::new().steps(steps), ErrorKind::StepLimit))
    }

    fn depth(&self) -> u64 {
        least(|depth| !self.is_stopped(Limits::new().depth(depth as u32), ErrorKind::DepthLimit))
    }

    fn count(&self, instruction: &str) -> usize {
        let names = self.code.instructions.iter().map(|own| format!("{own:?}"));
        names.filter(|name| name.split(' ').next() == Some(instruction)).count()
    }
}

fn least(is_enough: impl Fn(u64) -> bool) -> u64 {
    let mut enough = (0..).map(|power| 1 << power).find(|limit| is_enough(*limit)).unwrap();
    let mut lowest = 0;
    while lowest < enough {
        let middle = (lowest + enough) / 2;
        if is_enough(middle) { enough = middle } else { lowest = middle + 1 }
    }
    enough
}

/// Says whether the program fails.
fn assert_alike(text: &str, passes: Passes) -> bool {
    let (plain, optimized) = (compile(text, Passes::NONE), compile(text, passes));
    let expected = plain.ending();
    assert_eq!(optimized.ending(), expected, "{passes:?}\n{text}");
    let limits = Limits::new().steps(plain.steps()).depth(plain.depth() as u32);
    assert_eq!(optimized.run(limits), plain.run(Limits::new()), "{passes:?}\n{text}");
    expected.contains("\n  in ")
}

#[test]
fn random_programs_end_alike() {
    let cases = (programs(Flavour::Effectful), 1..150_u64, 0..2 * Pass::ALL.len());
    let failures = check(100, cases, |(text, fuse, skipped)| {
        let passes = Pass::ALL
            .get(skipped)
            .map_or(Passes::default(), |pass| Passes::default().without(*pass));
        usize::from(assert_alike(&with_fuse(&text, fuse), passes))
    });
    assert!(failures > 20, "{failures}");
}

#[test]
fn the_conformance_programs_print_the_same_without_it() {
    let paths = fs::read_dir("../conformance").unwrap().map(|entry| entry.unwrap().path());
    // The other tests run `files.ml`, which would meet itself there.
    for path in paths.filter(|path| {
        path.extension().is_some_and(|own| own == "ml") && !path.ends_with("files.ml")
    }) {
        let (text, expected) = (
            fs::read_to_string(&path).unwrap(),
            fs::read_to_string(path.with_extension("out")).unwrap(),
        );
        assert_eq!(compile(&text, Passes::NONE).ending(), expected, "{path:?}");
    }
}

#[test]
fn each_pass_takes_something_away() {
    let cases = [
        (Pass::Inline, "Call", "let double x = 2 * x;; print_int (double 4)"),
        (
            Pass::Specialize,
            "Apply",
            "let rec times n f x = if n = 0 then x else times (n - 1) f (f x);; print_int (times 3 succ 0)",
        ),
        (
            Pass::Specialize,
            "Pair",
            "let rec gcd (a, b) = if b = 0 then a else gcd (b, a mod b);; print_int (gcd (12, 18))",
        ),
        (
            Pass::Loops,
            "Slots",
            "let sum = ref 0 in Array.iter (fun x -> sum := !sum + x) (Array.make 3 2); print_int !sum",
        ),
        (
            Pass::Scalars,
            "Single",
            "match (if Random.int 1 = 0 then Some 7 else None) with Some n -> print_int n | None -> ()",
        ),
        (
            Pass::Results,
            "Pair",
            "let rec fib n = if n = 0 then (0, 1) else let a, b = fib (n - 1) in (b, a + b);; let a, _ = fib 9 in print_int a",
        ),
    ];
    for (pass, instruction, text) in cases {
        let counts = [Passes::default(), Passes::default().without(pass)]
            .map(|passes| compile(text, passes).count(instruction));
        assert!(counts[0] == 0 && counts[1] > 0, "{pass:?}: {counts:?}");
        assert_alike(text, Passes::default());
    }
}

#[test]
fn a_constant_is_shared_unless_the_script_could_tell() {
    let text = "let rec make n = if n = 0 then [] else (\"one\", [1; 2; 3]) :: make (n - 1);; ignore (make 20_000)";
    let is_stopped = |passes| {
        compile(text, passes).is_stopped(Limits::new().memory(2 << 20), ErrorKind::MemoryLimit)
    };
    assert_eq!(
        [Passes::default(), Passes::default().without(Pass::Constants)].map(is_stopped),
        [false, true]
    );
    for test in [
        "f 1 == f 1",
        "List.memq (f 1) [f 1]",
        "Array.memq (f 1) [|f 1|]",
        "let same = ( == ) in same (f 1) (f 1)",
    ] {
        let text = format!(
            "let rec f n = if n = 0 then [\"a\"] else f 0;; print_string (string_of_bool ({test}))"
        );
        assert_alike(&text, Passes::default());
    }
}

#[test]
fn a_recursion_through_inlined_calls_is_as_deep_as_it_was() {
    for text in [
        "let next f n = 1 + f (n - 1) let rec go n = if n = 0 then 0 else 1 + next go n;; go 500",
        "let rec even n = if n = 0 then 0 else 1 + odd (n - 1) and odd n = 1 + even (n - 1);; even 500",
        "let rec go n = List.iter (fun n -> if n > 0 then go (n - 1); print_string \"\") [n];; go 500",
        "let rec go n = List.iter (fun n -> if n > 0 then go (n - 1)) [n];; go 500",
    ] {
        let [plain, optimized] =
            [Passes::NONE, Passes::default()].map(|passes| compile(text, passes).depth());
        assert!(
            plain >= 500 && (plain - 2..=plain).contains(&optimized),
            "{text}: {plain}, {optimized}"
        );
    }
}

#[test]
fn a_long_or_resumed_trace_is_what_it_was() {
    for text in [
        "let next f n = 1 + f (n - 1) let rec go n = if n = 0 then 1 / n else 1 + next go n;; go 100",
        "let inner n = 1 + 10 / n let middle n = 1 + inner n let caught n = try middle n; Exit with e -> e
         let again e = (try raise Exit with Exit -> ()); 1 + raise e;; 1 + again (caught 0)",
    ] {
        assert!(assert_alike(text, Passes::default()));
    }
}

#[test]
fn combinators_that_double_stay_small() {
    let levels: String = (1..40).map(|n| format!("let f{n} g = f{0} (f{0} g)\n", n - 1)).collect();
    let text = format!(
        "let f0 g x = g (g x)\n{levels};; for _ = 1 to 2 do print_int (f2 succ 0) done; ignore (fun () -> f39 succ 0)"
    );
    assert!(compile(&text, Passes::default()).code.instructions.len() < 3_000);
    assert_alike(&text, Passes::default());
}
