//! Common divisors and multiples beyond the gcd of two, contents, and multiplying factors out.

use super::factor::sfac_factorization;
use super::guard::{borrow, make, or_default};
use super::options::sfac_options;
use super::poly::sfac_poly;
use super::ring::sfac_ring;
use super::several::{make_each, polys};
use super::status::{sfac_error, sfac_status};

/// `sfac_poly_gcd`, and `a` and `b` divided by it; two zeros give three. Each of the three results
/// may be NULL if it is not wanted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_gcd_with_cofactors(
    a: *const sfac_poly,
    b: *const sfac_poly,
    options: *const sfac_options,
    gcd: *mut *mut sfac_poly,
    a_cofactor: *mut *mut sfac_poly,
    b_cofactor: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make_each([gcd, a_cofactor, b_cofactor], error, || {
            borrow(a, "a")?.gcd_with_cofactors(borrow(b, "b")?, or_default(options))
        })
    }
}

/// The greatest common divisor of `count` polynomials of `ring`, normalized as by `sfac_poly_gcd`.
/// That of none is zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_gcd_of(
    ring: *const sfac_ring,
    items: *const *const sfac_poly,
    count: usize,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            borrow(ring, "ring")?.gcd_of(&polys(items, count, "items")?, or_default(options))
        })
    }
}

/// The least common multiple, normalized as by `sfac_poly_gcd`. It is zero if either is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_lcm(
    a: *const sfac_poly,
    b: *const sfac_poly,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(a, "a")?.lcm(borrow(b, "b")?, or_default(options))) }
}

/// The content, a constant, and the primitive part, whose product is `poly`. The primitive part has
/// the normal form of a factor, so the content carries the sign over Z and Q, and is the leading
/// coefficient over other fields. Zero gives two zeros. Either result may be NULL if it is not
/// wanted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_split_content(
    poly: *const sfac_poly,
    options: *const sfac_options,
    content: *mut *mut sfac_poly,
    primitive: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make_each([content, primitive], error, || {
            borrow(poly, "poly")?.split_content(or_default(options))
        })
    }
}

/// As `sfac_poly_split_content`, for a polynomial in the variable with this index: the content is a
/// gcd of its coefficients, which are polynomials in the others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_split_content_in(
    poly: *const sfac_poly,
    variable: usize,
    options: *const sfac_options,
    content: *mut *mut sfac_poly,
    primitive: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make_each([content, primitive], error, || {
            borrow(poly, "poly")?.split_content_in(variable, or_default(options))
        })
    }
}

/// The unit times the powers of the factors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_factorization_expand(
    factorization: *const sfac_factorization,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || borrow(factorization, "factorization")?.expand(or_default(options)))
    }
}
