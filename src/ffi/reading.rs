//! The wide reading of a text.

use std::ffi::CString;
use std::ptr;

use libc::c_char;

use super::field::sfac_field;
use super::fraction::sfac_fraction;
use super::guard::{
    Handle, array, c_text, counted_text, free, invalid, lend, make, or_default, peek,
};
use super::options::sfac_options;
use super::poly::sfac_poly;
use super::ring::sfac_ring;
use super::status::{sfac_error, sfac_status};
use crate::api::{Fraction, Reader, Reading};
use crate::control::Result;
use crate::text::check_count;

/// A flag of `sfac_read`: each line that is not empty is one polynomial.
pub const SFAC_READ_LINES: u32 = 1;

/// What `sfac_read` has read: one or more fractions of one ring, and its warnings. Immutable.
pub struct sfac_reading(());

impl Handle for sfac_reading {
    type Value = (Reading, Texts);
}

pub(crate) struct Texts {
    warnings: Vec<CString>,
    labels: Vec<Option<CString>>,
}

/// Reads `length` bytes of `text` as people and other systems write it: lists, labels, comments,
/// decimals, fractions, radicals and LaTeX. Text that has two readings is an error.
/// `sfac_poly_parse` is the strict reading.
///
/// If `field` is NULL it is the one that the text declares or generates, or else Q. If `names` is
/// NULL the variables are those of the text, `x2` before `x10`; otherwise they are these `count`.
/// `flags` is 0 or `SFAC_READ_LINES`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_read(
    field: *const sfac_field,
    names: *const *const c_char,
    count: usize,
    text: *const c_char,
    length: usize,
    flags: u32,
    options: *const sfac_options,
    out: *mut *mut sfac_reading,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        sfac_read_from(ptr::null(), field, names, count, text, length, flags, options, out, error)
    }
}

/// As `sfac_read`, for the text of `system`, such as "singular", "form" or "mathematica". If that is
/// NULL, the text may use what all systems read alike.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_read_from(
    system: *const c_char,
    field: *const sfac_field,
    names: *const *const c_char,
    count: usize,
    text: *const c_char,
    length: usize,
    flags: u32,
    options: *const sfac_options,
    out: *mut *mut sfac_reading,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            if flags & !SFAC_READ_LINES != 0 {
                return Err(invalid(format!("`flags` has an unknown bit: {flags}")));
            }
            let mut reader = Reader::new().lines(flags != 0);
            if !system.is_null() {
                reader = reader.dialect(c_text(system, "system")?.parse()?);
            }
            if let Some(field) = peek(field) {
                reader = reader.field(field);
            }
            if !names.is_null() || count > 0 {
                check_count(count)?;
                let names =
                    array(names, count, "names")?.iter().map(|&name| c_text(name, "names[i]"));
                reader = reader.variables(names.collect::<Result<Vec<_>>>()?);
            }
            let reading = reader.read(counted_text(text, length)?, or_default(options))?;
            let c_string = |text: String| CString::new(text).expect("it has no control characters");
            let warnings =
                reading.warnings().iter().map(|warning| c_string(warning.to_string())).collect();
            let labels = reading.labels().iter().map(|label| label.clone().map(c_string)).collect();
            Ok((reading, Texts { warnings, labels }))
        })
    }
}

/// The ring of all entries, borrowed from `reading`; NULL for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_reading_ring(reading: *const sfac_reading) -> *const sfac_ring {
    // SAFETY: the caller vouches for the pointers.
    lend(unsafe { peek(reading) }.map(|(reading, _)| reading.ring()))
}

/// The number of entries; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_reading_count(reading: *const sfac_reading) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(reading) }.map_or(0, |(reading, _)| reading.fractions().len())
}

/// An entry, borrowed from `reading`; NULL for NULL or an index out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_reading_fraction(
    reading: *const sfac_reading,
    index: usize,
) -> *const sfac_fraction {
    // SAFETY: the caller vouches for the pointers.
    lend(unsafe { peek(reading) }.and_then(|(reading, _)| reading.fractions().get(index)))
}

/// The numerator of an entry in lowest terms, borrowed from `reading`; NULL for NULL or an index
/// out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_reading_numerator(
    reading: *const sfac_reading,
    index: usize,
) -> *const sfac_poly {
    // SAFETY: the caller vouches for the pointers.
    let entry = unsafe { peek(reading) }.and_then(|(reading, _)| reading.fractions().get(index));
    lend(entry.map(Fraction::numerator))
}

/// Likewise its denominator, which has the normal form of a factor. It is 1 for a polynomial.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_reading_denominator(
    reading: *const sfac_reading,
    index: usize,
) -> *const sfac_poly {
    // SAFETY: the caller vouches for the pointers.
    let entry = unsafe { peek(reading) }.and_then(|(reading, _)| reading.fractions().get(index));
    lend(entry.map(Fraction::denominator))
}

/// The label of an entry, such as the `f` of `f = x + 1` or the left side of a rule, borrowed from
/// `reading`; NULL if it has none, and for NULL or an index out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_reading_label(
    reading: *const sfac_reading,
    index: usize,
) -> *const c_char {
    // SAFETY: the caller vouches for the pointers.
    let label = unsafe { peek(reading) }.and_then(|(_, texts)| texts.labels.get(index)?.as_ref());
    label.map_or(ptr::null(), |label| label.as_ptr())
}

/// The number of warnings, such as that a title was skipped; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_reading_warning_count(reading: *const sfac_reading) -> usize {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(reading) }.map_or(0, |(_, texts)| texts.warnings.len())
}

/// A warning with its line and column, borrowed from `reading`; NULL for NULL or an index out of
/// range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_reading_warning(
    reading: *const sfac_reading,
    index: usize,
) -> *const c_char {
    // SAFETY: the caller vouches for the pointers.
    let message = unsafe { peek(reading) }.and_then(|(_, texts)| texts.warnings.get(index));
    message.map_or(ptr::null(), |message| message.as_ptr())
}

/// Frees `reading`, which may be NULL, and ends the loans of its ring, entries, labels and warnings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_reading_free(reading: *mut sfac_reading) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { free(reading) }
}
