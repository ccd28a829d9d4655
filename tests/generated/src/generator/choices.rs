//! The decisions that make a program. Zero is the plainest, so fewer and smaller ones shrink it.

/// Enough decisions for a program, from a seed.
pub fn choices_of(seed: u64) -> Vec<u8> {
    let mut choices = vec![0; 8192];
    fastrand::Rng::with_seed(seed).fill(&mut choices);
    choices
}

/// The decisions that are left. Past their end, all are zero.
pub struct Choices<'c>(pub &'c [u8]);

impl Choices<'_> {
    /// A number below `limit`, which is at most 256.
    pub fn below(&mut self, limit: usize) -> usize {
        self.0.split_off_first().map_or(0, |choice| usize::from(*choice) % limit)
    }

    pub(super) fn flip(&mut self) -> bool {
        self.below(2) == 1
    }

    pub(super) fn pick(&mut self, options: &[impl AsRef<str>]) -> String {
        options[self.below(options.len())].as_ref().to_owned()
    }
}
