//! Seeded choices. This is SplitMix64 and not a crate's generator, since a seed must mean the same in every build.

/// A small deterministic generator.
#[derive(Clone, Debug)]
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// An independent generator for one purpose, so that its choices do not depend on how many others were made.
    #[must_use]
    pub fn branch(&self, purpose: u64) -> Self {
        Self(self.clone().number() ^ Self(purpose).number().rotate_left(17))
    }

    /// As [`Self::branch`], for a purpose that has a name.
    #[must_use]
    pub fn named(&self, purpose: &str) -> Self {
        purpose.bytes().fold(self.clone(), |random, byte| random.branch(byte.into()))
    }

    pub fn number(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ (mixed >> 31)
    }

    /// A number below `bound`, or zero if there is none.
    pub fn below(&mut self, bound: usize) -> usize {
        (self.number() % bound.max(1) as u64) as usize
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_the_reference_sequence_of_splitmix64() {
        let mut random = Random::new(0);
        assert_eq!([random.number(), random.number()], [0xE220_A839_7B1D_CDAF, 0x6E78_9E6A_A1B9_65F4]);
    }
}
