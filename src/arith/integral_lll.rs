//! Lattice reduction in exact arithmetic, for the bases on which doubles fail.
//!
//! The Gram determinants of the leading rows clear the denominators of the Gram-Schmidt
//! coefficients, so nothing is rounded and the reduction always ends.
//! Cost: O(d^3) operations on integers as long as the determinant, and O(d) for each swap.
//! Source: de Weger, "Solving exponential Diophantine equations using lattice basis reduction
//! algorithms" (1987).

use super::{Int, IntSum};
use crate::control::{Context, Result};

struct Gram {
    /// Of the first 0, 1, 2, ... rows.
    determinants: Vec<Int>,
    /// The coefficient of row `i` on the axis of row `j < i`, times `determinants[j + 1]`.
    coefficients: Vec<Vec<Int>>,
}

/// Reduces the independent rows of `basis`, then drops the trailing ones whose squared Gram-Schmidt
/// length is above `squared_bound`.
pub(super) fn reduce(
    basis: &mut Vec<Vec<Int>>,
    squared_bound: &Int,
    context: &Context,
) -> Result<()> {
    let bits = basis.iter().flatten().map(Int::bits).max().unwrap_or(0) as usize;
    context.check_memory(basis.len().pow(2), 80 + basis.len() * bits / 8)?;
    let (mut gram, mut k) = (Gram::new(basis, context)?, 1);
    while k < basis.len() {
        context.poll()?;
        gram.shorten(basis, k, k - 1);
        let (d, coefficient) = (&gram.determinants, &gram.coefficients[k][k - 1]);
        let swapped = &(&d[k - 1] * &d[k + 1]) + &(coefficient * coefficient);
        if &swapped * &100.into() < &(&d[k] * &d[k]) * &99.into() {
            basis.swap(k - 1, k);
            gram.swap(k, &swapped);
            k = (k - 1).max(1);
        } else {
            (0..k - 1).rev().for_each(|j| gram.shorten(basis, k, j));
            k += 1;
        }
    }
    let is_short = |pair: &[Int]| pair[1] <= &pair[0] * squared_bound;
    basis.truncate(gram.determinants.windows(2).rposition(is_short).map_or(0, |i| i + 1));
    Ok(())
}

impl Gram {
    fn new(basis: &[Vec<Int>], context: &Context) -> Result<Self> {
        let (mut d, mut coefficients) = (vec![Int::ONE], Vec::<Vec<Int>>::new());
        for (k, row) in basis.iter().enumerate() {
            let mut own: Vec<Int> = Vec::with_capacity(k + 1);
            for (j, earlier) in basis[..=k].iter().enumerate() {
                context.poll()?;
                let other = coefficients.get(j).unwrap_or(&own);
                let project = |product: Int, i: usize| {
                    (&(&d[i + 1] * &product) - &(&own[i] * &other[i])).quotient(&d[i])
                };
                own.push((0..j).fold(IntSum::dot(row, earlier), project));
            }
            d.extend(own.pop());
            coefficients.push(own);
        }
        Ok(Self { determinants: d, coefficients })
    }

    /// Subtracts the nearest multiple of row `j` from row `k`.
    fn shorten(&mut self, basis: &mut [Vec<Int>], k: usize, j: usize) {
        let scale = &self.determinants[j + 1];
        let multiple = self.coefficients[k][j].div_nearest(scale);
        if multiple.is_zero() {
            return;
        }
        self.coefficients[k][j] = &self.coefficients[k][j] - &(&multiple * scale);
        for rows in [basis, &mut self.coefficients] {
            let (earlier, row) = rows.split_at_mut(k);
            row[0].iter_mut().zip(&earlier[j]).for_each(|(a, b)| *a = &*a - &(&multiple * b));
        }
    }

    /// Follows a swap of row `k` with the one before, given the new determinant times the old.
    fn swap(&mut self, k: usize, swapped: &Int) {
        let (d, rows) = (&mut self.determinants, &mut self.coefficients);
        let (new, link) = (swapped.quotient(&d[k]), rows[k].remove(k - 1));
        rows.swap(k - 1, k);
        for row in &mut rows[k + 1..] {
            let old = row[k].clone();
            row[k] = (&(&d[k + 1] * &row[k - 1]) - &(&link * &old)).quotient(&d[k]);
            row[k - 1] = (&(&new * &old) + &(&link * &row[k])).quotient(&d[k + 1]);
        }
        rows[k].push(link);
        d[k] = new;
    }
}
