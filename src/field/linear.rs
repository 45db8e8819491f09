//! Gaussian elimination on dense matrices, stored row by row.
//!
//! Cost: O(rows * columns * rank) field operations.

use super::Field;
use crate::control::{Context, Result, meter};

/// Brings `matrix` to reduced row echelon form and returns the pivot column of each nonzero row.
pub(crate) fn row_reduce<F: Field>(
    field: &F,
    matrix: &mut [F::Elem],
    columns: usize,
) -> Vec<usize> {
    let mut pivots = Vec::new();
    for column in 0..columns {
        let (above, rest) = matrix.split_at_mut(pivots.len() * columns);
        let Some(found) = rest.chunks(columns).position(|row| !field.is_zero(&row[column])) else {
            continue;
        };
        let (pivot, below) = rest.split_at_mut(columns);
        if found > 0 {
            pivot.swap_with_slice(&mut below[(found - 1) * columns..][..columns]);
        }
        let pivot = &mut pivot[column..];
        if pivot[0] != field.one() {
            let inverse = field.inv(&pivot[0]);
            field.scale(pivot, &inverse);
        }
        for row in above.chunks_mut(columns).chain(below.chunks_mut(columns)) {
            if !field.is_zero(&row[column]) {
                meter::spend(pivot.len());
                let factor = field.neg(&row[column]);
                field.add_scaled(&mut row[column..], &factor, pivot);
            }
        }
        pivots.push(column);
    }
    pivots
}

/// The basis, in reduced row echelon form, of the vectors `v` with `matrix * v = 0`.
pub(crate) fn kernel<F: Field>(field: &F, matrix: &[F::Elem], columns: usize) -> Vec<Vec<F::Elem>> {
    // With the columns reversed, a free column is the first nonzero entry of its solution.
    let rows = matrix.chunks(columns.max(1));
    let mut mirrored: Vec<_> = rows.flat_map(|row| row.iter().rev().cloned()).collect();
    let pivots = row_reduce(field, &mut mirrored, columns);
    let solution = |free: usize| {
        let mut vector = field.zeros(columns);
        vector[columns - 1 - free] = field.one();
        for (row, pivot) in pivots.iter().enumerate() {
            vector[columns - 1 - pivot] = field.neg(&mirrored[row * columns + free]);
        }
        vector
    };
    (0..columns)
        .rev()
        .filter(|column| pivots.binary_search(column).is_err())
        .map(solution)
        .collect()
}

/// The inverse of a square matrix, if it has one.
pub(crate) fn inverse<F: Field>(
    field: &F,
    matrix: &[F::Elem],
    order: usize,
    context: &Context,
) -> Result<Option<Vec<F::Elem>>> {
    let mut rows: Vec<Vec<_>> = matrix.chunks(order).map(<[_]>::to_vec).collect();
    for (index, row) in rows.iter_mut().enumerate() {
        row.resize(2 * order, field.zero());
        row[order + index] = field.one();
    }
    for column in 0..order {
        let Some(found) = (column..order).find(|&row| !field.is_zero(&rows[row][column])) else {
            return Ok(None);
        };
        rows.swap(column, found);
        let mut pivot = std::mem::take(&mut rows[column]);
        let scale = field.inv(&pivot[column]);
        field.scale(&mut pivot[column..], &scale);
        for row in rows.iter_mut().filter(|row| !row.is_empty()) {
            if !field.is_zero(&row[column]) {
                let factor = field.neg(&row[column]);
                field.add_scaled(&mut row[column..], &factor, &pivot[column..]);
            }
        }
        context.poll()?;
        rows[column] = pivot;
    }
    Ok(Some(rows.into_iter().flat_map(|row| row.into_iter().skip(order)).collect()))
}

/// Inverts each entry of a matrix, with the serial chain of one row only. False if one is zero.
pub(crate) fn invert_rows<F: Field>(field: &F, matrix: &mut [F::Elem], width: usize) -> bool {
    let mut prefixes = matrix.to_vec();
    for start in (width..matrix.len()).step_by(width) {
        let (earlier, row) = prefixes.split_at_mut(start);
        field.mul_each(&mut row[..width], &earlier[start - width..]);
    }
    let mut inverse = prefixes.split_off(matrix.len() - width);
    if !field.invert_each(&mut inverse) {
        return false;
    }
    for (row, prefix) in
        matrix[width..].chunks_exact_mut(width).zip(prefixes.chunks_exact_mut(width)).rev()
    {
        field.mul_each(prefix, &inverse);
        field.mul_each(&mut inverse, row);
        row.clone_from_slice(prefix);
    }
    matrix[..width].clone_from_slice(&inverse);
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Context;
    use crate::field::{FiniteField, WordPrime};

    #[test]
    fn the_kernel_is_reduced_and_complements_the_rank() {
        let (field, mut random) = (WordPrime::new(3), Context::default().random());
        for (rows, columns) in (0..7).flat_map(|r| (1..9).map(move |c| (r, c))) {
            let mut matrix: Vec<_> =
                (0..rows * columns).map(|_| field.random(&mut random)).collect();
            let basis = kernel(&field, &matrix, columns);
            for vector in &basis {
                assert!(matrix.chunks(columns).all(|row| field.dot(row, vector) == 0));
            }
            assert_eq!(row_reduce(&field, &mut matrix, columns).len() + basis.len(), columns);
            let mut reduced = basis.concat();
            assert_eq!(row_reduce(&field, &mut reduced, columns).len(), basis.len());
            assert_eq!(reduced, basis.concat());
        }
    }
}
