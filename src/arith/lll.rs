//! Lattice reduction that discards what cannot contribute to a short vector.
//!
//! The basis is exact. Floating point only chooses the row operations, so an error in it costs
//! quality, and a row is discarded on a certificate that accounts for rounding. When rounding has
//! built up, the rows are orthogonalized afresh; where doubles cannot serve at all,
//! [`integral_lll`] takes over.
//!
//! Cost: O(d^2 w) to orthogonalize `d` rows of width `w`, and O(d w) for each swap.
//! Sources: Lenstra, Lenstra and Lovász (1982); Schnorr and Euchner (1994).

use super::kernel::{InstructionSet, Kernel, VectorLoop, dispatch};
use super::{Int, integral_lll};
use crate::control::{Context, Result};

/// Integers up to 2^53 are exact; the spare bit covers the rounding of the size estimates.
pub(crate) const EXACT_BITS: u32 = 52;
const LIMIT: f64 = (1u64 << EXACT_BITS) as f64;
/// The constants of the Lovász condition.
const WEAK: f64 = 0.75;
const MIDDLING: f64 = 0.87;
const STRONG: f64 = 0.99;
/// The weak condition saves swaps, but beyond this dimension it leaves the rows too long.
const WEAK_DIMENSION: usize = 100;
/// Fresh starts before doubles are given up.
const RESTARTS: usize = 8;

/// Independent rows, padded to one length, a multiple of 8.
type Basis = Vec<Vec<f64>>;

/// The rows over `2^shift`.
fn approximate(rows: &[Vec<Int>], shift: u64) -> Basis {
    let padded = |row: &Vec<Int>| {
        let mut padded = vec![0.0; row.len().next_multiple_of(8)];
        padded.iter_mut().zip(row).for_each(|(x, entry)| *x = entry.to_f64(shift));
        padded
    };
    rows.iter().map(padded).collect()
}

/// The length in bits of the longest entry.
pub(crate) fn entry_bits(rows: &[Vec<Int>]) -> u64 {
    rows.iter().flatten().map(Int::bits).max().unwrap_or(0)
}

/// Reduces the independent rows of `basis`, then drops trailing ones. Each lattice vector no longer
/// than `bound` stays an integer combination of the rows that remain.
pub(crate) fn reduce(basis: &mut Vec<Vec<Int>>, bound: f64, context: &Context) -> Result<()> {
    if reduce_in_doubles(basis, bound, true, context)? {
        return Ok(());
    }
    context.note(|| "doubles cannot reduce this lattice, so integers do");
    integral_lll::reduce(basis, &Int::from(bound.ceil() as u64).pow(2), context)
}

/// The same, but gives up where doubles fail, changes nothing, and returns false. A `careful`
/// reduction is slower, and leaves the next one more room.
pub(crate) fn reduce_in_doubles(
    basis: &mut Vec<Vec<Int>>,
    bound: f64,
    careful: bool,
    context: &Context,
) -> Result<bool> {
    context.check_memory(basis.len() * basis.first().map_or(0, Vec::len), 56)?;
    let rows = &mut approximate(basis, 0);
    if entry_bits(basis) > u64::from(EXACT_BITS)
        || !dispatch(Kernel::best(), Reduce { basis: rows, bound, careful, context })?
    {
        return Ok(false);
    }
    basis.truncate(rows.len());
    for (row, reduced) in basis.iter_mut().zip(rows) {
        row.iter_mut().zip(reduced).for_each(|(entry, x)| *entry = (*x as i64).into());
    }
    Ok(true)
}

/// For a reduced square `basis` of any size: the combinations of its rows that are a reduced basis
/// of the sublattice in which the multipliers are orthogonal to `weights` modulo `index`. The weight
/// at `pivot` is 1. `None` if doubles are too short for this dimension.
pub(crate) fn sublattice(
    basis: &[Vec<Int>],
    weights: &[i64],
    (pivot, index): (usize, u64),
    context: &Context,
) -> Result<Option<Vec<Vec<i64>>>> {
    context.check_memory(basis.len().pow(2), 40)?;
    let rows = approximate(basis, entry_bits(basis));
    let found = dispatch(Kernel::best(), Sublattice { rows, weights, pivot, index, context })?;
    let integers = |row: &Vec<f64>| row[..basis.len()].iter().map(|&x| x as i64).collect();
    Ok(found.map(|combinations| combinations.iter().map(integers).collect()))
}

/// For a square `basis`: numbers `e` such that each vector of the dual basis is provably no longer
/// than `2^-e`. `None` if rounding hides them.
pub(crate) fn dual_exponents(basis: &[Vec<Int>], context: &Context) -> Result<Option<Vec<i64>>> {
    let shift = entry_bits(basis);
    let inverse = dispatch(Kernel::best(), Invert { basis: &approximate(basis, shift), context })?;
    Ok(inverse.map(|inverse| {
        // The inverse of `B` is that of the near orthonormal `X B`, times `X`.
        let squares = |j: usize| inverse[j..].iter().map(|row| row[j] * row[j]).sum::<f64>();
        let exponent = |j| shift as i64 - (squares(j).sqrt() / 0.97).log2().ceil() as i64;
        (0..basis.len()).map(exponent).collect()
    }))
}

/// These tasks use no lanes, but the compiler vectorizes them for the same instructions.
struct Reduce<'a> {
    basis: &'a mut Basis,
    bound: f64,
    careful: bool,
    context: &'a Context,
}

impl VectorLoop for Reduce<'_> {
    /// Whether doubles were enough.
    type Output = Result<bool>;

    #[inline(always)]
    fn run<L: InstructionSet>(self, _: L) -> Result<bool> {
        let Self { basis, bound, careful, context } = self;
        for attempt in 0..=RESTARTS {
            let mut lower = orthogonalize(basis, context)?;
            let is_weak = !careful && attempt == 0 && basis.len() <= WEAK_DIMENSION;
            let quality = if is_weak { WEAK } else { STRONG };
            if !swap_until_reduced::<true>(basis, &mut lower, quality, context)? {
                continue;
            }
            if lower.last().is_some_and(|row| row[lower.len() - 1].abs() > bound)
                && let Some(inverse) = certified_inverse(basis, context)?
            {
                let kept = (0..basis.len()).rfind(|&i| 0.98 / inverse[i][i] <= bound);
                basis.truncate(kept.map_or(0, |i| i + 1));
            }
            return Ok(true);
        }
        Ok(false)
    }
}

struct Sublattice<'a> {
    rows: Basis,
    weights: &'a [i64],
    pivot: usize,
    index: u64,
    context: &'a Context,
}

impl VectorLoop for Sublattice<'_> {
    type Output = Result<Option<Basis>>;

    #[inline(always)]
    fn run<L: InstructionSet>(self, _: L) -> Self::Output {
        let Self { mut rows, weights, pivot, index, context } = self;
        let mut combinations = vec![vec![0.0; rows.len().next_multiple_of(8)]; rows.len()];
        for (i, (row, &weight)) in combinations.iter_mut().zip(weights).enumerate() {
            row[i] = 1.0;
            row[pivot] = if i == pivot { index as f64 } else { -weight as f64 };
        }
        rows[..=pivot].rotate_right(1);
        combinations[..=pivot].rotate_right(1);
        // Multiples of the first row change only the first coordinate.
        let mut lower = orthogonalize(&rows, context)?;
        let first = std::mem::take(&mut lower[0][0]);
        lower.iter_mut().zip(&combinations).for_each(|(row, c)| row[0] += c[pivot] * first);
        let quality = if rows.len() <= WEAK_DIMENSION / 2 { WEAK } else { MIDDLING };
        let done = swap_until_reduced::<false>(&mut combinations, &mut lower, quality, context)?;
        Ok(done.then_some(combinations))
    }
}

struct Invert<'a> {
    basis: &'a Basis,
    context: &'a Context,
}

impl VectorLoop for Invert<'_> {
    type Output = Result<Option<Basis>>;

    #[inline(always)]
    fn run<L: InstructionSet>(self, _: L) -> Self::Output {
        certified_inverse(self.basis, self.context)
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
fn height(row: &[f64]) -> f64 {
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

/// The LLL loop, which changes `basis`, of integers, along with `lower`. A swap costs one rotation of
/// the frame. Stops with false if an entry would be rounded or, where `lower` holds the rows' `OWN`
/// coordinates, if the two have drifted apart.
#[inline(always)]
fn swap_until_reduced<const OWN: bool>(
    basis: &mut Basis,
    lower: &mut Basis,
    quality: f64,
    context: &Context,
) -> Result<bool> {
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
                if heights[k] >= LIMIT || heights[k].is_nan() {
                    return Ok(false);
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
        if OWN && k % 8 == 7 {
            let [exact, tracked] = [&basis[k], &lower[k]].map(|row| dot(row, row).sqrt());
            if (exact - tracked).abs() > diagonal[k] / 64.0 {
                return Ok(false);
            }
        }
        k += 1;
    }
    Ok(true)
}

/// A lower triangular `X` such that the singular values of `C = X B` are provably above 0.98.
///
/// The rows of `C` have the Gram-Schmidt lengths of `B` times the diagonal of `X`, and none is below
/// the least singular value. With `X` near the inverse of the triangular factor, `C` is near
/// orthonormal, and Gershgorin's theorem bounds that value.
#[inline(always)]
fn certified_inverse(basis: &Basis, context: &Context) -> Result<Option<Basis>> {
    let (lower, width) = (orthogonalize(basis, context)?, basis[0].len());
    // Twice the relative error of any sum below, that of the entries included.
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
    Ok(sound.then_some(inverse))
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    fn integers<const N: usize>(rows: &[[i64; N]]) -> Vec<Vec<Int>> {
        rows.iter().map(|row| row.map(Int::from).into()).collect()
    }

    #[test]
    fn a_planted_relation_is_all_that_remains_within_doubles_and_beyond() {
        let context = Context::default();
        let mut random = context.random();
        for power in [1, 1, 2, 5].into_iter().cycle().take(60) {
            let mut weights = [(); 5].map(|()| Int::from(random.random_range(1..1u64 << 36)));
            weights.iter_mut().for_each(|weight| *weight = weight.pow(power));
            weights[4] = &(&weights[0] + &weights[2]) - &weights[3];
            let row = |i: usize| {
                (0..5).map(|j| Int::from(u32::from(i == j))).chain([weights[i].clone()]).collect()
            };
            let mut basis: Vec<_> = (0..5).map(row).collect();
            reduce(&mut basis, 2.0, &context).unwrap();
            let relation = [1, 0, 1, -1, -1, 0];
            assert!([relation, relation.map(|x| -x)].iter().any(|&row| basis == integers(&[row])));
        }
    }

    #[test]
    fn a_basis_that_doubles_take_for_singular_is_reduced() {
        // Consecutive Fibonacci numbers, with determinant 1.
        let [a, b] = (0..73).fold([0, 1], |[a, b], _| [b, a + b]);
        let mut basis = integers(&[[a + b, b], [b, a]]);
        reduce(&mut basis, 2.0, &Context::default()).unwrap();
        let lengths: Vec<_> = basis.iter().map(|row| &row[0].abs() + &row[1].abs()).collect();
        assert_eq!(lengths, [Int::ONE; 2]);
    }

    #[test]
    fn lengths_lost_to_rounding_are_not_certified() {
        let (context, n) = (Context::default(), 1 << 50);
        assert_eq!(dual_exponents(&integers(&[[n, n + 1], [n - 1, n]]), &context), Ok(None));
        // The dual vectors are (7, 1) / 2500 and (-4, 3) / 2500.
        let exponents = dual_exponents(&integers(&[[300, 400], [-100, 700]]), &context);
        assert_eq!(exponents, Ok(Some(vec![8, 8])));
    }
}
