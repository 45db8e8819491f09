//! Options, cancel handles and progress callbacks.

use std::ops::ControlFlow;
use std::time::Duration;

use libc::c_void;

use super::handle::{Handle, free, give, peek};
use super::status::{SFAC_ERROR_INVALID_ARGUMENT, SFAC_OK, sfac_status};
use crate::control::{Cancel, Method, Options, Phase, Progress};

/// Shortcuts such as ratio matching where they apply, and sparse Hensel lifting elsewhere. The default.
pub const SFAC_METHOD_AUTO: i32 = 0;
/// Sparse Hensel lifting, without shortcuts such as ratio matching.
pub const SFAC_METHOD_SPARSE_HENSEL: i32 = 1;
/// Draws no random bit; for inputs of low degree in each variable.
pub const SFAC_METHOD_DETERMINISTIC: i32 = 2;

/// Reading and expanding text.
pub const SFAC_PHASE_PARSE: i32 = 0;
/// Working on univariate and bivariate images.
pub const SFAC_PHASE_IMAGES: i32 = 1;
/// Lifting factors one variable at a time.
pub const SFAC_PHASE_LIFT: i32 = 2;
/// Recovering coefficients from their residues.
pub const SFAC_PHASE_RECONSTRUCT: i32 = 3;
/// Checking a result exactly.
pub const SFAC_PHASE_VERIFY: i32 = 4;

/// Settings for calls. Any number of calls may use it at once, but none while it is being set.
/// A setter does nothing to NULL.
pub struct sfac_options(());

impl Handle for sfac_options {
    type Value = Options;
}

/// A switch that stops every call whose options hold it. Any thread may use it at any time.
pub struct sfac_cancel(());

impl Handle for sfac_cancel {
    type Value = Cancel;
}

/// Hears that `done` of `total` steps of an `SFAC_PHASE_` are finished; `total` is 0 if unknown.
/// Phases may repeat, and later releases may add to them. Returns 0 to go on, or anything else to
/// stop the job. It must return: no `longjmp`, no exception.
pub type sfac_progress_callback =
    Option<unsafe extern "C" fn(data: *mut c_void, phase: i32, done: u64, total: u64) -> i32>;

pub(super) struct CallbackData(pub *mut c_void);

// SAFETY: the library only hands the pointer back, on a thread that the caller allowed.
unsafe impl Send for CallbackData {}
// SAFETY: as above.
unsafe impl Sync for CallbackData {}

impl CallbackData {
    pub fn pointer(&self) -> *mut c_void {
        self.0
    }
}

fn phase_code(phase: Phase) -> i32 {
    match phase {
        Phase::Parse => SFAC_PHASE_PARSE,
        Phase::Images => SFAC_PHASE_IMAGES,
        Phase::Lift => SFAC_PHASE_LIFT,
        Phase::Reconstruct => SFAC_PHASE_RECONSTRUCT,
        Phase::Verify => SFAC_PHASE_VERIFY,
    }
}

/// # Safety
/// `options` is null, or live and in no other use.
pub(super) unsafe fn update(options: *mut sfac_options, change: impl FnOnce(Options) -> Options) {
    // SAFETY: a handle points to its value.
    if let Some(options) = unsafe { options.cast::<Options>().as_mut() } {
        *options = change(std::mem::take(options));
    }
}

/// The defaults: one thread, no seed, no time-out, and a memory budget of 4 GiB, or half of what
/// the process or its container may take.
#[unsafe(no_mangle)]
pub extern "C" fn sfac_options_new() -> *mut sfac_options {
    give(Options::new())
}

/// Uses up to `threads` threads, which end before the call does. 0 means one for each core.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_options_set_threads(options: *mut sfac_options, threads: u32) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { update(options, |options| options.threads(threads as usize)) }
}

/// Seeds the random choices. No exact result depends on the seed. Without one, a Monte Carlo answer
/// draws on the system's randomness, and its error bound holds for any input. With one, it holds for
/// inputs chosen without knowledge of the seed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_options_set_seed(options: *mut sfac_options, seed: u64) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { update(options, |options| options.seed(seed)) }
}

/// Ends each call with `SFAC_ERROR_TIMEOUT` after this long. 0 means no time-out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_options_set_timeout_ms(
    options: *mut sfac_options,
    milliseconds: u64,
) {
    let timeout = (milliseconds > 0).then(|| Duration::from_millis(milliseconds));
    // SAFETY: the caller vouches for the pointers.
    unsafe { update(options, |options| options.timeout(timeout)) }
}

/// Chooses an `SFAC_METHOD_`. Another value, or NULL, gives `SFAC_ERROR_INVALID_ARGUMENT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_options_set_method(
    options: *mut sfac_options,
    method: i32,
) -> sfac_status {
    let method = match method {
        SFAC_METHOD_AUTO => Method::Auto,
        SFAC_METHOD_SPARSE_HENSEL => Method::SparseHensel,
        SFAC_METHOD_DETERMINISTIC => Method::Deterministic,
        _ => return SFAC_ERROR_INVALID_ARGUMENT,
    };
    // SAFETY: the caller vouches for the pointers.
    unsafe { update(options, |options| options.method(method)) };
    if options.is_null() { SFAC_ERROR_INVALID_ARGUMENT } else { SFAC_OK }
}

/// Refuses, with `SFAC_ERROR_LIMIT`, any step that would need more than `bytes` of memory.
/// 0 means no budget.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_options_set_memory_budget(options: *mut sfac_options, bytes: u64) {
    let bytes = if bytes == 0 { u64::MAX } else { bytes };
    // SAFETY: the caller vouches for the pointers.
    unsafe { update(options, |options| options.memory_budget(bytes)) }
}

/// Lets a Monte Carlo answer be wrong with probability at most 2^-`bits`. The default is 64, and
/// values outside 1 to 1000 are moved into that range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_options_set_error_bits(options: *mut sfac_options, bits: u32) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { update(options, |options| options.error_bits(bits)) }
}

/// Lets `cancel` stop calls; NULL removes it. The options share the switch, so either handle may
/// be freed first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_options_set_cancel(
    options: *mut sfac_options,
    cancel: *const sfac_cancel,
) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { update(options, |options| options.cancel(peek(cancel).cloned())) }
}

/// Calls `callback` with `data`, on the thread that made the call, about every 20 ms. NULL removes
/// it. Both must stay valid while calls use these options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_options_set_progress(
    options: *mut sfac_options,
    callback: sfac_progress_callback,
    data: *mut c_void,
) {
    let data = CallbackData(data);
    let change = |options: Options| match callback {
        None => options.without_progress(),
        Some(callback) => options.progress(move |Progress { phase, done, total }| {
            // SAFETY: the caller keeps the callback and its data valid.
            match unsafe { callback(data.pointer(), phase_code(phase), done, total) } {
                0 => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            }
        }),
    };
    // SAFETY: the caller vouches for the pointers.
    unsafe { update(options, change) }
}

/// Frees `options`, which may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_options_free(options: *mut sfac_options) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { free(options) }
}

/// A switch that has not been tripped.
#[unsafe(no_mangle)]
pub extern "C" fn sfac_cancel_new() -> *mut sfac_cancel {
    give(Cancel::new())
}

/// Ends running and later calls with `SFAC_ERROR_CANCELLED`. Safe in a signal handler. Does
/// nothing to NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_cancel_trip(cancel: *const sfac_cancel) {
    // SAFETY: the caller vouches for the pointers.
    if let Some(cancel) = unsafe { peek(cancel) } {
        cancel.cancel();
    }
}

/// Makes the switch ready for another job. Does nothing to NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_cancel_reset(cancel: *const sfac_cancel) {
    // SAFETY: the caller vouches for the pointers.
    if let Some(cancel) = unsafe { peek(cancel) } {
        cancel.reset();
    }
}

/// Whether the switch has been tripped; false for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_cancel_is_tripped(cancel: *const sfac_cancel) -> bool {
    // SAFETY: the caller vouches for the pointers.
    unsafe { peek(cancel) }.is_some_and(Cancel::is_cancelled)
}

/// Frees `cancel`, which may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_cancel_free(cancel: *mut sfac_cancel) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { free(cancel) }
}
