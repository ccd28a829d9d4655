//! One mistake that is made in several places has one repair.

use super::draft::{Proposal, tidied};
use super::kind::Kind;
use crate::base::diagnostic::{Fix, counted};
use crate::base::meter;
use crate::base::source::Source;

impl Proposal {
    /// Whether `other` makes the same change in another place.
    fn is_repeated_by(&self, other: &Proposal) -> bool {
        use Kind as K;
        let is_same_text = || {
            let texts = |proposal: &'_ Proposal| -> String {
                let all = proposal.fix.edits.iter().flat_map(|edit| edit.text.chars());
                all.filter(|character| !"() ".contains(*character)).collect()
            };
            texts(self) == texts(other)
        };
        self.kind == other.kind
            && match self.kind {
                K::SameValue => !other.fix.edits[0].text.contains('"'),
                K::FloatLiteral
                | K::FloatArithmetic
                | K::Tuple
                | K::Untuple
                | K::Ungroup
                | K::CompleteCall => true,
                K::CallItself | K::CallOwn | K::AddArgument => is_same_text(),
                K::Convert | K::Dereference | K::MakeOption | K::MakeList => is_same_text(),
                K::CallWithUnit | K::OwnParameter | K::Namesake | K::Habit => is_same_text(),
                K::LibraryFunction | K::Operator | K::InsertOperator => is_same_text(),
                _ => false,
            }
    }

    /// It, together with the first of each of the `others` lists that repeats it.
    pub(crate) fn repeated(&self, others: &[Vec<Proposal>], source: &Source) -> Option<Proposal> {
        let mut edits = self.fix.edits.clone();
        let mut places = 0;
        for proposals in others.iter().take_while(|all| meter::spend(2 * all.len())) {
            let is_apart = |other: &&Proposal| {
                other.fix.edits.iter().all(|edit| {
                    edits.iter().all(|own| own.span != edit.span && !own.span.overlaps(edit.span))
                })
            };
            // The widest takes in those inside it, as a formula does its operations.
            let like = proposals.iter().filter(|other| self.is_repeated_by(other));
            if let Some(other) =
                like.rev().max_by_key(|other| other.fix.edits.len()).filter(is_apart)
            {
                edits.extend(other.fix.edits.iter().cloned());
                places += 1;
            }
        }
        let message =
            format!("{}, and likewise in {}", self.fix.message, counted(places, "more place"));
        let fix = (places > 0).then(|| tidied(Fix { message, edits }, source))??;
        Some(Proposal { fix, is_repeated: true, ..self.clone() })
    }
}
