//! How long checking and building take, against `ocamlc -i` and against a crate that uses rhai.
//! GNU time does the measuring.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use crate::Result;
use crate::engines::output_of;
use crate::table::{TARGETS_HEADER, Target, print_target};

const PROJECT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

struct Cost {
    seconds: f64,
    cpu_seconds: f64,
    kibibytes: f64,
}

fn cost(folder: &Path, command: &[&str]) -> Result<Cost> {
    let report = folder.join("time.txt");
    let start = Instant::now();
    output_of(
        Command::new("time")
            .args(["-f", "%U %S %M", "-o"])
            .arg(&report)
            .args(command)
            .current_dir(folder)
            .env_remove("CARGO_TARGET_DIR"),
    )?;
    let seconds = start.elapsed().as_secs_f64();
    let numbers = fs::read_to_string(report)?
        .split_whitespace()
        .map(str::parse)
        .collect::<std::result::Result<Vec<f64>, _>>()?;
    Ok(Cost { seconds, cpu_seconds: numbers[0] + numbers[1], kibibytes: numbers[2] })
}

fn best_of_five(mut measure: impl FnMut() -> Result<Cost>) -> Result<Cost> {
    let costs = (0..5).map(|_| measure()).collect::<Result<Vec<Cost>>>()?;
    Ok(costs
        .into_iter()
        .min_by(|left, right| left.seconds.total_cmp(&right.seconds))
        .ok_or("no run")?)
}

/// The workloads, each in a module, over and over.
pub fn long_program(lines: usize) -> Result<String> {
    let names = ["queens", "lists", "trees", "search_tree", "interpreter", "sieve", "strings"];
    let texts = names
        .map(|name| fs::read_to_string(format!("{PROJECT}/benches/workloads/{name}.ml")))
        .into_iter()
        .collect::<std::io::Result<Vec<_>>>()?;
    let mut program = String::new();
    let mut written = 0;
    for (number, text) in texts.iter().cycle().enumerate() {
        if written >= lines {
            break;
        }
        program += &format!("module M{number} = struct\n{text}end\n");
        written += text.lines().count() + 2;
    }
    Ok(program)
}

fn new_crate(parent: &Path, name: &str, dependency: &str, body: &str) -> Result<PathBuf> {
    let folder = parent.join(name);
    fs::create_dir_all(folder.join("src"))?;
    fs::write(
        folder.join("Cargo.toml"),
        format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n[dependencies]\n{dependency}\n"),
    )?;
    fs::write(folder.join("src/main.rs"), format!("fn main() {{\n{body}}}\n"))?;
    fs::copy(format!("{PROJECT}/benches/Cargo.lock"), folder.join("Cargo.lock"))?;
    Ok(folder)
}

/// The path of the `microcaml` command, in a release build.
pub fn built_command() -> Result<String> {
    output_of(
        Command::new("cargo")
            .args(["build", "--release", "-p", "microcaml-cli", "--target-dir", "target"])
            .current_dir(PROJECT),
    )?;
    Ok(format!("{PROJECT}/target/release/microcaml"))
}

pub fn print() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    let command = built_command()?;
    fs::write(folder.join("short.ml"), long_program(10_000)?)?;
    fs::write(folder.join("long.ml"), long_program(100_000)?)?;
    let check = |file| best_of_five(|| cost(folder, &[&command, "check", file]));
    let (short, long, ocaml) = (
        check("short.ml")?,
        check("long.ml")?,
        best_of_five(|| cost(folder, &["ocamlc", "-i", "short.ml"]))?,
    );
    println!("{TARGETS_HEADER}");
    print_target(
        "10,000 lines, `ocamlc -i` / `microcaml check`",
        ocaml.seconds / short.seconds,
        Target::AtLeast(5.0),
    );
    print_target("ten times the lines, time", long.seconds / short.seconds, Target::AtMost(12.0));
    print_target(
        "ten times the lines, memory",
        long.kibibytes / short.kibibytes,
        Target::AtMost(12.0),
    );

    let dependency = format!("microcaml = {{ path = {PROJECT:?} }}");
    let macros = |count| {
        (0..count).map(|n| format!("dbg!(microcaml::microcaml! {{ let rec f n = if n = 0 then {n} else n * f (n - 1) in List.map f [1; 2] }}.is_ok());\n"))
    };
    let ours = new_crate(folder, "ours", &dependency, &macros(1).collect::<String>())?;
    let theirs = new_crate(
        folder,
        "theirs",
        "rhai = \"1\"",
        "dbg!(rhai::Engine::new().eval::<i64>(\"1 + 2\").is_ok());\n",
    )?;
    let build = |folder| {
        cost(folder, &["cargo", "build", "--release", "--offline"]).map(|cost| cost.cpu_seconds)
    };
    print_target(
        "cold release build, CPU time, microcaml / rhai",
        build(&ours)? / build(&theirs)?,
        Target::AtMost(0.55),
    );

    let check_with = |count| {
        best_of_five(|| {
            new_crate(folder, "ours", &dependency, &macros(count).collect::<String>())?;
            // Nothing of the crate itself is left from the run before.
            let _ = fs::remove_dir_all(ours.join("target/debug/incremental"));
            cost(&ours, &["cargo", "check", "--offline"])
        })
    };
    print_target(
        "seconds that 100 macros add to `cargo check`",
        check_with(100)?.seconds - check_with(0)?.seconds,
        Target::AtMost(1.0),
    );
    Ok(())
}
