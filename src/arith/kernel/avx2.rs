//! AVX2 with FMA, BMI2 and PCLMULQDQ.

use std::arch::x86_64::*;

use super::arithmetic::{FloatLoop, InstructionSet};
use super::fma::{Floating, LazyFloating};
use super::lanes::{CarrylessLanes, FloatLanes, Lanes, instructions};
use super::narrow::{BinaryField, SmallPrime};
use super::scalar::Prime;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Avx2(());

impl InstructionSet for Avx2 {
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

impl Lanes for Avx2 {
    type Vector = __m256i;
    type Mask = __m256i;
    const COUNT: usize = 4;
    const SUMS: usize = 4;

    unsafe fn new() -> Self {
        Self(())
    }

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma,bmi2,pclmulqdq")]
        fn with_features<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `self` proves that the CPU has them.
        unsafe { with_features(work) }
    }

    instructions! {
        fn splat(self, word: u64) -> __m256i { _mm256_set1_epi64x(word as i64) }
        fn mask(self, count: usize) -> __m256i {
            _mm256_cmpgt_epi64(_mm256_set1_epi64x(count as i64), _mm256_setr_epi64x(0, 1, 2, 3))
        }
        fn unzip(self, level: u32, a: __m256i, b: __m256i) -> [__m256i; 2] {
            if level == 0 {
                [_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)]
            } else {
                [_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b)]
            }
        }
        fn repeat(self, from: &[u64], period: usize) -> __m256i {
            match period {
                2 => _mm256_broadcastsi128_si256(_mm_loadu_si128(from[..2].as_ptr().cast())),
                _ => self.read(from),
            }
        }
        fn interleave(self, a: __m256i, b: __m256i) -> [__m256i; 2] {
            let [even, odd] = self.unzip(0, a, b);
            self.unzip(1, even, odd)
        }
        fn deinterleave(self, a: __m256i, b: __m256i) -> [__m256i; 2] {
            let [low, high] = self.unzip(1, a, b);
            self.unzip(0, low, high)
        }
        fn add(self, a: __m256i, b: __m256i) -> __m256i { _mm256_add_epi64(a, b) }
        fn sub(self, a: __m256i, b: __m256i) -> __m256i { _mm256_sub_epi64(a, b) }
        fn and(self, a: __m256i, b: __m256i) -> __m256i { _mm256_and_si256(a, b) }
        fn xor(self, a: __m256i, b: __m256i) -> __m256i { _mm256_xor_si256(a, b) }
        fn shl(self, a: __m256i, bits: u32) -> __m256i { _mm256_sllv_epi64(a, self.splat(bits.into())) }
        fn shr(self, a: __m256i, bits: u32) -> __m256i { _mm256_srlv_epi64(a, self.splat(bits.into())) }
        fn mul32(self, a: __m256i, b: __m256i) -> __m256i { _mm256_mul_epu32(a, b) }
        fn lower(self, a: __m256i, bound: __m256i) -> __m256i {
            let less = self.as_floats(self.sub(a, bound));
            self.as_bits(_mm256_blendv_pd(less, self.as_floats(a), less))
        }
    }

    #[inline(always)]
    unsafe fn load(self, from: *const u64, mask: Option<__m256i>) -> __m256i {
        // SAFETY: `self` proves the instructions, and the caller vouches for the words.
        unsafe {
            match mask {
                Some(mask) => _mm256_maskload_epi64(from.cast(), mask),
                None => _mm256_loadu_si256(from.cast()),
            }
        }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u64, value: __m256i, count: usize) {
        // SAFETY: as in `load`. A masked store would be shorter, but is slow on AMD.
        unsafe {
            if count == 4 {
                return _mm256_storeu_si256(to.cast(), value);
            }
            let mut half = _mm256_castsi256_si128(value);
            if count >= 2 {
                _mm_storeu_si128(to.cast(), half);
                half = _mm256_extracti128_si256::<1>(value);
            }
            if count != 2 {
                *to.add(count - 1) = _mm_cvtsi128_si64(half) as u64;
            }
        }
    }
}

impl CarrylessLanes for Avx2 {
    instructions! {
        fn carryless(self, a: __m256i, b: __m256i) -> [__m256i; 2] {
            let (a0, a1) = (_mm256_castsi256_si128(a), _mm256_extracti128_si256::<1>(a));
            let (b0, b1) = (_mm256_castsi256_si128(b), _mm256_extracti128_si256::<1>(b));
            [
                _mm256_setr_m128i(_mm_clmulepi64_si128::<0>(a0, b0), _mm_clmulepi64_si128::<0>(a1, b1)),
                _mm256_setr_m128i(_mm_clmulepi64_si128::<17>(a0, b0), _mm_clmulepi64_si128::<17>(a1, b1)),
            ]
        }
    }
}

impl FloatLanes for Avx2 {
    type Floats = __m256d;

    instructions! {
        fn as_floats(self, bits: __m256i) -> __m256d { _mm256_castsi256_pd(bits) }
        fn as_bits(self, floats: __m256d) -> __m256i { _mm256_castpd_si256(floats) }
        fn float(self, value: f64) -> __m256d { _mm256_set1_pd(value) }
        fn float_add(self, a: __m256d, b: __m256d) -> __m256d { _mm256_add_pd(a, b) }
        fn float_sub(self, a: __m256d, b: __m256d) -> __m256d { _mm256_sub_pd(a, b) }
        fn float_mul(self, a: __m256d, b: __m256d) -> __m256d { _mm256_mul_pd(a, b) }
        fn plus_product(self, c: __m256d, a: __m256d, b: __m256d) -> __m256d { _mm256_fmadd_pd(a, b, c) }
        fn minus_product(self, c: __m256d, a: __m256d, b: __m256d) -> __m256d { _mm256_fnmadd_pd(a, b, c) }
    }
}
