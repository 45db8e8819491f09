//! Recovers coefficients once a polynomial's support is known.
//!
//! Input: `t` nodes `m[j]`, and rows of values `v[k] = sum of c[j] * m[j]^k` for `k` from 0.
//! Output: one row of coefficients `c` for each row of values.
//! Cost: O(t^2) multiplications for each row, and O(t) space beside a block of the inverse.
//! Source: Zippel, "Interpolating polynomials from their values" (1990).

use crate::control::{Context, Result};
use crate::field::{Field, FiniteField};
use crate::univariate;

/// Nodes solved at a time: enough to fill the vector registers of a matrix product.
const BLOCK: usize = 64;

/// The monic polynomial with these roots.
pub(crate) fn vanishing_polynomial<F: FiniteField>(
    field: &F,
    roots: &[F::Elem],
    context: &Context,
) -> Result<Vec<F::Elem>> {
    if roots.len() > BLOCK {
        let (low, high) = roots.split_at(roots.len() / 2);
        let low = vanishing_polynomial(field, low, context)?;
        return univariate::mul(field, &low, &vanishing_polynomial(field, high, context)?, context);
    }
    let mut product = vec![field.zero(); roots.len() + 1];
    product[roots.len()] = field.one();
    let mut so_far = Vec::with_capacity(roots.len());
    for (start, root) in roots.iter().enumerate().rev() {
        product[start + 1..].clone_into(&mut so_far);
        field.add_scaled(&mut product[start..], &field.neg(root), &so_far);
    }
    Ok(product)
}

/// Solves for each row of `values`, whose rows have `t` or `t + 1` entries. `None` if two nodes
/// are equal, or if a spare value shows that the support is wrong.
pub(crate) fn solve_vandermonde<F: FiniteField>(
    field: &F,
    nodes: &[F::Elem],
    values: &[F::Elem],
    width: usize,
    context: &Context,
) -> Result<Option<Vec<F::Elem>>> {
    let (size, rows) = (nodes.len(), values.len() / width);
    let vanishing = vanishing_polynomial(field, nodes, context)?;
    if width > size {
        let mut residuals = vec![field.zero(); rows];
        field.dot_rows(&mut residuals, values, width, &vanishing);
        if residuals.iter().any(|residual| !field.is_zero(residual)) {
            return Ok(None);
        }
    }
    let values: Vec<_> = values.chunks_exact(width).flat_map(|row| &row[..size]).cloned().collect();
    if size == 1 {
        return Ok(Some(values));
    }
    let work = (size * size) as u64 * (rows as u64 + 4);
    let blocks = context.map(size.div_ceil(BLOCK), work, |block| {
        let nodes = &nodes[block * BLOCK..size.min((block + 1) * BLOCK)];
        solve_block(field, nodes, &vanishing, &values, context)
    })?;
    let Some(blocks) = blocks.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
    let pieces =
        |row: usize| blocks.iter().flat_map(move |b| &b[row * b.len() / rows..][..b.len() / rows]);
    Ok(Some((0..rows).flat_map(pieces).cloned().collect()))
}

fn solve_block<F: Field>(
    field: &F,
    nodes: &[F::Elem],
    vanishing: &[F::Elem],
    values: &[F::Elem],
    context: &Context,
) -> Result<Option<Vec<F::Elem>>> {
    let (size, width) = (vanishing.len() - 1, nodes.len());
    // Column j is the vanishing polynomial without node j; `scales` ends as its value there.
    let mut quotients = context.filled(size * width, field.one())?;
    let mut scales = vec![field.one(); width];
    for k in (1..size).rev() {
        context.poll_at(k)?;
        let (row, above) = quotients[(k - 1) * width..].split_at_mut(width);
        row.clone_from_slice(nodes);
        field.mul_each(row, above);
        row.iter_mut().for_each(|entry| *entry = field.add(entry, &vanishing[k]));
        field.mul_each(&mut scales, nodes);
        field.add_each(&mut scales, row);
    }
    context.poll()?;
    if !field.invert_each(&mut scales) {
        return Ok(None);
    }
    let rows = values.len() / size;
    let mut solution = vec![field.zero(); rows * width];
    field.mul_matrices(&mut solution, values, &quotients, rows, size, width);
    solution.chunks_exact_mut(width).for_each(|row| field.mul_each(row, &scales));
    Ok(Some(solution))
}
