//! Factoring, and reading its result.

use libc::c_char;

use super::guard::{Handle, borrow, free, lend, make, make_string, or_default, peek};
use super::options::sfac_options;
use super::poly::sfac_poly;
use super::status::{sfac_error, sfac_status};
use crate::api::Factorization;

/// A constant unit times powers of distinct factors. Over Z and Q a factor has coprime integer
/// coefficients and a positive leading one; over other fields it is monic. With parameters it is
/// such a polynomial in the variables and then the parameters, with no factor in those alone.
/// Immutable.
pub struct sfac_factorization(());

impl Handle for sfac_factorization {
    type Value = Factorization;
}

/// The irreducible factorization, checked exactly. Zero is an error; a constant has no factors.
/// Factors are sorted by total degree, then by number of terms, then with the greater list of
/// monomials first, then with the lesser list of coefficients first. No option changes that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_factor(
    poly: *const sfac_poly,
    options: *const sfac_options,
    out: *mut *mut sfac_factorization,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(poly, "poly")?.factor(or_default(options))) }
}

/// The squarefree decomposition: coprime squarefree factors, one for each multiplicity, in rising
/// order of multiplicity. Zero is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_squarefree(
    poly: *const sfac_poly,
    options: *const sfac_options,
    out: *mut *mut sfac_factorization,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(poly, "poly")?.squarefree(or_default(options))) }
}

/// The number of distinct factors; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_factorization_count(
    factorization: *const sfac_factorization,
) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(factorization) }.map_or(0, |result| result.factors().len())
}

/// The constant in front, borrowed from `factorization`; NULL for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_factorization_unit(
    factorization: *const sfac_factorization,
) -> *const sfac_poly {
    // SAFETY: the caller vouches for the pointers.
    lend(unsafe { peek(factorization) }.map(Factorization::unit))
}

/// A factor, borrowed from `factorization`; NULL for NULL or an index out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_factorization_factor(
    factorization: *const sfac_factorization,
    index: usize,
) -> *const sfac_poly {
    // SAFETY: the caller vouches for the pointers.
    let entry = unsafe { peek(factorization) }.and_then(|result| result.factors().get(index));
    lend(entry.map(|(factor, _)| factor))
}

/// The multiplicity of a factor; 0 for NULL or an index out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_factorization_multiplicity(
    factorization: *const sfac_factorization,
    index: usize,
) -> u64 {
    // SAFETY: the caller vouches for the pointers.
    let entry = unsafe { peek(factorization) }.and_then(|result| result.factors().get(index));
    entry.map_or(0, |&(_, multiplicity)| multiplicity)
}

/// A bound on the probability that the result is wrong: 0 unless it is a black box's, and 1 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_factorization_error_bound(
    factorization: *const sfac_factorization,
) -> f64 {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(factorization) }.map_or(1.0, Factorization::error_bound)
}

/// A product that parses back, such as "-2*x^2*y*(x - y)*(x + y)".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_factorization_to_string(
    factorization: *const sfac_factorization,
    out: *mut *mut c_char,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make_string(out, error, || borrow(factorization, "factorization")) }
}

/// Frees `factorization`, which may be NULL, and ends the loans of its unit and factors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_factorization_free(factorization: *mut sfac_factorization) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { free(factorization) }
}
