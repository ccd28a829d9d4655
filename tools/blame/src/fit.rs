//! Stochastic gradient descent on the chance that a softmax over the suspects picks a hit.

use std::collections::{BTreeMap, HashMap};

use microcaml_compiler::blame::Studied;
use microcaml_compiler::blame::ranking::{Model, WIDTH};

use crate::corpus::Program;

const EPOCHS: usize = 40;
const RATE: f32 = 0.04;
/// Each step shrinks the weights that it touches by this share of the rate.
const DECAY: f32 = 0.004;
/// The share of features that each step leaves out, so that none is leant on alone.
const DROPOUT: f32 = 0.1;

type Weights = [f32; WIDTH];

struct Suspect {
    /// Each feature's number and value.
    features: Vec<(usize, f32)>,
    is_hit: bool,
}

struct Example {
    suspects: Vec<Suspect>,
    /// Less when many programs share a fix, since those are near-copies.
    weight: f32,
}

pub(crate) fn fit<'p>(programs: impl Iterator<Item = &'p Program> + Clone) -> Model {
    let mut numbers = BTreeMap::new();
    let mut copies = HashMap::new();
    programs.clone().for_each(|program| *copies.entry(program.fix).or_insert(0.0) += 1.0_f32);
    let example = |program: &Program| {
        let mut encode = |suspect: &Studied| {
            let features = suspect.features.iter().map(|feature| {
                let next = numbers.len();
                (*numbers.entry((feature.group, feature.case)).or_insert(next), feature.value)
            });
            Suspect {
                features: features.collect(),
                is_hit: program.changed.contains(&suspect.span),
            }
        };
        let suspects: Vec<_> = program.suspects.as_ref().ok()?.iter().map(&mut encode).collect();
        suspects
            .iter()
            .any(|suspect| suspect.is_hit)
            .then(|| Example { suspects, weight: copies[&program.fix].powf(-0.5) })
    };
    let mut examples: Vec<Example> = programs.filter_map(example).collect();

    let mut random = fastrand::Rng::with_seed(0);
    let mut inputs: Vec<Weights> =
        (0..numbers.len()).map(|_| std::array::from_fn(|_| (random.f32() - 0.5) * 0.1)).collect();
    let output: Weights = std::array::from_fn(|index| if index % 2 == 0 { 0.5 } else { -0.5 });
    for epoch in 0..EPOCHS {
        random.shuffle(&mut examples);
        let rate = RATE * (1.0 - epoch as f32 / EPOCHS as f32);
        for example in &examples {
            let kept: Vec<f32> = inputs
                .iter()
                .map(|_| if random.f32() < DROPOUT { 0.0 } else { 1.0 / (1.0 - DROPOUT) })
                .collect();
            step(&mut inputs, &output, &kept, example, rate * example.weight);
        }
    }
    Model {
        inputs: numbers.into_iter().map(|(name, number)| (name, inputs[number])).collect(),
        output,
    }
}

fn step(inputs: &mut [Weights], output: &Weights, kept: &[f32], example: &Example, rate: f32) {
    let sums_of = |features: &[(usize, f32)]| -> Weights {
        features.iter().fold([0.0; WIDTH], |sums, (number, value)| {
            std::array::from_fn(|unit| sums[unit] + inputs[*number][unit] * value * kept[*number])
        })
    };
    let sums: Vec<Weights> =
        example.suspects.iter().map(|suspect| sums_of(&suspect.features)).collect();
    let odds: Vec<f32> = sums
        .iter()
        .map(|sums| {
            sums.iter().zip(output).map(|(sum, weight)| sum.max(0.0) * weight).sum::<f32>().exp()
        })
        .collect();
    let all: f32 = odds.iter().sum();
    let hits: f32 = odds
        .iter()
        .zip(&example.suspects)
        .filter(|(_, suspect)| suspect.is_hit)
        .map(|(odds, _)| odds)
        .sum();
    for ((Suspect { features, is_hit }, sums), odds) in
        example.suspects.iter().zip(&sums).zip(&odds)
    {
        let gradient = odds / all - if *is_hit { odds / hits } else { 0.0 };
        for (number, value) in features {
            for (unit, weight) in inputs[*number].iter_mut().enumerate() {
                let slope = if sums[unit] > 0.0 {
                    gradient * output[unit] * value * kept[*number]
                } else {
                    0.0
                };
                *weight -= rate * (slope + DECAY * *weight / example.suspects.len() as f32);
            }
        }
    }
}
