//! Sums of products modulo a prime past 2^50, on vectors that multiply only 32 bits.
//!
//! One factor `b` is shared by many products. With `a = a0 + 2^32 a1`, a product is congruent to
//! `a0 b + a1 (2^32 b)`. Both residues are cut once into three pieces, so that a sum is three words
//! that need no carries. Cost: 13 vector instructions for each vector of products.

// Iterator adaptors and closures would be compiled without the vector instructions.
#![allow(clippy::needless_range_loop)]

use super::arithmetic::{InstructionSet, VectorLoop};
use super::cpu::Kernel;
use super::lanes::{Lanes, Single};
use super::sets::dispatch;
use crate::arith::{Modulus, WordSum};

const BITS: u32 = 22;
/// The terms of a sum between reductions. A word holds 512, but their pieces should stay in cache.
const PASS: usize = 256;
/// Rows of a product of matrices that share a strip of the right one.
const BAND: usize = 4;
/// The lanes of the widest instruction set.
const MOST_LANES: usize = 8;

type Sum<L> = [<L as Lanes>::Vector; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct InPieces {
    kernel: Kernel,
    modulus: Modulus,
}

impl InPieces {
    /// `None` unless this is known to be quicker than the kernel's own arithmetic.
    pub fn new(modulus: &Modulus, kernel: Kernel) -> Option<Self> {
        (kernel == Kernel::Avx2 && modulus.get() >> 50 != 0)
            .then_some(Self { kernel, modulus: *modulus })
    }

    /// Measured: whether sums of `terms` products, which share each factor so many `times`, repay
    /// the cutting and the longer reduction.
    #[inline]
    pub fn suits(terms: usize, times: usize) -> bool {
        terms >= 16 && times >= 16
    }

    /// As `Field::dot_rows`.
    pub fn dot_rows(&self, out: &mut [u64], rows: &[u64], stride: usize, vector: &[u64]) {
        dispatch(self.kernel, Dots { modulus: &self.modulus, out, rows, stride, vector });
    }

    /// `out = left * right`, where `right` has `shape[0]` rows of `shape[1]` columns, `stride` apart.
    pub fn product(
        &self,
        out: &mut [u64],
        left: &[u64],
        (right, stride): (&[u64], usize),
        [inner, columns]: [usize; 2],
    ) {
        let modulus = &self.modulus;
        dispatch(self.kernel, Product { modulus, out, left, right, stride, inner, columns });
    }
}

#[inline(always)]
fn times_half_word(modulus: &Modulus, b: u64) -> u64 {
    modulus.reduce_pair(b >> 32, b << 32)
}

#[inline(always)]
fn cut<L: Lanes>(l: L, b: L::Vector) -> Sum<L> {
    let mask = l.splat((1 << BITS) - 1);
    [l.and(b, mask), l.and(l.shr(b, BITS), mask), l.shr(b, 2 * BITS)]
}

#[inline(always)]
fn add_product<L: Lanes>(l: L, sum: &mut Sum<L>, a: L::Vector, [low, high]: [Sum<L>; 2]) {
    let top = l.shr(a, 32);
    for i in 0..3 {
        sum[i] = l.add(sum[i], l.add(l.mul32(a, low[i]), l.mul32(top, high[i])));
    }
}

/// The residue of `earlier` plus a sum.
#[inline(always)]
fn reduce(modulus: &Modulus, earlier: u64, sum: [u64; 3]) -> u64 {
    let [low, middle, high] = sum.map(u128::from);
    let total = u128::from(earlier) + low + (middle << BITS) + (high << (2 * BITS));
    modulus.reduce_sum(WordSum::from_words([total as u64, (total >> 64) as u64, 0]))
}

#[inline(always)]
fn words<L: Lanes>(l: L, sum: Sum<L>) -> [[u64; MOST_LANES]; 3] {
    let mut words = [[0; MOST_LANES]; 3];
    for i in 0..3 {
        l.write(&mut words[i], sum[i]);
    }
    words
}

/// The first words of `from`, and zeros where it ends.
#[inline(always)]
fn read_part<L: Lanes>(l: L, from: &[u64]) -> L::Vector {
    match from.len() {
        0 => l.splat(0),
        // SAFETY: the mask selects only words of the slice.
        len => unsafe { l.load(from.as_ptr(), Some(l.mask(len.min(L::COUNT)))) },
    }
}

struct Dots<'a> {
    modulus: &'a Modulus,
    out: &'a mut [u64],
    rows: &'a [u64],
    stride: usize,
    vector: &'a [u64],
}

impl VectorLoop for Dots<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: InstructionSet>(self, l: L) {
        let Self { modulus, out, rows, stride, vector } = self;
        let mut pieces = Vec::with_capacity(vector.len().min(PASS).div_ceil(L::COUNT));
        let mut shifted = [0; PASS];
        out.fill(0);
        for (pass, vector) in vector.chunks(PASS).enumerate() {
            for (shifted, &b) in shifted.iter_mut().zip(vector) {
                *shifted = times_half_word(modulus, b);
            }
            pieces.clear();
            for (b, shifted) in vector.chunks(L::COUNT).zip(shifted.chunks_exact(L::COUNT)) {
                pieces.push([cut(l, read_part(l, b)), cut(l, l.read(shifted))]);
            }
            for (pair, out) in out.chunks_mut(2).enumerate() {
                // An odd last row stands in for its partner.
                let row = |r: usize| &rows[(2 * pair + r) * stride + pass * PASS..][..vector.len()];
                let [a, b] = [0, out.len() - 1].map(|r| row(r).chunks_exact(L::COUNT));
                let (rests, mut sums) = ([a.remainder(), b.remainder()], [[l.splat(0); 3]; 2]);
                for ((a, b), &pieces) in a.zip(b).zip(&pieces) {
                    add_product(l, &mut sums[0], l.read(a), pieces);
                    add_product(l, &mut sums[1], l.read(b), pieces);
                }
                for r in 0..2 {
                    add_product(l, &mut sums[r], read_part(l, rests[r]), pieces[pieces.len() - 1]);
                    let totals = words(l, sums[r]).map(|lanes| lanes[..L::COUNT].iter().sum());
                    if let Some(out) = out.get_mut(r) {
                        *out = reduce(modulus, *out, totals);
                    }
                }
            }
        }
    }
}

struct Product<'a> {
    modulus: &'a Modulus,
    out: &'a mut [u64],
    left: &'a [u64],
    right: &'a [u64],
    stride: usize,
    inner: usize,
    columns: usize,
}

/// Adds to `out`, which has up to two vectors, the rows of `right` times the weights in `pieces`.
#[inline(always)]
fn add_strip<L: Lanes, const FULL: bool>(
    l: L,
    modulus: &Modulus,
    out: &mut [u64],
    pieces: &[[[u64; 3]; 2]],
    (right, stride): (&[u64], usize),
) {
    let mut sums = [[l.splat(0); 3]; 2];
    for (i, [low, high]) in pieces.iter().enumerate() {
        let row = &right[i * stride..][..if FULL { 2 * L::COUNT } else { out.len() }];
        let low = [l.splat(low[0]), l.splat(low[1]), l.splat(low[2])];
        let high = [l.splat(high[0]), l.splat(high[1]), l.splat(high[2])];
        for v in 0..2 {
            let part = &row[row.len().min(v * L::COUNT)..];
            let a = if FULL { l.read(part) } else { read_part(l, part) };
            add_product(l, &mut sums[v], a, [low, high]);
        }
    }
    for (out, sum) in out.chunks_mut(L::COUNT).zip(sums) {
        let [low, middle, high] = words(l, sum);
        for (lane, out) in out.iter_mut().enumerate() {
            *out = reduce(modulus, *out, [low[lane], middle[lane], high[lane]]);
        }
    }
}

impl VectorLoop for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: InstructionSet>(self, l: L) {
        let Self { modulus, out, left, right, stride, inner, columns } = self;
        let mut pieces = Vec::with_capacity(left.len().min(BAND * PASS));
        out.fill(0);
        for (out, left) in out.chunks_mut(BAND * columns).zip(left.chunks(BAND * inner)) {
            for first in (0..inner).step_by(PASS) {
                let terms = PASS.min(inner - first);
                pieces.clear();
                for row in left.chunks_exact(inner) {
                    let cut_both =
                        |&b: &u64| [b, times_half_word(modulus, b)].map(|b| cut(Single, b));
                    pieces.extend(row[first..][..terms].iter().map(cut_both));
                }
                for column in (0..columns).step_by(2 * L::COUNT) {
                    let right = (&right[first * stride + column..], stride);
                    for (out, pieces) in out.chunks_exact_mut(columns).zip(pieces.chunks(terms)) {
                        match out.get_mut(column..column + 2 * L::COUNT) {
                            Some(out) => add_strip::<L, true>(l, modulus, out, pieces, right),
                            None => {
                                add_strip::<L, false>(l, modulus, &mut out[column..], pieces, right)
                            }
                        }
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::control::Context;

    #[test]
    fn each_kernel_matches_the_definition_at_the_ends_of_passes_and_strips() {
        let mut random = Context::default().random();
        let shapes = [[1, 1, 1], [2, 12, 8], [3, 13, 19], [5, PASS, 7], [6, 2 * PASS + 3, 33]];
        for p in [(1 << 50) + 55, (1 << 62) - 57, u64::MAX - 58] {
            for ([rows, inner, columns], extreme) in
                shapes.into_iter().flat_map(|s| [(s, true), (s, false)])
            {
                let (modulus, stride) = (Modulus::new(p), columns + 2);
                let mut draw = |_| if extreme { p - 1 } else { random.random_range(0..p) };
                let left: Vec<_> = (0..rows * inner).map(&mut draw).collect();
                let right: Vec<_> = (0..inner * stride - 2).map(&mut draw).collect();
                let entry = |cell: usize| {
                    let (row, column) = (&left[cell / columns * inner..], &right[cell % columns..]);
                    let terms = row.iter().zip(column.iter().step_by(stride)).take(inner);
                    terms.fold(0, |sum, (&a, &b)| modulus.add(sum, modulus.mul(a, b)))
                };
                let expected: Vec<_> = (0..rows * columns).map(entry).collect();
                for kernel in Kernel::available() {
                    let (pieces, mut out) = (InPieces { kernel, modulus }, vec![1; rows * columns]);
                    pieces.product(&mut out, &left, (&right, stride), [inner, columns]);
                    assert_eq!(out, expected);
                    let column: Vec<_> = right.iter().step_by(stride).copied().collect();
                    pieces.dot_rows(&mut out[..rows], &left, inner, &column);
                    assert!(out[..rows].iter().eq(expected.iter().step_by(columns)));
                }
            }
        }
    }
}
