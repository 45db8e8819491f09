//! One trial in each coefficient domain.
//!
//! A finite field with too few elements is extended, by the least degree that gives enough, and a
//! factor found there comes back as its norm (von zur Gathen and Kaltofen, section 4.2).
//! Over Z the anchor is an integer point and the local factors are irreducible over Z. They name
//! the same factors modulo each prime, and the Chinese remainder theorem joins the images.

use super::anchor::{Anchored, Plan};
use super::certificate::{Problem, Split};
use super::screen::Screened;
use super::trial::{Trial, prime_above};
use crate::arith::{Int, word_primes};
use crate::bivariate::LocalFactor;
use crate::control::{Context, Error, ErrorKind, Phase, Result};
use crate::extension::{Embedding, extend, with_extension};
use crate::field::{Field, FiniteField, Integers, Ring, WordPrime};
use crate::modular::{Reduction, product_of_conjugates};
use crate::sparse::Poly;
use crate::univariate::{self, Factors};

/// Binary fields cost the same up to a word, so they get this many bits to spare.
const SPARE_BINARY_BITS: u32 = 8;
/// Integer anchors stay below the word primes, so that no coordinate is zero modulo one.
const ANCHOR_BITS: u32 = 48;
/// Coefficients this many bits shorter than the modulus have probably settled.
const SETTLED_BITS: u64 = 6;

/// A ring over which the method works.
pub(crate) trait Base: Screened {
    /// The irreducible factors of a dense, nonconstant polynomial, checked exactly.
    fn factor_univariate(
        &self,
        f: Vec<Self::Elem>,
        context: &Context,
    ) -> Result<Factors<Self::Elem>>;

    /// At least one irreducible factor, or `None` if the trial has failed.
    fn attempt(
        &self,
        problem: &Problem<Self>,
        trial: &Trial,
        context: &Context,
    ) -> Result<Option<Split<Self::Elem>>>;
}

impl<K: FiniteField> Base for K {
    fn factor_univariate(&self, f: Vec<K::Elem>, context: &Context) -> Result<Factors<K::Elem>> {
        let factors = univariate::factor_deterministic(self, &f, context)?;
        let mut product = f[f.len() - 1..].to_vec();
        for g in factors.iter().flat_map(|(g, e)| std::iter::repeat_n(g, *e as usize)) {
            product = univariate::mul(self, &product, g, context)?;
        }
        match product == f {
            true => Ok(factors),
            false => Err(Error::new(ErrorKind::Internal, "univariate factors failed their check")),
        }
    }

    fn attempt(
        &self,
        problem: &Problem<K>,
        trial: &Trial,
        context: &Context,
    ) -> Result<Option<Split<K::Elem>>> {
        let Problem { f, degrees, .. } = *problem;
        let found = match self.order().to_u64().filter(|order| order.ilog2() < trial.field_bits) {
            None => in_field(self, f.clone(), degrees, None, trial, context)?,
            Some(order) => {
                let bits = trial.field_bits + if order % 2 == 0 { SPARE_BINARY_BITS } else { 0 };
                let (mut degree, mut size) = (1, u128::from(order));
                while size.ilog2() < bits {
                    (degree, size) = (degree + 1, size.saturating_mul(order.into()));
                }
                with_extension!(K, &extend(self, degree, context)?, field => {
                    let embedding = Embedding::new(self, field, context)?;
                    let f = f.map(field, |c| embedding.up(c));
                    let down = |c: &_| embedding.down(c).expect("Frobenius fixes a norm");
                    in_field(field, f, degrees, Some(order), trial, context)?.map(|(plan, norms)| {
                        (plan, norms.iter().map(|norm| norm.map(self, down)).collect())
                    })
                })
            }
        };
        found.map_or(Ok(None), |(plan, multiples)| problem.certify(&plan, multiples, context))
    }
}

/// A plan, and the multiple of a factor for each of its classes.
type Candidates<E> = (Plan, Vec<Poly<E>>);

/// A trial in a large enough field. The multiples lie in the subfield of order `subfield`, if
/// given.
fn in_field<F: FiniteField>(
    field: &F,
    f: Poly<F::Elem>,
    degrees: &[u32],
    subfield: Option<u64>,
    trial: &Trial,
    context: &Context,
) -> Result<Option<Candidates<F::Elem>>> {
    let anchor = trial.anchor(field, degrees.len());
    let Some(anchored) = Anchored::new(field, f, degrees, anchor, context)? else {
        return Ok(None);
    };
    let mut locals = field.factor_univariate(anchored.base.clone(), context)?;
    locals.retain(|(_, e)| !field.is_zero(&field.integer(&(*e).into())));
    let Some(plan) = anchored.plan(&locals, trial)? else { return Ok(None) };
    let Some(mut multiples) = anchored.multiples(&locals, &plan, trial)? else { return Ok(None) };
    if let Some(order) = subfield {
        for multiple in &mut multiples {
            *multiple = product_of_conjugates(field, multiple, order, context)?;
        }
    }
    Ok(Some((plan, multiples)))
}

impl Base for Integers {
    fn factor_univariate(&self, mut f: Vec<Int>, context: &Context) -> Result<Factors<Int>> {
        f.reverse();
        self.normalize(&mut f);
        f.reverse();
        univariate::factor_integers_deterministic(&f, context)
    }

    fn attempt(
        &self,
        problem: &Problem<Self>,
        trial: &Trial,
        context: &Context,
    ) -> Result<Option<Split<Int>>> {
        let Problem { f, degrees, .. } = *problem;
        let anchor = integer_anchor(trial, degrees.len());
        let point: Vec<_> = anchor.iter().map(|&a| Int::from(a)).collect();
        let base = f.univariate_image(self, 0, &point, context)?;
        if base.len() <= degrees[0] as usize {
            return Ok(None);
        }
        let locals = self.factor_univariate(base, context)?;
        if let [(_, 1)] = locals[..] {
            return Ok(Some(Split { irreducibles: vec![(f.clone(), 1)], rest: None }));
        }
        let (mut known_plan, mut multiples, mut modulus) = (None, Vec::new(), Int::ONE);
        let enough = coefficient_bits(f, degrees) + SETTLED_BITS;
        for (used, field) in word_primes().map(WordPrime::new).enumerate() {
            context.report(Phase::Reconstruct, used, 0)?;
            let (Some(image), Some(locals)) =
                (field.poly(f), coprime_images(&field, &locals, context)?)
            else {
                continue;
            };
            let anchored =
                Anchored::new(&field, image.into_owned(), degrees, anchor.clone(), context)?;
            let Some(anchored) = anchored else { continue };
            if known_plan.is_none() {
                known_plan = anchored.plan(&locals, trial)?;
            }
            let Some(plan) = &known_plan else { break };
            let Some(images) = anchored.multiples(&locals, plan, trial)? else { break };
            multiples.resize(images.len(), Poly::zero(degrees.len()));
            for (multiple, image) in multiples.iter_mut().zip(&images) {
                *multiple = combine(multiple, &modulus, &field, image, context)?;
            }
            modulus = &modulus * &field.characteristic();
            let mut coefficients = multiples.iter().flat_map(Poly::coefficients);
            if coefficients.all(|c| c.bits() + SETTLED_BITS <= modulus.bits())
                && let Some(split) = problem.certify(plan, multiples.clone(), context)?
            {
                return Ok(Some(split));
            }
            if modulus.bits() > enough {
                break;
            }
        }
        Ok(None)
    }
}

/// What is nonzero at a point modulo a prime is nonzero at its residues, taken as integers.
pub(super) fn integer_anchor(trial: &Trial, variables: usize) -> Vec<u64> {
    trial.anchor(&WordPrime::new(prime_above(trial.field_bits.min(ANCHOR_BITS))), variables)
}

/// A bound on the coefficients of a multiple, primitive or not: its degrees and its Mahler measure
/// are at most those of `f`.
fn coefficient_bits(f: &Poly<Int>, degrees: &[u32]) -> u64 {
    let height = f.coefficients().iter().map(Int::bits).max().unwrap_or(0);
    height + u64::from(f.len().ilog2()) + 1 + degrees.iter().map(|&d| u64::from(d)).sum::<u64>()
}

/// The monic images of `locals`, if they keep their degrees and stay squarefree and coprime.
pub(super) fn coprime_images<E: Clone, F: FiniteField>(
    reduction: &dyn Reduction<E, F>,
    locals: &Factors<E>,
    context: &Context,
) -> Result<Option<Vec<LocalFactor<F::Elem>>>> {
    let field = reduction.field();
    let (mut images, mut product) = (Vec::with_capacity(locals.len()), vec![field.one()]);
    for (local, multiplicity) in locals {
        let Some(image) = reduction.monic(local) else { return Ok(None) };
        product = univariate::mul(field, &product, &image, context)?;
        images.push((image, *multiplicity));
    }
    let derivative = univariate::derivative(field, &product);
    Ok((univariate::gcd(field, &product, &derivative, context)?.len() == 1).then_some(images))
}

/// The polynomial with least coefficients that is `known` modulo `modulus` and `image` in `field`.
/// A prime may divide a coefficient, so the two need not have the same terms.
fn combine(
    known: &Poly<Int>,
    modulus: &Int,
    field: &WordPrime,
    image: &Poly<u64>,
    context: &Context,
) -> Result<Poly<Int>> {
    let (p, inverse) = (field.modulus().get(), field.inv(&field.integer(modulus)));
    let error = image.sub(field, &known.map(field, |c| field.integer(c)), context)?;
    let step = error.map(&Integers, |c| {
        let digit = field.mul(c, &inverse);
        modulus * &Int::from(digit as i64 - if digit > p / 2 { p as i64 } else { 0 })
    });
    known.add(&Integers, &step, context)
}
