//! Arithmetic of a field in each lane of a vector, and the instruction sets that choose among such.

use std::fmt::Debug;

use super::carryless::BinaryModulus;
use super::lanes::{DigitLanes, FloatLanes, Lanes};
use crate::arith::Modulus;

pub(crate) type Vector<A> = <<A as Arithmetic>::Lanes as Lanes>::Vector;

/// A field whose elements are words, in each lane. Results are fully reduced.
pub(crate) trait Arithmetic: Copy + Debug + Eq {
    type Lanes: Lanes;
    /// Unreduced sums of products.
    type Sum: Copy + AsMut<[Vector<Self>]>;
    /// How many products a sum can hold, counting each lane that is merged into it.
    const CAPACITY: usize;
    /// How many sums fit the registers and hide the latency of a product: 2, 4 or 8.
    const SUMS: usize;

    fn lanes(self) -> Self::Lanes;
    fn add(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    fn sub(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;

    fn empty(self) -> Self::Sum;
    fn add_product(self, sum: Self::Sum, a: Vector<Self>, b: Vector<Self>) -> Self::Sum;
    fn merge(self, a: Self::Sum, b: Self::Sum) -> Self::Sum;

    /// Puts all parts of each lane's sum in that lane, as `reduce` and `unzip` need.
    #[inline(always)]
    fn align(self, sum: Self::Sum) -> Self::Sum {
        sum
    }

    /// The value of an aligned sum of exactly `products` products.
    fn reduce(self, sum: Self::Sum, products: usize) -> Vector<Self>;

    #[inline(always)]
    fn mul(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self> {
        self.reduce(self.align(self.add_product(self.empty(), a, b)), 1)
    }

    #[inline(always)]
    fn three_products(self, [a, b, c]: [[Vector<Self>; 2]; 3]) -> Vector<Self> {
        const { assert!(Self::CAPACITY >= 3) };
        let sum = self.add_product(self.add_product(self.empty(), a[0], a[1]), b[0], b[1]);
        self.reduce(self.align(self.add_product(sum, c[0], c[1])), 3)
    }

    /// The form in which `mul_prepared` takes a factor that is used many times.
    #[inline(always)]
    fn prepare(self, factor: u64) -> Vector<Self> {
        self.lanes().splat(factor)
    }

    #[inline(always)]
    fn mul_prepared(self, a: Vector<Self>, factor: Vector<Self>) -> Vector<Self> {
        self.mul(a, factor)
    }
}

/// An arithmetic that can be made for a modulus `M` where the CPU has the lanes `L`.
pub(crate) trait Modulo<L, M = Modulus>: Arithmetic {
    fn new(lanes: L, modulus: &M) -> Self;
}

/// Arithmetic modulo an odd number `p` below 2^50, for transforms. Numbers have a form of the
/// kernel's own, and reduction is lazy: a short number has half the range that any may have.
///
/// The provided methods keep integers below `2p` and `4p` (Harvey, "Faster arithmetic for
/// number-theoretic transforms", 2014).
pub(crate) trait Lazy<L: Lanes>: Copy {
    /// `mul` divides by two to this power.
    const SHIFT: u32;
    /// Whether the first of two levels of butterflies may leave some sums unshortened.
    const HAS_ROOM: bool = false;

    fn new(lanes: L, p: u64) -> Self;
    /// The lanes, and `p` in each.
    fn modulus(self) -> (L, L::Vector);

    /// The short `a * multiplier / 2^SHIFT`.
    fn mul(self, a: L::Vector, multiplier: L::Vector) -> L::Vector;

    /// The number for an integer below 2^50, which is short if the integer is below `2p`.
    #[inline(always)]
    fn enter(self, integer: L::Vector) -> L::Vector {
        integer
    }

    /// The residue of a product or of a shortened number.
    #[inline(always)]
    fn leave(self, a: L::Vector) -> L::Vector {
        let (lanes, p) = self.modulus();
        lanes.lower(a, p)
    }

    #[inline(always)]
    fn shorten(self, a: L::Vector) -> L::Vector {
        let (lanes, p) = self.modulus();
        lanes.lower(a, lanes.add(p, p))
    }

    #[inline(always)]
    fn multiplier(self, a: L::Vector) -> L::Vector {
        self.leave(self.shorten(a))
    }

    /// Of short numbers, as is `sub`.
    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.modulus().0.add(a, b)
    }

    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        let (lanes, p) = self.modulus();
        lanes.sub(lanes.add(a, lanes.add(p, p)), b)
    }
}

/// Lanes, and the quickest arithmetic on them for each kind of modulus.
pub(crate) trait InstructionSet: Lanes {
    /// For primes below 2^26.
    type SmallPrime: Modulo<Self>;
    /// For odd primes below 2^50.
    type MediumPrime: Modulo<Self>;
    /// For odd word primes.
    type LargePrime: Modulo<Self>;
    type Binary: Modulo<Self, BinaryModulus>;
    type Lazy: Lazy<Self>;

    /// Runs `body` if these lanes multiply digits.
    #[inline(always)]
    fn on_digits<T: DigitLoop>(self, _body: T) -> Option<T::Output> {
        None
    }

    /// Runs `body` if doubles are the widest products that these lanes have.
    #[inline(always)]
    fn on_floats<T: FloatLoop>(self, _body: T) -> Option<T::Output> {
        None
    }
}

/// Work that can run on any arithmetic; `run` must be `#[inline(always)]`.
pub(super) trait FieldLoop {
    fn run<A: Arithmetic>(self, arithmetic: A);
}

/// Work that is compiled once for each instruction set; `run` must be `#[inline(always)]`.
pub(crate) trait VectorLoop {
    type Output;
    fn run<L: InstructionSet>(self, lanes: L) -> Self::Output;
}

/// As [`VectorLoop`], for only the instruction sets that multiply digits.
pub(crate) trait DigitLoop {
    type Output;
    fn run<L: DigitLanes>(self, lanes: L) -> Self::Output;
}

/// As [`VectorLoop`], for only the instruction sets that multiply in doubles.
pub(crate) trait FloatLoop {
    type Output;
    fn run<L: FloatLanes>(self, lanes: L) -> Self::Output;
}
