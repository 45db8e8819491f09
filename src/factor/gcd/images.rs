//! The part of a gcd that involves one variable, from images in a finite field.
//!
//! For a variable `x`, the gcd of two univariate images that keep their degrees bounds the gcd's
//! degree in `x`. If that is positive, two variables go to Brown's method. In more, the image is
//! lifted as a factor of `a + c * b`, for a random `c`, which makes it coprime to its cofactor. A
//! polynomial of that degree that divides both inputs is all of the gcd that involves `x`.
//! If the image's cofactor has much the lower degree, that is lifted instead, and splits an input.
//! Cost: that of the engine on a factor the size of the gcd, and two exact divisions.

use crate::bivariate::{self, Image};
use crate::control::{Context, Random, Result};
use crate::engine::{self, Center, Explicit, Group, ImageSource, Supports};
use crate::factor::main_variable;
use crate::field::FiniteField;
use crate::modular::{Effort, ModularAlgorithm, ModularResult, Reducible, Reduction};
use crate::sparse::{Poly, Powers, Quotient, dense_length};
use crate::univariate;

#[allow(clippy::large_enum_variant)]
pub(super) enum Finding<E> {
    Coprime,
    /// The gcd's primitive part in `main`, if it divides where a quotient was too long to finish.
    Divisor {
        part: Poly<E>,
        main: usize,
        quotients: [Option<Poly<E>>; 2],
    },
    /// Two parts whose product is the input on this side.
    Split {
        parts: Powers<E>,
        side: usize,
    },
    /// That split has a long part, which the next attempt avoids.
    TooLong,
}

/// Two polynomials without monomial content.
pub(super) struct Search<'a, D: Reducible> {
    pub ring: &'a D,
    pub pair: [&'a Poly<D::Elem>; 2],
    pub degrees: &'a [Vec<u32>; 2],
    pub context: &'a Context,
}

pub(super) fn highest([a, b]: &[Vec<u32>; 2]) -> Vec<u32> {
    a.iter().zip(b).map(|(a, b)| *a.max(b)).collect()
}

impl<D: Reducible> Search<'_, D> {
    /// True only if they are. Takes from `open` any variable that the gcd cannot involve.
    pub fn are_coprime(&self, open: &mut Vec<usize>, random: &mut Random) -> Result<bool> {
        Ok(self.attempt(open, 0, 0, random)?.is_some())
    }

    /// `None` if unlucky. A quotient may be `growth` times as long as its dividend; for 0, no
    /// divisor is sought.
    pub fn attempt(
        &self,
        open: &mut Vec<usize>,
        attempt: u32,
        growth: usize,
        random: &mut Random,
    ) -> Result<Option<Finding<D::Elem>>> {
        let Self { ring, pair, degrees, context } = *self;
        let step = context.step("gcd attempt", || {
            format!("number {}: {}; {}", attempt + 1, pair[0].summary(), pair[1].summary())
        });
        let longer = usize::from(pair[1].len() > pair[0].len());
        let used = (0..degrees[0].len()).filter(|&j| degrees[0][j] > 0 || degrees[1][j] > 0);
        let used: Vec<_> = used.take(3).collect();
        let mut effort = Effort::for_polynomial(ring, pair[longer], &degrees[longer], attempt);
        let ends = pair.map(|f| &f.coefficients()[0]);
        let denominator = || ring.common_content(&mut ends.into_iter());
        effort.denominator = ring.as_integer(&denominator());
        if used.len() <= 2 {
            // Brown's method draws its points until enough are distinct and lucky.
            let points = used.iter().map(|&j| degrees[0][j].min(degrees[1][j])).min().unwrap_or(0);
            effort.hope_for(3 * u64::from(points) / 2 + 8);
        }
        let most_terms = effort.most_terms(ring, pair[longer].len());
        let in_field = InField {
            degrees,
            used,
            open: open.clone(),
            main: None,
            group: None,
            is_repeated: ring.characteristic().is_zero(),
            supports: None,
            lifts: growth > 0,
            may_lift_cofactor: attempt == 0,
            cofactor_of: None,
            most_terms,
        };
        let mut algorithm = CommonFactor { ring, pair, in_field, growth };
        let finding = ring.solve(&mut algorithm, &effort, context, random)?;
        *open = algorithm.in_field.open;
        step.end(|| match &finding {
            Some(Finding::Coprime) => "coprime".to_owned(),
            Some(Finding::Divisor { part, .. }) => format!("a divisor of {} terms", part.len()),
            Some(Finding::Split { parts, .. }) => {
                format!("a cofactor of {} terms", parts[1].0.len())
            }
            None if growth == 0 => "not shown coprime".to_owned(),
            None | Some(Finding::TooLong) => "failed; the next has more room".to_owned(),
        });
        Ok(finding)
    }
}

#[derive(Clone)]
struct CommonFactor<'a, D: Reducible> {
    ring: &'a D,
    pair: [&'a Poly<D::Elem>; 2],
    in_field: InField<'a>,
    growth: usize,
}

#[derive(Clone)]
struct InField<'a> {
    degrees: &'a [Vec<u32>; 2],
    /// The first three variables that occur.
    used: Vec<usize>,
    open: Vec<usize>,
    lifts: bool,
    may_lift_cofactor: bool,
    /// The side whose cofactor is lifted in place of the gcd.
    cofactor_of: Option<usize>,
    most_terms: usize,
    /// The main variable and the gcd's degree in it, once the first prime has shown them.
    main: Option<(usize, usize)>,
    group: Option<Group>,
    /// Whether more primes may follow the first.
    is_repeated: bool,
    /// The first prime's monomials, if they save the later ones time.
    supports: Option<Supports>,
}

impl<D: Reducible> ModularAlgorithm<D> for CommonFactor<'_, D> {
    type Answer = Finding<D::Elem>;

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
        Ok(self
            .in_field
            .run(reduction.field(), [&a, &b], context, random)?
            .map(|()| Finding::Coprime))
    }

    fn accept(
        &mut self,
        mut candidates: Vec<Poly<D::Elem>>,
        context: &Context,
    ) -> Result<Option<Self::Answer>> {
        let (Some(part), Some((main, degree))) = (candidates.pop(), self.in_field.main) else {
            return Ok(None);
        };
        if let Some(side) = self.in_field.cofactor_of {
            let f = self.pair[side];
            return Ok(
                match self.ring.quotient(f, &part, self.growth * (f.len() + 64), context)? {
                    Quotient::Exact(rest) => {
                        Some(Finding::Split { parts: vec![(rest, 1), (part, 1)], side })
                    }
                    Quotient::Remainder => None,
                    Quotient::TooLong => Some(Finding::TooLong),
                },
            );
        }
        // The images bounded the gcd's degree, so a divisor that reaches the bound settles it.
        if part.degrees()[main] as usize != degree {
            return Ok(None);
        }
        let mut quotients = [None, None];
        for (f, quotient) in self.pair.into_iter().zip(&mut quotients) {
            match self.ring.quotient(f, &part, self.growth * (f.len() + 64), context)? {
                Quotient::Exact(exact) => *quotient = Some(exact),
                Quotient::Remainder => return Ok(None),
                Quotient::TooLong => {}
            }
        }
        Ok(Some(Finding::Divisor { part, main, quotients }))
    }
}

impl InField<'_> {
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
                // Brown's method interpolates in the other variable, which should be the lower.
                None if self.used.len() <= 2 => {
                    let least = |&j: &usize| self.degrees[0][j].min(self.degrees[1][j]);
                    self.open.iter().copied().max_by_key(least).unwrap_or(0)
                }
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
        if !self.lifts || self.main.is_some_and(|(_, degree)| degree + 1 != local.len()) {
            return Ok(ModularResult::Unlucky);
        }
        self.main = Some((main, local.len() - 1));
        if let [first, second] = self.used[..] {
            let other = first + second - main;
            let Some(bound) = image_gcd(other)? else { return Ok(ModularResult::Unlucky) };
            let (axes, degrees) = ([main, other], [local.len() - 1, bound.len() - 1]);
            let [a, b] = [0, 1]
                .map(|side| Image::of_poly(field, pair[side], axes, &self.degrees[side], context));
            let Some(gcd) = bivariate::gcd(field, [&a?, &b?], degrees, context, random)? else {
                return Ok(ModularResult::Unlucky);
            };
            let layout = pair[0].layout().wider(pair[1].layout());
            return Ok(ModularResult::Images(vec![
                gcd.to_poly(field, layout, axes).normalized(field),
            ]));
        }
        let mut center =
            Center { main, point: point.into_iter().map(|(_, value)| value).collect() };
        let stretch = field.inv(&std::mem::replace(&mut center.point[main], field.one()));
        let stretches = field.powers(&stretch, local.len());
        field.mul_each(&mut local, &stretches);
        univariate::make_monic(field, &mut local);
        drop(values);
        if self.used.len() == 1 {
            return Ok(ModularResult::Images(vec![Poly::from_dense(
                field,
                pair[0].layout(),
                main,
                local,
            )]));
        }
        self.lift(field, pair, center, local, context, random)
    }

    fn lift<F: FiniteField>(
        &mut self,
        field: &F,
        pair: [&Poly<F::Elem>; 2],
        center: Center<F::Elem>,
        mut local: Vec<F::Elem>,
        context: &Context,
        random: &mut Random,
    ) -> Result<ModularResult<(), F::Elem>> {
        // The shorter input serves alone unless the local factor shares a factor with its cofactor.
        let side = usize::from(pair[1].len() < pair[0].len());
        let mut source =
            Explicit::new(field, pair[side], &self.degrees[side], center.clone(), context)?;
        let cofactor = univariate::div_rem(field, source.base(), &local, context)?.0;
        let (mixed, mixed_degrees);
        let mut input = (pair[side], &self.degrees[side][..]);
        let is_coprime =
            !cofactor.is_empty() && univariate::gcd(field, &cofactor, &local, context)?.len() == 1;
        // Only the gcd has a known denominator, so the cofactor must have half the bits.
        if self.group.is_none() && self.may_lift_cofactor && is_coprime {
            self.cofactor_of =
                (3..=local.len()).contains(&(2 * cofactor.len() - 1)).then_some(side);
        }
        if self.cofactor_of.is_some() {
            if !is_coprime || source.base().len() != self.degrees[side][center.main] as usize + 1 {
                return Ok(ModularResult::Unlucky);
            }
            local = cofactor;
            univariate::make_monic(field, &mut local);
        } else if !is_coprime {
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
            input = (&mixed, &mixed_degrees);
        }
        let locals = [(local, 1)];
        if let Some(supports) = &self.supports {
            match supports.lift(field, input, source.center(), &locals, context, random)? {
                Some(lifted) => return Ok(ModularResult::Images(lifted)),
                None => self.supports = None,
            }
        }
        let is_first = self.group.is_none();
        if is_first {
            self.group = engine::measure(field, &mut source, &locals, context, random)?;
        }
        let groups = self.group.as_slice();
        if groups.is_empty() {
            return Ok(ModularResult::Unlucky);
        }
        let most = self.most_terms;
        let lifted =
            engine::sparse_hensel_lift(field, &mut source, &locals, groups, most, context, random)?;
        if let Some(lifted) = lifted.as_ref().filter(|_| is_first && self.is_repeated) {
            let main = source.center().main;
            self.supports = Supports::if_quicker(lifted, input.0.len(), (main, input.1[main]));
        }
        Ok(lifted.map_or(ModularResult::Unlucky, ModularResult::Images))
    }
}
