//! Reading stored values, which may come from anyone.

use libc::c_char;

use super::field::sfac_field;
use super::guard::{borrow, c_text, counted_text, make, or_default};
use super::options::sfac_options;
use super::poly::sfac_poly;
use super::ring::sfac_ring;
use super::status::{sfac_error, sfac_status};
use crate::api::Field;

/// As `sfac_field_parse_with`, but only for text as `sfac_field_to_string` of any release gives it.
/// The field is still checked, which takes what it took to make it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_restore(
    text: *const c_char,
    options: *const sfac_options,
    out: *mut *mut sfac_field,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || Field::restore(c_text(text, "text")?, or_default(options))) }
}

/// As `sfac_poly_parse`, but only for text as `sfac_poly_to_string` of any release gives it, so
/// that a short text cannot ask for a long expansion. With parameters, it costs a gcd.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_restore(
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
            borrow(ring, "ring")?.restore(counted_text(text, length)?, or_default(options))
        })
    }
}
