//! Pastes programs into macro invocations, which is the only way to give a file to rustc as tokens.

#[path = "src/generator/mod.rs"]
#[allow(dead_code)]
mod generator;

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use generator::Flavour;

/// Each costs a native compilation, so the test command takes few. More find more.
const RANDOM_PROGRAMS: u64 = 20;

fn main() -> Result<(), Box<dyn Error>> {
    println!(
        "cargo::rerun-if-changed=../conformance\ncargo::rerun-if-env-changed=MICROCAML_RANDOM_PROGRAMS"
    );
    let mut tests = String::new();
    for entry in fs::read_dir("../conformance")? {
        let path = entry?.path().canonicalize()?;
        let Some(name) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".ml"))
        else {
            continue;
        };
        let (macro_name, input) = match name.ends_with("_text") {
            true => ("include_microcaml", format!("{path:?}")),
            false => ("microcaml", fs::read_to_string(&path)?),
        };
        let expected = path.with_extension("out");
        writeln!(
            tests,
            "agree!({name}, include_str!({path:?}), Some(include_str!({expected:?})), {macro_name} {{\n{input}\n}});"
        )?;
        if macro_name == "microcaml" {
            // The script is written out in the `macro_rules!`, where rustc drops its spacing.
            let body = format!(
                "macro_rules! body {{ () => {{ microcaml::microcaml! {{\n{input}\n}} }} }}"
            );
            writeln!(
                tests,
                "rests_on_tokens!({name}_without_positions, include_str!({expected:?}), {{\n{input}\n}});"
            )?;
            writeln!(
                tests,
                "#[test] fn {name}_in_macro_rules() {{ {body} assert_prints(include_str!({expected:?}), || body!()); }}"
            )?;
        }
    }
    let count =
        env::var("MICROCAML_RANDOM_PROGRAMS").map_or(Ok(RANDOM_PROGRAMS), |count| count.parse())?;
    for seed in 0..count {
        let program = generator::program(&generator::choices_of(seed), Flavour::Effectful);
        let program = generator::with_fuse(&program, 20 + 7 * (seed % 30));
        writeln!(tests, "end_alike!(random_{seed}, {program:?}, {{\n{program}\n}});")?;
    }
    for (name, expression, value) in long_expressions() {
        let program = format!("print_int ({expression})");
        writeln!(
            tests,
            "agree!({name}, {program:?}, Some(\"{value}\"), microcaml {{ {program} }});"
        )?;
    }
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("programs.rs"), tests)?)
}

/// Each is one line, as a generator would write it, and comes with its value.
fn long_expressions() -> [(&'static str, String, i64); 9] {
    let cases: String = (0..1000).map(|n| format!("| {n} -> {} ", 2 * n)).collect();
    let steps = "let l = match l with h :: t -> (h + 1) :: t | [] -> [] in ".repeat(60);
    let recursion =
        format!("let rec f n l = if n = 0 then List.hd l else {steps} 1 + f (n - 1) l in");
    let rules: String = (0..400)
        .map(|n| format!("| (\"k{n}\", m) when m > {n} -> go (n - 1) (sum + {n}) "))
        .collect();
    let table = format!(
        "let rec go n sum = if n = 0 then sum else match (\"k\" ^ string_of_int (n mod 3), 1) with {rules} | _ -> go (n - 1) (sum + 1) in"
    );
    let stores = "r := !r + 1; ".repeat(900);
    let touching = "(* one *) Array.length [|1.e-3|] + ( * ) 2 3 + ".repeat(100);
    [
        ("long_list", format!("List.length [{}]", "7;".repeat(50_000)), 50_000),
        ("long_sum", format!("(fun x -> {} x) 1", "x + ".repeat(4999)), 5000),
        (
            "long_chain_of_lets",
            format!("let x = 0 in {} x", "let x = x + 1 in ".repeat(5000)),
            5000,
        ),
        ("long_match", format!("(function {cases} | _ -> 0) 999"), 1998),
        ("long_recursive_function", format!("{recursion} f 200 [0]"), 12_200),
        ("long_table_of_tail_calls", format!("{table} go 30000 0"), 20_000),
        (
            "long_array",
            format!("(fun x -> Array.fold_left (+) 0 [|{}|]) (Fun.id 1)", "x + 1; ".repeat(2600)),
            5200,
        ),
        (
            "long_loop_with_a_handler",
            format!(
                "let r = ref 0 in for i = 1 to 3 do try {stores} if i = 2 then raise Exit; incr r with Exit -> r := !r * i done; !r"
            ),
            4503,
        ),
        ("long_line_of_touching_tokens", format!("{touching} 0"), 700),
    ]
}
