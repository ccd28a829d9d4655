//! Warns of a record that is structural only because one of its labels looks misspelt.

use super::Checker;
use super::context::FieldId;
use super::scope::Meaning;
use crate::base::diagnostic::closest;
use crate::base::meter;
use crate::ml::problem::{Namespace, Problem};
use crate::ml::syntax::tree::Path;
use crate::types::DeclarationId;

/// How many names may be compared over a whole program. This is only advice, so past that it stops.
pub(super) const COMPARISONS: usize = 200_000;

impl Checker<'_> {
    /// No declared type has all of `labels`, which are `complete` if they build a record.
    pub(super) fn warn_of_misspelt_label(&mut self, labels: &[&Path], complete: bool) {
        if self.experiment.is_on() || !self.experiment.wants_advice() || self.label_comparisons == 0
        {
            return;
        }
        let scope = &self.context.scope;
        let owners = |label: &&Path| {
            scope.own.meanings(Namespace::Field, &label.name).filter_map(|meaning| match meaning {
                Meaning::Field(FieldId { record: id, .. }) => Some(*id),
                _ => None,
            })
        };
        // A type that lacks only one of the labels has one of the first two.
        let candidates: Vec<DeclarationId> = match labels {
            [_] => self
                .context
                .types
                .declarations_from(DeclarationId::FIRST_DECLARED)
                .rev()
                .take(self.label_comparisons)
                .collect(),
            _ => labels.iter().take(2).flat_map(owners).take(self.label_comparisons).collect(),
        };
        meter::spend(candidates.len());
        for id in candidates {
            let cost = 1 + labels.len() * self.context.types[id].fields().len();
            self.label_comparisons = self.label_comparisons.saturating_sub(cost);
            if self.label_comparisons == 0 {
                return;
            }
            if let Some((label, similar)) = self.near_miss(id, labels, complete) {
                meter::keep(2 * self.context.types[id].name.len() + 256);
                let name = label.name.to_string();
                let record = self.context.types[id].name.to_string();
                return self
                    .typing
                    .warnings
                    .push(Problem::MisspeltLabel { label: name, record, similar }.at(label.span));
            }
        }
    }

    /// The one label that the record type `id` lacks, and the field that it is close to.
    fn near_miss<'p>(
        &self,
        id: DeclarationId,
        labels: &[&'p Path],
        complete: bool,
    ) -> Option<(&'p Path, String)> {
        let fields = self.context.types[id].fields();
        let is_field = |label: &Path| fields.iter().any(|field| field.name == label.name);
        let [odd] = labels.iter().copied().filter(|label| !is_field(label)).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let names = fields.iter().map(|field| &*field.name);
        let unused = names.filter(|name| labels.iter().all(|label| *label.name != **name));
        // Where the other labels fit, even a short name may be one letter off.
        let is_one_off = |name: &&str| {
            let longer = name.len().max(odd.name.len());
            labels.len() > 1
                && (2..=64).contains(&longer)
                && strsim::osa_distance(name, &odd.name) == 1
        };
        let similar =
            closest(&odd.name, unused.clone()).or_else(|| unused.clone().find(is_one_off))?;
        let is_own =
            |meaning: &Meaning| matches!(meaning, Meaning::Field(field) if field.record == id);
        let is_in_scope = self.context.scope.meanings(Namespace::Field, similar).any(is_own);
        (is_in_scope && (!complete || fields.len() == labels.len()))
            .then(|| (odd, similar.to_owned()))
    }
}
