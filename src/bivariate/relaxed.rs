//! Hensel lifting in coefficient form, over a field of any size.
//!
//! Input: a series `F(x, t)`, monic in `x`, and pairwise coprime monic factors of `F(x, 0)`.
//! Output: their lifts, to the precision of `F`.
//! A tree splits the factors in two at each node. There each new power of `t` enters linearly, and
//! the products of the earlier ones are relaxed: near rows are multiplied directly, and far ones in
//! blocks that double, by fast multiplication.
//! Cost: for degree `n` and precision `s`, O(M(n s) log s) for each level of the tree, and `s`
//! partial fractions.
//! Source: van der Hoeven, "Relax, but don't be too lazy" (2002).

use std::ops::Range;

use super::Image;
use super::series::length;
use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::univariate;

/// Rows that are multiplied directly: about where a block of transforms costs as much. Without
/// transforms, the padding of Kronecker's substitution doubles that.
const NEAR_ROWS: usize = 32;
/// From this degree the matrix of the partial fractions leaves the cache, and products are quicker.
const MATRIX_DEGREE: usize = 700;
/// Shorter rows do not fill a vector.
const LANES: usize = 8;
/// A cell of a product by transforms costs about this many vector multiplications.
const CELL_WORK: u64 = 60;

/// `None` if the `factors` are not coprime.
pub(super) fn lift<F: FiniteField>(
    field: &F,
    monic: Image<F::Elem>,
    factors: &[&[F::Elem]],
    context: &Context,
) -> Result<Option<Vec<Image<F::Elem>>>> {
    context.check_memory(monic.cells.len(), 6 * field.bytes(&field.one()))?;
    let mut lifts = vec![None; factors.len()];
    let mut order: Vec<_> = (0..factors.len()).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(factors[index].len()));
    let mut pending = vec![(monic, order)];
    while let Some((series, members)) = pending.pop() {
        if let [index] = members[..] {
            lifts[index] = Some(series);
            continue;
        }
        let (mut sides, mut products) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
        for index in members {
            let side = usize::from(products[1].len() < products[0].len());
            products[side] = match sides[side].is_empty() {
                true => factors[index].to_vec(),
                false => univariate::mul(field, &products[side], factors[index], context)?,
            };
            sides[side].push(index);
        }
        let Some(mut pair) = Pair::new(field, series, products, context)? else { return Ok(None) };
        pair.solve(0..pair.error.height().next_power_of_two())?;
        pending.extend(pair.lifts.into_iter().zip(sides));
    }
    Ok(lifts.into_iter().collect())
}

struct Pair<'a, F: FiniteField> {
    field: &'a F,
    context: &'a Context,
    /// `F` less the products so far.
    error: Image<F::Elem>,
    lifts: [Image<F::Elem>; 2],
    /// The length of each row of each lift, once it is known.
    lengths: [Vec<usize>; 2],
    /// The inverse of the second factor modulo the first.
    inverse: Vec<F::Elem>,
    /// Row `j` has both numerators of `x^j` over the product; empty at high degrees.
    fractions: Vec<F::Elem>,
    scratch: [Vec<F::Elem>; 3],
}

impl<'a, F: FiniteField> Pair<'a, F> {
    fn new(
        field: &'a F,
        error: Image<F::Elem>,
        [g, h]: [Vec<F::Elem>; 2],
        context: &'a Context,
    ) -> Result<Option<Self>> {
        let reduced = univariate::rem(field, &h, &g, context)?;
        if reduced.is_empty() {
            return Ok(None);
        }
        let Some(inverse) = univariate::inverse_mod(field, &reduced, &g, context)? else {
            return Ok(None);
        };
        let (degree, split) = (error.width - 1, g.len() - 1);
        let mut fractions = Vec::new();
        if degree < MATRIX_DEGREE {
            fractions = context.filled(degree * degree, field.zero())?;
            fractions[..inverse.len()].clone_from_slice(&inverse);
            let product = univariate::mul(field, &inverse, &h, context)?;
            let other = univariate::quotient(field, &product, &g, context)?;
            field.sub_each(&mut fractions[split..degree], &other);
            for j in 1..degree {
                context.poll()?;
                let (before, row) = fractions[(j - 1) * degree..].split_at_mut(degree);
                for (part, modulus) in [(0..split, &g), (split..degree, &h)] {
                    let (top, lower) = before[part.clone()].split_last().expect("not constant");
                    row[part.start + 1..part.end].clone_from_slice(lower);
                    field.add_scaled(&mut row[part], &field.neg(top), modulus);
                }
            }
        }
        let height = error.height();
        let lifts = [g, h].map(|mut cells| {
            let width = cells.len();
            cells.resize(height * width, field.zero());
            Image { width, cells }
        });
        let (lengths, scratch) = ([vec![0; height], vec![0; height]], Default::default());
        Ok(Some(Self { field, context, error, lifts, lengths, inverse, fractions, scratch }))
    }

    /// Finds the `rows`, an aligned block whose errors lack only the products with rows of its own.
    fn solve(&mut self, rows: Range<usize>) -> Result<()> {
        let (start, end) = (rows.start, rows.end.min(self.error.height()));
        let near = NEAR_ROWS << u32::from(self.field.transformable().is_none());
        // Threads share the far products only, so with them fewer rows are near.
        let near = near >> u32::from(self.is_shared(2 * near));
        // A last, short run is not worth a block of products.
        if end - start <= near + near / 2 {
            for k in start.max(1)..end {
                self.context.poll()?;
                self.subtract_near(k, start.max(1)..k);
                if start > 0 {
                    self.subtract_near(k, 1..k - start + 1);
                }
                self.correct(k)?;
            }
            return Ok(());
        }
        let middle = rows.start.midpoint(rows.end);
        self.solve(start..middle)?;
        if middle < end {
            let (new, old) = (start..middle, 1..end - start);
            match start {
                0 if self.is_shared(middle) => {
                    let half = middle / 2;
                    let blocks = [[1..half, 1..middle], [half..middle, 1..middle.min(end - half)]];
                    self.subtract_far(&blocks, middle..end)?;
                }
                0 => self.subtract_far(&[[1..middle, 1..middle]], middle..end)?,
                _ => self.subtract_far(&[[new.clone(), old.clone()], [old, new]], middle..end)?,
            }
            self.solve(middle..rows.end)?;
        }
        Ok(())
    }

    fn work(&self, rows: usize) -> u64 {
        CELL_WORK * (rows * self.error.width) as u64
    }

    /// Whether products of this many rows in all go to several threads.
    fn is_shared(&self, rows: usize) -> bool {
        self.context.threads_for(self.work(rows)) > 1
    }

    /// Takes from some `rows` of the error the products of these `blocks` of the two lifts.
    fn subtract_far(&mut self, blocks: &[[Range<usize>; 2]], rows: Range<usize>) -> Result<()> {
        let (field, context, [g, h]) = (self.field, self.context, &self.lifts);
        let work = self.work(blocks.iter().flatten().map(Range::len).sum());
        let products = context.map(blocks.len(), work, |index| {
            let [left, right] = blocks[index].clone();
            g.product_of_rows(field, left, (h, right), context)
        })?;
        for ([left, right], product) in blocks.iter().zip(products) {
            let offset = left.start + right.start;
            for k in rows.start.max(offset)..rows.end.min(offset + product.height()) {
                field.sub_each(self.error.row_mut(k), product.row(k - offset));
            }
        }
        Ok(())
    }

    /// Takes from row `k` of the error the products of `rows` of the first lift with their
    /// partners.
    fn subtract_near(&mut self, k: usize, mut rows: Range<usize>) {
        let (field, [g, h], [g_lengths, h_lengths]) = (self.field, &self.lifts, &self.lengths);
        let counts = |j: &usize| g_lengths[*j] > 0 && h_lengths[k - j] > 0;
        let Some(first) = rows.find(counts) else { return };
        let rows = first..rows.rfind(counts).unwrap_or(first) + 1;
        let a = rows.clone().map(|j| g_lengths[j]).max().unwrap_or(0);
        let b = rows.clone().map(|j| h_lengths[k - j]).max().unwrap_or(0);
        let error = self.error.row_mut(k);
        if size_of::<F::Elem>() != size_of::<u64>() || a.max(b) < LANES {
            let mut sums = vec![field.empty_sum(); a + b - 1];
            for j in rows {
                let partner = &h.row(k - j)[..h_lengths[k - j]];
                for (i, c) in g.row(j)[..g_lengths[j]].iter().enumerate() {
                    sums[i..].iter_mut().zip(partner).for_each(|(s, d)| field.add_product(s, c, d));
                }
            }
            let pairs = error.iter_mut().zip(&mut sums);
            return pairs.for_each(|(c, sum)| *c = field.sub(c, &field.take_sum(sum)));
        }
        // The products of all coefficients are one product of matrices, with the longer rows in
        // lanes.
        let row = |is_first: bool, j: usize| if is_first { g.row(j) } else { h.row(k - j) };
        let ([tall, wide, products], short, long) = (&mut self.scratch, a.min(b), a.max(b));
        tall.resize(short * rows.len(), field.zero());
        wide.clear();
        for (index, j) in rows.clone().enumerate() {
            let cells = tall.iter_mut().skip(index).step_by(rows.len());
            cells.zip(row(a <= b, j)).for_each(|(cell, c)| cell.clone_from(c));
            wide.extend_from_slice(&row(a > b, j)[..long]);
        }
        products.resize(short * long, field.zero());
        field.mul_matrices(products, tall, wide, short, rows.len(), long);
        for (i, products) in products.chunks_exact(long).enumerate() {
            field.sub_each(&mut error[i..], products);
        }
    }

    /// Splits row `k` of the error into partial fractions, which are row `k` of the lifts.
    fn correct(&mut self, k: usize) -> Result<()> {
        let (field, context, [g, h]) = (self.field, self.context, &mut self.lifts);
        let (error, degree, split) = (self.error.row(k), self.error.width - 1, g.width - 1);
        let error = &error[..length(field, error)];
        if error.is_empty() {
            return Ok(());
        }
        let both = &mut self.scratch[0];
        both.resize(degree, field.zero());
        if self.fractions.is_empty() {
            let first = univariate::mul(field, error, &self.inverse, context)?;
            let first = univariate::rem(field, &first, g.row(0), context)?;
            let mut rest = error.to_vec();
            rest.resize(degree, field.zero());
            field.sub_each(&mut rest, &univariate::mul(field, &first, h.row(0), context)?);
            univariate::trim(field, &mut rest);
            let second = univariate::quotient(field, &rest, g.row(0), context)?;
            both.fill(field.zero());
            both[..first.len()].clone_from_slice(&first);
            both[split..][..second.len()].clone_from_slice(&second);
        } else {
            field.combine_rows(both, error, &self.fractions, degree);
        }
        for (side, (lift, new)) in
            [(g, &both[..split]), (h, &both[split..])].into_iter().enumerate()
        {
            lift.row_mut(k)[..new.len()].clone_from_slice(new);
            self.lengths[side][k] = length(field, new);
        }
        Ok(())
    }
}
