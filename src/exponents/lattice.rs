//! A short basis for the lattice that the columns of an exponent matrix span.
//!
//! This is LLL on vectors that may be dependent. Floating point only chooses the steps; each is an
//! exact unimodular operation, so any outcome is a valid change of variables.

use crate::control::{Context, Result};

/// Entries stay below this, so that no step and no later use overflows.
const LARGEST_ENTRY: i128 = 1 << 60;

pub(super) struct Vector {
    pub column: Vec<i128>,
    /// How many times this vector occurs in each original column.
    pub shares: Vec<i128>,
}

/// Nonzero vectors that span the same lattice as `columns`; `None` if they grew out of bounds.
pub(super) fn reduce_columns(
    columns: Vec<Vec<i128>>,
    context: &Context,
) -> Result<Option<Vec<Vector>>> {
    let count = columns.len();
    let unit = |index: usize| (0..count).map(|other| i128::from(other == index)).collect();
    let mut basis: Vec<_> =
        (0..).zip(columns).map(|(index, column)| Vector { column, shares: unit(index) }).collect();
    // The orthogonal part of each settled vector, and its squared length.
    let mut settled: Vec<(Vec<f64>, f64)> = Vec::new();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let real = |vector: &Vector| vector.column.iter().map(|&e| e as i64 as f64).collect::<Vec<_>>();
    // Exact LLL needs far fewer steps on 32-bit entries; the bound only ends a rounding cycle.
    for _ in 0..256 * count * count {
        context.poll()?;
        let k = settled.len();
        if k == basis.len() {
            break;
        }
        let mut rest = real(&basis[k]);
        for (j, (part, length)) in settled.iter().enumerate().rev() {
            let times = dot(&rest, part) / length;
            if times.abs() > 0.51 {
                if subtract(&mut basis, k, j, times.round() as i128).is_none() {
                    return Ok(None);
                }
                rest = real(&basis[k]);
            }
        }
        if basis[k].column.iter().all(|&entry| entry == 0) {
            basis.remove(k);
            continue;
        }
        let mut projected = f64::INFINITY;
        for (part, length) in &settled {
            projected = dot(&rest, &rest);
            let times = dot(&rest, part) / length;
            rest.iter_mut().zip(part).for_each(|(entry, along)| *entry -= times * along);
        }
        if settled.pop_if(|(_, length)| projected < 0.75 * *length).is_some() {
            basis.swap(k, k - 1);
        } else {
            let length = dot(&rest, &rest);
            settled.push((rest, length));
        }
    }
    Ok(Some(basis))
}

/// Takes `times` vector `j` from the later vector `k`.
fn subtract(basis: &mut [Vector], k: usize, j: usize, times: i128) -> Option<()> {
    let (earlier, later) = basis.split_at_mut(k);
    let add_multiple = |target: &mut [i128], source: &[i128], times: i128| {
        target.iter_mut().zip(source).try_for_each(|(entry, other)| {
            *entry = entry.checked_add(other.checked_mul(times)?)?;
            (entry.unsigned_abs() < LARGEST_ENTRY as u128).then_some(())
        })
    };
    add_multiple(&mut later[0].column, &earlier[j].column, times.checked_neg()?)?;
    add_multiple(&mut earlier[j].shares, &later[0].shares, times)
}
