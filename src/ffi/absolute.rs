//! Factoring over the algebraic closure.

use std::iter;

use libc::c_char;

use super::guard::{borrow, fill, free, guard, lend, make, make_string, or_default, peek};
use super::handle::Handle;
use super::options::sfac_options;
use super::poly::sfac_poly;
use super::status::{sfac_error, sfac_status};
use crate::api::{AbsoluteFactor, AbsoluteFactorization};

/// A constant unit times powers of the norms of absolutely irreducible factors. Immutable.
pub struct sfac_absolute(());

impl Handle for sfac_absolute {
    type Value = AbsoluteFactorization;
}

/// The factorization over the algebraic closure, checked exactly: one factor from each set of
/// conjugates, in the order of `sfac_factor`. Zero is an error, and a field with parameters gives
/// `SFAC_ERROR_UNSUPPORTED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_factor_absolutely(
    poly: *const sfac_poly,
    options: *const sfac_options,
    out: *mut *mut sfac_absolute,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(poly, "poly")?.factor_absolutely(or_default(options))) }
}

/// Writes whether `poly` is irreducible over the algebraic closure. Either answer is proved. A
/// constant is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_is_absolutely_irreducible(
    poly: *const sfac_poly,
    options: *const sfac_options,
    answer: *mut bool,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        guard(error, || {
            let verdict = borrow(poly, "poly")?.is_absolutely_irreducible(or_default(options));
            fill(answer, 1, "answer", iter::once(verdict))
        })
    }
}

/// # Safety
/// `result` is null or live for `'a`.
unsafe fn entry<'a>(result: *const sfac_absolute, index: usize) -> Option<&'a AbsoluteFactor> {
    // SAFETY: the same contract.
    unsafe { peek(result) }?.factors().get(index)
}

/// The number of sets of conjugates; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_absolute_count(result: *const sfac_absolute) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(result) }.map_or(0, |result| result.factors().len())
}

/// The constant in front, borrowed from `result`; NULL for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_absolute_unit(result: *const sfac_absolute) -> *const sfac_poly {
    // SAFETY: the caller vouches for the pointers.
    lend(unsafe { peek(result) }.map(AbsoluteFactorization::unit))
}

/// A factor, borrowed from `result`; NULL for NULL or an index out of range. If it has other
/// conjugates it is monic, and the field of its ring is that of the input with one more generator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_absolute_factor(
    result: *const sfac_absolute,
    index: usize,
) -> *const sfac_poly {
    // SAFETY: the caller vouches for the pointers.
    lend(unsafe { entry(result, index) }.map(AbsoluteFactor::factor))
}

/// How many conjugates a factor has, itself included; 0 for NULL or an index out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_absolute_conjugates(
    result: *const sfac_absolute,
    index: usize,
) -> u64 {
    // SAFETY: the caller vouches for the pointers.
    unsafe { entry(result, index) }.map_or(0, AbsoluteFactor::conjugates)
}

/// The multiplicity of each of them; 0 for NULL or an index out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_absolute_multiplicity(
    result: *const sfac_absolute,
    index: usize,
) -> u64 {
    // SAFETY: the caller vouches for the pointers.
    unsafe { entry(result, index) }.map_or(0, AbsoluteFactor::multiplicity)
}

/// A product such as "2*(x + 1)*norm(x - a*y, Q[a]/(a^2 + 1))".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_absolute_to_string(
    result: *const sfac_absolute,
    out: *mut *mut c_char,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make_string(out, error, || borrow(result, "result")) }
}

/// Frees `result`, which may be NULL, and ends the loans of its unit and factors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_absolute_free(result: *mut sfac_absolute) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { free(result) }
}
