//! Evaluates many sparse polynomials along a geometric sequence of points.
//!
//! At the point `b^k` a term `c * m` has the value `c * m(b)^k`; `m(b)` is the term's node.
//! Cost: one unreduced multiplication for each term and point. With `k = giant + baby`, the sums
//! are products of a matrix of baby powers and a vector that takes giant steps, so only about
//! `2 sqrt(points)` multiplications for each term are reduced.

use std::ops::Range;

use crate::control::{Context, Result};
use crate::field::Field;

/// Entries of the baby-step matrix that stay in the first-level cache.
const MATRIX_ENTRIES: usize = 4096;

/// Terms in buckets, each bucket one polynomial.
#[derive(Clone, Debug)]
pub(crate) struct Buckets<E> {
    /// Bucket `b` holds the terms `bounds[b]..bounds[b + 1]`.
    pub bounds: Vec<usize>,
    pub coefficients: Vec<E>,
    pub nodes: Vec<E>,
}

impl<E: Clone> Buckets<E> {
    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn terms(&self, bucket: usize) -> Range<usize> {
        self.bounds[bucket]..self.bounds[bucket + 1]
    }

    /// The value of each bucket at each of the `points`, one row for each bucket.
    pub fn evaluate<F: Field<Elem = E>>(
        &self,
        field: &F,
        points: Range<usize>,
        context: &Context,
    ) -> Result<Vec<E>> {
        let count = points.len();
        let babies = if count <= 16 { count } else { count.isqrt().next_multiple_of(8).min(32) };
        let block = (MATRIX_ENTRIES / babies).min(512) / 8 * 8;
        let mut sums = context.filled(self.count() * count, field.zero())?;
        let (mut matrix, mut giant, mut vector) = (Vec::new(), Vec::new(), Vec::new());
        let mut partial = field.zeros(babies);
        let mut first_bucket = 0;
        for start in (0..self.nodes.len()).step_by(block) {
            let terms = start..(start + block).min(self.nodes.len());
            let (nodes, width) = (&self.nodes[terms.clone()], terms.len());
            self.coefficients[terms.clone()].clone_into(&mut vector);
            nodes.clone_into(&mut giant);
            advance(field, &mut vector, &mut giant, points.start);
            matrix.clear();
            matrix.resize(width, field.one());
            matrix.extend_from_slice(nodes);
            for baby in 1..babies - usize::from(count == babies) {
                matrix.extend_from_within(baby * width..);
                field.mul_each(&mut matrix[(baby + 1) * width..], nodes);
            }
            while self.bounds[first_bucket + 1] <= start {
                first_bucket += 1;
            }
            for done in (0..count).step_by(babies) {
                context.poll()?;
                if done > 0 {
                    field.mul_each(&mut vector, &matrix[babies * width..]);
                }
                let partial = &mut partial[..babies.min(count - done)];
                for bucket in
                    (first_bucket..self.count()).take_while(|&b| self.bounds[b] < terms.end)
                {
                    let from = self.bounds[bucket].max(start) - start;
                    let to = self.bounds[bucket + 1].min(terms.end) - start;
                    if from < to {
                        field.dot_rows(partial, &matrix[from..], width, &vector[from..to]);
                        field.add_each(&mut sums[bucket * count + done..], partial);
                    }
                }
            }
        }
        Ok(sums)
    }
}

/// Multiplies each of `values` by its base to the power `exponent`, and spoils `bases`.
fn advance<F: Field>(
    field: &F,
    values: &mut [F::Elem],
    bases: &mut [F::Elem],
    mut exponent: usize,
) {
    while exponent > 0 {
        if exponent & 1 == 1 {
            field.mul_each(values, bases);
        }
        exponent >>= 1;
        if exponent > 0 {
            let copy = bases.to_vec();
            field.mul_each(bases, &copy);
        }
    }
}
