//! What every entry point shares: checked pointers, and a guard that turns failure into a status.

use std::ffi::{CStr, CString};
use std::fmt::{self, Display, Write};
use std::ptr::{self, NonNull};
use std::slice;

use libc::c_char;

pub(super) use super::handle::{Handle, free, give, lend, peek};
use super::options::sfac_options;
use super::status::{Failure, SFAC_OK, sfac_error, sfac_status, status_of};
use crate::control::{Error, ErrorKind, Options, Result, float_state, quiet};
use crate::text::from_utf8;

pub(super) fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

fn null(name: &str) -> Error {
    invalid(format!("`{name}` is NULL"))
}

/// Runs `call` as the C interface runs each of its own, for bindings to other languages: a panic
/// prints nothing, and becomes an error of the kind [`ErrorKind::Internal`].
#[inline]
pub fn guarded<T>(call: impl FnOnce() -> Result<T>) -> Result<T> {
    let _float_state = float_state::Guard::new();
    // Values are immutable, so a panic leaves none half changed.
    quiet::catch(call).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown cause");
        Err(Error::new(ErrorKind::Internal, format!("internal error: {cause}")))
    })
}

/// Runs `call`, and reports its error or its panic.
///
/// # Safety
/// `error` is null or writable.
#[inline]
pub(super) unsafe fn guard(
    error: *mut *mut sfac_error,
    call: impl FnOnce() -> Result<()>,
) -> sfac_status {
    let failure = guarded(call);
    let status = failure.as_ref().map_or_else(|failure| status_of(failure.kind()), |()| SFAC_OK);
    if !error.is_null() {
        let report = failure.err().map_or(ptr::null_mut(), |cause| give(Failure::new(cause)));
        // SAFETY: not null, so writable.
        unsafe { error.write(report) };
    }
    status
}

/// Guards a call whose result goes to `*out`, which stays null on failure.
///
/// # Safety
/// `out` and `error` are null or writable.
#[inline]
unsafe fn deliver<T>(
    out: *mut *mut T,
    error: *mut *mut sfac_error,
    call: impl FnOnce() -> Result<*mut T>,
) -> sfac_status {
    // SAFETY: `out` is written only once it is known not to be null.
    unsafe {
        guard(error, || {
            let out = NonNull::new(out).ok_or_else(|| null("out"))?;
            out.write(ptr::null_mut());
            out.write(call()?);
            Ok(())
        })
    }
}

/// Guards a call that makes a handle.
///
/// # Safety
/// As for [`deliver`].
#[inline]
pub(super) unsafe fn make<H: Handle>(
    out: *mut *mut H,
    error: *mut *mut sfac_error,
    call: impl FnOnce() -> Result<H::Value>,
) -> sfac_status {
    // SAFETY: the same contract.
    unsafe { deliver(out, error, || call().map(give)) }
}

/// Guards a call that makes a string, for `sfac_string_free`.
///
/// # Safety
/// As for [`deliver`].
pub(super) unsafe fn make_string<T: Display>(
    out: *mut *mut c_char,
    error: *mut *mut sfac_error,
    call: impl FnOnce() -> Result<T>,
) -> sfac_status {
    let print = || {
        let mut bytes = FallibleBytes(Vec::new());
        write!(bytes, "{}\0", call()?).map_err(|_| {
            Error::limit("memory limit reached: the system has no room for the text")
        })?;
        Ok(CString::from_vec_with_nul(bytes.0).expect("no name holds a NUL").into_raw())
    };
    // SAFETY: the same contract.
    unsafe { deliver(out, error, print) }
}

struct FallibleBytes(Vec<u8>);

impl Write for FallibleBytes {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        self.0.try_reserve(piece.len()).map_err(|_| fmt::Error)?;
        self.0.extend_from_slice(piece.as_bytes());
        Ok(())
    }
}

/// # Safety
/// As for [`peek`].
#[inline]
pub(super) unsafe fn borrow<'a, H: Handle>(handle: *const H, name: &str) -> Result<&'a H::Value> {
    // SAFETY: the same contract.
    unsafe { peek(handle) }.ok_or_else(|| null(name))
}

/// # Safety
/// As for [`peek`].
#[inline]
pub(super) unsafe fn or_default<'a>(options: *const sfac_options) -> &'a Options {
    // A lock would not survive `fork`, so the defaults are a constant.
    static DEFAULT: Options = Options::new();
    // SAFETY: the same contract.
    unsafe { peek(options) }.unwrap_or(&DEFAULT)
}

/// # Safety
/// `items` is null or has `count` readable items that outlive `'a`.
pub(super) unsafe fn array<'a, T>(items: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check_array(items, count, name)?;
    // SAFETY: checked as far as can be, and the caller vouches for the rest.
    Ok(unsafe { slice::from_raw_parts(items, count) })
}

/// Copies `values` into the caller's array, which may be uninitialized.
///
/// # Safety
/// `items` is null or has room for `capacity` items.
pub(super) unsafe fn fill<T>(
    items: *mut T,
    capacity: usize,
    name: &str,
    values: impl Iterator<Item = Result<T>>,
) -> Result<()> {
    if capacity > 0 {
        check_array(items, capacity, name)?;
    }
    for (index, value) in values.enumerate() {
        if index == capacity {
            return Err(invalid(format!("`{name}` needs room for more than {capacity} items")));
        }
        // SAFETY: `index` is below the capacity.
        unsafe { items.add(index).write(value?) };
    }
    Ok(())
}

fn check_array<T>(items: *const T, count: usize, name: &str) -> Result<()> {
    if items.is_null() {
        return Err(null(name));
    }
    if !items.is_aligned() || count > isize::MAX as usize / size_of::<T>() {
        return Err(invalid(format!("`{name}` is misaligned, or longer than memory")));
    }
    Ok(())
}

/// # Safety
/// As for [`array`].
pub(super) unsafe fn counted_text<'a>(text: *const c_char, length: usize) -> Result<&'a str> {
    // SAFETY: the same contract.
    from_utf8(unsafe { array(text.cast(), length, "text") }?)
}

/// # Safety
/// `text` is null, or ends in a NUL and outlives `'a`.
pub(super) unsafe fn c_text<'a>(text: *const c_char, name: &str) -> Result<&'a str> {
    if text.is_null() {
        return Err(null(name));
    }
    // SAFETY: not null, so it ends in a NUL.
    from_utf8(unsafe { CStr::from_ptr(text) }.to_bytes())
}

#[cfg(test)]
mod tests {
    use super::super::poly::sfac_poly;
    use super::super::status::SFAC_ERROR_INTERNAL;
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_a_message() {
        let (mut out, mut error) = (ptr::dangling_mut::<sfac_poly>(), ptr::null_mut());
        // SAFETY: both pointers are to locals, and the error is freed once.
        unsafe {
            assert_eq!(make(&mut out, &mut error, || panic!("case {}", 7)), SFAC_ERROR_INTERNAL);
            assert!(out.is_null());
            let message = CStr::from_ptr(super::super::status::sfac_error_message(error));
            assert_eq!(message, c"internal error: case 7");
            free(error);
        }
    }
}
