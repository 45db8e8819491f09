//! AVX-512 F, DQ, VL and BW with IFMA and VPCLMULQDQ.

use std::arch::x86_64::*;

use super::arithmetic::{DigitLoop, InstructionSet};
use super::ifma::{LazyDigit, OneDigit, TwoDigits};
use super::lanes::{CarrylessLanes, DigitLanes, Lanes, instructions};
use super::narrow::{BinaryField, SmallPrime};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Avx512(());

impl InstructionSet for Avx512 {
    type SmallPrime = SmallPrime<Self>;
    type MediumPrime = OneDigit<Self>;
    type LargePrime = TwoDigits<Self>;
    type Binary = BinaryField<Self>;
    type Lazy = LazyDigit<Self>;

    #[inline(always)]
    fn on_digits<T: DigitLoop>(self, body: T) -> Option<T::Output> {
        Some(body.run(self))
    }
}

impl Lanes for Avx512 {
    type Vector = __m512i;
    type Mask = __mmask8;
    const COUNT: usize = 8;
    const SUMS: usize = 8;

    unsafe fn new() -> Self {
        Self(())
    }

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx512f,avx512dq,avx512vl,avx512bw,avx512ifma,vpclmulqdq,bmi2")]
        fn with_features<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `self` proves that the CPU has them.
        unsafe { with_features(work) }
    }

    instructions! {
        fn splat(self, word: u64) -> __m512i { _mm512_set1_epi64(word as i64) }
        fn mask(self, count: usize) -> __mmask8 { _bzhi_u32(0xff, count as u32) as u8 }
        fn unzip(self, level: u32, a: __m512i, b: __m512i) -> [__m512i; 2] {
            if level == 0 {
                [_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b)]
            } else {
                [_mm512_shuffle_i64x2::<0x88>(a, b), _mm512_shuffle_i64x2::<0xdd>(a, b)]
            }
        }
        fn repeat(self, from: &[u64], period: usize) -> __m512i {
            match period {
                2 => _mm512_broadcast_i64x2(_mm_loadu_si128(from[..2].as_ptr().cast())),
                4 => _mm512_broadcast_i64x4(_mm256_loadu_si256(from[..4].as_ptr().cast())),
                _ => self.read(from),
            }
        }
        fn interleave(self, a: __m512i, b: __m512i) -> [__m512i; 2] {
            let low = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
            let high = _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15);
            [_mm512_permutex2var_epi64(a, low, b), _mm512_permutex2var_epi64(a, high, b)]
        }
        fn deinterleave(self, a: __m512i, b: __m512i) -> [__m512i; 2] {
            let even = _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14);
            let odd = _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15);
            [_mm512_permutex2var_epi64(a, even, b), _mm512_permutex2var_epi64(a, odd, b)]
        }
        fn add(self, a: __m512i, b: __m512i) -> __m512i { _mm512_add_epi64(a, b) }
        fn sub(self, a: __m512i, b: __m512i) -> __m512i { _mm512_sub_epi64(a, b) }
        fn and(self, a: __m512i, b: __m512i) -> __m512i { _mm512_and_si512(a, b) }
        fn xor(self, a: __m512i, b: __m512i) -> __m512i { _mm512_xor_si512(a, b) }
        fn shl(self, a: __m512i, bits: u32) -> __m512i { _mm512_sllv_epi64(a, self.splat(bits.into())) }
        fn shr(self, a: __m512i, bits: u32) -> __m512i { _mm512_srlv_epi64(a, self.splat(bits.into())) }
        fn mul32(self, a: __m512i, b: __m512i) -> __m512i { _mm512_mul_epu32(a, b) }
        fn lower(self, a: __m512i, bound: __m512i) -> __m512i { _mm512_min_epu64(a, self.sub(a, bound)) }
    }

    #[inline(always)]
    unsafe fn load(self, from: *const u64, mask: Option<__mmask8>) -> __m512i {
        // SAFETY: `self` proves the instructions, and the caller vouches for the words.
        unsafe {
            match mask {
                Some(mask) => _mm512_maskz_loadu_epi64(mask, from.cast()),
                None => _mm512_loadu_epi64(from.cast()),
            }
        }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u64, value: __m512i, count: usize) {
        // SAFETY: as in `load`. A later load can take its value from an unmasked store at once.
        unsafe {
            if count == 8 {
                _mm512_storeu_epi64(to.cast(), value);
            } else {
                _mm512_mask_storeu_epi64(to.cast(), self.mask(count), value);
            }
        }
    }
}

impl CarrylessLanes for Avx512 {
    instructions! {
        fn carryless(self, a: __m512i, b: __m512i) -> [__m512i; 2] {
            [_mm512_clmulepi64_epi128::<0>(a, b), _mm512_clmulepi64_epi128::<17>(a, b)]
        }
    }
}

impl DigitLanes for Avx512 {
    type Flags = __mmask8;

    instructions! {
        fn plus_low(self, c: __m512i, a: __m512i, b: __m512i) -> __m512i { _mm512_madd52lo_epu64(c, a, b) }
        fn plus_high(self, c: __m512i, a: __m512i, b: __m512i) -> __m512i { _mm512_madd52hi_epu64(c, a, b) }
        fn less(self, a: __m512i, b: __m512i) -> __mmask8 { _mm512_cmplt_epu64_mask(a, b) }
        fn add_where(self, mask: __mmask8, a: __m512i, b: __m512i) -> __m512i {
            _mm512_mask_add_epi64(a, mask, a, b)
        }
    }
}
