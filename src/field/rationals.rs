//! The field Q.

use std::cmp::Ordering;

use super::{Field, Integers, Ring};
use crate::arith::{Int, IntSum, word_gcd};

/// Arithmetic on numerators of this many more bits, and this many times as long, still costs no more
/// than the gcds that separate fractions take.
const FREE_BITS: u64 = 4096;
const MOST_SWELL: u64 = 32;

/// A fraction in lowest terms, with a positive denominator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rational {
    numerator: Int,
    denominator: Int,
}

impl Rational {
    /// `denominator` is not zero.
    pub fn new(numerator: Int, denominator: Int) -> Self {
        if denominator.is_one() {
            return numerator.into();
        }
        if let (Some(above), Some(below @ 1..)) = (numerator.to_i64(), denominator.to_i64()) {
            let gcd = word_gcd(below as u64, (above % below).unsigned_abs()) as i64;
            return Self { numerator: (above / gcd).into(), denominator: (below / gcd).into() };
        }
        assert!(!denominator.is_zero(), "a fraction has a nonzero denominator");
        let gcd = numerator.gcd(&denominator);
        let gcd = if denominator.is_negative() { -&gcd } else { gcd };
        Self { numerator: numerator.quotient(&gcd), denominator: denominator.quotient(&gcd) }
    }

    #[inline]
    pub fn numerator(&self) -> &Int {
        &self.numerator
    }

    #[inline]
    pub fn denominator(&self) -> &Int {
        &self.denominator
    }

    /// A sum or difference. Only a factor that the denominators share can cancel.
    #[inline]
    fn combine(&self, other: &Self, operation: impl Fn(&Int, &Int) -> Int) -> Self {
        if self.denominator == other.denominator {
            let numerator = operation(&self.numerator, &other.numerator);
            return Self::new(numerator, self.denominator.clone());
        }
        let shared = self.denominator.gcd(&other.denominator);
        let [left, right] = [self, other].map(|a| a.denominator.quotient(&shared));
        let numerator = operation(&(&self.numerator * &right), &(&other.numerator * &left));
        let part = Self::new(numerator, shared);
        Self { denominator: &(&left * &right) * &part.denominator, ..part }
    }
}

impl From<Int> for Rational {
    #[inline]
    fn from(numerator: Int) -> Self {
        Self { numerator, denominator: Int::ONE }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rationals;

impl Rationals {
    /// The numerators of `fractions` over their least common denominator, and that.
    pub fn over_one_denominator(fractions: &[Rational]) -> (Vec<Int>, Int) {
        let mut common = Int::ONE;
        for c in fractions.iter().filter(|c| !c.denominator.is_one()) {
            widen(&mut common, &c.denominator);
        }
        (Self::numerators_over(fractions, &common), common)
    }

    /// The same, unless that would make the numerators many times as long as the fractions.
    pub fn cleared(fractions: &[Rational]) -> Option<(Vec<Int>, Int)> {
        let common = Self::short_multiple(fractions.iter().map(Rational::denominator))?;
        Some((Self::numerators_over(fractions, &common), common))
    }

    /// The least common multiple of positive numbers, unless it is many times their mean length,
    /// as for `1, 2, ..., n` or for one long number among many ones.
    pub fn short_multiple<'a>(
        numbers: impl ExactSizeIterator<Item = &'a Int> + Clone,
    ) -> Option<Int> {
        let mut common = Int::ONE;
        let mean = numbers.clone().map(Int::bits).sum::<u64>() / numbers.len().max(1) as u64;
        for number in numbers.filter(|number| !number.is_one()) {
            widen(&mut common, number);
            if Self::swells(common.bits(), mean) {
                return None;
            }
        }
        Some(common)
    }

    /// Whether a factor of so many `bits` is too dear for numbers whose denominators have `own`.
    pub fn swells(bits: u64, own: u64) -> bool {
        bits > FREE_BITS + MOST_SWELL * own
    }

    fn numerators_over(fractions: &[Rational], common: &Int) -> Vec<Int> {
        let numerator = |c: &Rational| match c.denominator == *common {
            true => c.numerator.clone(),
            false => &c.numerator * &common.quotient(&c.denominator),
        };
        fractions.iter().map(numerator).collect()
    }
}

/// A numerator over the least common multiple of the denominators so far.
#[derive(Clone)]
pub(crate) struct RationalSum {
    numerator: IntSum,
    denominator: Int,
}

/// Makes `common` a multiple of `denominator`. Returns the factors that bring numerators over the
/// old `common` and over `denominator` to the new `common`.
pub(super) fn widen(common: &mut Int, denominator: &Int) -> (Int, Int) {
    if let Some(cofactor) = common.div_exact(denominator) {
        return (Int::ONE, cofactor);
    }
    let shared = common.gcd(denominator);
    let factors = (denominator.quotient(&shared), common.quotient(&shared));
    *common = &*common * &factors.0;
    factors
}

impl Ring for Rationals {
    type Elem = Rational;
    type Sum = RationalSum;

    fn characteristic(&self) -> Int {
        Int::ZERO
    }

    fn zero(&self) -> Rational {
        Int::ZERO.into()
    }

    fn one(&self) -> Rational {
        Int::ONE.into()
    }

    fn integer(&self, value: &Int) -> Rational {
        value.clone().into()
    }

    #[inline]
    fn is_zero(&self, a: &Rational) -> bool {
        a.numerator.is_zero()
    }

    #[inline]
    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        a.combine(b, |a, b| a + b)
    }

    #[inline]
    fn sub(&self, a: &Rational, b: &Rational) -> Rational {
        a.combine(b, |a, b| a - b)
    }

    fn neg(&self, a: &Rational) -> Rational {
        Rational { numerator: -&a.numerator, denominator: a.denominator.clone() }
    }

    #[inline]
    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        if a.denominator.is_one() && b.denominator.is_one() {
            return (&a.numerator * &b.numerator).into();
        }
        let [x, y] = [(a, b), (b, a)]
            .map(|(top, bottom)| Rational::new(top.numerator.clone(), bottom.denominator.clone()));
        Rational {
            numerator: &x.numerator * &y.numerator,
            denominator: &x.denominator * &y.denominator,
        }
    }

    fn empty_sum(&self) -> RationalSum {
        RationalSum { numerator: IntSum::default(), denominator: Int::ONE }
    }

    #[inline]
    fn add_product(&self, sum: &mut RationalSum, a: &Rational, b: &Rational) {
        let denominator = &a.denominator * &b.denominator;
        if denominator == sum.denominator {
            return sum.numerator.add_product(&a.numerator, &b.numerator);
        }
        let (old, new) = widen(&mut sum.denominator, &denominator);
        sum.numerator.scale(&old);
        sum.numerator.add_product(&(&a.numerator * &new), &b.numerator);
    }

    #[inline]
    fn take_sum(&self, sum: &mut RationalSum) -> Rational {
        Rational::new(sum.numerator.take(), std::mem::replace(&mut sum.denominator, Int::ONE))
    }

    fn divider(&self, divisor: &Rational) -> impl Fn(&Rational) -> Option<Rational> {
        let inverse = self.inv(divisor);
        move |a| Some(self.mul(a, &inverse))
    }

    fn normalize(&self, coefficients: &mut [Rational]) -> Rational {
        let (mut integers, common) = Self::over_one_denominator(coefficients);
        let content = Integers.normalize(&mut integers);
        coefficients.iter_mut().zip(integers).for_each(|(c, integer)| *c = integer.into());
        Rational::new(content, common)
    }

    fn compare(&self, a: &Rational, b: &Rational) -> Ordering {
        (&a.numerator * &b.denominator).cmp(&(&b.numerator * &a.denominator))
    }

    fn bytes(&self, a: &Rational) -> usize {
        Integers.bytes(&a.numerator) + Integers.bytes(&a.denominator)
    }
}

impl Field for Rationals {
    fn inv(&self, a: &Rational) -> Rational {
        assert!(!self.is_zero(a), "zero has no inverse");
        let numerator =
            if a.numerator.is_negative() { -&a.denominator } else { a.denominator.clone() };
        Rational { numerator, denominator: a.numerator.abs() }
    }
}
