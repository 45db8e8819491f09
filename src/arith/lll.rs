//! Lattice reduction that discards what cannot contribute to a short vector.
//!
//! The basis is exact: its entries are integers that doubles hold without rounding. Floating point
//! only chooses the row operations, so an error in it costs quality. A row is discarded on a
//! certificate that accounts for rounding.
//!
//! Cost: O(d^2 w) to orthogonalize `d` rows of width `w`, and O(d w) for each swap.
//! Sources: Lenstra, Lenstra and Lovász (1982); Schnorr and Euchner (1994).

use super::kernel::Kernel;
use super::ntt::{Lanes, Task, dispatch};
use crate::control::{Context, Result};

/// Integers up to 2^53 are exact; the spare bit covers the rounding of the size estimates.
pub(crate) const EXACT_BITS: u32 = 52;
const LIMIT: f64 = (1u64 << EXACT_BITS) as f64;
/// A weak Lovász condition saves swaps, but beyond this dimension it leaves the rows too long.
const WEAK_DIMENSION: usize = 100;

/// Independent rows of integers below `2^EXACT_BITS`, padded to one length, a multiple of 8.
pub(crate) type Basis = Vec<Vec<f64>>;

/// Reduces `basis`, then drops trailing rows. Each lattice vector no longer than `bound` stays an
/// integer combination of the rows that remain.
pub(crate) fn reduce(basis: &mut Basis, bound: f64, context: &Context) -> Result<()> {
    context.check_memory(basis.len() * basis.first().map_or(0, Vec::len), 40)?;
    dispatch(Kernel::best(), Reduce { basis, bound, context })
}

struct Reduce<'a> {
    basis: &'a mut Basis,
    bound: f64,
    context: &'a Context,
}

impl Task for Reduce<'_> {
    type Output = Result<()>;

    /// Uses no lanes, but is vectorized by the compiler for the same instructions.
    #[inline(always)]
    fn run<L: Lanes>(self, _: L) -> Result<()> {
        let Self { basis, bound, context } = self;
        let mut lower = orthogonalize(basis, context)?;
        swap_until_reduced(basis, &mut lower, context)?;
        if lower.last().is_some_and(|row| row[lower.len() - 1].abs() > bound) {
            let lengths = certified_lengths(basis, context)?;
            basis
                .truncate(lengths.iter().rposition(|&length| length <= bound).map_or(0, |i| i + 1));
        }
        Ok(())
    }
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; 8];
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        sums = std::array::from_fn(|i| sums[i] + a[i] * b[i]);
    }
    ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))
}

/// `a -= factor * b`.
#[inline(always)]
fn subtract(a: &mut [f64], factor: f64, b: &[f64]) {
    for (a, b) in a.as_chunks_mut::<8>().0.iter_mut().zip(b.as_chunks::<8>().0) {
        *a = std::array::from_fn(|i| a[i] - factor * b[i]);
        // Keeps the compiler from vectorizing across chunks, with gathers.
        std::hint::black_box(());
    }
}

/// The largest absolute value.
#[inline(always)]
pub(crate) fn height(row: &[f64]) -> f64 {
    f64::from_bits(row.iter().map(|x| x.abs().to_bits()).max().unwrap_or(0))
}

/// The coordinates of the rows in their Gram-Schmidt frame: a lower triangular matrix.
#[inline(always)]
fn orthogonalize(basis: &Basis, context: &Context) -> Result<Basis> {
    let mut frame = basis.clone();
    let mut lower = vec![vec![0.0; basis.len().next_multiple_of(8)]; basis.len()];
    for j in 0..basis.len() {
        context.poll()?;
        let (axis, later) = frame[j..].split_first_mut().expect("j is a row");
        let length = dot(axis, axis).sqrt().max(f64::MIN_POSITIVE);
        axis.iter_mut().for_each(|x| *x /= length);
        lower[j][j] = length;
        for (row, coordinates) in later.iter_mut().zip(&mut lower[j + 1..]) {
            coordinates[j] = dot(row, axis);
            subtract(row, coordinates[j], axis);
        }
    }
    Ok(lower)
}

/// The LLL loop. A swap costs one rotation of the frame.
#[inline(always)]
fn swap_until_reduced(basis: &mut Basis, lower: &mut Basis, context: &Context) -> Result<()> {
    let quality = if basis.len() <= WEAK_DIMENSION { 0.75 } else { 0.99 };
    // Upper bounds on the entries of each row, and the diagonal of `lower`.
    let mut heights: Vec<f64> = basis.iter().map(|row| height(row)).collect();
    let mut diagonal: Vec<f64> = lower.iter().enumerate().map(|(i, row)| row[i]).collect();
    let (mut k, mut steps) = (1, 0);
    'rows: while k < basis.len() {
        steps += 16;
        context.poll_at(steps + 15)?;
        for j in (0..k).rev() {
            if lower[k][j].abs() > 0.51 * diagonal[j] {
                let multiple = (lower[k][j] / diagonal[j]).round_ties_even();
                if heights[k] + multiple.abs() * heights[j] >= LIMIT {
                    (heights[j], heights[k]) = (height(&basis[j]), height(&basis[k]));
                }
                heights[k] += multiple.abs() * heights[j];
                if heights[k] >= LIMIT {
                    return Ok(());
                }
                let (earlier, row) = basis.split_at_mut(k);
                subtract(&mut row[0], multiple, &earlier[j]);
                let (earlier, row) = lower.split_at_mut(k);
                subtract(&mut row[0], multiple, &earlier[j][..(j + 1).next_multiple_of(8)]);
            }
            if j + 1 < k {
                continue;
            }
            let (a, b) = (lower[k][j], diagonal[k]);
            if a * a + b * b < quality * diagonal[j] * diagonal[j] {
                basis.swap(j, k);
                lower.swap(j, k);
                heights.swap(j, k);
                let length = (a * a + b * b).sqrt();
                let (cosine, sine) = (a / length, b / length);
                for row in &mut lower[k..] {
                    let pair = &mut row[j..j + 2];
                    let (x, y) = (pair[0], pair[1]);
                    pair.copy_from_slice(&[cosine * x + sine * y, sine * x - cosine * y]);
                }
                (lower[j][j], lower[j][k]) = (length, 0.0);
                (diagonal[j], diagonal[k]) = (length, lower[k][k]);
                k = j.max(1);
                continue 'rows;
            }
        }
        k += 1;
    }
    Ok(())
}

/// Proven lower bounds on the Gram-Schmidt lengths of the rows.
///
/// For any lower triangular `X`, the rows of `C = X B` have the Gram-Schmidt lengths of `B` times
/// the diagonal of `X`, and none is below the least singular value of `C`. With `X` near the
/// inverse of the triangular factor, `C` is near orthonormal, and Gershgorin's theorem bounds that
/// value.
#[inline(always)]
fn certified_lengths(basis: &Basis, context: &Context) -> Result<Vec<f64>> {
    let (lower, width) = (orthogonalize(basis, context)?, basis[0].len());
    // Twice the relative error of any sum below.
    let rounding = (basis.len() + width + 8) as f64 * f64::EPSILON;
    let norms: Vec<f64> = basis.iter().map(|row| dot(row, row).sqrt()).collect();
    let (mut inverse, mut frame): (Basis, Basis) = (Vec::new(), Vec::new());
    let (mut error, mut deviations) = (0.0, vec![0.0; basis.len()]);
    for (i, coordinates) in lower.iter().enumerate() {
        context.poll()?;
        let mut weights = vec![0.0; (i + 1).next_multiple_of(8)];
        weights[i] = 1.0;
        for (earlier, &coordinate) in inverse.iter().zip(coordinates) {
            subtract(&mut weights, coordinate, earlier);
        }
        weights.iter_mut().for_each(|x| *x /= coordinates[i]);
        let mut row = vec![0.0; width];
        for j in 0..=i {
            subtract(&mut row, -weights[j], &basis[j]);
            error += rounding * weights[j].abs() * norms[j];
        }
        for (j, earlier) in frame.iter().enumerate() {
            let product = dot(&row, earlier).abs();
            deviations[i] += product;
            deviations[j] += product;
        }
        deviations[i] += (dot(&row, &row) - 1.0).abs() + 2.0 * rounding * basis.len() as f64;
        inverse.push(weights);
        frame.push(row);
    }
    // The least singular value is then above sqrt(1 - 0.01) - 0.01. A NaN fails the comparisons.
    let sound = error < 0.01 && deviations.iter().all(|&deviation| deviation < 0.01);
    Ok(inverse.iter().enumerate().map(|(i, x)| if sound { 0.98 / x[i] } else { 0.0 }).collect())
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn a_planted_relation_is_all_that_remains() {
        let context = Context::default();
        let mut random = context.random();
        for _ in 0..50 {
            let mut weights = [0.0; 5].map(|_| random.random_range(1..1u64 << 36) as f64);
            weights[4] = weights[0] + weights[2] - weights[3];
            let row = |i: usize| {
                (0..8).map(|j| if j == 5 { weights[i] } else { f64::from(i == j) }).collect()
            };
            let mut basis: Basis = (0..5).map(row).collect();
            reduce(&mut basis, 2.0, &context).unwrap();
            let relation = [1.0, 0.0, 1.0, -1.0, -1.0, 0.0, 0.0, 0.0];
            assert!(basis == [relation] || basis == [relation.map(|x| -x)], "{basis:?}");
        }
    }

    #[test]
    fn lengths_lost_to_rounding_are_not_certified() {
        let (context, n) = (Context::default(), (1u64 << 50) as f64);
        let rows = |rows: [[f64; 2]; 2]| rows.map(|row| [&row[..], &[0.0; 6]].concat()).to_vec();
        // The determinant is 1, so the second length is below 2^-50.
        let lengths = certified_lengths(&rows([[n, n + 1.0], [n - 1.0, n]]), &context).unwrap();
        assert!(lengths[1] < 1.0 / n);
        let lengths = certified_lengths(&rows([[3.0, 4.0], [-1.0, 7.0]]), &context).unwrap();
        assert!(lengths.iter().all(|&length| 4.8 < length && length <= 5.0));
    }
}
