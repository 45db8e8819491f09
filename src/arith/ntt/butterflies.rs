//! The transform modulo one prime, and its transpose.
//!
//! Block `b` of any level is a residue modulo `x^len - twiddles[b]^2`, so one table in
//! bit-reversed order serves every size. The order of the values is left to the kernel. The
//! transpose uses the same table, and inverts the transform up to scale and a reversal.

use crate::arith::kernel::{InstructionSet, Lanes, Lazy};
use crate::control::{Context, Result};

/// Blocks of this many words are finished in the first-level cache.
const LEAF: usize = 2048;

/// The products modulo a prime, and twice that prime.
type Prime<L> = (<L as InstructionSet>::Lazy, <L as Lanes>::Vector);

#[inline(always)]
fn butterfly<L: InstructionSet, const BACK: bool>(
    lanes: L,
    (x, y): (L::Vector, L::Vector),
    twiddle: L::Vector,
    (modulo, twice): Prime<L>,
) -> (L::Vector, L::Vector) {
    if BACK {
        let difference = lanes.sub(lanes.add(x, twice), y);
        (lanes.lower(lanes.add(x, y), twice), modulo.mul(difference, twiddle))
    } else {
        let (x, y) = (lanes.lower(x, twice), modulo.mul(y, twiddle));
        (lanes.add(x, y), lanes.sub(lanes.add(x, twice), y))
    }
}

/// One level on blocks of `len` words, the first of which has the first of `twiddles`.
#[inline(always)]
fn level<L: InstructionSet, const BACK: bool>(
    lanes: L,
    data: &mut [u64],
    len: usize,
    twiddles: &[u64],
    prime: Prime<L>,
) {
    for (block, &twiddle) in data.chunks_exact_mut(len).zip(twiddles) {
        let ((low, high), twiddle) = (block.split_at_mut(len / 2), lanes.splat(twiddle));
        for (x, y) in low.chunks_exact_mut(L::COUNT).zip(high.chunks_exact_mut(L::COUNT)) {
            let pair = butterfly::<L, BACK>(lanes, (lanes.read(x), lanes.read(y)), twiddle, prime);
            lanes.write(x, pair.0);
            lanes.write(y, pair.1);
        }
    }
}

/// A level whose blocks fit in a register: a pair of registers holds `period` of them.
#[inline(always)]
fn narrow_level<L: InstructionSet, const BACK: bool>(
    lanes: L,
    data: &mut [u64],
    period: usize,
    twiddles: &[u64],
    prime: Prime<L>,
) {
    for (pair, twiddles) in data.chunks_exact_mut(2 * L::COUNT).zip(twiddles.chunks_exact(period)) {
        let (x, y) = pair.split_at_mut(L::COUNT);
        let (mut pair, twiddle) = ((lanes.read(x), lanes.read(y)), lanes.repeat(twiddles, period));
        if !BACK {
            pair = lanes.interleave(pair.0, pair.1).into();
        }
        pair = butterfly::<L, BACK>(lanes, pair, twiddle, prime);
        if BACK {
            pair = lanes.deinterleave(pair.0, pair.1).into();
        }
        lanes.write(x, pair.0);
        lanes.write(y, pair.1);
    }
}

#[inline(always)]
fn leaf_level<L: InstructionSet, const BACK: bool>(
    lanes: L,
    data: &mut [u64],
    len: usize,
    twiddles: &[u64],
    prime: Prime<L>,
) {
    // Constant arguments let the short inner loops unroll.
    match 4 * L::COUNT / len {
        1 => level::<L, BACK>(lanes, data, 4 * L::COUNT, twiddles, prime),
        2 => level::<L, BACK>(lanes, data, 2 * L::COUNT, twiddles, prime),
        4 => narrow_level::<L, BACK>(lanes, data, 2, twiddles, prime),
        8 => narrow_level::<L, BACK>(lanes, data, 4, twiddles, prime),
        16 => narrow_level::<L, BACK>(lanes, data, 8, twiddles, prime),
        _ => level::<L, BACK>(lanes, data, len, twiddles, prime),
    }
}

/// Transforms values below `4p` whose first `done` levels are complete.
#[inline(always)]
pub(super) fn forward<L: InstructionSet>(
    lanes: L,
    p: u64,
    data: &mut [u64],
    done: u32,
    twiddles: &[u64],
    context: &Context,
) -> Result<()> {
    let (leaf, prime) = (LEAF.min(data.len()), (L::Lazy::new(lanes, p), lanes.splat(2 * p)));
    for start in (0..data.len()).step_by(leaf) {
        for bits in (1..=data.len().ilog2() - done).rev() {
            let (len, twiddles) = (1 << bits, &twiddles[start >> bits..]);
            if len <= leaf {
                leaf_level::<L, false>(lanes, &mut data[start..][..leaf], len, twiddles, prime);
            } else if start % len == 0 {
                context.poll()?;
                level::<L, false>(lanes, &mut data[start..][..len], len, twiddles, prime);
            }
        }
    }
    Ok(())
}

/// Undoes `forward` on values below `2p`, except for a factor of their number.
#[inline(always)]
pub(super) fn backward<L: InstructionSet>(
    lanes: L,
    p: u64,
    data: &mut [u64],
    twiddles: &[u64],
    context: &Context,
) -> Result<()> {
    let (leaf, prime) = (LEAF.min(data.len()), (L::Lazy::new(lanes, p), lanes.splat(2 * p)));
    for start in (0..data.len()).step_by(leaf) {
        let end = start + leaf;
        for bits in 1..=data.len().ilog2() {
            let (len, twiddles) = (1 << bits, &twiddles[start >> bits..]);
            if len <= leaf {
                leaf_level::<L, true>(lanes, &mut data[start..end], len, twiddles, prime);
            } else if end % len == 0 {
                context.poll()?;
                level::<L, true>(lanes, &mut data[end - len..end], len, twiddles, prime);
            }
        }
    }
    data[1..].reverse();
    Ok(())
}
