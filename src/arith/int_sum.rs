//! Sums of products of integers, which allocate once at most while the factors are short.

use std::iter::once;

use num_bigint::{BigInt, Sign};
use smallvec::SmallVec;

use super::Int::{self, Big, Small};
use super::kernel::carries::add_product;
use super::{limbs, long_product};

/// Above this many limbs, num-bigint's Karatsuba method beats a sum by columns. Both are for the
/// products that do not go in vector lanes.
const SCHOOLBOOK_LIMBS: u64 = 96;
/// Up to this many limbs, a column is too short to repay copying the factors.
const ROW_LIMBS: u64 = 8;

type Operand = SmallVec<[u64; 96]>;

/// A natural number that may have leading zero limbs. Products of 256-bit factors stay inline.
type Natural = SmallVec<[u64; 10]>;

/// The total of three parts, each of which takes the products that the one before cannot hold.
#[derive(Clone, Default)]
pub(crate) struct IntSum {
    word: i64,
    near: i128,
    /// The positive products and the negative ones.
    far: Option<Box<[Natural; 2]>>,
}

impl IntSum {
    /// The sum of `a[i] * b[i]` over the shorter sequence.
    pub fn dot<'a>(a: &[Int], b: impl IntoIterator<Item = &'a Int>) -> Int {
        let mut sum = Self::default();
        a.iter().zip(b).for_each(|(a, b)| sum.add_product(a, b));
        sum.take()
    }

    #[inline]
    pub fn add_product(&mut self, a: &Int, b: &Int) {
        if !matches!((a, b), (Small(a), Small(b)) if self.try_add_product(*a, *b)) {
            self.add_far(a, b);
        }
    }

    /// Adds the product if one word holds it, which takes half the time of two.
    #[inline]
    pub fn try_add_short_product(&mut self, a: i64, b: i64) -> bool {
        let sum = a.checked_mul(b).and_then(|product| product.checked_add(self.word));
        sum.map(|sum| self.word = sum).is_some()
    }

    /// Adds the product, unless that would take the heap.
    #[inline]
    pub fn try_add_product(&mut self, a: i64, b: i64) -> bool {
        self.near.checked_add(i128::from(a) * i128::from(b)).map(|sum| self.near = sum).is_some()
    }

    #[cold]
    fn add_far(&mut self, a: &Int, b: &Int) {
        let bits = [a.bits(), b.bits()];
        if bits[0] + bits[1] < 128
            && let (Some(a), Some(b)) = (a.to_i128(), b.to_i128())
            && let Some(sum) = self.near.checked_add(a * b)
        {
            self.near = sum;
            return;
        }
        let sum =
            &mut self.far.get_or_insert_default()[usize::from(a.is_negative() ^ b.is_negative())];
        let (short, long) = if bits[0] <= bits[1] { (a, b) } else { (b, a) };
        let word = |a: i64| once(a.unsigned_abs());
        if let (Big(a), Big(b)) = (a, b)
            && let Some(product) = long_product::in_digits(a, b)
        {
            return add_limb_product(sum, once(1), || product.iter_u64_digits());
        }
        match (short, long) {
            (Big(a), Big(b)) if a.bits() > 64 * SCHOOLBOOK_LIMBS => {
                let product = &**a * &**b;
                add_limb_product(sum, once(1), || product.iter_u64_digits());
            }
            (Big(a), Big(b)) if a.bits() > 64 * ROW_LIMBS => {
                let a: Operand = a.iter_u64_digits().rev().collect();
                add_by_columns(sum, &a, &b.iter_u64_digits().collect::<Operand>());
            }
            (Big(a), Big(b)) => add_limb_product(sum, a.iter_u64_digits(), || b.iter_u64_digits()),
            (Small(a), Big(b)) | (Big(b), Small(a)) => {
                add_limb_product(sum, word(*a), || b.iter_u64_digits());
            }
            (Small(a), Small(b)) => add_limb_product(sum, word(*a), || word(*b)),
        }
    }

    pub fn scale(&mut self, factor: &Int) {
        if !factor.is_one() {
            let value = self.take();
            self.add_product(&value, factor);
        }
    }

    /// Returns the sum and leaves zero.
    #[inline]
    pub fn take(&mut self) -> Int {
        let (near, word) = (std::mem::take(&mut self.near), std::mem::take(&mut self.word));
        match near.checked_add(word.into()) {
            Some(sum) if self.far.is_none() => sum.into(),
            _ => self.take_far(near, word),
        }
    }

    #[cold]
    fn take_far(&mut self, near: i128, word: i64) -> Int {
        let mut parts = self.far.take().unwrap_or_default();
        for rest in [near, word.into()].into_iter().filter(|&rest| rest != 0) {
            let size = rest.unsigned_abs();
            let size = [size as u64, (size >> 64) as u64];
            add_limb_product(&mut parts[usize::from(rest < 0)], once(1), || size.into_iter());
        }
        let len = parts[0].len().max(parts[1].len());
        parts.iter_mut().for_each(|part| part.resize(len, 0));
        let [plus, minus] = &mut *parts;
        let (sign, larger, smaller) = match limbs::compare(plus, minus) {
            std::cmp::Ordering::Equal => return Int::ZERO,
            std::cmp::Ordering::Greater => (Sign::Plus, plus, minus),
            std::cmp::Ordering::Less => (Sign::Minus, minus, plus),
        };
        let mut borrow = 0;
        for (a, &b) in larger.iter_mut().zip(smaller.iter()) {
            let difference = i128::from(*a) - i128::from(b) + borrow;
            (*a, borrow) = (difference as u64, difference >> 64);
        }
        BigInt::from_biguint(sign, limbs::to_big(larger)).into()
    }
}

/// `sum += a * b`. A limb above the longest product takes the carries of 2^64 of them.
fn add_limb_product<B: ExactSizeIterator<Item = u64>>(
    sum: &mut Natural,
    a: impl ExactSizeIterator<Item = u64>,
    b: impl Fn() -> B,
) {
    let len = b().len();
    if sum.len() <= a.len() + len {
        sum.resize(a.len() + len + 1, 0);
    }
    let sum = &mut sum[..];
    for (i, a) in a.enumerate() {
        let (row, above) = sum[i..].split_at_mut(len);
        let mut carry = 0;
        for (limb, b) in row.iter_mut().zip(b()) {
            let total = u128::from(a) * u128::from(b) + u128::from(*limb) + u128::from(carry);
            (*limb, carry) = (total as u64, (total >> 64) as u64);
        }
        for limb in above {
            let overflow;
            (*limb, overflow) = limb.overflowing_add(carry);
            if !overflow {
                break;
            }
            carry = 1;
        }
    }
}

/// The same a column at a time, whose products do not wait for each other's carries. `reversed` has
/// its leading limb first.
fn add_by_columns(sum: &mut Natural, reversed: &[u64], b: &[u64]) {
    let len = reversed.len() + b.len();
    if sum.len() <= len {
        sum.resize(len + 1, 0);
    }
    let mut carry = 0;
    for (k, limb) in sum.iter_mut().enumerate() {
        let (mut even, mut odd) = ([0; 3], [0; 3]);
        if k + 1 < len {
            let a = &reversed[reversed.len().saturating_sub(k + 1)..];
            let b = &b[k + 1 - a.len()..];
            let count = a.len().min(b.len());
            let ((a, last_a), (b, last_b)) = (a[..count].as_chunks(), b[..count].as_chunks());
            for ([a0, a1], [b0, b1]) in a.iter().zip(b) {
                add_product(&mut even, *a0, *b0);
                add_product(&mut odd, *a1, *b1);
            }
            last_a.iter().zip(last_b).for_each(|(a, b)| add_product(&mut even, *a, *b));
        }
        let ([e0, e1, e2], [o0, o1, o2]) = (even, odd);
        let low = carry + u128::from(*limb) + u128::from(e0) + u128::from(o0);
        *limb = low as u64;
        carry = (low >> 64) + u128::from(e1) + u128::from(o1) + (u128::from(e2 + o2) << 64);
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::control::Context;

    #[test]
    fn sums_match_big_integers_around_each_limb_boundary() {
        let mut random = Context::default().random();
        let sizes = [0, 1, 31, 63, 64, 65, 126, 127, 128, 256, 512, 513, 640, 2049, 6144, 6145];
        let mut sum = IntSum::default();
        for round in 0..3000 {
            let mut draw = || {
                let power = BigInt::from(1) << sizes[random.random_range(0..=round % sizes.len())];
                (power - random.random_range(0..3)) * [1, -1][random.random_range(0..2)]
            };
            let mut expected = BigInt::ZERO;
            for _ in 0..round % 9 {
                let (a, b): (BigInt, BigInt) = (draw(), draw());
                expected += &a * &b;
                sum.add_product(&a.into(), &b.into());
            }
            if round % 4 == 1 {
                assert!(sum.try_add_short_product(-1 << 31, 1 << 32));
                assert!(!sum.try_add_short_product(-1, 1));
                expected += i64::MIN;
            }
            assert_eq!(sum.take(), expected.into());
        }
    }
}
