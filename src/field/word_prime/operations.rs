//! A word prime as a ring and a field.

use std::borrow::Cow;
use std::cmp::Ordering;

use rand::Rng;

use super::WordPrime;
use crate::arith::kernel::Kernel;
use crate::arith::ntt::{Ntt, Target};
use crate::arith::{Int, WordSum};
use crate::control::{Context, Random, Result};
use crate::field::traits::WordView;
use crate::field::vectorized::slice_operations;
use crate::field::{Field, FiniteField, Representation, Ring, Transformable};

impl Ring for WordPrime {
    type Elem = u64;
    type Sum = WordSum;

    fn characteristic(&self) -> Int {
        self.modulus.get().into()
    }

    #[inline]
    fn zero(&self) -> u64 {
        0
    }

    #[inline]
    fn one(&self) -> u64 {
        1
    }

    #[inline]
    fn integer(&self, value: &Int) -> u64 {
        value.residue(&self.modulus)
    }

    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.modulus.add(*a, *b)
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        self.modulus.sub(*a, *b)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.modulus.mul(*a, *b)
    }

    #[inline]
    fn empty_sum(&self) -> WordSum {
        WordSum::default()
    }

    #[inline]
    fn add_product(&self, sum: &mut WordSum, a: &u64, b: &u64) {
        sum.add_product(*a, *b);
    }

    #[inline]
    fn take_sum(&self, sum: &mut WordSum) -> u64 {
        // Most cells of an array in several variables get no product.
        if sum.words() == [0; 3] { 0 } else { self.modulus.reduce_sum(std::mem::take(sum)) }
    }

    fn divider(&self, divisor: &u64) -> impl Fn(&u64) -> Option<u64> {
        let inverse = self.inv(divisor);
        move |a| Some(self.mul(a, &inverse))
    }

    fn compare(&self, a: &u64, b: &u64) -> Ordering {
        a.cmp(b)
    }
}

impl Field for WordPrime {
    slice_operations!(16);

    fn inv(&self, a: &u64) -> u64 {
        self.modulus.inv(*a).expect("a nonzero residue modulo a prime has an inverse")
    }
}

impl FiniteField for WordPrime {
    const REPRESENTATION: Representation = Representation::Word;

    fn degree(&self) -> usize {
        1
    }

    fn modulus(&self) -> Vec<Int> {
        vec![Int::ZERO, Int::ONE]
    }

    fn coordinates(&self, a: &u64) -> Vec<Int> {
        vec![(*a).into()]
    }

    fn element(&self, coordinates: &[Int]) -> u64 {
        coordinates.first().map_or(0, |c| self.integer(c))
    }

    fn random(&self, random: &mut Random) -> u64 {
        random.random_range(0..self.modulus.get())
    }

    fn order(&self) -> Int {
        self.characteristic()
    }

    #[inline]
    fn index(&self, a: &u64) -> Option<u64> {
        Some(*a)
    }

    #[inline]
    fn nth(&self, index: u64) -> u64 {
        self.modulus.reduce(index)
    }

    fn transformable(&self) -> Option<&dyn Transformable<u64>> {
        Some(self)
    }

    fn as_word_prime(&self) -> Option<WordView<'_, Self>> {
        Some(WordView { field: self, words: |elements| elements, elements: |words| words })
    }
}

impl Transformable<u64> for WordPrime {
    /// Measured against the schoolbook in vector lanes.
    fn least_len(&self) -> usize {
        let primes = Target::Word(self.modulus).primes_for(1024);
        let len = if self.modulus.get() >> 50 == 0 { 30 + 80 * primes } else { 150 };
        if self.kernel == Kernel::Avx512 { len } else { len * 2 / 3 }
    }

    fn tables(&self, size: usize, terms: usize, context: &Context) -> Result<Ntt> {
        Ntt::new(Target::Word(self.modulus), self.kernel, [size, terms], context)
    }

    fn words<'a>(&self, a: &'a [u64]) -> Cow<'a, [u64]> {
        a.into()
    }

    fn elements(&self, words: Vec<u64>) -> Vec<u64> {
        words
    }
}
