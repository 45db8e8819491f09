//! The questions that a black box is asked in one finite field.

use rand::SeedableRng;

use super::batch::{AffineMap, Points};
use super::images::{BoxImages, Interpolator, Line, Planes};
use super::pattern::{Entries, entries};
use super::source::ReducedView;
use crate::control::{Context, Random, Result};
use crate::engine::{self, Group, Specialization, separable_local_factors};
use crate::factor::irreducibles;
use crate::field::FiniteField;
use crate::modular::ModularResult;
use crate::sparse::{Layout, Poly};

/// Points offered when two values are wanted, from a box that may decline half.
const OFFERED: [usize; 2] = [2, 64];

pub(super) enum Query<'a> {
    /// The degree on a random line, if it is at most this.
    TotalDegree(u64),
    /// The degree in each variable, if each is at most this.
    Degrees(u64),
    /// Whether the values at two random points are equal; with `one`, equal to 1.
    IsConstant { one: bool },
    /// The value `c` of a constant box, as the polynomial `x + c`.
    Value,
    /// A multiple of a box in one or two variables, of at most this degree in each.
    Dense(usize),
    /// The pattern on a random plane, for a whole box of this total degree.
    Pattern(usize),
    /// The separable factors that involve `main`. `groups` carries the grouping between primes.
    Factors { main: usize, degrees: &'a [u32], total: u64, groups: Option<Vec<Group>> },
}

pub(super) enum Answer {
    /// `None` for zero.
    Degree(Option<u64>),
    Degrees(Vec<u32>),
    Pattern(Entries),
    Yes,
    /// Also: the degree is higher, the box is zero, or it has no separable factor.
    No,
}

/// Answers a query in one field.
pub(super) struct Responder<'a, F> {
    pub field: &'a F,
    pub variables: usize,
    pub attempt: u32,
    pub context: &'a Context,
    pub random: &'a mut Random,
}

type Outcome<F> = Result<ModularResult<Answer, <F as crate::field::Ring>::Elem>>;

impl<F: FiniteField> Responder<'_, F> {
    pub fn answer(
        mut self,
        view: &mut ReducedView<F::Elem>,
        query: &mut Query,
        specialization: Option<Specialization<F::Elem>>,
    ) -> Outcome<F> {
        let (field, context) = (self.field, self.context);
        let interpolator = Interpolator { field, view, variables: self.variables };
        match query {
            Query::TotalDegree(most) => {
                let [origin, direction] = [(); 2].map(|()| interpolator.random_point(self.random));
                let line = AffineMap { origin, directions: vec![direction] };
                Ok(match interpolator.along(&line, *most as usize, context, self.random)? {
                    Line::Polynomial(image) => {
                        ModularResult::Answer(Answer::Degree((image.len() as u64).checked_sub(1)))
                    }
                    Line::TooHigh => ModularResult::Answer(Answer::No),
                    Line::Declined => ModularResult::Unlucky,
                })
            }
            Query::Degrees(most) => self.degrees(&interpolator, *most as usize),
            Query::IsConstant { one } => {
                Ok(self.two_values(&interpolator)?.map_or(ModularResult::Unlucky, |[a, b]| {
                    ModularResult::Answer(if a == b && (!*one || a == field.one()) {
                        Answer::Yes
                    } else {
                        Answer::No
                    })
                }))
            }
            Query::Value => Ok(match self.two_values(&interpolator)? {
                Some([a, b]) if a == b => ModularResult::Images(vec![Poly::from_dense(
                    field,
                    Layout::new(1, 1),
                    0,
                    vec![a, field.one()],
                )]),
                Some(_) => ModularResult::Answer(Answer::No),
                None => ModularResult::Unlucky,
            }),
            Query::Dense(degree) => Ok(match self.dense(&interpolator, *degree)? {
                Some(image) if image.is_zero() => ModularResult::Answer(Answer::No),
                Some(image) => ModularResult::Images(vec![image]),
                None => ModularResult::Unlucky,
            }),
            Query::Pattern(degree) => {
                let [origin, u, v] = [(); 3].map(|()| interpolator.random_point(self.random));
                view.restriction = Some(AffineMap { origin, directions: vec![u, v] });
                let image = self.dense(&Interpolator { field, view, variables: 2 }, *degree)?;
                let Some(image) = image.filter(|image| image.total_degree() == *degree as u64)
                else {
                    return Ok(ModularResult::Unlucky);
                };
                let factors = irreducibles(field, &image, context, self.random)?;
                Ok(ModularResult::Answer(Answer::Pattern(entries(field, factors))))
            }
            Query::Factors { main, degrees, groups, .. } => {
                self.factors(&interpolator, *main, degrees, specialization, groups)
            }
        }
    }

    fn degrees(&mut self, interpolator: &Interpolator<F>, most: usize) -> Outcome<F> {
        let (point, mut degrees) = (interpolator.random_point(self.random), Vec::new());
        while degrees.len() < self.variables {
            let variables = (degrees.len()..self.variables).take(interpolator.lines_at_once());
            let axes: Vec<_> = variables.map(|j| interpolator.axis(&point, j)).collect();
            for line in interpolator.along_each(&axes, most, self.context, self.random)? {
                match line {
                    Line::Polynomial(image) if !image.is_empty() => {
                        degrees.push(image.len() as u32 - 1)
                    }
                    Line::TooHigh => return Ok(ModularResult::Answer(Answer::No)),
                    _ => return Ok(ModularResult::Unlucky),
                }
            }
        }
        Ok(ModularResult::Answer(Answer::Degrees(degrees)))
    }

    fn two_values(&mut self, interpolator: &Interpolator<F>) -> Result<Option<[F::Elem; 2]>> {
        for count in OFFERED {
            let rows =
                (0..count * self.variables).map(|_| self.field.random(self.random)).collect();
            let values =
                interpolator.view.evaluate(self.field, &Points { count, rows }, self.context)?;
            let mut values = values.into_iter().flatten();
            if let (Some(a), Some(b)) = (values.next(), values.next()) {
                return Ok(Some([a, b]));
            }
        }
        Ok(None)
    }

    fn dense(
        &mut self,
        interpolator: &Interpolator<F>,
        degree: usize,
    ) -> Result<Option<Poly<F::Elem>>> {
        let (field, context) = (self.field, self.context);
        let (layout, ones) = (
            Layout::new(interpolator.variables, degree as u32),
            vec![field.one(); interpolator.variables],
        );
        if interpolator.variables == 1 {
            return Ok(
                match interpolator.along(
                    &interpolator.axis(&ones, 0),
                    degree,
                    context,
                    self.random,
                )? {
                    Line::Polynomial(image) => Some(Poly::from_dense(field, layout, 0, image)),
                    Line::TooHigh | Line::Declined => None,
                },
            );
        }
        let planes = Planes::new(interpolator, [1, 0], [degree; 2], ones, context, self.random)?;
        let Some(image) = planes.first(context)? else { return Ok(None) };
        let (mut poly, mut monomial) = (Poly::empty(layout), Vec::new());
        for (cell, c) in
            image.cells.into_iter().enumerate().rev().filter(|(_, c)| !field.is_zero(c))
        {
            monomial.clear();
            layout.pack_onto(
                &[(cell / image.width) as u32, (cell % image.width) as u32],
                &mut monomial,
            );
            poly.push(&monomial, c);
        }
        Ok(Some(poly))
    }

    fn factors(
        &mut self,
        interpolator: &Interpolator<F>,
        main: usize,
        degrees: &[u32],
        specialization: Option<Specialization<F::Elem>>,
        groups: &mut Option<Vec<Group>>,
    ) -> Outcome<F> {
        let (field, context, degree) = (self.field, self.context, degrees[main] as usize);
        let (center, local_factors) =
            Specialization::or_random(specialization, field, self.variables, main, self.random);
        let base = match interpolator.along(
            &interpolator.axis(&center.point, main),
            degree,
            context,
            self.random,
        )? {
            Line::Polynomial(base) if base.len() == degree + 1 => base,
            _ => return Ok(ModularResult::Unlucky),
        };
        let local_factors = match local_factors {
            Some(local_factors) => local_factors,
            None => separable_local_factors(field, &base, context, self.random)?,
        };
        if local_factors.is_empty() {
            return Ok(ModularResult::Answer(Answer::No));
        }
        let mut source = BoxImages {
            interpolator,
            degrees,
            center,
            base,
            random: Random::from_rng(self.random),
        };
        if groups.is_none() {
            let grouping = engine::group(
                field,
                &mut source,
                &local_factors,
                1 + self.attempt.min(4),
                context,
                self.random,
            )?;
            *groups = grouping.map(|grouping| grouping.groups);
        }
        let Some(groups) = groups else { return Ok(ModularResult::Unlucky) };
        let factors = engine::sparse_hensel_lift(
            field,
            &mut source,
            &local_factors,
            groups,
            usize::MAX,
            context,
            self.random,
        )?;
        Ok(factors.map_or(ModularResult::Unlucky, ModularResult::Images))
    }
}
