//! Black boxes, and oracles for their factors.

use std::ops::ControlFlow;

use libc::{c_char, c_void};

use super::factor::sfac_factorization;
use super::guard::{
    Handle, array, borrow, counted_text, fill, free, give, guard, invalid, lend, make, or_default,
    peek,
};
use super::options::{CallbackData, sfac_options};
use super::pattern::sfac_pattern;
use super::poly::sfac_poly;
use super::ring::sfac_ring;
use super::status::{sfac_error, sfac_status};
use crate::api::{BlackBox, CallbackOptions, FactorOracle};
use crate::control::Result;

/// The value that declines a point.
pub const SFAC_DECLINED: u64 = 0xFFFF_FFFF_FFFF_FFFF;
/// In place of a degree bound: the library searches up to total degree 2^14.
pub const SFAC_NO_DEGREE_BOUND: u64 = 0xFFFF_FFFF_FFFF_FFFF;
/// A flag: the callback may run on several threads at once, if the options ask for threads.
/// Without it, the callback runs only on the thread that called the library.
pub const SFAC_CALLBACK_THREAD_SAFE: u32 = 1;
/// A flag: the callback spreads its points over many processors, and so wants few, large calls,
/// even at the cost of some more points. A time-out or cancellation waits for the call under way.
pub const SFAC_CALLBACK_LARGE_BATCHES: u32 = 2;

/// A polynomial that is known only by its values. Its answers are Monte Carlo, with the error bound
/// of `sfac_options_set_error_bits`. Immutable.
pub struct sfac_black_box(());

impl Handle for sfac_black_box {
    type Value = BlackBox;
}

/// Evaluates the factors of a black box, which it keeps. Immutable.
pub struct sfac_oracle(());

impl Handle for sfac_oracle {
    type Value = FactorOracle;
}

/// Evaluates a polynomial in `n` variables at `count` points modulo `prime`. Point `i` is
/// `points[i * n]` to `points[i * n + n - 1]`. Sets `values[i]` to a residue below `prime`, or leaves
/// it `SFAC_DECLINED`; up to half of all points may be declined. Both arrays are lent for the call.
/// Returns 0 to go on, or anything else to stop the job with `SFAC_ERROR_CANCELLED`. It must return:
/// no `longjmp`, no exception.
pub type sfac_black_box_callback = Option<
    unsafe extern "C" fn(
        data: *mut c_void,
        prime: u64,
        points: *const u64,
        count: usize,
        values: *mut u64,
    ) -> i32,
>;

/// A black box over Z, Q or GF(p) with p below 2^64. Over Z and Q the library picks primes below
/// 2^50. `degree_bound` bounds the total degree, or is `SFAC_NO_DEGREE_BOUND`; `flags` is a sum of
/// `SFAC_CALLBACK_` flags, or 0. `callback` and `data` must stay valid while the box, or an oracle
/// made from it, is in use. Values that fit no polynomial give `SFAC_ERROR_BLACK_BOX` later.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_black_box_new(
    ring: *const sfac_ring,
    callback: sfac_black_box_callback,
    data: *mut c_void,
    degree_bound: u64,
    flags: u32,
    out: *mut *mut sfac_black_box,
    error: *mut *mut sfac_error,
) -> sfac_status {
    let data = CallbackData(data);
    let options = CallbackOptions::new()
        .degree_bound((degree_bound != SFAC_NO_DEGREE_BOUND).then_some(degree_bound))
        .thread_safe(flags & SFAC_CALLBACK_THREAD_SAFE != 0)
        .large_batches(flags & SFAC_CALLBACK_LARGE_BATCHES != 0);
    // SAFETY: the caller vouches for the pointers, and keeps the callback and its data valid.
    unsafe {
        make(out, error, || {
            let callback = callback.ok_or_else(|| invalid("`callback` is NULL"))?;
            if flags & !(SFAC_CALLBACK_THREAD_SAFE | SFAC_CALLBACK_LARGE_BATCHES) != 0 {
                return Err(invalid(format!("`flags` is {flags}, which has an unknown flag")));
            }
            BlackBox::from_callback(borrow(ring, "ring")?, options, move |prime, points, values| {
                let mut words = vec![SFAC_DECLINED; values.len()];
                let stop = callback(
                    data.pointer(),
                    prime,
                    points.as_ptr(),
                    words.len(),
                    words.as_mut_ptr(),
                );
                values
                    .iter_mut()
                    .zip(words)
                    .for_each(|(value, word)| *value = (word != SFAC_DECLINED).then_some(word));
                if stop == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
        })
    }
}

/// A black box from `length` bytes of an expression, which is never expanded. It may hold
/// `det([[a, b], [c, d]])`, and may divide only by constants.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_black_box_parse(
    ring: *const sfac_ring,
    text: *const c_char,
    length: usize,
    options: *const sfac_options,
    out: *mut *mut sfac_black_box,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            BlackBox::parse(borrow(ring, "ring")?, counted_text(text, length)?, or_default(options))
        })
    }
}

/// The explicit factorization, at a cost that follows the size of the factors. Zero is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_black_box_factor(
    black_box: *const sfac_black_box,
    options: *const sfac_options,
    out: *mut *mut sfac_factorization,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(black_box, "black_box")?.factor(or_default(options))) }
}

/// The factor pattern. Zero is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_black_box_pattern(
    black_box: *const sfac_black_box,
    options: *const sfac_options,
    out: *mut *mut sfac_pattern,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(black_box, "black_box")?.pattern(or_default(options))) }
}

/// An oracle for the factors. Zero is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_black_box_oracle(
    black_box: *const sfac_black_box,
    options: *const sfac_options,
    out: *mut *mut sfac_oracle,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || borrow(black_box, "black_box")?.oracle(or_default(options))) }
}

/// Frees `black_box`, which may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_black_box_free(black_box: *mut sfac_black_box) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { free(black_box) }
}

/// The factors, in the order of their values, borrowed from `oracle`; NULL for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_oracle_pattern(oracle: *const sfac_oracle) -> *const sfac_pattern {
    // SAFETY: the caller vouches for the pointers.
    lend(unsafe { peek(oracle) }.map(FactorOracle::pattern))
}

/// The value of each factor at `point`: `count` constants of the box's ring, one for each variable.
/// `values` has room for `capacity` handles, at least one for each factor; the caller frees them, and
/// on failure all are NULL. Each factor has one scale for the life of the oracle, which is not that
/// of the normal form. So over Z the values are constants of the same variables' ring over Q.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_oracle_evaluate(
    oracle: *const sfac_oracle,
    point: *const *const sfac_poly,
    count: usize,
    options: *const sfac_options,
    values: *mut *mut sfac_poly,
    capacity: usize,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        guard(error, || {
            fill(values, capacity, "values", (0..capacity).map(|_| Ok(std::ptr::null_mut())))?;
            let oracle = borrow(oracle, "oracle")?;
            let factors = oracle.pattern().entries().len();
            if capacity < factors {
                return Err(invalid(format!("`values` needs room for {factors} items")));
            }
            let point = array(point, count, "point")?
                .iter()
                .map(|&value| borrow(value, "point[i]").cloned());
            let found =
                oracle.evaluate(&point.collect::<Result<Vec<_>>>()?, or_default(options))?;
            fill(values, capacity, "values", found.into_iter().map(|value| Ok(give(value))))
        })
    }
}

/// Frees `oracle`, which may be NULL, and ends the loan of its pattern.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_oracle_free(oracle: *mut sfac_oracle) {
    // SAFETY: the caller vouches for the pointers.
    unsafe { free(oracle) }
}
