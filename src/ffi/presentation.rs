//! A field as data: its kind, its characteristic, its generators and their moduli.

use libc::c_char;

use super::field::sfac_field;
use super::guard::{borrow, invalid, make, make_string, peek};
use super::poly::sfac_poly;
use super::status::{sfac_error, sfac_status};
use crate::api::{FieldKind, Ring};

/// Z.
pub const SFAC_FIELD_INTEGERS: i32 = 1;
/// Q.
pub const SFAC_FIELD_RATIONALS: i32 = 2;
/// GF(p), without a generator.
pub const SFAC_FIELD_PRIME: i32 = 3;
/// A finite field with generators over GF(p).
pub const SFAC_FIELD_FINITE_EXTENSION: i32 = 4;
/// A field with algebraic generators over Q.
pub const SFAC_FIELD_NUMBER: i32 = 5;
/// The rational functions of parameters over one of the other fields.
pub const SFAC_FIELD_FUNCTIONS: i32 = 6;

/// An `SFAC_FIELD_` constant; 0 for NULL. Later releases may add to these, for new sorts of field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_kind(field: *const sfac_field) -> i32 {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(field) }.map_or(0, |field| match field.kind() {
        FieldKind::Integers => SFAC_FIELD_INTEGERS,
        FieldKind::Rationals => SFAC_FIELD_RATIONALS,
        FieldKind::PrimeField => SFAC_FIELD_PRIME,
        FieldKind::FiniteExtension => SFAC_FIELD_FINITE_EXTENSION,
        FieldKind::NumberField => SFAC_FIELD_NUMBER,
        FieldKind::FunctionField => SFAC_FIELD_FUNCTIONS,
    })
}

/// The characteristic as a constant over Z in no variables, for `sfac_poly_to_uint64` or
/// `sfac_poly_to_limbs`. For Z, Q and number fields it is zero, which has no terms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_characteristic_constant(
    field: *const sfac_field,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            let characteristic = borrow(field, "field")?.characteristic();
            Ok(Ring::new(&"Z".parse()?, [""; 0])?.constant(characteristic))
        })
    }
}

/// The number of generators over Q or GF(p); 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_generator_count(field: *const sfac_field) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(field) }.map_or(0, |field| field.generators().len())
}

/// The name or radical of the generator with this index, counted from 0 in the order of adjoining.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_generator_name(
    field: *const sfac_field,
    index: usize,
    out: *mut *mut c_char,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make_string(out, error, || borrow(field, "field")?.generator_name(index)) }
}

/// The degree of that generator over those before it; 0 for NULL or an index out of range. An
/// element's coordinates multiply the products of the generators' powers below their degrees, the
/// first generator running fastest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_generator_degree(
    field: *const sfac_field,
    index: usize,
) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(field) }
        .and_then(|field| field.generator_degrees().get(index).copied())
        .unwrap_or(0)
}

/// The relation that defines the generator with this index over those before it, as a polynomial
/// over Z whose variables are the generators. It is primitive over Q, and in characteristic p monic
/// with coefficients in 0 ... p - 1. A radical is the variable "root0", "root1" and so on, after
/// its index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_modulus(
    field: *const sfac_field,
    index: usize,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(field, "field")?.modulus(index)) }
}

/// The number of parameters of a field of rational functions; 0 for other fields and for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_parameter_count(field: *const sfac_field) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(field) }.map_or(0, |field| field.parameters().len())
}

/// The name of the parameter with this index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_field_parameter_name(
    field: *const sfac_field,
    index: usize,
    out: *mut *mut c_char,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make_string(out, error, || {
            let name = borrow(field, "field")?.parameters().get(index);
            name.ok_or_else(|| invalid("the parameter index is out of range"))
        })
    }
}
