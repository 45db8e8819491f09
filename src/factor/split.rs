//! Splits a polynomial with the engine, or proves it irreducible.
//!
//! Over a finite field the seeds are the factors of a random univariate image. Over Z and number
//! fields that is tried first, with one prime. If the factors do not come back from it, the seeds
//! are instead the factors of an image at an integer point, over the domain itself.
//! Each failed attempt widens the field, the range of the point, the precision and the primes.

use num_integer::Integer;
use rand::Rng;

use super::divisors::divide_out;
use super::domain::{Effort, Found, Job, Reducible, Reduction};
use super::engine::{self, Explicit, Group, ImageSource, Survey};
use super::steps::Verdict;
use super::{Hint, Powers, exponents, main_variable, separable_seeds};
use crate::control::{Context, Random, Result};
use crate::field::{FiniteField, Ring};
use crate::sparse::Poly;

/// Failed attempts after which the main variable is drawn at random.
const PATIENCE: u32 = 4;

/// `f` has two variables or more, no monomial content, and is no power of the characteristic.
pub(super) fn by_lifting<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    degrees: &[u32],
    likely_irreducible: bool,
    context: &Context,
    random: &mut Random,
) -> Result<Verdict<D::Elem>> {
    let goal = if likely_irreducible { Goal::ProveOrTurn } else { Goal::Lift };
    let mut task = Task::new(ring, f, degrees, goal);
    loop {
        match task.attempt(ring, f, context, random)? {
            // As many divisors as there can be factors are those factors.
            Some(Outcome::Divisors(divisors)) if task.most_factors == Some(divisors.len()) => {
                return Ok(Verdict::Factors(divisors));
            }
            Some(Outcome::Divisors(divisors)) => return Ok(Verdict::Divisors(divisors)),
            Some(Outcome::Turn(Turn::Irreducible)) => return Ok(Verdict::Irreducible),
            Some(Outcome::Turn(Turn::Lift)) => task.goal = Goal::Lift,
            Some(Outcome::Turn(Turn::Content(variables))) => {
                (task.candidates, task.goal) = (variables, Goal::LiftContent);
            }
            None => task.failures += 1,
        }
    }
}

/// One survey of such an `f`, which lifts no factor. For an irreducible `f` the chance of a proof
/// tends to 1 as `attempt` grows.
pub(crate) fn try_to_prove_irreducible<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    degrees: &[u32],
    attempt: u32,
    context: &Context,
    random: &mut Random,
) -> Result<bool> {
    let mut task = Task { failures: attempt, ..Task::new(ring, f, degrees, Goal::Prove) };
    Ok(matches!(task.attempt(ring, f, context, random)?, Some(Outcome::Turn(Turn::Irreducible))))
}

enum Outcome<E> {
    Divisors(Powers<E>),
    Turn(Turn),
}

/// What a survey alone decides.
enum Turn {
    Irreducible,
    /// The quick proof failed, and another main variable suits lifting better.
    Lift,
    /// All but a small content is irreducible; these variables can be main for the content.
    Content(Vec<usize>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    /// Only survey, in the variable that makes a proof cheapest.
    Prove,
    /// The same, but go on to lift if the proof fails.
    ProveOrTurn,
    Lift,
    /// Lift, having already turned to a content.
    LiftContent,
}

/// The part of a split that does not depend on the coefficient domain.
#[derive(Clone)]
struct Task<'a> {
    degrees: &'a [u32],
    /// The variables that may be main.
    candidates: Vec<usize>,
    goal: Goal,
    failures: u32,
    main: usize,
    /// The factors to lift, once the first prime has shown them.
    groups: Option<Vec<Group>>,
    most_factors: Option<usize>,
}

#[derive(Clone)]
struct Split<'a, D: Ring> {
    ring: &'a D,
    f: &'a Poly<D::Elem>,
    hint: Option<Hint<D::Elem>>,
    task: Task<'a>,
}

impl<D: Reducible> Job<D> for Split<'_, D> {
    type Answer = Outcome<D::Elem>;

    fn fork(&self) -> Option<Self> {
        Some(self.clone())
    }

    fn in_field<F: FiniteField>(
        &mut self,
        reduction: &dyn Reduction<D::Elem, F>,
        context: &Context,
        random: &mut Random,
    ) -> Result<Found<Self::Answer, F::Elem>> {
        let Some(f) = reduction.poly(self.f) else { return Ok(Found::BadPrime) };
        let hint = match self.hint.as_ref().map(|hint| hint.reduce(reduction)) {
            Some(None) => return Ok(Found::BadPrime),
            hint => hint.flatten(),
        };
        Ok(self.task.run(reduction.field(), &f, hint, context, random)?.map(Outcome::Turn))
    }

    fn accept(
        &mut self,
        candidates: Vec<Poly<D::Elem>>,
        context: &Context,
    ) -> Result<Option<Self::Answer>> {
        let mut divisors = Vec::with_capacity(candidates.len() + 1);
        for (g, group) in candidates.into_iter().zip(self.task.groups.iter().flatten()) {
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
        Ok(Some(Outcome::Divisors(divisors)))
    }
}

impl<'a> Task<'a> {
    fn new<R: Ring>(ring: &R, f: &Poly<R::Elem>, degrees: &'a [u32], goal: Goal) -> Self {
        let p = exponents::small_characteristic(ring);
        let separable =
            |&j: &usize| degrees[j] > 0 && p.is_none_or(|p| !exponents::is_inseparable(f, j, p));
        let candidates = (0..degrees.len()).filter(separable).collect();
        Self { degrees, candidates, goal, failures: 0, main: 0, groups: None, most_factors: None }
    }

    fn attempt<D: Reducible>(
        &mut self,
        ring: &D,
        f: &Poly<D::Elem>,
        context: &Context,
        random: &mut Random,
    ) -> Result<Option<Outcome<D::Elem>>> {
        let (degrees, candidates) = (self.degrees, &self.candidates);

        self.main = match self.goal {
            _ if self.failures >= PATIENCE => candidates[random.random_range(0..candidates.len())],
            Goal::Prove | Goal::ProveOrTurn => main_variable::for_proving(degrees, candidates),
            Goal::Lift | Goal::LiftContent => main_variable::for_lifting(f, degrees, candidates),
        };
        let seeded = self.failures > 0 && ring.characteristic().is_zero();
        let attempt = self.failures - u32::from(seeded);
        let mut hint = None;
        if seeded {
            // Each of a factor's sqrt(len) or so coefficients vanishes about once in the range.
            let bits = 6 + f.len().ilog2() / 2 + 4 * attempt;
            let point = Hint::point(ring, degrees.len(), self.main, bits, random);
            let image = f.univariate_image(ring, self.main, &point, context)?;
            hint = Some(Hint::new(ring, point, &image, context, random)?);
        }
        let effort = Effort {
            repeatable: seeded,
            coprime_to: degrees.iter().fold(0, |gcd, degree| gcd.gcd(degree)),
            ..Effort::for_polynomial(ring, f, degrees, attempt)
        };
        let mut job = Split { ring, f, hint, task: self.clone() };
        let outcome = ring.solve(&mut job, &effort, context, random);
        self.most_factors = job.task.most_factors;
        outcome
    }
    fn run<F: FiniteField>(
        &mut self,
        field: &F,
        f: &Poly<F::Elem>,
        hint: Option<Hint<F::Elem>>,
        context: &Context,
        random: &mut Random,
    ) -> Result<Found<Turn, F::Elem>> {
        let (center, seeds) = Hint::or_random(hint, field, self.degrees.len(), self.main, random);
        let mut source = Explicit::new(field, f, self.degrees, center, context)?;
        let seeds = match seeds {
            Some(seeds) => seeds,
            None => separable_seeds(field, source.base(), context, random)?,
        };
        if self.groups.is_none() {
            let effort = 1 + self.failures;
            let Some(survey) = engine::survey(field, &mut source, &seeds, effort, context, random)?
            else {
                return Ok(Found::Unlucky);
            };
            if let Some(turn) = self.turn(f, &survey) {
                return Ok(Found::Answer(turn));
            }
            self.most_factors = survey.most_factors();
            let Survey { groups, factors, .. } = without_largest(survey);
            self.groups = Some(groups);
            if !factors.is_empty() {
                let factors =
                    factors.into_iter().map(|g| engine::from_line(field, &source, g, context));
                return factors.collect::<Result<_>>().map(Found::Images);
            }
        }
        let groups = self.groups.as_deref().unwrap_or_default();
        let factors = engine::interpolate(field, &mut source, &seeds, groups, context, random)?;
        Ok(factors.map_or(Found::Unlucky, Found::Images))
    }

    fn turn<E: Clone>(&self, f: &Poly<E>, survey: &Survey<E>) -> Option<Turn> {
        let candidates = &self.candidates;
        if survey.most_factors() == Some(1) {
            return Some(Turn::Irreducible);
        }
        if self.goal == Goal::Prove {
            return Some(Turn::Lift);
        }
        if self.goal != Goal::LiftContent
            && survey.is_alone()
            && size(&survey.groups[0]) > content_size(survey)
        {
            let inside: Vec<_> =
                candidates.iter().copied().filter(|&j| survey.content[j] > 0).collect();
            if !inside.is_empty() {
                return Some(Turn::Content(inside));
            }
        }
        let better = self.goal == Goal::ProveOrTurn
            && self.failures < PATIENCE
            && main_variable::for_lifting(f, self.degrees, candidates) != self.main;
        better.then_some(Turn::Lift)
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

fn content_size<E>(survey: &Survey<E>) -> f64 {
    survey.content.iter().map(|&degree| (degree as f64).ln_1p()).sum()
}

/// Keeps the groups to lift. The division that checks them leaves the largest simple factor for
/// free, unless it would only make a larger content longer.
fn without_largest<E>(mut survey: Survey<E>) -> Survey<E> {
    let (content, groups) = (content_size(&survey), &mut survey.groups);
    let simple = (0..groups.len()).filter(|&index| groups[index].multiplicity == 1);
    let largest = simple.max_by(|&a, &b| size(&groups[a]).total_cmp(&size(&groups[b])));
    if let Some(index) =
        largest.filter(|&index| groups.len() > 1 && size(&groups[index]) >= content / 2.0)
    {
        groups.remove(index);
        if !survey.factors.is_empty() {
            survey.factors.remove(index);
        }
    }
    survey
}
