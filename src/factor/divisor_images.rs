//! Runs a method that finds divisors in any finite field, and checks them over the domain.

use crate::control::{Context, Random, Result};
use crate::field::FiniteField;
use crate::modular::{Effort, ModularAlgorithm, ModularResult, Reducible, Reduction};
use crate::sparse::{Poly, Powers, divide_out};

pub(super) trait DivisorImages: Sync {
    /// Divisors of `f`, the same in each field, each monic; none if the method fails. `part` is the
    /// monic image of the dense polynomial that was given to [`split`].
    fn images<F: FiniteField>(
        &self,
        field: &F,
        f: &Poly<F::Elem>,
        part: &[F::Elem],
        context: &Context,
    ) -> Result<Powers<F::Elem>>;
}

/// Nonconstant powers whose product is a constant times `f`, other than `f` itself.
pub(super) fn split<D: Reducible, M: DivisorImages>(
    ring: &D,
    f: &Poly<D::Elem>,
    degrees: &[u32],
    (method, part): (&M, &[D::Elem]),
    context: &Context,
    random: &mut Random,
) -> Result<Option<Powers<D::Elem>>> {
    let mut algorithm = Checked { ring, f, method, part, multiplicities: Vec::new() };
    ring.solve(&mut algorithm, &Effort::for_polynomial(ring, f, degrees, 0), context, random)
}

/// `divisors` and what they leave of `f`, if they divide it and are a split.
pub(super) fn checked<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    mut divisors: Powers<D::Elem>,
    context: &Context,
) -> Result<Option<Powers<D::Elem>>> {
    let Some(rest) = divide_out(ring, f, &divisors, &D::ARITHMETIC, context)? else {
        return Ok(None);
    };
    divisors.extend((!rest.is_constant()).then_some((rest, 1)));
    Ok((!matches!(divisors[..], [(_, 1)])).then_some(divisors))
}

struct Checked<'a, D: Reducible, M> {
    ring: &'a D,
    f: &'a Poly<D::Elem>,
    method: &'a M,
    part: &'a [D::Elem],
    multiplicities: Vec<u64>,
}

impl<D: Reducible, M: DivisorImages> ModularAlgorithm<D> for Checked<'_, D, M> {
    type Answer = Powers<D::Elem>;
    const NEEDS_POINTS: bool = false;

    fn in_field<F: FiniteField>(
        &mut self,
        reduction: &dyn Reduction<D::Elem, F>,
        context: &Context,
        _: &mut Random,
    ) -> Result<ModularResult<Self::Answer, F::Elem>> {
        let part = if self.part.is_empty() { Some(vec![]) } else { reduction.monic(self.part) };
        let (Some(f), Some(part)) = (reduction.poly(self.f), part) else {
            return Ok(ModularResult::BadPrime);
        };
        let images;
        (images, self.multiplicities) = self
            .method
            .images(reduction.field(), &f, &part, context)?
            .into_iter()
            .unzip::<_, _, Vec<_>, _>();
        Ok(if images.is_empty() { ModularResult::Unlucky } else { ModularResult::Images(images) })
    }

    fn accept(
        &mut self,
        candidates: Vec<Poly<D::Elem>>,
        context: &Context,
    ) -> Result<Option<Self::Answer>> {
        let divisors = candidates.into_iter().zip(self.multiplicities.iter().copied()).collect();
        checked(self.ring, self.f, divisors, context)
    }
}
