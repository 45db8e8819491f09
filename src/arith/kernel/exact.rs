//! Convolutions of numbers below 2^50 with no reduction, in doubles.
//!
//! Cost: five vector instructions for each vector of products.

// Iterator adaptors and closures would be compiled without the vector instructions.
#![allow(clippy::needless_range_loop)]

use smallvec::SmallVec;

use super::arithmetic::{FloatLoop, InstructionSet, VectorLoop};
use super::cpu::Kernel;
use super::fma::{HIGHS, UNITS, halves};
use super::lanes::FloatLanes;
use super::sets::dispatch;

/// Vectors of outputs whose sums stay in registers, and the most lanes that they have.
const VECTORS: usize = 3;
const MOST_LANES: usize = 4;
/// A lane holds this many halves of products.
const CAPACITY: usize = 4096;

/// Adds the low `sums.len()` coefficients of `a * b` to `sums`, unless `kernel` has no doubles.
pub(crate) fn add_product_in_doubles(
    kernel: Kernel,
    sums: &mut [u128],
    a: &[u64],
    b: &[u64],
) -> Option<()> {
    dispatch(kernel, Convolution { sums, a, b })
}

struct Convolution<'a> {
    sums: &'a mut [u128],
    a: &'a [u64],
    b: &'a [u64],
}

impl VectorLoop for Convolution<'_> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<L: InstructionSet>(self, lanes: L) -> Option<()> {
        lanes.on_floats(self)
    }
}

impl FloatLoop for Convolution<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: FloatLanes>(self, l: L) {
        let (Self { sums, a, b }, block) = (self, VECTORS * L::COUNT);
        let (a, b) = (&a[..a.len().min(sums.len())], &b[..b.len().min(sums.len())]);
        // `a` reversed, then `b` between zeros, so that each row is a window.
        let mut doubles = SmallVec::<[u64; 256]>::from_elem(0, a.len() + b.len() + 2 * block);
        let (weights, padded) = doubles.split_at_mut(a.len());
        let double = |(to, &from): (&mut u64, &u64)| *to = (from as i64 as f64).to_bits();
        weights.iter_mut().rev().zip(a).for_each(double);
        padded[block..].iter_mut().zip(b).for_each(double);
        for (index, sums) in sums.chunks_mut(block).enumerate() {
            // Weight `i` meets the window at `start + i + 1 - a.len()` of `b`.
            let start = index * block;
            let end = (a.len() + b.len()).saturating_sub(start + 1).min(a.len());
            for first in (a.len().saturating_sub(start + block)..end).step_by(CAPACITY) {
                let weights = &weights[first..end.min(first + CAPACITY)];
                let windows = padded[block + start + first + 1 - a.len()..].windows(block);
                let offset = |added: f64| (weights.len() as u64).wrapping_mul(added.to_bits());
                let mut lows = [l.splat(offset(UNITS).wrapping_neg()); VECTORS];
                let mut highs = [l.splat(offset(HIGHS).wrapping_neg()); VECTORS];
                for (&weight, window) in weights.iter().zip(windows) {
                    let weight = l.float(f64::from_bits(weight));
                    for v in 0..VECTORS {
                        let [low, high] =
                            halves(l, weight, l.as_floats(l.read(&window[v * L::COUNT..])));
                        (lows[v], highs[v]) = (l.add(lows[v], low), l.add(highs[v], high));
                    }
                }
                let [mut low, mut high] = [[0; VECTORS * MOST_LANES]; 2];
                for v in 0..VECTORS {
                    l.write(&mut low[v * L::COUNT..], lows[v]);
                    l.write(&mut high[v * L::COUNT..], highs[v]);
                }
                for ((sum, low), high) in sums.iter_mut().zip(low).zip(high) {
                    *sum += (u128::from(high) << 50).wrapping_add_signed((low as i64).into());
                }
            }
        }
    }
}
