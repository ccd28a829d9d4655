//! An editor has no source to settle the few readings that tokens leave open. It guesses, and takes
//! a guess back if the script then checks better. What `cargo build` runs never depends on this.

use microcaml_compiler::diagnostic::Code;
use microcaml_compiler::source::Source;
use microcaml_compiler::{Compiler, Language};

use super::Flattened;

/// Each costs a check of the script.
const MOST_REVISED: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Doubts {
    met: usize,
    /// The guesses to take back, numbered in the order that they are met.
    revised: Vec<usize>,
}

impl Doubts {
    pub(super) fn guess(&mut self, likelier: bool) -> bool {
        self.met += 1;
        likelier != self.revised.contains(&(self.met - 1))
    }
}

/// How well a reading does. The greater the better.
#[derive(PartialEq, PartialOrd)]
enum Merit {
    /// It fails after so many pieces.
    Unparsed(usize),
    IllTyped(usize),
    Correct,
}

fn merit(reading: &Flattened, language: Language) -> Merit {
    let Err(errors) = Compiler::new(language).check(Source::unplaced(&reading.text)) else {
        return Merit::Correct;
    };
    let start = errors[0].labels.first().map_or(0, |label| label.span.start as usize);
    let pieces = reading.pieces.partition_point(|piece| piece.range.start < start);
    if errors[0].code == Code::Syntax { Merit::Unparsed(pieces) } else { Merit::IllTyped(pieces) }
}

pub(super) fn best_reading(
    language: Language,
    read: impl Fn(&mut Doubts) -> Flattened,
) -> Flattened {
    let mut first = Doubts::default();
    let mut best = read(&mut first);
    let mut revised = Vec::new();
    for doubt in 0..first.met.min(MOST_REVISED) {
        let best_merit = merit(&best, language);
        if best_merit == Merit::Correct {
            break;
        }
        let mut trial = Doubts { met: 0, revised: [&revised[..], &[doubt]].concat() };
        let reading = read(&mut trial);
        if merit(&reading, language) > best_merit {
            best = reading;
            revised = trial.revised;
        }
    }
    best
}
