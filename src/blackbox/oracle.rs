//! Evaluates each factor of a black box at any point, without building it.
//!
//! A base line is fixed on which the factors are squarefree and coprime. The plane through that
//! line and a query point is factored exactly, and each of its factors is told by its restriction
//! to the line. If no such line is found, as in a very small field, the factors are built after all.
//! Cost: O(d^2) values of the box and one bivariate factorization for each point.
//! Source: Kaltofen and Trager's black-box factoring, as in section 3 of Sudan's lecture, and in
//! section 5.1 of Bhargava, Saraf and Volkovich (2020).

use rand::Rng;

use super::batch::AffineMap;
use super::monte_carlo::{MonteCarlo, misbehaved};
use super::pattern::{Entries, entries};
use super::source::{Source, View};
use crate::arith::Arrange;
use crate::control::{Context, Result};
use crate::factor::{Factored, irreducibles};
use crate::field::Ring;
use crate::modular::Reducible;
use crate::sparse::{Layout, Poly, Powers};

/// Planes tried in a finite field before it counts as too small to have a good one.
const PLANES: usize = 16;

pub(crate) struct FactorOracle<E> {
    source: Source<E>,
    /// Of the factors, in the order of their values.
    pub entries: Entries,
    representation: Representation<E>,
}

enum Representation<E> {
    /// The base line, and the distinct irreducibles of each factor on it.
    Line { origin: Vec<E>, direction: Vec<E>, restrictions: Vec<Powers<E>> },
    /// For a field that has no good line.
    Explicit(Powers<E>),
}

impl<E: Clone + PartialEq> FactorOracle<E> {
    /// `element(i)` must give distinct elements for as many `i` as the domain allows.
    pub fn new<D: Reducible<Elem = E>>(
        ring: &D,
        source: &Source<E>,
        element: &dyn Fn(u64) -> E,
        context: &Context,
    ) -> Result<Self> {
        let mut monte_carlo = MonteCarlo::new(ring, context)?;
        let degree = monte_carlo.total_degree(&View::whole(source))?;
        let over_integers = ring.characteristic().is_zero();
        let pattern = if over_integers { None } else { monte_carlo.pattern(source, degree)? };
        for _ in (0..PLANES).filter(|_| degree > 0 && (over_integers || pattern.is_some())) {
            let (plane, factors) = if over_integers {
                monte_carlo.integer_plane(source, degree)?
            } else {
                let mut draw = |_| element(monte_carlo.random.random());
                let [origin, u, v] =
                    [(); 3].map(|()| (0..source.variables).map(&mut draw).collect());
                let plane = AffineMap { origin, directions: vec![u, v] };
                let factors = monte_carlo.factors_on(source, &plane, degree)?.unwrap_or_default();
                if pattern != Some(entries(ring, factors.clone())) {
                    continue;
                }
                (plane, factors)
            };
            if let Some(oracle) = Self::on_line(&mut monte_carlo, source, plane, factors)? {
                return Ok(oracle);
            }
        }
        context.note(|| "no line keeps the factors apart: the oracle holds them explicitly");
        let mut factors = monte_carlo.factors(source, degree)?.factors;
        factors.arrange_by_key(|(g, e)| (g.total_degree(), *e));
        let entries = entries(ring, factors.clone());
        Ok(Self {
            source: source.clone(),
            entries,
            representation: Representation::Explicit(factors),
        })
    }

    /// Takes the first line of `plane` as the base, if it keeps `factors` apart.
    fn on_line<D: Reducible<Elem = E>>(
        monte_carlo: &mut MonteCarlo<D>,
        source: &Source<E>,
        mut plane: AffineMap<E>,
        mut factors: Powers<E>,
    ) -> Result<Option<Self>> {
        let (ring, context) = (monte_carlo.ring, monte_carlo.context);
        factors.arrange_by_key(|(g, e)| (g.total_degree(), *e));
        let mut restrictions = Vec::new();
        for (g, _) in &factors {
            restrictions.push(irreducibles(
                ring,
                &restriction(ring, g, context)?,
                context,
                &mut monte_carlo.random,
            )?);
        }
        if Factored::distinct(ring, restrictions.concat())
            .iter()
            .any(|(_, multiplicity)| *multiplicity > 1)
        {
            return Ok(None);
        }
        let representation = Representation::Line {
            direction: plane.directions.swap_remove(0),
            origin: plane.origin,
            restrictions,
        };
        Ok(Some(Self { source: source.clone(), entries: entries(ring, factors), representation }))
    }

    /// The value of each factor at `numerators / denominator`, as a numerator and a denominator.
    /// Each factor has one fixed scale. The denominator of the point is 1 in a field.
    pub fn evaluate<D: Reducible<Elem = E>>(
        &self,
        ring: &D,
        numerators: &[E],
        denominator: &E,
        context: &Context,
    ) -> Result<Vec<(E, E)>> {
        let (origin, direction, restrictions) = match &self.representation {
            Representation::Line { origin, direction, restrictions } => {
                (origin, direction, restrictions)
            }
            Representation::Explicit(factors) => {
                return factors
                    .iter()
                    .map(|(g, _)| at_fraction(ring, g, numerators, denominator, context))
                    .collect();
            }
        };
        // The point lies at `(0, 1 / denominator)` on this plane.
        let toward =
            numerators.iter().zip(origin).map(|(n, o)| ring.sub(n, &ring.mul(o, denominator)));
        let plane = AffineMap {
            origin: origin.clone(),
            directions: vec![direction.clone(), toward.collect()],
        };
        let degree = self.entries.iter().map(|(degree, multiplicity)| degree * multiplicity).sum();
        let mut monte_carlo = MonteCarlo::new(ring, context)?.with_degree(degree);
        let mut values = vec![(ring.one(), ring.one()); restrictions.len()];
        for (part, _) in
            monte_carlo.factors_on(&self.source, &plane, degree)?.ok_or_else(misbehaved)?
        {
            let on_line = restriction(ring, &part, context)?;
            let mut owner = None;
            for (index, (g, _)) in
                restrictions.iter().enumerate().flat_map(|(i, t)| t.iter().map(move |g| (i, g)))
            {
                if on_line.div_exact(ring, &g.clone().normalized(ring), context)?.is_some() {
                    owner = Some(index);
                    break;
                }
            }
            let (above, below) =
                at_fraction(ring, &part, &[ring.zero(), ring.one()], denominator, context)?;
            let (numerator, denominator) = &mut values[owner.ok_or_else(misbehaved)?];
            *numerator = ring.mul(numerator, &above);
            *denominator = ring.mul(denominator, &ring.mul(&below, &part.coefficients()[0]));
        }
        Ok(values)
    }
}

/// A bivariate polynomial where its second variable is 0.
fn restriction<R: Ring>(ring: &R, g: &Poly<R::Elem>, context: &Context) -> Result<Poly<R::Elem>> {
    let dense = g.univariate_image(ring, 0, &[ring.one(), ring.zero()], context)?;
    Ok(Poly::from_dense(ring, Layout::new(1, dense.len() as u32), 0, dense))
}

fn at_fraction<R: Ring>(
    ring: &R,
    g: &Poly<R::Elem>,
    numerators: &[R::Elem],
    denominator: &R::Elem,
    context: &Context,
) -> Result<(R::Elem, R::Elem)> {
    let degree = g.total_degree();
    let scaled = g
        .term_degrees()
        .zip(g.coefficients())
        .map(|(own, c)| ring.mul(c, &ring.pow(denominator, degree - own)));
    let value = g.with_coefficients(scaled.collect()).evaluate(ring, numerators, context)?;
    Ok((value, ring.pow(denominator, degree)))
}
