//! Pseudo-random numbers: a lagged Fibonacci generator seeded through MD5, which gives the same
//! numbers as OCaml 4's for the same seed. A state is 55 slots, and one more for the position.

use std::hash::{BuildHasher, RandomState};

use super::declare::primitives;
use crate::limits::budget::{self, Scratch};
use crate::running::unwind::invalid_argument;
use crate::{Outcome, Value, Vm};

const LENGTH: usize = 55;
const LAG: usize = 24;
const MASK: i64 = (1 << 30) - 1;
const DEFAULT_SEED: i64 = 27_182_818;

#[inline]
fn seeded(seed: &[i64]) -> Outcome {
    let seed = if seed.is_empty() { &[0] } else { seed };
    let mut words: [i64; LENGTH] = std::array::from_fn(|index| index as i64);
    let mut digest = b"x".to_vec();
    for round in 0..LENGTH + seed.len().max(LENGTH) {
        budget::spend(16)?;
        digest.extend(seed[round % seed.len()].to_string().bytes());
        let hash = md5::compute(&digest).0;
        words[round % LENGTH] ^=
            i64::from(u32::from_le_bytes([hash[0], hash[1], hash[2], hash[3]])) & MASK;
        digest = hash.to_vec();
    }
    Ok(Value::slots_with(LENGTH + 1, |index| Value::int(words.get(index).copied().unwrap_or(0))))
}

/// The state that the functions outside `Random.State` share. Each script has its own.
#[inline]
fn shared(vm: &Vm) -> Outcome {
    let state = vm.globals.random.take().map_or_else(|| seeded(&[DEFAULT_SEED]), Ok)?;
    vm.globals.random.set(Some(state.clone()));
    Ok(state)
}

primitives!(
    /// A generator with this seed.
    #[ml("Random.State.make" : "int array -> Random.State.t")]
    fn make(seed: &Value) -> Outcome {
        seeded(&Scratch::of(super::array::items(seed).map(|word| Ok(word.as_int())))?.items)
    }

    /// A generator with a seed from the system.
    #[ml("Random.State.make_self_init" : "unit -> Random.State.t")]
    fn make_self_init(_unit: ()) -> Outcome {
        seeded(&[RandomState::new().hash_one(()) as i64])
    }

    /// A separate generator that will give the same numbers.
    #[ml("Random.State.copy" : "Random.State.t -> Random.State.t")]
    fn copy(state: &Value) -> Outcome {
        super::array::copy(state)
    }

    /// Thirty random bits.
    #[ml("Random.State.bits" : "Random.State.t -> int")]
    fn bits_from(state: &Value) -> i64 {
        let word = |index: usize| state.record_field(index).as_int();
        let position = (word(LENGTH) as usize + 1) % LENGTH;
        let next =
            (word((position + LAG) % LENGTH) + (word(position) ^ word(position) >> 25)) & MASK;
        state.slots()[position].set_acyclic(Value::int(next));
        state.slots()[LENGTH].set_acyclic(Value::int(position as i64));
        next
    }

    /// An integer from 0 to just below the bound. Raises `Invalid_argument` outside 1 to 2³⁰ - 1.
    #[ml("Random.State.int" : "Random.State.t -> int -> int")]
    fn int_from(state: &Value, bound: i64) -> Outcome<i64> {
        if !(1..=MASK).contains(&bound) {
            return Err(invalid_argument("Random.int"));
        }
        loop {
            // The last, partial run of `bound` numbers would favour the small ones.
            let bits = bits_from(state);
            if bits - bits % bound + bound <= MASK + 1 {
                return Ok(bits % bound);
            }
        }
    }

    /// A float from 0 to the bound.
    #[ml("Random.State.float" : "Random.State.t -> float -> float")]
    fn float_from(state: &Value, bound: f64) -> f64 {
        let low = bits_from(state) as f64;
        let high = bits_from(state) as f64;
        let scale = (MASK + 1) as f64;
        (low / scale + high) / scale * bound
    }

    /// A coin toss.
    #[ml("Random.State.bool" : "Random.State.t -> bool")]
    fn bool_from(state: &Value) -> bool {
        bits_from(state) & 1 == 0
    }

    /// Seeds the script's own generator. Unseeded, it gives the same numbers in every run.
    #[ml("Random.init" : "int -> unit")]
    fn init(vm: &mut Vm, seed: i64) -> Outcome<()> {
        seeded(&[seed]).map(|state| vm.globals.random.set(Some(state)))
    }

    /// Seeds the script's own generator from the system.
    #[ml("Random.self_init" : "unit -> unit")]
    fn self_init(vm: &mut Vm, _unit: ()) -> Outcome<()> {
        make_self_init(()).map(|state| vm.globals.random.set(Some(state)))
    }

    /// The script's own generator.
    #[ml("%generator" : "unit -> Random.State.t")]
    fn generator(vm: &mut Vm, _unit: ()) -> Outcome {
        shared(vm)
    }

    /// Makes the script's own generator go on as this one would.
    #[ml("Random.set_state" : "Random.State.t -> unit")]
    fn set_state(vm: &mut Vm, state: &Value) -> Outcome<()> {
        copy(state).map(|state| vm.globals.random.set(Some(state)))
    }

    /// `Random.State.bits`, on the script's own generator.
    #[ml("Random.bits" : "unit -> int")]
    fn next_bits(vm: &mut Vm, _unit: ()) -> Outcome<i64> {
        Ok(bits_from(&shared(vm)?))
    }

    /// `Random.State.int`, on the script's own generator.
    #[ml("Random.int" : "int -> int")]
    fn next_int(vm: &mut Vm, bound: i64) -> Outcome<i64> {
        int_from(&shared(vm)?, bound)
    }

    /// `Random.State.float`, on the script's own generator.
    #[ml("Random.float" : "float -> float")]
    fn next_float(vm: &mut Vm, bound: f64) -> Outcome<f64> {
        Ok(float_from(&shared(vm)?, bound))
    }

    /// `Random.State.bool`, on the script's own generator.
    #[ml("Random.bool" : "unit -> bool")]
    fn next_bool(vm: &mut Vm, _unit: ()) -> Outcome<bool> {
        Ok(bool_from(&shared(vm)?))
    }
);
