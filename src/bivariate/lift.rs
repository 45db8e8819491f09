//! Hensel lifting of many factors, with their multiplicities, in cubic time.
//!
//! Input: a series `F(x, t)` with `F(x, 0) = H(x) * product of G_i(x)^e_i`, where the local factors
//! `G_i` are monic, the local factors and `H` are pairwise coprime, and no `e_i` is zero in the
//! field.
//! Output: the monic lifts of the local factors. `H` takes up the leading coefficient, the content
//! and any factor that is not wanted, and is never formed as a series in coefficients.
//! Cost: with `n` the degree of `H * product of G_i`, `r` local factors and precision `s`, it is
//! O(s n^2 + s^2 n r) multiplications, all in the field's slice operations.
//! Why: each series is held as values on a grid, divided by its constant term. Products are then
//! pointwise, and the new coefficients enter linearly, as the partial fractions
//! `dH/H + sum of e_i dG_i/G_i`, which one precomputed matrix separates.
//! Source of the evaluation idea: Monagan and Paluck, "Linear Hensel lifting for Z_p[x,y] for n
//! factors with cubic cost" (2022).

use super::{Grid, Image};
use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::field::linear::invert_rows;
use crate::univariate;

/// A monic factor of the univariate image, and its multiplicity.
pub(crate) type LocalFactor<E> = (Vec<E>, u32);

/// All that depends on `F(x, 0)` alone.
pub(crate) struct Lifter<'a, F: FiniteField> {
    pub(super) field: &'a F,
    pub(super) grid: &'a Grid<F::Elem>,
    pub(super) locals: &'a [LocalFactor<F::Elem>],
    /// Where each local factor's coefficients start in a row of [`Lifted::coefficients`], and the
    /// total.
    pub(super) offsets: Vec<usize>,
    /// Maps the values of an error to the coefficients of each `dG_i`.
    separator: Vec<F::Elem>,
    /// `1/G_i` on the grid for each local factor, then `1/F(x, 0)`.
    pub(super) inverses: Vec<F::Elem>,
    /// A circuit for `F`. Series `0..r` are the local factors, `r` is `H`, and products follow.
    products: Vec<Product>,
}

struct Product {
    factors: [usize; 2],
    /// The power to which this product occurs in `F`.
    weight: u64,
}

pub(crate) struct Lifted<'a, F: FiniteField> {
    pub(super) lifter: &'a Lifter<'a, F>,
    /// Row `k` holds the coefficient of `t^k` in each `G_i`, without the leading 1.
    pub(super) coefficients: Image<F::Elem>,
    /// Each series of the circuit on the grid, divided by its constant term. The last is `F`.
    values: Vec<F::Elem>,
}

impl<'a, F: FiniteField> Lifter<'a, F> {
    /// The number of grid points that `locals` need in an image of this degree.
    pub fn grid_size(degree: usize, locals: impl Iterator<Item = (usize, u32)>) -> usize {
        locals.fold(degree + 1, |size, (degree, e)| size - degree * (e as usize - 1))
    }

    /// `None` unless the local factors divide `base` as the contract says, and it has no root on
    /// the grid.
    pub fn new(
        field: &'a F,
        grid: &'a Grid<F::Elem>,
        base: &[F::Elem],
        locals: &'a [LocalFactor<F::Elem>],
        context: &Context,
    ) -> Result<Option<Self>> {
        let size = grid.size();
        let mut reduced = base.to_vec();
        for (local, multiplicity) in locals {
            for _ in 1..*multiplicity {
                let (quotient, remainder) = univariate::div_rem(field, &reduced, local, context)?;
                if !remainder.is_empty() {
                    return Ok(None);
                }
                reduced = quotient;
            }
        }
        debug_assert!(reduced.len() <= size);
        let polynomials = locals.iter().map(|(local, _)| &local[..]).chain([base]);
        let mut inverses = field.zeros((locals.len() + 2) * size);
        for (polynomial, values) in polynomials.zip(inverses.chunks_exact_mut(size)) {
            grid.evaluate(field, polynomial, values);
        }
        inverses[(locals.len() + 1) * size..].clone_from_slice(&grid.slopes);
        if !invert_rows(field, &mut inverses, size) {
            return Ok(None);
        }
        // With these, the sum over points p of `error(p) * weights[p] * N(x) / (x - p)` is the
        // numerator of the error over `reduced`.
        let mut weights = inverses.split_off((locals.len() + 1) * size);
        field.mul_each(&mut weights, &grid.values(field, &reduced));

        let mut offsets = vec![0];
        offsets.extend(locals.iter().scan(0, |total, (local, _)| {
            *total += local.len() - 1;
            Some(*total)
        }));
        let separator = field.zeros(offsets[locals.len()] * size);
        let products = circuit(locals.iter().map(|(_, multiplicity)| *multiplicity));
        let mut lifter = Self { field, grid, locals, offsets, separator, inverses, products };
        for index in 0..locals.len() {
            if !lifter.fill_separator(index, &reduced, &weights, context)? {
                return Ok(None);
            }
        }
        Ok(Some(lifter))
    }

    /// Column `p` of a local factor's rows is `weights[p] * A / (x - p)` modulo `G`, where
    /// `A = N / (e * reduced / G)`. That quotient is the exact one of `A - (A(p) / G(p)) G`.
    fn fill_separator(
        &mut self,
        index: usize,
        reduced: &[F::Elem],
        weights: &[F::Elem],
        context: &Context,
    ) -> Result<bool> {
        let (field, grid, size) = (self.field, self.grid, self.grid.size());
        let (local, multiplicity) = &self.locals[index];
        let (others, remainder) = univariate::div_rem(field, reduced, local, context)?;
        let mut others = univariate::rem(field, &others, local, context)?;
        if *multiplicity > 1 {
            field.scale(&mut others, &field.integer(&(*multiplicity).into()));
            univariate::trim(field, &mut others);
        }
        if !remainder.is_empty() || others.is_empty() {
            return Ok(false);
        }
        let Some(inverse) = univariate::inverse_mod(field, &others, local, context)? else {
            return Ok(false);
        };
        let numerator = univariate::mul(field, &grid.vanishing, &inverse, context)?;
        let mut numerator = univariate::rem(field, &numerator, local, context)?;
        numerator.resize(local.len(), field.zero());

        // Synthetic division by `x - p` at all points at once, from these three rows.
        let mut rows = weights.to_vec();
        rows.extend(grid.values(field, &numerator[..local.len() - 1]));
        field.mul_each(&mut rows[size..], &self.inverses[index * size..]);
        field.mul_each(&mut rows[size..], weights);
        rows.resize(3 * size, field.zero());
        let own = self.offsets[index] * size..self.offsets[index + 1] * size;
        for (j, row) in self.separator[own].chunks_exact_mut(size).enumerate().rev() {
            context.poll()?;
            let mix = [numerator[j + 1].clone(), field.neg(&local[j + 1]), field.one()];
            field.combine_rows(row, &mix, &rows, size);
            rows[2 * size..].clone_from_slice(row);
            field.mul_each(&mut rows[2 * size..], &grid.points);
        }
        Ok(true)
    }

    /// Lifts modulo `t^precision`. `series` is centered, and its missing rows are zero.
    pub fn lift(
        &self,
        series: &Image<F::Elem>,
        precision: usize,
        context: &Context,
    ) -> Result<Lifted<'_, F>> {
        let (field, size, count) = (self.field, self.grid.size(), self.locals.len());
        let (span, leaves) = (precision * size, count + 1);
        let nodes = leaves + self.products.len();
        context.check_memory((nodes + 2).saturating_mul(span), field.bytes(&field.one()))?;
        let mut values = field.zeros(nodes * span);
        let mut coefficients = Image::zero(field, precision, self.offsets[count], context)?;
        for (index, (local, _)) in self.locals.iter().enumerate() {
            coefficients.cells[self.offsets[index]..self.offsets[index + 1]]
                .clone_from_slice(&local[..local.len() - 1]);
        }
        for node in 0..nodes {
            values[node * span..][..size].fill(field.one());
        }
        let (values_below, whole) = values.split_at_mut((nodes - 1) * span);
        let subtract = |error: &mut [F::Elem], times: u64, part: &[F::Elem]| match times {
            1 => field.sub_each(error, part),
            _ => field.add_scaled(error, &field.neg(&field.integer(&times.into())), part),
        };
        let (mut error, mut cross) = (field.zeros(size), field.zeros(size));
        for k in 1..precision {
            let row = |node: usize| node * span + k * size..node * span + (k + 1) * size;
            if k < series.height() {
                self.grid.evaluate(field, series.row(k), &mut whole[row(0)]);
                field.mul_each(&mut whole[row(0)], &self.inverses[count * size..]);
            }
            error.clone_from_slice(&whole[row(0)]);
            for (node, product) in (leaves..).zip(&self.products).filter(|_| k > 1) {
                context.poll()?;
                let [a, b] = product.factors.map(|factor| &values_below[factor * span + size..]);
                field.convolve_rows(&mut cross, a, b, k - 1, size);
                subtract(&mut error, product.weight, &cross);
                if node + 1 < nodes {
                    values_below[row(node)].clone_from_slice(&cross);
                }
            }
            let corrections = coefficients.row_mut(k);
            field.dot_rows(corrections, &self.separator, size, &error);
            for (index, (_, multiplicity)) in self.locals.iter().enumerate() {
                let own = &mut values_below[row(index)];
                self.grid.evaluate(
                    field,
                    &corrections[self.offsets[index]..self.offsets[index + 1]],
                    own,
                );
                field.mul_each(own, &self.inverses[index * size..]);
                subtract(&mut error, u64::from(*multiplicity), own);
            }
            values_below[row(count)].clone_from_slice(&error);
            for (node, product) in (leaves..nodes - 1).zip(&self.products) {
                let (earlier, own) = values_below.split_at_mut(row(node).start);
                for factor in product.factors {
                    field.add_each(&mut own[..size], &earlier[row(factor)]);
                }
            }
        }
        Ok(Lifted { lifter: self, coefficients, values })
    }
}

impl<F: FiniteField> Lifted<'_, F> {
    pub fn precision(&self) -> usize {
        self.coefficients.height()
    }

    /// The coefficient of `t^k` in a local factor's lift over its constant term, on the grid.
    pub(super) fn values(&self, local: usize, k: usize) -> &[F::Elem] {
        let size = self.lifter.grid.size();
        &self.values[(local * self.precision() + k) * size..][..size]
    }

    /// The same for `F`.
    pub(super) fn values_of_whole(&self, k: usize) -> &[F::Elem] {
        self.values(self.lifter.locals.len() + self.lifter.products.len(), k)
    }

    /// The coefficient of `t^k` in a local factor's lift, without the leading term.
    pub fn coefficients(&self, local: usize, k: usize) -> &[F::Elem] {
        &self.coefficients.row(k)[self.lifter.offsets[local]..self.lifter.offsets[local + 1]]
    }
}

/// Multiplies `H` by each local factor's power, which comes from squaring.
fn circuit(multiplicities: impl ExactSizeIterator<Item = u32>) -> Vec<Product> {
    let leaves = multiplicities.len() + 1;
    let mut products = Vec::with_capacity(leaves);
    let mut multiply = |a: usize, b: usize, weight: u64| {
        products.push(Product { factors: [a, b], weight });
        leaves + products.len() - 1
    };
    multiplicities.enumerate().fold(leaves - 1, |whole, (local, multiplicity)| {
        let power = (0..multiplicity.ilog2()).rev().fold(local, |power, bit| {
            let square = multiply(power, power, 1 << bit);
            if multiplicity >> bit & 1 == 1 { multiply(square, local, 1 << bit) } else { square }
        });
        multiply(whole, power, 1)
    });
    products
}
