//! The vector types of x86-64, and the entry points that switch their instructions on.

use std::arch::x86_64::*;

use super::lanes::{Arithmetic, Job, Lanes};

#[target_feature(enable = "avx2,fma,bmi2,pclmulqdq")]
pub(super) fn on_avx2<A: Arithmetic<Lanes = Avx2>>(constants: &A::Constants, job: impl Job) {
    job.run(A::new(Avx2(()), constants));
}

#[target_feature(enable = "avx512f,avx512dq,avx512vl,avx512bw,avx512ifma,vpclmulqdq,bmi2")]
pub(super) fn on_avx512<A: Arithmetic<Lanes = Avx512>>(constants: &A::Constants, job: impl Job) {
    job.run(A::new(Avx512(()), constants));
}

/// Only [`on_avx2`] makes one.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

/// Only [`on_avx512`] makes one.
#[derive(Clone, Copy)]
pub(super) struct Avx512(());

/// Methods of a proof type whose bodies are intrinsics that touch no memory.
macro_rules! instructions {
    ($($(#[$doc:meta])* $vis:vis fn $name:ident($this:ident, $($arg:ident: $type:ty),*) -> $out:ty $body:block)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        $vis fn $name($this, $($arg: $type),*) -> $out {
            // SAFETY: `self` proves that the CPU has these instructions.
            unsafe { $body }
        }
    )*};
}

/// Operations on 64-bit lanes that both vector widths have. Sums and differences wrap.
pub(super) trait Integers: Lanes {
    /// How many sums of one or two vectors to keep in registers.
    const SUMS: usize;

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn shl(self, a: Self::Vector, bits: u32) -> Self::Vector;
    fn shr(self, a: Self::Vector, bits: u32) -> Self::Vector;
    /// The product of the low halves.
    fn mul32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a - bound` unless that is negative, for numbers below 2^63.
    fn lower(self, a: Self::Vector, bound: Self::Vector) -> Self::Vector;
    /// The 128-bit carry-less products of the even lanes, and those of the odd lanes.
    fn carryless(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
}

impl Lanes for Avx2 {
    type Vector = __m256i;
    type Mask = __m256i;
    const COUNT: usize = 4;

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

impl Integers for Avx2 {
    const SUMS: usize = 4;

    instructions! {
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

impl Avx2 {
    instructions! {
        pub fn as_floats(self, bits: __m256i) -> __m256d { _mm256_castsi256_pd(bits) }
        pub fn as_bits(self, floats: __m256d) -> __m256i { _mm256_castpd_si256(floats) }
        pub fn float(self, value: f64) -> __m256d { _mm256_set1_pd(value) }
        pub fn float_add(self, a: __m256d, b: __m256d) -> __m256d { _mm256_add_pd(a, b) }
        pub fn float_sub(self, a: __m256d, b: __m256d) -> __m256d { _mm256_sub_pd(a, b) }
        pub fn float_mul(self, a: __m256d, b: __m256d) -> __m256d { _mm256_mul_pd(a, b) }
        /// `c + a * b`, rounded once.
        pub fn plus_product(self, c: __m256d, a: __m256d, b: __m256d) -> __m256d { _mm256_fmadd_pd(a, b, c) }
        /// `c - a * b`, rounded once.
        pub fn minus_product(self, c: __m256d, a: __m256d, b: __m256d) -> __m256d { _mm256_fnmadd_pd(a, b, c) }
    }
}

impl Lanes for Avx512 {
    type Vector = __m512i;
    type Mask = __mmask8;
    const COUNT: usize = 8;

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

impl Integers for Avx512 {
    const SUMS: usize = 8;

    instructions! {
        fn add(self, a: __m512i, b: __m512i) -> __m512i { _mm512_add_epi64(a, b) }
        fn sub(self, a: __m512i, b: __m512i) -> __m512i { _mm512_sub_epi64(a, b) }
        fn and(self, a: __m512i, b: __m512i) -> __m512i { _mm512_and_si512(a, b) }
        fn xor(self, a: __m512i, b: __m512i) -> __m512i { _mm512_xor_si512(a, b) }
        fn shl(self, a: __m512i, bits: u32) -> __m512i { _mm512_sllv_epi64(a, self.splat(bits.into())) }
        fn shr(self, a: __m512i, bits: u32) -> __m512i { _mm512_srlv_epi64(a, self.splat(bits.into())) }
        fn mul32(self, a: __m512i, b: __m512i) -> __m512i { _mm512_mul_epu32(a, b) }
        fn lower(self, a: __m512i, bound: __m512i) -> __m512i { _mm512_min_epu64(a, self.sub(a, bound)) }
        fn carryless(self, a: __m512i, b: __m512i) -> [__m512i; 2] {
            [_mm512_clmulepi64_epi128::<0>(a, b), _mm512_clmulepi64_epi128::<17>(a, b)]
        }
    }
}

impl Avx512 {
    instructions! {
        /// `c` plus the low 52 bits of the product of the low 52 bits of `a` and `b`.
        pub fn plus_low(self, c: __m512i, a: __m512i, b: __m512i) -> __m512i { _mm512_madd52lo_epu64(c, a, b) }
        /// `c` plus the high 52 bits of that product.
        pub fn plus_high(self, c: __m512i, a: __m512i, b: __m512i) -> __m512i { _mm512_madd52hi_epu64(c, a, b) }
        pub fn less(self, a: __m512i, b: __m512i) -> __mmask8 { _mm512_cmplt_epu64_mask(a, b) }
        /// `a + b` in the lanes of `mask`, and `a` in the others.
        pub fn add_where(self, mask: __mmask8, a: __m512i, b: __m512i) -> __m512i {
            _mm512_mask_add_epi64(a, mask, a, b)
        }
    }
}
