//! The irreducibility test and factor patterns.

use super::guard::{Handle, borrow, fill, free, guard, make, or_default, peek};
use super::options::sfac_options;
use super::poly::sfac_poly;
use super::status::{sfac_error, sfac_status};
use crate::api::{Irreducibility, Pattern};

/// Proved irreducible.
pub const SFAC_IRREDUCIBLE: i32 = 1;
/// Proved reducible.
pub const SFAC_REDUCIBLE: i32 = 2;
/// Reducible, unless the random choices were unlucky.
pub const SFAC_PROBABLY_REDUCIBLE: i32 = 3;

/// The total degree and multiplicity of each distinct irreducible factor, in rising order.
/// Immutable.
pub struct sfac_pattern(());

impl Handle for sfac_pattern {
    type Value = Pattern;
}

/// Tests irreducibility in time polynomial in the terms and the degree, however long the factors
/// are. Constant factors do not count, and a constant is an error. `*verdict` becomes one of the
/// three constants above, or 0 on failure. `*error_bound`, unless it is NULL, becomes a bound on the
/// probability that the verdict is wrong: 0 for a proof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_irreducibility(
    poly: *const sfac_poly,
    options: *const sfac_options,
    verdict: *mut i32,
    error_bound: *mut f64,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        guard(error, || {
            fill(verdict, 1, "verdict", [Ok(0)].into_iter())?;
            let (code, bound) = match borrow(poly, "poly")?.irreducibility(or_default(options))? {
                Irreducibility::Irreducible => (SFAC_IRREDUCIBLE, 0.0),
                Irreducibility::Reducible => (SFAC_REDUCIBLE, 0.0),
                Irreducibility::ProbablyReducible { error_bound } => {
                    (SFAC_PROBABLY_REDUCIBLE, error_bound)
                }
            };
            if !error_bound.is_null() {
                fill(error_bound, 1, "error_bound", [Ok(bound)].into_iter())?;
            }
            fill(verdict, 1, "verdict", [Ok(code)].into_iter())
        })
    }
}

/// The factor pattern, at the cost of the irreducibility test. Zero is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_pattern(
    poly: *const sfac_poly,
    options: *const sfac_options,
    out: *mut *mut sfac_pattern,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(poly, "poly")?.pattern(or_default(options))) }
}

/// The number of distinct factors; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_pattern_count(pattern: *const sfac_pattern) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(pattern) }.map_or(0, |pattern| pattern.entries().len())
}

/// The total degree of a factor; 0 for NULL or an index out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_pattern_degree(pattern: *const sfac_pattern, index: usize) -> u64 {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(pattern) }
        .and_then(|pattern| pattern.entries().get(index))
        .map_or(0, |entry| entry.0)
}

/// The multiplicity of a factor; 0 for NULL or an index out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_pattern_multiplicity(
    pattern: *const sfac_pattern,
    index: usize,
) -> u64 {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(pattern) }
        .and_then(|pattern| pattern.entries().get(index))
        .map_or(0, |entry| entry.1)
}

/// A bound on the probability that the pattern is wrong: 0 if it is proved, and 1 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_pattern_error_bound(pattern: *const sfac_pattern) -> f64 {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(pattern) }.map_or(1.0, Pattern::error_bound)
}

/// Frees `pattern`, which may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_pattern_free(pattern: *mut sfac_pattern) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { free(pattern) }
}
