//! Sums of products of coefficients, behind an interface that names no type. So the code that pairs
//! the terms is compiled once, and only these loops once for each kind of coefficient.

use crate::control::{Context, Result};
use crate::field::Ring;

const POLLED_SUMS: usize = 1 << 10;

/// What a kernel costs, in nanoseconds and bytes.
#[derive(Clone, Copy)]
pub(super) struct Price {
    pub product: f64,
    /// To read a sum that is zero.
    pub empty: f64,
    pub sum_bytes: usize,
}

pub(super) trait Kernel: Sync {
    type Factor: Sync;
    type Sum;
    type Elem;

    fn doubled(&self, a: &Self::Factor) -> Self::Factor;
    fn empty_sum(&self) -> Self::Sum;
    fn add_product(&self, sum: &mut Self::Sum, a: &Self::Factor, b: &Self::Factor);
    /// Returns the value of `sum` and leaves it empty.
    fn take(&self, sum: &mut Self::Sum) -> Self::Elem;
    fn is_zero(&self, a: &Self::Elem) -> bool;
}

/// The ring's own sums.
pub(super) struct Plain<'a, R>(pub &'a R);

impl<R: Ring> Kernel for Plain<'_, R> {
    type Factor = R::Elem;
    type Sum = R::Sum;
    type Elem = R::Elem;

    fn doubled(&self, a: &R::Elem) -> R::Elem {
        self.0.add(a, a)
    }

    #[inline]
    fn empty_sum(&self) -> R::Sum {
        self.0.empty_sum()
    }

    #[inline]
    fn add_product(&self, sum: &mut R::Sum, a: &R::Elem, b: &R::Elem) {
        self.0.add_product(sum, a, b);
    }

    #[inline]
    fn take(&self, sum: &mut R::Sum) -> R::Elem {
        self.0.take_sum(sum)
    }

    #[inline]
    fn is_zero(&self, a: &R::Elem) -> bool {
        self.0.is_zero(a)
    }
}

/// One term of the shorter side, against a run of terms of the longer.
pub(super) struct Row {
    pub term: usize,
    pub is_doubled: bool,
    pub columns: std::ops::Range<usize>,
}

/// Numbered sums, and the coefficients that have been taken from them.
pub(super) trait Sums {
    fn make_room(&mut self, count: usize, context: &Context) -> Result<()>;
    /// Adds each product of `row` to the sum at `offset` plus its entry of `cells`.
    fn add(&mut self, row: &Row, offset: usize, cells: &[u32]);
    /// Makes these sums the next coefficients, and drops those that are zero from the list.
    fn take(&mut self, cells: &mut Vec<u32>, context: &Context) -> Result<()>;
}

pub(super) struct Summer<'a, K: Kernel> {
    kernel: &'a K,
    /// As they are, and doubled.
    rows: [&'a [K::Factor]; 2],
    columns: &'a [K::Factor],
    sums: Vec<K::Sum>,
    coefficients: Vec<K::Elem>,
}

impl<'a, K: Kernel> Summer<'a, K> {
    pub fn new(kernel: &'a K, rows: [&'a [K::Factor]; 2], columns: &'a [K::Factor]) -> Self {
        Self { kernel, rows, columns, sums: Vec::new(), coefficients: Vec::new() }
    }

    pub fn into_coefficients(self) -> Vec<K::Elem> {
        self.coefficients
    }
}

impl<K: Kernel> Sums for Summer<'_, K> {
    fn make_room(&mut self, count: usize, context: &Context) -> Result<()> {
        if let Some(more) = count.checked_sub(self.sums.len()) {
            context.reserve(&mut self.sums, more)?;
            self.sums.resize_with(count, || self.kernel.empty_sum());
        }
        Ok(())
    }

    fn add(&mut self, row: &Row, offset: usize, cells: &[u32]) {
        #[inline(always)]
        fn add<K: Kernel>(
            kernel: &K,
            sums: &mut [K::Sum],
            a: &K::Factor,
            b: &[K::Factor],
            cells: &[u32],
        ) {
            for (&cell, b) in cells.iter().zip(b) {
                kernel.add_product(&mut sums[cell as usize], a, b);
            }
        }
        // As arguments, the compiler knows that no sum overlaps a factor.
        let factor = &self.rows[usize::from(row.is_doubled)][row.term];
        add(
            self.kernel,
            &mut self.sums[offset..],
            factor,
            &self.columns[row.columns.clone()],
            cells,
        );
    }

    fn take(&mut self, cells: &mut Vec<u32>, context: &Context) -> Result<()> {
        context.reserve(&mut self.coefficients, cells.len())?;
        let (kernel, sums, start) = (self.kernel, &mut self.sums[..], self.coefficients.len());
        for cells in cells.chunks(POLLED_SUMS) {
            context.poll()?;
            self.coefficients
                .extend(cells.iter().map(|&cell| kernel.take(&mut sums[cell as usize])));
        }
        let new = &mut self.coefficients[start..];
        let Some(first) = new.iter().position(|c| kernel.is_zero(c)) else { return Ok(()) };
        let mut kept = first;
        for index in first..new.len() {
            if !kernel.is_zero(&new[index]) {
                new.swap(kept, index);
                (cells[kept], kept) = (cells[index], kept + 1);
            }
        }
        self.coefficients.truncate(start + kept);
        cells.truncate(kept);
        Ok(())
    }
}
