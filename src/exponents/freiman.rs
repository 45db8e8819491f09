//! Trades a variable with few distinct, high exponents for several of low degree.
//!
//! In a product those exponents are the sums of two sets. A map that keeps each relation
//! `a + b = c + d` among them keeps that structure, and so the product, unless terms cancelled. The
//! universal such map has a coordinate for each solution of the relations. Substituting powers of
//! the variable for the new ones is a homomorphism back: a split there is a split here, but an
//! irreducible proves nothing.
//! Cost: for `m` exponents, elimination on up to `m^2 / 2` relations.
//! Source: the universal ambient group of Freiman's theory of set addition.

use num_integer::Integer;

use crate::arith::{Int, common_denominator, word_primes};
use crate::control::{Context, Result};
use crate::field::{Ring, WordPrime, linear};
use crate::sparse::Poly;

/// Elimination on this many takes about a millisecond.
const MOST_EXPONENTS: usize = 64;
/// A lift in a variable of lower degree costs no more than the lifts in the new ones.
const LEAST_DEGREE: u32 = 200;
const MOST_NEW_DEGREE: i64 = 24;

pub(crate) struct FreimanModel {
    /// For each old variable, in turn: the powers that its new variables stand for, as numerators
    /// over one denominator.
    weights: Vec<(Vec<i128>, i128)>,
}

/// The distinct exponents of a variable, each new variable's exponents at those, and its weight.
struct Coordinates {
    exponents: Vec<u32>,
    columns: Vec<Vec<u32>>,
    weights: (Vec<i128>, i128),
}

impl FreimanModel {
    /// Whether a pass over the terms may find a model.
    pub fn is_conceivable(degrees: &[u32]) -> bool {
        degrees.iter().any(|&degree| degree >= LEAST_DEGREE)
    }

    /// A model that replaces some variable of `f`, and the image of `f` in it.
    pub fn find<R: Ring>(
        ring: &R,
        f: &Poly<R::Elem>,
        degrees: &[u32],
        context: &Context,
    ) -> Result<Option<(Self, Poly<R::Elem>)>> {
        let of = |j: usize| (degrees[j] >= LEAST_DEGREE).then(|| coordinates(f, j)).flatten();
        let all = (0..degrees.len()).map(|j| context.poll().map(|()| of(j)));
        let all = all.collect::<Result<Vec<_>>>()?;
        if all.iter().all(Option::is_none) {
            return Ok(None);
        }
        let count = all.iter().map(|new| new.as_ref().map_or(1, |new| new.columns.len())).sum();
        context.check_memory(f.len(), 8 * count)?;
        let mut exponents = Vec::with_capacity(count * f.len());
        for term in 0..f.len() {
            for (old, new) in f.exponents(term).into_iter().zip(&all) {
                match new {
                    Some(new) => {
                        let index = new.exponents.partition_point(|&e| e < old);
                        exponents.extend(new.columns.iter().map(|column| column[index]));
                    }
                    None => exponents.push(old),
                }
            }
        }
        let image =
            Poly::from_exponents(ring, count, &exponents, f.coefficients().to_vec(), context)?;
        let weights = all.into_iter().map(|new| new.map_or((vec![1], 1), |new| new.weights));
        Ok(Some((Self { weights: weights.collect() }, image)))
    }

    /// The image of `g` in the old variables, without monomial content; `None` if it takes roots.
    pub fn undo<R: Ring>(
        &self,
        ring: &R,
        g: &Poly<R::Elem>,
        context: &Context,
    ) -> Result<Option<Poly<R::Elem>>> {
        let count = self.weights.len();
        let mut scaled = Vec::with_capacity(count * g.len());
        for term in 0..g.len() {
            let mut new = g.exponents(term).into_iter().map(i128::from);
            let sum = |(weights, _): &(Vec<i128>, _)| {
                weights.iter().zip(&mut new).map(|(w, e)| w * e).sum::<i128>()
            };
            scaled.extend(self.weights.iter().map(sum));
        }
        let mut exponents = vec![0; scaled.len()];
        for (j, (_, denominator)) in self.weights.iter().enumerate() {
            let lowest = scaled.iter().skip(j).step_by(count).min().unwrap_or(&0);
            for index in (j..scaled.len()).step_by(count) {
                match (scaled[index] - lowest).div_rem(denominator) {
                    (exponent @ ..=0xffff_ffff, 0) => exponents[index] = exponent as u32,
                    _ => return Ok(None),
                }
            }
        }
        let old =
            Poly::from_exponents(ring, count, &exponents, g.coefficients().to_vec(), context)?;
        Ok(Some(old.without_monomial_content()))
    }
}

/// `None` unless the exponents of `variable` have the many relations of a sum of sets.
fn coordinates<E: Clone>(f: &Poly<E>, variable: usize) -> Option<Coordinates> {
    let mut exponents = Vec::new();
    for exponent in f.exponents_of(variable) {
        if let Err(place) = exponents.binary_search(&exponent) {
            (exponents.len() < MOST_EXPONENTS).then(|| exponents.insert(place, exponent))?;
        }
    }
    let (count, field) = (exponents.len(), WordPrime::new(word_primes().next()?));
    let above = |i: usize| i128::from(exponents[i] - exponents[0]);
    let pairs = (0..count).flat_map(|i| (i..count).map(move |j| (i, j)));
    let mut sums: Vec<_> = pairs.map(|(i, j)| (above(i) + above(j), i, j)).collect();
    sums.sort_unstable();
    // The first equation puts the lowest exponent at the origin.
    let mut equations = vec![0; count];
    equations[0] = 1;
    for pair in sums.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        let start = equations.len();
        equations.resize(start + count, 0);
        for ((_, i, j), sign) in pair.iter().zip([1, field.neg(&1)]) {
            for place in [start + i, start + j] {
                equations[place] = field.add(&equations[place], &sign);
            }
        }
    }
    let solutions = linear::kernel(&field, &equations, count);
    if solutions.len() < 2 || 2 * solutions.len() > count {
        return None;
    }
    let (mut columns, mut fractions) = (Vec::new(), Vec::new());
    for solution in solutions {
        let residues: Vec<_> = solution.iter().map(|&c| Int::from(c)).collect();
        let (numerators, _) = common_denominator(&residues, &field.characteristic())?;
        let short = |n: &Int| n.to_i64().filter(|n| n.abs() <= MOST_NEW_DEGREE);
        let column: Vec<_> = numerators.iter().map(short).collect::<Option<_>>()?;
        // At its first nonzero entry, the other solutions are zero.
        let own = column.iter().position(|&n| n != 0)?;
        fractions.push((above(own), i128::from(column[own])));
        columns.push(column);
    }
    let denominator = fractions.iter().fold(1, |lcm, (_, d)| lcm.lcm(d));
    let weights: Vec<_> = fractions.iter().map(|(n, d)| n * (denominator / d)).collect();
    let back =
        |i: usize| columns.iter().zip(&weights).map(|(c, w)| i128::from(c[i]) * w).sum::<i128>();
    if (0..count).any(|i| back(i) != above(i) * denominator) {
        return None;
    }
    let shifted = |column: &Vec<i64>| {
        let lowest = column.iter().min().unwrap_or(&0);
        column.iter().map(|n| (n - lowest) as u32).collect()
    };
    let columns = columns.iter().map(shifted).collect();
    Some(Coordinates { exponents, columns, weights: (weights, denominator) })
}
