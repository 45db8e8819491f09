//! Expands the determinant of a matrix of polynomials, without division.
//!
//! Expansion by minors only ever multiplies by an entry, and so keeps sparse polynomials smallest,
//! but a full matrix has 2^n minors. Where they are too many, the Samuelson-Berkowitz recurrence
//! for the characteristic polynomial takes O(n^4) multiplications.

use std::collections::{BTreeMap, BTreeSet};

use crate::control::{Context, Result};
use crate::sparse::{Coefficients, Poly};

/// The minors of a full matrix of order 16; bookkeeping for these takes some milliseconds.
const MAX_MINORS: usize = 1 << 16;

/// A set of columns, one bit each.
type Columns = u128;

struct Matrix<'a, R: Coefficients> {
    ring: &'a R,
    entries: &'a [Poly<R::Elem>],
    order: usize,
    context: &'a Context,
}

/// `entries` holds `order` rows, one after another; `order` is at least 1.
pub(crate) fn determinant<R: Coefficients>(
    ring: &R,
    entries: &[Poly<R::Elem>],
    order: usize,
    context: &Context,
) -> Result<Poly<R::Elem>> {
    let matrix = Matrix { ring, entries, order, context };
    if matrix.has_few_minors()? { matrix.by_minors() } else { matrix.by_recurrence() }
}

pub(super) fn poly_bytes<R: Coefficients>(ring: &R, poly: &Poly<R::Elem>) -> usize {
    poly.terms().map(|(monomial, c)| size_of_val(monomial) + ring.bytes(c)).sum()
}

impl<R: Coefficients> Matrix<'_, R> {
    fn row(&self, row: usize) -> &[Poly<R::Elem>] {
        &self.entries[row * self.order..][..self.order]
    }

    fn zero(&self) -> Poly<R::Elem> {
        Poly::zero(self.entries[0].variables())
    }

    fn one(&self) -> Poly<R::Elem> {
        Poly::constant(self.ring, self.entries[0].variables(), self.ring.one())
    }

    /// The columns outside `used` in which `row` is not zero.
    fn choices(&self, row: usize, used: Columns) -> impl Iterator<Item = usize> {
        (0..self.order).filter(move |&c| used >> c & 1 == 0 && !self.row(row)[c].is_zero())
    }

    fn has_few_minors(&self) -> Result<bool> {
        if self.order > Columns::BITS as usize {
            return Ok(false);
        }
        let (mut minors, mut total) = (BTreeSet::from([0]), 0);
        for row in 0..self.order {
            for used in std::mem::take(&mut minors) {
                self.context.poll()?;
                minors.extend(self.choices(row, used).map(|column| used | 1 << column));
                if total + minors.len() > MAX_MINORS {
                    return Ok(false);
                }
            }
            total += minors.len();
        }
        Ok(true)
    }

    fn by_minors(&self) -> Result<Poly<R::Elem>> {
        let Self { ring, context, .. } = *self;
        let mut minors = BTreeMap::from([(0, self.one())]);
        let (mut held, mut checked) = (poly_bytes(ring, &self.one()), 0);
        for row in 0..self.order {
            for (used, minor) in std::mem::take(&mut minors) {
                for column in self.choices(row, used) {
                    context.poll()?;
                    let product = minor.mul(ring, &self.row(row)[column], context)?;
                    let larger = minors.entry(used | 1 << column).or_insert_with(|| self.zero());
                    held -= poly_bytes(ring, larger);
                    *larger = match (used >> column).count_ones() % 2 {
                        0 => larger.add(ring, &product, context)?,
                        _ => larger.sub(ring, &product, context)?,
                    };
                    held += poly_bytes(ring, larger);
                }
                if held > checked {
                    context.check_memory(held, 1)?;
                    checked = held + held / 8;
                }
                held -= poly_bytes(ring, &minor);
            }
        }
        Ok(minors.pop_first().map_or_else(|| self.zero(), |(_, determinant)| determinant))
    }

    fn by_recurrence(&self) -> Result<Poly<R::Elem>> {
        // The characteristic polynomial of the leading block, highest coefficient first.
        let mut characteristic = vec![self.one()];
        for k in 0..self.order {
            // With block A, and new row r, column c and corner d: 1, -d, -rc, -rAc, -rAAc, ...
            let mut series = vec![self.one(), self.row(k)[k].neg(self.ring)];
            let mut column: Vec<_> = (0..k).map(|i| self.row(i)[k].clone()).collect();
            for power in 0..k {
                if power > 0 {
                    column = self.collect(k, |i| self.dot(self.row(i), column.iter()))?;
                }
                series.push(self.dot(self.row(k), column.iter())?.neg(self.ring));
            }
            characteristic =
                self.collect(k + 2, |i| self.dot(&characteristic, series[..=i].iter().rev()))?;
        }
        let constant = characteristic.swap_remove(self.order);
        Ok(if self.order.is_multiple_of(2) { constant } else { constant.neg(self.ring) })
    }

    /// One of the four vectors that the recurrence holds at a time.
    fn collect(
        &self,
        count: usize,
        entry: impl Fn(usize) -> Result<Poly<R::Elem>>,
    ) -> Result<Vec<Poly<R::Elem>>> {
        let mut held = 0;
        let checked = |index| {
            let poly = entry(index)?;
            held += poly_bytes(self.ring, &poly);
            self.context.check_memory(held, 4).map(|()| poly)
        };
        (0..count).map(checked).collect()
    }

    fn dot<'b>(
        &'b self,
        left: &[Poly<R::Elem>],
        right: impl Iterator<Item = &'b Poly<R::Elem>>,
    ) -> Result<Poly<R::Elem>> {
        let Self { ring, context, .. } = *self;
        context.poll()?;
        let mut pairs = left.iter().zip(right).filter(|(a, b)| !a.is_zero() && !b.is_zero());
        pairs.try_fold(self.zero(), |sum, (a, b)| sum.add(ring, &a.mul(ring, b, context)?, context))
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::field::Integers;

    #[test]
    fn both_methods_agree() {
        let context = Context::default();
        let mut random = context.random();
        for order in (1..=6).cycle().take(30) {
            let mut entry = |_| {
                let exponents = [random.random_range(0..3), random.random_range(0..2)];
                Poly::term(&Integers, &exponents, random.random_range(-2..=3).into())
            };
            let entries: Vec<_> = (0..order * order).map(&mut entry).collect();
            let matrix = Matrix { ring: &Integers, entries: &entries, order, context: &context };
            assert_eq!(matrix.by_minors().unwrap(), matrix.by_recurrence().unwrap());
        }
    }
}
