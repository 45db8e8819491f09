//! Runs a method that finds divisors in any finite field, and checks them over the domain.

use crate::arith::Int;
use crate::control::{Context, Random, Result};
use crate::field::FiniteField;
use crate::modular::{Effort, ModularAlgorithm, ModularResult, Reducible, Reduction};
use crate::sparse::{Poly, Powers, divide_out};

/// A root of up to so many terms, whose coefficients need a second prime, is quicker to find over Z.
/// Each pair of its terms takes one long product, where each prime takes a pass over the power.
const DIRECT_TERMS: usize = 200;
const DIRECT_BITS: u64 = 44;

pub(super) trait DivisorImages: Sync {
    /// Divisors of `f`, the same in each field; none if the method fails. `part` is the image of the
    /// dense polynomial that was given to [`split`], in the normal form of a factor. A method that
    /// takes one keeps its scale, which over Z seldom leaves a long denominator. The others give monic
    /// divisors.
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
    let mut part = part.to_vec();
    if !part.is_empty() {
        part.reverse();
        ring.normalize(&mut part);
        part.reverse();
    }
    let mut algorithm =
        Checked { ring, f, method, part, multiplicities: Vec::new(), leading: None };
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
    part: Vec<D::Elem>,
    multiplicities: Vec<u64>,
    /// Over Z, the leading coefficient of a root of `f`: with it the images have no denominator.
    leading: Option<Int>,
}

impl<D: Reducible, M> Checked<'_, D, M> {
    /// The root that has the monomials of its `image`, if that spares several primes.
    fn by_known_monomials<E: Clone>(
        &self,
        image: &Poly<E>,
        order: u64,
        leading: &Int,
        context: &Context,
    ) -> Result<Option<Powers<D::Elem>>> {
        let Self { ring, f, .. } = *self;
        if image.len() > DIRECT_TERMS || ring.height(f.coefficients()) / order < DIRECT_BITS {
            return Ok(None);
        }
        match f.root_with_monomials(ring, image, order, ring.integer(leading), context)? {
            Some(root) => checked(ring, f, vec![(root.normalized(ring), order)], context),
            None => Ok(None),
        }
    }

    fn leading_of_root(&self, order: u64) -> Option<Int> {
        let (ring, coefficients) = (self.ring, self.f.coefficients());
        let root = |c: &Int| c.abs().exact_root(order as u32);
        let leading = ring.as_integer(&coefficients[0])?;
        root(&leading).or_else(|| {
            root(
                &leading
                    .quotient(&ring.as_integer(&ring.common_content(&mut coefficients.iter()))?),
            )
        })
    }
}

impl<D: Reducible, M: DivisorImages> ModularAlgorithm<D> for Checked<'_, D, M> {
    type Answer = Powers<D::Elem>;
    const NEEDS_POINTS: bool = false;

    fn has_integer_images(&self) -> bool {
        self.leading.is_some() || !self.ring.is_field() && !self.part.is_empty()
    }

    fn in_field<F: FiniteField>(
        &mut self,
        reduction: &dyn Reduction<D::Elem, F>,
        context: &Context,
        _: &mut Random,
    ) -> Result<ModularResult<Self::Answer, F::Elem>> {
        let field = reduction.field();
        let part: Option<Vec<_>> = self.part.iter().map(|c| reduction.reduce(c)).collect();
        let part = part.filter(|part| part.last().is_none_or(|c| !field.is_zero(c)));
        let (Some(f), Some(part)) = (reduction.poly(self.f), part) else {
            return Ok(ModularResult::BadPrime);
        };
        let is_first = self.multiplicities.is_empty();
        let mut images;
        (images, self.multiplicities) =
            self.method.images(field, &f, &part, context)?.into_iter().unzip::<_, _, Vec<_>, _>();
        if let ([root], &[order @ 2..=u64::MAX]) = (&mut images[..], &self.multiplicities[..]) {
            if is_first {
                self.leading = self.leading_of_root(order);
            }
            if let Some(leading) = &self.leading {
                if is_first
                    && let Some(split) = self.by_known_monomials(root, order, leading, context)?
                {
                    return Ok(ModularResult::Answer(split));
                }
                field.scale(root.coefficients_mut(), &field.integer(leading));
            }
        }
        if self.ring.is_field() {
            images = images.into_iter().map(|g| g.normalized(field)).collect();
        }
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
