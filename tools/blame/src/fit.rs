//! Stochastic gradient descent on the chance that a softmax over the choices picks a marked one.

use std::collections::BTreeMap;

use microcaml_compiler::blame::{Feature, Model, WIDTH};

const EPOCHS: usize = 8;
const RATE: f32 = 0.03;
/// Each step shrinks the weights that it touches by this share of the rate.
const DECAY: f32 = 0.004;
/// The share of features that each step leaves out, so that none is leant on alone.
const DROPOUT: f32 = 0.15;

/// The model is the mean of several, each with this many of its sums, so that chance has less say.
const MEMBER_WIDTH: usize = 8;

type Weights = [f32; MEMBER_WIDTH];

pub(crate) struct Choice {
    pub(crate) features: Vec<Feature>,
    /// Whether it is right, by each of some standards. The last is the mildest.
    pub(crate) marks: Vec<bool>,
}

pub(crate) struct Example {
    pub(crate) choices: Vec<Choice>,
    pub(crate) weight: f32,
    /// Whether to choose nothing, which scores 0, is right when no choice is marked.
    pub(crate) may_decline: bool,
}

/// The features of each choice, as numbers and values.
type Encoded = Vec<Vec<(usize, f32)>>;

pub(crate) fn fit(examples: Vec<Example>) -> Model {
    let mut numbers = BTreeMap::new();
    let mut encode = |choice: &Choice| {
        let features = choice.features.iter().map(|feature| {
            let next = numbers.len();
            (*numbers.entry((feature.group, feature.case)).or_insert(next), feature.value)
        });
        features.collect()
    };
    let mut examples: Vec<(Encoded, &Example)> = examples
        .iter()
        .map(|example| (example.choices.iter().map(&mut encode).collect(), example))
        .collect();

    let mut random = fastrand::Rng::with_seed(0);
    let output: Weights = std::array::from_fn(|index| if index % 2 == 0 { 0.5 } else { -0.5 });
    let members: Vec<Vec<Weights>> = (0..WIDTH / MEMBER_WIDTH)
        .map(|_| fit_member(&mut examples, numbers.len(), &output, &mut random))
        .collect();
    let weights_of = |number: usize| {
        std::array::from_fn(|unit| members[unit / MEMBER_WIDTH][number][unit % MEMBER_WIDTH])
    };
    Model {
        inputs: numbers.into_iter().map(|(name, number)| (name, weights_of(number))).collect(),
        output: std::array::from_fn(|unit| output[unit % MEMBER_WIDTH] / members.len() as f32),
    }
}

fn fit_member(
    examples: &mut [(Encoded, &Example)],
    features: usize,
    output: &Weights,
    random: &mut fastrand::Rng,
) -> Vec<Weights> {
    let mut inputs: Vec<Weights> =
        (0..features).map(|_| std::array::from_fn(|_| (random.f32() - 0.5) * 0.1)).collect();
    for epoch in 0..EPOCHS {
        random.shuffle(examples);
        let rate = RATE * (1.0 - epoch as f32 / EPOCHS as f32);
        for (encoded, example) in &*examples {
            let kept: Vec<f32> = inputs
                .iter()
                .map(|_| if random.f32() < DROPOUT { 0.0 } else { 1.0 / (1.0 - DROPOUT) })
                .collect();
            step(&mut inputs, output, &kept, (encoded, example), rate * example.weight);
        }
    }
    inputs
}

/// How the loss changes with each choice's score. Each standard that some choice meets counts alike.
fn gradients(example: &Example, odds: &[f32]) -> Vec<f32> {
    let all = odds.iter().sum::<f32>() + f32::from(example.may_decline);
    let standards = example.choices.first().map_or(0, |choice| choice.marks.len());
    let mut gradients = vec![0.0; odds.len()];
    let mut met = 0.0;
    for standard in 0..standards {
        let marked = || example.choices.iter().map(|choice| f32::from(choice.marks[standard]));
        let hits: f32 = marked().zip(odds).map(|(mark, odds)| mark * odds).sum();
        if hits > 0.0 || example.may_decline && standard == standards - 1 {
            met += 1.0;
            for ((gradient, mark), odds) in gradients.iter_mut().zip(marked()).zip(odds) {
                *gradient += odds / all - if mark > 0.0 { odds / hits } else { 0.0 };
            }
        }
    }
    gradients.iter().map(|gradient| gradient / f32::max(met, 1.0)).collect()
}

fn step(
    inputs: &mut [Weights],
    output: &Weights,
    kept: &[f32],
    (encoded, example): (&Encoded, &Example),
    rate: f32,
) {
    let sums_of = |features: &Vec<(usize, f32)>| -> Weights {
        features.iter().fold([0.0; MEMBER_WIDTH], |sums, (number, value)| {
            std::array::from_fn(|unit| sums[unit] + inputs[*number][unit] * value * kept[*number])
        })
    };
    let sums: Vec<Weights> = encoded.iter().map(sums_of).collect();
    let score = |sums: &Weights| {
        sums.iter().zip(output).map(|(sum, weight)| sum.max(0.0) * weight).sum::<f32>()
    };
    let odds: Vec<f32> = sums.iter().map(|sums| score(sums).clamp(-30.0, 30.0).exp()).collect();
    let decay = DECAY / encoded.len() as f32;
    for ((features, sums), gradient) in encoded.iter().zip(&sums).zip(gradients(example, &odds)) {
        let slopes: Weights =
            std::array::from_fn(
                |unit| if sums[unit] > 0.0 { gradient * output[unit] } else { 0.0 },
            );
        for (number, value) in features {
            for (weight, slope) in inputs[*number].iter_mut().zip(slopes) {
                *weight -= rate * (slope * value * kept[*number] + decay * *weight);
            }
        }
    }
}
