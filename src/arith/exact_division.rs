//! Division of long integers from the lowest limb up, which needs no estimate of a quotient's digit.
//!
//! Cost: the limbs of the divisor times those of the quotient.
//! Source: Jebelean, "An algorithm for exact division" (1993).

use num_bigint::BigInt;

use super::Int::{self, Small};
use super::kernel::carries::add_product;
use super::{inverse_of_odd, limbs};

impl Int {
    /// The quotient, if `divisor` is not zero and leaves no remainder.
    #[inline]
    pub fn div_exact(&self, divisor: &Int) -> Option<Int> {
        match (self, divisor) {
            (_, Small(0)) => None,
            (Small(a), Small(1)) => Some(Small(*a)),
            (Small(a), Small(b)) if *b != -1 => (a % b == 0).then(|| Small(a / b)),
            _ => self.div_exact_long(divisor),
        }
    }

    #[inline(never)]
    fn div_exact_long(&self, divisor: &Int) -> Option<Int> {
        if let (Some(a), Some(b)) = (self.to_i128(), divisor.to_i128())
            && let Some(quotient) = a.checked_div(b)
        {
            return (quotient * b == a).then(|| quotient.into());
        }
        match self {
            Small(0) => Some(Int::ZERO),
            _ if divisor.is_one() => Some(self.clone()),
            _ => quotient(&self.big(), &divisor.big()).map(Int::from),
        }
    }

    /// The quotient by a known divisor.
    #[inline]
    pub fn quotient(&self, divisor: &Int) -> Int {
        self.div_exact(divisor).expect("the divisor leaves no remainder")
    }
}

/// Makes a nonzero number odd, without leading zero limbs, and returns the twos that it had.
pub(super) fn without_twos(number: &mut Vec<u64>) -> u64 {
    let zeros = number.iter().position(|&limb| limb != 0).expect("it is not zero");
    let twos = 64 * zeros as u64 + u64::from(number[zeros].trailing_zeros());
    shift_down(number, twos);
    twos
}

fn shift_down(number: &mut Vec<u64>, shift: u64) {
    if shift > 0 {
        let len = (limbs::bits(number) - shift).div_ceil(64) as usize;
        (0..len).for_each(|i| number[i] = limbs::word_at(number, shift + 64 * i as u64));
        number.truncate(len);
    }
}

/// The two's complement.
pub(super) fn negate(number: &mut [u64]) {
    let mut carry = true;
    number.iter_mut().for_each(|limb| (*limb, carry) = (!*limb).overflowing_add(carry.into()));
}

/// Finds the `q` of `count` limbs for which `a - q b` ends in as many zero limbs, and returns that
/// count. `a` becomes `q`, followed by the size of the rest, which is as long as `b`. It is zero just
/// if `b` divides `a`. `b` is odd and not longer than `a`.
pub(super) fn divide_from_below(a: &mut Vec<u64>, b: &[u64]) -> usize {
    let (count, inverse) = (a.len() + 1 - b.len(), inverse_of_odd(b[0]));
    a.push(0);
    // To add to the complement is to subtract. The products of a column wait for no carry.
    let (a, mut sum) = (&mut a[..], [0; 3]);
    for k in 0..a.len() {
        add_product(&mut sum, !a[k], 1);
        let (first, end) = ((k + 1).saturating_sub(b.len()), k.min(count));
        let words = b[..=k - first].iter().rev();
        for (&digit, &word) in a[first..end].iter().zip(words) {
            add_product(&mut sum, digit, word);
        }
        a[k] = !sum[0];
        if k < count {
            a[k] = a[k].wrapping_mul(inverse);
            add_product(&mut sum, a[k], b[0]);
        }
        sum = [sum[1], sum[2], 0];
    }
    if sum[0] != 0 {
        negate(&mut a[count..]);
    }
    count
}

/// The quotient of nonzero numbers, if it is exact.
fn quotient(a: &BigInt, b: &BigInt) -> Option<BigInt> {
    if a.bits() < b.bits() || a.trailing_zeros() < b.trailing_zeros() {
        return None;
    }
    let mut number = Vec::with_capacity(a.iter_u64_digits().len() + 1);
    number.extend(a.iter_u64_digits());
    let mut divisor = b.magnitude().to_u64_digits();
    shift_down(&mut number, without_twos(&mut divisor));
    let count = divide_from_below(&mut number, &divisor);
    let (quotient, rest) = number.split_at(count);
    let is_exact = rest.iter().all(|&limb| limb == 0);
    is_exact.then(|| BigInt::from_biguint(a.sign() * b.sign(), limbs::to_big(quotient)))
}

#[cfg(test)]
pub(super) mod tests {
    use num_integer::Integer;
    use rand::Rng;

    use super::*;
    use crate::control::Context;

    /// Nonzero numbers of both signs, with runs of zeros and of ones.
    pub fn awkward_numbers(count: usize) -> Vec<BigInt> {
        let mut random = Context::default().random();
        let mut number = |round: usize| {
            let limb =
                |_| [0, 1, u64::MAX, 1 << 63, random.random()][random.random_range(0..9).min(4)];
            let limbs: Vec<_> = (0..1 + round * 7 % 23 % (2 + round % 19)).map(limb).collect();
            let size = (BigInt::from(limbs::to_big(&limbs)) >> random.random_range(0..64)) + 1;
            size * [1, -1][random.random_range(0..2)]
        };
        (0..count).map(&mut number).collect()
    }

    #[test]
    fn multiples_divide_and_their_neighbours_do_not() {
        for [a, b, c] in awkward_numbers(3000).as_chunks().0 {
            assert_eq!(quotient(&(a * b), b).as_ref(), Some(a));
            let top = BigInt::from(1) << (a * b).bits().next_multiple_of(64);
            for other in [a.clone(), a * b + c, a * b + top].iter().filter(|n| n.bits() > 0) {
                assert_eq!(quotient(other, b), other.is_multiple_of(b).then(|| other / b));
            }
        }
    }
}
