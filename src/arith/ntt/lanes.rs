//! Arithmetic modulo an odd number below 2^50, on as many residues as a register holds.
//!
//! A value of a type here is proof that the CPU has its instructions. Reduction is lazy: values
//! stay below `4p` (Harvey, "Faster arithmetic for number-theoretic transforms", 2014).
#![allow(unsafe_code)]

use crate::arith::kernel::Kernel;

pub(in crate::arith) trait Lanes: Copy {
    type Vector: Copy;
    const WIDTH: usize;
    /// `mul` divides by two to this power.
    const SHIFT: u32;

    /// The same instructions with another modulus.
    fn modulo(self, p: u64) -> Self;
    fn splat(self, a: u64) -> Self::Vector;
    fn load(self, from: &[u64]) -> Self::Vector;
    fn store(self, to: &mut [u64], a: Self::Vector);
    /// Lane `i` is `from[i % period]`, for a power of two `period`.
    fn repeat(self, from: &[u64], period: usize) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a - bound` if that is not negative, else `a`.
    fn fold(self, a: Self::Vector, bound: Self::Vector) -> Self::Vector;
    /// `a * b / 2^SHIFT` in `0..2p`, for `b < p` and `a` below `4p` or 2^50.
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a0 b0 a1 b1 ...` in two halves.
    fn zip(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    fn unzip(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
}

/// Work that is compiled once for each kernel; `run` must be `#[inline(always)]`.
pub(in crate::arith) trait Task {
    type Output;
    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

pub(in crate::arith) fn dispatch<T: Task>(kernel: Kernel, task: T) -> T::Output {
    match kernel.min(Kernel::best()) {
        // SAFETY: the kernel is at most the best that this CPU has.
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx512 => unsafe { x86::run_ifma(task) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx2 => unsafe { x86::run_fma(task) },
        _ => task.run(Scalar { p: 1, inverse: 1 }),
    }
}

/// The inverse of the odd `a` modulo 2^64.
#[inline]
pub(crate) fn wrapping_inverse(a: u64) -> u64 {
    // The seed is right to five bits, and each Newton step doubles that.
    (0..4).fold(a.wrapping_mul(3) ^ 2, |x, _| x.wrapping_mul(2u64.wrapping_sub(a.wrapping_mul(x))))
}

#[derive(Clone, Copy)]
struct Scalar {
    p: u64,
    inverse: u64,
}

/// Defines methods that must be inlined into the function that enables their instructions.
macro_rules! inlined {
    ($(fn $name:ident($this:ident $(, $arg:ident: $type:ty)*) $(-> $out:ty)? $body:block)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe)]
        fn $name($this $(, $arg: $type)*) $(-> $out)? {
            // SAFETY: `self` proves the instructions, and each access slices to its width first.
            unsafe { $body }
        }
    )*};
}

impl Lanes for Scalar {
    type Vector = u64;
    const WIDTH: usize = 1;
    const SHIFT: u32 = 64;

    inlined! {
        fn modulo(self, p: u64) -> Self { Self { p, inverse: wrapping_inverse(p) } }
        fn splat(self, a: u64) -> u64 { a }
        fn load(self, from: &[u64]) -> u64 { from[0] }
        fn store(self, to: &mut [u64], a: u64) { to[0] = a }
        fn repeat(self, from: &[u64], _period: usize) -> u64 { from[0] }
        fn add(self, a: u64, b: u64) -> u64 { a.wrapping_add(b) }
        fn sub(self, a: u64, b: u64) -> u64 { a.wrapping_sub(b) }
        fn fold(self, a: u64, bound: u64) -> u64 { a.min(a.wrapping_sub(bound)) }
        fn mul(self, a: u64, b: u64) -> u64 {
            let high = |a: u64, b: u64| ((u128::from(a) * u128::from(b)) >> 64) as u64;
            high(a, b) + self.p - high(a.wrapping_mul(b.wrapping_mul(self.inverse)), self.p)
        }
        fn zip(self, a: u64, b: u64) -> (u64, u64) { (a, b) }
        fn unzip(self, a: u64, b: u64) -> (u64, u64) { (a, b) }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Lanes, Task, wrapping_inverse};

    #[target_feature(enable = "avx512f,avx512dq,avx512vl,avx512bw,avx512ifma,bmi2")]
    pub fn run_ifma<T: Task>(task: T) -> T::Output {
        task.run(Ifma { p: _mm512_setzero_si512(), inverse: _mm512_setzero_si512() })
    }

    #[target_feature(enable = "avx2,fma,bmi2")]
    pub fn run_fma<T: Task>(task: T) -> T::Output {
        let zero = _mm256_setzero_pd();
        task.run(Fma { p: zero, reciprocal: zero, bound: _mm256_setzero_si256() })
    }

    /// Montgomery multiplication in 52 bits.
    #[derive(Clone, Copy)]
    struct Ifma {
        p: __m512i,
        inverse: __m512i,
    }

    impl Lanes for Ifma {
        type Vector = __m512i;
        const WIDTH: usize = 8;
        const SHIFT: u32 = 52;

        inlined! {
            fn modulo(self, p: u64) -> Self {
                Self { p: self.splat(p), inverse: self.splat(wrapping_inverse(p)) }
            }
            fn splat(self, a: u64) -> __m512i { _mm512_set1_epi64(a as i64) }
            fn load(self, from: &[u64]) -> __m512i { _mm512_loadu_si512(from[..8].as_ptr().cast()) }
            fn store(self, to: &mut [u64], a: __m512i) {
                _mm512_storeu_si512(to[..8].as_mut_ptr().cast(), a)
            }
            fn repeat(self, from: &[u64], period: usize) -> __m512i {
                match period {
                    2 => _mm512_broadcast_i64x2(_mm_loadu_si128(from[..2].as_ptr().cast())),
                    4 => _mm512_broadcast_i64x4(_mm256_loadu_si256(from[..4].as_ptr().cast())),
                    _ => self.load(from),
                }
            }
            fn add(self, a: __m512i, b: __m512i) -> __m512i { _mm512_add_epi64(a, b) }
            fn sub(self, a: __m512i, b: __m512i) -> __m512i { _mm512_sub_epi64(a, b) }
            fn fold(self, a: __m512i, bound: __m512i) -> __m512i {
                _mm512_min_epu64(a, self.sub(a, bound))
            }
            fn mul(self, a: __m512i, b: __m512i) -> __m512i {
                let zero = self.splat(0);
                let scaled = _mm512_madd52lo_epu64(zero, b, self.inverse);
                let multiple = _mm512_madd52lo_epu64(zero, a, scaled);
                let high = _mm512_madd52hi_epu64(self.p, a, b);
                self.sub(high, _mm512_madd52hi_epu64(zero, multiple, self.p))
            }
            fn zip(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
                let low = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
                let high = _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15);
                (_mm512_permutex2var_epi64(a, low, b), _mm512_permutex2var_epi64(a, high, b))
            }
            fn unzip(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
                let even = _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14);
                let odd = _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15);
                (_mm512_permutex2var_epi64(a, even, b), _mm512_permutex2var_epi64(a, odd, b))
            }
        }
    }

    /// Exact products as sums of two doubles, with a rounded quotient.
    #[derive(Clone, Copy)]
    struct Fma {
        p: __m256d,
        reciprocal: __m256d,
        /// `2p`, or 2^51 where no operand reaches that.
        bound: __m256i,
    }

    impl Lanes for Fma {
        type Vector = __m256i;
        const WIDTH: usize = 4;
        const SHIFT: u32 = 0;

        inlined! {
            fn modulo(self, p: u64) -> Self {
                let (bound, p) = (self.splat(if p < 1 << 49 { 1 << 51 } else { 2 * p }), p as f64);
                Self { p: _mm256_set1_pd(p), reciprocal: _mm256_set1_pd(1.0 / p), bound }
            }
            fn splat(self, a: u64) -> __m256i { _mm256_set1_epi64x(a as i64) }
            fn load(self, from: &[u64]) -> __m256i { _mm256_loadu_si256(from[..4].as_ptr().cast()) }
            fn store(self, to: &mut [u64], a: __m256i) {
                _mm256_storeu_si256(to[..4].as_mut_ptr().cast(), a)
            }
            fn repeat(self, from: &[u64], period: usize) -> __m256i {
                match period {
                    2 => _mm256_broadcastsi128_si256(_mm_loadu_si128(from[..2].as_ptr().cast())),
                    _ => self.load(from),
                }
            }
            fn add(self, a: __m256i, b: __m256i) -> __m256i { _mm256_add_epi64(a, b) }
            fn sub(self, a: __m256i, b: __m256i) -> __m256i { _mm256_sub_epi64(a, b) }
            fn fold(self, a: __m256i, bound: __m256i) -> __m256i {
                let less = _mm256_castsi256_pd(self.sub(a, bound));
                _mm256_castpd_si256(_mm256_blendv_pd(less, _mm256_castsi256_pd(a), less))
            }
            fn mul(self, a: __m256i, b: __m256i) -> __m256i {
                // Adding 2^52 puts an integer's bits in the mantissa. With `a` folded below 2^51
                // the quotient is off by less than one.
                let shift = _mm256_set1_pd((1u64 << 52) as f64);
                let a = _mm256_castsi256_pd(self.fold(a, self.bound));
                let a = _mm256_sub_pd(_mm256_or_pd(a, shift), shift);
                let b = _mm256_sub_pd(_mm256_or_pd(_mm256_castsi256_pd(b), shift), shift);
                let high = _mm256_mul_pd(a, b);
                let quotient = _mm256_sub_pd(_mm256_fmadd_pd(high, self.reciprocal, shift), shift);
                let low = _mm256_fmsub_pd(a, b, high);
                let rest = _mm256_add_pd(_mm256_fnmadd_pd(quotient, self.p, high), low);
                let rest = _mm256_add_pd(rest, _mm256_add_pd(self.p, shift));
                _mm256_castpd_si256(_mm256_xor_pd(rest, shift))
            }
            fn zip(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
                let (x, y) = (_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
                (_mm256_permute2x128_si256::<0x20>(x, y), _mm256_permute2x128_si256::<0x31>(x, y))
            }
            fn unzip(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
                let x = _mm256_permute2x128_si256::<0x20>(a, b);
                let y = _mm256_permute2x128_si256::<0x31>(a, b);
                (_mm256_unpacklo_epi64(x, y), _mm256_unpackhi_epi64(x, y))
            }
        }
    }
}
