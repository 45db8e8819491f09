//! Schoolbook products of word sequences with no reduction: over Z, and without carries.
#![allow(unsafe_code)]

use std::ops::Range;

use super::kernel::{Kernel, add_product_in_doubles};

/// Measured: from this many rows, doubles repay their conversion and padding.
const ROWS_IN_DOUBLES: usize = 12;

/// The `i < a` for which some `k` in `outputs` has `k - i` in `0..b`.
#[inline]
pub(crate) fn contributors(outputs: Range<usize>, a: usize, b: usize) -> Range<usize> {
    (outputs.start + 1).saturating_sub(b).min(a)..outputs.end.min(a)
}

/// Adds the low `sums.len()` coefficients of `a * b` to `sums`, for coefficients below 2^50.
pub(crate) fn add_exact_product(kernel: Kernel, sums: &mut [u128], a: &[u64], b: &[u64]) {
    let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    debug_assert!(a.iter().chain(b).all(|digit| digit >> 50 == 0));
    #[cfg(target_arch = "x86_64")]
    // Spreading the lanes into `sums` costs as much as four rows of scalar products.
    if a.len() > 4 && kernel.min(Kernel::best()) == Kernel::Avx512 {
        // SAFETY: the CPU has the instructions of this kernel.
        return unsafe { x86::add_exact_product(sums, a, b) };
    }
    if a.len() >= ROWS_IN_DOUBLES && add_product_in_doubles(kernel, sums, a, b).is_some() {
        return;
    }
    for (i, &a) in a.iter().enumerate().take(sums.len()) {
        sums[i..].iter_mut().zip(b).for_each(|(sum, &b)| *sum += u128::from(a) * u128::from(b));
    }
}

/// Adds to `out` the words from `start` on of the product of two polynomials over GF(2), leaving
/// out of `out[0]` the high halves of the column before it.
pub(crate) fn add_carryless_product(
    kernel: Kernel,
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
    start: usize,
) {
    match kernel.min(Kernel::best()) {
        // SAFETY: the CPU has the instructions of this kernel.
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx512 => unsafe { x86::add_carryless_wide(out, a, b, start) },
        // SAFETY: as above, and it has that one too.
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx2 if a.len().min(b.len()) > 2 && has_wide_carryless(kernel) => unsafe {
            x86::add_carryless_in_pairs(out, a, b, start)
        },
        // SAFETY: the CPU has the instructions of this kernel.
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx2 => unsafe { x86::add_carryless(out, a, b, start) },
        // SAFETY: as above.
        #[cfg(target_arch = "aarch64")]
        Kernel::Neon => unsafe { arm::add_carryless(out, a, b, start) },
        _ => add_carryless_portable(out, a, b, start),
    }
}

/// Whether one instruction takes several products without carries.
pub(crate) fn has_wide_carryless(kernel: Kernel) -> bool {
    match kernel.min(Kernel::best()) {
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx2 => std::arch::is_x86_feature_detected!("vpclmulqdq"),
        kernel => kernel == Kernel::Avx512,
    }
}

fn add_carryless_portable(out: &mut [u64], a: &[u64], b: &[u64], start: usize) {
    for i in contributors(start..start + out.len(), a.len(), b.len()) {
        let mut multiples = [0u128; 16];
        for m in 1..16 {
            multiples[m] = multiples[m / 2] << 1 ^ if m % 2 == 1 { u128::from(a[i]) } else { 0 };
        }
        let (mut carry, words) = (0, b[start.saturating_sub(i)..].iter().chain(&[0]));
        for (out, b) in out[i.saturating_sub(start)..].iter_mut().zip(words) {
            let term = |k: u32| multiples[(b >> (4 * k)) as usize % 16] << (4 * k);
            let product = (0..16).fold(0, |product, k| product ^ term(k));
            *out ^= product as u64 ^ std::mem::replace(&mut carry, (product >> 64) as u64);
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::contributors;

    /// Eight words of `b` from `at`, which may be negative; zero outside `b`.
    #[inline]
    #[target_feature(enable = "avx512f,bmi2")]
    fn window(b: &[u64], at: isize) -> __m512i {
        if at >= 0 && at as usize + 8 <= b.len() {
            // SAFETY: the eight words lie in `b`.
            return unsafe { _mm512_loadu_si512(b.as_ptr().offset(at).cast()) };
        }
        let below = |bound: isize| (1u32 << bound.clamp(0, 8)) - 1;
        let mask = below(b.len() as isize - at) & !below(-at);
        // SAFETY: the mask keeps only the lanes that lie in `b`, and the others are not read.
        unsafe { _mm512_maskz_loadu_epi64(mask as u8, b.as_ptr().wrapping_offset(at).cast()) }
    }

    #[inline]
    fn words(vector: __m512i) -> [u64; 8] {
        // SAFETY: both types are 64 bytes in which any pattern is valid.
        unsafe { std::mem::transmute(vector) }
    }

    #[target_feature(enable = "avx512f,avx512ifma,bmi2")]
    pub fn add_exact_product(sums: &mut [u128], a: &[u64], b: &[u64]) {
        for (block, sums) in sums.chunks_mut(16).enumerate() {
            let start = 16 * block;
            let rows = contributors(start..start + 16, a.len(), b.len());
            // A lane holds 4,096 halves of products.
            for first in rows.clone().step_by(4096) {
                let mut halves = [[_mm512_setzero_si512(); 2]; 2];
                for (i, &a) in (first..).zip(&a[first..rows.end.min(first + 4096)]) {
                    let a = _mm512_set1_epi64(a as i64);
                    for (k, [low, high]) in halves.iter_mut().enumerate() {
                        let b = window(b, (start + 8 * k) as isize - i as isize);
                        *low = _mm512_madd52lo_epu64(*low, a, b);
                        *high = _mm512_madd52hi_epu64(*high, a, b);
                    }
                }
                for (sums, [low, high]) in sums.chunks_mut(8).zip(halves) {
                    for ((sum, low), high) in sums.iter_mut().zip(words(low)).zip(words(high)) {
                        *sum += u128::from(low) + (u128::from(high) << 52);
                    }
                }
            }
        }
    }

    #[target_feature(enable = "avx512f,vpclmulqdq,bmi2")]
    pub fn add_carryless_wide(out: &mut [u64], a: &[u64], b: &[u64], start: usize) {
        let mut previous = _mm512_setzero_si512();
        for (block, out) in out.chunks_mut(8).enumerate() {
            let start = start + 8 * block;
            let (mut even, mut odd) = (_mm512_setzero_si512(), _mm512_setzero_si512());
            for i in contributors(start..start + 8, a.len(), b.len()) {
                let (a, b) =
                    (_mm512_set1_epi64(a[i] as i64), window(b, start as isize - i as isize));
                even = _mm512_xor_si512(even, _mm512_clmulepi64_epi128::<0x00>(a, b));
                odd = _mm512_xor_si512(odd, _mm512_clmulepi64_epi128::<0x10>(a, b));
            }
            let sum = _mm512_xor_si512(even, _mm512_alignr_epi64::<7>(odd, previous));
            out.iter_mut().zip(words(sum)).for_each(|(out, word)| *out ^= word);
            previous = odd;
        }
    }

    #[target_feature(enable = "avx2,vpclmulqdq")]
    pub fn add_carryless_in_pairs(out: &mut [u64], a: &[u64], b: &[u64], start: usize) {
        let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let (lanes, mut carry) = (_mm256_setr_epi64x(0, 1, 2, 3), 0);
        for (block, out) in out.chunks_mut(4).enumerate() {
            let start = start + 4 * block;
            let (mut even, mut odd) = (_mm256_setzero_si256(), _mm256_setzero_si256());
            for i in contributors(start..start + 4, a.len(), b.len()) {
                let at = start.wrapping_sub(i);
                let from = b.as_ptr().wrapping_add(at);
                // SAFETY: the four words lie in `b`, or else the mask keeps only those that do.
                let window = unsafe {
                    if at < b.len().saturating_sub(3) {
                        _mm256_loadu_si256(from.cast())
                    } else {
                        let places = _mm256_add_epi64(_mm256_set1_epi64x(at as i64), lanes);
                        let below = _mm256_cmpgt_epi64(_mm256_set1_epi64x(b.len() as i64), places);
                        _mm256_maskload_epi64(from.cast(), _mm256_andnot_si256(places, below))
                    }
                };
                let a = _mm256_set1_epi64x(a[i] as i64);
                even = _mm256_xor_si256(even, _mm256_clmulepi64_epi128::<0x00>(a, window));
                odd = _mm256_xor_si256(odd, _mm256_clmulepi64_epi128::<0x10>(a, window));
            }
            // SAFETY: both types are 64 bytes in which any pattern is valid.
            let [even, odd]: [[u64; 4]; 2] = unsafe { std::mem::transmute([even, odd]) };
            for ((out, even), odd) in out.iter_mut().zip(even).zip(odd) {
                *out ^= even ^ std::mem::replace(&mut carry, odd);
            }
        }
    }

    #[target_feature(enable = "avx2,pclmulqdq")]
    pub fn add_carryless(out: &mut [u64], a: &[u64], b: &[u64], start: usize) {
        let mut sum = _mm_setzero_si128();
        for (k, out) in (start..).zip(out) {
            for i in contributors(k..k + 1, a.len(), b.len()) {
                let (a, b) = (_mm_cvtsi64_si128(a[i] as i64), _mm_cvtsi64_si128(b[k - i] as i64));
                sum = _mm_xor_si128(sum, _mm_clmulepi64_si128::<0>(a, b));
            }
            *out ^= _mm_cvtsi128_si64(sum) as u64;
            sum = _mm_srli_si128::<8>(sum);
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod arm {
    use std::arch::aarch64::*;

    use super::contributors;

    #[target_feature(enable = "neon,aes")]
    pub fn add_carryless(out: &mut [u64], a: &[u64], b: &[u64], start: usize) {
        let zero = vdupq_n_u64(0);
        let mut sum = zero;
        for (k, out) in (start..).zip(out) {
            for i in contributors(k..k + 1, a.len(), b.len()) {
                sum = veorq_u64(sum, vreinterpretq_u64_p128(vmull_p64(a[i], b[k - i])));
            }
            *out ^= vgetq_lane_u64::<0>(sum);
            sum = vextq_u64::<1>(sum, zero);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::control::Context;

    #[test]
    fn each_kernel_matches_the_definition() {
        let mut random = Context::default().random();
        for (m, n) in [(1, 1), (1, 9), (5, 7), (17, 8), (20, 43), (12, 12), (75, 61)] {
            let [a, b] = [m, n].map(|len| (0..len).map(|_| random.random()).collect::<Vec<u64>>());
            let [x, y] = [&a, &b].map(|a| a.iter().map(|a| a >> 14).collect::<Vec<u64>>());
            let (mut exact, mut carryless) = (vec![1; m + n], vec![0; m + n]);
            for (i, j) in (0..m).flat_map(|i| (0..n).map(move |j| (i, j))) {
                exact[i + j] += u128::from(x[i]) * u128::from(y[j]);
                for bit in (0..64).filter(|bit| a[i] >> bit & 1 == 1) {
                    carryless[i + j] ^= b[j] << bit;
                    carryless[i + j + 1] ^= b[j] >> 1 >> (63 - bit);
                }
            }
            for kernel in Kernel::available() {
                let mut sums = vec![1; m + n - 1];
                add_exact_product(kernel, &mut sums, &x, &y);
                assert_eq!(sums, exact[..m + n - 1]);
                for start in [0, m] {
                    let (mut out, skip) = (vec![0; m + n - start], start.min(1));
                    add_carryless_product(kernel, &mut out, &a, &b, start);
                    assert_eq!(out[skip..], carryless[start + skip..]);
                }
            }
        }
    }
}
