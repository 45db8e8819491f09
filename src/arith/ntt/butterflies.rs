//! The transform modulo one prime, and its transpose.
//!
//! Block `b` of any level is a residue modulo `x^len - twiddles[b]^2`, so one table in
//! bit-reversed order serves every size. The order of the values is left to the kernel. The
//! transpose uses the same table, and inverts the transform up to scale and a reversal.
//! A pass takes two levels at once, except on the blocks that fit in two registers.

use crate::arith::kernel::{InstructionSet, Lazy};
use crate::control::{Context, Result};

/// Blocks of up to this many words are finished in the first-level cache.
const LEAF: usize = 2048;

/// The transform, or if `BACK` its transpose.
#[derive(Clone, Copy)]
struct Butterflies<'a, L: InstructionSet, const BACK: bool> {
    lanes: L,
    modulo: L::Lazy,
    twiddles: &'a [u64],
}

impl<L: InstructionSet, const BACK: bool> Butterflies<'_, L, BACK> {
    /// The levels that `narrow` takes.
    const NARROW: u32 = L::COUNT.ilog2();

    /// A `lax` one spares a reduction, if the arithmetic has the room.
    #[inline(always)]
    fn butterfly(self, [x, y]: [L::Vector; 2], twiddle: L::Vector, lax: bool) -> [L::Vector; 2] {
        let (modulo, lax) = (self.modulo, lax && L::Lazy::HAS_ROOM);
        if BACK {
            let sum = modulo.add(x, y);
            [if lax { sum } else { modulo.shorten(sum) }, modulo.mul(modulo.sub(x, y), twiddle)]
        } else {
            let (x, y) = (if lax { x } else { modulo.shorten(x) }, modulo.mul(y, twiddle));
            [modulo.add(x, y), modulo.sub(x, y)]
        }
    }

    /// One level on blocks of `len` words, from the block of this index.
    #[inline(always)]
    fn one_level(self, data: &mut [u64], len: usize, first: usize) {
        let lanes = self.lanes;
        for (block, &twiddle) in data.chunks_exact_mut(len).zip(&self.twiddles[first..]) {
            let ((low, high), twiddle) = (block.split_at_mut(len / 2), lanes.splat(twiddle));
            for (x, y) in low.chunks_exact_mut(L::COUNT).zip(high.chunks_exact_mut(L::COUNT)) {
                let pair = self.butterfly([lanes.read(x), lanes.read(y)], twiddle, false);
                lanes.write(x, pair[0]);
                lanes.write(y, pair[1]);
            }
        }
    }

    /// That level, and the one on the halves of its blocks.
    #[inline(always)]
    fn two_levels(self, data: &mut [u64], len: usize, first: usize) {
        let (lanes, width) = (self.lanes, L::COUNT);
        let twiddles = self.twiddles[first..].iter().zip(self.twiddles[2 * first..].as_chunks().0);
        for (block, (&whole, &[low, high])) in data.chunks_exact_mut(len).zip(twiddles) {
            let (whole, low, high) = (lanes.splat(whole), lanes.splat(low), lanes.splat(high));
            let (left, right) = block.split_at_mut(len / 2);
            let ((a, b), (c, d)) = (left.split_at_mut(len / 4), right.split_at_mut(len / 4));
            let left = a.chunks_exact_mut(width).zip(b.chunks_exact_mut(width));
            let right = c.chunks_exact_mut(width).zip(d.chunks_exact_mut(width));
            for ((a, b), (c, d)) in left.zip(right) {
                let [mut w, mut x, mut y, mut z] =
                    [lanes.read(a), lanes.read(b), lanes.read(c), lanes.read(d)];
                if BACK {
                    [w, x] = self.butterfly([w, x], low, true);
                    [y, z] = self.butterfly([y, z], high, true);
                }
                [w, y] = self.butterfly([w, y], whole, false);
                [x, z] = self.butterfly([x, z], whole, !BACK);
                if !BACK {
                    [w, x] = self.butterfly([w, x], low, true);
                    [y, z] = self.butterfly([y, z], high, true);
                }
                lanes.write(a, w);
                lanes.write(b, x);
                lanes.write(c, y);
                lanes.write(d, z);
            }
        }
    }

    /// A level whose blocks fit in a register: a pair of registers holds `period` of them.
    #[inline(always)]
    fn narrow_level(self, data: &mut [u64], period: usize, start: usize) {
        let (lanes, pairs) = (self.lanes, data.chunks_exact_mut(2 * L::COUNT));
        let twiddles = self.twiddles[start / (2 * L::COUNT) * period..].chunks_exact(period);
        for (pair, twiddles) in pairs.zip(twiddles) {
            let (x, y) = pair.split_at_mut(L::COUNT);
            let mut pair = [lanes.read(x), lanes.read(y)];
            if !BACK {
                pair = lanes.interleave(pair[0], pair[1]);
            }
            pair = self.butterfly(pair, lanes.repeat(twiddles, period), false);
            if BACK {
                pair = lanes.deinterleave(pair[0], pair[1]);
            }
            lanes.write(x, pair[0]);
            lanes.write(y, pair[1]);
        }
    }

    /// All such levels, on the words from `start`.
    #[inline(always)]
    fn narrow(self, data: &mut [u64], start: usize) {
        for level in 1..=Self::NARROW {
            // Constant arguments make the twiddles one load.
            match if BACK { Self::NARROW + 1 - level } else { level } {
                1 => self.narrow_level(data, 2, start),
                2 => self.narrow_level(data, 4, start),
                _ => self.narrow_level(data, 8, start),
            }
        }
    }

    /// The passes on the `leaf` at `start`, and on the blocks that start there or, going `BACK`, end
    /// there. The longest blocks have `2^top` words.
    #[inline(always)]
    fn passes(
        self,
        data: &mut [u64],
        [start, leaf]: [usize; 2],
        top: u32,
        context: &Context,
    ) -> Result<()> {
        let count = (top - Self::NARROW).div_ceil(2);
        for pass in 0..count {
            let bits = Self::NARROW + 2 * if BACK { pass + 1 } else { count - pass };
            let len = 1 << bits.min(top);
            let (from, span) = (start & !(len - 1), len.max(leaf));
            if len > leaf {
                if start != if BACK { from + len - leaf } else { from } {
                    continue;
                }
                context.poll()?;
            }
            let (data, first) = (&mut data[from..][..span], from >> bits.min(top));
            // Constant lengths let the short inner loops unroll.
            match bits - Self::NARROW {
                _ if bits > top => self.one_level(data, len, first),
                2 => self.two_levels(data, 4 * L::COUNT, first),
                _ => self.two_levels(data, len, first),
            }
        }
        Ok(())
    }
}

/// Transforms numbers whose first `done` levels are complete.
#[inline(always)]
pub(super) fn forward<L: InstructionSet>(
    lanes: L,
    modulo: L::Lazy,
    data: &mut [u64],
    done: u32,
    twiddles: &[u64],
    context: &Context,
) -> Result<()> {
    let butterflies = Butterflies::<L, false> { lanes, modulo, twiddles };
    let (leaf, top) = (LEAF.min(data.len()), data.len().ilog2() - done);
    for start in (0..data.len()).step_by(leaf) {
        butterflies.passes(data, [start, leaf], top, context)?;
        butterflies.narrow(&mut data[start..][..leaf], start);
    }
    Ok(())
}

/// Undoes `forward` on short numbers, except for a factor of their count.
#[inline(always)]
pub(super) fn backward<L: InstructionSet>(
    lanes: L,
    modulo: L::Lazy,
    data: &mut [u64],
    twiddles: &[u64],
    context: &Context,
) -> Result<()> {
    let butterflies = Butterflies::<L, true> { lanes, modulo, twiddles };
    let (leaf, top) = (LEAF.min(data.len()), data.len().ilog2());
    for start in (0..data.len()).step_by(leaf) {
        butterflies.narrow(&mut data[start..][..leaf], start);
        butterflies.passes(data, [start, leaf], top, context)?;
    }
    data[1..].reverse();
    Ok(())
}
