//! What the two models learn from: each program's repairs and suspects, marked by the student's fix.

use microcaml_compiler::blame::{self, Model, Ranking, Study};

use crate::corpus::Program;
use crate::fit::{Choice, Example, fit};
use crate::likeness::Essence;

/// A program's first error, with what is known of each of its repairs.
pub(crate) struct Lesson<'p> {
    pub(crate) program: &'p Program,
    study: Study,
    /// Whether each is the fix, whether it has its types, and whether it is either or a step towards it.
    marks: Vec<[bool; 3]>,
}

impl<'p> Lesson<'p> {
    pub(crate) fn of(program: &'p Program) -> Lesson<'p> {
        let (_, study) = blame::study(&program.bad, &Default::default());
        let fix = Essence::of(&program.fix, true);
        let distance = Essence::of(&program.bad, false).distance(&fix);
        let marks = study.repairs.iter().map(|repair| {
            let is_complete =
                repair.features.iter().any(|own| (own.group, own.case) == ("errors-left", "none"));
            let repaired = Essence::of(&repair.fix.apply(&program.bad, 0), is_complete);
            let has_types = repaired.has_types_of(&fix);
            let is_nearer = repaired.distance(&fix) < distance;
            [
                repaired.is(&fix) || is_nearer && !is_complete,
                has_types && is_nearer,
                has_types || is_nearer && !is_complete,
            ]
        });
        Lesson { program, marks: marks.collect(), study }
    }

    fn weight(&self) -> f32 {
        (self.program.copies as f32).powf(-0.5)
    }

    fn on_repairs(&self) -> Example {
        let repairs = self.study.repairs.iter().zip(&self.marks);
        let choices = repairs.map(|(repair, marks)| Choice {
            features: repair.features.clone(),
            marks: marks.to_vec(),
        });
        Example { choices: choices.collect(), weight: self.weight(), may_decline: true }
    }

    fn on_suspects(&self, ranking: &Ranking) -> Example {
        let suspects = self.study.suspects.iter().zip(ranking.suspect_features(&self.study));
        let choices = suspects.map(|(suspect, features)| Choice {
            features,
            marks: vec![self.program.changed.contains(&suspect.span)],
        });
        Example { choices: choices.collect(), weight: self.weight(), may_decline: false }
    }
}

pub(crate) fn fit_ranking(lessons: &[&Lesson]) -> Ranking {
    let mut suspects = Vec::new();
    // The second model must learn how far the first can be trusted on programs that it has not seen.
    for half in [0, 1] {
        let (unseen, seen): (Vec<&Lesson>, Vec<_>) =
            lessons.iter().partition(|lesson| lesson.program.exercise % 2 == half);
        let ranking = Ranking { repairs: fit_repairs(&seen), ..Ranking::default() };
        suspects.extend(unseen.iter().map(|lesson| lesson.on_suspects(&ranking)));
    }
    Ranking { repairs: fit_repairs(lessons), suspects: fit(suspects) }
}

fn fit_repairs(lessons: &[&Lesson]) -> Model {
    fit(lessons.iter().map(|lesson| lesson.on_repairs()).collect())
}
