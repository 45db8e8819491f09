//! Local factors for the engine: over a finite field from a random center, and over Z and number
//! fields from the image at an integer point.

use rand::Rng;

use super::Center;
use crate::bivariate::LocalFactor;
use crate::control::{Context, Random, Result};
use crate::field::{FiniteField, Ring};
use crate::modular::{Reducible, Reduction};
use crate::univariate;

/// An integer point, and the factors of the image there. They keep conjugates together, and name
/// the same factors modulo each prime.
#[derive(Clone)]
pub(crate) struct Specialization<E> {
    point: Vec<E>,
    locals: Vec<LocalFactor<E>>,
}

impl<E: Clone> Specialization<E> {
    /// A point for a specialization, with coordinates of up to `bits` bits.
    pub fn draw_point<R: Ring<Elem = E>>(
        ring: &R,
        variables: usize,
        main: usize,
        bits: u32,
        random: &mut Random,
    ) -> Vec<E> {
        let mut draw = |j| if j == main { 1 } else { random.random_range(2..1i64 << bits.min(62)) };
        (0..variables).map(|j| ring.integer(&draw(j).into())).collect()
    }

    pub fn new<D: Reducible<Elem = E>>(
        ring: &D,
        point: Vec<E>,
        image: &[E],
        context: &Context,
        random: &mut Random,
    ) -> Result<Self> {
        let locals =
            if image.len() > 1 { ring.factor_dense(image, context, random)? } else { vec![] };
        Ok(Self { point, locals })
    }

    /// The specialization in a residue field, unless it degenerates there.
    pub fn reduce<F: FiniteField>(
        &self,
        reduction: &dyn Reduction<E, F>,
    ) -> Option<Specialization<F::Elem>> {
        let locals = self.locals.iter().map(|(local, e)| Some((reduction.monic(local)?, *e)));
        Some(Specialization {
            locals: locals.collect::<Option<_>>()?,
            point: reduction.nonzero(&self.point)?,
        })
    }

    pub fn point(&self) -> &[E] {
        &self.point
    }

    /// Monic only in a residue field.
    pub fn locals(&self) -> &[LocalFactor<E>] {
        &self.locals
    }

    /// The center and local factors of `specialization`, or a random center whose local factors are
    /// yet to be found.
    pub fn or_random<F: FiniteField<Elem = E>>(
        specialization: Option<Self>,
        field: &F,
        variables: usize,
        main: usize,
        random: &mut Random,
    ) -> (Center<E>, Option<Vec<LocalFactor<E>>>) {
        let Some(Self { point, locals }) = specialization else {
            let value = |j| if j == main { field.one() } else { field.random_nonzero(random) };
            return (Center { main, point: (0..variables).map(value).collect() }, None);
        };
        (Center { main, point }, Some(locals))
    }
}

/// The irreducible factors of `base` whose multiplicity is not zero in the field. The others
/// belong to factors that another main variable or a root will reach.
pub(crate) fn separable_local_factors<F: FiniteField>(
    field: &F,
    base: &[F::Elem],
    context: &Context,
    random: &mut Random,
) -> Result<Vec<LocalFactor<F::Elem>>> {
    let step = context.step("univariate image", || format!("{} coefficients", base.len()));
    let mut locals =
        if base.len() > 1 { univariate::factor(field, base, context, random)? } else { vec![] };
    locals.retain(|(_, e)| *e == 1 || !field.is_zero(&field.integer(&(*e).into())));
    step.end(|| format!("{} local factors", locals.len()));
    Ok(locals)
}
