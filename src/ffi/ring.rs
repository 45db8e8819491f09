//! Polynomial rings.

use std::ptr;

use libc::c_char;

use super::field::sfac_field;
use super::guard::{
    Handle, array, borrow, c_text, counted_text, free, give, lend, make, make_string, or_default,
    peek,
};
use super::options::sfac_options;
use super::status::{sfac_error, sfac_status};
use crate::api::Ring;
use crate::control::Result;
use crate::text::check_count;

/// The polynomials over a field in a list of variables, the first greatest in lex order. Immutable.
pub struct sfac_ring(());

impl Handle for sfac_ring {
    type Value = Ring;
}

/// The ring in `count` variables. Their names, which are copied, must differ from each other and
/// from the field's generator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_ring_new(
    field: *const sfac_field,
    names: *const *const c_char,
    count: usize,
    out: *mut *mut sfac_ring,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            check_count(count)?;
            let names = array(names, count, "names")?.iter().map(|&name| c_text(name, "names[i]"));
            Ring::new(borrow(field, "field")?, names.collect::<Result<Vec<_>>>()?)
        })
    }
}

/// The ring in the variables that `length` bytes of `text` mention, `x2` before `x10`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_ring_for_text(
    field: *const sfac_field,
    text: *const c_char,
    length: usize,
    options: *const sfac_options,
    out: *mut *mut sfac_ring,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            Ring::for_text(
                borrow(field, "field")?,
                counted_text(text, length)?,
                or_default(options),
            )
        })
    }
}

/// The field, borrowed from `ring`; NULL for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_ring_field(ring: *const sfac_ring) -> *const sfac_field {
    // SAFETY: the caller vouches for the pointers.
    lend(unsafe { peek(ring) }.map(Ring::field))
}

/// The number of variables; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_ring_variable_count(ring: *const sfac_ring) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(ring) }.map_or(0, |ring| ring.variables().len())
}

/// The name of the variable with this index, counted from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_ring_variable_name(
    ring: *const sfac_ring,
    index: usize,
    out: *mut *mut c_char,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make_string(out, error, || {
            let ring = borrow(ring, "ring")?;
            ring.check_index(index).map(|()| &ring.variables()[index])
        })
    }
}

/// Whether both have equal fields and the same names in the same order, so that their polynomials
/// can be mixed. False if either is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_ring_equal(a: *const sfac_ring, b: *const sfac_ring) -> bool {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(a).zip(peek(b)) }.is_some_and(|(a, b)| a == b)
}

/// Another handle to `ring`, in constant time, to be freed on its own; NULL for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_ring_clone(ring: *const sfac_ring) -> *mut sfac_ring {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(ring) }.cloned().map_or(ptr::null_mut(), give)
}

/// Frees `ring`, which may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_ring_free(ring: *mut sfac_ring) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { free(ring) }
}
