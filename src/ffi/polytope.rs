//! Newton polytopes.

use std::iter;

use libc::c_char;

use super::guard::{borrow, fill, guard, make_string, or_default};
use super::options::sfac_options;
use super::poly::sfac_poly;
use super::status::{sfac_error, sfac_status};

/// Writes the vertices of the Newton polytope in the layout and order of `sfac_poly_exponents`, and
/// their number to `*count`, which is 0 on failure. The number of terms times the number of
/// variables is always enough `capacity`. Zero has no vertices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_newton_vertices(
    poly: *const sfac_poly,
    options: *const sfac_options,
    exponents: *mut u32,
    capacity: usize,
    count: *mut usize,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        guard(error, || {
            fill(count, 1, "count", iter::once(Ok(0)))?;
            let vertices = borrow(poly, "poly")?.newton_vertices(or_default(options))?;
            fill(exponents, capacity, "exponents", vertices.iter().flatten().copied().map(Ok))?;
            fill(count, 1, "count", iter::once(Ok(vertices.len())))
        })
    }
}

/// A proved bound on the number of terms of any divisor of the nonzero `poly`. It can be of any
/// size, so it comes as decimal text. Free `*out` with `sfac_string_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_factor_term_bound(
    poly: *const sfac_poly,
    options: *const sfac_options,
    out: *mut *mut c_char,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make_string(out, error, || borrow(poly, "poly")?.factor_term_bound(or_default(options)))
    }
}
