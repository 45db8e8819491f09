//! Sifts the degrees that the factors of a bivariate polynomial can have, before a long lift.
//!
//! Where the Newton polygon is high next to the main variable's leading coefficient, only a lift to
//! nearly the full precision joins the local factors. A few images mostly prove an irreducible
//! polynomial so, up to its content, and tell which local factors of a product belong together.
//! Cost: a share of that lift.

use rand::Rng;

use crate::control::{Context, Random, Result};
use crate::factor::cost;
use crate::field::FiniteField;
use crate::modular::{Effort, ModularAlgorithm, ModularResult, Reducible, Reduction};
use crate::sparse::Poly;
use crate::univariate::{self, DegreeSieve};

/// Over Z the primes fall from here. Images modulo these are the cheapest that have enough points.
const PRIME_CEILING: u64 = 18;
/// Primes that may divide the leading coefficient before the sieve is given up.
const BAD_PRIMES: u32 = 2;
/// Each of the images has a root nearly two times in three, so about 1 in 1,500 needs more.
const MOST_IMAGES: usize = 16;
/// Fewer seldom make a proof.
const LEAST_IMAGES: usize = 3;
/// Recombination takes its first equations from so many coefficients below the leading one.
const TOP_COLUMNS: u64 = 3;

/// The degrees in `main` that a factor of `f` can have, unless images cost too much. `f` has one
/// `other` variable.
pub(super) fn sift<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    degrees: &[u32],
    [main, other]: [usize; 2],
    likely_irreducible: bool,
    context: &Context,
    random: &mut Random,
) -> Result<Option<DegreeSieve>> {
    let (degree, height) = (degrees[main] as usize, degrees[other] as usize);
    let affordable =
        |precision| cost::images_before_lift(ring, degree, precision, likely_irreducible);
    // A lift that cannot fit is refused at once.
    let fits = || context.check_memory((degree + 1).saturating_mul(height + 1), 8).is_ok();
    if degree < 2 || affordable(height) < LEAST_IMAGES || !fits() {
        return Ok(None);
    }
    let images = affordable(joining_precision(f, [main, other], degree)).min(MOST_IMAGES);
    if images < LEAST_IMAGES {
        return Ok(None);
    }
    let step = context.step("degree sieve", || format!("up to {images} images"));
    let mut sifting = Sifting { f, degrees, axes: [main, other], images, bad_primes: 0 };
    let prime_ceiling = (!ring.is_field()).then_some(PRIME_CEILING);
    let sieve =
        ring.solve(&mut sifting, &Effort { prime_ceiling, ..Effort::IN_PLACE }, context, random)?;
    step.end(|| match &sieve {
        Some(sieve) if sieve.proves_irreducible() => "no factor but a content",
        _ => "no proof",
    });
    Ok(sieve)
}

/// About the height of the Newton polygon over its top columns.
fn joining_precision<E: Clone>(f: &Poly<E>, [main, other]: [usize; 2], degree: usize) -> usize {
    let mut heights = vec![0; degree + 1];
    for (i, k) in f.exponents_of(main).zip(f.exponents_of(other)) {
        heights[degree - i as usize] = heights[degree - i as usize].max(u64::from(k));
    }
    let rise = |(step, height): (u64, &u64)| {
        height.saturating_sub(heights[0]) * step.min(TOP_COLUMNS) / step
    };
    (heights[0] + (1..).zip(&heights[1..]).map(rise).max().unwrap_or(0)) as usize
}

struct Sifting<'a, E> {
    f: &'a Poly<E>,
    degrees: &'a [u32],
    axes: [usize; 2],
    images: usize,
    bad_primes: u32,
}

impl<D: Reducible> ModularAlgorithm<D> for Sifting<'_, D::Elem> {
    type Answer = DegreeSieve;
    const NEEDS_POINTS: bool = false;

    fn in_field<F: FiniteField>(
        &mut self,
        reduction: &dyn Reduction<D::Elem, F>,
        context: &Context,
        random: &mut Random,
    ) -> Result<ModularResult<DegreeSieve, F::Elem>> {
        let (f, [main, other]) = (self.f, self.axes);
        let exponents = f.exponents_of(main).zip(f.exponents_of(other));
        let term = |((i, k), c)| Some(([i as usize, k as usize], reduction.reduce(c)?));
        let terms: Option<Vec<_>> = exponents.zip(f.coefficients()).map(term).collect();
        let degrees = self.axes.map(|variable| self.degrees[variable] as usize);
        let leads =
            |([i, _], c): &([usize; 2], _)| *i == degrees[0] && !reduction.field().is_zero(c);
        Ok(match terms.filter(|terms| terms.iter().any(leads)) {
            Some(terms) => {
                let field = reduction.field();
                ModularResult::Answer(in_field(
                    field,
                    &terms,
                    degrees,
                    self.images,
                    context,
                    random,
                )?)
            }
            None if self.bad_primes == BAD_PRIMES => ModularResult::Unlucky,
            None => {
                self.bad_primes += 1;
                ModularResult::BadPrime
            }
        })
    }

    fn accept(&mut self, _: Vec<Poly<D::Elem>>, _: &Context) -> Result<Option<DegreeSieve>> {
        unreachable!("it gives no images")
    }
}

/// Sifts so many `images` of the polynomial with these `terms`, or one for each nonzero point.
fn in_field<F: FiniteField>(
    field: &F,
    terms: &[([usize; 2], F::Elem)],
    [degree, height]: [usize; 2],
    images: usize,
    context: &Context,
    random: &mut Random,
) -> Result<DegreeSieve> {
    let (mut sieve, mut sums) = (DegreeSieve::new(degree), vec![field.empty_sum(); degree + 1]);
    let points = field.order().to_u64().unwrap_or(u64::MAX) - 1;
    let start = random.random_range(0..points.div_ceil(2));
    let (mut left, mut indices) = (images as f64, 0..points);
    while left > 0.0
        && sieve.is_hopeful()
        && let Some(index) = indices.next()
    {
        context.poll()?;
        let powers = field.powers(&field.nth(1 + (start + index) % points), height + 1);
        terms.iter().for_each(|([i, k], c)| field.add_product(&mut sums[*i], c, &powers[*k]));
        let mut image: Vec<_> = sums.iter_mut().map(|sum| field.take_sum(sum)).collect();
        univariate::trim(field, &mut image);
        left -= sieve.sift(field, image, context)?;
    }
    Ok(sieve)
}
