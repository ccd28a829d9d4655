//! Fits and measures the ranking of culprits and repairs on a corpus of ill-typed programs.
//!
//! `measure CORPUS` cross-validates. `fit CORPUS FOLDER` writes the two files of weights.

mod corpus;
mod examples;
mod fit;
mod likeness;
mod measure;

use std::error::Error;
use std::path::Path;
use std::sync::Arc;

use examples::{Lesson, fit_ranking};
use measure::{Figures, Trial};
use microcaml_compiler::meter::{self, Budget};

const FOLDS: usize = 10;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (path, folder) = match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["measure", path] => (*path, None),
        ["fit", path, folder] => (*path, Some(Path::new(*folder))),
        _ => return Err("usage: microcaml-blame measure CORPUS | fit CORPUS FOLDER".into()),
    };
    let programs = corpus::read(path)?;
    if programs.is_empty() {
        return Err(format!("{path} has no programs").into());
    }
    meter::run(&Budget::new(), || {
        let lessons: Vec<Lesson> = programs.iter().map(Lesson::of).collect();
        let Some(folder) = folder else {
            print!("{}", cross_validate(&lessons));
            return Ok(());
        };
        let ranking = fit_ranking(&lessons.iter().collect::<Vec<_>>());
        for (name, model) in [("repairs.txt", ranking.repairs), ("suspects.txt", ranking.suspects)]
        {
            let heading = "# Written by tools/blame. A line is a feature, then its weights.";
            std::fs::write(folder.join(name), format!("{heading}\n{model}"))?;
        }
        Ok(())
    })
}

/// Tries each program with a ranking that was fitted on no program of its exercise.
fn cross_validate(lessons: &[Lesson]) -> Figures {
    let mut trials = Vec::new();
    for fold in 0..FOLDS {
        let (held_out, others): (Vec<&Lesson>, _) =
            lessons.iter().partition(|lesson| lesson.program.exercise % FOLDS == fold);
        let ranking = Arc::new(fit_ranking(&others));
        trials.extend(held_out.iter().map(|lesson| Trial::of(lesson.program, &ranking)));
    }
    Figures(trials)
}
