//! GF(2^k) for k up to 64. Bit `i` of an element is its coefficient of the generator's power `i`.

use std::cmp::Ordering;

use rand::Rng;

use super::vectorized::slice_operations;
use super::{Field, FiniteField, Representation, Ring};
use crate::arith::Int;
use crate::arith::kernel::{BinaryModulus, Kernel, Slices};
use crate::control::Random;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Binary {
    modulus: BinaryModulus,
    slices: Slices,
}

impl Binary {
    /// The caller knows that the polynomial with these bits is irreducible.
    pub fn new(modulus: u128) -> Self {
        Self::of(BinaryModulus::new(modulus, Kernel::best()))
    }

    fn of(modulus: BinaryModulus) -> Self {
        Self { modulus, slices: Slices::of_binary(&modulus) }
    }

    /// This field on `kernel`, or on the best one available if that is lower.
    #[cfg(any(test, feature = "bench-internals"))]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self::of(BinaryModulus::new(self.modulus.bits(), kernel))
    }
}

impl Ring for Binary {
    type Elem = u64;
    type Sum = u128;

    fn characteristic(&self) -> Int {
        2.into()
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
        value.is_odd().into()
    }

    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        a ^ b
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        a ^ b
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.modulus.mul(*a, *b)
    }

    #[inline]
    fn empty_sum(&self) -> u128 {
        0
    }

    #[inline]
    fn add_product(&self, sum: &mut u128, a: &u64, b: &u64) {
        *sum ^= self.modulus.multiplier().product(*a, *b);
    }

    #[inline]
    fn take_sum(&self, sum: &mut u128) -> u64 {
        self.modulus.reduce(std::mem::take(sum))
    }

    fn divider(&self, divisor: &u64) -> impl Fn(&u64) -> Option<u64> {
        let inverse = self.inv(divisor);
        move |a| Some(self.mul(a, &inverse))
    }

    fn compare(&self, a: &u64, b: &u64) -> Ordering {
        a.cmp(b)
    }

    fn characteristic_root(&self, a: &u64) -> u64 {
        self.pow(a, 1 << (self.degree() - 1))
    }
}

impl Field for Binary {
    slice_operations!(4);

    fn inv(&self, a: &u64) -> u64 {
        self.modulus.inv(*a).expect("a nonzero element is coprime to the modulus")
    }
}

impl FiniteField for Binary {
    const REPRESENTATION: Representation = Representation::Binary;

    fn degree(&self) -> usize {
        self.modulus.degree() as usize
    }

    fn modulus(&self) -> Vec<Int> {
        (0..=self.degree()).map(|i| Int::from((self.modulus.bits() >> i) as u32 & 1)).collect()
    }

    fn coordinates(&self, a: &u64) -> Vec<Int> {
        (0..self.degree()).map(|i| Int::from(a >> i & 1)).collect()
    }

    fn element(&self, coordinates: &[Int]) -> u64 {
        debug_assert!(coordinates.len() <= self.degree());
        coordinates.iter().rev().fold(0, |bits, c| bits << 1 | self.integer(c))
    }

    fn random(&self, random: &mut Random) -> u64 {
        self.nth(random.random())
    }

    #[inline]
    fn nth(&self, index: u64) -> u64 {
        index & u64::MAX >> (64 - self.degree())
    }

    #[inline]
    fn index(&self, a: &u64) -> Option<u64> {
        Some(*a)
    }
}
