//! A small fitted model: each feature adds to a few hidden sums, and the score is a weighted total
//! of those that come out positive.

use std::collections::BTreeMap;
use std::fmt;

use super::Feature;

/// The number of hidden sums.
pub const WIDTH: usize = 32;

/// The weights of a model.
#[derive(Clone, Default)]
pub struct Model {
    /// What each feature adds to each sum, by group and case.
    pub inputs: BTreeMap<(&'static str, &'static str), [f32; WIDTH]>,
    /// What each sum counts for in the score.
    pub output: [f32; WIDTH],
}

impl Model {
    /// Reads what `Display` writes.
    pub(super) fn read(text: &'static str) -> Model {
        let mut model = Model::default();
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            let mut words = line.split_whitespace();
            let name = words.next().unwrap_or_default().split_once('=');
            let weights = std::array::from_fn(|_| {
                words.next().and_then(|word| word.parse().ok()).unwrap_or(0.0)
            });
            *name.map_or(&mut model.output, |name| model.inputs.entry(name).or_default()) = weights;
        }
        model
    }

    /// The logarithm of its odds.
    pub(super) fn score(&self, features: &[Feature]) -> f32 {
        let mut sums = [0.0; WIDTH];
        for Feature { group, case, value } in features {
            let weights = self.inputs.get(&(group, case)).into_iter().flatten();
            sums.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += weight * value);
        }
        sums.iter().zip(self.output).map(|(sum, weight)| sum.max(0.0) * weight).sum()
    }
}

/// A line for each feature, with its weights.
impl fmt::Display for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inputs =
            self.inputs.iter().map(|((group, case), weights)| (format!("{group}={case}"), weights));
        for (name, weights) in [("output".to_owned(), &self.output)].into_iter().chain(inputs) {
            write!(formatter, "{name:36}")?;
            weights.iter().try_for_each(|weight| write!(formatter, " {weight:6.3}"))?;
            writeln!(formatter)?;
        }
        Ok(())
    }
}
