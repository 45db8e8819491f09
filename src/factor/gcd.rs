//! Greatest common divisors, by sparse Hensel lifting.
//!
//! For each variable `x`, the gcd of two univariate images that keep their degrees bounds the
//! gcd's degree in `x`. If that is positive, the image is lifted as a factor of `a + c * b`, for a
//! random `c`, which makes it coprime to its cofactor. A lift of that degree that divides both
//! inputs is all of the gcd that involves `x`; the quotients go on to the next variable.
//! Cost: that of the engine on a factor the size of the gcd, and two exact divisions.

use std::borrow::Cow;

use super::main_variable;
use crate::control::{Context, Random, Result};
use crate::engine::{self, Center, Explicit, Group, ImageSource};
use crate::exponents::Deflation;
use crate::field::{FiniteField, Ring};
use crate::modular::{Effort, ModularAlgorithm, ModularResult, Reducible, Reduction};
use crate::sparse::{Poly, dense_length};
use crate::univariate;

/// The gcd of nonzero polynomials, in the normal form of a factor.
pub(super) fn primitive_gcd<D: Reducible>(
    ring: &D,
    a: &Poly<D::Elem>,
    b: &Poly<D::Elem>,
    context: &Context,
    random: &mut Random,
) -> Result<Poly<D::Elem>> {
    if a == b {
        return Ok(a.clone().normalized(ring));
    }
    let mut pair = [Cow::Borrowed(a), Cow::Borrowed(b)];
    let mut shared = vec![u32::MAX; a.variables()];
    for f in &mut pair {
        let lowest = f.packed_bounds().1;
        shared.iter_mut().zip(f.layout().unpack(&lowest)).for_each(|(e, own)| *e = own.min(*e));
        if lowest.iter().any(|&word| word != 0) {
            f.to_mut().divide_by_monomial(&lowest);
        }
    }
    let mut gcd = Poly::term(ring, &shared, ring.one());
    let deflation =
        Deflation::common(&[&pair[0], &pair[1]], &highest(&pair.each_ref().map(|f| f.degrees())));
    if let Some(deflation) = &deflation {
        pair = pair.map(|f| Cow::Owned(deflation.deflate(&f)));
    }
    // The variables that what is left of the gcd may still involve.
    let mut open: Vec<_> = (0..a.variables()).collect();
    let mut attempt = 0;
    loop {
        let degrees = pair.each_ref().map(|f| f.degrees());
        open.retain(|&j| degrees[0][j] > 0 && degrees[1][j] > 0);
        if open.is_empty() {
            return Ok(gcd.normalized(ring));
        }
        let longer = usize::from(pair[1].len() > pair[0].len());
        let effort = Effort::for_polynomial(ring, &pair[longer], &degrees[longer], attempt);
        let task = Task { degrees: &degrees, open, main: None };
        let mut job = CommonFactor { ring, pair: [&pair[0], &pair[1]], task };
        let outcome = ring.solve(&mut job, &effort, context, random)?;
        open = job.task.open;
        match outcome {
            Some(Some((mut g, quotients))) => {
                if let Some(deflation) = &deflation {
                    g = deflation.inflate(&g);
                }
                (gcd, pair) = (gcd.mul(ring, &g, context)?, quotients.map(Cow::Owned));
            }
            Some(None) => {}
            None => attempt += 1,
        }
    }
}

fn highest([a, b]: &[Vec<u32>; 2]) -> Vec<u32> {
    a.iter().zip(b).map(|(a, b)| *a.max(b)).collect()
}

#[derive(Clone)]
struct CommonFactor<'a, D: Ring> {
    ring: &'a D,
    pair: [&'a Poly<D::Elem>; 2],
    task: Task<'a>,
}

#[derive(Clone)]
struct Task<'a> {
    degrees: &'a [Vec<u32>; 2],
    open: Vec<usize>,
    /// The main variable, and the common factor's group, once the first prime has shown them.
    main: Option<(usize, Group)>,
}

impl<D: Ring> ModularAlgorithm<D> for CommonFactor<'_, D> {
    /// A common factor and both quotients, unless no variable is left open.
    type Answer = Option<(Poly<D::Elem>, [Poly<D::Elem>; 2])>;

    fn fork(&self) -> Option<Self> {
        Some(self.clone())
    }

    fn in_field<F: FiniteField>(
        &mut self,
        reduction: &dyn Reduction<D::Elem, F>,
        context: &Context,
        random: &mut Random,
    ) -> Result<ModularResult<Self::Answer, F::Elem>> {
        let [Some(a), Some(b)] = self.pair.map(|f| reduction.poly(f)) else {
            return Ok(ModularResult::BadPrime);
        };
        Ok(self.task.run(reduction.field(), [&a, &b], context, random)?.map(|()| None))
    }

    fn accept(
        &mut self,
        mut candidates: Vec<Poly<D::Elem>>,
        context: &Context,
    ) -> Result<Option<Self::Answer>> {
        let Some(g) = candidates.pop() else { return Ok(None) };
        let Some(a) = self.pair[0].div_exact(self.ring, &g, context)? else { return Ok(None) };
        let Some(b) = self.pair[1].div_exact(self.ring, &g, context)? else { return Ok(None) };
        // The images bounded the gcd's degrees, so where `g` reaches the bound it is settled.
        if let Some((main, group)) = &self.task.main
            && g.degrees()[*main] as usize == group.degree
        {
            self.task.open.retain(|j| j != main);
        }
        Ok(Some(Some((g, [a, b]))))
    }
}

impl Task<'_> {
    fn run<F: FiniteField>(
        &mut self,
        field: &F,
        pair: [&Poly<F::Elem>; 2],
        context: &Context,
        random: &mut Random,
    ) -> Result<ModularResult<(), F::Elem>> {
        let point: Vec<_> =
            (0..pair[0].variables()).map(|j| (j, field.random_nonzero(random))).collect();
        let mut values = pair.map(|f| f.coefficients().to_vec());
        for (side, values) in values.iter_mut().enumerate() {
            pair[side].scale_by_monomials(field, values, &point, &self.degrees[side], context)?;
        }
        // The gcd of the images in `variable / point`, if one of them keeps its degree.
        let image_gcd = |variable: usize| -> Result<Option<Vec<F::Elem>>> {
            let (mut images, mut kept) = ([Vec::new(), Vec::new()], false);
            for (side, image) in images.iter_mut().enumerate() {
                *image =
                    context.filled(dense_length(self.degrees[side][variable])?, field.zero())?;
                for (exponent, value) in pair[side].exponents_of(variable).zip(&values[side]) {
                    image[exponent as usize] = field.add(&image[exponent as usize], value);
                }
                kept |= image.last().is_some_and(|c| !field.is_zero(c));
                univariate::trim(field, image);
            }
            kept.then(|| univariate::gcd(field, &images[0], &images[1], context)).transpose()
        };
        let (main, mut local) = loop {
            let main = match &self.main {
                Some((main, _)) => *main,
                None if self.open.is_empty() => return Ok(ModularResult::Answer(())),
                None => main_variable::for_lifting(pair[0], &self.degrees[0], &self.open),
            };
            let Some(local) = image_gcd(main)? else { return Ok(ModularResult::Unlucky) };
            if local.len() > 1 {
                break (main, local);
            }
            if self.main.is_some() {
                return Ok(ModularResult::Unlucky);
            }
            // Most likely the inputs are coprime, which the other images now show at once.
            let mut open = Vec::new();
            for &variable in self.open.iter().filter(|&&variable| variable != main) {
                let Some(gcd) = image_gcd(variable)? else { return Ok(ModularResult::Unlucky) };
                open.extend((gcd.len() > 1).then_some(variable));
            }
            self.open = open;
        };
        let mut center =
            Center { main, point: point.into_iter().map(|(_, value)| value).collect() };
        let stretch = field.inv(&std::mem::replace(&mut center.point[main], field.one()));
        let stretches = field.powers(&stretch, local.len());
        field.mul_each(&mut local, &stretches);
        univariate::make_monic(field, &mut local);
        drop(values);
        self.lift(field, pair, center, local, context, random)
    }

    fn lift<F: FiniteField>(
        &mut self,
        field: &F,
        pair: [&Poly<F::Elem>; 2],
        center: Center<F::Elem>,
        local: Vec<F::Elem>,
        context: &Context,
        random: &mut Random,
    ) -> Result<ModularResult<(), F::Elem>> {
        let main = center.main;
        // The shorter input serves alone unless the local factor shares a factor with its cofactor.
        let side = usize::from(pair[1].len() < pair[0].len());
        let mut source =
            Explicit::new(field, pair[side], &self.degrees[side], center.clone(), context)?;
        let cofactor = univariate::div_rem(field, source.base(), &local, context)?.0;
        let (mixed, mixed_degrees);
        if cofactor.is_empty() || univariate::gcd(field, &cofactor, &local, context)?.len() > 1 {
            let sum = pair[0].add(
                field,
                &pair[1].scaled(field, &field.random_nonzero(random)),
                context,
            )?;
            (mixed, mixed_degrees) = (sum, highest(self.degrees));
            if mixed.is_zero() || mixed.packed_bounds().1.iter().any(|&word| word != 0) {
                return Ok(ModularResult::Unlucky);
            }
            source = Explicit::new(field, &mixed, &mixed_degrees, center, context)?;
        }
        let locals = [(local, 1)];
        let group = match self.main.take() {
            Some((_, group)) => Some(group),
            None => engine::measure(field, &mut source, &locals, context, random)?,
        };
        let Some(group) = group.filter(|group| group.degree + 1 == locals[0].0.len()) else {
            return Ok(ModularResult::Unlucky);
        };
        let groups = std::slice::from_ref(&self.main.insert((main, group)).1);
        let lifted =
            engine::sparse_hensel_lift(field, &mut source, &locals, groups, context, random)?;
        Ok(lifted.map_or(ModularResult::Unlucky, ModularResult::Images))
    }
}
