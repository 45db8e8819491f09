//! Opaque handles: pointers to the values of `api`.

use std::ptr;

/// An opaque C type. A pointer to it is a pointer to a `Value`, boxed if the caller owns it.
pub(super) trait Handle {
    type Value;
}

pub(super) fn give<H: Handle>(value: H::Value) -> *mut H {
    Box::into_raw(Box::new(value)).cast()
}

/// A borrowed handle, or null.
pub(super) fn lend<H: Handle>(value: Option<&H::Value>) -> *const H {
    value.map_or(ptr::null(), |value| ptr::from_ref(value).cast())
}

/// # Safety
/// `handle` is null, or came from [`give`] and is not used again.
pub(super) unsafe fn free<H: Handle>(handle: *mut H) {
    if !handle.is_null() {
        // SAFETY: it is the box that `give` made.
        drop(unsafe { Box::from_raw(handle.cast::<H::Value>()) });
    }
}

/// # Safety
/// `handle` is null, or came from [`give`] or [`lend`] and outlives `'a`.
#[inline]
pub(super) unsafe fn peek<'a, H: Handle>(handle: *const H) -> Option<&'a H::Value> {
    // SAFETY: a handle points to its value.
    unsafe { handle.cast::<H::Value>().as_ref() }
}
