//! Division of long integers from the lowest limb up, which needs no estimate of a quotient's digit.
//!
//! Cost: the limbs of the divisor times those of the quotient.
//! Source: Jebelean, "An algorithm for exact division" (1993).

use dashu_int::ops::DivRem;

use super::kernel::carries::add_product;
use super::limbs::{self, Scratch, negate};
use super::{Int, inverse_of_odd};

/// From this many limbs in both divisor and quotient, dashu-int's division is the quicker.
const LONG_LIMBS: usize = 64;

impl Int {
    /// The quotient, if `divisor` is not zero and leaves no remainder.
    #[inline]
    pub fn div_exact(&self, divisor: &Int) -> Option<Int> {
        match (self.to_i64(), divisor.to_i64()) {
            (_, Some(0)) => None,
            (_, Some(1)) => Some(self.clone()),
            (Some(a), Some(b)) if b != -1 => (a % b == 0).then(|| (a / b).into()),
            _ => self.div_exact_long(divisor).map(Int::in_registers),
        }
    }

    #[inline(never)]
    fn div_exact_long(&self, divisor: &Int) -> Option<Int> {
        if let (Some(a), Some(b)) = (self.to_i128(), divisor.to_i128()) {
            let quotient = a / b;
            return (quotient * b == a).then(|| quotient.into());
        } else if self.bits() < divisor.bits() {
            return self.is_zero().then_some(Int::ZERO);
        }
        let (a, b) = (self.magnitude(), divisor.magnitude());
        limbs::announce(&a, &b);
        if b.len().min(a.len() - b.len()) >= LONG_LIMBS {
            let (quotient, rest) = self.big().div_rem(divisor.big());
            return rest.is_zero().then(|| quotient.into());
        } else if twos(&a) < twos(&b) {
            return None;
        }
        let (mut a, mut b) = (Scratch::from_slice(&a), Scratch::from_slice(&b));
        shift_down(&mut a, without_twos(&mut b));
        let count = divide_from_below(&mut a, &b);
        let (quotient, rest) = a.split_at(count);
        let negative = self.is_negative() != divisor.is_negative();
        rest.iter().all(|&limb| limb == 0).then(|| Int::from_limbs(negative, quotient))
    }

    /// The quotient by a known divisor.
    #[inline]
    pub fn quotient(&self, divisor: &Int) -> Int {
        self.div_exact(divisor).expect("the divisor leaves no remainder")
    }
}

/// How often 2 divides a nonzero number.
pub(crate) fn twos(number: &[u64]) -> u64 {
    let zeros = number.iter().position(|&limb| limb != 0).expect("it is not zero");
    64 * zeros as u64 + u64::from(number[zeros].trailing_zeros())
}

/// Makes a nonzero number odd, without leading zero limbs, and returns the twos that it had.
pub(super) fn without_twos(number: &mut Scratch) -> u64 {
    let twos = twos(number);
    shift_down(number, twos);
    twos
}

fn shift_down(number: &mut Scratch, shift: u64) {
    if shift > 0 {
        let len = (limbs::bits(number) - shift).div_ceil(64) as usize;
        let limbs = &mut number[..];
        (0..len).for_each(|i| limbs[i] = limbs::word_at(limbs, shift + 64 * i as u64));
        number.truncate(len);
    }
}

/// Finds the `q` of `count` limbs for which `a - q b` ends in as many zero limbs, and returns that
/// count. `a` becomes `q`, followed by the size of the rest, which is as long as `b`. It is zero just
/// if `b` divides `a`. `b` is odd and not longer than `a`.
pub(super) fn divide_from_below(a: &mut Scratch, b: &[u64]) -> usize {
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
