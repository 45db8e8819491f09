//! Coefficient domains.

use std::ptr;

use libc::c_char;

use super::guard::{Handle, borrow, c_text, free, give, make, make_string, or_default, peek};
use super::options::sfac_options;
use super::status::{sfac_error, sfac_status};
use crate::api::Field;

/// A coefficient domain: Z, Q, a finite field, a number field, or rational functions over one of
/// those fields. Immutable.
pub struct sfac_field(());

impl Handle for sfac_field {
    type Value = Field;
}

/// Reads "Z", "Q", "GF(7)", "GF(2^8)", "GF(2)[a]/(a^2+a+1)", "Q[a]/(a^2-2)", "Q(sqrt(2),i)",
/// "Q[a,b]/(a^2-3,b^2-a)", "CyclotomicField(5)", "Conway(2^8)" or "Q(s,t)". A composite
/// characteristic or a reducible modulus gives `SFAC_ERROR_INVALID_FIELD`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_parse(
    text: *const c_char,
    out: *mut *mut sfac_field,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { sfac_field_parse_with(text, ptr::null(), out, error) }
}

/// As `sfac_field_parse`, under `options`: checking a large field can take a while.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_parse_with(
    text: *const c_char,
    options: *const sfac_options,
    out: *mut *mut sfac_field,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || Field::parse(c_text(text, "text")?, or_default(options))) }
}

/// Text that parses back to an equal field, with the modulus spelled out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_to_string(
    field: *const sfac_field,
    out: *mut *mut c_char,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make_string(out, error, || borrow(field, "field")) }
}

/// The characteristic in decimal: "0" for Z, Q and number fields.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_characteristic(
    field: *const sfac_field,
    out: *mut *mut c_char,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make_string(out, error, || Ok(borrow(field, "field")?.characteristic())) }
}

/// The number of coordinates of an element: the product of its generators' degrees. 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_degree(field: *const sfac_field) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(field) }.map_or(0, Field::degree)
}

/// Whether both have the same base, generators and moduli. False if either is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_equal(a: *const sfac_field, b: *const sfac_field) -> bool {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(a).zip(peek(b)) }.is_some_and(|(a, b)| a == b)
}

/// Another handle to `field`, in constant time, to be freed on its own; NULL for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_clone(field: *const sfac_field) -> *mut sfac_field {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(field) }.cloned().map_or(ptr::null_mut(), give)
}

/// Frees `field`, which may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_free(field: *mut sfac_field) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { free(field) }
}
