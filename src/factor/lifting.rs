//! Splits a polynomial by Hensel lifting, or proves it irreducible.
//!
//! Over a finite field the local factors are those of a random univariate image. Over Z and number
//! fields that is tried first, with one prime. If the factors do not come back from it, the local
//! factors are instead those of an image at an integer point, over the domain itself.
//! Each failed attempt widens the field, the range of the point, the precision and the primes.

use num_integer::Integer;
use rand::Rng;

use super::main_variable;
use super::verdict::Verdict;
use crate::control::{Context, Random, Result};
use crate::engine::{self, Explicit, Group, Grouping, ImageSource, Specialization};
use crate::exponents;
use crate::field::{FiniteField, Ring};
use crate::modular::{Effort, ModularAlgorithm, ModularResult, Reducible, Reduction};
use crate::sparse::{Poly, divide_out};

/// Failed attempts after which the main variable is drawn at random.
const PATIENCE: u32 = 4;

/// `f` has two variables or more, no monomial content, and is no power of the characteristic.
pub(super) fn split<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    degrees: &[u32],
    likely_irreducible: bool,
    context: &Context,
    random: &mut Random,
) -> Result<Verdict<D::Elem>> {
    let variables = separable_variables(ring, f, degrees);
    let mut attempts = Attempts { ring, f, degrees, failures: 0, context };
    let main = main_variable::for_lifting(f, degrees, &variables);
    let plan = Plan { main, variables: &variables, lifts: true, defers_to_content: true };

    // A proof is cheapest in the variable of least degree.
    let prover = main_variable::for_proving(degrees, &variables);
    let mut outcome = Outcome::Unproved;
    if likely_irreducible && prover != main {
        outcome = attempts.until_lucky(Plan { main: prover, lifts: false, ..plan }, random)?;
    }
    if let Outcome::Unproved = outcome {
        outcome = attempts.until_lucky(plan, random)?;
    }
    // A small content is lifted in one of its own variables, and leaves the rest as its quotient.
    if let Outcome::Content(variables) = &outcome {
        let main = main_variable::for_lifting(f, degrees, variables);
        let plan = Plan { main, variables, lifts: true, defers_to_content: false };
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
    let plan = Plan { main, variables, lifts: false, defers_to_content: false };
    let outcome = Attempts { ring, f, degrees, failures: attempt, context }.once(plan, random)?;
    Ok(matches!(outcome, Some(Outcome::Settled(Verdict::Irreducible))))
}

fn separable_variables<R: Ring>(ring: &R, f: &Poly<R::Elem>, degrees: &[u32]) -> Vec<usize> {
    let p = exponents::small_characteristic(ring);
    let separable =
        |&j: &usize| degrees[j] > 0 && p.is_none_or(|p| !exponents::is_inseparable(f, j, p));
    (0..degrees.len()).filter(separable).collect()
}

#[derive(Clone, Copy)]
struct Plan<'a> {
    main: usize,
    /// The variables that may be main instead.
    variables: &'a [usize],
    /// Whether to go on to the factors if there is no proof of irreducibility.
    lifts: bool,
    /// Whether to stop if all but a small content is irreducible.
    defers_to_content: bool,
}

enum Outcome<E> {
    Settled(Verdict<E>),
    /// There is no proof, and the plan was not to lift.
    Unproved,
    /// All but a small content is irreducible; these variables can be main for the content.
    Content(Vec<usize>),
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
        if failures >= PATIENCE {
            plan.main = plan.variables[random.random_range(0..plan.variables.len())];
        }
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
            let point = Specialization::point(ring, degrees.len(), plan.main, bits, random);
            let image = f.univariate_image(ring, plan.main, &point, context)?;
            specialization = Some(Specialization::new(ring, point, &image, context, random)?);
            step.end(|| "factored");
        }
        let effort = Effort {
            repeatable: specializes,
            coprime_to: degrees.iter().fold(0, |gcd, degree| gcd.gcd(degree)),
            ..Effort::for_polynomial(ring, f, degrees, attempt)
        };
        let in_field = InField { degrees, plan, failures, groups: None, most_factors: None };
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

/// The part of an attempt that does not depend on the coefficient domain, and so is compiled once
/// for each finite field.
#[derive(Clone)]
struct InField<'a> {
    degrees: &'a [u32],
    plan: Plan<'a>,
    failures: u32,
    /// The factors to lift, once the first prime has shown them.
    groups: Option<Vec<Group>>,
    most_factors: Option<usize>,
}

impl<D: Reducible> ModularAlgorithm<D> for HenselSplit<'_, D> {
    type Answer = Outcome<D::Elem>;

    fn fork(&self) -> Option<Self> {
        Some(self.clone())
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
        let result = self.in_field.run(reduction.field(), &f, specialization, context, random)?;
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
        for (g, group) in candidates.into_iter().zip(self.in_field.groups.iter().flatten()) {
            // Conjugates come back from an extension as the same polynomial.
            if divisors.iter().all(|(known, _)| *known != g) {
                divisors.push((g, u64::from(group.multiplicity)));
            }
        }
        let Some(rest) = divide_out(self.ring, self.f, &divisors, D::quotient, context)? else {
            return Ok(None);
        };
        if rest.is_constant() && matches!(divisors[..], [(_, 1)]) {
            return Ok(None);
        }
        divisors.extend((!rest.is_constant()).then_some((rest, 1)));
        // As many divisors as there can be factors are those factors.
        Ok(Some(Outcome::Settled(match self.in_field.most_factors == Some(divisors.len()) {
            true => Verdict::Factors(divisors),
            false => Verdict::Divisors(divisors),
        })))
    }
}

impl InField<'_> {
    fn run<F: FiniteField>(
        &mut self,
        field: &F,
        f: &Poly<F::Elem>,
        specialization: Option<Specialization<F::Elem>>,
        context: &Context,
        random: &mut Random,
    ) -> Result<ModularResult<Outcome<()>, F::Elem>> {
        let (variables, main) = (self.degrees.len(), self.plan.main);
        let (center, locals) =
            Specialization::or_random(specialization, field, variables, main, random);
        let mut source = Explicit::new(field, f, self.degrees, center, context)?;
        let locals = match locals {
            Some(locals) => locals,
            None => engine::separable_local_factors(field, source.base(), context, random)?,
        };
        if self.groups.is_none() {
            let effort = 1 + self.failures;
            let Some(grouping) =
                engine::group(field, &mut source, &locals, effort, context, random)?
            else {
                return Ok(ModularResult::Unlucky);
            };
            if let Some(outcome) = self.without_lifting(&grouping) {
                return Ok(ModularResult::Answer(outcome));
            }
            self.most_factors = grouping.most_factors();
            let Grouping { groups, factors, .. } = without_largest(grouping);
            self.groups = Some(groups);
            if !factors.is_empty() {
                let factors =
                    factors.into_iter().map(|g| engine::from_line(field, &source, g, context));
                return factors.collect::<Result<_>>().map(ModularResult::Images);
            }
        }
        let groups = self.groups.as_deref().unwrap_or_default();
        let factors =
            engine::sparse_hensel_lift(field, &mut source, &locals, groups, context, random)?;
        Ok(factors.map_or(ModularResult::Unlucky, ModularResult::Images))
    }

    /// What the grouping alone decides.
    fn without_lifting<E: Clone>(&self, grouping: &Grouping<E>) -> Option<Outcome<()>> {
        if grouping.most_factors() == Some(1) {
            return Some(Outcome::Settled(Verdict::Irreducible));
        }
        if self.plan.defers_to_content
            && grouping.is_alone()
            && size(&grouping.groups[0]) > content_size(grouping)
        {
            let inside = self.plan.variables.iter().copied().filter(|&j| grouping.content[j] > 0);
            let inside: Vec<_> = inside.collect();
            if !inside.is_empty() {
                return Some(Outcome::Content(inside));
            }
        }
        (!self.plan.lifts).then_some(Outcome::Unproved)
    }
}

/// The logarithm of the box of a factor's exponents, which stands in for its length.
fn size(group: &Group) -> f64 {
    group
        .shapes
        .iter()
        .map(|shape| shape.degree)
        .chain([group.degree])
        .map(|d| (d as f64).ln_1p())
        .sum()
}

fn content_size<E>(grouping: &Grouping<E>) -> f64 {
    grouping.content.iter().map(|&degree| (degree as f64).ln_1p()).sum()
}

/// Keeps the groups to lift. The division that checks them leaves the largest simple factor for
/// free, unless it would only make a larger content longer.
fn without_largest<E>(mut grouping: Grouping<E>) -> Grouping<E> {
    let (content, groups) = (content_size(&grouping), &mut grouping.groups);
    let simple = (0..groups.len()).filter(|&index| groups[index].multiplicity == 1);
    let largest = simple.max_by(|&a, &b| size(&groups[a]).total_cmp(&size(&groups[b])));
    if let Some(index) =
        largest.filter(|&index| groups.len() > 1 && size(&groups[index]) >= content / 2.0)
    {
        groups.remove(index);
        if !grouping.factors.is_empty() {
            grouping.factors.remove(index);
        }
    }
    grouping
}
