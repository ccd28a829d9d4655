//! Whether an edit removes an error and adds none.

use crate::base::diagnostic::Fix;
use crate::base::meter;
use crate::ml::problem::Symptom;

/// Those of `before` that `fix` leaves, provided that they are all of `after` and `target` is not one.
pub(super) fn remaining(
    fix: &Fix,
    target: Symptom,
    before: &[Symptom],
    after: &[Symptom],
) -> Option<Vec<Symptom>> {
    let mut waiting: Vec<Symptom> = before.iter().copied().filter(|old| *old != target).collect();
    if waiting.len() == before.len()
        || !meter::spend(before.len() * (1 + after.len() * fix.edits.len()))
    {
        return None;
    }
    let old_of = |new: &Symptom| {
        let position = waiting.iter().position(|old| match (*old, *new) {
            (Symptom::Conflict(old, was), Symptom::Conflict(new, is)) => {
                was == is && fix.moves(old, new)
            }
            (Symptom::Other(old), Symptom::Other(new)) => fix.moves(old, new),
            _ => false,
        });
        position.map(|position| waiting.remove(position))
    };
    after.iter().map(old_of).collect()
}
