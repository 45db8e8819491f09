//! Factoring over a number field at one prime of degree one, with no norm.
//!
//! The image is lifted and recombined as over Z. With `f` integral and `l` its leading coefficient,
//! `l g` and `f g' / g` are integral for each monic factor `g`. An algebraic integer times `m'(a)`
//! has integer coordinates, which are at most `d |m|` times its house, so the lattice of the ideal
//! recovers the first, and each vector of its dual basis makes a column of the second.
//! Source: Belabas, "A relative van Hoeij algorithm over number fields" (2004).

use super::ideal::Ideal;
use super::integral::Houses;
use super::places::Place;
use crate::arith::Int;
use crate::control::{Context, Result};
use crate::field::{Algebraic, Field, Integers, NumberField, Ring};
use crate::univariate::derivative;
use crate::univariate::finite::Splitting;
use crate::univariate::padic::{
    self, Adic, Column, Factoring, LEAST_SPARE, Lifting, LogarithmicDerivatives, column_bits,
};

/// Columns that screen candidates from the start. Each has few bits to spare.
const SCREENS: usize = 12;
/// Columns come from this many coefficients in turn, since one alone may tell nothing.
const TURN: usize = 4;
/// Beyond this dimension doubles cannot reduce the lattice.
const MOST_DEGREE: usize = 160;

/// About how many nanoseconds the lattice and the lifting take, unless Trager's method is quicker.
pub(super) fn suits(field: &NumberField, f: &[Algebraic]) -> Option<u64> {
    let (n, d) = (f.len() as u64 - 1, field.degree() as u64);
    let integers = f.iter().flat_map(Algebraic::numerators).chain(field.modulus());
    let bits = d * (integers.map(Int::bits).max().unwrap_or(0) + 24);
    let time = bits * (d * (80 + 4 * d) + 100) + (n * bits / 50).saturating_pow(2) / 2;
    // Measured on fields of degree 8 to 140. A longer polynomial has a norm with too many modular
    // factors if the field is normal.
    let norm_is_quicker = n <= 8 && 5 * n <= d;
    (field.degree() <= MOST_DEGREE && !norm_is_quicker).then_some(time)
}

struct Lifted<'a> {
    /// The coordinates of the coefficients, which are algebraic integers, and their p-adic values.
    f: Vec<Vec<Int>>,
    image: Vec<Int>,
    envelope: Vec<u64>,
    /// `m'(a)`, its digits, and the bits by which its multiples are longer than a house.
    different: Vec<Int>,
    scale: Vec<u64>,
    stretch: u64,
    ideal: Ideal<'a>,
    lifting: Lifting<'a>,
    count: usize,
    derivatives: LogarithmicDerivatives<'a>,
    /// How many columns have been looked at with this precision.
    given: usize,
    /// Set once doubles have failed. From then on each candidate is taken, to end the search.
    failed: bool,
    factors: Vec<Vec<Vec<Int>>>,
    context: &'a Context,
}

/// The monic irreducible factors of the squarefree `f`, whose constant coefficient is not zero.
/// `None` if the lattice is beyond doubles, or let a false factor pass.
pub(super) fn factor(
    field: &NumberField,
    f: &[Algebraic],
    place: Place,
    context: &Context,
    splitting: &mut Splitting,
) -> Result<Option<Vec<Vec<Algebraic>>>> {
    let step = context.step("Belabas", || format!("{} modular factors", place.distinct.count()));
    let found = lift(field, f, place, context, splitting)?;
    step.end(|| found.as_ref().map_or("gave up".into(), |all| format!("{} factors", all.len())));
    Ok(found)
}

fn lift(
    field: &NumberField,
    f: &[Algebraic],
    place: Place,
    context: &Context,
    splitting: &mut Splitting,
) -> Result<Option<Vec<Vec<Algebraic>>>> {
    let (Place { prime, root, distinct, sieve }, houses) = (place, Houses::new(field, context)?);
    let (count, p, multiplier) = (distinct.count(), prime.modulus().get(), houses.multiplier(f));
    let coordinates = |c: &Algebraic| {
        let scale = multiplier.quotient(c.denominator());
        c.numerators().iter().map(|c| c * &scale).collect()
    };
    let integral: Vec<Vec<Int>> = f.iter().map(coordinates).collect();
    let adic = Adic::new(p.pow((1u64 << 50).ilog(p)));
    let images = distinct.into_factors(&prime, context, splitting)?;
    let lifting = Lifting::new(&adic, prime, images, context);
    let size = field.modulus().iter().fold(Int::ZERO, |sum, c| &sum + &c.abs());
    let mut job = Lifted {
        envelope: padic::envelope(integral.iter().map(|c| houses.bits(c))),
        f: integral,
        image: Vec::new(),
        different: derivative(&Integers, field.modulus()),
        scale: Vec::new(),
        stretch: size.bits() + u64::from(field.degree().pow(3).ilog2() / 2 + 1),
        ideal: Ideal::new(field, &adic, (prime, root), context),
        derivatives: LogarithmicDerivatives::new(&lifting, 0),
        lifting,
        count,
        given: 0,
        failed: false,
        factors: Vec::new(),
        context,
    };
    let last = padic::recombine(&mut job, count, &sieve, context)?;
    if job.factors.is_empty() && !job.failed {
        return Ok(Some(vec![f.to_vec()]));
    }
    if !job.take(&last, &[])? || job.failed {
        return Ok(None);
    }
    let element = |c: &Vec<Int>| field.element(c, &Int::ONE);
    let scaled: Vec<Vec<_>> = job.factors.iter().map(|g| g.iter().map(element).collect()).collect();
    // All have one leading coefficient.
    let inverse = field.inv(&scaled[0][scaled[0].len() - 1]);
    let mut factors = Vec::with_capacity(scaled.len());
    for g in &scaled {
        let lower =
            g[..g.len() - 1].iter().map(|c| context.poll().map(|()| field.mul(c, &inverse)));
        factors.push(lower.chain([Ok(field.one())]).collect::<Result<Vec<_>>>()?);
    }
    let shorter =
        |(g, h)| std::cmp::min_by_key(g, h, |g: &&Vec<_>| houses.total_bits(g)).as_slice();
    let shortest: Vec<_> = factors.iter().zip(&scaled).map(shorter).collect();
    let same_leads = job.factors.iter().all(|g| g.last() == job.factors[0].last());
    Ok((same_leads && houses.is_product(f, &shortest, context)?).then_some(factors))
}

impl Lifted<'_> {
    /// A random value passes for a coefficient once in 2^24 at most.
    fn margin(&self) -> u64 {
        1 + 24u64.div_ceil(self.different.len() as u64)
    }

    /// Lifts until the radius of the ideal is at least `bits`.
    fn widen(&mut self, bits: u64) -> Result<()> {
        if self.failed || bits <= self.ideal.radius() {
            return Ok(());
        }
        if !self.ideal.widen(bits)? {
            self.failed = true;
            return Ok(());
        }
        let (digits, value) = (self.ideal.digits(), |c: &Vec<Int>| self.ideal.value(c));
        let values = self.f.iter().map(|c| self.context.poll().map(|()| value(c)));
        self.image = values.collect::<Result<_>>()?;
        self.scale = self.lifting.adic.expand(&value(&self.different), digits);
        self.lifting.lift_to(digits, &self.image)?;
        (self.derivatives, self.given) =
            (LogarithmicDerivatives::new(&self.lifting, self.count), 0);
        Ok(())
    }

    /// The coordinates of `l m'(a)` times the product of `members`, if they are small.
    fn candidate(&self, members: &[usize]) -> Result<Option<Vec<Vec<Int>>>> {
        let adic = self.lifting.adic;
        let leading = adic.expand(&self.image[self.image.len() - 1], self.scale.len());
        let leading = adic.product(&leading, &self.scale, self.context)?;
        let product = self.lifting.product(members, leading)?;
        product.iter().map(|c| self.ideal.small_vector(c, self.margin())).collect()
    }
}

impl Factoring for Lifted<'_> {
    fn lifting(&self) -> &Lifting<'_> {
        &self.lifting
    }

    fn start(&mut self, spare: u64) -> Result<usize> {
        let spare = spare / self.different.len() as u64 + LEAST_SPARE;
        self.widen(column_bits(&self.envelope, 1) + self.stretch + spare)?;
        Ok(SCREENS)
    }

    fn sharpen(&mut self) -> Result<bool> {
        self.widen(self.ideal.radius() + self.ideal.radius() / 2)?;
        Ok(!self.failed)
    }

    fn next_column(&mut self) -> Result<Option<Column>> {
        let (adic, duals) = (self.lifting.adic, self.ideal.duals());
        while !self.failed && self.given / (TURN * duals.len()) * TURN + 2 < self.f.len() {
            let (turn, index) = (self.given / TURN, self.given % TURN);
            let (m, dual) = (1 + turn / duals.len() * TURN + index, &duals[turn % duals.len()]);
            self.given += 1;
            if m + 1 >= self.f.len() {
                continue;
            }
            let spare = dual.exponent.saturating_sub(column_bits(&self.envelope, m) + self.stretch);
            if spare < LEAST_SPARE {
                continue;
            }
            let multiplier = adic.product(&dual.multiplier, &self.scale, self.context)?;
            let coefficients =
                self.derivatives.coefficients(m, &self.lifting, &self.image, self.context)?;
            let fractions = coefficients.map(|c| adic.product(c, &multiplier, self.context));
            return Ok(Some(Column { fractions: fractions.collect::<Result<_>>()?, spare }));
        }
        Ok(None)
    }

    /// What is taken is checked only at the end.
    fn take(&mut self, members: &[usize], _: &[Vec<usize>]) -> Result<bool> {
        let (degree, extra) = (self.lifting.degree(members), self.stretch + self.margin() + 1);
        let largest = |sizes: &[u64]| sizes.iter().max().copied().unwrap_or(0);
        // Mignotte's bound, at each conjugate.
        let norm = largest(&self.envelope) + u64::from(self.f.len().ilog2() / 2 + 1);
        let enough = norm + degree as u64 + extra;
        while !self.failed {
            if let Some(factor) = self.candidate(members)? {
                self.factors.push(factor);
                return Ok(true);
            }
            let radius = self.ideal.radius();
            if radius >= enough {
                return Ok(false);
            }
            // A factor's coefficients are seldom much longer than the top ones of `f`.
            let likely = largest(&self.envelope[..=degree]) + extra;
            self.widen(if likely > radius {
                likely.min(2 * radius)
            } else {
                enough.min(2 * radius)
            })?;
        }
        Ok(true)
    }
}
