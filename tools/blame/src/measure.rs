//! The figures of `docs/type-errors.md`, taken from the errors that the compiler would report.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use microcaml_compiler::blame::{self, Ranking};
use microcaml_compiler::diagnostic::Diagnostic;

use crate::corpus::Program;
use crate::likeness::Essence;

/// How many times the first repair is applied.
const ROUNDS: usize = 3;

/// How one program fared.
pub(crate) struct Trial {
    is_hit: bool,
    has_repair: bool,
    compiles: bool,
    has_types: bool,
    is_the_fix: bool,
    has_overlap: bool,
    words: usize,
    time: Duration,
}

impl Trial {
    pub(crate) fn of(program: &Program, ranking: &Arc<Ranking>) -> Trial {
        let start = Instant::now();
        let (mut errors, _) = blame::study(&program.bad, ranking);
        let time = start.elapsed();
        let first = errors.first().cloned();
        let labels = first.as_ref().map_or(&[][..], |first| &first.labels);
        let mut text = program.bad.clone();
        for _ in 0..ROUNDS {
            let Some(fix) = errors.first().and_then(|error| error.fixes.first()) else { break };
            text = fix.apply(&text, 0);
            (errors, _) = blame::study(&text, ranking);
        }
        let repaired = Essence::of(&text, errors.is_empty());
        let fix = Essence::of(&program.fix, true);
        Trial {
            is_hit: labels.first().is_some_and(|label| program.changed.contains(&label.span)),
            has_repair: text != program.bad,
            compiles: repaired.compiles(),
            has_types: repaired.has_types_of(&fix),
            is_the_fix: repaired.is(&fix),
            has_overlap: labels.iter().enumerate().any(|(index, label)| {
                labels[..index].iter().any(|other| other.span.overlaps(label.span))
            }),
            words: first.as_ref().map_or(0, words),
            time,
        }
    }
}

/// Those of the headline, the labels, the notes and the first repair.
fn words(error: &Diagnostic) -> usize {
    let labels = error.labels.iter().map(|label| &label.text);
    let repair = error.fixes.first().map(|fix| &fix.message);
    let texts = labels.chain(&error.notes).chain(repair).chain([&error.message]);
    texts.map(|text| text.split_whitespace().count()).sum()
}

pub(crate) struct Figures(pub(crate) Vec<Trial>);

impl Figures {
    fn count(&self, holds: fn(&Trial) -> bool) -> f64 {
        self.0.iter().filter(|trial| holds(trial)).count() as f64
    }

    fn percentile<T: Ord + Copy>(&self, percent: usize, measure: fn(&Trial) -> T) -> T {
        let mut all: Vec<T> = self.0.iter().map(measure).collect();
        *all.select_nth_unstable(self.0.len() * percent / 100).1
    }
}

impl fmt::Display for Figures {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = self.0.len() as f64;
        let compiling = self.count(|trial| trial.compiles);
        writeln!(out, "{all} programs")?;
        for (what, count, total) in [
            ("first span is one that the student changed", self.count(|trial| trial.is_hit), all),
            ("first error has a repair", self.count(|trial| trial.has_repair), all),
            ("compiles after up to three repairs", compiling, all),
            (
                "  of those, has the types of the fix",
                self.count(|trial| trial.has_types),
                compiling,
            ),
            ("is the student's fix", self.count(|trial| trial.is_the_fix), all),
            ("first error has spans that overlap", self.count(|trial| trial.has_overlap), all),
        ] {
            writeln!(out, "{what:44}{:5.1}%", 100.0 * count / total)?;
        }
        writeln!(
            out,
            "{:44}{:5}",
            "median words in the first error",
            self.percentile(50, |trial| trial.words)
        )?;
        let [median, slow] = [50, 99].map(|percent| self.percentile(percent, |trial| trial.time));
        writeln!(out, "time for all errors: median {median:.1?}, 99% within {slow:.1?}")
    }
}
