//! What makes one ordinary value differ from the next.

use crate::random::Random;

pub struct Sampler {
    pub random: Random,
    /// Times grow with this, so that an end that is declared after a start also comes after it.
    pub rank: usize,
    /// Times lie in the past, as a date of birth must.
    pub past: bool,
}

impl Sampler {
    /// Always gives the same values, for trying a type out.
    pub fn fixed() -> Self {
        Self { random: Random::new(0), rank: 0, past: false }
    }
}
