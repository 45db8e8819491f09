//! The transform modulo one prime, and its transpose.
//!
//! Block `b` of any level is a residue modulo `x^len - twiddles[b]^2`, so one table in
//! bit-reversed order serves every size. The order of the values is left to the kernel. The
//! transpose uses the same table, and inverts the transform up to scale and a reversal.

use super::lanes::Lanes;
use crate::control::{Context, Result};

/// Blocks of this many words are finished in the first-level cache.
const LEAF: usize = 2048;

#[inline(always)]
fn butterfly<L: Lanes, const BACK: bool>(
    lanes: L,
    (x, y): (L::Vector, L::Vector),
    twiddle: L::Vector,
    twice: L::Vector,
) -> (L::Vector, L::Vector) {
    if BACK {
        let difference = lanes.sub(lanes.add(x, twice), y);
        (lanes.fold(lanes.add(x, y), twice), lanes.mul(difference, twiddle))
    } else {
        let (x, y) = (lanes.fold(x, twice), lanes.mul(y, twiddle));
        (lanes.add(x, y), lanes.sub(lanes.add(x, twice), y))
    }
}

/// One level on blocks of `len` words, the first of which has the first of `twiddles`.
#[inline(always)]
fn level<L: Lanes, const BACK: bool>(
    lanes: L,
    data: &mut [u64],
    len: usize,
    twiddles: &[u64],
    twice: L::Vector,
) {
    for (block, &twiddle) in data.chunks_exact_mut(len).zip(twiddles) {
        let ((low, high), twiddle) = (block.split_at_mut(len / 2), lanes.splat(twiddle));
        for (x, y) in low.chunks_exact_mut(L::WIDTH).zip(high.chunks_exact_mut(L::WIDTH)) {
            let pair = butterfly::<L, BACK>(lanes, (lanes.load(x), lanes.load(y)), twiddle, twice);
            lanes.store(x, pair.0);
            lanes.store(y, pair.1);
        }
    }
}

/// A level whose blocks fit in a register: a pair of registers holds `period` of them.
#[inline(always)]
fn narrow_level<L: Lanes, const BACK: bool>(
    lanes: L,
    data: &mut [u64],
    period: usize,
    twiddles: &[u64],
    twice: L::Vector,
) {
    for (pair, twiddles) in data.chunks_exact_mut(2 * L::WIDTH).zip(twiddles.chunks_exact(period)) {
        let (x, y) = pair.split_at_mut(L::WIDTH);
        let (mut pair, twiddle) = ((lanes.load(x), lanes.load(y)), lanes.repeat(twiddles, period));
        if !BACK {
            pair = lanes.zip(pair.0, pair.1);
        }
        pair = butterfly::<L, BACK>(lanes, pair, twiddle, twice);
        if BACK {
            pair = lanes.unzip(pair.0, pair.1);
        }
        lanes.store(x, pair.0);
        lanes.store(y, pair.1);
    }
}

#[inline(always)]
fn leaf_level<L: Lanes, const BACK: bool>(
    lanes: L,
    data: &mut [u64],
    len: usize,
    twiddles: &[u64],
    twice: L::Vector,
) {
    // Constant arguments let the short inner loops unroll.
    match 4 * L::WIDTH / len {
        1 => level::<L, BACK>(lanes, data, 4 * L::WIDTH, twiddles, twice),
        2 => level::<L, BACK>(lanes, data, 2 * L::WIDTH, twiddles, twice),
        4 => narrow_level::<L, BACK>(lanes, data, 2, twiddles, twice),
        8 => narrow_level::<L, BACK>(lanes, data, 4, twiddles, twice),
        16 => narrow_level::<L, BACK>(lanes, data, 8, twiddles, twice),
        _ => level::<L, BACK>(lanes, data, len, twiddles, twice),
    }
}

/// Transforms values below `4p` whose first `done` levels are complete.
#[inline(always)]
pub(super) fn forward<L: Lanes>(
    lanes: L,
    p: u64,
    data: &mut [u64],
    done: u32,
    twiddles: &[u64],
    context: &Context,
) -> Result<()> {
    let (leaf, twice) = (LEAF.min(data.len()), lanes.splat(2 * p));
    for start in (0..data.len()).step_by(leaf) {
        for bits in (1..=data.len().ilog2() - done).rev() {
            let (len, twiddles) = (1 << bits, &twiddles[start >> bits..]);
            if len <= leaf {
                leaf_level::<L, false>(lanes, &mut data[start..][..leaf], len, twiddles, twice);
            } else if start % len == 0 {
                context.poll()?;
                level::<L, false>(lanes, &mut data[start..][..len], len, twiddles, twice);
            }
        }
    }
    Ok(())
}

/// Undoes `forward` on values below `2p`, except for a factor of their number.
#[inline(always)]
pub(super) fn backward<L: Lanes>(
    lanes: L,
    p: u64,
    data: &mut [u64],
    twiddles: &[u64],
    context: &Context,
) -> Result<()> {
    let (leaf, twice) = (LEAF.min(data.len()), lanes.splat(2 * p));
    for start in (0..data.len()).step_by(leaf) {
        let end = start + leaf;
        for bits in 1..=data.len().ilog2() {
            let (len, twiddles) = (1 << bits, &twiddles[start >> bits..]);
            if len <= leaf {
                leaf_level::<L, true>(lanes, &mut data[start..end], len, twiddles, twice);
            } else if end % len == 0 {
                context.poll()?;
                level::<L, true>(lanes, &mut data[end - len..end], len, twiddles, twice);
            }
        }
    }
    data[1..].reverse();
    Ok(())
}
