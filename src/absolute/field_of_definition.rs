//! The field of an absolute factor, over Z or a number field.
//!
//! Modulo a prime that keeps each term, factors can only split further. So if `f` is absolutely
//! irreducible there, it is absolutely irreducible. Otherwise the absolute factors there are found
//! over extensions, and a sum of their coefficients is chosen that differs from each to each. The
//! polynomial with those sums as roots comes back by Chinese remainders, and defines the field.
//! Cost: one factorization modulo a prime if `f` is absolutely irreducible; otherwise one more over
//! an extension, for each prime that the modulus takes.

use std::collections::BTreeMap;

use super::conjugates::count_conjugates;
use crate::control::{Context, Random, Result};
use crate::extension::{Embedding, extend, with_extension};
use crate::factor;
use crate::field::{FiniteField, Ring};
use crate::modular::{Effort, ModularAlgorithm, ModularResult, Reducible, Reduction};
use crate::sparse::{Layout, Poly};
use crate::univariate;

/// `None` if the irreducible `f` is proved absolutely irreducible. Otherwise a guess at the modulus
/// of the field of a factor, which the caller checks; a later `attempt` takes other primes.
pub(crate) fn field_of_definition<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    attempt: &mut u32,
    context: &Context,
    random: &mut Random,
) -> Result<Option<Poly<D::Elem>>> {
    loop {
        let effort = Effort::for_polynomial(ring, f, &f.degrees(), *attempt);
        let mut search = Search { ring, f, weights: None, last: None, patient: *attempt > 0 };
        *attempt += 1;
        if let Some(answer) = ring.solve(&mut search, &effort, context, random)? {
            return Ok(answer);
        }
    }
}

/// Terms of a monic factor, each with its weight in a sum.
type Weights = Vec<(usize, u64)>;

struct Search<'a, D: Ring> {
    ring: &'a D,
    f: &'a Poly<D::Elem>,
    weights: Option<Weights>,
    last: Option<Poly<D::Elem>>,
    /// Whether a guess has been wrong, so that the next waits for one more prime to confirm it.
    patient: bool,
}

impl<D: Ring> ModularAlgorithm<D> for Search<'_, D> {
    type Answer = Option<Poly<D::Elem>>;

    fn in_field<F: FiniteField>(
        &mut self,
        reduction: &dyn Reduction<D::Elem, F>,
        context: &Context,
        random: &mut Random,
    ) -> Result<ModularResult<Self::Answer, F::Elem>> {
        let Some(image) = reduction.poly(self.f) else { return Ok(ModularResult::BadPrime) };
        let (field, mut orbits) = (reduction.field(), Vec::new());
        for (g, multiplicity) in factor::factor(field, &image, context)?.factors {
            if multiplicity > 1 {
                return Ok(ModularResult::BadPrime);
            }
            orbits.push(Orbit::of(field, g, context, random)?);
        }
        let count: u64 = orbits.iter().map(|orbit| orbit.size).sum();
        if count == 1 {
            return Ok(ModularResult::Answer(None));
        } else if orbits.iter().any(|orbit| orbit.terms != orbits[0].terms) {
            return Ok(ModularResult::Unlucky);
        }
        let Some(weights) = self
            .weights
            .take()
            .map(Ok)
            .or_else(|| separate(field, &orbits, context).transpose())
            .transpose()?
        else {
            return Ok(ModularResult::Unlucky);
        };
        let weights = self.weights.insert(weights);
        if weights.iter().any(|&(term, _)| term >= orbits[0].terms) {
            return Ok(ModularResult::Unlucky);
        }
        let modulus = with_roots(field, &orbits, weights, context)?;
        let layout = Layout::new(1, count as u32);
        Ok(ModularResult::Images(vec![Poly::from_dense(field, layout, 0, modulus)]))
    }

    fn accept(
        &mut self,
        mut candidates: Vec<Poly<D::Elem>>,
        _: &Context,
    ) -> Result<Option<Self::Answer>> {
        let modulus = candidates.swap_remove(0).normalized(self.ring);
        let confirmed = self.last.replace(modulus.clone()).as_ref() == Some(&modulus);
        Ok((confirmed || !self.patient).then_some(Some(modulus)))
    }
}

/// The absolute factors of one irreducible polynomial over a finite field.
struct Orbit<'a, E> {
    size: u64,
    /// The number of terms of each.
    terms: usize,
    with_roots: WithRoots<'a, E>,
}

/// Gives the monic polynomial whose roots are the weighted sums of each factor's coefficients.
type WithRoots<'a, E> = Box<dyn Fn(&Weights) -> Result<Vec<E>> + 'a>;

impl<'a, E: Clone + 'a> Orbit<'a, E> {
    fn of<F: FiniteField<Elem = E>>(
        field: &'a F,
        g: Poly<E>,
        context: &'a Context,
        random: &mut Random,
    ) -> Result<Self> {
        let mut found = BTreeMap::new();
        let mut split = |degree| {
            let orbit = Self::over_extension(field, &g, degree, context)?;
            Ok(found.entry(degree).or_insert(orbit).size)
        };
        match count_conjugates(field, &g, &mut split, context, random)? {
            1 => Ok(Self::new(field.clone(), vec![g], Some, context)),
            size => match found.remove(&size) {
                Some(orbit) => Ok(orbit),
                None => Self::over_extension(field, &g, size, context),
            },
        }
    }

    fn over_extension<F: FiniteField<Elem = E>>(
        field: &'a F,
        g: &Poly<E>,
        degree: u64,
        context: &'a Context,
    ) -> Result<Self> {
        with_extension!(F, extend(field, degree as usize, context)?, extension => {
            let embedding = Embedding::new(field, &extension, context)?;
            let factors = factor::factor(&extension, &g.map(&extension, |c| embedding.up(c)), context)?;
            let factors = factors.factors.into_iter().map(|(h, _)| h).collect();
            Ok(Self::new(extension, factors, move |c| embedding.down(&c), context))
        })
    }

    fn new<L: FiniteField + 'a>(
        field: L,
        factors: Vec<Poly<L::Elem>>,
        down: impl Fn(L::Elem) -> Option<E> + 'a,
        context: &'a Context,
    ) -> Self {
        let (size, terms) = (factors.len() as u64, factors[0].len());
        let with_roots = move |weights: &Weights| {
            let product = factors.iter().try_fold(vec![field.one()], |product, h| {
                let sum = weights.iter().fold(field.zero(), |sum, &(term, weight)| {
                    field.add(&sum, &field.mul(&h.coefficients()[term], &field.nth(weight)))
                });
                univariate::mul(&field, &product, &[field.neg(&sum), field.one()], context)
            })?;
            Ok(product
                .into_iter()
                .map(|c| down(c).expect("Frobenius permutes the roots"))
                .collect())
        };
        Self { size, terms, with_roots: Box::new(with_roots) }
    }
}

fn with_roots<F: FiniteField>(
    field: &F,
    orbits: &[Orbit<'_, F::Elem>],
    weights: &Weights,
    context: &Context,
) -> Result<Vec<F::Elem>> {
    orbits.iter().try_fold(vec![field.one()], |product, orbit| {
        univariate::mul(field, &product, &(orbit.with_roots)(weights)?, context)
    })
}

/// Weights whose sums differ for all factors. The first coefficient that is irrational mostly does
/// it alone; further ones join it while they tell more factors apart. `None` if the coefficients
/// of two factors agree, which takes a prime at which their monomials differ.
fn separate<F: FiniteField>(
    field: &F,
    orbits: &[Orbit<'_, F::Elem>],
    context: &Context,
) -> Result<Option<Weights>> {
    let count: u64 = orbits.iter().map(|orbit| orbit.size).sum();
    let (mut weights, mut distinct) = (Weights::new(), 1);
    // Each pair of factors that are apart already rules out one weight at most.
    for weight in 1..=count * count {
        for term in 1..orbits[0].terms {
            context.poll()?;
            weights.push((term, weight));
            let f = with_roots(field, orbits, &weights, context)?;
            let repeated = univariate::gcd(field, &f, &univariate::derivative(field, &f), context)?;
            match (f.len() - repeated.len()) as u64 {
                roots if roots == count => return Ok(Some(weights)),
                roots if roots > distinct => distinct = roots,
                _ => drop(weights.pop()),
            }
        }
    }
    Ok(None)
}
