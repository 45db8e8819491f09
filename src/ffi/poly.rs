//! Making polynomials from text, printing them, and asking about them.

use std::ptr;

use libc::c_char;

use super::guard::{
    Handle, borrow, counted_text, fill, free, give, guard, lend, make, make_string, or_default,
    peek,
};
use super::options::sfac_options;
use super::ring::sfac_ring;
use super::status::{sfac_error, sfac_status};
use crate::api::Poly;

/// A polynomial, which keeps its ring alive. Immutable.
pub struct sfac_poly(());

impl Handle for sfac_poly {
    type Value = Poly;
}

/// Reads and expands `length` bytes of UTF-8, which need not end in a NUL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_parse(
    ring: *const sfac_ring,
    text: *const c_char,
    length: usize,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            borrow(ring, "ring")?.parse(counted_text(text, length)?, or_default(options))
        })
    }
}

/// The variable with this index, as a polynomial.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_variable(
    ring: *const sfac_ring,
    index: usize,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(ring, "ring")?.variable(index)) }
}

/// Text that parses back, such as "3*x^2*y - (2*a + 1/3)*z + 1".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_to_string(
    poly: *const sfac_poly,
    out: *mut *mut c_char,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make_string(out, error, || borrow(poly, "poly")) }
}

/// The ring, borrowed from `poly`; NULL for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_ring(poly: *const sfac_poly) -> *const sfac_ring {
    // SAFETY: the caller vouches for the pointers.
    lend(unsafe { peek(poly) }.map(Poly::ring))
}

/// The number of nonzero terms; 0 for zero and for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_term_count(poly: *const sfac_poly) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(poly) }.map_or(0, Poly::term_count)
}

/// The total degree; 0 for a constant, for zero and for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_total_degree(poly: *const sfac_poly) -> u64 {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(poly) }.map_or(0, Poly::total_degree)
}

/// Writes the degree in each variable. `capacity` must be at least the number of variables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_degrees(
    poly: *const sfac_poly,
    degrees: *mut u32,
    capacity: usize,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        guard(error, || {
            let values = borrow(poly, "poly")?.degrees().into_iter().map(Ok);
            fill(degrees, capacity, "degrees", values)
        })
    }
}

/// Whether both have equal rings and the same terms. False if either is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_equal(a: *const sfac_poly, b: *const sfac_poly) -> bool {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(a).zip(peek(b)) }.is_some_and(|(a, b)| a == b)
}

/// Another handle to `poly`, in constant time, to be freed on its own; NULL for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_clone(poly: *const sfac_poly) -> *mut sfac_poly {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(poly) }.cloned().map_or(ptr::null_mut(), give)
}

/// Frees `poly`, which may be NULL, but not borrowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_free(poly: *mut sfac_poly) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { free(poly) }
}
