//! Factoring a rational function.

use libc::c_char;

use super::fraction::sfac_fraction;
use super::guard::{Handle, borrow, free, lend, make, make_string, or_default, peek};
use super::options::sfac_options;
use super::poly::sfac_poly;
use super::status::{sfac_error, sfac_status};
use crate::api::{Fraction, FractionFactorization};

/// A constant unit times powers of distinct factors: those of a numerator, and then those of a
/// denominator with negative multiplicities. Immutable.
pub struct sfac_fraction_factors(());

impl Handle for sfac_fraction_factors {
    type Value = FractionFactorization;
}

/// Factors the numerator and the denominator as `sfac_factor` does. Zero is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_factor(
    fraction: *const sfac_fraction,
    options: *const sfac_options,
    out: *mut *mut sfac_fraction_factors,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(fraction, "fraction")?.factor(or_default(options))) }
}

/// `sfac_fraction_new` and then `sfac_fraction_factor`, within one time-out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_factor_fraction(
    numerator: *const sfac_poly,
    denominator: *const sfac_poly,
    options: *const sfac_options,
    out: *mut *mut sfac_fraction_factors,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            let (above, below) =
                (borrow(numerator, "numerator")?, borrow(denominator, "denominator")?);
            Fraction::factor_quotient(above, below, or_default(options))
        })
    }
}

/// The number of distinct factors; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_factors_count(
    result: *const sfac_fraction_factors,
) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(result) }.map_or(0, |result| result.factors().len())
}

/// The constant in front, borrowed from `result`; NULL for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_factors_unit(
    result: *const sfac_fraction_factors,
) -> *const sfac_poly {
    // SAFETY: the caller vouches for the pointers.
    lend(unsafe { peek(result) }.map(FractionFactorization::unit))
}

/// A factor, borrowed from `result`; NULL for NULL or an index out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_factors_factor(
    result: *const sfac_fraction_factors,
    index: usize,
) -> *const sfac_poly {
    // SAFETY: the caller vouches for the pointers.
    let entry = unsafe { peek(result) }.and_then(|result| result.factors().get(index));
    lend(entry.map(|(factor, _)| factor))
}

/// Its multiplicity, negative in the denominator; 0 for NULL or an index out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_factors_multiplicity(
    result: *const sfac_fraction_factors,
    index: usize,
) -> i64 {
    // SAFETY: the caller vouches for the pointers.
    let entry = unsafe { peek(result) }.and_then(|result| result.factors().get(index));
    entry.map_or(0, |&(_, multiplicity)| multiplicity)
}

/// A quotient of products that `sfac_read` reads back, such as "2*y/((x - y)*(x + y))".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_factors_to_string(
    result: *const sfac_fraction_factors,
    out: *mut *mut c_char,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make_string(out, error, || borrow(result, "result")) }
}

/// Frees `result`, which may be NULL, and ends the loans of its unit and factors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_factors_free(result: *mut sfac_fraction_factors) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { free(result) }
}
