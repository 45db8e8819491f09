//! Lifts factors whose monomials are known, as they are after the first prime, in all variables at
//! once.
//!
//! On the curve `x_j = a_j exp(w_j t)` through the center, the `k`-th derivative at 0 of a term
//! `c * m` is `c * m(a) * <w, m>^k`. So the derivatives of a factor's bucket solve a Vandermonde
//! system, and one bivariate lift, as far as the longest bucket, replaces all stages. That lift is
//! monic. Its multiplier follows from the shortest bucket: only the right coefficients there make
//! the other buckets satisfy the recurrences of their nodes.
//! The characteristic must pass the number of terms.
//! Cost: for `s` terms in the longest bucket and `u` in the shortest, `s` passes over `f`, a lift to
//! precision `s`, and O(u s^2).
//! Source: the known support is that of Zippel, "Probabilistic algorithms for sparse polynomials"
//! (1979), and the linear system for the multiplier that of de Kleine, Monagan and Wittkopf,
//! "Algorithms for the non-monic case of the sparse modular GCD algorithm" (2005).

use rand::Rng;

use super::Center;
use super::sparse_hensel::LIFT_WORK;
use crate::arith::Arrange;
use crate::bivariate::{Grid, Image, Lifter, LocalFactor, inverse_series};
use crate::control::{Context, Random, Result};
use crate::field::{FiniteField, linear};
use crate::sparse::{Buckets, Poly, solve_vandermonde, vanishing_polynomial};
use crate::univariate;

/// Nodes stay below the word primes, and two of a bucket seldom coincide.
const NODE_BITS: u32 = 44;
/// The calls that one row of a lift makes, in vector multiplications.
const ROW_WORK: f64 = 3000.0;
/// A scalar pass over one term, likewise.
const PASS_WORK: f64 = 24.0;

/// The monomials of the factors that the stages found modulo one prime.
#[derive(Clone)]
pub(crate) struct Supports(Vec<Poly<()>>);

impl Supports {
    fn of<E: Clone>(factors: &[Poly<E>]) -> Self {
        Self(factors.iter().map(|g| g.with_coefficients(vec![(); g.len()])).collect())
    }

    /// Those of `factors`, if one lift costs less than the stages for an input of so many `terms`.
    /// `main` is the main variable, with the input's degree in it.
    pub fn if_quicker<E: Clone>(
        factors: &[Poly<E>],
        terms: usize,
        main: (usize, u32),
    ) -> Option<Self> {
        Some(Self::of(factors)).filter(|supports| supports.are_quicker(terms, main))
    }

    fn are_quicker(&self, terms: usize, (main, degree): (usize, u32)) -> bool {
        let Some(first) = self.0.first() else { return false };
        let (variables, terms, width) = (first.variables(), terms as f64, f64::from(degree) + 1.0);
        // For each stage: the terms of the longest bucket in the earlier variables, and the degree.
        let (mut points, mut heights) = (vec![0; variables + 1], vec![0; variables]);
        let mut pivot = 1;
        for g in &self.0 {
            let (order, bounds) = by_bucket(g, main);
            for bucket in bounds.windows(2).map(|pair| &order[pair[0]..pair[1]]) {
                let mut new = vec![0; variables + 1];
                new[0] = 1;
                for pair in bucket.windows(2) {
                    let differs = |&j: &usize| {
                        let slot = g.layout().slot(j);
                        slot.get(g.monomial(pair[0])) != slot.get(g.monomial(pair[1]))
                    };
                    new[(0..variables).find(differs).map_or(0, |j| j + 1)] += 1;
                }
                points.iter_mut().zip(new).fold(0, |so_far, (most, new)| {
                    *most = (so_far + new).max(*most);
                    so_far + new
                });
            }
            let lengths = bounds.windows(2).map(|pair| pair[1] - pair[0]);
            pivot = pivot.max(lengths.filter(|&length| length > 0).min().unwrap_or(1));
            heights.iter_mut().zip(g.degrees()).for_each(|(most, own)| *most = own.max(*most));
        }
        let (fixed, row) = (LIFT_WORK as f64, 8.0 * width * width);
        let stage = |j: usize| {
            let lift = fixed + f64::from(heights[j] + 1) * row + terms / 2.0;
            (points[j] + 2) as f64 * lift + PASS_WORK * terms
        };
        let stages: f64 = (0..variables).filter(|&j| j != main && heights[j] > 0).map(stage).sum();
        let (u, count) = (pivot as f64, self.0.len() as f64);
        let s = points[variables] as f64 + u;
        let lift = s * (ROW_WORK + row + terms + 2.0 * s * width * count);
        3.0 * fixed + 2.0 * PASS_WORK * terms + lift + count * u * s * (300.0 + 3.0 * s) < stages
    }

    /// The monic factors of `f` that have these monomials and the `locals` at the `center`. `None`
    /// if there are none, or if unlucky.
    pub fn lift<F: FiniteField>(
        &self,
        field: &F,
        (f, degrees): (&Poly<F::Elem>, &[u32]),
        center: &Center<F::Elem>,
        locals: &[LocalFactor<F::Elem>],
        context: &Context,
        random: &mut Random,
    ) -> Result<Option<Vec<Poly<F::Elem>>>> {
        context.note(|| "one lift on the first prime's monomials");
        let total: u64 = degrees.iter().map(|&degree| u64::from(degree)).sum();
        let mut weights: Vec<_> =
            degrees.iter().map(|_| random.random_range(0..(1 << NODE_BITS) / total + 1)).collect();
        weights[center.main] = 0;
        let mut curve = Curve { field, context, center, weights, factorials: Default::default() };
        let unknowns: Vec<_> = self.0.iter().map(|g| curve.terms_of(g)).collect();
        let precision = unknowns.iter().map(Terms::precision).max().unwrap_or(1);
        curve.tabulate_factorials(precision);
        let series = curve.image(f, degrees)?;
        let mut base = series.row(0).to_vec();
        univariate::trim(field, &mut base);
        let degree = series.width - 1;
        let size = Lifter::<F>::grid_size(degree, locals.iter().map(|(g, e)| (g.len() - 1, *e)));
        let Some(grid) = Grid::random(field, size, (degree, &[]), context, random)? else {
            return Ok(None);
        };
        let Some(lifter) = Lifter::new(field, &grid, &base, locals, context)? else {
            return Ok(None);
        };
        let lifted = lifter.lift(&series, precision, context)?;
        let mut inverses = center.point.clone();
        field.invert_each(&mut inverses);
        let unscale: Vec<_> = inverses.into_iter().enumerate().collect();
        let mut factors = Vec::with_capacity(unknowns.len());
        for (index, (g, terms)) in self.0.iter().zip(&unknowns).enumerate() {
            let mut monic = Image::zero(field, terms.precision(), locals[index].0.len(), context)?;
            for k in 0..monic.height() {
                let lower = lifted.coefficients(index, k);
                monic.row_mut(k)[..lower.len()].clone_from_slice(lower);
            }
            monic.cells[monic.width - 1] = field.one();
            let Some(mut values) = curve.solve(terms, &monic)? else { return Ok(None) };
            let support = g.with_coefficients(values.clone());
            support.scale_by_monomials(field, &mut values, &unscale, &g.degrees(), context)?;
            factors.push(g.with_coefficients(values).normalized(field));
        }
        Ok(Some(factors))
    }
}

/// The terms in order of their exponent of `main`, and where each exponent starts and ends.
fn by_bucket<T: Clone>(f: &Poly<T>, main: usize) -> (Vec<usize>, Vec<usize>) {
    let mut bounds = vec![0; f.exponents_of(main).max().unwrap_or(0) as usize + 2];
    f.exponents_of(main).for_each(|exponent| bounds[exponent as usize + 1] += 1);
    bounds.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    let mut order = vec![0; f.len()];
    for (term, exponent) in f.exponents_of(main).enumerate() {
        let next = &mut bounds[exponent as usize + 1];
        order[*next] = term;
        *next += 1;
    }
    (order, bounds)
}

/// The terms of a polynomial in buckets, with their nodes.
struct Terms<E> {
    order: Vec<usize>,
    bounds: Vec<usize>,
    nodes: Vec<E>,
    /// The buckets that have terms, the shortest first.
    ranked: Vec<usize>,
}

impl<E> Terms<E> {
    fn nodes(&self, bucket: usize) -> &[E] {
        &self.nodes[self.bounds[bucket]..self.bounds[bucket + 1]]
    }

    /// Enough for the next bucket alone to settle the shortest, and for each to have a spare value.
    fn precision(&self) -> usize {
        let length = |rank: usize| self.ranked.get(rank).map_or(0, |&b| self.nodes(b).len());
        (length(0) + length(1)).max(length(self.ranked.len() - 1) + 1)
    }
}

struct Curve<'a, F: FiniteField> {
    field: &'a F,
    context: &'a Context,
    center: &'a Center<F::Elem>,
    weights: Vec<u64>,
    /// `k!` and its inverse: between the coefficients of a series and its derivatives at 0.
    factorials: [Vec<F::Elem>; 2],
}

impl<F: FiniteField> Curve<'_, F> {
    fn tabulate_factorials(&mut self, count: usize) {
        let (field, mut factorials) = (self.field, vec![self.field.one()]);
        for k in 1..count {
            factorials.push(field.mul(&factorials[k - 1], &field.integer(&(k as u64).into())));
        }
        let mut inverses = factorials.clone();
        field.invert_each(&mut inverses);
        self.factorials = [factorials, inverses];
    }

    fn terms_of<T: Clone>(&self, f: &Poly<T>) -> Terms<F::Elem> {
        let (order, bounds) = by_bucket(f, self.center.main);
        let node = |&term: &usize| {
            let mut node = 0;
            f.layout().for_each_power(f.monomial(term), |j, exponent| {
                node += self.weights[j] * u64::from(exponent);
            });
            self.field.integer(&node.into())
        };
        let mut ranked: Vec<_> = (0..bounds.len() - 1).rev().collect();
        ranked.retain(|&bucket| bounds[bucket] < bounds[bucket + 1]);
        ranked.arrange_by_key(|&bucket| bounds[bucket + 1] - bounds[bucket]);
        Terms { nodes: order.iter().map(node).collect(), order, bounds, ranked }
    }

    /// `f` on the curve, as a series in `t`.
    fn image(&self, f: &Poly<F::Elem>, degrees: &[u32]) -> Result<Image<F::Elem>> {
        let (field, context, inverses) = (self.field, self.context, &self.factorials[1]);
        context.check_memory(f.len(), 4 * field.bytes(&field.one()) + 8)?;
        let point: Vec<_> = self.center.point.iter().cloned().enumerate().collect();
        let mut values = f.coefficients().to_vec();
        f.scale_by_monomials(field, &mut values, &point, degrees, context)?;
        let Terms { order, bounds, nodes, .. } = self.terms_of(f);
        let coefficients = order.iter().map(|&term| values[term].clone()).collect();
        let buckets = Buckets { bounds, coefficients, nodes };
        let mut derivatives = buckets.evaluate(field, 0..inverses.len(), context)?;
        let width = degrees[self.center.main] as usize + 1;
        let mut image = Image::zero(field, inverses.len(), width, context)?;
        for (c, column) in derivatives.chunks_exact_mut(inverses.len()).enumerate() {
            field.mul_each(column, inverses);
            let cells = image.cells.iter_mut().skip(c).step_by(width);
            cells.zip(column).for_each(|(cell, new)| std::mem::swap(cell, new));
        }
        Ok(image)
    }

    /// The value at the center of each of `terms`, up to one constant, from their `monic` lift.
    fn solve(
        &self,
        terms: &Terms<F::Elem>,
        monic: &Image<F::Elem>,
    ) -> Result<Option<Vec<F::Elem>>> {
        let (field, context, precision) = (self.field, self.context, monic.height());
        if terms.bounds.len() != monic.width + 1 || field.is_zero(&monic.row(0)[terms.ranked[0]]) {
            return Ok(None);
        }
        let pivot = monic.coefficient(field, terms.ranked[0]);
        let inverse = inverse_series(field, &pivot, precision, context)?;
        let ratios = monic.times(field, &inverse, precision, context)?;
        let Some(pivot) = self.pivot(terms, &ratios)? else { return Ok(None) };
        let factor = ratios.times(field, &pivot, precision, context)?;
        let mut values = field.zeros(terms.order.len());
        for &bucket in &terms.ranked {
            let nodes = terms.nodes(bucket);
            let mut column: Vec<_> = factor.column(bucket).take(nodes.len() + 1).cloned().collect();
            field.mul_each(&mut column, &self.factorials[0]);
            let Some(solved) = solve_vandermonde(field, nodes, &column, column.len(), context)?
            else {
                return Ok(None);
            };
            let places = terms.order[terms.bounds[bucket]..].iter();
            places.zip(solved).for_each(|(&term, value)| values[term] = value);
        }
        Ok(values.iter().all(|value| !field.is_zero(value)).then_some(values))
    }

    /// The series of the shortest bucket, given the `ratios` of all buckets to it.
    fn pivot(
        &self,
        terms: &Terms<F::Elem>,
        ratios: &Image<F::Elem>,
    ) -> Result<Option<Vec<F::Elem>>> {
        let (field, context, precision) = (self.field, self.context, ratios.height());
        let (own, [factorials, inverses]) = (terms.nodes(terms.ranked[0]), &self.factorials);
        let mut exponentials = Vec::with_capacity(own.len() * precision);
        for node in own {
            let mut series = field.powers(node, precision);
            field.mul_each(&mut series, inverses);
            exponentials.extend(series);
        }
        let (mut equations, mut others) = (Vec::new(), terms.ranked[1..].iter());
        let mut basis = linear::kernel(field, &equations, own.len());
        // A bucket that shares a factor with the shortest leaves more than one solution.
        while basis.len() > 1 {
            let Some(&bucket) = others.next() else { return Ok(None) };
            let recurrence = vanishing_polynomial(field, terms.nodes(bucket), context)?;
            let count = (precision + 1 - recurrence.len()).min(own.len());
            let (ratio, start) = (ratios.coefficient(field, bucket), equations.len());
            equations.resize(start + count * own.len(), field.zero());
            let mut residuals = field.zeros(count);
            for (unknown, series) in exponentials.chunks_exact(precision).enumerate() {
                context.poll()?;
                let mut product = univariate::mul(field, &ratio, series, context)?;
                product.resize(precision, field.zero());
                field.mul_each(&mut product, factorials);
                field.combine_rows(&mut residuals, &recurrence, &product, 1);
                let cells = equations[start + unknown..].iter_mut().step_by(own.len());
                cells.zip(&residuals).for_each(|(cell, residual)| cell.clone_from(residual));
            }
            basis = linear::kernel(field, &equations, own.len());
        }
        Ok(basis.pop().map(|weights| {
            let mut series = field.zeros(precision);
            field.combine_rows(&mut series, &weights, &exponentials, precision);
            series
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::word_primes;
    use crate::field::{Ring, WordPrime};
    use crate::sparse::testing::{random_poly, seeded};

    #[test]
    fn one_lift_finds_factors_on_their_supports_and_refuses_a_short_one() {
        let field = &WordPrime::new(word_primes().next().unwrap());
        let (context, mut random) = (&Context::default(), seeded(1));
        for round in 0..24 {
            let (variables, main, power) = (3 + round % 4, round % 3, 1 + round as u32 % 2);
            let [g, h, rest] = [0, 1, 2].map(|i| {
                let g = random_poly(field, variables, 14 + 9 * (round % 3) - 3 * i, 2, &mut random);
                g.without_monomial_content().normalized(field)
            });
            let f = g.pow(field, power.into(), context).unwrap().mul(field, &h, context).unwrap();
            let f = f.mul(field, &rest, context).unwrap();
            let value = |j| if j == main { field.one() } else { field.random_nonzero(&mut random) };
            let center = Center { main, point: (0..variables).map(value).collect() };
            let locals = [(&g, power), (&h, 1)].map(|(g, e)| {
                let mut image = g.univariate_image(field, main, &center.point, context).unwrap();
                univariate::make_monic(field, &mut image);
                (image, e)
            });
            let mut lift = |factors: &[Poly<u64>]| {
                let (supports, degrees) = (Supports::of(factors), f.degrees());
                supports
                    .lift(field, (&f, &degrees), &center, &locals, context, &mut random)
                    .unwrap()
            };
            let factors = vec![g.clone(), h.clone()];
            assert_eq!(lift(&factors), Some(factors));
            let last = Poly::term(field, &h.exponents(3), h.coefficients()[3]);
            assert_eq!(lift(&[g, h.sub(field, &last, context).unwrap()]), None);
        }
    }
}
