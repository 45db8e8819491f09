//! The hitting set, and the order in which trials walk it.
//!
//! For a prime `P`, the set holds the points `(α^(k mod P), α^(k^2 mod P), ...)` for each residue
//! `k` and nonzero `α`. Take a nonzero polynomial of `S` terms in `n` variables, of total degree
//! `D < P`. For all but `n S` of the `k`, its first term gets an exponent of `α` that no other term
//! gets, and then at most `D P` of the `α` are roots. So the set hits it once `P > n S` and the
//! field has more than `D P + 1` elements.
//! Each level doubles `P`, and gives the field eight times the elements and the interpolation four
//! times the terms. Levels are walked side by side, so each point of each is reached in time
//! polynomial in its position.
//! Source: Klivans and Spielman's substitution, as used in Lemmas 2.5 and 2.6 of Bhargava, Saraf
//! and Volkovich.

use crate::arith::{Int, is_prime_word};
use crate::field::FiniteField;

/// The bits of `P` at level 0: with fewer, the exponents of many variables would coincide.
const FIRST_PRIME_BITS: u32 = 16;
/// The bits of a field at level 0: lists of 50 terms then seldom have two equal nodes.
const FIRST_FIELD_BITS: u32 = 14;
/// Parameters stop growing at a word. No run can walk a set of that size.
const WORD_BITS: u32 = 62;
/// The first anchors of a level seek primitive factors. The walk is cyclic, so they come again.
const PRIMITIVE_ANCHORS: u64 = 2;
/// After this many anchors of a level, each is tried with one more ratio.
const ANCHORS_PER_RATIO: u64 = 4;

/// The choices of one attempt, which a randomized method would draw.
#[derive(Clone)]
pub(crate) struct Trial {
    pub level: u32,
    /// The positions of the anchor, and of the ratio of the interpolation points, in the set.
    anchor: u64,
    ratio: u64,
    /// A field needs at least this many bits.
    pub field_bits: u32,
    /// Interpolation gives up on a polynomial of more terms.
    pub sparsity: usize,
    /// How many further values must confirm a recurrence.
    pub margin: usize,
    /// Whether to remove the content on each line. That gives the factor itself, which is shorter
    /// than its multiple, but fails if a line meets a common zero of the factor's coefficients.
    pub primitive: bool,
}

/// All trials, by rising sum of level and anchor.
pub(super) struct Trials {
    level: u32,
    anchor: u64,
    repeat: u64,
    terms: usize,
    field_bits: u32,
    ceiling: usize,
}

impl Trials {
    /// For a polynomial of these `terms` and `degrees`, no factor of which is longer than
    /// `ceiling`.
    pub fn new(terms: usize, degrees: &[u32], ceiling: &Int) -> Self {
        let total: u64 = degrees.iter().map(|&degree| u64::from(degree)).sum();
        let field_bits = (16 * total).max(2 * terms as u64).ilog2().max(FIRST_FIELD_BITS);
        let ceiling = ceiling.to_u64().and_then(|c| c.try_into().ok()).unwrap_or(usize::MAX);
        Self { level: 0, anchor: 0, repeat: 0, terms, field_bits, ceiling }
    }

    pub fn advance(&mut self) -> Trial {
        let Self { level, anchor, repeat, .. } = *self;
        let trial = Trial {
            level,
            anchor,
            ratio: anchor + repeat + 1,
            field_bits: (self.field_bits + 3 * level).min(WORD_BITS),
            sparsity: self.terms.saturating_mul(4usize.saturating_pow(level)).min(self.ceiling),
            margin: (2 * (level as usize + 1).pow(2)).min(self.ceiling),
            primitive: anchor < PRIMITIVE_ANCHORS,
        };
        (self.level, self.anchor, self.repeat) = match level {
            _ if repeat < anchor / ANCHORS_PER_RATIO => (level, anchor, repeat + 1),
            0 => (anchor as u32 + 1, 0, 0),
            _ => (level - 1, anchor + 1, 0),
        };
        trial
    }
}

impl Trial {
    pub fn anchor<F: FiniteField>(&self, field: &F, variables: usize) -> Vec<F::Elem> {
        point(field, self.prime(), self.anchor, variables)
    }

    pub fn ratio<F: FiniteField>(&self, field: &F, variables: usize) -> Vec<F::Elem> {
        point(field, self.prime(), self.ratio, variables)
    }

    fn prime(&self) -> u64 {
        prime_above((FIRST_PRIME_BITS + self.level).min(WORD_BITS))
    }
}

/// The least prime above `2^bits`.
pub(super) fn prime_above(bits: u32) -> u64 {
    (1 << bits..).find(|&n| is_prime_word(n)).expect("Bertrand's postulate")
}

/// The point at this `position` in the set of `prime`. Neighbours differ in both `k` and `α`.
pub(super) fn point<F: FiniteField>(
    field: &F,
    prime: u64,
    position: u64,
    variables: usize,
) -> Vec<F::Elem> {
    let (turn, step) = (position / prime, position % prime);
    let (alpha, k) = (nonzero_element(field, turn + step), (start(prime) + step) % prime);
    let mut exponent = 1;
    let coordinate = |_| {
        exponent = (u128::from(exponent) * u128::from(k) % u128::from(prime)) as u64;
        field.pow(&alpha, exponent)
    };
    (0..variables).map(coordinate).collect()
}

/// Runs through the nonzero elements, or through the first `2^62` of a larger field.
pub(super) fn nonzero_element<F: FiniteField>(field: &F, position: u64) -> F::Elem {
    let count = field.order().to_u64().map_or(u64::MAX, |order| order - 1).min(1 << WORD_BITS);
    field.nth(1 + (start(count) + position % count) % count)
}

/// Where a cyclic walk starts: at the golden section. Any start covers the same set, but small
/// numbers and simple fractions of the modulus have short orders or lie in subfields.
fn start(count: u64) -> u64 {
    ((u128::from(count) * 0x9E37_79B9_7F4A_7C15) >> 64) as u64
}
