//! Sparse interpolation of several polynomials from one oracle, with no random choice.
//!
//! At the powers of a point `β`, the values of a polynomial of `T` terms obey a recurrence whose
//! roots, the nodes, are its monomials at `β`. Multiplying variables by powers of an element `ω`
//! multiplies each coefficient by a power of `ω`, which a table turns into exponents.
//! The result is right if `β` keeps the monomials apart and the trial's sparsity and margin reach
//! `T`. Otherwise it may be anything, but always has the oracle's values at `(1, ..., 1)`.
//! Cost: about `2.5 T` queries, and `T` more for each group of variables; O(T^2) multiplications
//! and one search for roots for each polynomial.
//! Source of the recurrence: Ben-Or and Tiwari's interpolation (1988).

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use super::trial::{Trial, nonzero_element};
use crate::bivariate::shortest_recurrence;
use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::sparse::solve_vandermonde;
use crate::univariate;

/// A group of variables has at most this many monomials, unless it is one variable. The smallest
/// field is 16 times larger, and the table costs less than a query.
const TABLE_LEN: usize = 1024;

/// Exponents, and their coefficient.
pub(super) type Terms<E> = Vec<(Vec<u32>, E)>;
/// The value of each polynomial at a point; `None` ends the interpolation.
type Oracle<'a, E> = &'a dyn Fn(&[E]) -> Result<Option<Vec<E>>>;
/// The standard hasher with fixed keys: by default it would draw them from the system.
type Logarithms<E> = HashMap<E, usize, BuildHasherDefault<DefaultHasher>>;

/// The values of each polynomial along a geometric sequence of points.
struct Samples<E> {
    next: Vec<E>,
    count: usize,
    sequences: Vec<Vec<E>>,
}

impl<E: Clone> Samples<E> {
    fn starting_at(next: Vec<E>) -> Self {
        Self { next, count: 0, sequences: Vec::new() }
    }

    /// False if the oracle declines.
    fn extend_to<F: FiniteField<Elem = E>>(
        &mut self,
        field: &F,
        oracle: Oracle<E>,
        ratio: &[E],
        count: usize,
        context: &Context,
    ) -> Result<bool> {
        while self.count < count {
            context.poll()?;
            let Some(values) = oracle(&self.next)? else { return Ok(false) };
            context.check_memory(count.saturating_mul(values.len()), field.bytes(&field.one()))?;
            self.sequences.resize(values.len(), Vec::new());
            self.sequences.iter_mut().zip(values).for_each(|(list, value)| list.push(value));
            field.mul_each(&mut self.next, ratio);
            self.count += 1;
        }
        Ok(true)
    }
}

/// The terms of each of the oracle's polynomials, whose degrees are at most `degrees`. `None` if
/// the trial has failed. The field has more than `2^trial.field_bits` elements.
pub(super) fn interpolate<F: FiniteField>(
    field: &F,
    oracle: Oracle<F::Elem>,
    degrees: &[u32],
    trial: &Trial,
    context: &Context,
) -> Result<Option<Vec<Terms<F::Elem>>>> {
    let ratio = trial.ratio(field, degrees.len());
    let mut plain = Samples::starting_at(vec![field.one(); degrees.len()]);
    let Some(nodes) = find_nodes(field, oracle, &ratio, &mut plain, trial, context)? else {
        return Ok(None);
    };
    let (groups, longest) = (groups(degrees), nodes.iter().map(Vec::len).max().unwrap_or(0));
    let size = groups.iter().map(|(_, size)| *size).max().unwrap_or(1);
    let (omega, logarithms) = logarithms(field, size, context)?;
    let mut samples = vec![plain];
    for (group, _) in &groups {
        let (mut start, mut stride) = (vec![field.one(); degrees.len()], 1);
        for j in group.clone() {
            start[j] = field.pow(&omega, stride);
            stride *= u64::from(degrees[j]) + 1;
        }
        let mut shifted = Samples::starting_at(start);
        if !shifted.extend_to(field, oracle, &ratio, longest.max(1), context)? {
            return Ok(None);
        }
        samples.push(shifted);
    }
    let mut lists = vec![Terms::new(); nodes.len()];
    for (index, nodes) in nodes.iter().enumerate().filter(|(_, nodes)| !nodes.is_empty()) {
        let count = nodes.len();
        context.check_memory(count.saturating_mul(degrees.len() + 8), size_of::<u32>())?;
        let values: Vec<_> =
            samples.iter().flat_map(|row| &row.sequences[index][..count]).cloned().collect();
        let Some(rows) = solve_vandermonde(field, nodes, &values, count, context)? else {
            return Ok(None);
        };
        let mut inverses = rows[..count].to_vec();
        if !field.invert_each(&mut inverses) {
            return Ok(None);
        }
        for (term, inverse) in inverses.iter().enumerate() {
            context.poll_at(term)?;
            let mut exponents = Vec::with_capacity(degrees.len());
            for ((group, size), row) in groups.iter().zip(rows.chunks_exact(count).skip(1)) {
                let logarithm = logarithms.get(&field.mul(&row[term], inverse));
                let Some(mut digits) = logarithm.copied().filter(|digits| digits < size) else {
                    return Ok(None);
                };
                for radix in degrees[group.clone()].iter().map(|&degree| degree as usize + 1) {
                    exponents.push((digits % radix) as u32);
                    digits /= radix;
                }
            }
            lists[index].push((exponents, rows[term].clone()));
        }
    }
    Ok(Some(lists))
}

/// Samples until each recurrence has held for the trial's margin, and gives the roots of each.
fn find_nodes<F: FiniteField>(
    field: &F,
    oracle: Oracle<F::Elem>,
    ratio: &[F::Elem],
    samples: &mut Samples<F::Elem>,
    trial: &Trial,
    context: &Context,
) -> Result<Option<Vec<Vec<F::Elem>>>> {
    let mut settled: Vec<Option<Vec<F::Elem>>> = Vec::new();
    while samples.count == 0 || settled.contains(&None) {
        // Steps of a quarter keep all the recurrences together at three times the cost of the last.
        let count = (samples.count + samples.count / 4).max(trial.margin) + 2;
        if !samples.extend_to(field, oracle, ratio, count, context)? {
            return Ok(None);
        }
        settled.resize(samples.sequences.len(), None);
        for (slot, sequence) in settled.iter_mut().zip(&samples.sequences) {
            if slot.is_none() {
                let recurrence = shortest_recurrence(field, sequence, context)?;
                let terms = recurrence.len() - 1;
                if terms > trial.sparsity {
                    return Ok(None);
                }
                *slot = (2 * terms + trial.margin <= count).then_some(recurrence);
            }
        }
    }
    let mut nodes = Vec::with_capacity(settled.len());
    for mut recurrence in settled.into_iter().flatten() {
        recurrence.reverse();
        let factors = match recurrence.len() {
            1 => Vec::new(),
            _ => univariate::factor_deterministic(field, &recurrence, context)?,
        };
        if factors.len() + 1 != recurrence.len() {
            return Ok(None);
        }
        nodes.push(factors.iter().map(|(linear, _)| field.neg(&linear[0])).collect());
    }
    Ok(Some(nodes))
}

/// Runs of variables whose exponents are read together, each with its number of monomials.
fn groups(degrees: &[u32]) -> Vec<(Range<usize>, usize)> {
    let mut groups: Vec<(Range<usize>, usize)> = Vec::new();
    for (j, radix) in degrees.iter().map(|&degree| degree as usize + 1).enumerate() {
        match groups.last_mut() {
            Some((run, size)) if size.saturating_mul(radix) <= TABLE_LEN.max(*size).max(radix) => {
                (run.end, *size) = (j + 1, *size * radix);
            }
            _ => groups.push((j..j + 1, radix)),
        }
    }
    groups
}

/// The first element whose order is at least `size`, and the logarithms of that many powers.
fn logarithms<F: FiniteField>(
    field: &F,
    size: usize,
    context: &Context,
) -> Result<(F::Elem, Logarithms<F::Elem>)> {
    context.check_memory(size, 2 * (field.bytes(&field.one()) + size_of::<usize>()))?;
    let mut position = 0;
    loop {
        let omega = nonzero_element(field, position);
        let (mut table, mut power) = (Logarithms::default(), field.one());
        while table.len() < size && !table.contains_key(&power) {
            context.poll_at(table.len())?;
            let next = field.mul(&power, &omega);
            table.insert(std::mem::replace(&mut power, next), table.len());
        }
        if table.len() == size {
            return Ok((omega, table));
        }
        position += 1;
    }
}
