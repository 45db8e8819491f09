//! Moves the mean of the roots to zero, where that shortens the coefficients.
//!
//! The precision of a lifting follows their length, and a translation hides strides and cyclotomic
//! factors. Cost: one evaluation to refuse most inputs, and otherwise O(n^2) long additions.

use super::modular::height;
use crate::arith::Int;
use crate::control::{Context, Result};

/// `g(x + mean)` and the mean, if that is an integer and at least halves the coefficients' length.
/// `g` is `f`, or else `x f`: a root at zero is gone by now, and may have been one of the set.
pub(super) fn centered(f: &[Int], context: &Context) -> Result<Option<(Vec<Int>, Int)>> {
    let (n, bits) = (f.len() - 1, height(f));
    // A translation brings binomial coefficients, of about `n` bits. Within a word all is quick.
    if bits < (n as u64 / 2).max(64) || f[n - 1].is_zero() {
        return Ok(None);
    }
    for zeros in 0..2 {
        if let Some(mean) = (-&f[n - 1]).div_exact(&(&f[n] * &Int::from((n + zeros) as u64))) {
            let g = [&[Int::ZERO][..zeros], f].concat();
            if let Some(g) = translated(g, &mean, bits / 2, context)? {
                return Ok(Some((g, mean)));
            }
        }
    }
    Ok(None)
}

/// `f(x + offset)`, unless a coefficient has more than `most_bits`.
pub(super) fn translated(
    mut f: Vec<Int>,
    offset: &Int,
    most_bits: u64,
    context: &Context,
) -> Result<Option<Vec<Int>>> {
    for done in 0..f.len() - 1 {
        for i in (done..f.len() - 1).rev() {
            context.poll_at(i)?;
            f[i] = &f[i] + &(offset * &f[i + 1]);
            // Else a long offset would make the first pass as dear as all others.
            if f[i].bits() / 8 > most_bits {
                return Ok(None);
            }
        }
        if f[done].bits() > most_bits {
            return Ok(None);
        }
    }
    Ok(Some(f))
}
