//! The order of the products in a power.

use crate::arith::limbs;

/// The longest leading part of `exponent` that is below `bound`, and how many bits follow it.
pub(super) fn leading_part(exponent: &[u64], bound: usize) -> (usize, u64) {
    let mut bits = limbs::bits(exponent);
    while bits > 0 && limbs::word_at(exponent, bits - 1) < bound as u64 {
        bits -= 1;
    }
    (limbs::word_at(exponent, bits) as usize, bits)
}

/// A positive power by sliding windows. `multiply(a, None)` squares `a`.
#[inline]
pub(super) fn by_windows<T: Clone, E>(
    base: T,
    exponent: &[u64],
    mut multiply: impl FnMut(&mut T, Option<&T>) -> std::result::Result<(), E>,
) -> std::result::Result<T, E> {
    let mut bits = limbs::bits(exponent);
    let width = u64::from(bits.ilog2().saturating_sub(1).clamp(1, 4));
    let mut odd_powers = Vec::with_capacity(1 << (width - 1));
    odd_powers.push(base.clone());
    let mut power = base;
    if width > 1 {
        multiply(&mut power, None)?;
    }
    for i in 1..1 << (width - 1) {
        odd_powers.push(odd_powers[i - 1].clone());
        multiply(&mut odd_powers[i], Some(&power))?;
    }
    let mut started = false;
    while bits > 0 {
        let mut len = width.min(bits);
        let mut window = limbs::word_at(exponent, bits - len) % (1 << len);
        if window >> (len - 1) == 0 {
            (window, len) = (0, 1);
        } else {
            (window, len) =
                (window >> window.trailing_zeros(), len - u64::from(window.trailing_zeros()));
        }
        bits -= len;
        let odd_power = &odd_powers[window as usize / 2];
        if !std::mem::replace(&mut started, true) {
            power = odd_power.clone();
            continue;
        }
        (0..len).try_for_each(|_| multiply(&mut power, None))?;
        if window != 0 {
            multiply(&mut power, Some(odd_power))?;
        }
    }
    Ok(power)
}
