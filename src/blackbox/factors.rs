//! The explicit factors of a black box, at a cost that follows their size and not their product's.
//!
//! The engine finds all separable factors that involve one variable; the box is divided by them,
//! value by value, and the rest goes on to another variable or has its root taken. Each factor is
//! then proved irreducible as an explicit polynomial, so only the product rests on random points.
//! Source: von zur Gathen (1983), section 5, in Kaltofen and Trager's black-box model. Their own
//! algorithm, which evaluates the factors, is in `oracle.rs`.

use super::batch::AffineMap;
use super::monte_carlo::{ATTEMPTS, MonteCarlo, misbehaved};
use super::query::{Answer, Query};
use super::source::{Source, View};
use crate::arith::Arrange;
use crate::control::{Context, Result};
use crate::engine::Specialization;
use crate::factor::{Factored, irreducibles};
use crate::modular::Reducible;
use crate::sparse::{Layout, Poly, Powers};

/// Bits of the first field and of the first integer point. The factors' length is unknown; this
/// serves some hundreds of terms, and each attempt widens it.
const FIRST_BITS: u32 = 16;
/// A field of this many bits is worth trying before its much slower extension.
const TOLERABLE_BITS: u32 = 12;

/// The box is `numerator / denominator` times the product of the powers.
pub(crate) struct BoxFactors<E> {
    pub numerator: E,
    /// 1, except over Z.
    pub denominator: E,
    pub factors: Powers<E>,
}

/// The normalized and ordered factors of a nonzero box.
pub(crate) fn factor<D: Reducible>(
    ring: &D,
    source: &Source<D::Elem>,
    context: &Context,
) -> Result<BoxFactors<D::Elem>> {
    let mut monte_carlo = MonteCarlo::new(ring, context)?;
    let degree = monte_carlo.total_degree(&View::whole(source))?;
    monte_carlo.factors(source, degree)
}

impl<D: Reducible> MonteCarlo<'_, D> {
    pub(super) fn factors(
        &mut self,
        source: &Source<D::Elem>,
        degree: u64,
    ) -> Result<BoxFactors<D::Elem>> {
        for _ in 0..ATTEMPTS {
            let Some(divisors) = self.divisors(source, degree)? else {
                self.context.note(|| "the divisors do not use up the degree: starting over");
                continue;
            };
            let mut factors = Powers::new();
            for (divisor, multiplicity) in divisors {
                let parts = irreducibles(self.ring, &divisor, self.context, &mut self.random)?;
                factors.extend(parts.into_iter().map(|(g, e)| (g, e * multiplicity)));
            }
            let factors = Factored::distinct(self.ring, factors);
            let step = self.context.step("product check", || format!("{} factors", factors.len()));
            let unit = self.ask(&View::whole(source).over(&factors), || Query::Value)?.polynomials;
            step.end(|| if unit.is_empty() { "failed" } else { "passed at random points" });
            if let Some([denominator, numerator]) =
                unit.first().map(|(unit, _)| unit.coefficients())
            {
                return Ok(BoxFactors {
                    numerator: numerator.clone(),
                    denominator: denominator.clone(),
                    factors,
                });
            }
        }
        Err(misbehaved())
    }

    /// Divisors that use up the total degree; `None` if an early answer turns out wrong.
    fn divisors(
        &mut self,
        source: &Source<D::Elem>,
        degree: u64,
    ) -> Result<Option<Powers<D::Elem>>> {
        let (mut found, mut roots, mut total) = (Powers::new(), 0, degree);
        let p = self.ring.characteristic().to_u64().unwrap_or(0);
        'peeling: while total > 0 {
            let view = View { roots, ..View::whole(source).over(&found) };
            let Answer::Degrees(degrees) = self.ask(&view, || Query::Degrees(total))?.answer else {
                return Ok(None);
            };
            // The highest degree spreads the terms most, which takes the fewest values.
            let mut mains: Vec<_> = (0..degrees.len()).filter(|&j| degrees[j] > 0).collect();
            mains.arrange_by_key(|&j| std::cmp::Reverse(degrees[j]));
            for main in mains {
                let Some(more) = self.involving(&view, main, &degrees, total)? else {
                    return Ok(None);
                };
                if !more.is_empty() {
                    total -=
                        more.iter().map(|(g, e)| g.total_degree() * e).sum::<u64>() / p.pow(roots);
                    found.extend(more);
                    continue 'peeling;
                }
            }
            if p == 0 || total % p != 0 {
                return Ok(None);
            }
            self.context.note(|| "no separable factor is left: taking the root of the rest");
            (roots, total) = (roots + 1, total / p);
        }
        Ok(Some(found))
    }

    /// The separable factors that involve `main`, with their multiplicities in the source.
    fn involving(
        &mut self,
        view: &View<D::Elem>,
        main: usize,
        degrees: &[u32],
        total: u64,
    ) -> Result<Option<Powers<D::Elem>>> {
        for attempt in 0..ATTEMPTS {
            let step = self.context.step("factors of a black box", || {
                format!("in variable {main}, degrees {degrees:?}, attempt {}", attempt + 1)
            });
            // As for explicit input, one prime is tried before local factors over the domain
            // itself.
            let specialization = match attempt > 0 && self.ring.characteristic().is_zero() {
                true => Some(self.specialization(view, main, degrees[main], attempt)?),
                false => None,
            };
            let mut effort = self.effort(view, FIRST_BITS, attempt)?;
            effort.repeatable = specialization.is_some();
            // Candidates are checked by other questions, so the field need not meet an error bound.
            effort.tolerable_bits = effort.tolerable_bits.min(TOLERABLE_BITS + 2 * attempt);
            // A wrong grouping never reconstructs, so each attempt has only so many primes.
            effort.coefficient_bits = 256 << (2 * attempt);
            let query = Query::Factors { main, degrees, total, groups: None };
            if let Some(reply) = self.ask_once(view, query, specialization, &effort)? {
                step.end(|| format!("{} divisors", reply.polynomials.len()));
                return Ok(Some(reply.polynomials));
            }
            step.end(|| "unlucky");
        }
        Ok(None)
    }

    fn specialization(
        &mut self,
        view: &View<D::Elem>,
        main: usize,
        degree: u32,
        attempt: u32,
    ) -> Result<Specialization<D::Elem>> {
        let (ring, context) = (self.ring, self.context);
        let point = Specialization::draw_point(
            ring,
            view.variables(),
            main,
            FIRST_BITS + 4 * attempt,
            &mut self.random,
        );
        let (mut origin, mut direction) = (point.clone(), vec![ring.zero(); point.len()]);
        (origin[main], direction[main]) = (ring.zero(), ring.one());
        let mut divisors = Powers::new();
        for (g, multiplicity) in &view.divisors {
            let image = g.univariate_image(ring, main, &point, context)?;
            divisors.push((
                Poly::from_dense(ring, Layout::new(1, image.len() as u32), 0, image),
                *multiplicity,
            ));
        }
        let restriction = Some(AffineMap { origin, directions: vec![direction] });
        let line = View { restriction, ..View::whole(view.source).over(&divisors) };
        let image = match divisors.iter().any(|(g, _)| g.is_zero()) {
            true => None,
            false => self.dense(&line, degree as usize)?,
        };
        let image =
            image.map(|image| image.to_dense(ring, 0, context)).transpose()?.unwrap_or_default();
        Specialization::new(ring, point, &image, context, &mut self.random)
    }
}
