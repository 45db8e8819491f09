//! Constants, single terms, coefficients in one variable, and polynomials as keys.

use std::iter;

use super::guard::{array, borrow, fill, give, guard, make, or_default, peek};
use super::options::sfac_options;
use super::poly::sfac_poly;
use super::ring::sfac_ring;
use super::several::make_each;
use super::status::{sfac_error, sfac_status};
use crate::api::Poly;

/// An integer, as a polynomial. For other constants, give `sfac_poly_from_limbs` one term.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_constant(
    ring: *const sfac_ring,
    value: i64,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || Ok(borrow(ring, "ring")?.constant(value))) }
}

/// The field's generator with this index, as a constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_generator(
    ring: *const sfac_ring,
    index: usize,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(ring, "ring")?.generator(index)) }
}

/// The product of the variables to the powers `exponents`, of which there is one for each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_monomial(
    ring: *const sfac_ring,
    exponents: *const u32,
    count: usize,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || borrow(ring, "ring")?.monomial(array(exponents, count, "exponents")?))
    }
}

/// Writes the exponents of the term with this index, and gives its coefficient as a constant. Term
/// 0 is the leading one. `capacity` must be at least the number of variables. `exponents` and
/// `coefficient` may be NULL if they are not wanted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_term(
    poly: *const sfac_poly,
    index: usize,
    exponents: *mut u32,
    capacity: usize,
    coefficient: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make_each([coefficient], error, || {
            let (powers, constant) = borrow(poly, "poly")?.term(index)?;
            if !exponents.is_null() {
                fill(exponents, capacity, "exponents", powers.into_iter().map(Ok))?;
            }
            Ok([constant])
        })
    }
}

/// The coefficient of the monomial with these exponents, one for each variable, as a constant; zero
/// if it is absent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_coefficient(
    poly: *const sfac_poly,
    exponents: *const u32,
    count: usize,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            borrow(poly, "poly")?.coefficient(array(exponents, count, "exponents")?)
        })
    }
}

/// The coefficient of one power of the variable with this index: a polynomial in the others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_coefficient_in(
    poly: *const sfac_poly,
    variable: usize,
    exponent: u32,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            borrow(poly, "poly")?.coefficient_in(variable, exponent, or_default(options))
        })
    }
}

/// Writes each exponent that the variable with this index has in some term, the highest first, and
/// its coefficient, which the caller frees. Their number goes to `*count`, which is 0 on failure.
/// Enough `capacity` for both arrays is the number of terms, or the variable's degree plus 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_coefficients_in(
    poly: *const sfac_poly,
    variable: usize,
    options: *const sfac_options,
    exponents: *mut u32,
    coefficients: *mut *mut sfac_poly,
    capacity: usize,
    count: *mut usize,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        guard(error, || {
            fill(count, 1, "count", iter::once(Ok(0)))?;
            let parts = borrow(poly, "poly")?.coefficients_in(variable, or_default(options))?;
            fill(
                exponents,
                capacity,
                "exponents",
                parts.iter().map(|(exponent, _)| Ok(*exponent)),
            )?;
            // The capacity is now known to suffice, so no handle is made and then lost.
            let handles = parts.iter().map(|(_, part)| Ok(give(part.clone())));
            fill(coefficients, capacity, "coefficients", handles)?;
            fill(count, 1, "count", iter::once(Ok(parts.len())))
        })
    }
}

/// A hash that equal polynomials share; 0 for NULL. A later release may hash differently.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_hash(poly: *const sfac_poly) -> u64 {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(poly) }.map_or(0, Poly::digest)
}

/// -1, 0 or 1, in a total order that gives 0 for equal polynomials and puts NULL first. Within a
/// ring, the greatest monomial whose coefficients differ decides, so over Z and Q this is the sign
/// of the leading coefficient of `a - b`. Rings are ordered by their fields' text, then by names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_compare(a: *const sfac_poly, b: *const sfac_poly) -> i32 {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(a).cmp(&peek(b)) as i32 }
}

/// About how many bytes its terms occupy, in constant time, for a garbage collector; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_memory_size(poly: *const sfac_poly) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(poly) }.map_or(0, Poly::memory_size)
}
