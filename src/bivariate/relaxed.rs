//! Hensel lifting in coefficient form, over a field of any size.
//!
//! Input: a series `F(x, t)`, monic in `x`, and pairwise coprime monic factors of `F(x, 0)`.
//! Output: their lifts, to the precision of `F`.
//! A tree splits the factors in two at each node. There each new power of `t` enters linearly, and
//! the products of the earlier ones are relaxed: near rows are multiplied directly, as
//! matrices or through a transform of each, and far ones in blocks that double, by fast
//! multiplication.
//! Cost: for degree `n` and precision `s`, O(M(n s) log s) for each level of the tree, and `s`
//! partial fractions.
//! Source: van der Hoeven, "Relax, but don't be too lazy" (2002).

use std::ops::Range;

use super::Image;
use super::series::length;
use crate::arith::Arrange;
use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::univariate;
use crate::univariate::transform::{self, Spectra, Transform};

/// Rows that are multiplied directly: about where a block of transforms costs as much. Without
/// transforms, the padding of Kronecker's substitution doubles that.
const NEAR_ROWS: usize = 32;
/// The same where each row is transformed once, and a pair of rows costs one pass.
const NEAR_SPECTRA: usize = 64;
/// Measured: the three transforms of a row cost as much as so many of those passes, and a cell of a
/// pass as much as so many products of coefficients. That is twice as many for a short prime, whose
/// products take one instruction, and for an extension, whose coordinates meet in pairs.
const TRANSFORM_PAIRS: usize = 20;
const CELL_PRODUCTS: usize = 3;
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
    order.arrange_by_key(|&index| std::cmp::Reverse(factors[index].len()));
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
        // Equal runs keep the largest product, which sets the peak of memory, at half the height.
        let height = pair.error.height();
        let runs = height.div_ceil(pair.longest_run()).next_power_of_two();
        pair.solve(0..height.next_multiple_of(runs))?;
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
    /// Rows that are multiplied directly.
    near: usize,
    transformed: Option<Transformed<'a, F>>,
}

/// The transforms of the rows of both lifts, each made once for all of its near products.
struct Transformed<'a, F: FiniteField> {
    transform: Transform<'a, F>,
    size: usize,
    rows: [Vec<Spectra>; 2],
}

impl<'a, F: FiniteField> Transformed<'a, F> {
    /// For factors of these `degrees`, unless products of matrices are quicker or memory is short.
    fn new(
        field: &'a F,
        degrees: [usize; 2],
        height: usize,
        context: &'a Context,
    ) -> Result<Option<Self>> {
        if transform::least_len(field).is_none() {
            return Ok(None);
        }
        let size = transform::size_for(field, degrees[0] + degrees[1] - 1);
        let (pairs, k) = ((height / 2).min(NEAR_ROWS), field.degree());
        let is_short = k == 1 && field.characteristic().bits() <= 26;
        let cell = CELL_PRODUCTS * if is_short || k > 1 { 2 } else { 1 };
        if degrees[0] * degrees[1] * pairs < cell * size * (pairs + TRANSFORM_PAIRS) {
            return Ok(None);
        }
        // A run has up to one and a half times the near rows, and meets as many of the first.
        let kept = height.min(3 * NEAR_SPECTRA);
        let transform =
            Transform::for_sums(field, size, kept * degrees[0].min(degrees[1]), context)?;
        let fits = context.check_memory(4 * kept, transform.spectrum_bytes(size)).is_ok();
        let rows = [(); 2].map(|()| (0..height).map(|_| Spectra::new()).collect());
        Ok(fits.then_some(Self { transform, size, rows }))
    }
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
        let transformed = Transformed::new(field, [split, degree - split], height, context)?;
        let near = match transformed {
            Some(_) => NEAR_SPECTRA,
            None => NEAR_ROWS << u32::from(field.transformable().is_none()),
        };
        let mut pair = Self {
            field,
            context,
            error,
            lifts,
            lengths,
            inverse,
            fractions,
            scratch,
            near,
            transformed,
        };
        // Threads share the far products only, so with them fewer rows are near.
        pair.near >>= u32::from(pair.is_shared(2 * near));
        Ok(Some(pair))
    }

    /// The most rows that go without a block of products: halves of more are near enough `near`.
    fn longest_run(&self) -> usize {
        self.near + self.near / 2
    }

    /// Finds the `rows`, an aligned block whose errors lack only the products with rows of its own.
    fn solve(&mut self, rows: Range<usize>) -> Result<()> {
        let (start, end) = (rows.start, rows.end.min(self.error.height()));
        if end - start <= self.longest_run() {
            for k in start.max(1)..end {
                self.context.poll()?;
                let rows = [start.max(1)..k, 1..if start > 0 { k - start + 1 } else { 1 }];
                match self.transformed {
                    Some(_) => self.subtract_transformed(k, rows)?,
                    None => rows.into_iter().for_each(|rows| self.subtract_near(k, rows)),
                }
                self.correct(k)?;
            }
            // Only the first rows are near again.
            for rows in self.transformed.iter_mut().flat_map(|transformed| &mut transformed.rows) {
                rows[start.max(2 * self.near).min(end)..end].fill_with(Spectra::new);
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
            let offset = left.start + right.start;
            let wanted = rows.start.saturating_sub(offset)..rows.end.saturating_sub(offset);
            g.product_of_rows(field, left, (h, right), wanted, context)
        })?;
        for product in products {
            for (index, k) in (rows.end - product.height()..rows.end).enumerate() {
                field.sub_each(self.error.row_mut(k), product.row(index));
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

    /// As [`subtract_near`](Self::subtract_near), for two runs of rows and by their transforms.
    fn subtract_transformed(&mut self, k: usize, rows: [Range<usize>; 2]) -> Result<()> {
        let Some(Transformed { transform, size, rows: spectra }) = &mut self.transformed else {
            return Ok(());
        };
        let lengths = &self.lengths;
        let rows =
            rows.into_iter().flatten().filter(|&j| lengths[0][j] > 0 && lengths[1][k - j] > 0);
        let Some(len) = rows.clone().map(|j| lengths[0][j] + lengths[1][k - j] - 1).max() else {
            return Ok(());
        };
        for (side, j) in rows.clone().flat_map(|j| [(0, j), (1, k - j)]) {
            if spectra[side][j].is_empty() {
                let row = &self.lifts[side].row(j)[..lengths[side][j]];
                spectra[side][j] = transform.forward(row, *size)?;
            }
        }
        let terms: Vec<_> = rows.map(|j| [&spectra[0][j], &spectra[1][k - j]]).collect();
        let sum = transform.products(&terms, transform::size_for(self.field, len), 0..len)?;
        self.field.sub_each(self.error.row_mut(k), &sum);
        Ok(())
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Options;
    use crate::field::WordPrime;

    #[test]
    fn it_finds_the_factors_at_heights_around_each_split() {
        let mut random = Context::default().random();
        let many: &[usize] = &[1, 2, 48, 49, 96, 97, 131, 193, 301];
        // The last shape is wide enough for transforms of its rows.
        let shapes = [
            (2, [1, 4], many),
            (32003, [9, 2], many),
            ((1 << 61) - 1, [3, 3], many),
            (1_000_000_007, [32, 32], &[101]),
        ];
        for (index, (p, degrees, heights)) in shapes.into_iter().enumerate() {
            let field = &WordPrime::new(p);
            let context = &Context::new(&Options::new().threads(1 + index % 2));
            for &height in heights {
                // The first rows are `x^m` and `x^n + 1`, which are coprime.
                let [g, h] = [0, 1].map(|side| {
                    let width = degrees[side] + 1;
                    let cell = |i: usize| match (i / width, i % width) {
                        (0, j) => u64::from(j == width - 1 || (j, side) == (0, 1)),
                        (_, j) if j == width - 1 => 0,
                        _ => field.random(&mut random),
                    };
                    Image { width, cells: (0..height * width).map(cell).collect() }
                });
                let width = g.width + h.width - 1;
                let [a, b] = [&g, &h].map(|image| {
                    let mut flat = vec![0; height * width];
                    for (k, row) in flat.chunks_mut(width).enumerate() {
                        row[..image.width].copy_from_slice(image.row(k));
                    }
                    flat
                });
                let cells = univariate::mul_range(field, &a, &b, 0..a.len(), context).unwrap();
                let product = Image { width, cells };
                let lifts = lift(field, product, &[g.row(0), h.row(0)], context).unwrap().unwrap();
                assert!(lifts[0].cells == g.cells && lifts[1].cells == h.cells, "{p} {height}");
            }
        }
    }
}
