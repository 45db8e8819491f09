//! Q[a]/(m), for an irreducible integer polynomial `m` of degree `d` that need not be monic.
//!
//! A field with a [`Tower`] keeps its coordinates on the basis of that tower. Then `m` belongs to a
//! primitive element, and whoever needs powers of that converts by [`Tower::basis_in_powers`].
//! Cost: O(d^2) integer operations for a product, and for the inverse of an element of low degree,
//! whose integers are no longer than subresultants. Others go to [`modular_inverse`].

use std::cmp::Ordering;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::rationals::widen;
use super::{Field, Integers, Ring, Tower, WordPrime, modular_inverse};
use crate::arith::{Int, IntSum};
use crate::control::{Charge, meter};

/// An element with this many coordinates is inverted sooner modulo primes.
const LEAST_FOR_PRIMES: usize = 12;

type Numerators = SmallVec<[Int; 3]>;

/// An element of a number field: `d` numerators over a positive denominator, in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Algebraic {
    numerators: Numerators,
    denominator: Int,
    charge: Charge,
}

impl Algebraic {
    #[inline]
    fn new(numerators: Numerators, denominator: Int) -> Self {
        Self { charge: charge_for(&numerators), numerators, denominator }
    }

    fn in_lowest_terms(mut numerators: Numerators, mut denominator: Int) -> Self {
        let content = content(denominator.abs(), &numerators);
        let content = if denominator.is_negative() { -&content } else { content };
        if !content.is_one() {
            numerators.iter_mut().chain([&mut denominator]).for_each(|c| *c = c.quotient(&content));
        }
        Self::new(numerators, denominator)
    }

    /// Exactly `d` integers, the constant one first.
    pub fn numerators(&self) -> &[Int] {
        &self.numerators
    }

    pub fn denominator(&self) -> &Int {
        &self.denominator
    }

    pub fn is_rational(&self) -> bool {
        self.numerators[1..].iter().all(Int::is_zero)
    }

    fn combine(&self, other: &Self, operation: impl Fn(&Int, &Int) -> Int) -> Self {
        let pairs = self.numerators.iter().zip(&other.numerators);
        let mut denominator = self.denominator.clone();
        let numerators = if denominator == other.denominator {
            pairs.map(|(a, b)| operation(a, b)).collect()
        } else {
            let (left, right) = widen(&mut denominator, &other.denominator);
            pairs.map(|(a, b)| operation(&(a * &left), &(b * &right))).collect()
        };
        Self::in_lowest_terms(numerators, denominator)
    }
}

#[inline]
fn charge_for<T, const N: usize>(items: &SmallVec<[T; N]>) -> Charge {
    Charge::new(if items.spilled() { items.capacity() * size_of::<T>() } else { 0 })
}

/// The gcd of `start` and `values`.
fn content(mut start: Int, values: &[Int]) -> Int {
    for value in values {
        if start.is_one() {
            break;
        }
        start = start.gcd(value);
    }
    start
}

fn significant(values: &[Int]) -> &[Int] {
    &values[..values.iter().rposition(|c| !c.is_zero()).map_or(0, |top| top + 1)]
}

/// The smallest `(s, t)` with `s * top = t * lead`.
fn cancelling(top: &Int, lead: &Int) -> (Int, Int) {
    let shared = if lead.is_one() { Int::ONE } else { top.gcd(lead) };
    (lead.quotient(&shared), top.quotient(&shared))
}

/// `target = s * target - t * a^shift * source`.
fn eliminate(target: &mut [Int], (s, t): &(Int, Int), shift: usize, source: &[Int]) {
    if !s.is_one() {
        target.iter_mut().for_each(|c| *c = &*c * s);
    }
    for (c, source) in target[shift..].iter_mut().zip(source).filter(|(_, c)| !c.is_zero()) {
        *c = &*c - &(t * source);
    }
}

/// A polynomial in the generator, not yet reduced, over one denominator.
#[derive(Clone)]
pub(crate) struct AlgebraicSum {
    numerators: SmallVec<[IntSum; 5]>,
    denominator: Int,
    _charge: Charge,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NumberField {
    modulus: Arc<[Int]>,
    tower: Option<Arc<Tower>>,
}

impl NumberField {
    /// The caller knows that `modulus`, the constant coefficient first, is irreducible.
    pub fn new(modulus: &[Int]) -> Self {
        let mut falling: Vec<_> = significant(modulus).iter().rev().cloned().collect();
        Integers.normalize(&mut falling);
        Self { modulus: falling.into_iter().rev().collect(), tower: None }
    }

    /// `modulus` is the minimal polynomial of the primitive element of `tower`.
    pub fn with_tower(modulus: &[Int], tower: Tower) -> Self {
        Self { tower: Some(Arc::new(tower)), ..Self::new(modulus) }
    }

    pub fn tower(&self) -> Option<&Tower> {
        self.tower.as_deref()
    }

    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    /// Coprime integers, the constant one first and the last positive.
    pub fn modulus(&self) -> &[Int] {
        &self.modulus
    }

    /// Any number of numerators, the constant one first, over a nonzero denominator.
    pub fn element(&self, numerators: &[Int], denominator: &Int) -> Algebraic {
        self.remainder(&mut numerators.to_vec(), denominator.clone())
    }

    /// The `d` coefficients modulo a prime, unless it divides the denominator.
    pub fn reduce(&self, a: &Algebraic, prime: &WordPrime) -> Option<Vec<u64>> {
        let mut residues: Vec<_> = a.numerators.iter().map(|c| prime.integer(c)).collect();
        if !a.denominator.is_one() {
            prime.scale(&mut residues, &prime.modulus().inv(prime.integer(&a.denominator))?);
        }
        Some(residues)
    }

    fn remainder(&self, numerators: &mut [Int], mut denominator: Int) -> Algebraic {
        let (lead, tail) = self.modulus.split_last().expect("the modulus is not zero");
        for top in (tail.len()..numerators.len()).rev() {
            if !numerators[top].is_zero() {
                let factors = cancelling(&numerators[top], lead);
                eliminate(&mut numerators[..top], &factors, top - tail.len(), tail);
                denominator = &denominator * &factors.0;
            }
        }
        let take = |i| numerators.get_mut(i).map_or(Int::ZERO, |c| std::mem::replace(c, Int::ZERO));
        Algebraic::in_lowest_terms((0..tail.len()).map(take).collect(), denominator)
    }
}

impl Ring for NumberField {
    type Elem = Algebraic;
    type Sum = AlgebraicSum;
    const QUOTIENTS_SWELL: bool = true;

    fn characteristic(&self) -> Int {
        Int::ZERO
    }

    fn zero(&self) -> Algebraic {
        self.integer(&Int::ZERO)
    }

    fn one(&self) -> Algebraic {
        self.integer(&Int::ONE)
    }

    fn integer(&self, value: &Int) -> Algebraic {
        let mut numerators: Numerators = smallvec![Int::ZERO; self.degree()];
        numerators[0] = value.clone();
        Algebraic::new(numerators, Int::ONE)
    }

    fn is_zero(&self, a: &Algebraic) -> bool {
        a.numerators.iter().all(Int::is_zero)
    }

    fn add(&self, a: &Algebraic, b: &Algebraic) -> Algebraic {
        a.combine(b, |a, b| a + b)
    }

    fn sub(&self, a: &Algebraic, b: &Algebraic) -> Algebraic {
        a.combine(b, |a, b| a - b)
    }

    fn neg(&self, a: &Algebraic) -> Algebraic {
        let numerators = a.numerators.iter().map(|c| -c).collect();
        Algebraic::new(numerators, a.denominator.clone())
    }

    fn mul(&self, a: &Algebraic, b: &Algebraic) -> Algebraic {
        let mut sum = self.empty_sum();
        self.add_product(&mut sum, a, b);
        self.take_sum(&mut sum)
    }

    fn empty_sum(&self) -> AlgebraicSum {
        let numerators = smallvec![IntSum::default(); 2 * self.degree() - 1];
        AlgebraicSum { _charge: charge_for(&numerators), numerators, denominator: Int::ONE }
    }

    fn add_product(&self, sum: &mut AlgebraicSum, a: &Algebraic, b: &Algebraic) {
        let denominator = &a.denominator * &b.denominator;
        if let Some(tower) = self.tower().filter(|_| !a.is_rational() && !b.is_rational()) {
            let (numerators, scale) = tower.product(&a.numerators, &b.numerators);
            let product = Algebraic::in_lowest_terms(numerators.into(), &denominator * scale);
            return self.add_product(sum, &self.one(), &product);
        }
        let scaled: Numerators;
        let mut left = significant(&a.numerators);
        if denominator != sum.denominator {
            let (old, new) = widen(&mut sum.denominator, &denominator);
            sum.numerators.iter_mut().for_each(|c| c.scale(&old));
            scaled = left.iter().map(|c| c * &new).collect();
            left = &scaled;
        }
        let right = significant(&b.numerators);
        meter::spend(left.len() * right.len());
        for (i, a) in left.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            sum.numerators[i..].iter_mut().zip(right).for_each(|(c, b)| c.add_product(a, b));
        }
    }

    fn take_sum(&self, sum: &mut AlgebraicSum) -> Algebraic {
        let mut numerators: SmallVec<[Int; 7]> =
            sum.numerators.iter_mut().map(IntSum::take).collect();
        self.remainder(&mut numerators, std::mem::replace(&mut sum.denominator, Int::ONE))
    }

    fn divider(&self, divisor: &Algebraic) -> impl Fn(&Algebraic) -> Option<Algebraic> {
        let inverse = self.inv(divisor);
        move |a| Some(self.mul(a, &inverse))
    }

    /// By rational coefficients, the highest first.
    fn compare(&self, a: &Algebraic, b: &Algebraic) -> Ordering {
        let left = a.numerators.iter().rev().map(|c| c * &b.denominator);
        left.cmp(b.numerators.iter().rev().map(|c| c * &a.denominator))
    }

    fn bytes(&self, a: &Algebraic) -> usize {
        let integers = a.numerators.iter().chain([&a.denominator]);
        size_of::<Algebraic>() + integers.map(|c| Integers.bytes(c)).sum::<usize>()
    }
}

impl Field for NumberField {
    fn inv(&self, a: &Algebraic) -> Algebraic {
        if let Some(tower) = self.tower().filter(|_| !a.is_rational()) {
            let (numerators, norm) = tower.inverse(&a.numerators);
            let numerators = numerators.iter().map(|c| c * &a.denominator).collect();
            return Algebraic::in_lowest_terms(numerators, norm);
        }
        if significant(&a.numerators).len() < LEAST_FOR_PRIMES {
            return self.inverse_by_remainders(a);
        }
        let numerators = significant(&a.numerators);
        let is_inverse = |(above, below): &(Vec<Int>, Int)| {
            let product =
                self.mul(&self.element(numerators, &Int::ONE), &self.element(above, &Int::ONE));
            product == self.integer(below)
        };
        let (above, below) = modular_inverse::candidates(numerators, &self.modulus)
            .find(is_inverse)
            .expect("enough primes give the inverse");
        Algebraic::in_lowest_terms(above.iter().map(|c| c * &a.denominator).collect(), below)
    }
}

impl NumberField {
    /// A primitive remainder sequence in which each remainder is its cofactor times `a`.
    fn inverse_by_remainders(&self, a: &Algebraic) -> Algebraic {
        let (mut r0, mut r1) = (self.modulus.to_vec(), significant(&a.numerators).to_vec());
        let (mut s0, mut s1) = (self.zero().numerators, self.one().numerators);
        while r1.len() > 1 {
            while r0.len() >= r1.len() {
                let shift = r0.len() - r1.len();
                let factors = cancelling(&r0[r0.len() - 1], &r1[r1.len() - 1]);
                eliminate(&mut r0, &factors, shift, &r1);
                eliminate(&mut s0, &factors, shift, &s1);
                r0.truncate(significant(&r0).len());
            }
            let content = content(content(Int::ZERO, &r0), &s0);
            r0.iter_mut().chain(&mut s0).for_each(|c| *c = c.quotient(&content));
            (r0, s0, r1, s1) = (r1, s1, r0, s0);
        }
        let constant = r1.pop().expect("a nonzero element is coprime to the modulus");
        Algebraic::in_lowest_terms(s1.iter().map(|c| c * &a.denominator).collect(), constant)
    }
}

#[test]
fn both_inversions_agree() {
    use rand::Rng;
    let mut random = crate::control::Context::default().random();
    for (degree, bits, lead) in [(12, 1, 1), (13, 40, 1), (20, 3, 9), (16, 62, 35)] {
        // Eisenstein's criterion at 2.
        let mut modulus: Vec<Int> =
            (0..degree).map(|_| (4 * random.random_range(-3..4)).into()).collect();
        modulus[0] = 2.into();
        modulus.push(lead.into());
        let field = NumberField::new(&modulus);
        let mut draw = || Int::from(random.random_range(1..=1i64 << bits));
        let a = field.element(&(0..degree).map(|_| draw()).collect::<Vec<_>>(), &draw());
        let inverse = field.inv(&a);
        assert_eq!(inverse, field.inverse_by_remainders(&a));
        assert_eq!(field.inv(&inverse), a);
    }
}
