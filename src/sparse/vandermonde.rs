//! Recovers coefficients once a polynomial's support is known.
//!
//! Input: `t` nodes `m[j]`, and rows of values `v[k] = sum of c[j] * m[j]^k` for `k` from 0.
//! Output: one row of coefficients `c` for each row of values.
//! Cost: O(t^2) multiplications for each row; long systems are first halved by fast
//! multiplication, for O(t log^3 t).
//! Source: Zippel, "Interpolating polynomials from their values" (1990).

use crate::control::{Context, Result};
use crate::field::{Field, FiniteField};
use crate::univariate;

/// Nodes solved at a time: enough to fill the vector registers of a matrix product.
const BLOCK: usize = 64;
/// From about this many nodes, halving by transforms beats the matrix product.
const HALVED: usize = 1536;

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
    let mut product = field.zeros(roots.len() + 1);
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
        let mut residuals = field.zeros(rows);
        field.dot_rows(&mut residuals, values, width, &vanishing);
        if residuals.iter().any(|residual| !field.is_zero(residual)) {
            return Ok(None);
        }
    }
    let values: Vec<_> = values.chunks_exact(width).flat_map(|row| &row[..size]).cloned().collect();
    match size {
        1 => Ok(Some(values)),
        ..=HALVED => solve_by_blocks(field, nodes, &vanishing, &values, context),
        _ => solve_by_halving(field, nodes, &vanishing, values, context),
    }
}

/// Halving multiplies each unknown by a constant. One more row, whose unknowns are all 1, finds it.
fn solve_by_halving<F: FiniteField>(
    field: &F,
    nodes: &[F::Elem],
    vanishing: &[F::Elem],
    mut values: Vec<F::Elem>,
    context: &Context,
) -> Result<Option<Vec<F::Elem>>> {
    let size = nodes.len();
    // The power sums of the nodes are the coefficients of the logarithmic derivative at infinity.
    let mut shifted = field.zeros(size);
    shifted.extend(univariate::derivative(field, vanishing));
    univariate::trim(field, &mut shifted);
    let mut power_sums = univariate::quotient(field, &shifted, vanishing, context)?;
    power_sums.resize(size, field.zero());
    values.extend(power_sums.into_iter().rev());
    let Some(mut solution) = halve(field, nodes, vanishing, &values, context)? else {
        return Ok(None);
    };
    let mut scales = solution.split_off(solution.len() - size);
    let distinct = field.invert_each(&mut scales);
    solution.chunks_exact_mut(size).for_each(|row| field.mul_each(row, &scales));
    Ok(distinct.then_some(solution))
}

/// The vanishing polynomial of one half, as a recurrence, removes that half from the values.
fn halve<F: FiniteField>(
    field: &F,
    nodes: &[F::Elem],
    vanishing: &[F::Elem],
    values: &[F::Elem],
    context: &Context,
) -> Result<Option<Vec<F::Elem>>> {
    let size = nodes.len();
    if size <= HALVED / 2 {
        return solve_by_blocks(field, nodes, vanishing, values, context);
    }
    let halves: [_; 2] = nodes.split_at(size / 2).into();
    let vanishing = [
        vanishing_polynomial(field, halves[0], context)?,
        vanishing_polynomial(field, halves[1], context)?,
    ];
    let solved = context.map(2, (size * values.len()) as u64, |side| {
        let mut recurrence: Vec<_> = vanishing[1 - side].iter().rev().cloned().collect();
        univariate::trim(field, &mut recurrence);
        let mut own = Vec::new();
        for row in values.chunks_exact(size) {
            let mut row = row.to_vec();
            univariate::trim(field, &mut row);
            let mut product = univariate::mul(field, &row, &recurrence, context)?;
            product.resize(size, field.zero());
            own.extend(product.drain(halves[1 - side].len()..));
        }
        halve(field, halves[side], &vanishing[side], &own, context)
    })?;
    Ok(side_by_side(solved, values.len() / size))
}

fn solve_by_blocks<F: Field>(
    field: &F,
    nodes: &[F::Elem],
    vanishing: &[F::Elem],
    values: &[F::Elem],
    context: &Context,
) -> Result<Option<Vec<F::Elem>>> {
    let (size, rows) = (nodes.len(), values.len() / nodes.len());
    let work = (size * size) as u64 * (rows as u64 + 4);
    let blocks = context.map(size.div_ceil(BLOCK), work, |block| {
        let nodes = &nodes[block * BLOCK..size.min((block + 1) * BLOCK)];
        solve_block(field, nodes, vanishing, values, context)
    })?;
    Ok(side_by_side(blocks, rows))
}

/// Joins matrices of this many rows, if all are there.
fn side_by_side<E: Clone>(blocks: Vec<Option<Vec<E>>>, rows: usize) -> Option<Vec<E>> {
    let blocks = blocks.into_iter().collect::<Option<Vec<_>>>()?;
    let pieces =
        |row: usize| blocks.iter().flat_map(move |b| &b[row * b.len() / rows..][..b.len() / rows]);
    Some((0..rows).flat_map(pieces).cloned().collect())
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
    let (mut scales, mut constant) = (vec![field.one(); width], vec![field.one(); width]);
    for k in (1..size).rev() {
        context.poll_at(k)?;
        let (row, above) = quotients[(k - 1) * width..].split_at_mut(width);
        row.clone_from_slice(nodes);
        field.mul_each(row, above);
        constant.fill(vanishing[k].clone());
        field.add_each(row, &constant);
        field.mul_each(&mut scales, nodes);
        field.add_each(&mut scales, row);
    }
    context.poll()?;
    if !field.invert_each(&mut scales) {
        return Ok(None);
    }
    let rows = values.len() / size;
    let mut solution = field.zeros(rows * width);
    field.mul_matrices(&mut solution, values, &quotients, rows, size, width);
    solution.chunks_exact_mut(width).for_each(|row| field.mul_each(row, &scales));
    Ok(Some(solution))
}

#[cfg(test)]
mod tests {
    use super::super::Buckets;
    use super::super::testing::seeded;
    use super::*;
    use crate::field::{Ring, WordPrime};

    #[test]
    fn solving_undoes_evaluation_and_notices_a_wrong_support() {
        let (field, context, mut random) =
            (&WordPrime::new((1 << 50) - 27), &Context::default(), seeded(6));
        for size in [1, 2, 17, BLOCK + 1, 2 * HALVED + 3] {
            let mut draw =
                |count| (0..count).map(|_| field.random(&mut random)).collect::<Vec<_>>();
            let (mut nodes, coefficients) = (draw(size), draw(2 * size));
            let terms =
                Buckets { bounds: vec![0, size, 2 * size], coefficients, nodes: nodes.repeat(2) };
            let values = terms.evaluate(field, 0..size + 1, context).unwrap();
            let late = terms.evaluate(field, size..size + 1, context).unwrap();
            assert_eq!(late, [values[size], values[2 * size + 1]]);
            let solution = solve_vandermonde(field, &nodes, &values, size + 1, context).unwrap();
            assert_eq!(solution, Some(terms.coefficients));
            nodes[0] = field.add(&nodes[0], &1);
            assert_eq!(solve_vandermonde(field, &nodes, &values, size + 1, context).unwrap(), None);
            nodes[0] = nodes[size - 1];
            let repeated =
                solve_vandermonde(field, &nodes, &values[..size], size, context).unwrap();
            assert_eq!(repeated.is_none(), size > 1);
        }
    }
}
