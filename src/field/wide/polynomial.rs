//! GF(p^k) as `k` elements of a prime field side by side, and the word prime fields under it.
//!
//! Cost: `k^2` unreduced products for a multiplication, and `2k - 1` reductions for a whole sum.

use rand::Rng;

use super::arithmetic::{Arithmetic, Length};
use super::words::Scratch;
use crate::arith::kernel::carries;
use crate::arith::{Int, Modulus, WordSum};
use crate::control::Random;

/// A word prime. If `SMALL`, it is below [`SMALL_PRIME`] and a sum is one word instead of three.
pub(super) struct Word<const SMALL: bool> {
    modulus: Modulus,
    /// `floor((2^64 - 1) / p)`.
    reciprocal: u64,
}

/// Leaves a word room for 2^16 products, which is more than twice the largest degree.
pub(super) const SMALL_PRIME: u64 = 1 << 24;

impl<const SMALL: bool> Word<SMALL> {
    pub fn new(p: u64) -> Self {
        Self { modulus: Modulus::new(p), reciprocal: u64::MAX / p }
    }
}

impl<const SMALL: bool> Arithmetic for Word<SMALL> {
    #[inline(always)]
    fn len(&self) -> usize {
        1
    }

    #[inline(always)]
    fn sum_len(&self) -> usize {
        if SMALL { 1 } else { 3 }
    }

    fn capacity(&self) -> usize {
        let products = usize::try_from(self.reciprocal / self.modulus.get());
        products.ok().filter(|_| SMALL).unwrap_or(usize::MAX)
    }

    #[inline(always)]
    fn add_into(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        out[0] = self.modulus.add(a[0], b[0]);
    }

    #[inline(always)]
    fn sub_into(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        out[0] = self.modulus.sub(a[0], b[0]);
    }

    #[inline(always)]
    fn accumulate(&self, sum: &mut [u64], a: &[u64], b: &[u64]) {
        if SMALL {
            sum[0] += u64::from(a[0] as u32) * u64::from(b[0] as u32);
        } else {
            carries::add_product(sum.first_chunk_mut().expect("three words"), a[0], b[0]);
        }
    }

    #[inline(always)]
    fn reduce_into(&self, out: &mut [u64], sum: &mut [u64]) {
        out[0] = if SMALL {
            let quotient = ((u128::from(sum[0]) * u128::from(self.reciprocal)) >> 64) as u64;
            let rest = sum[0] - quotient * self.modulus.get();
            rest.min(rest.wrapping_sub(self.modulus.get()))
        } else {
            self.modulus.reduce_sum(WordSum::from_words([sum[0], sum[1], sum[2]]))
        };
    }

    fn invert_into(&self, out: &mut [u64], a: &[u64]) {
        out[0] = self.modulus.inv(a[0]).expect("a nonzero residue modulo a prime has an inverse");
    }

    fn element_into(&self, out: &mut [u64], coordinates: &[Int]) {
        out[0] = coordinates.first().map_or(0, |c| c.residue(&self.modulus));
    }

    fn random_into(&self, out: &mut [u64], random: &mut Random) {
        out[0] = random.random_range(0..self.modulus.get());
    }

    fn coordinates(&self, a: &[u64]) -> Vec<Int> {
        vec![a[0].into()]
    }
}

pub(super) struct Polynomials<B, K> {
    base: B,
    degree: K,
    /// The modulus, and its negative, of which only the coefficients below `tail` or at the
    /// degree can be nonzero.
    modulus: Vec<u64>,
    negated: Vec<u64>,
    tail: usize,
}

/// Item `i` of a slice of items that are `len` words each.
macro_rules! item {
    ($words:expr, $i:expr, $len:expr) => {
        $words[$i * $len..][..$len]
    };
}

impl<B: Arithmetic, K: Length> Polynomials<B, K> {
    pub fn new(base: B, degree: K, coefficients: &[Int]) -> Self {
        let encode = |sign: i32| {
            let mut words = vec![0; coefficients.len() * base.len()];
            for (out, c) in words.chunks_mut(base.len()).zip(coefficients) {
                base.element_into(out, &[c * &sign.into()]);
            }
            words
        };
        let tail = coefficients[..degree.get()].iter().rposition(|c| !c.is_zero());
        let (modulus, negated) = (encode(1), encode(-1));
        Self { base, degree, modulus, negated, tail: tail.map_or(0, |top| top + 1) }
    }

    /// `target = scale * target + factor * x^shift * source`, for the first `count` coefficients.
    #[inline(always)]
    fn eliminate(&self, target: &mut [u64], source: &[u64], step: &Step, count: usize) {
        let (base, n) = (&self.base, self.base.len());
        for i in 0..count {
            let mut sum = Scratch::new(base.sum_len());
            base.accumulate(&mut sum, &item!(target, i, n), step.scale);
            if let Some(j) = i.checked_sub(step.shift) {
                base.accumulate(&mut sum, &item!(source, j, n), step.factor);
            }
            base.reduce_into(&mut item!(target, i, n), &mut sum);
        }
    }
}

struct Step<'a> {
    scale: &'a [u64],
    factor: &'a [u64],
    shift: usize,
}

impl<B: Arithmetic, K: Length> Arithmetic for Polynomials<B, K> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.degree.get() * self.base.len()
    }

    #[inline(always)]
    fn sum_len(&self) -> usize {
        (2 * self.degree.get() - 1) * self.base.sum_len()
    }

    fn capacity(&self) -> usize {
        // The reduction adds as many products to a coefficient as one multiplication does.
        self.base.capacity() / self.degree.get() - 1
    }

    #[inline(always)]
    fn add_into(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        let n = self.base.len();
        for i in 0..self.degree.get() {
            self.base.add_into(&mut item!(out, i, n), &item!(a, i, n), &item!(b, i, n));
        }
    }

    #[inline(always)]
    fn sub_into(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        let n = self.base.len();
        for i in 0..self.degree.get() {
            self.base.sub_into(&mut item!(out, i, n), &item!(a, i, n), &item!(b, i, n));
        }
    }

    #[inline(always)]
    fn accumulate(&self, sum: &mut [u64], a: &[u64], b: &[u64]) {
        let (n, s) = (self.base.len(), self.base.sum_len());
        for i in 0..self.degree.get() {
            for (sum, b) in sum[i * s..].chunks_exact_mut(s).zip(b.chunks_exact(n)) {
                self.base.accumulate(sum, &item!(a, i, n), b);
            }
        }
    }

    #[inline(always)]
    fn reduce_into(&self, out: &mut [u64], sum: &mut [u64]) {
        let (k, n, s) = (self.degree.get(), self.base.len(), self.base.sum_len());
        let tail = &self.negated[..self.degree.loop_bound(self.tail) * n];
        for i in (0..k - 1).rev() {
            self.base.reduce_into(&mut out[..n], &mut item!(sum, (k + i), s));
            for (sum, c) in sum[i * s..].chunks_exact_mut(s).zip(tail.chunks_exact(n)) {
                self.base.accumulate(sum, &out[..n], c);
            }
        }
        for i in 0..k {
            self.base.reduce_into(&mut item!(out, i, n), &mut item!(sum, i, s));
        }
    }

    /// Euclid's algorithm with each division put off to one inversion in the prime field.
    fn invert_into(&self, out: &mut [u64], a: &[u64]) {
        let (k, n) = (self.degree.get(), self.base.len());
        let mut space = Scratch::new((4 * k + 6) * n);
        let (rows, rest) = space.split_at_mut(4 * (k + 1) * n);
        let (factor, zero) = rest.split_at_mut(n);
        let mut rows = rows.chunks_mut((k + 1) * n);
        let [mut r0, mut r1, mut s0, mut s1] = [(); 4].map(|()| rows.next().unwrap_or_default());
        r0.copy_from_slice(&self.modulus);
        r1[..k * n].copy_from_slice(a);
        s1[..n].copy_from_slice(&self.modulus[k * n..]);
        let degree = |r: &[u64]| {
            r.iter().rposition(|&w| w != 0).expect("a nonzero element is coprime to the modulus")
                / n
        };
        let (mut d0, mut d1) = (k, degree(r1));
        while d1 > 0 {
            self.base.sub_into(factor, zero, &item!(r0, d0, n));
            let step = Step { scale: &item!(r1, d1, n), factor, shift: d0 - d1 };
            self.eliminate(r0, r1, &step, d0 + 1);
            self.eliminate(s0, s1, &step, k - d1 + 1);
            d0 = degree(&r0[..d0 * n]);
            if d0 < d1 {
                (r0, s0, d0, r1, s1, d1) = (r1, s1, d1, r0, s0, d0);
            }
        }
        factor.fill(0);
        self.base.invert_into(factor, &r1[..n]);
        self.eliminate(s1, s0, &Step { scale: factor, factor: zero, shift: k }, k);
        out.copy_from_slice(&s1[..k * n]);
    }

    fn element_into(&self, out: &mut [u64], coordinates: &[Int]) {
        for (out, c) in out.chunks_mut(self.base.len()).zip(coordinates.chunks(1)) {
            self.base.element_into(out, c);
        }
    }

    fn random_into(&self, out: &mut [u64], random: &mut Random) {
        out.chunks_mut(self.base.len()).for_each(|out| self.base.random_into(out, random));
    }

    fn coordinates(&self, a: &[u64]) -> Vec<Int> {
        a.chunks(self.base.len()).flat_map(|a| self.base.coordinates(a)).collect()
    }
}
