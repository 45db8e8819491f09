//! Versions, statuses, error objects and strings.

use std::ffi::CString;

use libc::c_char;

use super::handle::{Handle, free, peek};
use crate::control::{Error, ErrorKind};

/// The first part of this header's version.
pub const SFAC_VERSION_MAJOR: u32 = 0;
/// The second part.
pub const SFAC_VERSION_MINOR: u32 = 1;
/// The third part.
pub const SFAC_VERSION_PATCH: u32 = 0;
/// The version as one number that rises with each release.
pub const SFAC_VERSION_NUMBER: u32 =
    SFAC_VERSION_MAJOR * 1_000_000 + SFAC_VERSION_MINOR * 1000 + SFAC_VERSION_PATCH;

/// `SFAC_OK` or an `SFAC_ERROR_` constant. Later releases may add to these.
pub type sfac_status = i32;

/// Success.
pub const SFAC_OK: sfac_status = 0;
/// An argument that the call cannot take: NULL, a bad name or index, zero given to `sfac_factor`.
pub const SFAC_ERROR_INVALID_ARGUMENT: sfac_status = 1;
/// Text that is not a polynomial or a field, or is not UTF-8.
pub const SFAC_ERROR_PARSE: sfac_status = 2;
/// A composite characteristic or a reducible modulus.
pub const SFAC_ERROR_INVALID_FIELD: sfac_status = 3;
/// Polynomials of different rings in one call.
pub const SFAC_ERROR_RING_MISMATCH: sfac_status = 4;
/// An exact division that leaves a remainder.
pub const SFAC_ERROR_NOT_DIVISIBLE: sfac_status = 5;
/// The memory budget or a fixed limit would be exceeded.
pub const SFAC_ERROR_LIMIT: sfac_status = 6;
/// The time-out passed.
pub const SFAC_ERROR_TIMEOUT: sfac_status = 7;
/// A cancel handle or a callback stopped the job.
pub const SFAC_ERROR_CANCELLED: sfac_status = 8;
/// A black box that is no polynomial, or exceeds its degree bound.
pub const SFAC_ERROR_BLACK_BOX: sfac_status = 9;
/// A field or a method that is not offered for this call.
pub const SFAC_ERROR_UNSUPPORTED: sfac_status = 10;
/// A defect in the library. Every handle is still usable.
pub const SFAC_ERROR_INTERNAL: sfac_status = 11;

pub(super) fn status_of(kind: ErrorKind) -> sfac_status {
    match kind {
        ErrorKind::InvalidArgument => SFAC_ERROR_INVALID_ARGUMENT,
        ErrorKind::Parse => SFAC_ERROR_PARSE,
        ErrorKind::InvalidField => SFAC_ERROR_INVALID_FIELD,
        ErrorKind::RingMismatch => SFAC_ERROR_RING_MISMATCH,
        ErrorKind::NotDivisible => SFAC_ERROR_NOT_DIVISIBLE,
        ErrorKind::Limit => SFAC_ERROR_LIMIT,
        ErrorKind::Timeout => SFAC_ERROR_TIMEOUT,
        ErrorKind::Cancelled => SFAC_ERROR_CANCELLED,
        ErrorKind::BlackBox => SFAC_ERROR_BLACK_BOX,
        ErrorKind::Unsupported => SFAC_ERROR_UNSUPPORTED,
        ErrorKind::Internal => SFAC_ERROR_INTERNAL,
    }
}

/// The cause of a failure. Immutable.
pub struct sfac_error(());

impl Handle for sfac_error {
    type Value = Failure;
}

pub(super) struct Failure {
    cause: Error,
    message: CString,
}

impl Failure {
    pub fn new(cause: Error) -> Self {
        let message = CString::new(cause.to_string().replace('\0', " ")).unwrap_or_default();
        Self { cause, message }
    }
}

/// The version of the library that is running, such as "0.1.0". Never freed.
#[unsafe(no_mangle)]
pub extern "C" fn sfac_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// `SFAC_VERSION_NUMBER` of the library that is running.
#[unsafe(no_mangle)]
pub extern "C" fn sfac_version_number() -> u32 {
    SFAC_VERSION_NUMBER
}

/// The name of the constant `status`, such as "SFAC_ERROR_PARSE", or "unknown". Never freed.
#[unsafe(no_mangle)]
pub extern "C" fn sfac_status_name(status: sfac_status) -> *const c_char {
    let name = match status {
        SFAC_OK => c"SFAC_OK",
        SFAC_ERROR_INVALID_ARGUMENT => c"SFAC_ERROR_INVALID_ARGUMENT",
        SFAC_ERROR_PARSE => c"SFAC_ERROR_PARSE",
        SFAC_ERROR_INVALID_FIELD => c"SFAC_ERROR_INVALID_FIELD",
        SFAC_ERROR_RING_MISMATCH => c"SFAC_ERROR_RING_MISMATCH",
        SFAC_ERROR_NOT_DIVISIBLE => c"SFAC_ERROR_NOT_DIVISIBLE",
        SFAC_ERROR_LIMIT => c"SFAC_ERROR_LIMIT",
        SFAC_ERROR_TIMEOUT => c"SFAC_ERROR_TIMEOUT",
        SFAC_ERROR_CANCELLED => c"SFAC_ERROR_CANCELLED",
        SFAC_ERROR_BLACK_BOX => c"SFAC_ERROR_BLACK_BOX",
        SFAC_ERROR_UNSUPPORTED => c"SFAC_ERROR_UNSUPPORTED",
        SFAC_ERROR_INTERNAL => c"SFAC_ERROR_INTERNAL",
        _ => c"unknown",
    };
    name.as_ptr()
}

/// The status that the failed call returned; `SFAC_OK` for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_error_status(error: *const sfac_error) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(error) }.map_or(SFAC_OK, |error| status_of(error.cause.kind()))
}

/// One line of UTF-8 that names the cause, borrowed from `error`; "" for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_error_message(error: *const sfac_error) -> *const c_char {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(error) }.map_or(c"".as_ptr(), |error| error.message.as_ptr())
}

/// The line of an error in a text, counted from 1; 0 for other errors and for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_error_line(error: *const sfac_error) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(error) }.and_then(|error| error.cause.position()).map_or(0, |(line, _)| line)
}

/// The column of an error in a text, in characters from 1; 0 for other errors and for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_error_column(error: *const sfac_error) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(error) }.and_then(|error| error.cause.position()).map_or(0, |(_, column)| column)
}

/// Frees `error`, which may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_error_free(error: *mut sfac_error) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { free(error) }
}

/// Frees a string that a call returned through `char **out`. It may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_string_free(string: *mut c_char) {
    if !string.is_null() {
        // SAFETY: the caller returns what `make_string` gave, with its length unchanged.
        drop(unsafe { CString::from_raw(string) });
    }
}
