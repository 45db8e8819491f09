//! One trial over a number field.
//!
//! As over Z, the anchor is an integer point and the local factors are irreducible over the field.
//! They name the same factors in each residue field. The residue fields above one prime give
//! coordinates modulo that prime, and Chinese remainders give fractions.

use super::anchor::{Anchored, Plan};
use super::certificate::{Problem, Split};
use super::domain::{Base, coprime_images, integer_anchor};
use super::trial::Trial;
use crate::arith::{Crt, Int, common_denominator, is_prime_word};
use crate::control::{Context, Phase, Result};
use crate::field::{Algebraic, FiniteField, NumberField, Ring};
use crate::modular::{InResidueField, ModularResult, Reduction};
use crate::sparse::Poly;
use crate::univariate::{self, Factors};

/// Primes have this many more bits than an anchor. Factoring a modulus without random bits is
/// proved quick only for primes of polynomial size, and a term should seldom vanish modulo one.
const SPARE_BITS: u32 = 16;
/// Primes stay where the vector kernels are quickest.
const PRIME_BITS: u32 = 49;

impl Base for NumberField {
    fn factor_univariate(
        &self,
        f: Vec<Algebraic>,
        context: &Context,
    ) -> Result<Factors<Algebraic>> {
        univariate::factor_number_field_deterministic(self, &f, context)
    }

    fn attempt(
        &self,
        problem: &Problem<Self>,
        trial: &Trial,
        context: &Context,
    ) -> Result<Option<Split<Algebraic>>> {
        let Problem { f, degrees, .. } = *problem;
        let anchor = integer_anchor(trial, degrees.len());
        let point: Vec<_> = anchor.iter().map(|&a| self.integer(&a.into())).collect();
        let base = f.univariate_image(self, 0, &point, context)?;
        if base.len() <= degrees[0] as usize {
            return Ok(None);
        }
        let locals = self.factor_univariate(base, context)?;
        if let [(_, 1)] = locals[..] {
            return Ok(Some(Split { irreducibles: vec![(f.clone(), 1)], rest: None }));
        }
        let mut lift = Lift { problem, trial, anchor, locals, plan: None, context };
        let least = 1 << (trial.field_bits + SPARE_BITS).min(PRIME_BITS);
        let mut primes = (least..).filter(|&n| is_prime_word(n));
        // A trial that runs out of bits is repeated at the next level, with twice as many.
        let size = f.term_bytes(self) / self.degree() + size_of::<u64>() * self.degree();
        let enough = (16 * size as u64 + degrees.iter().map(|&d| u64::from(d)).sum::<u64>())
            << trial.level.min(32);
        let mut known: Vec<(Poly<_>, Crt)> = Vec::new();
        for used in 0..enough / u64::from(least.ilog2()) {
            context.report(Phase::Reconstruct, used as usize, 0)?;
            let (prime, places) = self.next_prime_deterministic(&mut primes, context)?;
            let images = match self.in_residue_fields(&prime, &places, &mut lift, context)? {
                ModularResult::Answer(Failed) => break,
                ModularResult::Images(images) => images,
                ModularResult::BadPrime | ModularResult::Unlucky => continue,
            };
            // A prime may divide a coefficient, and then its images are the shorter ones.
            let same = |((g, _), h): (&(Poly<_>, _), &Poly<_>)| g.compare_monomials(h).is_eq();
            let terms = images.iter().map(Poly::len).sum::<usize>();
            if terms > known.iter().map(|(g, _)| g.len()).sum() {
                let start = |g: &Poly<_>| (g.clone(), Crt::new(g.len() * self.degree()));
                known = images.iter().map(start).collect();
            } else if !known.iter().zip(&images).all(same) {
                continue;
            }
            for ((_, crt), image) in known.iter_mut().zip(&images) {
                crt.push(prime.modulus(), &image.coefficients().concat());
            }
            let multiples = known.iter().map(|(support, crt)| {
                let (numerators, _) = common_denominator(&crt.symmetric(), crt.modulus())?;
                let mut elements =
                    numerators.chunks(self.degree()).map(|c| self.element(c, &Int::ONE));
                let multiple = support.map(self, |_| elements.next().expect("one for each term"));
                (multiple.len() == support.len()).then_some(multiple)
            });
            if let (Some(plan), Some(multiples)) = (&lift.plan, multiples.collect())
                && let Some(split) = problem.certify(plan, multiples, context)?
            {
                return Ok(Some(split));
            }
        }
        Ok(None)
    }
}

/// The anchor is bad, or a factor is longer than the trial allows.
struct Failed;

struct Lift<'a> {
    problem: &'a Problem<'a, NumberField>,
    trial: &'a Trial,
    anchor: Vec<u64>,
    locals: Factors<Algebraic>,
    plan: Option<Plan>,
    context: &'a Context,
}

impl InResidueField for Lift<'_> {
    type Answer = Failed;

    fn run<F: FiniteField>(
        &mut self,
        place: &dyn Reduction<Algebraic, F>,
    ) -> Result<ModularResult<Failed, F::Elem>> {
        let (field, context) = (place.field(), self.context);
        let locals = coprime_images(place, &self.locals, context)?;
        let (Some(f), Some(locals)) = (place.poly(self.problem.f), locals) else {
            return Ok(ModularResult::BadPrime);
        };
        let anchor = self.anchor.iter().map(|&a| field.nth(a)).collect();
        let anchored = Anchored::new(field, f.into_owned(), self.problem.degrees, anchor, context)?;
        let Some(anchored) = anchored else { return Ok(ModularResult::BadPrime) };
        if self.plan.is_none() {
            self.plan = anchored.plan(&locals, self.trial)?;
        }
        let Some(plan) = &self.plan else { return Ok(ModularResult::Answer(Failed)) };
        let multiples = anchored.multiples(&locals, plan, self.trial)?;
        Ok(multiples.map_or(ModularResult::Answer(Failed), ModularResult::Images))
    }
}
