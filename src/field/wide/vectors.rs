//! Hands the sums of products of a [`Wide`](super::Wide) field to the vector kernels, where they
//! are long or many enough to repay that.

use smallvec::SmallVec;

use super::polynomial::SMALL_PRIME;
use super::words::Words;
use crate::arith::kernel::{Kernel, LongPrime, MAX_PLANAR_DEGREE, Slices, Sums, row_len};
use crate::arith::{Int, Modulus};

/// Sums in one call of a kernel: enough to hide its set-up, and few enough to stay in the cache.
pub(super) const BLOCK: usize = 64;
/// A call of a kernel, in the units of [`Cost`].
const SET_UP: usize = 500;

pub(super) type Rows = SmallVec<[u64; 8 * BLOCK]>;

enum Planes {
    LongPrime(LongPrime),
    Extension { slices: Slices, tail: Vec<(usize, u64)> },
}

pub(super) struct Vectors {
    planes: Planes,
    words: usize,
    lanes: usize,
    /// Of one sum without vectors, and of a vector of sums.
    single: Cost,
    vector: Cost,
}

/// Tenths of a nanosecond, fitted to benches/kernels.rs on AVX2 and AVX-512.
struct Cost {
    term: usize,
    reduction: usize,
}

impl Cost {
    /// For elements of this many words, whose products cost `each`.
    fn of_single(words: usize, each: usize) -> Self {
        Self { term: each * words * words, reduction: each * words * words * 3 / 2 }
    }

    /// Elements of up to four words have unrolled code.
    fn of_vector(words: usize, digits: usize) -> Self {
        let term = if words <= 4 { 60 + 6 * digits * digits } else { 200 + 9 * digits * digits };
        Self { term, reduction: term + 150 * digits }
    }

    #[inline]
    fn of_sum(&self, terms: usize) -> usize {
        self.term.saturating_mul(terms).saturating_add(self.reduction)
    }
}

/// How to lay a matrix of terms on the lanes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Plan {
    SumInEachLane,
    /// For a few long sums, each of which is dealt to all lanes.
    TermInEachLane,
}

impl Vectors {
    pub fn of_prime(p: &Int, kernel: Kernel) -> Option<Self> {
        let (prime, words) = (LongPrime::new(p, kernel)?, p.bits().div_ceil(64) as usize);
        let (single, vector) = (Cost::of_single(words, 8), Cost::of_vector(words, prime.digits()));
        Some(Self { lanes: prime.lanes(), planes: Planes::LongPrime(prime), words, single, vector })
    }

    /// For a word for each coefficient.
    pub fn of_extension(p: u64, modulus: &[Int], kernel: Kernel) -> Option<Self> {
        let (prime, words) = (Modulus::new(p), modulus.len() - 1);
        let slices = Slices::of_prime(&prime, kernel);
        let negated = modulus[..words].iter().map(|c| prime.neg(c.residue(&prime)));
        let tail = negated.enumerate().filter(|&(_, c)| c != 0).collect();
        let (lanes, planes) = (slices.lanes(), Planes::Extension { slices, tail });
        let is_quick = p < SMALL_PRIME && words <= 4;
        let single = Cost::of_single(words, if is_quick { 4 } else { 10 });
        let mut vector = Cost::of_vector(words, words);
        if is_quick {
            // Gathering the lanes is then most of the work.
            vector.term = vector.term * (lanes + 1) / 9;
        }
        let suits = lanes > 1 && words <= MAX_PLANAR_DEGREE;
        suits.then_some(Self { planes, words, lanes, single, vector })
    }

    /// `None` if one sum after another is quicker.
    #[inline]
    pub fn plan(&self, sums: usize, terms: usize) -> Option<Plan> {
        let singly = sums.saturating_mul(self.single.of_sum(terms));
        if terms == 0 || singly <= SET_UP + self.vector.of_sum(1) {
            return None;
        }
        let vectors = |count: usize| count.div_ceil(self.lanes);
        let across = vectors(sums).saturating_mul(self.vector.of_sum(terms)).saturating_add(SET_UP);
        let along = sums.saturating_mul(self.vector.of_sum(vectors(terms) + 2) + SET_UP);
        let plan = if across <= along { Plan::SumInEachLane } else { Plan::TermInEachLane };
        (across.min(along) < singly).then_some(plan)
    }

    pub fn lanes(&self) -> usize {
        self.lanes
    }

    /// Makes room for the results of that many sums, or of a block, and gives the length of each.
    #[inline]
    pub fn make_room(&self, rows: &mut Rows, sums: usize) -> usize {
        let len = sums.min(BLOCK).next_multiple_of(8) * row_len(self.words);
        rows.insert_from_slice(0, &[0; 8 * BLOCK][..len.min(8 * BLOCK)]);
        rows.resize(len, 0);
        row_len(self.words)
    }

    pub fn run(&self, sums: Sums<Words>) {
        match &self.planes {
            Planes::LongPrime(prime) => prime.sums(sums),
            Planes::Extension { slices, tail } => slices.sums_in_extension(self.words, tail, sums),
        }
    }
}
