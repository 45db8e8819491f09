//! Arithmetics that need no wide product: primes below 2^26, and binary fields.

use super::arithmetic::{Arithmetic, Modulo};
use super::carryless::BinaryModulus;
use super::lanes::{CarrylessLanes, Lanes};
use crate::arith::Modulus;

/// The part of an [`Arithmetic`] that is the same for each prime `self.p` on `self.lanes` whose
/// sums are `$parts` vectors that add without carries.
macro_rules! common_to_primes {
    ($lanes:ty, $parts:literal) => {
        type Lanes = $lanes;
        type Sum = [$crate::arith::kernel::arithmetic::Vector<Self>; $parts];

        #[inline(always)]
        fn lanes(self) -> $lanes {
            self.lanes
        }

        #[inline(always)]
        fn empty(self) -> Self::Sum {
            [self.lanes.splat(0); $parts]
        }

        #[inline(always)]
        fn merge(self, mut a: Self::Sum, b: Self::Sum) -> Self::Sum {
            for part in 0..$parts {
                a[part] = self.lanes.add(a[part], b[part]);
            }
            a
        }
    };
}

/// `add` and `sub` for a prime `self.p` below 2^62.
macro_rules! short_sums {
    ($vector:ty) => {
        #[inline(always)]
        fn add(self, a: $vector, b: $vector) -> $vector {
            self.lanes.lower(self.lanes.add(a, b), self.lanes.splat(self.p))
        }

        #[inline(always)]
        fn sub(self, a: $vector, b: $vector) -> $vector {
            self.add(a, self.lanes.sub(self.lanes.splat(self.p), b))
        }
    };
}
pub(super) use {common_to_primes, short_sums};

/// Brings a value below `4 p` below `p`.
#[inline(always)]
pub(super) fn lower_twice<L: Lanes>(lanes: L, value: L::Vector, p: u64) -> L::Vector {
    lanes.lower(lanes.lower(value, lanes.splat(2 * p)), lanes.splat(p))
}

/// A prime below 2^26: a product is one 32-bit multiplication, and a sum one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SmallPrime<L> {
    lanes: L,
    p: u64,
    /// 2^32 modulo `p`.
    wrap: u64,
    /// `1 / p` and `wrap / p`, times 2^32.
    quotients: [u64; 2],
    /// The shift that leaves 32 bits of a sum of [`FEW_PRODUCTS`], and the one after the product
    /// with `reciprocal`, which is two to the sum of both over `p`.
    shifts: [u32; 2],
    reciprocal: u64,
}

/// A sum of so few products is below `4 p^2`, and its leading bits give its quotient within one.
const FEW_PRODUCTS: usize = 4;

impl<L: Lanes> Modulo<L> for SmallPrime<L> {
    fn new(lanes: L, modulus: &Modulus) -> Self {
        let p = modulus.get();
        let (wrap, bits) = ((1 << 32) % p, p.ilog2() + 1);
        let (quotients, first) = ([(1 << 32) / p, (wrap << 32) / p], (2 * bits).saturating_sub(30));
        let (shifts, reciprocal) = ([first, 30 + bits - first], (1 << (30 + bits)) / p);
        Self { lanes, p, wrap, quotients, shifts, reciprocal }
    }
}

impl<L: Lanes> Arithmetic for SmallPrime<L> {
    const CAPACITY: usize = 4096;
    const SUMS: usize = L::SUMS;

    common_to_primes!(L, 1);
    short_sums!(L::Vector);

    #[inline(always)]
    fn add_product(self, [sum]: Self::Sum, a: L::Vector, b: L::Vector) -> Self::Sum {
        [self.lanes.add(sum, self.lanes.mul32(a, b))]
    }

    /// Folds the high half down, and subtracts an estimated quotient that is short by at most 2.
    #[inline(always)]
    fn reduce(self, [sum]: Self::Sum, products: usize) -> L::Vector {
        let (l, p) = (self.lanes, self.lanes.splat(self.p));
        if products <= FEW_PRODUCTS {
            let scaled = l.mul32(l.shr(sum, self.shifts[0]), l.splat(self.reciprocal));
            return l.lower(l.sub(sum, l.mul32(l.shr(scaled, self.shifts[1]), p)), p);
        }
        let (low, high) = (l.and(sum, l.splat(u32::MAX.into())), l.shr(sum, 32));
        let folded = l.add(low, l.mul32(high, l.splat(self.wrap)));
        let [of_low, of_high] = self.quotients;
        let quotient =
            l.shr(l.add(l.mul32(sum, l.splat(of_low)), l.mul32(high, l.splat(of_high))), 32);
        lower_twice(l, l.sub(folded, l.mul32(quotient, p)), self.p)
    }
}

/// GF(2^k), reduced as in [`BinaryModulus::reduce`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BinaryField<L> {
    lanes: L,
    modulus: BinaryModulus,
}

impl<L: CarrylessLanes> Modulo<L, BinaryModulus> for BinaryField<L> {
    fn new(lanes: L, modulus: &BinaryModulus) -> Self {
        Self { lanes, modulus: *modulus }
    }
}

impl<L: CarrylessLanes> BinaryField<L> {
    /// The low and the high words of the products.
    #[inline(always)]
    fn product(self, a: L::Vector, b: L::Vector) -> [L::Vector; 2] {
        self.align(self.lanes.carryless(a, b))
    }

    #[inline(always)]
    fn reduce_shifted(self, [low, high]: [L::Vector; 2]) -> L::Vector {
        let (l, BinaryModulus { shift, tail, reciprocal, .. }) = (self.lanes, self.modulus);
        let quotient = l.xor(high, self.product(high, l.splat(reciprocal))[1]);
        l.shr(l.xor(low, self.product(quotient, l.splat(tail))[0]), shift)
    }
}

impl<L: CarrylessLanes> Arithmetic for BinaryField<L> {
    type Lanes = L;
    type Sum = [L::Vector; 2];
    const CAPACITY: usize = usize::MAX / 2;
    const SUMS: usize = 4;

    #[inline(always)]
    fn lanes(self) -> L {
        self.lanes
    }

    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.xor(a, b)
    }

    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.xor(a, b)
    }

    #[inline(always)]
    fn empty(self) -> Self::Sum {
        [self.lanes.splat(0); 2]
    }

    #[inline(always)]
    fn add_product(self, sum: Self::Sum, a: L::Vector, b: L::Vector) -> Self::Sum {
        self.merge(sum, self.lanes.carryless(a, b))
    }

    #[inline(always)]
    fn merge(self, a: Self::Sum, b: Self::Sum) -> Self::Sum {
        [self.add(a[0], b[0]), self.add(a[1], b[1])]
    }

    #[inline(always)]
    fn align(self, [even, odd]: Self::Sum) -> Self::Sum {
        self.lanes.unzip(0, even, odd)
    }

    #[inline(always)]
    fn reduce(self, [low, high]: Self::Sum, _: usize) -> L::Vector {
        let (l, shift) = (self.lanes, self.modulus.shift);
        self.reduce_shifted([l.shl(low, shift), l.xor(l.shl(high, shift), l.shr(low, 64 - shift))])
    }

    #[inline(always)]
    fn mul(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.reduce_shifted(self.product(a, self.lanes.shl(b, self.modulus.shift)))
    }
}
