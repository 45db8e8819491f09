//! The factor sparsity bound: Theorem 4.2 of Bhargava, Saraf and Volkovich, with its constant made
//! explicit.
//!
//! A lattice point of a polytope is the mean of some distribution on the vertices. Draw `k` vertices
//! from it. If each of the `n` coordinates has a range of at most `d`, then by Hoeffding's inequality
//! their average misses the point by 1/2 or more in some coordinate with probability at most
//! `2n exp(-k / 2d^2)`, which is below 1 for `k > 2 d^2 ln(2n)`. So each lattice point is the rounded
//! average of a multiset of `k` vertices, and `t` vertices have `C(t + k - 1, k)` of those.

use crate::arith::Int;
use crate::control::{Context, Result};

/// A bound on the lattice points of a polytope with at most this many `vertices`, all of them
/// lattice points, in a box of these `widths`. It is never more than the points of the box.
pub(crate) fn lattice_point_bound(
    vertices: usize,
    widths: &[u32],
    context: &Context,
) -> Result<Int> {
    let (mut in_box, mut dimension, mut widest) = (Int::ONE, 0u64, 0);
    for &width in widths.iter().filter(|&&width| width > 0) {
        context.poll()?;
        in_box = &in_box * &(u64::from(width) + 1).into();
        (dimension, widest) = (dimension + 1, widest.max(width));
    }
    if widest <= 1 {
        // Each lattice point is a corner of the box, and so a vertex.
        return Ok(in_box.min((vertices as u64).into()));
    }
    // 7/5 is above 2 ln 2, and keeps floating point out of the result.
    let logarithm = (2 * dimension).next_power_of_two().ilog2();
    let draws = (7 * u128::from(widest).pow(2) * u128::from(logarithm)).div_ceil(5) as i128;
    let others = vertices as i128 - 1;
    let mut multisets = Int::ONE;
    for i in 1..=draws.min(others) {
        context.poll()?;
        multisets = (&multisets * &(draws.max(others) + i).into()).quotient(&i.into());
        if multisets >= in_box {
            return Ok(in_box);
        }
    }
    Ok(multisets)
}
