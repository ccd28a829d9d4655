//! The table of ratios, and how each target fares.

use crate::Result;
use crate::engines::{Engine, Measurement};
use crate::workloads::{CALLS, Workload};

#[derive(Clone, Copy)]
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

/// A workload's best measurement on each engine that runs it, in the order of [`Engine::ALL`].
struct Row {
    name: &'static str,
    best: Vec<Option<Measurement>>,
}

impl Row {
    /// The engines take turns, so that a busy spell of the machine does not fall on one of them alone.
    fn measure(workload: &Workload) -> Result<Row> {
        const ROUNDS: usize = 6;
        const MEASURED_ONCE_ABOVE_SECONDS: f64 = 1.0;
        let first =
            |engine: &Engine| engine.runs(workload).then(|| engine.measure(workload)).transpose();
        let mut best = Engine::ALL.iter().map(first).collect::<Result<Vec<_>>>()?;
        for _ in 1..ROUNDS {
            for (engine, best) in Engine::ALL.iter().zip(&mut best) {
                if let Some(best) =
                    best.as_mut().filter(|best| best.seconds < MEASURED_ONCE_ABOVE_SECONDS)
                {
                    best.seconds = best.seconds.min(engine.measure(workload)?.seconds);
                }
            }
        }
        let answers: Vec<i64> = best.iter().flatten().map(|best| best.answer).collect();
        if answers.iter().any(|answer| *answer != answers[0]) {
            return Err(format!("the engines disagree on {}: {answers:?}", workload.name).into());
        }
        Ok(Row { name: workload.name, best })
    }

    fn of(&self, engine: Engine) -> Option<Measurement> {
        self.best[engine as usize]
    }

    fn ratio(&self, first: Engine, second: Engine) -> Option<f64> {
        Some(self.of(first)?.seconds / self.of(second)?.seconds)
    }
}

pub fn print<'w>(workloads: impl Iterator<Item = &'w Workload>) -> Result<()> {
    use Engine::{Evaluator, Lua, LuaJit, Native, Ocamlc, Ocamlopt, Rhai, Rust};
    let columns = [Native, Rust, LuaJit, Evaluator, Ocamlc, Lua, Rhai];
    println!(
        "| times ocamlopt | ocamlopt, ms | {} |\n|{}",
        columns.map(Engine::name).join(" | "),
        " --- |".repeat(columns.len() + 2)
    );
    let mut rows = Vec::new();
    for workload in workloads {
        let row = Row::measure(workload)?;
        let cell = |engine| match row.ratio(engine, Ocamlopt) {
            Some(ratio) => format!("{ratio:.*}", if ratio < 10.0 { 2 } else { 0 }),
            None => String::new(),
        };
        let milliseconds = row.of(Ocamlopt).map_or(0.0, |best| best.seconds * 1000.0);
        println!("| {} | {milliseconds:.1} | {} |", row.name, columns.map(cell).join(" | "));
        rows.push(row);
    }
    println!("\n{TARGETS_HEADER}");
    print_means(&rows);
    rows.iter().for_each(print_own_targets);
    Ok(())
}

fn print_means(rows: &[Row]) {
    use Engine::{Evaluator, Lua, LuaJit, Native, Ocamlc, Ocamlopt, Rhai};
    use Target::{AtLeast, AtMost};
    for (first, second, mean_target, worst_target) in [
        (Native, Ocamlopt, Some(AtMost(1.0)), Some(AtMost(2.5))),
        (Evaluator, Ocamlc, Some(AtMost(1.0)), Some(AtMost(2.5))),
        (Native, LuaJit, Some(AtMost(0.7)), None),
        (Evaluator, LuaJit, None, None),
        (Evaluator, Lua, Some(AtMost(1.0)), None),
        (Rhai, Evaluator, Some(AtLeast(10.0)), None),
    ] {
        let ratios: Vec<f64> = rows.iter().filter_map(|row| row.ratio(first, second)).collect();
        let pair = format!("{} / {}", first.name(), second.name());
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        match mean_target {
            _ if ratios.is_empty() => continue,
            Some(target) => print_target(&format!("{pair}, geometric mean"), mean, target),
            None => println!("| {pair}, geometric mean | {mean:.2} | | |"),
        }
        if let Some(target) = worst_target {
            let worst = ratios.into_iter().fold(0.0, f64::max);
            print_target(&format!("{pair}, worst workload"), worst, target);
        }
    }
}

/// The targets that concern one workload.
fn print_own_targets(row: &Row) {
    use Engine::{Evaluator, Lua, Native, Ocamlopt, Rust, RustRc};
    let print = |what: &str, ratio: Option<f64>, target| {
        ratio.into_iter().for_each(|ratio| print_target(what, ratio, target))
    };
    if row.name == CALLS {
        print("call from Rust, native / Rust", row.ratio(Native, Rust), Target::AtMost(3.0));
        print("call from Rust, Lua / evaluator", row.ratio(Lua, Evaluator), Target::AtLeast(3.0));
    }
    for engine in [Native, Evaluator].into_iter().filter(|_| ["lists", "trees"].contains(&row.name))
    {
        let memory = row.of(engine).zip(row.of(Ocamlopt));
        print(
            &format!("peak memory on {}, {} / ocamlopt", row.name, engine.name()),
            memory.map(|(own, other)| own.kibibytes / other.kibibytes),
            Target::AtMost(2.0),
        );
    }
    print("trees, Rust with `Rc` / native", row.ratio(RustRc, Native), Target::AtLeast(1.0));
}
