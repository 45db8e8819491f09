//! A short basis for the lattice that the columns of an exponent matrix span.
//!
//! This is LLL on vectors that may be dependent. Floating point only chooses the steps; each is an
//! exact unimodular operation, so any outcome is a valid change of variables.

use crate::control::{Context, Result};

/// Entries stay below this, so that doubles hold each product and difference exactly.
const LARGEST_ENTRY: f64 = (1u64 << 51) as f64;
/// Shares stay below this, so that no later use overflows.
const LARGEST_SHARE: u128 = 1 << 60;

pub(super) struct Vector<T = i128> {
    pub column: Vec<T>,
    /// How many times this vector occurs in each original column.
    pub shares: Vec<i128>,
}

/// Nonzero vectors that span the same lattice as `columns`; `None` if they grew out of bounds.
pub(super) fn reduce_columns(
    columns: Vec<Vec<i128>>,
    context: &Context,
) -> Result<Option<Vec<Vector>>> {
    let count = columns.len();
    if columns.iter().flatten().any(|entry| entry.unsigned_abs() >= LARGEST_ENTRY as u128) {
        return Ok(None);
    }
    let real = |(index, column): (usize, Vec<i128>)| Vector {
        column: column.into_iter().map(|entry| entry as i64 as f64).collect(),
        shares: (0..count).map(|other| i128::from(other == index)).collect(),
    };
    let mut basis: Vec<_> = columns.into_iter().enumerate().map(real).collect();
    // The orthogonal part of each settled vector, and its squared length.
    let mut settled: Vec<(Vec<f64>, f64)> = Vec::new();
    // Exact LLL needs far fewer steps on 32-bit entries; the bound only ends a rounding cycle.
    for _ in 0..256 * count * count {
        context.poll()?;
        let k = settled.len();
        if k == basis.len() {
            break;
        }
        for (j, (part, length)) in settled.iter().enumerate().rev() {
            let times = dot(&basis[k].column, part) / length;
            if times.abs() > 0.51 && subtract(&mut basis, k, j, times.round()).is_none() {
                return Ok(None);
            }
        }
        if basis[k].column.iter().all(|&entry| entry == 0.0) {
            basis.remove(k);
            continue;
        }
        let (mut rest, mut projected) = (basis[k].column.clone(), f64::INFINITY);
        for (j, (part, length)) in settled.iter().enumerate() {
            if j + 1 == k {
                projected = dot(&rest, &rest);
            }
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
    let whole = |Vector { column, shares }: Vector<f64>| Vector {
        column: column.into_iter().map(|entry| i128::from(entry as i64)).collect(),
        shares,
    };
    Ok(Some(basis.into_iter().map(whole).collect()))
}

/// In several sums, since each addition to one waits for the last.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest), mut sums) = (a.as_chunks::<8>(), b.as_chunks::<8>(), [0.0; 8]);
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|i| sums[i] += a[i] * b[i]);
    }
    a_rest.iter().zip(b_rest).map(|(a, b)| a * b).chain(sums).sum()
}

/// Takes the integer `times` vector `j` from the later vector `k`.
fn subtract(basis: &mut [Vector<f64>], k: usize, j: usize, times: f64) -> Option<()> {
    let (earlier, later) = basis.split_at_mut(k);
    let (source, target, mut fits) = (&mut earlier[j], &mut later[0], times.abs() < LARGEST_ENTRY);
    // A product too long to be exact leaves a difference out of bounds.
    for (entry, other) in target.column.iter_mut().zip(&source.column) {
        *entry -= times * other;
        fits &= entry.abs() < LARGEST_ENTRY;
    }
    fits.then_some(())?;
    source.shares.iter_mut().zip(&target.shares).try_for_each(|(share, other)| {
        *share += other * i128::from(times as i64);
        (share.unsigned_abs() < LARGEST_SHARE).then_some(())
    })
}
