//! The table of ratios, and how each target fares.

use crate::Result;
use crate::engines::{Engine, Measurement};
use crate::workloads::{CALLS, Workload};

pub enum Target {
    AtMost(f64),
    AtLeast(f64),
}

pub fn print_target(what: &str, measured: f64, target: Target) {
    let (words, bound, is_met) = match target {
        Target::AtMost(bound) => ("at most", bound, measured <= bound),
        Target::AtLeast(bound) => ("at least", bound, measured >= bound),
    };
    println!(
        "| {what} | {measured:.2} | {words} {bound} | {} |",
        if is_met { "met" } else { "**missed**" }
    );
}

pub const TARGETS_HEADER: &str = "| | measured | target | |\n| --- | --- | --- | --- |";

/// The engines take turns, so that a busy spell of the machine does not fall on one of them alone.
fn measure_in_turns(engines: &[Engine], workload: &Workload) -> Result<Vec<Measurement>> {
    const ROUNDS: usize = 6;
    const MEASURED_ONCE_ABOVE_SECONDS: f64 = 1.0;
    let mut best =
        engines.iter().map(|engine| engine.measure(workload)).collect::<Result<Vec<_>>>()?;
    for _ in 1..ROUNDS {
        for (engine, best) in engines.iter().zip(&mut best) {
            if best.seconds < MEASURED_ONCE_ABOVE_SECONDS {
                best.seconds = best.seconds.min(engine.measure(workload)?.seconds);
            }
        }
    }
    Ok(best)
}

pub fn print<'w>(workloads: impl Iterator<Item = &'w Workload>) -> Result<()> {
    use Engine::{Evaluator, Lua, Native, Ocamlc, Ocamlopt, Rhai, Rust, RustRc};
    let engines = &Engine::ALL[..RustRc as usize];
    let names: Vec<&str> = engines[1..].iter().map(|engine| engine.name()).collect();
    println!(
        "| times Rust | Rust, ms | {} |\n|{}",
        names.join(" | "),
        " --- |".repeat(names.len() + 2)
    );
    let mut rows: Vec<(&Workload, Vec<Measurement>)> = Vec::new();
    for workload in workloads {
        let row = measure_in_turns(engines, workload)?;
        if let Some((engine, _)) =
            engines.iter().zip(&row).find(|(_, timing)| timing.answer != row[0].answer)
        {
            return Err(format!("{} and Rust disagree on {}", engine.name(), workload.name).into());
        }
        let ratios: Vec<String> = row[1..]
            .iter()
            .map(|timing| format!("{:.1}", timing.seconds / row[0].seconds))
            .collect();
        println!("| {} | {:.1} | {} |", workload.name, row[0].seconds * 1000.0, ratios.join(" | "));
        rows.push((workload, row));
    }

    let ratio = |row: &[Measurement], first: Engine, second: Engine| {
        row[first as usize].seconds / row[second as usize].seconds
    };
    let mean = |first, second| {
        (rows.iter().map(|(_, timings)| ratio(timings, first, second).ln()).sum::<f64>()
            / rows.len() as f64)
            .exp()
    };
    println!("\n{TARGETS_HEADER}");
    print_target("native / ocamlopt, geometric mean", mean(Native, Ocamlopt), Target::AtMost(1.3));
    print_target(
        "native / ocamlopt, worst workload",
        rows.iter().map(|(_, timings)| ratio(timings, Native, Ocamlopt)).fold(0.0, f64::max),
        Target::AtMost(2.5),
    );
    print_target("evaluator / Lua, geometric mean", mean(Evaluator, Lua), Target::AtMost(1.0));
    print_target(
        "evaluator / ocamlc, geometric mean",
        mean(Evaluator, Ocamlc),
        Target::AtMost(2.0),
    );
    print_target("rhai / evaluator, geometric mean", mean(Rhai, Evaluator), Target::AtLeast(10.0));
    for (workload, row) in &rows {
        if workload.name == CALLS {
            print_target(
                "call from Rust, native / Rust",
                ratio(row, Native, Rust),
                Target::AtMost(3.0),
            );
            print_target(
                "call from Rust, Lua / evaluator",
                ratio(row, Lua, Evaluator),
                Target::AtLeast(3.0),
            );
        }
        for engine in
            [Native, Evaluator].into_iter().filter(|_| ["lists", "trees"].contains(&workload.name))
        {
            let memory = row[engine as usize].kibibytes / row[Ocamlopt as usize].kibibytes;
            print_target(
                &format!("peak memory on {}, {} / ocamlopt", workload.name, engine.name()),
                memory,
                Target::AtMost(2.0),
            );
        }
        if workload.name == "trees" {
            let gain = RustRc.measure(workload)?.seconds / row[Native as usize].seconds;
            print_target("trees, Rust with `Rc` / native", gain, Target::AtLeast(1.0));
        }
    }
    Ok(())
}
