//! Products of long integers as convolutions of 50-bit digits, in vector lanes.
//!
//! Cost: the product of the lengths, at a third of the time of words, and a pass over each number.

use num_bigint::{BigInt, BigUint};

use super::convolve::add_exact_product;
use super::kernel::Kernel;
use crate::control::float_state;

const BITS: u64 = 50;
/// The bits of the shorter factor that repay the padding of the vectors, up to those at which
/// Karatsuba's method catches up. Both are estimates, from the times of the kernels under AVX2.
const SHORTER_BITS: std::ops::RangeInclusive<u64> = 1000..=50_000;
/// The product of both lengths in bits that repays the passes, by the same estimate.
const LEAST_AREA: u64 = 3000 * 3000;

/// The size of `a * b`, unless words are quicker.
#[inline]
pub(super) fn in_digits(a: &BigInt, b: &BigInt) -> Option<BigUint> {
    let (m, n) = (a.bits(), b.bits());
    let suits = SHORTER_BITS.contains(&m.min(n)) && m.saturating_mul(n) >= LEAST_AREA;
    (suits && Kernel::best() != Kernel::Portable).then(|| product(Kernel::best(), a, b))
}

fn digits(number: &BigInt) -> Vec<u64> {
    let (mut words, mut pending, mut filled) = (number.iter_u64_digits(), 0u128, 0);
    let next = |_| {
        if filled < BITS {
            pending |= u128::from(words.next().unwrap_or(0)) << filled;
            filled += 64;
        }
        let digit = pending as u64 % (1 << BITS);
        (pending, filled) = (pending >> BITS, filled - BITS);
        digit
    };
    (0..number.bits().div_ceil(BITS)).map(next).collect()
}

fn product(kernel: Kernel, a: &BigInt, b: &BigInt) -> BigUint {
    // Integers are also multiplied outside any job.
    let _float_state = float_state::Guard::new();
    let (a, b) = (digits(a), digits(b));
    let mut sums = vec![0; a.len() + b.len()];
    add_exact_product(kernel, &mut sums, &a, &b);
    let mut halves = Vec::with_capacity(2 * sums.len());
    // `pending` holds the `filled` bits that make no word yet.
    let (mut carry, mut pending, mut filled) = (0, 0, 0);
    for sum in sums {
        carry += sum;
        pending |= (carry % (1 << BITS)) << filled;
        (carry, filled) = (carry >> BITS, filled + BITS);
        if filled >= 64 {
            halves.extend([pending as u32, (pending >> 32) as u32]);
            (pending, filled) = (pending >> 64, filled - 64);
        }
    }
    halves.extend([pending as u32, (pending >> 32) as u32]);
    BigUint::from_slice(&halves)
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::arith::limbs;
    use crate::control::Context;

    #[test]
    fn each_kernel_matches_big_integers() {
        let mut random = Context::default().random();
        for lengths in [[1, 1], [50, 64], [1000, 9001], [3200, 3200], [50_000, 7777]] {
            let ones = lengths.map(|bits| (BigInt::from(1) << bits) - 1);
            let drawn = ones.each_ref().map(|ones: &BigInt| {
                let words: Vec<u64> =
                    ones.iter_u64_digits().map(|word| word & random.random::<u64>() | 1).collect();
                -BigInt::from(limbs::to_big(&words))
            });
            for (kernel, [a, b]) in Kernel::available().flat_map(|k| [(k, &ones), (k, &drawn)]) {
                assert_eq!(&product(kernel, a, b), (a * b).magnitude());
            }
        }
    }
}
