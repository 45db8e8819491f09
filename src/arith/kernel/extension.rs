//! Sums of products in GF(p^k) for a word prime `p`, on one plane for each coefficient.

#![allow(clippy::needless_range_loop)]

use super::arithmetic::{Arithmetic, FieldLoop, Vector};
use super::lanes::Lanes;
use super::planes::{Element, PASS, Planar, Products, Space, Sums, TILE, filled, reach};

/// The highest degree for which a pass of terms fits a sum of any arithmetic.
pub(crate) const MAX_PLANAR_DEGREE: usize = 1024 / (PASS + 2);

/// [`Sums`] modulo `x^degree - tail`.
pub(super) struct InExtension<'a, E> {
    pub degree: usize,
    /// The exponent and coefficient of each term.
    pub tail: &'a [(usize, u64)],
    pub sums: Sums<'a, E>,
}

impl<E: Element> FieldLoop for InExtension<'_, E> {
    #[inline(always)]
    fn run<A: Arithmetic>(self, field: A) {
        assert!(A::Lanes::COUNT > 1 && self.degree <= MAX_PLANAR_DEGREE);
        match self.degree {
            2 => self.run_for::<A, 2>(field, &mut [0; 3]),
            3 => self.run_for::<A, 3>(field, &mut [0; 5]),
            4 => self.run_for::<A, 4>(field, &mut [0; 7]),
            k => self.run_for::<A, 0>(field, filled(&mut <Space<_>>::new(), 2 * k - 1, 0)),
        }
    }
}

impl<E: Element> InExtension<'_, E> {
    #[inline(always)]
    fn run_for<A: Arithmetic, const DEGREE: usize>(self, field: A, counts: &mut [usize]) {
        let (degree, tail, mut dense_tail) = (self.degree, self.tail, [0; DEGREE]);
        for &(exponent, c) in if DEGREE > 0 { tail } else { &[] } {
            dense_tail[exponent] = c;
        }
        self.sums.run(field.lanes(), OnLanes { field, degree, tail, dense_tail, counts });
    }
}

#[derive(Clone, Copy)]
struct Coefficients<A>(A);

impl<A: Arithmetic> Products<A::Lanes> for Coefficients<A> {
    type Sum = A::Sum;

    #[inline(always)]
    fn empty(self) -> A::Sum {
        self.0.empty()
    }

    #[inline(always)]
    fn add_product(self, sum: A::Sum, a: Vector<A>, b: Vector<A>) -> A::Sum {
        self.0.add_product(sum, a, b)
    }
}

/// `DEGREE` is 0 unless the code is unrolled for it.
struct OnLanes<'a, A, const DEGREE: usize> {
    field: A,
    degree: usize,
    tail: &'a [(usize, u64)],
    dense_tail: [u64; DEGREE],
    /// The products in each column besides those of its terms.
    counts: &'a mut [usize],
}

impl<A: Arithmetic, const DEGREE: usize> OnLanes<'_, A, DEGREE> {
    #[inline(always)]
    fn take(&mut self, columns: &[A::Sum], column: usize, terms: usize) -> Vector<A> {
        let width = if Self::UNROLLED { 1 } else { TILE };
        let own = terms * reach(column / width * width, width, [self.digits(); 2]).len();
        let products = own + std::mem::take(&mut self.counts[column]);
        self.field.reduce(self.field.align(columns[column]), products)
    }
}

impl<A: Arithmetic, const DEGREE: usize> Planar<A::Lanes> for OnLanes<'_, A, DEGREE> {
    type Products = Coefficients<A>;
    const UNROLLED: bool = DEGREE > 0;

    #[inline(always)]
    fn products(&self) -> Coefficients<A> {
        Coefficients(self.field)
    }

    #[inline(always)]
    fn words(&self) -> usize {
        self.digits()
    }

    #[inline(always)]
    fn digits(&self) -> usize {
        if Self::UNROLLED { DEGREE } else { self.degree }
    }

    #[inline(always)]
    fn columns(&self) -> usize {
        2 * self.digits() - 1
    }

    /// The reduction adds as much as a term does, and a relieved sum less.
    #[inline(always)]
    fn capacity(&self) -> usize {
        A::CAPACITY / self.digits() - 2
    }

    #[inline(always)]
    fn split(&self, digits: &mut [Vector<A>], words: &[Vector<A>]) {
        digits.copy_from_slice(&words[..digits.len()]);
    }

    #[inline(always)]
    fn relieve(&mut self, columns: &mut [A::Sum], terms: usize) {
        let (field, one) = (self.field, self.field.lanes().splat(1));
        for column in 0..self.columns() {
            columns[column] =
                field.add_product(field.empty(), self.take(columns, column, terms), one);
            self.counts[column] = 1;
        }
    }

    #[inline(always)]
    fn reduce(&mut self, words: &mut [Vector<A>], columns: &mut [A::Sum], terms: usize) {
        let (field, k) = (self.field, self.digits());
        for step in 0..k - 1 {
            let shift = k - 2 - step;
            let value = self.take(columns, k + shift, terms);
            for i in 0..if Self::UNROLLED { DEGREE } else { self.tail.len() } {
                let (exponent, c) =
                    if Self::UNROLLED { (i, self.dense_tail[i]) } else { self.tail[i] };
                let lower = shift + exponent;
                columns[lower] = field.add_product(columns[lower], value, field.lanes().splat(c));
                self.counts[lower] += 1;
            }
        }
        for column in 0..k {
            words[column] = self.take(columns, column, terms);
        }
    }
}
