//! Arithmetic modulo one word, on plain residues in `0..n`.
//!
//! Source: Möller and Granlund, "Improved division by invariant integers" (2011).

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Modulus {
    n: u64,
    shift: u32,
    /// `floor((2^128 - 1) / (n << shift)) - 2^64`.
    reciprocal: u64,
}

/// A sum of up to 2^64 products of words, not yet reduced.
#[derive(Clone, Copy, Default)]
pub(crate) struct WordSum {
    low: u128,
    carries: u64,
}

impl WordSum {
    /// The number with these words, the least significant first.
    #[inline]
    pub fn from_words([low, high, carries]: [u64; 3]) -> Self {
        Self { low: u128::from(high) << 64 | u128::from(low), carries }
    }

    #[inline]
    pub fn words(self) -> [u64; 3] {
        [self.low as u64, (self.low >> 64) as u64, self.carries]
    }

    #[inline]
    pub fn add_product(&mut self, a: u64, b: u64) {
        let (low, carry) = self.low.overflowing_add(u128::from(a) * u128::from(b));
        self.low = low;
        self.carries += u64::from(carry);
    }
}

/// The inverse of an odd word modulo 2^64.
#[inline]
pub(crate) fn inverse_of_odd(n: u64) -> u64 {
    // Five bits are right at the start, and each Newton step doubles them.
    let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(n.wrapping_mul(x)));
    (0..4).fold(n.wrapping_mul(3) ^ 2, newton)
}

impl Modulus {
    pub fn new(n: u64) -> Self {
        debug_assert!(n >= 2);
        let shift = n.leading_zeros();
        Self { n, shift, reciprocal: (u128::MAX / u128::from(n << shift)) as u64 }
    }

    #[inline]
    pub fn get(&self) -> u64 {
        self.n
    }

    /// `value mod n`, given `value << shift`, whose high word is below `n << shift`.
    #[inline]
    fn reduce_shifted(&self, value: u128) -> u64 {
        let divisor = self.n << self.shift;
        let estimate = (u128::from(self.reciprocal) * (value >> 64)).wrapping_add(value);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (value as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let overshot = rest > estimate as u64;
        let rest = std::hint::select_unpredictable(overshot, rest.wrapping_add(divisor), rest);
        rest.min(rest.wrapping_sub(divisor)) >> self.shift
    }

    /// `(high * 2^64 + low) mod n`, for `high < n`.
    #[inline]
    pub fn reduce_pair(&self, high: u64, low: u64) -> u64 {
        self.reduce_shifted((u128::from(high) << 64 | u128::from(low)) << (self.shift % 64))
    }

    #[inline]
    pub fn reduce(&self, a: u64) -> u64 {
        if a < self.n { a } else { self.reduce_pair(0, a) }
    }

    /// The residue of the number with these words, the most significant first.
    #[inline]
    pub fn reduce_long(&self, words: impl ExactSizeIterator<Item = u64>) -> u64 {
        // Measured: from here the two powers repay a chain of one product for each word.
        if words.len() < 10 {
            return words.fold(0, |rest, word| self.reduce_pair(rest, word));
        }
        let second = self.reduce_pair(self.reduce_pair(1, 0), 0);
        let third = self.reduce_pair(second, 0);
        let mut sum = WordSum::default();
        for word in words {
            let [low, high, carries] = sum.words();
            sum = WordSum::from_words([word, low, 0]);
            sum.add_product(high, second);
            sum.add_product(carries, third);
        }
        self.reduce_sum(sum)
    }

    #[inline]
    pub fn reduce_signed(&self, a: i64) -> u64 {
        let size = self.reduce(a.unsigned_abs());
        std::hint::select_unpredictable(a < 0, self.neg(size), size)
    }

    #[inline]
    pub fn reduce_sum(&self, sum: WordSum) -> u64 {
        let mut high = (sum.low >> 64) as u64;
        if sum.carries != 0 || high >= self.n {
            high = self.reduce_pair(self.reduce(sum.carries), high);
        }
        self.reduce_pair(high, sum.low as u64)
    }

    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        self.sub(a, self.n - b)
    }

    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(b);
        std::hint::select_unpredictable(borrow, difference.wrapping_add(self.n), difference)
    }

    #[inline]
    pub fn neg(&self, a: u64) -> u64 {
        self.sub(0, a)
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.reduce_shifted(u128::from(a) * u128::from(b << self.shift))
    }

    pub fn pow(&self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent != 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            (base, exponent) = (self.mul(base, base), exponent >> 1);
        }
        power
    }

    /// The inverse of `a`, if it is coprime to `n`.
    pub fn inv(&self, a: u64) -> Option<u64> {
        // Below 2^8 there are so few divisions that they beat the shifts.
        if self.n % 2 == 1 && a >> 8 != 0 {
            self.inv_by_shifts(a)
        } else {
            self.inv_by_divisions(a)
        }
    }

    /// The binary algorithm, with the halvings of the cofactor put off to the end.
    fn inv_by_shifts(&self, value: u64) -> Option<u64> {
        // `value * u = a * 2^twos` and `value * v = -b * 2^twos`, or both negated; `a v + b u = n`.
        let (inverse, mut twos) = (inverse_of_odd(self.n).wrapping_neg(), value.trailing_zeros());
        let (mut a, mut b, mut u, mut v, mut negated) = (value >> twos, self.n, 1u64, 0u64, false);
        while a != b {
            let (shift, swap) = (a.wrapping_sub(b).trailing_zeros(), a < b);
            (u, v) = (u + v, std::hint::select_unpredictable(swap, u, v) << shift);
            (a, b) = (a.abs_diff(b) >> shift, a.min(b));
            (twos, negated) = (twos + shift, negated ^ swap);
        }
        while twos > 0 {
            let shift = twos.min(63);
            let multiple =
                u128::from(u.wrapping_mul(inverse) & ((1 << shift) - 1)) * u128::from(self.n);
            (u, twos) = (((multiple + u128::from(u)) >> shift) as u64, twos - shift);
        }
        (a == 1).then(|| std::hint::select_unpredictable(negated, self.n - u, u))
    }

    fn inv_by_divisions(&self, a: u64) -> Option<u64> {
        // The cofactors alternate in sign, so their sizes add and never pass `n`.
        let (mut r0, mut r1, mut t0, mut t1, mut positive) = (self.n, a, 0u64, 1u64, false);
        while r1 != 0 {
            let quotient = r0 / r1;
            (r0, r1, t0, t1) = (r1, r0 - quotient * r1, t1, t0 + quotient * t1);
            positive = !positive;
        }
        (r0 == 1).then(|| if positive { t0 } else { self.n - t0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_inversions_agree_on_units_and_zero_divisors() {
        for modulus in [1155, 1009, u64::MAX, u64::MAX - 58].map(Modulus::new) {
            for a in (1..1000).flat_map(|a| [a, modulus.get() - a, modulus.reduce(a << 53)]) {
                assert!(a == 0 || modulus.inv_by_shifts(a) == modulus.inv_by_divisions(a));
            }
        }
    }

    #[test]
    fn agrees_with_wide_arithmetic_on_boundary_values() {
        for n in [2, 3, 32003, (1 << 50) - 27, (1 << 63) + 29, u64::MAX - 58] {
            let (modulus, wide) = (Modulus::new(n), u128::from(n));
            let values = [0, 1, n / 3, n / 2, n - 2, n - 1];
            for (a, b) in values.iter().flat_map(|&a| values.map(|b| (a, b))) {
                let product = u128::from(a) * u128::from(b) % wide;
                assert_eq!(u128::from(modulus.mul(a, b)), product);
                assert_eq!(u128::from(modulus.add(a, b)), (u128::from(a) + u128::from(b)) % wide);
                assert_eq!(modulus.add(modulus.sub(a, b), b), a);
                assert_eq!(modulus.inv(a).map(|i| modulus.mul(a, i)), (a != 0).then_some(1));
                let words = [a, u64::MAX, !b].repeat(7);
                let horner = words.iter().fold(0, |r, &word| (r << 64 | u128::from(word)) % wide);
                assert_eq!(u128::from(modulus.reduce_long(words.into_iter())), horner);
                let mut sum = WordSum::default();
                (0..9).for_each(|_| sum.add_product(a, b));
                assert_eq!(u128::from(modulus.reduce_sum(sum)), product * 9 % wide);
            }
        }
    }
}
