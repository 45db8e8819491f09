//! One attempt at Hensel lifting, in one finite field.
//!
//! Two variables go to one dense lift, which holds the factors themselves. More go to the engine,
//! which groups the local factors and then lifts all groups but the largest.

use num_integer::Integer;

use crate::bivariate::{self, Candidates, Image, Start};
use crate::control::{Context, Random, Result};
use crate::engine::{self, Explicit, Group, Grouping, ImageSource, Specialization, Supports};
use crate::exponents;
use crate::factor::verdict::Verdict;
use crate::field::FiniteField;
use crate::modular::ModularResult;
use crate::sparse::Poly;
use crate::univariate::{self, DegreeSieve};

/// Bivariate attempts in a tiny field, one for each main variable. Then come as many in the least
/// extensions that have a good center, though these may split an irreducible.
pub(super) const BASE_ATTEMPTS: u32 = 2;
/// Below this, all of a field's centers are bad for more than a few inputs in a million.
pub(super) const TINY_CHARACTERISTIC: u64 = 16;
/// With a term in every so many cells, a bivariate polynomial is as general at 0 as elsewhere.
const CELLS_PER_TERM: usize = 5;

#[derive(Clone, Copy)]
pub(super) struct Plan<'a> {
    pub main: usize,
    /// The variables that may be main instead.
    pub variables: &'a [usize],
    /// Whether to go on to the factors if there is no proof of irreducibility.
    pub lifts: bool,
    /// Whether to stop if all but a small content is irreducible.
    pub defers_to_content: bool,
    /// The degrees in `main` that a factor over the domain can have.
    pub sieve: Option<&'a DegreeSieve>,
}

pub(super) enum Outcome<E> {
    Settled(Verdict<E>),
    /// There is no proof, and the plan was not to lift.
    Unproved,
    /// All but a small content is irreducible; these variables can be main for the content.
    Content(Vec<usize>),
}

/// The variable other than `main`, if there are just two.
pub(super) fn other_variable(degrees: &[u32], main: usize) -> Option<usize> {
    let mut others = (0..degrees.len()).filter(|&j| j != main && degrees[j] > 0);
    others.next().filter(|_| others.next().is_none())
}

/// The part of an attempt that does not depend on the coefficient domain, and so is compiled once
/// for each finite field.
#[derive(Clone)]
pub(super) struct InField<'a> {
    pub degrees: &'a [u32],
    pub plan: Plan<'a>,
    failures: u32,
    /// The factors to lift, once the first prime has shown them.
    groups: Option<Vec<Group>>,
    /// The local factors and the multiplicity of each image.
    pub members: Vec<(Vec<usize>, u64)>,
    pub most_factors: Option<usize>,
    most_terms: usize,
    /// That at which the first prime's bivariate lifts closed.
    precision: Option<usize>,
    /// The first prime's monomials, if they save the later ones time.
    supports: Option<Supports>,
}

impl<'a> InField<'a> {
    pub fn new(degrees: &'a [u32], plan: Plan<'a>, failures: u32, most_terms: usize) -> Self {
        let (groups, members, most_factors, precision) = (None, Vec::new(), None, None);
        Self {
            degrees,
            plan,
            failures,
            groups,
            members,
            most_factors,
            most_terms,
            precision,
            supports: None,
        }
    }

    /// The monic images of divisors of `f`, or what can be said without them.
    pub fn run<F: FiniteField>(
        &mut self,
        field: &F,
        f: &Poly<F::Elem>,
        specialization: Option<Specialization<F::Elem>>,
        context: &Context,
        random: &mut Random,
    ) -> Result<ModularResult<Outcome<()>, F::Elem>> {
        match other_variable(self.degrees, self.plan.main) {
            Some(other) => self.bivariate(field, f, other, specialization, context, random),
            None => self.multivariate(field, f, specialization, context, random),
        }
    }

    fn bivariate<F: FiniteField>(
        &mut self,
        field: &F,
        f: &Poly<F::Elem>,
        other: usize,
        specialization: Option<Specialization<F::Elem>>,
        context: &Context,
        random: &mut Random,
    ) -> Result<ModularResult<Outcome<()>, F::Elem>> {
        let axes = [self.plan.main, other];
        let image = Image::of_poly(field, f, axes, self.degrees, context)?;
        let content = image.content_within(field, image.leading(field), context)?;
        if content.len() > 1 {
            self.members = vec![(Vec::new(), 1)];
            return Ok(match self.plan.lifts {
                true => {
                    ModularResult::Images(vec![Poly::from_dense(field, f.layout(), other, content)])
                }
                false => ModularResult::Answer(Outcome::Unproved),
            });
        }
        let irreducible = ModularResult::Answer(Outcome::Settled(Verdict::Irreducible));
        if self.plan.sieve.is_some_and(DegreeSieve::proves_irreducible) {
            return Ok(irreducible);
        }
        let (center, locals) = match &specialization {
            Some(known) => (known.point()[other].clone(), known.locals().to_vec()),
            None => {
                let prefers_zero =
                    self.failures == 0 && CELLS_PER_TERM * f.len() >= image.cells.len();
                let Some((center, base)) =
                    bivariate::choose_center(field, &image, prefers_zero, context, random)?
                else {
                    return Ok(ModularResult::Unlucky);
                };
                let step =
                    context.step("univariate image", || format!("degree {}", base.len() - 1));
                let locals = univariate::factor(field, &base, context, random)?;
                step.end(|| format!("{} local factors", locals.len()));
                (center, locals)
            }
        };
        let degree: usize = locals.iter().map(|(local, e)| (local.len() - 1) * *e as usize).sum();
        if degree + 1 != image.width {
            return Ok(ModularResult::Unlucky);
        }
        let is_squarefree = locals.iter().all(|(_, e)| *e == 1);
        let groups = match self.plan.sieve.filter(|_| is_squarefree) {
            Some(sieve) => sieve.classes(&Vec::from_iter(locals.iter().map(|(g, _)| g.len() - 1))),
            None => (0..locals.len()).map(|index| vec![index]).collect(),
        };
        if is_squarefree && groups.len() == 1 {
            return Ok(irreducible);
        }
        let image = image.shifted(field, &center, context)?;
        // The first failure over Z only lacked primes, and those in a tiny field had bad centers.
        let excused = match exponents::small_characteristic(field) {
            Some(..TINY_CHARACTERISTIC) => BASE_ATTEMPTS,
            _ => u32::from(specialization.is_some()),
        };
        let start = match (self.precision, self.failures.saturating_sub(excused)) {
            (Some(precision), _) => Start::Known(precision),
            (None, 0) if specialization.is_some() => Start::Closing,
            (None, 0) => Start::Lowest,
            (None, failures) => Start::Full { doublings: 1 + failures },
        };
        let found = match field.is_zero(&image.row(0)[degree]) {
            true => None,
            false => bivariate::factor(field, &image, (&locals, groups), start, context, random)?,
        };
        let Some(Candidates { mut closed, classes, precision }) = found else {
            return Ok(ModularResult::Unlucky);
        };
        self.precision = Some(precision);
        self.most_factors = is_squarefree.then_some(classes);
        if self.most_factors == Some(1) {
            return Ok(irreducible);
        } else if !self.plan.lifts {
            return Ok(ModularResult::Answer(Outcome::Unproved));
        }
        // The check leaves a simple factor for free, which pays if it is much the largest.
        let cells = |index: usize| closed[index].image.cells.len();
        if let Some(largest) = (0..closed.len()).max_by_key(|&index| cells(index))
            && closed.len() == classes.max(2)
            && closed[largest].locals.iter().all(|&i| locals[i].1 == 1)
            && (0..closed.len())
                .all(|index| index == largest || 4 * cells(index) <= cells(largest) || f.len() < 64)
        {
            closed.remove(largest);
        }
        self.members.clear();
        let mut images = Vec::with_capacity(closed.len());
        for part in closed {
            let image = part.image.shifted(field, &field.neg(&center), context)?;
            let mut g = image.to_poly(field, f.layout(), axes).normalized(field);
            // A class is a power of its factor, unless the center was unlucky.
            let mut order = part.locals.iter().fold(0, |gcd, &i| gcd.gcd(&locals[i].1));
            while let Some(p) =
                exponents::small_characteristic(field).filter(|&p| u64::from(order) % p == 0)
            {
                order /= p as u32;
            }
            let root = if order > 1 { g.root(field, order, f64::INFINITY, context)? } else { None };
            let multiplicity = root.map_or(1, |root| {
                g = root;
                order
            });
            let whole = part.locals.iter().all(|&i| locals[i].1 == multiplicity);
            self.members.push((if whole { part.locals } else { Vec::new() }, multiplicity.into()));
            images.push(g);
        }
        Ok(ModularResult::Images(images))
    }

    fn multivariate<F: FiniteField>(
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
        let is_repeatable = locals.is_some();
        if let (Some(supports), Some(groups), Some(locals)) =
            (&self.supports, &self.groups, &locals)
        {
            let images = groups.iter().map(|group| group.image(field, locals, context));
            let images = images.collect::<Result<Vec<_>>>()?;
            let lifted = supports.lift(field, (f, self.degrees), &center, &images, context, random);
            match lifted? {
                Some(factors) => return Ok(ModularResult::Images(factors)),
                None => self.supports = None,
            }
        }
        let is_first = self.groups.is_none();
        let mut source = Explicit::new(field, f, self.degrees, center, context)?;
        let locals = match locals {
            Some(locals) => locals,
            None => engine::separable_local_factors(field, source.base(), context, random)?,
        };
        if is_first {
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
            let groups = without_largest(grouping);
            self.members =
                groups.iter().map(|g| (g.locals.clone(), g.multiplicity.into())).collect();
            self.groups = Some(groups);
        }
        let groups = self.groups.as_deref().unwrap_or_default();
        let factors = engine::sparse_hensel_lift(
            field,
            &mut source,
            &locals,
            groups,
            self.most_terms,
            context,
            random,
        )?;
        if let Some(factors) = factors.as_ref().filter(|_| is_first && is_repeatable) {
            self.supports = Supports::if_quicker(factors, f.len(), (main, self.degrees[main]));
        }
        Ok(factors.map_or(ModularResult::Unlucky, ModularResult::Images))
    }

    /// What the grouping alone decides.
    fn without_lifting(&self, grouping: &Grouping) -> Option<Outcome<()>> {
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

fn content_size(grouping: &Grouping) -> f64 {
    grouping.content.iter().map(|&degree| (degree as f64).ln_1p()).sum()
}

/// Keeps the groups to lift. The division that checks them leaves the largest simple factor for
/// free, unless it would only make a larger content longer.
fn without_largest(mut grouping: Grouping) -> Vec<Group> {
    let (content, groups) = (content_size(&grouping), &mut grouping.groups);
    let simple = (0..groups.len()).filter(|&index| groups[index].multiplicity == 1);
    let largest = simple.max_by(|&a, &b| size(&groups[a]).total_cmp(&size(&groups[b])));
    if let Some(index) =
        largest.filter(|&index| groups.len() > 1 && size(&groups[index]) >= content / 2.0)
    {
        groups.remove(index);
    }
    grouping.groups
}
