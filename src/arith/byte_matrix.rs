//! The kernel of a square matrix modulo a very small prime, with a byte for each entry.
//!
//! Elimination goes a panel of pivots at a time. All combinations of a few of those pivot rows are
//! tabulated, so that a row below is cleared by adding one row from each of seven tables, and
//! reducing once. Cost: `n^3 / 3` byte additions, over the number of rows that a table combines.
//! Source: the "four Russians" of Arlazarov, Dinic, Kronrod and Faradzev (1970).

use super::kernel::{InstructionSet, Kernel, VectorLoop, dispatch};
use crate::control::{Context, Result};

/// With the row itself, this many residues of a prime up to `MAX_PRIME` add up within a byte.
const TABLES: usize = 7;
pub(crate) const MAX_PRIME: u64 = 31;
/// The rows of a table. With more, the tables of a large matrix leave the second-level cache.
const TABLE_ROWS: usize = 32;
/// Rows are padded to whole vectors of this many bytes.
const WIDTH: usize = 64;

pub(crate) struct ByteMatrix {
    p: u8,
    order: usize,
    stride: usize,
    entries: Vec<u8>,
}

impl ByteMatrix {
    /// The zero matrix, for a prime up to `MAX_PRIME`.
    pub fn zero(p: u8, order: usize, context: &Context) -> Result<Self> {
        // An odd number of vectors spreads a column over the sets of the cache.
        let stride = (order.div_ceil(WIDTH) | 1) * WIDTH;
        Ok(Self { p, order, stride, entries: context.filled(order * stride, 0)? })
    }

    /// How many pivot rows a table combines.
    pub fn digits(p: u8) -> usize {
        TABLE_ROWS.ilog(p.into()) as usize
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [u8] {
        &mut self.entries[row * self.stride..][..self.stride]
    }

    #[inline(always)]
    fn row(&self, row: usize) -> &[u8] {
        &self.entries[row * self.stride..][..self.stride]
    }

    /// A basis of the vectors that it takes to zero, unless they are more than `most`.
    pub fn kernel(self, most: usize, context: &Context) -> Result<Option<Vec<Vec<u8>>>> {
        dispatch(Kernel::best(), Elimination { matrix: self, most, context })
    }

    /// Adds `factor` times the row `source` to another, from the column `start` on.
    #[inline(always)]
    fn add_row(&mut self, target: usize, factor: u8, source: usize, start: usize) {
        let ranges = [target, source].map(|row| row * self.stride + start..(row + 1) * self.stride);
        let [target, source] = self.entries.get_disjoint_mut(ranges).expect("the rows differ");
        let (p, reciprocal) = (u16::from(self.p), reciprocal(self.p));
        for (a, &b) in target.iter_mut().zip(&*source) {
            *a = residue(u16::from(*a) + u16::from(factor) * u16::from(b), p, reciprocal);
        }
    }

    /// Makes the next row a pivot in `column`, if a row can be. `panel` has the columns of the last
    /// pivots, from the row `first` on: they are zero in each other's columns, but the rows below
    /// them are not yet.
    #[inline(always)]
    fn add_pivot(&mut self, first: usize, panel: &[usize], column: usize, start: usize) -> bool {
        let (p, next) = (self.p, first + panel.len());
        let weights: Vec<_> = (first..next).map(|row| p - self.row(row)[column]).collect();
        let cleared = |row: &[u8]| {
            let terms = panel.iter().zip(&weights).map(|(&c, &w)| u32::from(row[c]) * u32::from(w));
            (u32::from(row[column]) + terms.sum::<u32>()) % u32::from(p)
        };
        let mut values = (next..self.order).map(|row| (row, cleared(self.row(row))));
        let Some((found, value)) = values.find(|&(_, value)| value != 0) else { return false };
        if found != next {
            let (upper, lower) = self.entries.split_at_mut(found * self.stride);
            upper[next * self.stride..][..self.stride].swap_with_slice(&mut lower[..self.stride]);
        }
        for (pivot, &c) in (first..).zip(panel) {
            if self.row(next)[c] != 0 {
                self.add_row(next, p - self.row(next)[c], pivot, start);
            }
        }
        let (wide, reciprocal) = (u16::from(p), reciprocal(p));
        let inverse = (1..wide).find(|&i| u32::from(i) * value % u32::from(p) == 1);
        let inverse = inverse.expect("a nonzero residue modulo a prime has an inverse");
        for a in &mut self.row_mut(next)[start..] {
            *a = residue(u16::from(*a) * inverse, wide, reciprocal);
        }
        for (pivot, weight) in (first..).zip(weights).filter(|&(_, weight)| weight != p) {
            self.add_row(pivot, weight, next, start);
        }
        true
    }

    /// Makes the columns of `panel` zero in the rows below it.
    #[inline(always)]
    fn clear_below(&mut self, first: usize, panel: &[usize], start: usize, tables: &mut Vec<u8>) {
        let (p, len, digits) = (self.p, self.stride - start, Self::digits(self.p));
        let size = usize::from(p).pow(digits as u32);
        tables.clear();
        tables.resize(TABLES * size * len, 0);
        for pivot in 0..panel.len() {
            let table = &mut tables[pivot / digits * size * len..];
            let step = usize::from(p).pow((pivot % digits) as u32);
            for index in step..step * usize::from(p) {
                let (known, next) = table.split_at_mut(index * len);
                let pairs =
                    known[(index - step) * len..].iter().zip(&self.row(first + pivot)[start..]);
                for (out, (&a, &b)) in next.iter_mut().zip(pairs) {
                    *out = lower(a + p - b, p);
                }
            }
        }
        for row in first + panel.len()..self.order {
            let row = self.row_mut(row);
            let mut chosen: [&[[u8; WIDTH]]; TABLES] = [tables[..len].as_chunks().0; TABLES];
            for (table, columns) in panel.chunks(digits).enumerate() {
                let digit = |index, &c: &usize| index * usize::from(p) + usize::from(row[c]);
                let index = table * size + columns.iter().rev().fold(0, digit);
                chosen[table] = tables[index * len..][..len].as_chunks().0;
            }
            for (place, part) in row[start..].as_chunks_mut::<WIDTH>().0.iter_mut().enumerate() {
                // Of one pass over an array the compiler makes whole vectors; of several, pieces.
                let rows = chosen.map(|other| &other[place]);
                let mut sums = [0; WIDTH];
                for i in 0..WIDTH {
                    let sum = rows.iter().fold(part[i], |sum, row| sum.wrapping_add(row[i]));
                    sums[i] = lower(lower(lower(sum, 4 * p), 2 * p), p);
                }
                *part = sums;
            }
        }
    }

    /// The vector of the kernel that is 1 in the column `free`, and 0 in the others without pivots.
    #[inline(always)]
    fn solve(&self, pivots: &[usize], free: usize) -> Vec<u8> {
        let mut vector = vec![0; self.order];
        vector[free] = 1;
        for (row, &column) in pivots.iter().enumerate().rev().filter(|(_, c)| **c < free) {
            let mut sum = 0u32;
            for (&a, &b) in self.row(row)[column..].iter().zip(&vector[column..=free]) {
                sum += u32::from(u16::from(a) * u16::from(b));
            }
            vector[column] = lower(self.p - (sum % u32::from(self.p)) as u8, self.p);
        }
        vector
    }
}

#[inline(always)]
fn lower(a: u8, bound: u8) -> u8 {
    a.min(a.wrapping_sub(bound))
}

/// `2^16 / p` rounded up, which divides exactly below 2^11.
#[inline(always)]
fn reciprocal(p: u8) -> u16 {
    (1u32 << 16).div_ceil(p.into()) as u16
}

#[inline(always)]
fn residue(a: u16, p: u16, reciprocal: u16) -> u8 {
    (a - ((u32::from(a) * u32::from(reciprocal)) >> 16) as u16 * p) as u8
}

/// A vector loop, so that its plain loops are compiled for the widest vectors.
struct Elimination<'a> {
    matrix: ByteMatrix,
    most: usize,
    context: &'a Context,
}

impl VectorLoop for Elimination<'_> {
    type Output = Result<Option<Vec<Vec<u8>>>>;

    #[inline(always)]
    fn run<L: InstructionSet>(self, _: L) -> Self::Output {
        let Self { mut matrix, most, context } = self;
        let (mut pivots, mut free, mut tables) = (Vec::new(), Vec::new(), Vec::new());
        let (mut column, width) = (0, TABLES * ByteMatrix::digits(matrix.p));
        while column < matrix.order {
            context.poll()?;
            let (first, start) = (pivots.len(), column / WIDTH * WIDTH);
            while column < matrix.order && pivots.len() < first + width {
                match matrix.add_pivot(first, &pivots[first..], column, start) {
                    true => pivots.push(column),
                    false if free.len() == most => return Ok(None),
                    false => free.push(column),
                }
                column += 1;
            }
            matrix.clear_below(first, &pivots[first..], start, &mut tables);
        }
        let mut basis = Vec::with_capacity(free.len());
        for column in free {
            context.poll()?;
            basis.push(matrix.solve(&pivots, column));
        }
        Ok(Some(basis))
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::field::{WordPrime, linear};

    #[test]
    fn each_kernel_finds_the_whole_null_space() {
        let context = &Context::default();
        let mut random = context.random();
        for (p, order, rank) in [(2, 90, 85), (3, 70, 70), (5, 130, 120), (31, 66, 63), (7, 9, 0)] {
            let mut draw = |count| -> Vec<u64> {
                (0..count).map(|_| random.random_range(0..p) * random.random_range(0..2)).collect()
            };
            let (left, right) = (draw(order * rank), draw(rank * order));
            let entry = |i: usize| {
                let term = |k| left[i / order * rank + k] * right[k * order + i % order];
                (0..rank).map(term).sum::<u64>()
            };
            let entries: Vec<_> = (0..order * order).map(|i| entry(i) % p).collect();
            let mut echelon = entries.clone();
            linear::row_reduce(&WordPrime::new(p), &mut echelon, order);
            let nullity = echelon.chunks(order).filter(|row| row.iter().all(|&c| c == 0)).count();
            let solve = |kernel, most| {
                let mut matrix = ByteMatrix::zero(p as u8, order, context).unwrap();
                for (i, &c) in entries.iter().enumerate() {
                    matrix.row_mut(i / order)[i % order] = c as u8;
                }
                dispatch(kernel, Elimination { matrix, most, context }).unwrap()
            };
            assert!(nullity == 0 || solve(Kernel::best(), nullity - 1).is_none());
            for kernel in Kernel::available() {
                let basis = solve(kernel, nullity).unwrap();
                let ends: Vec<_> = basis.iter().map(|v| v.iter().rposition(|&c| c != 0)).collect();
                assert!(ends.len() == nullity && ends.is_sorted_by(|a, b| a.is_some() && a < b));
                for (v, row) in
                    basis.iter().flat_map(|v| entries.chunks(order).map(move |r| (v, r)))
                {
                    assert_eq!(
                        v.iter().zip(row).map(|(&a, b)| u64::from(a) * b).sum::<u64>() % p,
                        0
                    );
                }
            }
        }
    }
}
