//! Fits and measures the blame ranking on a corpus of ill-typed programs.
//!
//! `measure CORPUS` cross-validates. `fit CORPUS` prints the text of `weights.txt`.

mod corpus;
mod fit;

use std::error::Error;
use std::fmt;

use corpus::Program;
use microcaml_compiler::blame::ranking::Model;
use microcaml_compiler::meter::{self, Budget};

const FOLDS: usize = 10;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [command, path] = &arguments[..] else {
        return Err("usage: microcaml-blame measure|fit CORPUS.jsonl".into());
    };
    let programs = meter::run(&Budget::new(), || corpus::read(path))?;
    match &**command {
        "fit" => print!(
            "# Written by tools/blame. A line is a feature, then its weights.\n{}",
            fit::fit(programs.iter())
        ),
        "measure" => {
            println!("{} programs", programs.len());
            println!(
                "{FOLDS} folds grouped by fix:      {}",
                cross_validate(&programs, |program| program.fix)
            );
            println!(
                "{FOLDS} folds grouped by exercise: {}",
                cross_validate(&programs, |program| program.exercise)
            );
        }
        _ => return Err(format!("unknown command `{command}`").into()),
    }
    Ok(())
}

#[derive(Default)]
struct Score {
    first: usize,
    first_three: usize,
    /// The length of each first span, in bytes.
    sizes: Vec<u32>,
}

impl Score {
    fn add(&mut self, program: &Program, model: &Model) {
        let spans = program.blamed(model);
        let is_hit = |span| program.changed.contains(span);
        self.first += usize::from(spans.first().is_some_and(is_hit));
        self.first_three += usize::from(spans.iter().take(3).any(is_hit));
        self.sizes.push(spans.first().map_or(0, |span| span.end - span.start));
    }
}

impl fmt::Display for Score {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let share = |hits: usize| 100.0 * hits as f64 / self.sizes.len() as f64;
        let (_, &mut median, _) = self.sizes.clone().select_nth_unstable(self.sizes.len() / 2);
        write!(
            formatter,
            "first span {:.1}%, first three {:.1}%, median span {median} bytes",
            share(self.first),
            share(self.first_three)
        )
    }
}

/// Scores each program with a model that was fitted on no program of its `group`.
fn cross_validate(programs: &[Program], group: fn(&Program) -> usize) -> Score {
    let mut score = Score::default();
    for fold in 0..FOLDS {
        let is_held_out = |program: &&Program| group(program) % FOLDS == fold;
        let model = fit::fit(programs.iter().filter(|program| !is_held_out(program)));
        programs.iter().filter(is_held_out).for_each(|program| score.add(program, &model));
    }
    score
}
