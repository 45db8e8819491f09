//! Primes from 2^26 to 2^50, by exact floating-point arithmetic.
//!
//! A fused multiply-add gives the rounding error of a product exactly, so two give all 100 bits.
//! Adding a large power of two leaves each half as an integer in the bits of the result, and sums
//! add those bits as integers.
//! Source: van der Hoeven, Lecerf and Quintin, "Modular SIMD arithmetic in Mathemagix" (2016).

use super::arithmetic::{Arithmetic, Lazy, Modulo};
use super::lanes::FloatLanes;
use super::narrow::{common_to_primes, short_sums};
use crate::arith::Modulus;

/// Near this number the last bit counts 1, for 2^51 on either side.
pub(super) const UNITS: f64 = (3u64 << 51) as f64;
/// Above this number the last bit counts 2^50.
pub(super) const HIGHS: f64 = (1u128 << 102) as f64;

/// For integers below 2^51.
#[inline(always)]
fn to_float<L: FloatLanes>(l: L, a: L::Vector) -> L::Floats {
    l.float_sub(l.as_floats(l.xor(a, l.splat(UNITS.to_bits()))), l.float(UNITS))
}

/// The product of integers below 2^50: its signed low 50 bits plus the bits of [`UNITS`], and the
/// rest plus those of [`HIGHS`].
#[inline(always)]
pub(super) fn halves<L: FloatLanes>(l: L, a: L::Floats, b: L::Floats) -> [L::Vector; 2] {
    let high = l.plus_product(l.float(HIGHS), a, b);
    let low = l.plus_product(l.float_sub(l.float(HIGHS + UNITS), high), a, b);
    [l.as_bits(low), l.as_bits(high)]
}

/// The residue of an integer strictly between `-p` and `p`.
#[inline(always)]
fn to_residue<L: FloatLanes>(l: L, a: L::Floats, p: L::Vector) -> L::Vector {
    let offset = l.sub(l.splat(UNITS.to_bits()), p);
    l.lower(l.sub(l.as_bits(l.float_add(a, l.float(UNITS))), offset), p)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Floating<L> {
    lanes: L,
    p: u64,
    /// The bits of the floating-point numbers `p`, `1 / p`, and 2^50 and 2^100 modulo `p`.
    floats: [u64; 4],
}

impl<L: FloatLanes> Modulo<L> for Floating<L> {
    fn new(lanes: L, modulus: &Modulus) -> Self {
        let (p, base) = (modulus.get(), modulus.reduce(1 << 50));
        let floats = [p as f64, 1.0 / p as f64, base as f64, modulus.mul(base, base) as f64];
        Self { lanes, p, floats: floats.map(f64::to_bits) }
    }
}

impl<L: FloatLanes> Floating<L> {
    #[inline(always)]
    fn constant(self, index: usize) -> L::Floats {
        self.lanes.float(f64::from_bits(self.floats[index]))
    }

    #[inline(always)]
    fn to_float(self, a: L::Vector) -> L::Floats {
        to_float(self.lanes, a)
    }

    #[inline(always)]
    fn to_residue(self, a: L::Floats) -> L::Vector {
        to_residue(self.lanes, a, self.lanes.splat(self.p))
    }

    /// Subtracts about the nearest multiple of `p` from an integer below `2^50 p`.
    #[inline(always)]
    fn center(self, a: L::Floats) -> L::Floats {
        let l = self.lanes;
        let quotient =
            l.float_sub(l.plus_product(l.float(UNITS), a, self.constant(1)), l.float(UNITS));
        l.minus_product(a, quotient, self.constant(0))
    }

    /// The product modulo `p`, at most `3 p / 4` in size, for `a < 2^50` and `b < p`.
    #[inline(always)]
    fn centered_product(self, a: L::Floats, b: L::Floats) -> L::Floats {
        let (l, rounded) = (self.lanes, self.lanes.float_mul(a, b));
        l.float_sub(self.center(rounded), l.minus_product(rounded, a, b))
    }
}

impl<L: FloatLanes> Arithmetic for Floating<L> {
    const CAPACITY: usize = 4096;
    const SUMS: usize = L::SUMS;

    common_to_primes!(L, 2);
    short_sums!(L::Vector);

    #[inline(always)]
    fn add_product(self, sum: Self::Sum, a: L::Vector, b: L::Vector) -> Self::Sum {
        self.merge(sum, halves(self.lanes, self.to_float(a), self.to_float(b)))
    }

    #[inline(always)]
    fn reduce(self, [low, high]: Self::Sum, products: usize) -> L::Vector {
        let (l, products) = (self.lanes, products as u64);
        // Takes out the added powers of two, and moves 2^62 to the low part, which has a sign.
        let low = l.sub(low, l.splat(products.wrapping_mul(UNITS.to_bits()).wrapping_sub(1 << 62)));
        let high =
            l.sub(high, l.splat(products.wrapping_mul(HIGHS.to_bits()).wrapping_add(1 << 12)));
        let (high, digit) = (l.add(high, l.shr(low, 50)), l.splat((1 << 50) - 1));
        let middle = self.centered_product(self.to_float(l.and(high, digit)), self.constant(2));
        let mut sum = l.float_add(self.to_float(l.and(low, digit)), middle);
        // For a shorter prime even a full sum is below 2^100.
        if self.p >> (50 - Self::CAPACITY.ilog2() / 2) != 0 {
            let top = self.centered_product(self.to_float(l.shr(high, 50)), self.constant(3));
            sum = l.float_add(sum, top);
        }
        self.to_residue(self.center(sum))
    }

    #[inline(always)]
    fn mul(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.to_residue(self.centered_product(self.to_float(a), self.to_float(b)))
    }

    /// Reducing each product costs less than the reduction of a wide sum.
    #[inline(always)]
    fn three_products(self, pairs: [[L::Vector; 2]; 3]) -> L::Vector {
        let (l, mut sum) = (self.lanes, self.lanes.float(-0.0));
        for [a, b] in pairs {
            sum = l.float_add(sum, self.centered_product(self.to_float(a), self.to_float(b)));
        }
        self.to_residue(self.center(sum))
    }
}

/// Numbers stay doubles, with a sign, from one end of a transform to the other.
///
/// A multiplier or a shortened number is at most about `p / 2` in size. The quotient of a product
/// is off by `1/2 + k/8` for an operand of `k p`, so `mul` leaves that many times `p`, and takes any
/// `k` up to 4. Two levels of butterflies then keep `k` below 2.2 going forward, with one number in
/// four shortened, and below 1 going back, with two.
#[derive(Clone, Copy)]
pub(crate) struct LazyFloating<L: FloatLanes> {
    lanes: L,
    integer: L::Vector,
    p: L::Floats,
    reciprocal: L::Floats,
}

impl<L: FloatLanes> LazyFloating<L> {
    #[inline(always)]
    fn center(self, a: L::Floats) -> L::Floats {
        let (l, units) = (self.lanes, self.lanes.float(UNITS));
        l.minus_product(a, l.float_sub(l.plus_product(units, a, self.reciprocal), units), self.p)
    }
}

impl<L: FloatLanes> Lazy<L> for LazyFloating<L> {
    const SHIFT: u32 = 0;
    const HAS_ROOM: bool = true;

    #[inline(always)]
    fn new(lanes: L, p: u64) -> Self {
        let (integer, p) = (lanes.splat(p), p as f64);
        Self { lanes, integer, p: lanes.float(p), reciprocal: lanes.float(1.0 / p) }
    }

    #[inline(always)]
    fn modulus(self) -> (L, L::Vector) {
        (self.lanes, self.integer)
    }

    #[inline(always)]
    fn mul(self, a: L::Vector, multiplier: L::Vector) -> L::Vector {
        let (l, a, b) = (self.lanes, self.lanes.as_floats(a), self.lanes.as_floats(multiplier));
        let rounded = l.float_mul(a, b);
        l.as_bits(l.float_sub(self.center(rounded), l.minus_product(rounded, a, b)))
    }

    #[inline(always)]
    fn enter(self, integer: L::Vector) -> L::Vector {
        self.lanes.as_bits(to_float(self.lanes, integer))
    }

    #[inline(always)]
    fn leave(self, a: L::Vector) -> L::Vector {
        to_residue(self.lanes, self.lanes.as_floats(a), self.integer)
    }

    #[inline(always)]
    fn shorten(self, a: L::Vector) -> L::Vector {
        self.lanes.as_bits(self.center(self.lanes.as_floats(a)))
    }

    #[inline(always)]
    fn multiplier(self, a: L::Vector) -> L::Vector {
        self.shorten(a)
    }

    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        let l = self.lanes;
        l.as_bits(l.float_add(l.as_floats(a), l.as_floats(b)))
    }

    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        let l = self.lanes;
        l.as_bits(l.float_sub(l.as_floats(a), l.as_floats(b)))
    }
}
