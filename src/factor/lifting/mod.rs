//! Splits a polynomial by Hensel lifting, or proves it irreducible.
//!
//! Over a finite field the local factors are those of a random univariate image. Over Z and number
//! fields that is tried first, with one prime. If the factors do not come back from it, the local
//! factors are instead those of an image at an integer point, over the domain itself.
//! Each failed attempt widens the field, the range of the point, the precision and the primes.

mod in_field;
mod sifting;

use num_integer::Integer;
use rand::Rng;

use super::gcd::Factor;
use super::verdict::Verdict;
use super::{content, divisor_images, main_variable};
use crate::control::{Context, Method, Random, Result};
use crate::engine::Specialization;
use crate::exponents;
use crate::field::{FiniteField, Ring};
use crate::modular::{Effort, ModularAlgorithm, ModularResult, Reducible, Reduction};
use crate::sparse::Poly;
use crate::univariate::DegreeSieve;
use in_field::{BASE_ATTEMPTS, InField, Outcome, Plan, TINY_CHARACTERISTIC, other_variable};

/// Failed attempts after which the main variable is drawn at random.
const PATIENCE: u32 = 4;
/// One prime returns fractions of 25 bits, which even a linear factor then seldom has.
const BITS_PER_DEGREE: u64 = 14;

/// `f` has two variables or more, no monomial content, and is no power of the characteristic.
pub(super) fn split<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    degrees: &[u32],
    likely_irreducible: bool,
    factor: Factor<D>,
    context: &Context,
    random: &mut Random,
) -> Result<Verdict<D::Elem>> {
    let variables = separable_variables(ring, f, degrees);
    let mut attempts = Attempts { ring, f, degrees, failures: 0, context };
    // A proof is cheapest in the variable of least degree, and so is a bivariate lift.
    let prover = main_variable::for_proving(degrees, &variables);
    let main = match other_variable(degrees, prover) {
        Some(_) => prover,
        None => main_variable::for_lifting(f, degrees, &variables),
    };
    let sieve = match other_variable(degrees, main) {
        Some(other) => {
            sifting::sift(ring, f, degrees, [main, other], likely_irreducible, context, random)?
        }
        None => None,
    };
    let sieve = sieve.as_ref();
    let likely_irreducible =
        likely_irreducible || sieve.is_some_and(DegreeSieve::proves_irreducible);
    let plan = Plan { main, variables: &variables, lifts: true, defers_to_content: true, sieve };

    let highest = degrees.iter().copied().max().unwrap_or(1);
    let is_long = ring.height(f.coefficients()) > BITS_PER_DEGREE * u64::from(highest + 2);
    let (mut outcome, mut grouped) = (Outcome::Unproved, prover);
    if likely_irreducible && prover != main {
        outcome = attempts.until_lucky(Plan { main: prover, lifts: false, ..plan }, random)?;
    }
    if let Outcome::Unproved = outcome {
        // Where the main variables are the same, that attempt is the one for a proof.
        if is_long && !(likely_irreducible && prover == main) {
            context.note(|| "the coefficients are too long for a first attempt with one prime");
            attempts.failures = attempts.failures.max(1);
        }
        (outcome, grouped) = (attempts.until_lucky(plan, random)?, main);
    }
    if matches!(outcome, Outcome::Content(_))
        && context.method() == Method::Auto
        && let Some(verdict) = content::in_variable(ring, f, grouped, factor, context, random)?
    {
        return Ok(verdict);
    }
    // Otherwise a small content is lifted in one of its own variables; the rest is its quotient.
    if let Outcome::Content(variables) = &outcome {
        let main = main_variable::for_lifting(f, degrees, variables);
        let plan = Plan { main, variables, lifts: true, defers_to_content: false, sieve: None };
        outcome = attempts.until_lucky(plan, random)?;
    }
    match outcome {
        Outcome::Settled(verdict) => Ok(verdict),
        _ => unreachable!("a plan that lifts and does not defer has a verdict"),
    }
}

/// One grouping of such an `f`, which lifts no factor. For an irreducible `f` the chance of a proof
/// tends to 1 as `attempt` grows.
pub(crate) fn try_to_prove_irreducible<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    degrees: &[u32],
    attempt: u32,
    context: &Context,
    random: &mut Random,
) -> Result<bool> {
    let variables = &separable_variables(ring, f, degrees);
    let main = main_variable::for_proving(degrees, variables);
    let plan = Plan { main, variables, lifts: false, defers_to_content: false, sieve: None };
    let outcome = Attempts { ring, f, degrees, failures: attempt, context }.once(plan, random)?;
    Ok(matches!(outcome, Some(Outcome::Settled(Verdict::Irreducible))))
}

fn separable_variables<R: Ring>(ring: &R, f: &Poly<R::Elem>, degrees: &[u32]) -> Vec<usize> {
    let p = exponents::small_characteristic(ring);
    let separable =
        |&j: &usize| degrees[j] > 0 && p.is_none_or(|p| !exponents::is_inseparable(f, j, p));
    (0..degrees.len()).filter(separable).collect()
}

struct Attempts<'a, D: Ring> {
    ring: &'a D,
    f: &'a Poly<D::Elem>,
    degrees: &'a [u32],
    failures: u32,
    context: &'a Context,
}

impl<D: Reducible> Attempts<'_, D> {
    fn until_lucky(&mut self, plan: Plan, random: &mut Random) -> Result<Outcome<D::Elem>> {
        loop {
            match self.once(plan, random)? {
                Some(outcome) => return Ok(outcome),
                None => self.failures += 1,
            }
        }
    }

    fn once(&self, mut plan: Plan, random: &mut Random) -> Result<Option<Outcome<D::Elem>>> {
        let Self { ring, f, degrees, failures, context } = *self;
        let sifted = plan.main;
        if failures >= PATIENCE {
            plan.main = plan.variables[random.random_range(0..plan.variables.len())];
        }
        // A small field may have a good center for only one of two variables.
        let is_small =
            exponents::small_characteristic(ring).is_some_and(|p| p < TINY_CHARACTERISTIC);
        if let Some(other) = other_variable(degrees, plan.main)
            && failures % 2 == 1
            && is_small
            && degrees[other] <= 2 * degrees[plan.main]
            && plan.variables.contains(&other)
        {
            plan.main = other;
        }
        // In an extension its classes may overlap their conjugates, so later attempts do without.
        plan.sieve = plan.sieve.filter(|_| plan.main == sifted && failures < PATIENCE);
        let step = context.step("Hensel attempt", || {
            let aim = if plan.lifts { "" } else { ", for a proof only" };
            format!("number {}, main variable {}{aim}", failures + 1, plan.main + 1)
        });
        let specializes = failures > 0 && ring.characteristic().is_zero();
        let attempt = failures - u32::from(specializes);
        let mut specialization = None;
        if specializes {
            // Each of a factor's sqrt(len) or so coefficients vanishes about once in the range.
            let bits = 6 + f.len().ilog2() / 2 + 4 * attempt;
            let step = context.step("image over the domain", || format!("a point of {bits} bits"));
            let point = Specialization::draw_point(ring, degrees.len(), plan.main, bits, random);
            let image = f.univariate_image(ring, plan.main, &point, context)?;
            specialization = Some(Specialization::new(ring, point, &image, context, random)?);
            step.end(|| "factored");
        }
        let mut effort = Effort {
            repeatable: specializes,
            coprime_to: degrees.iter().fold(0, |gcd, degree| gcd.gcd(degree)),
            ..Effort::for_polynomial(ring, f, degrees, attempt)
        };
        effort.fourier |= specializes;
        if other_variable(degrees, plan.main).is_some() {
            // One good center is all that it takes.
            effort.hopeful_order = if attempt < BASE_ATTEMPTS { 2 } else { u64::MAX };
            effort.field_bits = effort.field_bits.min(2 * attempt);
            effort.tolerable_bits = effort.field_bits;
            if attempt < 2 * BASE_ATTEMPTS {
                effort.coprime_to = 1;
            }
        }
        let most_terms = effort.most_terms(ring, f.len());
        let in_field = InField::new(degrees, plan, failures, most_terms);
        let mut algorithm = HenselSplit { ring, f, specialization, in_field };
        let outcome = ring.solve(&mut algorithm, &effort, context, random)?;
        step.end(|| match &outcome {
            Some(Outcome::Settled(verdict)) => verdict.summary(),
            Some(Outcome::Unproved) => "no proof".to_owned(),
            Some(Outcome::Content(_)) => {
                "a content, which another main variable reaches".to_owned()
            }
            None => "failed; the next has more room".to_owned(),
        });
        Ok(outcome)
    }
}

#[derive(Clone)]
struct HenselSplit<'a, D: Ring> {
    ring: &'a D,
    f: &'a Poly<D::Elem>,
    specialization: Option<Specialization<D::Elem>>,
    in_field: InField<'a>,
}

impl<D: Reducible> HenselSplit<'_, D> {
    /// What clears most of the denominator of the monic image `g`. A denominator takes twice its
    /// bits in primes, and over a number field it is the norm of the leading coefficient.
    fn integral_scale<F: FiniteField>(
        &self,
        reduction: &dyn Reduction<D::Elem, F>,
        f: &Poly<F::Elem>,
        (index, g): (usize, &Poly<F::Elem>),
        point: &[F::Elem],
        context: &Context,
    ) -> Result<F::Elem> {
        let (field, main) = (reduction.field(), self.in_field.plan.main);
        let (Some(known), (members, _)) = (&self.specialization, &self.in_field.members[index])
        else {
            return Ok(field.one());
        };
        let image = g.univariate_image(field, main, point, context)?;
        if self.ring.is_field() {
            // The lengths of coefficients follow the degrees, and that of `f` serves for any
            // factor.
            let norm = 2.0 * self.ring.prices().product * (image.len() as f64 - 1.0);
            let pays = norm > f64::from(self.in_field.degrees[main]);
            return Ok(if pays { f.coefficients()[0].clone() } else { field.one() });
        }
        // Over Z a factor is nearly the product of its local factors at the point.
        let leading = members.iter().filter_map(|&i| reduction.reduce(known.locals()[i].0.last()?));
        let wanted = leading.fold(field.one(), |product, c| field.mul(&product, &c));
        let own = image.last().filter(|_| !members.is_empty());
        Ok(own.map_or(field.one(), |own| field.mul(&wanted, &field.inv(own))))
    }
}

impl<D: Reducible> ModularAlgorithm<D> for HenselSplit<'_, D> {
    type Answer = Outcome<D::Elem>;

    fn fork(&self) -> Option<Self> {
        Some(self.clone())
    }

    fn has_integer_images(&self) -> bool {
        let is_scaled = |(members, _): &(Vec<usize>, u64)| !members.is_empty();
        !self.ring.is_field()
            && self.specialization.is_some()
            && self.in_field.members.iter().all(is_scaled)
    }

    fn in_field<F: FiniteField>(
        &mut self,
        reduction: &dyn Reduction<D::Elem, F>,
        context: &Context,
        random: &mut Random,
    ) -> Result<ModularResult<Self::Answer, F::Elem>> {
        let Some(f) = reduction.poly(self.f) else { return Ok(ModularResult::BadPrime) };
        let specialization = match self.specialization.as_ref().map(|s| s.reduce(reduction)) {
            Some(None) => return Ok(ModularResult::BadPrime),
            reduced => reduced.flatten(),
        };
        context.note(|| format!("in {}", reduction.field().name()));
        let field = reduction.field();
        let point = specialization.as_ref().map(|specialization| specialization.point().to_vec());
        let mut result = self.in_field.run(field, &f, specialization, context, random)?;
        if let (Some(point), ModularResult::Images(images)) = (point, &mut result) {
            for (index, g) in images.iter_mut().enumerate() {
                let scale = self.integral_scale(reduction, &f, (index, g), &point, context)?;
                field.scale(g.coefficients_mut(), &scale);
            }
        }
        Ok(result.map(|outcome| match outcome {
            Outcome::Settled(_) => Outcome::Settled(Verdict::Irreducible),
            Outcome::Unproved => Outcome::Unproved,
            Outcome::Content(variables) => Outcome::Content(variables),
        }))
    }

    fn accept(
        &mut self,
        candidates: Vec<Poly<D::Elem>>,
        context: &Context,
    ) -> Result<Option<Self::Answer>> {
        let mut divisors = Vec::with_capacity(candidates.len() + 1);
        for (g, (_, multiplicity)) in candidates.into_iter().zip(&self.in_field.members) {
            // Conjugates come back from an extension as the same polynomial.
            if divisors.iter().all(|(known, _)| *known != g) {
                divisors.push((g, *multiplicity));
            }
        }
        let Some(divisors) = divisor_images::checked(self.ring, self.f, divisors, context)? else {
            return Ok(None);
        };
        // As many divisors as there can be factors are those factors.
        Ok(Some(Outcome::Settled(match self.in_field.most_factors == Some(divisors.len()) {
            true => Verdict::Factors(divisors),
            false => Verdict::Divisors(divisors),
        })))
    }
}
