//! NEON with PMULL.
//!
//! A vector is two registers. Of the 32 that there are, that leaves as many vectors as AVX2 has, so
//! the same tiles fit; and one shuffle then feeds two 32-bit multiplications.

use std::arch::aarch64::*;

use super::arithmetic::{FloatLoop, InstructionSet};
use super::fma::{Floating, LazyFloating};
use super::lanes::{CarrylessLanes, FloatLanes, Lanes, instructions};
use super::narrow::{BinaryField, SmallPrime};
use super::scalar::Prime;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Neon(());

type Words = [uint64x2_t; 2];
type Doubles = [float64x2_t; 2];

/// An instruction on the low registers of its operands, and on the high ones.
macro_rules! both {
    ($instruction:ident($($operand:expr),*)) => {
        [$instruction($($operand[0]),*), $instruction($($operand[1]),*)]
    };
}

impl InstructionSet for Neon {
    type SmallPrime = SmallPrime<Self>;
    type MediumPrime = Floating<Self>;
    type LargePrime = Prime<false>;
    type Binary = BinaryField<Self>;
    type Lazy = LazyFloating<Self>;

    #[inline(always)]
    fn on_floats<T: FloatLoop>(self, body: T) -> Option<T::Output> {
        Some(body.run(self))
    }
}

impl Lanes for Neon {
    type Vector = Words;
    /// The number of lanes, since NEON has no masked load.
    type Mask = usize;
    const COUNT: usize = 4;
    const SUMS: usize = 4;

    unsafe fn new() -> Self {
        Self(())
    }

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "neon,aes")]
        fn with_features<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `self` proves that the CPU has them.
        unsafe { with_features(work) }
    }

    instructions! {
        fn splat(self, word: u64) -> Words { [vdupq_n_u64(word); 2] }
        fn mask(self, count: usize) -> usize { count }
        fn unzip(self, level: u32, a: Words, b: Words) -> [Words; 2] {
            if level == 0 {
                [both!(vzip1q_u64(a, b)), both!(vzip2q_u64(a, b))]
            } else {
                [[a[0], b[0]], [a[1], b[1]]]
            }
        }
        fn repeat(self, from: &[u64], period: usize) -> Words {
            match period {
                2 => [vld1q_u64(from[..2].as_ptr()); 2],
                _ => self.read(from),
            }
        }
        fn interleave(self, a: Words, b: Words) -> [Words; 2] {
            let [even, odd] = self.unzip(0, a, b);
            self.unzip(1, even, odd)
        }
        fn deinterleave(self, a: Words, b: Words) -> [Words; 2] {
            let [low, high] = self.unzip(1, a, b);
            self.unzip(0, low, high)
        }
        fn add(self, a: Words, b: Words) -> Words { both!(vaddq_u64(a, b)) }
        fn sub(self, a: Words, b: Words) -> Words { both!(vsubq_u64(a, b)) }
        fn and(self, a: Words, b: Words) -> Words { both!(vandq_u64(a, b)) }
        fn xor(self, a: Words, b: Words) -> Words { both!(veorq_u64(a, b)) }
        fn shl(self, a: Words, bits: u32) -> Words {
            both!(vshlq_u64(a, [vdupq_n_s64(bits.into()); 2]))
        }
        fn shr(self, a: Words, bits: u32) -> Words {
            both!(vshlq_u64(a, [vdupq_n_s64(-i64::from(bits)); 2]))
        }
        fn mul32(self, a: Words, b: Words) -> Words {
            let (a, b) = (both!(vreinterpretq_u32_u64(a)), both!(vreinterpretq_u32_u64(b)));
            let (a, b) = (vuzp1q_u32(a[0], a[1]), vuzp1q_u32(b[0], b[1]));
            [vmull_u32(vget_low_u32(a), vget_low_u32(b)), vmull_high_u32(a, b)]
        }
        fn lower(self, a: Words, bound: Words) -> Words {
            let (is_below, less) = (both!(vcltq_u64(a, bound)), self.sub(a, bound));
            both!(vbslq_u64(is_below, a, less))
        }
    }

    #[inline(always)]
    unsafe fn load(self, from: *const u64, mask: Option<usize>) -> Words {
        // SAFETY: `self` proves the instructions, and the caller vouches for the words.
        unsafe {
            let zero = vdupq_n_u64(0);
            match mask {
                Some(1) => [vsetq_lane_u64::<0>(*from, zero), zero],
                Some(2) => [vld1q_u64(from), zero],
                Some(3) => [vld1q_u64(from), vsetq_lane_u64::<0>(*from.add(2), zero)],
                _ => [vld1q_u64(from), vld1q_u64(from.add(2))],
            }
        }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u64, [low, high]: Words, count: usize) {
        // SAFETY: as in `load`.
        unsafe {
            match count {
                1 => *to = vgetq_lane_u64::<0>(low),
                _ => vst1q_u64(to, low),
            }
            match count {
                3 => *to.add(2) = vgetq_lane_u64::<0>(high),
                4 => vst1q_u64(to.add(2), high),
                _ => {}
            }
        }
    }
}

/// The products of the first lanes and of the second. Its intrinsics are inlined only into a
/// function that names their feature.
#[inline]
#[target_feature(enable = "neon,aes")]
fn carryless(a: uint64x2_t, b: uint64x2_t) -> [uint64x2_t; 2] {
    let first = vmull_p64(vgetq_lane_u64::<0>(a), vgetq_lane_u64::<0>(b));
    let second = vmull_high_p64(vreinterpretq_p64_u64(a), vreinterpretq_p64_u64(b));
    [vreinterpretq_u64_p128(first), vreinterpretq_u64_p128(second)]
}

impl CarrylessLanes for Neon {
    instructions! {
        fn carryless(self, a: Words, b: Words) -> [Words; 2] {
            let [low, high] = both!(carryless(a, b));
            [[low[0], high[0]], [low[1], high[1]]]
        }
    }
}

impl FloatLanes for Neon {
    type Floats = Doubles;

    instructions! {
        fn as_floats(self, bits: Words) -> Doubles { both!(vreinterpretq_f64_u64(bits)) }
        fn as_bits(self, floats: Doubles) -> Words { both!(vreinterpretq_u64_f64(floats)) }
        fn float(self, value: f64) -> Doubles { [vdupq_n_f64(value); 2] }
        fn float_add(self, a: Doubles, b: Doubles) -> Doubles { both!(vaddq_f64(a, b)) }
        fn float_sub(self, a: Doubles, b: Doubles) -> Doubles { both!(vsubq_f64(a, b)) }
        fn float_mul(self, a: Doubles, b: Doubles) -> Doubles { both!(vmulq_f64(a, b)) }
        fn plus_product(self, c: Doubles, a: Doubles, b: Doubles) -> Doubles {
            both!(vfmaq_f64(c, a, b))
        }
        fn minus_product(self, c: Doubles, a: Doubles, b: Doubles) -> Doubles {
            both!(vfmsq_f64(c, a, b))
        }
    }
}
