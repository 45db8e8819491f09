//! Sums of products of integers, which allocate once at most while the factors are short.

use smallvec::SmallVec;

use super::{Int, limbs};
use crate::control::Charge;

/// A natural number that may have leading zero limbs. Products of 256-bit factors stay inline.
type Natural = SmallVec<[u64; 10]>;

/// The total of three parts, each of which takes the products that the one before cannot hold.
#[derive(Clone, Default)]
pub(crate) struct IntSum {
    word: i64,
    near: i128,
    /// The positive products and the negative ones.
    far: Option<Box<([Natural; 2], Charge)>>,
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
        if !a.to_i64().zip(b.to_i64()).is_some_and(|(a, b)| self.try_add_product(a, b)) {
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

    #[inline(never)]
    fn add_far(&mut self, a: &Int, b: &Int) {
        if let (Some(x), Some(y)) = (a.to_i128(), b.to_i128())
            && a.bits() + b.bits() < 128
            && let Some(sum) = self.near.checked_add(x * y)
        {
            self.near = sum;
            return;
        }
        let (parts, charge) = &mut **self.far.get_or_insert_default();
        let sum = &mut parts[usize::from(a.is_negative() ^ b.is_negative())];
        let (a, b) = (a.magnitude(), b.magnitude());
        make_room(sum, a.len() + b.len(), charge);
        match limbs::long_product(&a, &b) {
            Some(product) => limbs::add_assign(sum, product.as_words()),
            None => limbs::add_rows(sum, &a, &b),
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
        match (self.far.as_deref_mut(), near.checked_add(word.into())) {
            (None, Some(sum)) => sum.into(),
            (Some(([plus, minus], _)), Some(sum)) if plus.is_empty() && minus.is_empty() => {
                sum.into()
            }
            _ => self.take_far(near, word).in_registers(),
        }
    }

    /// The limbs stay allocated for the next sum.
    #[inline(never)]
    fn take_far(&mut self, near: i128, word: i64) -> Int {
        let parts = &mut self.far.get_or_insert_default().0;
        let len = parts[0].len().max(parts[1].len()).max(3);
        parts.iter_mut().for_each(|part| part.resize(len, 0));
        for rest in [near, word.into()].into_iter().filter(|&rest| rest != 0) {
            let size = rest.unsigned_abs();
            limbs::add_assign(
                &mut parts[usize::from(rest < 0)],
                &[size as u64, (size >> 64) as u64],
            );
        }
        let [plus, minus] = parts;
        let negative = limbs::compare(plus, minus).is_lt();
        let (larger, smaller) = if negative { (minus, plus) } else { (plus, minus) };
        limbs::sub_assign(larger, smaller);
        let sum = Int::from_limbs(negative, larger);
        larger.clear();
        smaller.clear();
        sum
    }
}

/// A limb above the longest product takes the carries of 2^64 of them.
#[inline]
fn make_room(sum: &mut Natural, product: usize, charge: &mut Charge) {
    if sum.len() <= product {
        sum.resize(product + 1, 0);
        charge.raise_to(2 * (size_of::<Natural>() + 8 * sum.capacity()));
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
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
