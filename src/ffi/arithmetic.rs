//! Arithmetic on polynomials.

use super::guard::{array, borrow, make, or_default};
use super::options::sfac_options;
use super::poly::sfac_poly;
use super::status::{sfac_error, sfac_status};
use crate::control::Result;

/// The sum `a + b`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_add(
    a: *const sfac_poly,
    b: *const sfac_poly,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(a, "a")?.add(borrow(b, "b")?, or_default(options))) }
}

/// The difference `a - b`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_sub(
    a: *const sfac_poly,
    b: *const sfac_poly,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(a, "a")?.sub(borrow(b, "b")?, or_default(options))) }
}

/// The product `a * b`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_mul(
    a: *const sfac_poly,
    b: *const sfac_poly,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(a, "a")?.mul(borrow(b, "b")?, or_default(options))) }
}

/// The quotient `a / b`, or `SFAC_ERROR_NOT_DIVISIBLE` if there is a remainder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_div_exact(
    a: *const sfac_poly,
    b: *const sfac_poly,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(a, "a")?.div_exact(borrow(b, "b")?, or_default(options))) }
}

/// The negative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_neg(
    poly: *const sfac_poly,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(poly, "poly")?.neg(or_default(options))) }
}

/// The power; 1 if `exponent` is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_pow(
    poly: *const sfac_poly,
    exponent: u64,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(poly, "poly")?.pow(exponent, or_default(options))) }
}

/// The partial derivative by the variable with this index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_derivative(
    poly: *const sfac_poly,
    variable: usize,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(poly, "poly")?.derivative(variable, or_default(options))) }
}

/// The value, as a constant, at `point`: `count` constants of the same ring, one for each variable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_evaluate(
    poly: *const sfac_poly,
    point: *const *const sfac_poly,
    count: usize,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            let values = array(point, count, "point")?.iter();
            let point = values.map(|&value| borrow(value, "point[i]").cloned());
            borrow(poly, "poly")?.evaluate(&point.collect::<Result<Vec<_>>>()?, or_default(options))
        })
    }
}

/// The greatest common divisor: over Z with a positive leading coefficient and the gcd of the
/// contents, and otherwise normalized as a factor is. It is zero only if both are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_gcd(
    a: *const sfac_poly,
    b: *const sfac_poly,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(a, "a")?.gcd(borrow(b, "b")?, or_default(options))) }
}
