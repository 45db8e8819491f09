//! The trace callback.

use std::ffi::CString;

use libc::{c_char, c_void};

use super::options::{CallbackData, sfac_options, update};
use crate::control::{Options, TraceKind};

/// A step starts, and `detail` says on what.
pub const SFAC_TRACE_BEGIN: i32 = 0;
/// The innermost open step ends after `nanoseconds`, and `detail` is its outcome.
pub const SFAC_TRACE_END: i32 = 1;
/// `detail` is a remark within a step, such as why an attempt is repeated; `step` is empty.
pub const SFAC_TRACE_NOTE: i32 = 2;

/// Hears one `SFAC_TRACE_` event of a step that lies within `depth` others. Both texts are UTF-8 and
/// live until it returns. They are for people: later releases may change them, and add kinds.
/// It must return: no `longjmp`, no exception.
pub type sfac_trace_callback = Option<
    unsafe extern "C" fn(
        data: *mut c_void,
        kind: i32,
        depth: u32,
        step: *const c_char,
        detail: *const c_char,
        nanoseconds: u64,
    ),
>;

/// Calls `callback` with `data` for each step of a job, on the thread that made the call. NULL
/// removes it. Both must stay valid while calls use these options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_options_set_trace(
    options: *mut sfac_options,
    callback: sfac_trace_callback,
    data: *mut c_void,
) {
    let data = CallbackData(data);
    let change = |options: Options| match callback {
        None => options.without_trace(),
        Some(callback) => options.trace(move |event| {
            let kind = match event.kind {
                TraceKind::Begin => SFAC_TRACE_BEGIN,
                TraceKind::End => SFAC_TRACE_END,
                TraceKind::Note => SFAC_TRACE_NOTE,
            };
            let [step, detail] =
                [event.step, event.detail].map(|text| CString::new(text).unwrap_or_default());
            let time = u64::try_from(event.elapsed.as_nanos()).unwrap_or(u64::MAX);
            // SAFETY: the caller keeps the callback and its data valid.
            unsafe {
                callback(data.pointer(), kind, event.depth, step.as_ptr(), detail.as_ptr(), time)
            }
        }),
    };
    // SAFETY: the caller vouches for the pointers.
    unsafe { update(options, change) }
}
