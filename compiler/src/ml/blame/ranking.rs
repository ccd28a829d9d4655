//! Orders suspects by a small fitted model: each feature adds to a few hidden sums, and the score
//! is a weighted total of those that come out positive.
//!
//! `weights.txt` has a line for each feature. `cargo run --release -p microcaml-blame -- fit`
//! writes it.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::OnceLock;

use super::{Feature, Standing, Studied};
use crate::base::order;

/// The number of hidden sums.
pub const WIDTH: usize = 16;

/// The weights of the ranking.
#[derive(Clone, Default)]
pub struct Model {
    /// What each feature adds to each sum, by group and case.
    pub inputs: BTreeMap<(&'static str, &'static str), [f32; WIDTH]>,
    /// What each sum counts for in the score.
    pub output: [f32; WIDTH],
}

impl Model {
    fn fitted() -> &'static Model {
        static MODEL: OnceLock<Model> = OnceLock::new();
        MODEL.get_or_init(|| {
            let mut model = Model::default();
            for line in include_str!("weights.txt").lines().filter(|line| !line.starts_with('#')) {
                let mut words = line.split_whitespace();
                let name = words.next().unwrap_or_default().split_once('=');
                let weights = std::array::from_fn(|_| {
                    words.next().and_then(|word| word.parse().ok()).unwrap_or(0.0)
                });
                *name.map_or(&mut model.output, |name| model.inputs.entry(name).or_default()) =
                    weights;
            }
            model
        })
    }

    fn score(&self, features: &[Feature]) -> f32 {
        let mut sums = [0.0; WIDTH];
        for Feature { group, case, value } in features {
            let weights = self.inputs.get(&(group, case)).into_iter().flatten();
            sums.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += weight * value);
        }
        sums.iter().zip(self.output).map(|(sum, weight)| sum.max(0.0) * weight).sum()
    }

    /// The positions of `suspects`, the likeliest first.
    pub fn order(&self, suspects: &[Studied]) -> Vec<usize> {
        let scores: Vec<f32> =
            suspects.iter().map(|suspect| self.score(&suspect.features)).collect();
        let mut ranked: Vec<usize> = (0..suspects.len()).collect();
        order::sort_by(&mut ranked, |left, right| scores[*right].total_cmp(&scores[*left]));
        let standing = |index: &usize| suspects[*index].standing;
        order::sort_by_key(&mut ranked, |index| standing(index) == Standing::Open);
        if ranked.first().map(standing) == Some(Standing::Certain) {
            ranked.truncate(1);
        }
        ranked
    }
}

/// The text of `weights.txt`.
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

pub(super) fn order(suspects: &[Studied]) -> Vec<usize> {
    Model::fitted().order(suspects)
}
