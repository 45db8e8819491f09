//! Splits a polynomial with the engine, or proves it irreducible.
//!
//! Over a finite field the seeds are the factors of a random univariate image. Over Z and number
//! fields that is tried first, with one prime. If the factors do not come back from it, the seeds
//! are instead the factors of an image at an integer point, over the domain itself: they keep
//! conjugates together, and name the same factors modulo each prime.
//! Each failed attempt widens the field, the range of the point, the precision and the primes.

use num_integer::Integer;
use rand::Rng;

use super::divisors::divide_out;
use super::domain::{Effort, Found, Job, Reducible, Reduction};
use super::engine::{self, Center, Explicit, Group, ImageSource, Survey};
use super::steps::Verdict;
use super::{exponents, main_variable};
use crate::arith::Int;
use crate::bivariate::Seed;
use crate::control::{Context, Random, Result};
use crate::field::{FiniteField, Ring};
use crate::sparse::Poly;
use crate::univariate::{self, Factors};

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
    let p = exponents::small_characteristic(ring);
    let separable =
        |&j: &usize| degrees[j] > 0 && p.is_none_or(|p| !exponents::is_inseparable(f, j, p));
    let mut candidates: Vec<_> = (0..degrees.len()).filter(separable).collect();
    let (mut proving, mut may_switch, mut attempt) = (likely_irreducible, true, 0);
    let mut seeded = false;
    loop {
        let main = match attempt {
            PATIENCE.. => candidates[random.random_range(0..candidates.len())],
            _ if proving => main_variable::for_proving(degrees, &candidates),
            _ => main_variable::for_lifting(f, degrees, &candidates),
        };
        let hint = match seeded {
            true => Some(Hint::draw(ring, f, main, attempt, context, random)?),
            false => None,
        };
        let effort = Effort {
            attempt,
            repeatable: seeded,
            coprime_to: degrees.iter().fold(0, |gcd, degree| gcd.gcd(degree)),
            ..Effort::for_polynomial(ring, f, degrees, attempt)
        };
        let choices = Choices { candidates: &candidates, proving, may_switch };
        let task = Task { degrees, main, attempt, choices, groups: None };
        match ring.solve(&mut Split { ring, f, hint, task }, &effort, context, random)? {
            Some(Outcome::Verdict(verdict)) => return Ok(verdict),
            Some(Outcome::Turn(Turn::Lift)) => proving = false,
            Some(Outcome::Turn(Turn::Content(variables))) => {
                (candidates, may_switch, proving) = (variables, false, false);
            }
            Some(Outcome::Turn(Turn::Irreducible)) => return Ok(Verdict::Irreducible),
            None => {
                attempt += u32::from(seeded || !ring.characteristic().is_zero());
                seeded = ring.characteristic().is_zero();
            }
        }
    }
}

/// An integer point, and the factors of the image there.
struct Hint<E> {
    point: Vec<E>,
    seeds: Factors<E>,
}

impl<E: Clone> Hint<E> {
    fn draw<D: Reducible<Elem = E>>(
        ring: &D,
        f: &Poly<E>,
        main: usize,
        attempt: u32,
        context: &Context,
        random: &mut Random,
    ) -> Result<Self> {
        // Each of a factor's sqrt(len) or so coefficients vanishes about once in the range.
        let bits = (6 + f.len().ilog2() / 2 + 4 * attempt).min(62);
        let mut draw = |j| if j == main { 1 } else { random.random_range(2..1i64 << bits) };
        let point: Vec<_> = (0..f.variables()).map(|j| ring.integer(&Int::from(draw(j)))).collect();
        let image = f.univariate_image(ring, main, &point, context)?;
        let seeds =
            if image.len() > 1 { ring.factor_dense(&image, context, random)? } else { vec![] };
        Ok(Self { point, seeds })
    }
}

enum Outcome<E> {
    Verdict(Verdict<E>),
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

struct Choices<'a> {
    candidates: &'a [usize],
    proving: bool,
    may_switch: bool,
}

/// The part of a split that does not depend on the coefficient domain.
struct Task<'a> {
    degrees: &'a [u32],
    main: usize,
    attempt: u32,
    choices: Choices<'a>,
    /// The factors to lift, once the first prime has shown them.
    groups: Option<Vec<Group>>,
}

struct Split<'a, D: Ring> {
    ring: &'a D,
    f: &'a Poly<D::Elem>,
    hint: Option<Hint<D::Elem>>,
    task: Task<'a>,
}

impl<D: Ring> Job<D> for Split<'_, D> {
    type Answer = Outcome<D::Elem>;

    fn in_field<F: FiniteField>(
        &mut self,
        reduction: &dyn Reduction<D::Elem, F>,
        context: &Context,
        random: &mut Random,
    ) -> Result<Found<Self::Answer, F::Elem>> {
        let Some(f) = reduction.poly(self.f) else { return Ok(Found::BadPrime) };
        let mut hint = None;
        if let Some(Hint { point, seeds }) = &self.hint {
            let seeds = seeds.iter().map(|(seed, e)| Some((reduction.monic(seed)?, *e))).collect();
            let (Some(point), Some(seeds)) = (reduction.nonzero(point), seeds) else {
                return Ok(Found::BadPrime);
            };
            hint = Some(Hint { point, seeds });
        }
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
        let Some(rest) = divide_out(self.ring, self.f, &divisors, context)? else {
            return Ok(None);
        };
        if rest.is_constant() && matches!(divisors[..], [(_, 1)]) {
            return Ok(None);
        }
        divisors.push((rest, 1));
        Ok(Some(Outcome::Verdict(Verdict::Divisors(divisors))))
    }
}

impl Task<'_> {
    fn run<F: FiniteField>(
        &mut self,
        field: &F,
        f: &Poly<F::Elem>,
        hint: Option<Hint<F::Elem>>,
        context: &Context,
        random: &mut Random,
    ) -> Result<Found<Turn, F::Elem>> {
        let (center, seeds) = match hint {
            Some(Hint { point, seeds }) => (Center { main: self.main, point }, Some(seeds)),
            None => (Center::random(field, self.degrees.len(), self.main, random), None),
        };
        let mut source = Explicit::new(field, f, self.degrees, center, context)?;
        let seeds = match seeds {
            Some(seeds) => seeds,
            None => separable_seeds(field, source.base(), context, random)?,
        };
        if self.groups.is_none() {
            let effort = 1 + self.attempt;
            let Some(survey) = engine::survey(field, &source, &seeds, effort, context, random)?
            else {
                return Ok(Found::Unlucky);
            };
            if let Some(turn) = self.turn(f, &survey) {
                return Ok(Found::Answer(turn));
            }
            self.groups = Some(targets(survey));
        }
        let groups = self.groups.as_deref().unwrap_or_default();
        let factors = engine::interpolate(field, &mut source, &seeds, groups, context, random)?;
        Ok(factors.map_or(Found::Unlucky, Found::Images))
    }

    fn turn<E: Clone>(&self, f: &Poly<E>, survey: &Survey) -> Option<Turn> {
        let Choices { candidates, proving, may_switch } = self.choices;
        if survey.proves_irreducible() {
            return Some(Turn::Irreducible);
        }
        if may_switch && survey.is_alone() && size(&survey.groups[0]) > content_size(survey) {
            let inside: Vec<_> =
                candidates.iter().copied().filter(|&j| survey.content[j] > 0).collect();
            if !inside.is_empty() {
                return Some(Turn::Content(inside));
            }
        }
        let better =
            proving && main_variable::for_lifting(f, self.degrees, candidates) != self.main;
        better.then_some(Turn::Lift)
    }
}

/// The irreducible factors of `base` whose multiplicity is not zero in the field. The others
/// belong to factors that another main variable or a root will reach.
pub(crate) fn separable_seeds<F: FiniteField>(
    field: &F,
    base: &[F::Elem],
    context: &Context,
    random: &mut Random,
) -> Result<Vec<Seed<F::Elem>>> {
    let mut seeds =
        if base.len() > 1 { univariate::factor(field, base, context, random)? } else { vec![] };
    seeds.retain(|(_, e)| *e == 1 || !field.is_zero(&field.integer(&(*e).into())));
    Ok(seeds)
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

fn content_size(survey: &Survey) -> f64 {
    survey.content.iter().map(|&degree| (degree as f64).ln_1p()).sum()
}

/// The groups to lift. The division that checks them leaves the largest simple factor for free,
/// unless it would only make a larger content longer.
fn targets(survey: Survey) -> Vec<Group> {
    let content = content_size(&survey);
    let mut groups = survey.groups;
    let simple = (0..groups.len()).filter(|&index| groups[index].multiplicity == 1);
    let largest = simple.max_by(|&a, &b| size(&groups[a]).total_cmp(&size(&groups[b])));
    if let Some(index) =
        largest.filter(|&index| groups.len() > 1 && size(&groups[index]) >= content / 2.0)
    {
        groups.remove(index);
    }
    groups
}
