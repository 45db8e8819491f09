//! Several polynomials in one argument, or as the results of one call.

use std::ptr;

use super::guard::{array, borrow, give, guard};
use super::poly::sfac_poly;
use super::status::{sfac_error, sfac_status};
use crate::api::Poly;
use crate::control::Result;

/// # Safety
/// `handles` is null or has `count` items, each null or live.
pub(super) unsafe fn polys(
    handles: *const *const sfac_poly,
    count: usize,
    name: &str,
) -> Result<Vec<Poly>> {
    let item = format!("{name}[i]");
    // SAFETY: the same contract.
    unsafe {
        array(handles, count, name)?.iter().map(|&poly| borrow(poly, &item).cloned()).collect()
    }
}

/// Guards a call that makes a polynomial for each of `outs`, which are null for those not wanted.
///
/// # Safety
/// Each of `outs`, and `error`, is null or writable.
pub(super) unsafe fn make_each<const N: usize>(
    outs: [*mut *mut sfac_poly; N],
    error: *mut *mut sfac_error,
    call: impl FnOnce() -> Result<[Poly; N]>,
) -> sfac_status {
    // SAFETY: only pointers that are not null are written.
    unsafe {
        guard(error, || {
            outs.iter().filter(|out| !out.is_null()).for_each(|out| out.write(ptr::null_mut()));
            let wanted = outs.into_iter().zip(call()?).filter(|(out, _)| !out.is_null());
            wanted.for_each(|(out, poly)| out.write(give(poly)));
            Ok(())
        })
    }
}
