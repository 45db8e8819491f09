//! Vectors of words: what each instruction set has, and what only some have.
//!
//! Each method is `inline(always)`, so that it takes on the CPU features of [`Lanes::enter`].

use std::fmt::Debug;
use std::ops::{BitAnd, Not};

/// A vector type. A value of `Self` is proof that the CPU has the instructions.
pub(crate) trait Lanes: Copy + Debug + Eq {
    type Vector: Copy;
    type Mask: Copy;
    const COUNT: usize;
    /// How many sums of one or two vectors to keep in registers: 2, 4 or 8.
    const SUMS: usize;

    /// # Safety
    /// The CPU has the instructions.
    unsafe fn new() -> Self;

    /// Runs `work`, which must be `#[inline(always)]`, with the instructions switched on.
    fn enter<T>(self, work: impl FnOnce() -> T) -> T;

    fn splat(self, word: u64) -> Self::Vector;
    /// Selects the first `count` lanes, for `count` in `1..=COUNT`.
    fn mask(self, count: usize) -> Self::Mask;

    /// Lanes outside a mask read as zero.
    ///
    /// # Safety
    /// The selected words, all of them without a mask, must be readable.
    unsafe fn load(self, from: *const u64, mask: Option<Self::Mask>) -> Self::Vector;

    /// # Safety
    /// `count` words, which is in `1..=COUNT`, must be writable.
    unsafe fn store(self, to: *mut u64, value: Self::Vector, count: usize);

    /// The first `COUNT` words.
    #[inline(always)]
    fn read(self, from: &[u64]) -> Self::Vector {
        // SAFETY: the slice has that many.
        unsafe { self.load(from[..Self::COUNT].as_ptr(), None) }
    }

    #[inline(always)]
    fn write(self, to: &mut [u64], value: Self::Vector) {
        // SAFETY: the slice has that many words.
        unsafe { self.store(to[..Self::COUNT].as_mut_ptr(), value, Self::COUNT) }
    }

    /// Lane `i` is `from[i % period]`, for a power of two `period` above 1.
    fn repeat(self, from: &[u64], period: usize) -> Self::Vector;
    /// The even and the odd lanes of both vectors at level 0; of pairs of lanes at higher levels.
    /// Adding the two at each level in turn takes `COUNT` vectors to the vector of their totals.
    fn unzip(self, level: u32, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
    /// `a0 b0 a1 b1 ...` in two halves.
    fn interleave(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
    /// The inverse of `interleave`.
    fn deinterleave(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];

    /// Sums and differences wrap.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// A shift by 64 bits gives zero.
    fn shl(self, a: Self::Vector, bits: u32) -> Self::Vector;
    fn shr(self, a: Self::Vector, bits: u32) -> Self::Vector;
    /// The product of the low halves.
    fn mul32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a - bound` unless that is negative, for numbers below 2^63.
    fn lower(self, a: Self::Vector, bound: Self::Vector) -> Self::Vector;
}

/// Lanes that multiply without carries.
pub(crate) trait CarrylessLanes: Lanes {
    /// The 128-bit products of the even lanes, and those of the odd lanes.
    fn carryless(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
}

/// Lanes that hold doubles too, with a fused multiply-add.
pub(crate) trait FloatLanes: Lanes {
    type Floats: Copy;

    fn as_floats(self, bits: Self::Vector) -> Self::Floats;
    fn as_bits(self, floats: Self::Floats) -> Self::Vector;
    fn float(self, value: f64) -> Self::Floats;
    fn float_add(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    fn float_sub(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    fn float_mul(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    /// `c + a * b`, rounded once.
    fn plus_product(self, c: Self::Floats, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    /// `c - a * b`, rounded once.
    fn minus_product(self, c: Self::Floats, a: Self::Floats, b: Self::Floats) -> Self::Floats;
}

/// Lanes that multiply digits of 52 bits.
pub(crate) trait DigitLanes: Lanes {
    /// A truth value for each lane.
    type Flags: Copy + BitAnd<Output = Self::Flags> + Not<Output = Self::Flags>;

    /// `c` plus the low 52 bits of the product of the low 52 bits of `a` and `b`.
    fn plus_low(self, c: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `c` plus the high 52 bits of that product.
    fn plus_high(self, c: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn less(self, a: Self::Vector, b: Self::Vector) -> Self::Flags;
    /// `a + b` in the lanes of `flags`, and `a` in the others.
    fn add_where(self, flags: Self::Flags, a: Self::Vector, b: Self::Vector) -> Self::Vector;
}

/// Methods of [`Lanes`] whose bodies are intrinsics that touch no memory, or only a slice that
/// they have cut to their width.
macro_rules! instructions {
    ($(fn $name:ident($this:ident, $($arg:tt: $type:ty),*) -> $out:ty $body:block)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe)]
        fn $name($this, $($arg: $type),*) -> $out {
            // SAFETY: `self` proves that the CPU has these instructions.
            unsafe { $body }
        }
    )*};
}
pub(super) use instructions;

/// One word, for any CPU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Single;

impl Lanes for Single {
    type Vector = u64;
    type Mask = ();
    const COUNT: usize = 1;
    const SUMS: usize = 2;

    unsafe fn new() -> Self {
        Self
    }

    #[inline(never)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn mask(self, _: usize) {}

    #[inline(always)]
    unsafe fn load(self, from: *const u64, _: Option<()>) -> u64 {
        // SAFETY: a mask selects at least one word, which the caller vouches for.
        unsafe { *from }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u64, value: u64, _: usize) {
        // SAFETY: the caller vouches for one word.
        unsafe { *to = value }
    }

    instructions! {
        fn splat(self, word: u64) -> u64 { word }
        fn repeat(self, from: &[u64], _: usize) -> u64 { from[0] }
        fn unzip(self, _: u32, a: u64, b: u64) -> [u64; 2] { [a, b] }
        fn interleave(self, a: u64, b: u64) -> [u64; 2] { [a, b] }
        fn deinterleave(self, a: u64, b: u64) -> [u64; 2] { [a, b] }
        fn add(self, a: u64, b: u64) -> u64 { a.wrapping_add(b) }
        fn sub(self, a: u64, b: u64) -> u64 { a.wrapping_sub(b) }
        fn and(self, a: u64, b: u64) -> u64 { a & b }
        fn xor(self, a: u64, b: u64) -> u64 { a ^ b }
        fn shl(self, a: u64, bits: u32) -> u64 { a.unbounded_shl(bits) }
        fn shr(self, a: u64, bits: u32) -> u64 { a.unbounded_shr(bits) }
        fn mul32(self, a: u64, b: u64) -> u64 { u64::from(a as u32) * u64::from(b as u32) }
        fn lower(self, a: u64, bound: u64) -> u64 { a.min(a.wrapping_sub(bound)) }
    }
}
