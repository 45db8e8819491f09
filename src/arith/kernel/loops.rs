//! The slice operations, each written once for all arithmetics.
//!
//! A constructor checks that each index of its loop is in bounds, and the loop relies on that.
//! Sums stay in registers, in tiles whose shape is constant; the last vector of a tile is masked.
//! A sum longer than the arithmetic's capacity goes in passes, the later ones adding to the output.

// Iterator adaptors and closures would be compiled without the vector instructions.
#![allow(clippy::needless_range_loop)]

use super::arithmetic::{Arithmetic, FieldLoop, Vector};
use super::lanes::Lanes;

/// Panics unless `rows` rows of `columns` entries, `stride` apart, lie within `matrix`.
#[inline(always)]
fn check_matrix(matrix: &[u64], rows: usize, columns: usize, stride: usize) {
    let end = rows.saturating_sub(1).saturating_mul(stride).saturating_add(columns);
    assert!(end <= matrix.len() || rows == 0 || columns == 0, "a matrix is too short");
}

/// Writes the first `count` lanes, adding them to what is there if `again`.
///
/// # Safety
/// `count` is in `1..=COUNT`, and that many words at `to` are readable and writable.
#[inline(always)]
unsafe fn finish<A: Arithmetic>(
    field: A,
    to: *mut u64,
    mut value: Vector<A>,
    count: usize,
    again: bool,
) {
    let lanes = field.lanes();
    // SAFETY: the caller vouches for the words.
    unsafe {
        if again {
            value = field.add(value, lanes.load(to, Some(lanes.mask(count))));
        }
        lanes.store(to, value, count);
    }
}

pub(super) const MUL: u8 = 0;
pub(super) const ADD: u8 = 1;
pub(super) const SUB: u8 = 2;
pub(super) const SCALE: u8 = 3;
pub(super) const ADD_SCALED: u8 = 4;

/// Replaces `a[i]` by a function of it, `b[i]` and `factor`, over the shorter slice. `SCALE`
/// ignores `b`.
pub(super) struct Each<'a, const OPERATION: u8> {
    pub a: &'a mut [u64],
    pub b: &'a [u64],
    pub factor: u64,
}

impl<const OPERATION: u8> Each<'_, OPERATION> {
    /// # Safety
    /// `count` is in `1..=COUNT`, and `start + count` is within each slice that is used.
    #[inline(always)]
    unsafe fn step<A: Arithmetic>(
        &mut self,
        field: A,
        factor: Vector<A>,
        start: usize,
        count: usize,
    ) {
        let lanes = field.lanes();
        let mask = if count < A::Lanes::COUNT { Some(lanes.mask(count)) } else { None };
        // SAFETY: the caller vouches for the range.
        unsafe {
            let place = self.a.as_mut_ptr().add(start);
            let a = lanes.load(place, mask);
            let b =
                if OPERATION == SCALE { a } else { lanes.load(self.b.as_ptr().add(start), mask) };
            let value = match OPERATION {
                MUL => field.mul(a, b),
                ADD => field.add(a, b),
                SUB => field.sub(a, b),
                SCALE => field.mul_prepared(a, factor),
                _ => field.add(a, field.mul_prepared(b, factor)),
            };
            lanes.store(place, value, count);
        }
    }
}

impl<const OPERATION: u8> FieldLoop for Each<'_, OPERATION> {
    #[inline(always)]
    fn run<A: Arithmetic>(mut self, field: A) {
        let len = if OPERATION == SCALE { self.a.len() } else { self.a.len().min(self.b.len()) };
        let (width, factor) = (A::Lanes::COUNT, field.prepare(self.factor));
        // SAFETY: each step ends within `len`.
        unsafe {
            for i in 0..len / width {
                self.step(field, factor, i * width, width);
            }
            if len % width != 0 {
                self.step(field, factor, len - len % width, len % width);
            }
        }
    }
}

/// `out[r]` becomes the dot product of row `r` and `vector`.
pub(super) struct Dots<'a> {
    out: &'a mut [u64],
    rows: &'a [u64],
    stride: usize,
    vector: &'a [u64],
}

impl<'a> Dots<'a> {
    #[inline(always)]
    pub fn new(out: &'a mut [u64], rows: &'a [u64], stride: usize, vector: &'a [u64]) -> Self {
        check_matrix(rows, out.len(), vector.len(), stride);
        Self { out, rows, stride, vector }
    }

    /// Up to `ROWS` rows from `first`, over the columns `start..end`.
    ///
    /// # Safety
    /// `first` is a row, `start..end` a nonempty range of columns, and `ROWS` at most `COUNT`.
    #[inline(always)]
    unsafe fn tile<A: Arithmetic, const ROWS: usize>(
        &mut self,
        field: A,
        first: usize,
        start: usize,
        end: usize,
    ) {
        let (lanes, width) = (field.lanes(), A::Lanes::COUNT);
        let (count, steps) = (ROWS.min(self.out.len() - first), (end - start).div_ceil(width));
        let mut sums = [field.empty(); ROWS];
        // SAFETY: `new` checked the rows, of which the last stands in for any beyond it.
        unsafe {
            let (mut rows, vector) = ([self.rows.as_ptr(); ROWS], self.vector.as_ptr());
            for r in 0..ROWS {
                rows[r] = rows[r].add((first + r.min(count - 1)) * self.stride);
            }
            let mut column = start;
            if ROWS == 1 && width > 1 && steps > 8 {
                // One row alone would wait for each product before starting the next.
                let mut parts = [field.empty(); 4];
                while column + 4 * width < end {
                    for part in 0..4 {
                        let (a, b) = (rows[0].add(column), vector.add(column));
                        parts[part] = field.add_product(
                            parts[part],
                            lanes.load(a, None),
                            lanes.load(b, None),
                        );
                        column += width;
                    }
                }
                sums[0] =
                    field.merge(field.merge(parts[0], parts[1]), field.merge(parts[2], parts[3]));
            }
            while column + width < end {
                let b = lanes.load(vector.add(column), None);
                for r in 0..ROWS {
                    sums[r] = field.add_product(sums[r], lanes.load(rows[r].add(column), None), b);
                }
                column += width;
            }
            let mask = Some(lanes.mask(end - column));
            let b = lanes.load(vector.add(column), mask);
            for r in 0..ROWS {
                sums[r] = field.align(field.add_product(
                    sums[r],
                    lanes.load(rows[r].add(column), mask),
                    b,
                ));
            }
            let value = field.reduce(totals(field, sums), steps * width);
            finish(field, self.out.as_mut_ptr().add(first), value, count, start > 0);
        }
    }
}

/// The sum whose lane `r` is the total of all lanes of `sums[r]`.
#[inline(always)]
fn totals<A: Arithmetic, const ROWS: usize>(field: A, mut sums: [A::Sum; ROWS]) -> A::Sum {
    halve(field, &mut sums, 0);
    halve(field, &mut sums, 1);
    halve(field, &mut sums, 2);
    sums[0]
}

#[inline(always)]
fn halve<A: Arithmetic, const ROWS: usize>(field: A, sums: &mut [A::Sum; ROWS], level: u32) {
    if A::Lanes::COUNT >> level <= 1 {
        return;
    }
    let count = (ROWS >> level).max(1);
    for i in 0..count.div_ceil(2) {
        let (mut a, mut b) = (sums[2 * i], sums[(2 * i + 1).min(count - 1)]);
        let (left, right) = (a.as_mut(), b.as_mut());
        for part in 0..left.len() {
            [left[part], right[part]] = field.lanes().unzip(level, left[part], right[part]);
        }
        sums[i] = field.merge(a, b);
    }
}

impl FieldLoop for Dots<'_> {
    #[inline(always)]
    fn run<A: Arithmetic>(mut self, field: A) {
        let (width, len) = (A::Lanes::COUNT, self.vector.len());
        if len == 0 {
            return self.out.fill(0);
        }
        let mut start = 0;
        while start < len {
            let (end, mut first) = (len.min(start + A::CAPACITY), 0);
            while first < self.out.len() {
                let left = self.out.len() - first;
                // SAFETY: the loops keep `first` and `start..end` in range.
                unsafe {
                    if width >= 8 && left > 4 {
                        self.tile::<A, 8>(field, first, start, end);
                    } else if width >= 4 && left > 1 {
                        self.tile::<A, 4>(field, first, start, end);
                    } else {
                        self.tile::<A, 1>(field, first, start, end);
                    }
                }
                first += width;
            }
            start = end;
        }
    }
}

/// Sums down columns. `out[r][c]` becomes the sum over `i < inner` of `left[r][i] * right[i][c]`,
/// or if `SERIES`, with one row of output, of `left[inner - 1 - i][c] * right[i][c]`.
pub(super) struct Columns<'a, const SERIES: bool> {
    out: &'a mut [u64],
    left: &'a [u64],
    right: &'a [u64],
    inner: usize,
    columns: usize,
    stride: usize,
}

impl<'a, const SERIES: bool> Columns<'a, SERIES> {
    /// With one row of output.
    #[inline(always)]
    pub fn new(
        out: &'a mut [u64],
        left: &'a [u64],
        right: &'a [u64],
        inner: usize,
        stride: usize,
    ) -> Self {
        let columns = out.len();
        if SERIES {
            check_matrix(left, inner, columns, stride);
        } else {
            check_matrix(left, 1, inner, 0);
        }
        check_matrix(right, inner, columns, stride);
        Self { out, left, right, inner, columns, stride }
    }

    /// Whether [`SmallColumns`] is the quicker loop.
    #[inline(always)]
    pub fn is_small(&self) -> bool {
        self.inner < SHORT_SUM && self.columns <= 16
    }

    /// `ROWS` rows by `VECTORS` vectors of output from `[row, column]`, as far as the last column.
    /// Each sum is kept in `PARTS` parts, so that a small tile still has products to overlap.
    ///
    /// # Safety
    /// The rows exist, and the last vector starts within them.
    #[inline(always)]
    unsafe fn tile<A: Arithmetic, const ROWS: usize, const VECTORS: usize, const PARTS: usize>(
        &mut self,
        field: A,
        [row, column]: [usize; 2],
    ) {
        let (lanes, width) = (field.lanes(), A::Lanes::COUNT);
        let last = width.min(self.columns - column - (VECTORS - 1) * width);
        let (mask, mut start) = (lanes.mask(last), 0);
        loop {
            let (end, mut i) = (self.inner.min(start + A::CAPACITY), start);
            let mut sums = [[field.empty(); VECTORS]; ROWS];
            // SAFETY: `i` stays below `inner`, and the caller vouches for the rest.
            unsafe {
                // Merging costs about as much as a step, which short sums do not repay.
                if PARTS > 1 && end - start >= 4 * PARTS {
                    let mut parts = [sums; PARTS];
                    while i + PARTS <= end {
                        for part in 0..PARTS {
                            self.step(field, &mut parts[part], [row, column, i + part], mask);
                        }
                        i += PARTS;
                    }
                    sums = parts[0];
                    for part in 1..PARTS {
                        for v in 0..VECTORS {
                            sums[0][v] = field.merge(sums[0][v], parts[part][0][v]);
                        }
                    }
                }
                while i < end {
                    self.step(field, &mut sums, [row, column, i], mask);
                    i += 1;
                }
                for r in 0..ROWS {
                    for v in 0..VECTORS {
                        let place = self
                            .out
                            .as_mut_ptr()
                            .add((row + r) * self.columns + column + v * width);
                        let value = field.reduce(field.align(sums[r][v]), end - start);
                        finish(
                            field,
                            place,
                            value,
                            if v + 1 == VECTORS { last } else { width },
                            start > 0,
                        );
                    }
                }
            }
            if end == self.inner {
                return;
            }
            start = end;
        }
    }

    /// # Safety
    /// As for `tile`, with `i` below `inner` and `mask` ending at or before the last column.
    #[inline(always)]
    unsafe fn step<A: Arithmetic, const ROWS: usize, const VECTORS: usize>(
        &self,
        field: A,
        sums: &mut [[A::Sum; VECTORS]; ROWS],
        [row, column, i]: [usize; 3],
        mask: <A::Lanes as Lanes>::Mask,
    ) {
        let (lanes, left) = (field.lanes(), self.left.as_ptr());
        for v in 0..VECTORS {
            let (column, mask) = (column + v * A::Lanes::COUNT, (v + 1 == VECTORS).then_some(mask));
            // SAFETY: the constructor checked both matrices.
            unsafe {
                let b = lanes.load(self.right.as_ptr().add(i * self.stride + column), mask);
                for r in 0..ROWS {
                    let a = if SERIES {
                        lanes.load(left.add((self.inner - 1 - i) * self.stride + column), mask)
                    } else {
                        lanes.splat(*left.add((row + r) * self.inner + i))
                    };
                    sums[r][v] = field.add_product(sums[r][v], a, b);
                }
            }
        }
    }
}

impl<const SERIES: bool> FieldLoop for Columns<'_, SERIES> {
    #[inline(always)]
    fn run<A: Arithmetic>(mut self, field: A) {
        let (width, mut column) = (A::Lanes::COUNT, 0);
        while column < self.columns {
            let vectors = match (self.columns - column).div_ceil(width) {
                5 if A::SUMS >= 4 => 3,
                vectors => vectors.min(4).min(A::SUMS),
            };
            // SAFETY: that many vectors start within the one row.
            unsafe {
                match vectors {
                    1 if A::SUMS >= 8 => self.tile::<A, 1, 1, 4>(field, [0, column]),
                    2 if A::SUMS >= 8 => self.tile::<A, 1, 2, 2>(field, [0, column]),
                    1 => self.tile::<A, 1, 1, 1>(field, [0, column]),
                    2 => self.tile::<A, 1, 2, 1>(field, [0, column]),
                    3 => self.tile::<A, 1, 3, 1>(field, [0, column]),
                    _ => self.tile::<A, 1, 4, 1>(field, [0, column]),
                }
            }
            column += vectors * width;
        }
    }
}

/// Sums with fewer terms overlap with the sums that follow them, without being tiled.
const SHORT_SUM: usize = 12;

/// [`Columns`] a vector at a time, which saves setting up its tiles.
pub(super) struct SmallColumns<'a, const SERIES: bool>(pub Columns<'a, SERIES>);

impl<const SERIES: bool> FieldLoop for SmallColumns<'_, SERIES> {
    #[inline(always)]
    fn run<A: Arithmetic>(mut self, field: A) {
        assert!(self.0.is_small());
        let mut column = 0;
        while column < self.0.columns {
            // SAFETY: the vector starts within the one row.
            unsafe { self.0.tile::<A, 1, 1, 1>(field, [0, column]) };
            column += A::Lanes::COUNT;
        }
    }
}

/// The product of dense matrices, for a number of rows that [`Matrices::ROWS`] divides.
pub(super) struct Matrices<'a> {
    product: Columns<'a, false>,
    rows: usize,
}

impl<'a> Matrices<'a> {
    pub const ROWS: usize = 4;

    pub fn new(
        out: &'a mut [u64],
        left: &'a [u64],
        right: &'a [u64],
        [rows, inner, columns]: [usize; 3],
    ) -> Self {
        assert!(rows.is_multiple_of(Self::ROWS));
        check_matrix(out, rows, columns, columns);
        check_matrix(left, rows, inner, inner);
        check_matrix(right, inner, columns, columns);
        Self { product: Columns { out, left, right, inner, columns, stride: columns }, rows }
    }
}

impl FieldLoop for Matrices<'_> {
    #[inline(always)]
    fn run<A: Arithmetic>(mut self, field: A) {
        let (width, columns, mut column) = (A::Lanes::COUNT, self.product.columns, 0);
        // Columns go outermost, so a strip of the right matrix stays in the cache.
        while column < columns {
            let (double, mut row) = (A::SUMS >= 8 && columns - column > width, 0);
            while row < self.rows {
                // SAFETY: the tile's height divides the rows, and its vectors start within a row.
                unsafe {
                    match (double, A::SUMS) {
                        (true, _) => self.product.tile::<A, 4, 2, 1>(field, [row, column]),
                        (_, 4..) => self.product.tile::<A, 4, 1, 1>(field, [row, column]),
                        _ => self.product.tile::<A, 2, 1, 1>(field, [row, column]),
                    }
                }
                row += A::SUMS.min(4);
            }
            column += if double { 2 * width } else { width };
        }
    }
}
