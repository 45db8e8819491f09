//! Finds which lifted local factors belong to one factor, by linear algebra.
//!
//! For a factor `g` of `F`, the series `F * g' / g` (derivative in `x`) is a polynomial of degree
//! at most `deg_y F`, and it is the sum of `F * G_i' / G_i` over the local factors of `g`. So the
//! 0-1 vector of each factor lies in the kernel of the higher coefficients, at any precision. Two
//! local factors on which the whole kernel agrees therefore share a factor: a merge is always
//! right, and with enough precision no merge is missed.
//! Cost: O(s^2 r^2 + r^3) for `r` local factors at precision `s`.
//! Source: Belabas, van Hoeij, Klüners and Steel, "Factoring polynomials over global fields"
//! (2009); Lecerf, "Sharp precision in Hensel lifting for bivariate polynomial factorization"
//! (2006).

use super::{Image, Lifted};
use crate::control::{Context, Result};
use crate::field::{FiniteField, linear};

impl<F: FiniteField> Lifted<'_, F> {
    /// Classes of local factors that lie in one factor of an image whose degree in `y` is `degree`.
    pub fn classes(&self, degree: usize, context: &Context) -> Result<Vec<Vec<usize>>> {
        let (field, count) = (self.lifter.field, self.lifter.locals.len());
        // A few more equations than unknowns, from two or more grid points.
        let spare_rows = self.precision() - degree - 1;
        let points = (count + 4).div_ceil(spare_rows.min(2)).min(self.lifter.grid.size());
        let quotients = self.logarithmic_derivatives(points, context)?;
        let width = quotients.width;
        let mut whole = Vec::with_capacity(quotients.cells.len());
        for k in 0..self.precision() {
            (0..count).for_each(|_| whole.extend_from_slice(&self.values_of_whole(k)[..points]));
        }
        let mut equations = Vec::with_capacity(spare_rows * width);
        let mut row = field.zeros(width);
        for k in degree + 1..self.precision() {
            context.poll()?;
            field.convolve_rows(&mut row, &whole, &quotients.cells, k + 1, width);
            for point in 0..points {
                equations.extend(row.iter().skip(point).step_by(points).cloned());
            }
        }
        Ok(classes_of(field, &equations, count))
    }

    /// The same from the traces alone, at a precision of a little more than `bound`, which is the
    /// image's [`trace_bound`](Image::trace_bound). It misses more merges, and costs far less.
    pub fn classes_by_traces(&self, leading: &[F::Elem], bound: usize) -> Vec<Vec<usize>> {
        let (field, count) = (self.lifter.field, self.lifter.locals.len());
        let trace = |k, local| {
            self.coefficients(local, k).last().expect("a local factor is not constant").clone()
        };
        let traces: Vec<_> = (0..self.precision())
            .rev()
            .flat_map(|k| (0..count).map(move |local| trace(k, local)))
            .collect();
        let mut equations = field.zeros((self.precision() - bound - 1) * count);
        for (skipped, row) in equations.chunks_exact_mut(count).enumerate() {
            let weights = &leading[..leading.len().min(self.precision() - skipped)];
            field.combine_rows(row, weights, &traces[skipped * count..], count);
        }
        classes_of(field, &equations, count)
    }

    /// The series `G_i' / G_i` at the first `points` grid points, local factor after local factor
    /// in each row.
    fn logarithmic_derivatives(&self, points: usize, context: &Context) -> Result<Image<F::Elem>> {
        let lifter = self.lifter;
        let (field, size) = (lifter.field, lifter.grid.size());
        let width = lifter.locals.len() * points;
        context.check_memory(self.precision() * width, 4 * field.bytes(&field.one()))?;
        let longest = lifter.locals.iter().map(|(local, _)| local.len()).max().unwrap_or(0);
        let ramp: Vec<_> = (1..longest as u64).map(|j| field.integer(&j.into())).collect();
        let mut quotients = Image::zero(field, self.precision(), width, context)?;
        let mut lifts = Vec::with_capacity(quotients.cells.len());
        let (mut derivative, mut known) = (Vec::new(), field.zeros(width));
        for k in 0..self.precision() {
            context.poll()?;
            for (index, out) in quotients.row_mut(k).chunks_exact_mut(points).enumerate() {
                self.coefficients(index, k)[1..].clone_into(&mut derivative);
                derivative.push(if k == 0 { field.one() } else { field.zero() });
                field.mul_each(&mut derivative, &ramp);
                lifter.grid.evaluate(field, &derivative, out);
                field.mul_each(out, &lifter.inverses[index * size..]);
                lifts.extend_from_slice(&self.values(index, k)[..points]);
            }
            if k > 0 {
                field.convolve_rows(&mut known, &lifts[width..], &quotients.cells, k, width);
                field.sub_each(quotients.row_mut(k), &known);
            }
        }
        Ok(quotients)
    }
}

/// The classes of `count` unknowns that are equal in each solution of the `equations`.
pub(super) fn classes_of<F: FiniteField>(
    field: &F,
    equations: &[F::Elem],
    count: usize,
) -> Vec<Vec<usize>> {
    let kernel = linear::kernel(field, equations, count);
    let mut classes: Vec<Vec<usize>> = Vec::new();
    for local in 0..count {
        let agrees = |class: &&mut Vec<usize>| kernel.iter().all(|v| v[class[0]] == v[local]);
        match classes.iter_mut().find(agrees) {
            Some(class) => class.push(local),
            None => classes.push(vec![local]),
        }
    }
    classes
}
