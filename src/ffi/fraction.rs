//! Rational functions as values.

use std::hash::BuildHasher;
use std::ptr;

use libc::c_char;
use rustc_hash::FxBuildHasher;

use super::guard::{
    Handle, array, borrow, counted_text, free, give, guard, lend, make, make_string, or_default,
    peek,
};
use super::options::sfac_options;
use super::poly::sfac_poly;
use super::ring::sfac_ring;
use super::status::{sfac_error, sfac_status};
use crate::api::Fraction;
use crate::control::Result;

/// A quotient of two polynomials of one ring, in lowest terms. It keeps what it knows of its
/// denominator's factors, so arithmetic on it is quicker than on its two parts. Immutable.
pub struct sfac_fraction(());

impl Handle for sfac_fraction {
    type Value = Fraction;
}

/// Answers a question that may have to multiply a part out. `None` for NULL, or if that fails.
///
/// # Safety
/// As for [`peek`].
unsafe fn ask<'a, T>(
    fraction: *const sfac_fraction,
    question: impl FnOnce(&'a Fraction) -> T,
) -> Option<T> {
    let mut answer = None;
    // SAFETY: the same contract, and no error is written.
    unsafe {
        guard(ptr::null_mut(), || {
            answer = peek(fraction).map(question);
            Ok(())
        });
    }
    answer
}

/// The quotient, cancelled. A zero denominator is an error. Over Z, here and in each operation, a
/// constant that stays in the denominator is `SFAC_ERROR_NOT_DIVISIBLE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_new(
    numerator: *const sfac_poly,
    denominator: *const sfac_poly,
    options: *const sfac_options,
    out: *mut *mut sfac_fraction,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            let (above, below) =
                (borrow(numerator, "numerator")?, borrow(denominator, "denominator")?);
            Fraction::new(above, below, or_default(options))
        })
    }
}

/// A polynomial as a fraction.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_from_poly(
    poly: *const sfac_poly,
    out: *mut *mut sfac_fraction,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || Ok(borrow(poly, "poly")?.clone().into())) }
}

/// As `sfac_poly_parse`, but the text may divide by polynomials and have negative exponents.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_parse(
    ring: *const sfac_ring,
    text: *const c_char,
    length: usize,
    options: *const sfac_options,
    out: *mut *mut sfac_fraction,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            borrow(ring, "ring")?.parse_fraction(counted_text(text, length)?, or_default(options))
        })
    }
}

/// Text that parses back, such as "(x - 1)/(x*y + 2)".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_to_string(
    fraction: *const sfac_fraction,
    out: *mut *mut c_char,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make_string(out, error, || borrow(fraction, "fraction")) }
}

/// The ring of its two parts, borrowed from `fraction`; NULL for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_ring(fraction: *const sfac_fraction) -> *const sfac_ring {
    // SAFETY: the caller vouches for the pointers.
    lend(unsafe { peek(fraction) }.map(Fraction::ring))
}

/// The numerator, which holds the constant factor, borrowed from `fraction`; NULL for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_numerator(
    fraction: *const sfac_fraction,
) -> *const sfac_poly {
    // SAFETY: the caller vouches for the pointers.
    lend(unsafe { ask(fraction, Fraction::numerator) })
}

/// Likewise the denominator, which has the normal form of a factor. It is 1 for a polynomial.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_denominator(
    fraction: *const sfac_fraction,
) -> *const sfac_poly {
    // SAFETY: the caller vouches for the pointers.
    lend(unsafe { ask(fraction, Fraction::denominator) })
}

/// The sum `a + b`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_add(
    a: *const sfac_fraction,
    b: *const sfac_fraction,
    options: *const sfac_options,
    out: *mut *mut sfac_fraction,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(a, "a")?.add(borrow(b, "b")?, or_default(options))) }
}

/// The difference `a - b`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_sub(
    a: *const sfac_fraction,
    b: *const sfac_fraction,
    options: *const sfac_options,
    out: *mut *mut sfac_fraction,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(a, "a")?.sub(borrow(b, "b")?, or_default(options))) }
}

/// The product `a * b`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_mul(
    a: *const sfac_fraction,
    b: *const sfac_fraction,
    options: *const sfac_options,
    out: *mut *mut sfac_fraction,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(a, "a")?.mul(borrow(b, "b")?, or_default(options))) }
}

/// The quotient `a / b`. Dividing by zero is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_div(
    a: *const sfac_fraction,
    b: *const sfac_fraction,
    options: *const sfac_options,
    out: *mut *mut sfac_fraction,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(a, "a")?.div(borrow(b, "b")?, or_default(options))) }
}

/// The negative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_neg(
    fraction: *const sfac_fraction,
    options: *const sfac_options,
    out: *mut *mut sfac_fraction,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(fraction, "fraction")?.neg(or_default(options))) }
}

/// The power; 1 if `exponent` is 0. A negative power of zero is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_pow(
    fraction: *const sfac_fraction,
    exponent: i64,
    options: *const sfac_options,
    out: *mut *mut sfac_fraction,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(fraction, "fraction")?.pow(exponent, or_default(options))) }
}

/// The partial derivative by the variable with this index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_derivative(
    fraction: *const sfac_fraction,
    variable: usize,
    options: *const sfac_options,
    out: *mut *mut sfac_fraction,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || borrow(fraction, "fraction")?.derivative(variable, or_default(options)))
    }
}

/// As `sfac_poly_substitute`, with fractions as values. A denominator that becomes zero is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_substitute(
    fraction: *const sfac_fraction,
    variables: *const usize,
    values: *const *const sfac_fraction,
    count: usize,
    options: *const sfac_options,
    out: *mut *mut sfac_fraction,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            let pairs =
                array(variables, count, "variables")?.iter().zip(array(values, count, "values")?);
            let pairs = pairs
                .map(|(&variable, &value)| Ok((variable, borrow(value, "values[i]")?.clone())));
            borrow(fraction, "fraction")?
                .substitute(&pairs.collect::<Result<Vec<_>>>()?, or_default(options))
        })
    }
}

/// The same function in `ring`, as by `sfac_poly_to_ring`, cancelled again. A denominator that
/// becomes zero is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_to_ring(
    fraction: *const sfac_fraction,
    ring: *const sfac_ring,
    options: *const sfac_options,
    out: *mut *mut sfac_fraction,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            borrow(fraction, "fraction")?.to_ring(borrow(ring, "ring")?, or_default(options))
        })
    }
}

/// Whether both have equal rings and are the same function. False if either is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_equal(
    a: *const sfac_fraction,
    b: *const sfac_fraction,
) -> bool {
    // SAFETY: the caller vouches for the pointers.
    unsafe { ask(a, |a| peek(b) == Some(a)) }.unwrap_or(false)
}

/// A hash that equal fractions share; 0 for NULL. A later release may hash differently.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_hash(fraction: *const sfac_fraction) -> u64 {
    // SAFETY: the caller vouches for the pointers.
    unsafe { ask(fraction, |fraction| FxBuildHasher.hash_one(fraction)) }.unwrap_or(0)
}

/// About how many bytes its terms occupy, for a garbage collector; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_memory_size(fraction: *const sfac_fraction) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(fraction) }.map_or(0, Fraction::memory_size)
}

/// Another handle to `fraction`, in constant time, to be freed on its own; NULL for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_clone(fraction: *const sfac_fraction) -> *mut sfac_fraction {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(fraction) }.cloned().map_or(ptr::null_mut(), give)
}

/// Frees `fraction`, which may be NULL, but not borrowed, and ends the loans of its ring and parts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_fraction_free(fraction: *mut sfac_fraction) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { free(fraction) }
}
